"""Walks as people have them give the document of the clean one, or the line and the cause."""
import itertools
import random
import re
import textwrap

import pytest

import walks
from lab import Lab
from pcepd import PCEPCTL
from snmp import MIB_FOLDERS

MIBS = {"none": [], "base": ["-M", MIB_FOLDERS, "-m", "SNMPv2-SMI"],
        "all": ["-M", MIB_FOLDERS, "-m", "ALL"]}
ADDRESSES = [bytes([192, 0, 2, 1]), bytes(range(240, 256)), b"", b'A"\\B', b"sixteen-letters!"]
PEERS = ["192.0.2.10", "2001:db8::1", "", "65.34.92.10"]
ENTITY = ".1.3.6.1.2.1.227.1.1.1"
PEER = ".1.3.6.1.2.1.227.1.2.1"


def state():
    """Each kind of value and of index, in few lines."""
    rng = random.Random(1)
    cells = walks.random_cells(1, peers=0)
    for index, address in enumerate(ADDRESSES, 1):
        cells["pcePcepEntityAddrType", index] = walks.ADDRESS_TYPES[len(address)]
        cells["pcePcepEntityAddr", index] = address
    for role, peer in enumerate(PEERS):
        cells |= walks.random_row(rng, "pcePcepPeer", 1, peer)
        cells |= walks.random_row(rng, "pcePcepSess", 1, peer, ["local", "remote"][role % 2])
        cells["pcePcepPeerRole", 1, peer] = role
    return {cell: value for cell, value in cells.items()
            if "Num" not in cell[0] or "Corrupt" in cell[0]}


@pytest.fixture(scope="module")
def clean():
    return walks.walk_text(state())


@pytest.fixture(scope="module")
def snmpwalk(clean):
    with Lab() as lab:
        (lab.folder / "walk").write_text(clean)
        agent = walks.serve(lab, lab.folder / "walk")
        yield lambda mibs, letters: walks.real_walk(
            agent, *MIBS[mibs], *[f"-O{letter}" for letter in letters], end_line=True)


def run(lab, text, *command, status=0):
    data = text if isinstance(text, bytes) else text.encode()
    result = lab.run([PCEPCTL, *(command or ["yang2walk"]), "-"], input=data, text=False,
                     status=status)
    return result.stdout.decode(), result.stderr.decode()


def read(lab, text):
    """The cells of all entities, which decide the documents. There must be no warning."""
    cells, messages = run(lab, text)
    assert messages == ""
    return cells


def refusal(lab, text):
    output, message = run(lab, text, "walk2yang", status=1)
    assert output == ""
    return message.removeprefix("pcepctl: error: standard input: ").removesuffix("\n")


@pytest.mark.once
@pytest.mark.parametrize("mibs", MIBS)
def test_every_output_option_of_snmpwalk(lab, clean, snmpwalk, mibs):
    """Each style of name with each of value; the other options alone and together."""
    styles = map("".join, itertools.product(["", *"nfs"], ["", *"qQ"]))
    details = ["", "ebtx", "XetxU", "E"] if mibs == "all" else ["", "tx"]
    for letters in [*"ebXtx", *map("".join, itertools.product(styles, details))]:
        assert read(lab, snmpwalk(mibs, letters)) == clean, letters


def wrap_hard(text, width):
    return re.sub(f"(.{{{width}}})(?=.)", "\\1\n", text)


def wrap_and_trim(text, width):
    return re.sub(" +\n", "\n", wrap_hard(text, width))


def wrap_at_spaces(text, width):
    return "".join(textwrap.fill(line, width, break_long_words=False, break_on_hyphens=False) + "\n"
                   for line in text.splitlines())


@pytest.mark.parametrize("mibs, letters", [("none", ""), ("none", "nq"), ("base", "f"), ("all", ""),
                                           ("all", "f"), ("all", "sq"), ("all", "XQ")])
def test_wrapped_lines_are_joined(lab, clean, snmpwalk, mibs, letters):
    text = snmpwalk(mibs, letters)
    widths = random.Random(mibs + letters).sample(range(20, 133), 3)
    for wrap, width in itertools.product([wrap_hard, wrap_and_trim, wrap_at_spaces], [80, *widths]):
        assert read(lab, wrap(text, width)) == clean, (wrap.__name__, width)


@pytest.mark.once
@pytest.mark.parametrize("mibs, letters, mark", [
    ("none", "n", "Hex-STRING: C0"), ("all", "s", "pccAndPce"), ("all", "sq", "SessionUpTime"),
    ("all", "Q", "ConnectTimer")])
def test_a_cut_at_any_byte_of_a_line_is_named(lab, snmpwalk, mibs, letters, mark):
    lines = snmpwalk(mibs, letters).splitlines(keepends=True)
    at = next(number for number, line in enumerate(lines) if mark in line)
    for length in range(1, len(lines[at])):
        assert refusal(lab, "".join(lines[:at]) + lines[at][:length]).startswith(
            f"line {at + 1}: the walk is cut off in the middle of this line"), lines[at][:length]


