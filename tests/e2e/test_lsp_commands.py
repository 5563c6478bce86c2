"""`pcepctl lsp`: what goes on the wire, and what the router's answer becomes."""
import pytest

import lsp_wire as lw
import pcep_wire as wire
from speakers import join
from stateful_pcc import (CREATED, DELEGATED, HEAD, NORTH, NORTH_LABELS, NORTH_NODE, SOUTH,
                          SOUTH_LABELS, TAIL, LspCommand, connect_pcc, diamond, ero, hang_up, lsps,
                          report, start_pce, synchronised_pcc, update)
from tshark import dissect

CISCO_COLOR_9 = wire.pcep_object(34, wire.words(9, 0x10004, 9))


def initiation(srp_id, name, hops, *after):
    return lw.pcinitiate(lw.srp(srp_id, lw.SR if isinstance(hops[0], int) else None, p=False),
                         lw.lsp(0, lw.DELEGATE | lw.ADMIN, lw.name(name), p=False),
                         wire.end_points(HEAD, TAIL), ero(hops), *after)


@pytest.mark.threads
def test_an_lsp_is_initiated_updated_and_deleted(lab):
    pce = start_pce(lab, network=diamond())
    pcc = synchronised_pcc(pce)
    asked = wire.bandwidth(100, p=True)

    command = LspCommand(pce, pcc, "initiate", "blue", HEAD, TAIL, "--bandwidth", "100")
    assert command.order == initiation(1, "blue", NORTH, asked)
    pcc.send(report(5, CREATED, srp_id=1, name="blue"))
    assert command.result() == {"pcc-id": pcc.address, "plsp-id": 5, "srp-id": 1, "path": NORTH}

    command = LspCommand(pce, pcc, "update", "blue", "--hop", SOUTH[0], "--hop", SOUTH[1])
    assert command.order == update(2, 5, SOUTH, asked)
    pcc.send(report(5, CREATED, SOUTH, srp_id=2, name=""))
    assert command.result()["path"] == SOUTH
    assert lsps(pce, "name", "path", "bandwidth", "srp-id") == [("blue", SOUTH, 100, 2)]

    command = LspCommand(pce, pcc, "delete", "5")
    assert command.order == lw.pcinitiate(lw.srp(3, remove=True, p=False),
                                          lw.lsp(5, lw.DELEGATE, p=False))
    pcc.send(report(5, CREATED, srp_id=3), report(5, CREATED | lw.REMOVE, srp_id=3))
    assert command.result() == {"pcc-id": pcc.address, "plsp-id": 5, "srp-id": 3}
    row = pce.peer(pcc.address)
    assert (pce.show("lsps"), [row[name] for name in (
        "pcupd-sent", "upd-sent", "pcinitiate-sent", "initiate-sent")]) == ([], [1, 1, 2, 2])


def test_answers_are_matched_by_srp_id(lab):
    pce = start_pce(lab, network=diamond())
    pcc = synchronised_pcc(pce, *(report(i, DELEGATED) for i in (1, 2, 3)))
    commands = [LspCommand(pce, pcc, "update", name) for name in "1233"]
    commands += [LspCommand(pce, pcc, "initiate", name, HEAD, TAIL) for name in "ab"]
    pcc.send(lw.pcerr((19, 3), 2), lw.pcerr((19, 1), 99), report(2, DELEGATED, srp_id=1),
             report(1, DELEGATED, srp_id=1, tlvs=lw.error_code(4)), report(3, DELEGATED, srp_id=4),
             report(4, CREATED | lw.REMOVE, srp_id=5), wire.close())
    assert commands.pop(3).result()["srp-id"] == 4
    assert [command.failure() for command in commands] == [
        "SRP-ID 1: the router reported LSP error 4 (unacceptable parameters)",
        "SRP-ID 2: the router answered PCErr 19/3 (invalid operation: unknown PLSP-ID)",
        "SRP-ID 3: the router answered a later order for the LSP instead",
        "SRP-ID 5: the router reported the LSP as removed",
        "SRP-ID 6: the session closed before the router answered"]


@pytest.mark.once
def test_a_silent_router_times_out(lab):
    pce = start_pce(lab, {"request-timer": 1})
    pcc = synchronised_pcc(pce, report(1, DELEGATED))
    assert LspCommand(pce, pcc, "update", "1", "--hop", TAIL).failure() == (
        "SRP-ID 1: the router did not answer within the request timer")


def test_constraints_outlast_an_echo_that_lacks_them(lab):
    pce = start_pce(lab, network=diamond())
    pcc = synchronised_pcc(pce)
    command = LspCommand(pce, pcc, "initiate", "blue", HEAD, TAIL, "--sr", "--color", "9",
                         "--exclude-node", NORTH_NODE)
    assert command.order == initiation(1, "blue", SOUTH_LABELS, CISCO_COLOR_9)
    pcc.ask(*(report(1, CREATED, SOUTH_LABELS, wire.bandwidth(7), srp_id) for srp_id in (1, 0)))
    assert command.result()["path"] == ["label 16013", "label 16014"]
    command = LspCommand(pce, pcc, "update", "1")
    assert command.order == update(2, 1, SOUTH_LABELS, wire.bandwidth(7))


