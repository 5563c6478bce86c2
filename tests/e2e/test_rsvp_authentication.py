"""RFC 2747 on the wire, judged by Python's hmac. tests/unit has the window and the lifetimes."""
import datetime
import time

import pytest

from rsvp_config import (ALGORITHMS, EMPTY, authentication, hellos, key_chain, refresh_reduction,
                         signalling)
from rsvp_wire import (HANDSHAKE, Challenge, Flow, Integrity, Key, Type, bundle, challenge,
                       response)
from testbed import Testbed
from waiting import wait_equal

KEY = Key("a secret")
HOUR = 3600


@pytest.fixture
def bed(netns_lab):
    return Testbed(netns_lab, hellos(False), refresh_reduction(False),
                   signalling(refresh_interval=HOUR))


def path(neighbor, tunnel_id=1):
    return Flow.lsp(neighbor.id, neighbor.peer, tunnel_id).path(neighbor.address)


def check_counts(router, taken, refused):
    def counts():
        statistics = router.rsvp_state()["interfaces"]["statistics"]
        return (int(statistics["messages"]["path-received"]),
                int(statistics["errors"]["authenticate"]))

    wait_equal(counts, (taken, refused))


@pytest.mark.threads
def test_every_algorithm_signs_and_checks(bed):
    router = bed.router("r")
    neighbors = []
    for name in ALGORITHMS:
        # Longer than a block, which HMAC hashes first.
        key = Key(name * 30, algorithm=name)
        neighbors.append(bed.neighbor(router, name=name, key=key))
        router.interfaces[f"to-{name}"] = authentication(key)
    router.interfaces["to-sha1"] |= signalling(checksum_enable=EMPTY)
    bed.start()
    for tunnel_id, neighbor in enumerate(neighbors):
        key, sent = neighbor.key, path(neighbor, tunnel_id)
        other = Key(key.secret, algorithm="sha1" if key.algorithm == "md5" else "md5")
        signed = sent.signed(key, 5)
        for wrong in (sent, sent.signed(other, 1),
                      sent.signed(Key("wrong", algorithm=key.algorithm), 2),
                      signed[:-1] + bytes([signed[-1] ^ 1])):
            neighbor.send_raw(wrong)
        neighbor.send_raw(sent.signed(key, 5, with_checksum=True))
        neighbor.send_raw(signed)
        resv = neighbor.expect(Type.RESV)
        assert resv.is_signed_by(key) and resv[Integrity].flags == HANDSHAKE
        assert bool(resv.checksum) == (key.algorithm == "sha1")
    check_counts(router, len(neighbors), 5 * len(neighbors))
    assert "is refused: it is not signed" in router.daemon.log()


def test_a_bundle_is_signed_as_a_whole_or_message_by_message(bed):
    router = bed.router("r", authentication(KEY), refresh_reduction())
    neighbor = bed.neighbor(router)
    bed.start()
    paths = [path(neighbor, tunnel_id).but(flags=1) for tunnel_id in range(5)]
    neighbor.send(bundle(*paths[:2]).signed(KEY, 1),
                  bundle(paths[2].signed(KEY, 2), paths[3], paths[4].signed(KEY, 3)))
    resvs = [neighbor.expect(Type.RESV, Flow.of(paths[at])) for at in (0, 1, 2, 4)]
    assert all(resv.is_bundled and resv.is_signed_by(KEY) for resv in resvs)
    check_counts(router, 4, 1)


def test_the_handshake_works_both_ways_and_numbers_rise_over_a_restart(bed):
    router = bed.router("r", authentication(KEY, challenge=EMPTY))
    neighbor = bed.neighbor(router)
    bed.start()
    neighbor.send(path(neighbor).signed(KEY, 50))
    asked = neighbor.expect(Type.CHALLENGE)
    assert asked == challenge(KEY.id, asked[Challenge].cookie)
    neighbor.send(response(asked).signed(KEY, 60), path(neighbor, 2).signed(KEY, 61))
    assert neighbor.expect(Type.RESV) and not neighbor.seen(Type.RESV, Flow.of(path(neighbor)))

    def sequence_in_answer(cookie):
        neighbor.send(challenge(KEY.id, cookie))
        answer = neighbor.expect(Type.RESPONSE)
        sequence = answer[Integrity].sequence
        assert answer == response(challenge(KEY.id, cookie)).signed(KEY, sequence)
        return sequence

    before = sequence_in_answer(1 << 63)
    router.daemon.stop()
    bed.start()
    assert sequence_in_answer(7) > before


def date(seconds):
    return datetime.datetime.fromtimestamp(seconds, datetime.timezone.utc).isoformat()


def test_a_key_chain_rolls_over_by_the_clock_and_its_last_key_stays(bed):
    keys = ended, old, new = Key("first", 1), Key("second", 2), Key("third", 1 << 47, "sha256")
    router = bed.router("r", authentication(key_chain="chain"),
                        hellos(hello_interval=50, interface_based=EMPTY))
    router.more = key_chain("chain", *keys)
    entries = router.more["ietf-key-chain:key-chains"]["key-chain"][0]["key"]
    neighbor = bed.neighbor(router)

    def set_lifetimes(*moments):
        for entry, start, end in zip(entries, moments, moments[1:]):
            entry["lifetime"] = {"send-accept-lifetime": {"start-date-time": date(start),
                                                          "end-date-time": date(end)}}

    def send_with_each(sequence):
        neighbor.send(*(path(neighbor).signed(key, sequence) for key in (*keys, Key("second", 9))))

    now = time.time()
    set_lifetimes(now - 2 * HOUR, now - HOUR, now + HOUR, now + 2 * HOUR)
    bed.start()
    assert neighbor.expect(Type.HELLO).is_signed_by(old)
    send_with_each(1)
    check_counts(router, 1, 3)

    soon = time.time() + 0.3
    set_lifetimes(now - 2 * HOUR, now - HOUR, soon, soon + 0.2)
    router.daemon.reload()
    neighbor.expect(Type.HELLO, lambda sent: sent.is_signed_by(new))
    assert time.time() >= soon
    router.daemon.wait_for_log("the last key of the chain chain has ended, and stays in use on")
    neighbor.skip()
    assert neighbor.expect(Type.HELLO).is_signed_by(new)
    send_with_each(2)
    check_counts(router, 2, 6)
    assert router.daemon.log().count("has ended") == 1
    assert neighbor.seen(lambda sent: sent.is_signed_by(ended)) == []