def snmprec(cells):
    tags = {"INTEGER": 2, "Counter32": 65, "Gauge32": 66, "Timeticks": 67}
    for cell, value in cells.items():
        if isinstance(value, bytes):
            text = f"4|{value.decode()}" if value.isascii() else f"4x|{value.hex()}"
        else:
            text = f"{tags[walks.columns()[cell[0]].label]}|{value}"
        yield f"{'.'.join(map(str, walks.cell_numbers(cell)))}|{text}\n"


def junos(cells):
    for (name, *index), value in cells.items():
        text = value.hex(" ") if isinstance(value, bytes) else value
        label = ".".join(map(str, [name, *walks.index_numbers(*index)]))
        yield f"{label} = {text}\n" if text != "" else f"{label}\n"


OTHER_MIBS = ('SNMPv2-MIB::sysDescr.0 = STRING: Caf\xe9 "router,\nversion 12\n'
              "SNMPv2-MIB::sysORID.1 = OID: .1.3.6.1.2.1.227\n"
              "SNMPv2-MIB::sysORID.2 = OID:\nPCE-PCEP-MIB::pcePcepMIB\n"
              ".1.3.6.1.2.1.2270.1.1.1.2.1 = INTEGER: 9\n")
SAVED_FORMS = {
    "snmprec": lambda text: "1.3.6.1.2.1.1.5.0|4|router\n" + "".join(snmprec(state())),
    "junos": lambda text: "{master}\nme@pce> show snmp mib walk pcePcepObjects | no-more\n"
                          + "".join(junos(state())) + "\n{master}\nme@pce> ",
    "whole device": lambda text: OTHER_MIBS + text + OTHER_MIBS + "Timeout: No Response\n",
    "prompts": lambda text: f"$ snmpwalk -v2c -c public pce \\\n.1.3.6.1.2.1.227\n{text}$ ",
    "commands": lambda text: "$ snmpget pce pcePcepEntityAddr.1 | cat\n"
                             f"$ snmpwalk pce .1.3.6.1.2.1.227 2>&1\n{text}",
    "mail": lambda text: re.sub("(?m)^", "> ", text),
    "numbered": lambda text: "".join(f"{number:6}\t{line}\n"
                                     for number, line in enumerate(text.splitlines())),
    "pager": lambda text: text.replace("\n", "\n--More--\r        \r", 9),
    "twice": lambda text: text + text,
    "backwards": lambda text: "".join(reversed(text.splitlines(keepends=True))),
    "blank lines": lambda text: "\n" + text.replace("\n", "\n\n"),
    "wrapped with blank lines": lambda text: wrap_hard(text, 47).replace("\n", "\n\n"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "some crlf": lambda text: "$ snmpwalk\n" + text.replace("\n", "\r\n", 3),
    "cr": lambda text: text.replace("\n", "\r"),
    "bom": lambda text: text.encode("utf-8-sig"),
    "powershell": lambda text: wrap_hard(text, 80).replace("\n", "\r\n").encode("utf-16"),
    "latin-1": lambda text: (OTHER_MIBS + text).encode("latin-1"),
}


@pytest.mark.parametrize("form", SAVED_FORMS)
def test_saved_forms(lab, clean, snmpwalk, form):
    command = ["walk2yang", "--entity", "1"]
    for text in snmpwalk("none", "n"), snmpwalk("all", "sq"):
        assert read(lab, SAVED_FORMS[form](text)) == clean
    assert run(lab, SAVED_FORMS[form](clean), *command) == run(lab, clean, *command)


def test_every_spelling_of_timeticks(lab):
    spellings = ["Timeticks: (9378405) 1 day, 2:03:04.05", "Timeticks: (9378405)", "9378405",
                 "Timeticks: 9378405", "1:2:03:04.05", "1 day, 2:03:04.05", "26:03:04.05",
                 "1 day 2 hours 3 minutes 4.05 seconds (9378405)", "(9378405) 1 days, 02:03:04.05"]
    text = "".join(f"{PEER}.4.1.1.4.192.0.2.{host} = {spelling}\n"
                   for host, spelling in enumerate(spellings))
    assert read(lab, text) == walks.walk_text({
        ("pcePcepPeerDiscontinuityTime", 1, f"192.0.2.{host}"): 9378405
        for host in range(len(spellings))})


def test_a_prompt_that_starts_like_a_name_is_no_cut(lab):
    assert read(lab, "pcePcepEntityMaxSessions.1 = 5\npce1#") == f"{ENTITY}.21.1 = Gauge32: 5\n"


def test_the_end_of_a_quick_walk_swallows_no_cell(lab):
    text = "pcePcepEntityDeadTimer.1 No Su\nch Instance\npcePcepEntityMaxSessions.1 5\n"
    assert read(lab, text) == f"{ENTITY}.21.1 = Gauge32: 5\n"


@pytest.mark.parametrize("text, cells, warning", [
    (f"{PEER}.3.1.1.192.0.2.1 = 2\n", {("pcePcepPeerRole", 1, "192.0.2.1"): 2},
     "address indexes lack their length"),
    (f"{PEER}.3.1.0.0 = pcc(2)\n", {("pcePcepPeerRole", 1, ""): 1},
     'line 1: pcePcepPeerRole: "pcc(2)" is read as 1'),
    (f'{ENTITY}.5.1 = STRING: "2001:db8:10:2::1"\n',
     {("pcePcepEntityAddr", 1): b"2001:db8:10:2::1"}, "line 1: pcePcepEntityAddr: its 16 char"),
    (f"{ENTITY}.5.1 = none\n", {("pcePcepEntityAddr", 1): b"none"},
     'line 1: pcePcepEntityAddr: the characters of "none" are read as its octets'),
    (f'{ENTITY}.5.1 = STRING: "ab\nc"\n', {("pcePcepEntityAddr", 1): b"ab\nc"},
     "line 1: if lines were wrapped, a break in an address may be the octet 10 or 32"),
    (f'{ENTITY}.5.1 = STRING: "ab\r\nc"\r\n', {("pcePcepEntityAddr", 1): b"ab\nc"},
     "line 1: a line break in the address is read as the octet 10, and may have been 13"),
    (f"{ENTITY}.21.1 = 5\n{ENTITY}.99.1\n= 5\n", {("pcePcepEntityMaxSessions", 1): 5},
     "1 lines are of objects that the PCEP MIB does not define"),
    (".1.3.6.1.2.1.227.1.4.0 = 5", {walks.MAX_RATE: 5}, "line 1 has no newline"),
])
def test_doubts_are_warned_of(lab, text, cells, warning):
    output, messages = run(lab, text)
    assert output == walks.walk_text(cells)
    assert f"warning: standard input: {warning}" in messages


STRAY = "line 2: this number may or may not be the rest of the one before it"


@pytest.mark.parametrize("text, message", [
    (f"{ENTITY}.6.1 = 0\n", "line 1: pcePcepEntityConnectTimer: 0 is outside its range, 1 to"),
    (f"{ENTITY}.21.1 = -1\n", 'line 1: pcePcepEntityMaxSessions: "-1" is no Unsigned32'),
    (f"{ENTITY}.21.1 = 4294967296\n", 'line 1: pcePcepEntityMaxSessions: "4294967296" is no'),
    (f"{ENTITY}.21.1 = 1\n{ENTITY}.21.1 = 2\n", "line 2: pcePcepEntityMaxSessions: it came before"),
    (f"{ENTITY}.4.1 = 2\n{ENTITY}.5.1 = Hex-STRING: 20 01 0D B8\n",
     "line 2: pcePcepEntityAddr: the entity's address and its type do not fit"),
    (f"{ENTITY}.21.1 = 42\n94967296\n", STRAY),
    (f"> {ENTITY}.21.1 = 42\n> 94\n", STRAY),
    (f"{ENTITY}.6.1 = 6\n0 sec", STRAY),
    (f"{PEER}.3.1.0\n.0 = INTEGER: pcc(1)\n{PEER}.3.2.0.0 = pcc\nAndP",
     "line 3: the walk is cut off where this line may have been wrapped"),
    (f"{ENTITY}.21.1 = 1\n\nTimeout: No Response\n", "line 3: the walk is cut off: Timeout"),
    (f"{ENTITY}.21.1 = 1\nError in packet.\n", "line 2: the walk is cut off: Error in packet"),
    (f"{ENTITY}.21.1 = 1\nError: OID not increasing: x\n", "line 2: the walk is cut off: Error"),
    (OTHER_MIBS, "it has no PCEP objects"),
    (".1.3.6.1.2.1.227 = No Such Object available on this agent at this OID\n",
     "it has no PCEP objects"),
    (f"{ENTITY}.21.1 = {'0' * 2048}\n", "line 1: longer than the limit of 2048 bytes"),
], ids=lambda text: text[-24:])
def test_refusals_name_the_line_and_the_cause(lab, text, message):
    assert refusal(lab, text).startswith(message)


@pytest.mark.once
def test_the_first_row_beyond_a_limit_is_refused(lab):
    entities = "".join(f"pcePcepEntityMaxSessions.{index} 1\n" for index in range(10_002))
    assert refusal(lab, entities) == ("line 10001: pcePcepEntityMaxSessions: more than the limit "
                                      "of 10000 entities")
    peers = "".join(f"pcePcepPeerRole.1.1.4.10.{n >> 16}.{n >> 8 & 255}.{n & 255} 1\n"
                    for n in range(1_000_002))
    assert refusal(lab, peers) == ("line 1000001: pcePcepPeerRole: more than the limit of 1000000 "
                                   "peers")


def test_a_file_beyond_the_size_limit_is_refused(lab):
    with open(lab.folder / "huge", "wb") as huge:
        huge.truncate(2**32 + 1)
    assert "limit" in lab.run([PCEPCTL, "walk2yang", huge.name], status=1).stderr
