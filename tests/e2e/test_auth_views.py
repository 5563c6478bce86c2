"""The failures of authentication and what protects a session, in the state and in `show`."""
import json

import pytest

import pcep_wire as wire
from auth_documents import NONE, OURS, ROOT_CA, THEIRS, tls
from pcepd import PCEPCTL
from peer import connect
from tls_modules import judge
from waiting import wait_equal

FAILURES, PROTECTION = "pcep-bridge:auth-failures", "pcep-bridge:protection"
ZEROS = dict.fromkeys(["bad-signature", "plain-peer", "starttls-refused", "starttls-timeout",
                       "no-certificate", "untrusted", "expired", "wrong-name", "handshake-failed"],
                      0)


def rows_of(document):
    entity = document["ietf-pcep:pcep"]["entity"]
    return [entity, *entity["peers"]["peer"]]


def plain_peers(daemon):
    """The count of the entity and of each peer, on which both views agree."""
    shown = [row["auth-failures"] for row in [daemon.show("entity"), *daemon.show("peers")]]
    assert shown == [{**ZEROS, "plain-peer": counts["plain-peer"]} for counts in shown]
    assert [{cause: int(count) for cause, count in row[FAILURES].items()}
            for row in rows_of(daemon.export())] == shown
    return [counts["plain-peer"] for counts in shown]


def test_without_auth_nothing_is_added(lab):
    daemon = lab.pcepd()
    connect(lab, daemon.address, lab.address(7)).establish().barrier()
    for command in ["export"], *(["show", topic] for topic in ("entity", "peers", "sessions")):
        text = daemon.ctl(*command).stdout.lower()
        assert "auth" not in text and "protection" not in text


def test_failures_are_shown_until_they_are_reset(lab):
    addresses = [lab.address(7), lab.address(8)]
    daemon = lab.pcepd({"auth": tls("server"), "peers": [{"addr": one} for one in addresses]})
    assert plain_peers(daemon) == [0, 0, 0]
    for address in addresses:
        connect(lab, daemon.address, address).send(wire.open_message())
    wait_equal(lambda: daemon.show("entity")["auth-failures"]["plain-peer"], 2)
    assert plain_peers(daemon) == [2, 1, 1]
    assert "plain-peer=1" in daemon.ctl("show", "peers").stdout
    daemon.rpc({"ietf-pcep:pcep": {"entity": {"peers": {"peer": [
        {"addr": addresses[0], "ietf-pcep-stats:stats": {"reset-statistics": {}}}]}}}})
    assert plain_peers(daemon) == [2, 0, 1]

    daemon.reload({"auth": None})
    assert [FAILURES in row for row in rows_of(daemon.export())] == [True, False, True]
    daemon.rpc({"ietf-pcep-stats:reset-pcep-statistics-all": {}})
    assert "auth" not in daemon.ctl("export").stdout + daemon.ctl("show", "peers").stdout


@pytest.mark.threads
def test_a_session_says_what_protects_it(lab, shared):
    files = OURS.files(lab.folder)
    pce = lab.pcepd({"auth": tls("server", files), "peers": [
        {"addr": lab.address(7), "auth": tls("server", files, name="pcc.example")},
        {"addr": lab.address(8), "auth": NONE}]})
    client = tls("client", THEIRS.inline(), {"ca-certs": ROOT_CA.trusted()}, "pce.example.",
                 {"max": 12})
    pcc = lab.pcepd({"addr": [lab.address(7)], "role": "pcc", "pcep-bridge:accept-from": None,
                     "auth": client, "peers": [{"addr": pce.address, "role": "pce"}]})
    connect(lab, pce.address, lab.address(8)).establish().barrier()
    pce.wait_for_session(pcc.address)
    assert [(row["protection"], row["tls-version"], row["peer-subject"])
            for row in pce.show("sessions") + pcc.show("sessions")] == [
        ("tls-server", "1.2", "CN=pcc.example"), ("none", None, None),
        ("tls-client", "1.2", "CN=pce.example")]

    text = pce.ctl("export").stdout
    judge(lab, shared).check("data", {"state.json": text})
    converted = lab.run([PCEPCTL, "convert", "-"], input=text).stdout
    ours, read_back = ([peer["sessions"]["session"][0].get(PROTECTION)
                       for peer in rows_of(json.loads(one))[1:]] for one in (text, converted))
    expected = {"kind": "tls-server", "tls-version": "1.2", "peer-subject": "CN=pcc.example"}
    assert (ours, read_back) == ([expected, {"kind": "none"}], [expected, None])
