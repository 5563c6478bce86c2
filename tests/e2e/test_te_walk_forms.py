"""Walks of MPLS-TE-STD-MIB as people have them give the clean one, or the line and the cause."""
import itertools
import re

import pytest

import te_walks
import walks
from lab import Lab
from pcepd import PCEPCTL
from snmp import TE_MIB
from te_walks import WEB, dotted, numbers, row, walk_text
from test_walk_forms import MIBS, SAVED_FORMS, wrap_and_trim, wrap_at_spaces, wrap_hard

TUNNEL = f"{TE_MIB}.2.2.1"
PCEP = ".1.3.6.1.2.1.227.1.1.1.21.1 = Gauge32: 5\n"


def state():
    """The router, with a long text, a long binary value, odd BITS and a negative number."""
    return te_walks.router() | row(
        "", 9, 0, 1, 2, Name=b"STRING: = x", Descr=b"a long text " * 9 + b"ends",
        SessionAttributes=b"\x80\x30", IfIndex=-5, RowStatus=4, Role=0) | row(
        "Hop", 1, 1, 1, IpAddr=bytes(range(200, 232)), AsNumber=b"", AddrUnnum=b'A"\\B')


@pytest.fixture(scope="module")
def clean():
    return walk_text(state())


@pytest.fixture(scope="module")
def snmpwalk(clean):
    with Lab() as lab:
        (lab.folder / "walk").write_text(clean)
        agent = walks.serve(lab, lab.folder / "walk")
        yield lambda mibs, letters: te_walks.real_walk(
            agent, *MIBS[mibs], *[f"-O{letter}" for letter in letters]).decode()


def run(lab, text, status=0):
    result = lab.run([PCEPCTL, "yang2walk", "-"], text=False, status=status,
                     input=text if isinstance(text, bytes) else text.encode())
    messages = [re.sub(r"^pcepctl: \w+: standard input: ", "", line)
                for line in result.stderr.decode().splitlines()]
    return result.stdout.decode(), [line for line in messages if "kept as they are" not in line]


def test_our_walk_is_what_snmpwalk_prints(clean, snmpwalk):
    assert snmpwalk("none", "n") == clean


def without_ambiguous_name(text):
    """Without its type, a text that starts like one cannot be told from it."""
    return text.replace("STRING: = x", "x")


@pytest.mark.once
@pytest.mark.parametrize("mibs, forms", [
    ("none", ["", "q", "nQx", "ft"]), ("base", ["", "f", "sq"]),
    ("all", ["", "n", "f", "s", "q", "sQ", "fq", "ebtx", "XetxU", "XQ"])], ids=list(MIBS))
def test_output_options_of_snmpwalk(lab, clean, snmpwalk, mibs, forms):
    for letters in forms:
        plain = without_ambiguous_name if mibs == "all" and "q" in letters.lower() else str
        assert run(lab, plain(snmpwalk(mibs, letters))) == (plain(clean), []), letters


@pytest.mark.once
@pytest.mark.parametrize("mibs, letters, widths", [
    ("none", "n", [80, 23]), ("base", "f", [61]), ("all", "", [80, 37]), ("all", "f", [80, 29])])
def test_wrapped_lines_are_joined(lab, clean, snmpwalk, mibs, letters, widths):
    text = snmpwalk(mibs, letters)
    for wrap, width in itertools.product([wrap_hard, wrap_and_trim, wrap_at_spaces], widths):
        cells, messages = run(lab, wrap(text, width))
        assert cells == clean, (wrap.__name__, width)
        assert all("a text spans lines" in message for message in messages)


@pytest.mark.parametrize("form", ["whole device", "commands", "mail", "numbered", "pager", "twice",
                                  "blank lines", "crlf", "cr", "bom", "powershell"])
def test_saved_forms(lab, clean, snmpwalk, form):
    for text in snmpwalk("none", "n"), snmpwalk("all", ""):
        assert run(lab, SAVED_FORMS[form](text)) == (clean, [])


def snmprec(cells):
    tags = {"INTEGER": "2", "Counter32": "65", "Gauge32": "66", "Timeticks": "67", "OID": "6"}
    for cell, value in cells.items():
        tag = tags.get(te_walks.columns()[cell[0]].label)
        if isinstance(value, bytes):
            tag, value = ("4", value.decode()) if value.isalpha() else ("4x", value.hex())
        yield f"{dotted(numbers(cell))[1:]}|{tag}|{dotted(value)[1:] if tag == '6' else value}\n"


def junos(cells):
    for (name, *index), value in cells.items():
        if isinstance(value, bytes):
            is_text = te_walks.columns()[name].type == "SnmpAdminString"
            value = value.decode() if is_text else value.hex(" ")
        value = dotted(value)[1:] if isinstance(value, tuple) else value
        yield f"{name}{dotted(index)}" + (f" = {value}\n" if value != "" else "\n")


