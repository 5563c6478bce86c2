"""Our PCE and our PCC agree on the LSPs, whatever happens to either."""
import pytest

from networks import Network
from scripted_pces import CAPABILITIES, entity_of, lsps_in
from waiting import wait_equal

A, C = "10.0.0.1", "10.0.0.3"


def triangle(direct):
    network = Network()
    for number, name in enumerate("abc", 1):
        network.node(name, sid=16000 + number)
    for number, (ends, metric) in enumerate([("ab", 10), ("bc", 10), ("ac", direct)]):
        network.link(*ends, te=metric, igp=10, bandwidth=10**6,
                     sids=(24000 + 2 * number, 24001 + 2 * number))
    return network


def start(lab, pcc_host):
    pce = lab.pcepd({"capabilities": CAPABILITIES}, network=triangle(5))
    pcc = lab.pcepd({"addr": [lab.address(pcc_host)], "role": "pcc", "capabilities": CAPABILITIES,
                     "pcep-bridge:accept-from": None, "init-back-off-timer": 1,
                     "max-back-off-timer": 1, "peers": [{"addr": pce.address, "role": "pce"}]})
    wait_for_sync(pce)
    return pce, pcc


def wait_for_sync(pce):
    wait_equal(lambda: [session.get("lspdb-sync")
                        for peer in entity_of(pce).get("peers", {}).get("peer", [])
                        for session in peer.get("sessions", {}).get("session", [])], ["finished"])


def database(daemon):
    """Less what differs by side: who the other is, and the SRP-ID, which lasts one session."""
    return [{**lsp, "delegated": lsp["delegated"]["enabled"],
             "initiation": lsp["initiation"]["enabled"]} for lsp in lsps_in(entity_of(daemon))]


def agreed_routes(pce, pcc):
    lsps = database(pcc)
    assert database(pce) == lsps
    return {lsp["symbolic-path-name"]: [hop.get("address") or hop["number"]
                                        for hop in lsp["pcep-bridge:hop"]] for lsp in lsps}


@pytest.mark.threads
def test_commands_rerouting_and_restarts(lab):
    pce, pcc = start(lab, 2)
    pce.ctl("lsp", "initiate", pcc.address, "te", A, C)
    pce.ctl("lsp", "initiate", pcc.address, "sr", A, C, "--label", 16002, "--label", 16003)
    assert agreed_routes(pce, pcc) == {"te": ["10.128.0.5"], "sr": [16002, 16003]}
    refused = pce.ctl("lsp", "update", pcc.address, "sr", "--label", 3, status=1)
    assert "10/2" in refused.stderr
    pce.ctl("lsp", "update", pcc.address, "sr", "--label", 16003)
    assert agreed_routes(pce, pcc)["sr"] == [16003]
    pce.ctl("lsp", "delete", pcc.address, "sr")

    pce.reload(network=triangle(50))
    wait_equal(lambda: len(database(pce)[0]["pcep-bridge:hop"]), 2)
    routes = {"te": ["10.128.0.1", "10.128.0.3"]}
    assert agreed_routes(pce, pcc) == routes

    pce.stop()
    pce.start()
    wait_for_sync(pce)
    assert agreed_routes(pce, pcc) == routes
    pce.ctl("lsp", "update", pcc.address, "te", "--hop", C)
    assert agreed_routes(pce, pcc) == {"te": [C]}

    pcc.stop()
    wait_equal(lambda: [lsp.get("pcep-bridge:stale") for lsp in database(pce)], [True])
    pcc.start()
    wait_for_sync(pce)
    assert agreed_routes(pce, pcc) == {}


@pytest.mark.once
def test_they_may_share_an_address(lab):
    pce, pcc = start(lab, 1)
    pce.ctl("lsp", "initiate", pcc.address, "te", A, C)
    before = database(pcc)
    pce.stop()
    pce.start()
    wait_for_sync(pce)
    assert database(pce) == database(pcc) == before
