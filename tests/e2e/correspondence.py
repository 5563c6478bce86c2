"""
Which YANG leaf is which MIB object, after RFC 9826 Appendix D and docs/mapping.md. It owes nothing
to the product's table, so a slip there shows here.
"""
import collections
import ipaddress
import re

from snmp import mib_oids, oid

STATS = "ietf-pcep-stats:stats"
ROLES = {"unknown": 0, "pcc": 1, "pce": 2, "pcc-and-pce": 3}
STATES = {"tcp-pending": 1, "open-wait": 2, "keep-wait": 3, "session-up": 4}
OPER_STATUS = {"oper-status-up": 1, "oper-status-down": 2, "oper-status-going-up": 3,
               "oper-status-going-down": 4, "oper-status-failed": 5, "oper-status-failed-perm": 6}
ENUMERATIONS = {"role": ROLES, "state": STATES, "oper-status": OPER_STATUS}
COUNTDOWNS = ("pcePcepSessKAHoldTimeRem", "pcePcepSessOverloadTime", "pcePcepSessPeerOverloadTime")


def pairs(text):
    return dict(word.split("=") for word in text.split())


ENTITY = pairs("""
    AdminStatus=admin-status OperStatus=oper-status ConnectTimer=connect-timer
    ConnectMaxRetry=connect-max-retry InitBackoffTimer=init-back-off-timer
    MaxBackoffTimer=max-back-off-timer OpenWaitTimer=open-wait-timer KeepWaitTimer=keep-wait-timer
    KeepAliveTimer=keepalive-timer DeadTimer=dead-timer AllowNegotiation=allow-negotiation
    MaxKeepAliveTimer=max-keepalive-timer MaxDeadTimer=max-dead-timer
    MinKeepAliveTimer=min-keepalive-timer MinDeadTimer=min-dead-timer SyncTimer=sync-timer
    RequestTimer=request-timer MaxSessions=max-sessions MaxUnknownReqs=max-unknown-reqs
    MaxUnknownMsgs=max-unknown-msgs""")
PEER = pairs("""
    Role=role DiscontinuityTime=discontinuity-time InitiateSession=initiate-session
    SessionExists=session-exists SessionUpTime=session-up-time SessionFailTime=session-fail-time
    SessionFailUpTime=session-fail-up-time""")
SESSION = pairs("""
    StateLastChange=state-last-change State=state ConnectRetry=connect-retry LocalID=local-id
    RemoteID=remote-id KeepaliveTimer=keepalive-timer PeerKeepaliveTimer=peer-keepalive-timer
    DeadTimer=dead-timer PeerDeadTimer=peer-dead-timer KAHoldTimeRem=ka-hold-time-rem
    Overloaded=overloaded OverloadTime=overload-time PeerOverloaded=peer-overloaded
    PeerOverloadTime=peer-overload-time""")

# The statistics, by the peer role that RFC 9826 allows them for.
ANY_ROLE = pairs("""
    NumPCErrSent=pcerr-sent NumPCErrRcvd=pcerr-rcvd NumPCNtfSent=pcntf-sent NumPCNtfRcvd=pcntf-rcvd
    NumKeepaliveSent=keepalive-sent NumKeepaliveRcvd=keepalive-rcvd NumUnknownRcvd=unknown-rcvd
    NumCorruptRcvd=corrupt-rcvd""")
OF_A_PCE = pairs("""
    AvgRspTime=pce/rsp-time-avg LWMRspTime=pce/rsp-time-lwm HWMRspTime=pce/rsp-time-hwm
    NumPCReqSent=pce/pcreq-sent NumPCReqRcvd=pce/pcreq-rcvd NumPCRepSent=pce/pcrep-sent
    NumPCRepRcvd=pce/pcrep-rcvd NumReqSent=pce/req-sent NumSvecSent=svec/pce/svec-sent
    NumSvecReqSent=svec/pce/svec-req-sent NumReqSentPendRep=pce/req-sent-pend-rep
    NumReqSentEroRcvd=pce/req-sent-ero-rcvd NumReqSentNoPathRcvd=pce/req-sent-nopath-rcvd
    NumReqSentCancelRcvd=pce/req-sent-cancel-rcvd NumReqSentErrorRcvd=pce/req-sent-error-rcvd
    NumReqSentTimeout=pce/req-sent-timeout NumReqSentCancelSent=pce/req-sent-cancel-sent
    NumRepRcvdUnknown=pce/rep-rcvd-unknown""")
OF_A_PCC = pairs("""
    NumReqRcvd=pcc/req-rcvd NumSvecRcvd=svec/pcc/svec-rcvd NumSvecReqRcvd=svec/pcc/svec-req-rcvd
    NumReqRcvdPendRep=pcc/req-rcvd-pend-rep NumReqRcvdEroSent=pcc/req-rcvd-ero-sent
    NumReqRcvdNoPathSent=pcc/req-rcvd-nopath-sent NumReqRcvdCancelSent=pcc/req-rcvd-cancel-sent
    NumReqRcvdErrorSent=pcc/req-rcvd-error-sent NumReqRcvdCancelRcvd=pcc/req-rcvd-cancel-rcvd
    NumReqRcvdUnknown=pcc/req-rcvd-unknown""")
PEER_STATS = {
    None: ANY_ROLE | pairs("NumSessSetupOK=sess-setup-ok NumSessSetupFail=sess-setup-fail"),
    "pce": OF_A_PCE | pairs("NumReqSentClosed=req-sent-closed"),
    "pcc": OF_A_PCC | pairs("NumReqRcvdClosed=req-rcvd-closed")}
SESSION_STATS = {None: ANY_ROLE | pairs("DiscontinuityTime=discontinuity-time"),
                 "pce": OF_A_PCE, "pcc": OF_A_PCC}