@pytest.mark.once
def test_what_the_daemon_refuses(lab):
    pce = start_pce(lab, network=diamond())
    full = synchronised_pcc(pce, report(1), report(2, DELEGATED), report(3, DELEGATED, [16014]),
                            tlvs=lw.segment_routing(1))
    stateless, syncing = join(pce, 3), connect_pcc(pce, host=4)
    passive = synchronised_pcc(pce, flags=0, host=5)
    old = synchronised_pcc(pce, flags=lw.CAN_UPDATE, host=6)
    rsvp = synchronised_pcc(pce, tlvs=b"", host=7)
    new = ["initiate", "x", HEAD, TAIL]
    for pcc, (verb, *arguments), why in [
            (stateless, new, "{}: the session is not stateful"),
            (syncing, new, "{} has not finished reporting its LSPs"),
            (passive, ["update", "1"], "{}: it did not advertise the capability active"),
            (old, new, "{}: it did not advertise the capability pce-initiated"),
            (rsvp, [*new, "--sr"], "{}: it did not advertise the capability sr-mpls"),
            (full, ["update", "9"], "{} has reported no LSP 9"),
            (full, ["update", "lsp1"], "{} has not delegated LSP lsp1"),
            (full, ["delete", "2"], "LSP 2 is the router's own: no PCE initiated it"),
            (full, ["update", "2", "--label", "16"], "an RSVP path is given by addresses"),
            (full, ["update", "3", "--hop", TAIL], "an SR path is given by labels"),
            (full, ["update", "3", "--label", "16", "--label", "17"],
             "2 labels are more than the router's MSD, 1"),
            (full, [*new, "--sr"], "no path meets the constraints"),
            (full, [*new, "--sr", "--max-segments", "5"], "no path meets the constraints"),
            (full, [*new, "--bandwidth", "1001"], "no path meets the constraints")]:
        assert pce.ctl("lsp", verb, pcc.address, *arguments, status=1).stderr == (
            f"pcepctl: error: {why.format(pcc.address)}\n")
        assert pcc.barrier() == []


@pytest.mark.once
def test_what_the_configuration_and_the_command_line_refuse(lab):
    pce = lab.pcepd()
    pcc = synchronised_pcc(pce, report(1, DELEGATED))
    new = f"initiate {pcc.address} x {HEAD} {TAIL}"
    for line, status, why in [
            (new, 1, "our capability pce-initiated is off in the configuration"),
            (f"update {pcc.address} 1", 1, "; --hop or --label gives the path"),
            (f"update {lab.address(9)} 1", 1, "there is no session"),
            (f"move {pcc.address} 1", 2, 'lsp takes "update PCC LSP"'),
            ("update router 1", 2, '"router" is not an IP address'),
            (f"update {pcc.address} 1 --sr", 2, "--sr and --color are for a new LSP"),
            (f"delete {pcc.address} 1 --hop {TAIL}", 2, "a deletion takes neither"),
            (f"{new} --color 3", 2, "--color takes a number from 1, and goes with --sr"),
            (f"{new} --label 1048576", 2, "--label takes a number up to 1048575"),
            (f"{new} --label 16 --hop {TAIL}", 2, "not by both"),
            (f"initiate {pcc.address} é {HEAD} {TAIL}", 2, "printable ASCII characters"),
            (f"initiate {pcc.address} x {HEAD} ::1", 2, "both IPv4 or both IPv6")]:
        assert why in pce.ctl("lsp", *line.split(), status=status).stderr
    assert pcc.barrier() == []


@pytest.mark.once
def test_tshark_reads_our_orders(lab):
    pce = start_pce(lab, {"speaker-entity-id": "pce"}, network=diamond())
    earlier = connect_pcc(pce, lw.INCLUDE_VERSION)
    earlier.ask(lw.end_of_sync(lw.db_version(5)))
    hang_up(pce, earlier)
    pcc = connect_pcc(pce, lw.CAN_UPDATE | lw.CAN_INITIATE | lw.TRIGGERED_INITIAL)
    pcc.ask(lw.end_of_sync(), report(1, CREATED, NORTH_LABELS), report(2, CREATED),
            report(2, lw.CREATE))
    LspCommand(pce, pcc, "initiate", "blue", HEAD, TAIL, "--sr", "--color", "9")
    LspCommand(pce, pcc, "update", "1", "--bandwidth", "100", "--priority", "3", "--max-te", "50",
               "--objective", "mlp", "--via", NORTH_NODE, "--exclude-srlg", "4")
    excluding = LspCommand(pce, pcc, "initiate", "red", HEAD, TAIL, "--exclude-srlg", "4")
    assert len(excluding.order.objects(wire.Class.XRO)) == 1
    LspCommand(pce, pcc, "delete", "1")
    values = {"pcep.obj.srp.id-number": {"1", "2", "3", "4", "5"},
              "pcep.obj.lsp.plsp-id": {"0", "1", "2"},
              "pcep.tlv.symbolic-path-name": {"blue", "red"},
              "pcep.tlv.speaker-entity-id": {"pce"},
              "pcep.subobj.sr.sid.label": {"16012", "16014"},
              "pcep.tlv.lsp-state-db-version-number": {"5"},
              "pcep.bandwidth": {"100"}}
    packets = dissect(lab, pcc.received, "_ws.expert", "_ws.malformed", "pcep.object", *values)
    for message, packet in zip(pcc.received, packets, strict=True):
        assert not {"_ws.expert", "_ws.malformed"} & packet.keys(), message
        assert packet.get("pcep.object", []) == [str(found[0]) for found in message.objects()]
    assert {field: {value for packet in packets for value in packet.get(field, [])}
            for field in values} == values
