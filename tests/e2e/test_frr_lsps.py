"""FRR's pathd takes its SR paths from our PCE."""
import pytest

from frr import Frr
from stateful_pcc import NORTH_LABELS, NORTH_NODE, SOUTH_LABELS, TAIL, diamond, lsps, start_pce
from waiting import wait_equal

PCE, ROUTER = "10.0.0.1", "10.0.0.2"
FROM_PCE = "(created by PCE)"
POLICIES = f"""
  segment-list by-hand
   index 1 mpls label 16014
  exit
  policy color 7 endpoint {TAIL}
   name gold
   candidate-path preference 10 name fixed explicit segment-list by-hand
   candidate-path preference 20 name computed dynamic
    bandwidth 600 required
    metric bound te 12 required
   exit
  exit
"""
OWN_PATHS = {"fixed": (7, "by-hand", False), "computed": (7, FROM_PCE, True)}


def labels(numbers):
    return [f"label {number}" for number in numbers]


@pytest.mark.threads
def test_paths_are_computed_rerouted_initiated_updated_and_deleted(netns_lab):
    def reported(name):
        return dict(lsps(pce, "name", "path")).get(name)

    def counters():
        theirs, ours = router.counters(), pce.peer(ROUTER)
        return (theirs["Report"][0] - ours["pcrpt-rcvd"], (theirs["Update"][1], ours["pcupd-sent"]),
                (theirs["Initiate"][1], ours["pcinitiate-sent"]), theirs["Error"])

    netns_lab.add_address(PCE, ROUTER)
    pce = start_pce(netns_lab, {"addr": [PCE], "pcep-bridge:accept-from": [f"{ROUTER}/32"]},
                    network=diamond(head=ROUTER))
    router = Frr(netns_lab, ROUTER, PCE, POLICIES)
    wait_equal(router.candidate_paths, OWN_PATHS)
    wait_equal(lambda: lsps(pce, "name", "type", "delegated", "bandwidth", "path"), [
        ("gold-fixed", "sr", False, 0, labels([16014])),
        ("gold-computed", "sr", True, 600, labels(NORTH_LABELS))])

    pce.reload(network=diamond(north=9, head=ROUTER))
    wait_equal(lambda: reported("gold-computed"), labels(SOUTH_LABELS))

    pce.ctl("lsp", "initiate", ROUTER, "blue", ROUTER, TAIL, "--sr", "--color", "9",
            "--bandwidth", "600")
    assert router.candidate_paths() == {**OWN_PATHS, "blue": (9, FROM_PCE, True)}
    assert reported("blue") == labels(NORTH_LABELS)
    pce.ctl("lsp", "update", ROUTER, "blue", "--bandwidth", "1", "--exclude-node", NORTH_NODE)
    assert reported("blue") == labels(SOUTH_LABELS)

    # FRR is not told of the exclusion, which holds all the same.
    pce.reload(network=diamond(head=ROUTER))
    wait_equal(lambda: reported("gold-computed"), labels(NORTH_LABELS))
    assert "label 16013" in pce.ctl("lsp", "update", ROUTER, "blue").stdout

    pce.ctl("lsp", "delete", ROUTER, "blue")
    wait_equal(router.candidate_paths, OWN_PATHS)
    assert pce.ctl("lsp", "initiate", ROUTER, "rsvp", ROUTER, TAIL, status=1).stderr.endswith(
        "the router answered PCErr 24/2 (the LSP cannot be created: internal error)\n")
    wait_equal(counters, (0, (4, 4), (3, 3), (1, 0)))
    assert lsps(pce, "name") == ["gold-fixed", "gold-computed"]