# The statistics that the MIB lacks, by the peer role that RFC 9826 allows them for.
BEYOND_THE_MIB = {
    "pce": """pcrpt-sent pcupd-rcvd rpt-sent upd-rcvd upd-rcvd-unknown upd-rcvd-undelegated
              upd-rcvd-error-sent pcinitiate-rcvd initiate-rcvd initiate-rcvd-error-sent""".split(),
    "pcc": """pcrpt-rcvd pcupd-sent rpt-rcvd rpt-rcvd-error-sent upd-sent pcinitiate-sent
              initiate-sent unknown-path-key exp-path-key dup-path-key
              path-key-no-attempt""".split()}

# `low` and `high` are included. It stands for a value that depends on the moment.
Between = collections.namedtuple("Between", "low high")


def find(node, path):
    for name in path.split("/"):
        node = (node or {}).get(name)
    return node


def leaves(prefix, table, node):
    for column, leaf in table.items():
        value = node.get(f"pcep-bridge:{leaf}", node[leaf])
        if isinstance(value, bool):
            value = 1 if value else 2
        yield prefix + column, ENUMERATIONS[leaf][value] if leaf in ENUMERATIONS else value


def statistics(prefix, tables, node):
    others = dict(node[STATS].get("pcep-bridge:other-role", {}))
    assert all(others.values()), others
    for role, table in tables.items():
        for column, path in table.items():
            value = find(node[STATS], path)
            if role not in (None, node["role"]):
                assert value is None, f"{path} is not for the role {node['role']}"
                value = others.pop(path.split("/")[-1], 0)
            yield prefix + column, value
    for role in BEYOND_THE_MIB.keys() - {node["role"]}:
        others = {name: count for name, count in others.items() if name not in BEYOND_THE_MIB[role]}
    assert not others, f"also in the standard place: {others}"


def cells_of_export(export):
    """What a walk must give, as {(object name, *index): value}."""
    entity = export["ietf-pcep:pcep"]["entity"]
    address = ipaddress.ip_address(entity["addr"][0])
    cells = {("pcePcepNotificationsMaxRate", 0): entity["pcep-notification-max-rate"]}

    def add(index, *groups):
        cells.update({(name, entity["index"], *index): value
                      for group in groups for name, value in group})

    add((), leaves("pcePcepEntity", ENTITY, entity),
        [("pcePcepEntityAddrType", {4: 1, 6: 2}[address.version]),
         ("pcePcepEntityAddr", address.packed)])
    for peer in find(entity, "peers/peer") or []:
        add([peer["addr"]], leaves("pcePcepPeer", PEER, peer),
            statistics("pcePcepPeer", PEER_STATS, peer))
        for session in find(peer, "sessions/session") or []:
            add([peer["addr"], session["initiator"]], leaves("pcePcepSess", SESSION, session),
                statistics("pcePcepSess", SESSION_STATS, session))
    return cells


def cells_of_walk(walk):
    """A walk in the same form."""
    names = {number: name for name, number in mib_oids().items()}
    cells = {}
    for number, varbind in walk.items():
        column, rest = re.fullmatch(r"(.*?\.227\.1\.(?:[123]\.1\.\d+|4))\.(.*)", number).groups()
        first, *rest = map(int, rest.split("."))
        index = [first]
        if rest:
            index.append(str(ipaddress.ip_address(bytes(rest[2:2 + rest[1]]))))
            index += [{1: "local", 2: "remote"}[part] for part in rest[2 + rest[1]:]]
        assert oid(names[column], *index) == number
        cells[names[column], *index] = varbind.value
    return cells


def differences(found, expected):
    """{cell: (found, expected)}; a cell that one side lacks is None there."""
    def fits(value, wanted):
        if value is None or wanted is None:
            return False
        return wanted.low <= value <= wanted.high if type(wanted) is Between else value == wanted

    return {cell: (found.get(cell), expected.get(cell)) for cell in sorted({*found, *expected})
            if not fits(found.get(cell), expected.get(cell))}


def drifting_cells(before, after):
    """The bounds of what moves while time passes, Keepalives flow and dialling is retried."""
    for cell, value in before.items():
        name, *index = cell
        heard = ("pcePcepSessNumKeepaliveRcvd", *index)
        if name == "pcePcepSessKAHoldTimeRem" and before[heard] != after[heard]:
            yield cell, Between(0, before["pcePcepSessPeerDeadTimer", *index])
        elif name in COUNTDOWNS:
            yield cell, Between(after[cell], value)
        elif "NumKeepalive" in name or name == "pcePcepSessConnectRetry":
            yield cell, Between(value, after[cell])


def assert_agree(walk, export, later_export=None):
    """
    The walk and the export have the same cells with the same values. With live sessions, give an
    export from before the walk and one from after: what drifts must lie between the two.
    """
    expected = cells_of_export(export)
    if later_export:
        expected |= dict(drifting_cells(expected, cells_of_export(later_export)))
    wrong = differences(cells_of_walk(walk), expected)
    assert not wrong, f"(walk, export): {wrong}"


def agreed_cells(daemon):
    """Walks and exports a daemon whose sessions are quiet, and returns what both views say."""
    before, walk, after = daemon.export(), daemon.snmpd.walk(), daemon.export()
    assert_agree(walk, before, after)
    return cells_of_walk(walk)


def row(cells, prefix, *index):
    """row(cells, "pcePcepPeer", 1, "192.0.2.1") is {"Role": 1, ...}."""
    return {cell[0].removeprefix(prefix): value for cell, value in cells.items()
            if cell[0].startswith(prefix) and cell[1:] == index}
