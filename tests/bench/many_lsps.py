"""How the time and the memory of a state synchronisation grow with the number of LSPs."""
import itertools
import statistics
import time

from measuring import report, status_of

import lsp_wire as lw
import pcep_wire as wire
import stateful_pcc as scripted

FEW, MANY = 10000, 100000
ROUNDS = 5
REPORTS_A_TURN = 10


def turns_of(plsp_ids):
    """What a PCC sends, in the pieces that it sends at once."""
    constraints = lw.lspa() + wire.bandwidth(0.001)
    reports = [scripted.report(i, scripted.DELEGATED | lw.SYNC, after=constraints,
                               name=f"to-the-tail-{i}") for i in plsp_ids]
    return [b"".join(reports[at:at + REPORTS_A_TURN])
            for at in range(0, len(reports), REPORTS_A_TURN)] + [lw.end_of_sync()]


def synchronise(lab, pcc_count, turns, total):
    """The seconds until every LSP holds its bandwidth, and the KiB that each has added."""
    pce = scripted.start_pce(lab, network=scripted.diamond())
    pccs = [scripted.connect_pcc(pce, host=2 + i) for i in range(pcc_count)]
    before, start = status_of(pce.process.pid, "VmRSS"), time.perf_counter()
    for turn, pcc in itertools.product(turns, pccs):
        pcc.socket.sendall(turn)
    assert not any(pcc.barrier() for pcc in pccs)
    # A path is computed after the claims that came before it.
    pce.ctl("path", scripted.HEAD, scripted.TAIL)
    seconds, after = time.perf_counter() - start, status_of(pce.process.pid, "VmRSS")
    assert sum(peer["rpt-rcvd"] - 1 for peer in pce.show("peers")) == total
    pce.stop()
    return seconds, (after - before) / total


def lsps(lab, rounds=ROUNDS):
    for what, pcc_count, order in (("one PCC", 1, 1), ("one PCC, last first", 1, -1),
                                   ("100 PCCs at once", 100, 1)):
        turns = {total: turns_of(range(1, total // pcc_count + 1)[::order])
                 for total in (FEW, MANY)}
        runs = [[synchronise(lab, pcc_count, turns[total], total) for total in turns]
                for _ in range(rounds)]
        few, many = (statistics.median(seconds for seconds, _ in column) for column in zip(*runs))
        report(f"time for {MANY:,} LSPs over that for {FEW:,}, from {what}", many / few, 15,
               f"{many:.3f} s and {few:.3f} s")
        report(f"resident memory per LSP, from {what}", max(run[1][1] for run in runs), 1,
               "with bandwidth and a topology", " KiB")
