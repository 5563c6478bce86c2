"""A router's state in files, and a pcepd that serves them. States are those of walks.py."""
import random

from pcepd import PCEPCTL
from snmp import COMMUNITIES
from waiting import wait_equal
from walks import MAX_RATE, cell_numbers, entities_of, random_cells, random_row, walk_text

PEER = "198.51.100.7"
FORMS = ["walk", "json", "xml"]


def router(index=1, seed=1, **session):
    """One PCE peer with a calm session that is up; `session` changes that row's columns."""
    rng = random.Random(seed)
    row = (index, PEER, "remote")
    columns = {"State": 4, "StateLastChange": 1000, "Overloaded": 2, "OverloadTime": 0,
               "PeerOverloaded": 2, "PeerOverloadTime": 0} | session
    return (random_cells(seed, (index,), peers=0) | random_row(rng, "pcePcepPeer", index, PEER)
            | random_row(rng, "pcePcepSess", *row)
            | {("pcePcepSess" + name, *row): value for name, value in columns.items()}
            | {MAX_RATE: 1000, ("pcePcepPeerRole", index, PEER): 2,
               ("pcePcepEntityKeepAliveTimer", index): 30, ("pcePcepEntityDeadTimer", index): 120,
               ("pcePcepPeerNumSessSetupOK", index, PEER): 5,
               ("pcePcepPeerSessionFailUpTime", index, PEER): 500})


def without(cells, prefix):
    return {cell: value for cell, value in cells.items() if not cell[0].startswith(prefix)}


def content(lab, cells, form="walk", *options):
    walk = walk_text(cells).encode()
    if form == "walk":
        return walk
    return lab.run([PCEPCTL, "walk2yang", "-", "--format", form, *options], input=walk,
                   text=False).stdout


def write(lab, cells, form="walk", *options):
    path = lab.new_folder("router") / f"router.{form}"
    path.write_bytes(content(lab, cells, form, *options))
    return path


def rename_into(path, data):
    draft = path.with_name("draft")
    draft.write_bytes(data)
    draft.rename(path)


def by_oid(cells):
    return {"." + ".".join(map(str, cell_numbers(cell))): value for cell, value in cells.items()}


def walked(manager):
    return {name: varbind.value for name, varbind in manager.walk().items()}


def wait_until_served(daemon, cells):
    wait_equal(lambda: walked(daemon.manager), by_oid(cells))


def renumbered(cells, first):
    numbers = {old: new for new, old in enumerate(sorted(entities_of(cells)), first)}
    return {cell if cell == MAX_RATE else (cell[0], numbers[cell[1]], *cell[2:]): value
            for cell, value in cells.items()}


def serving(lab, *sources, speaker=False, traps=None, conf="", mode="agentx", options=()):
    """A source is a path, or a path and its --index. The daemon gets a `manager`."""
    options = list(options)
    for source in sources:
        options += (["--serve", source[0], "--index", str(source[1])] if type(source) is tuple
                    else ["--serve", source])
    if mode == "agentx":
        manager = snmpd = lab.snmpd(traps=traps, conf=conf)
    else:
        manager, snmpd = lab.manager(f"udp:{lab.address(1)}:{lab.new_port()}"), None
        path = lab.new_folder("agent") / "conf"
        path.write_text(COMMUNITIES + conf + (f"trap2sink {traps.address} public\n"
                                              if traps else ""))
        options += ["--snmp-listen", manager.address, "--snmp-conf", path]
    daemon = lab.pcepd(snmpd=snmpd, options=options, speaker=speaker)
    daemon.manager = manager
    return daemon
