"""clear-session, clear-neighbor and clear-authentication."""
import pytest

from routing_views import QUIET, Transit, ask, example, refusal
from rsvp_config import EMPTY, INSTANCE, authentication, hellos, leaves
from rsvp_wire import Flow, Key, Type
from testbed import Testbed
from waiting import wait_equal


def clear(what, instance=INSTANCE, **filter):
    return {f"ietf-rsvp:clear-{what}": {"routing-protocol-instance-name": instance,
                                        **leaves(filter)}}


def session(destination, port, protocol=17):
    return clear("session", session_info={"destination": destination, "protocol-id": protocol,
                                          "destination-port": port})


def sessions(daemon):
    return [row["destination-port"] or "te" for row in daemon.show("rsvp")["sessions"]]


@pytest.mark.threads
def test_sessions_are_cleared_by_their_keys_or_all(netns_lab):
    transit = Transit(netns_lab)
    transit.bed.start()
    daemon, up, down = transit.daemon, transit.up, transit.down
    first, second = (Flow.ip(up.id, down.id, port) for port in (258, 65535))
    lsp = Flow.lsp(up.id, down.id, tunnel_id=258)
    for flow in first, second, lsp:
        transit.signal(flow)
    up.send(Flow.ip(up.id, transit.router.id).path(up.address))
    up.expect(Type.RESV)

    assert ask(daemon, example("clear-session")) == {"ietf-rsvp:clear-session": {}}
    ask(daemon, session(down.id, "0.0.1.2"))
    down.expect(Type.PATH_TEAR, first)
    assert sessions(daemon) == [65535, "te"]

    place = "/ietf-rsvp:clear-session/session-info/destination"
    not_a_port = place + "-port: write the port as the address of that number: 5001 is 0.0.19.137"
    for request, cause in [
            (session(down.id, "0.0.1.2", 0),
             f"there is no session to {down.id} with protocol 0 and port 258"),
            (session("2001:db8::1", "0.0.255.255"),
             "there is no session to 2001:db8::1 with protocol 17 and port 65535"),
            (session(down.id, "0.1.255.255"), not_a_port), (session(down.id, "::1"), not_a_port),
            (session(down.id + "%eth0", "0.0.255.255"),
             place + ": an address with a zone is not supported here"),
            (clear("session", "it's \"x\"", all=EMPTY),
             'there is no RSVP instance "it\'s "x"", only "rsvp"')]:
        assert refusal(daemon, request) == cause
    for request in clear("session"), clear("session", session_info={}):
        assert "filter-type" in refusal(daemon, request)
    assert sessions(daemon) == [65535, "te"]

    for _ in range(2):
        ask(daemon, clear("session", all=EMPTY))
    for flow in second, lsp:
        down.expect(Type.PATH_TEAR, flow)
    assert sessions(daemon) == []


def test_a_te_session_is_cleared_with_all_its_lsps(netns_lab):
    transit = Transit(netns_lab)
    transit.bed.start()
    daemon, up, down = transit.daemon, transit.up, transit.down
    flows = [Flow.lsp(up.id, down.id, *ids) for ids in ((7, 1), (7, 2), (8, 1))]
    for flow in flows:
        transit.signal(flow)

    def te_session(**keys):
        return clear("session", session_info={"pcep-bridge-rsvp:session-te": leaves(keys)})

    request = te_session(tunnel_endpoint=down.id, tunnel_id=7, extended_tunnel_id=up.id)
    ask(daemon, request)
    for flow in flows[:2]:
        down.expect(Type.PATH_TEAR, flow)
    assert [row["tunnel-id"] for row in daemon.show("rsvp")["sessions"]] == [8]
    assert refusal(daemon, request) == (
        f"there is no session to {down.id} with tunnel id 7 and extended id {up.id}")
    assert "extended-tunnel-id" in refusal(daemon, te_session(tunnel_endpoint=down.id, tunnel_id=8))
    assert "filter-type" in refusal(daemon, te_session())


def test_a_neighbor_that_is_cleared_loses_its_hello_session_and_its_state(netns_lab):
    bed = Testbed(netns_lab, *QUIET, hellos(hello_interval=60000))
    router = bed.router("r")
    neighbors = one, other = [bed.neighbor(router) for _ in range(2)]
    bed.start()
    for neighbor in neighbors:
        neighbor.send(Flow.lsp(neighbor.id, router.id).path(neighbor.address))
        neighbor.barrier()
        neighbor.barrier()

    def state():
        shown = router.daemon.show("rsvp")
        return ([row["status"] for row in shown["neighbors"]],
                [row["source"] for row in shown["sessions"]])

    assert state() == (["up", "up"], [one.id, other.id])
    ask(router.daemon, clear("neighbor", neighbor_address=one.address))
    assert state() == (["down", "up"], [other.id])
    assert refusal(router.daemon, clear("neighbor", neighbor_address="10.9.9.9")) == (
        "there is no neighbor 10.9.9.9")
    ask(router.daemon, clear("neighbor", all=EMPTY))
    assert state() == (["down", "down"], [])


def test_sequence_numbers_start_anew_where_authentication_is_cleared(netns_lab):
    key = Key("a secret")
    bed = Testbed(netns_lab, *QUIET, authentication(key))
    router = bed.router("r")
    router.interfaces["lo"] = None
    neighbors = [bed.neighbor(router, name=name) for name in ("one", "other")]
    bed.start()

    def send(sequence, expected):
        """A Path from each; `expected` is how many each has had taken, and refused."""
        for neighbor in neighbors:
            path = Flow.lsp(neighbor.id, router.id).path(neighbor.address)
            neighbor.send(path.signed(key, sequence))

        def counts():
            values = {(row["interface"], row["counter"]): row["value"]
                      for row in router.daemon.show("rsvp")["counters"]}
            return [tuple(values.get((name, counter), 0)
                          for counter in ("path-received", "errors-authenticate"))
                    for name in ("to-one", "to-other")]

        wait_equal(counts, expected)

    send(9000, [(1, 0), (1, 0)])
    send(5000, [(1, 1), (1, 1)])
    ask(router.daemon, clear("authentication", interface="to-one"))
    send(5000, [(2, 1), (1, 2)])
    ask(router.daemon, clear("authentication", all=EMPTY))
    send(1, [(3, 1), (2, 2)])
    for name in "lo", "absent", "":
        assert refusal(router.daemon, clear("authentication", interface=name)) == (
            f'RSVP does not run on an interface "{name}"')


def test_a_daemon_without_rsvp_says_so_and_has_nothing_to_show(lab):
    daemon = lab.pcepd()
    for what in "session", "neighbor", "authentication":
        assert refusal(daemon, clear(what, all=EMPTY)) == (
            'there is no RSVP instance "rsvp": RSVP is not configured')
    assert daemon.show("rsvp") == {"interfaces": [], "neighbors": [], "sessions": [],
                                   "counters": []}
    assert daemon.ctl("show", "tunnels").stdout == "none\n"
    assert daemon.ctl("show", "forwarding").stdout == (
        "Label entries:\nnone\n\nTunnel entries:\nnone\n")
    for topic in "rsvp", "forwarding":
        assert f"show {topic} is about the whole daemon" in daemon.ctl(
            "show", topic, "--entity", 1, status=2).stderr