@pytest.mark.parametrize("form", [snmprec, junos])
def test_other_tools(lab, form):
    text = "me@r> show snmp mib walk mplsTeStdMIB\n" + "".join(form(te_walks.router())) + "me@r> "
    assert run(lab, text) == (walk_text(te_walks.router()), [])


def test_other_tables_are_named_as_skipped_and_other_mibs_passed_over(lab):
    text = (f"{TE_MIB}.1.1.0 = Gauge32: 1\n{TE_MIB}.2.9.1.2.7.0.1.2 = Counter64: 5\n"
            "MPLS-TE-STD-MIB::mplsTunnelPerfHCBy\ntes.7.0.1.2 = Counter64: 5\n"
            "mplsTunnelCRLDPResWeight.6 3\nMPLS-TE-MIB::mplsTunnelName.1.0.1.2 = STRING: old\n"
            "mplsTunnelExtOppositeDirPtr.1.0.1.2 = OID: .0.0\n"
            ".iso.org.dod.internet.mgmt.mib-2.transmission.mplsStdMIB.mplsLsrStdMIB.x.3.1 = 1\n")
    assert run(lab, text) == (f"{TE_MIB}.1.1.0 = Gauge32: 1\n", [
        "3 values are of the performance or CR-LDP tables, or of objects that MPLS-TE-STD-MIB does "
        "not define; skipped"])


def test_an_illegal_value_is_kept_with_a_warning(lab):
    text = walk_text(row("", *WEB, SetupPrio=8, OperStatus=0))
    result = lab.run([PCEPCTL, "yang2walk", "-"], input=text)
    assert (result.stdout, result.stderr) == (text, (
        "pcepctl: warning: standard input: 2 values, first of mplsTunnelSetupPrio, are not ones "
        "that MPLS-TE-STD-MIB allows; kept as they are\n"))


def test_a_text_without_quotes_goes_on_only_within_its_column(lab):
    cells, messages = run(lab, "mplsTunnelName.1.0.1.2 = STRING: a\nb\n"
                               "mplsTunnelName.2.0.1.2 = STRING: c\n$ snmpwalk r OperStatus\n"
                               "mplsTunnelOperStatus.1.0.1.2 = INTEGER: up(1)\n")
    assert cells == walk_text(row("", 1, 0, 1, 2, Name=b"a\nb", OperStatus=1)
                              | row("", 2, 0, 1, 2, Name=b"c"))
    assert [message[:26] for message in messages] == ["line 1: a text spans lines"]


FAULTS = [
    (f"{TUNNEL}.13.1.0.1.2 = five\n", 'line 1: mplsTunnelSetupPrio: "five" is no Integer32'),
    (f"{TUNNEL}.13.1.0.1.2 = 2147483648\n", 'line 1: mplsTunnelSetupPrio: "2147483648" is no'),
    (f"{TUNNEL}.13.1.0.1.2.3 = 5\n", "line 1: mplsTunnelSetupPrio: its index is not one that"),
    (f'{TUNNEL}.5.1.0.1.2 = "a"\n{TUNNEL}.5.1.0.1.2 = "b"\n',
     "line 2: mplsTunnelName: it came before with another value"),
    (f'{TUNNEL}.5.1.0.1.2 = "{"x" * 513}"\n',
     "line 1: mplsTunnelName: its value is longer than the limit of 512 octets"),
    (f"{TUNNEL}.15.1.0.1.2 = Hex-STRING: 00 00 00 00 80\n",
     "line 1: mplsTunnelSessionAttributes: it has a bit above 31"),
    (f'{TUNNEL}.11.1.0.1.2 = OID: MPLS-LSR-STD-MIB::mplsXCLspId."...."."."."...."\n',
     "line 1: mplsTunnelXCPointer: \"MPLS-LSR-STD-MIB::mplsXCLspId"),
    (f"{TUNNEL}.5.1.0.1.2 = Hex-STRING: {'FF ' * 16}\n--More--\r   \rFF \n",
     "line 2: these octets may or may not be the rest of the value before them"),
    (f"{TUNNEL}.13.1.0.1.2 = 5\nTimeout: No Response\n", "line 2: the walk is cut off: Timeout")]


@pytest.mark.parametrize("text, cause", FAULTS, ids=range(len(FAULTS)))
def test_a_fault_is_named_and_costs_a_walk_of_both_only_its_tunnels(lab, text, cause):
    output, (message,) = run(lab, text, status=1)
    assert output == "" and message.startswith(cause)
    assert run(lab, text + PCEP) == (
        PCEP, [f"{message}; MPLS-TE-STD-MIB is skipped until that is mended"])
