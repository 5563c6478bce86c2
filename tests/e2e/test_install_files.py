"""`make install` and `make uninstall`, and the files that must keep up with the programs."""
import os
import re

import pytest

import exporter_module
from paths import BUILD, ROOT
from pcepd import PCEPCTL, PCEPD

pytestmark = pytest.mark.once

COMPLETE = """
source "$1"
COMP_WORDS=("${@:2}")
COMP_CWORD=$(($# - 2))
"_${2##*/}" "$2" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
printf '%s\\n' "${COMPREPLY[@]}"
"""


def make(lab, target):
    """With the programs under test, which are not built again."""
    lab.run(["make", "-o", "all", f"BUILD={BUILD}", target, "PREFIX=/opt/pcep",
             f"DESTDIR={lab.folder}/a stage"], cwd=ROOT, env={"PATH": os.environ["PATH"]},
            umask=0o077)
    return lab.folder / "a stage/opt/pcep"


def complete(lab, *words):
    return set(lab.run(["bash", "-c", COMPLETE, "bash", ROOT / "src/install/completion.bash",
                        *words], cwd=lab.folder).stdout.split())


def commands(lab):
    return set(re.findall(r"^  (\w+)", lab.run([PCEPCTL, "--help"]).stdout, re.M))


def options(lab, program):
    """All that the parser knows, from its table."""
    source = (ROOT / "src" / program.name / "main.c").read_text()
    table = source.split("option_specs[] = {")[1].split("};")[0]
    return {f"--{name}" for name in re.findall(r'\{"([\w-]+)"', table)} - {"--completions"}


def test_install_keeps_to_its_prefix_and_uninstall_leaves_no_file(lab):
    prefix = make(lab, "install")
    stage = prefix.parents[1]
    files = [path for path in stage.rglob("*") if path.is_file()]
    assert [path for path in files if prefix not in path.parents] == []
    assert {path.stat().st_mode & 0o777 for path in prefix.rglob("*")} == {0o644, 0o755}
    for path in files:
        assert not re.search(rb"@[A-Z]{6,}@|a stage/", path.read_bytes()), path
    assert "\nExecStart=/opt/pcep/sbin/pcepd " in (
        prefix / "lib/systemd/system/pcepd.service").read_text()
    for schema in [*ROOT.glob("mibs/**/*.txt"), *ROOT.glob("yang/**/*.yang")]:
        installed = prefix / "share/pcep-bridge" / schema.relative_to(ROOT)
        assert installed.read_text() == schema.read_text()

    make(lab, "uninstall")
    assert [path for path in prefix.rglob("*") if path.is_file() or "pcep" in path.name] == []


def test_the_man_pages_have_every_option_and_command(lab):
    prefix = make(lab, "install")
    for program, page in (PCEPD, "man8/pcepd.8"), (PCEPCTL, "man1/pcepctl.1"):
        shown = lab.run(["man", "--warnings", "-l", prefix / "share/man" / page])
        assert shown.stderr == ""
        assert options(lab, program) - set(re.findall(r"--[\w-]+", shown.stdout)) == set()
        assert not re.search(r"`|\]\(|\| ---", shown.stdout)
    assert "Usage: pcepctl" in shown.stdout
    headings = " ".join(re.findall(r"^   (\w.*)", shown.stdout, re.M))
    assert commands(lab) - set(re.findall(r"\w+", headings)) == set()


def test_completion_offers_every_option_and_command(lab):
    assert complete(lab, PCEPD, "--") == options(lab, PCEPD)
    assert complete(lab, PCEPCTL, "") == commands(lab)
    assert options(lab, PCEPCTL) == set().union(
        *(complete(lab, PCEPCTL, command, "--") for command in commands(lab)))


@pytest.mark.parametrize("words, expected", [
    ([PCEPCTL, "-s", "socket", "show", "se"], {"sessions"}),
    ([PCEPCTL, "overload", ""], {"on", "off"}),
    ([PCEPCTL, "export", "--format", ""], {"json", "xml"}),
    ([PCEPCTL, "export", "--entity", ""], set()),
    ([PCEPCTL, "export", "-o", "sa"], {"saved.walk", "samples"}),
    ([PCEPCTL, "reload", "--f"], set()),
    ([PCEPCTL, "walk2yang", "sav"], {"saved.walk"}),
    ([PCEPD, "-c", "sav"], {"saved.walk"}),
    ([PCEPD, "--state-dir", "sa"], {"samples"}),
    ([PCEPD, "--check", "--dr"], {"--draft-mib"})])
def test_completion_follows_the_words_before(lab, words, expected):
    (lab.folder / "saved.walk").touch()
    (lab.folder / "samples").mkdir()
    assert complete(lab, *words) == expected


def test_the_exporters_module_is_what_its_generator_makes_of_the_mib():
    assert (ROOT / "docs/examples/snmp_exporter.yml").read_text() == exporter_module.module_text()


def test_the_package_asks_for_the_libraries_that_the_build_needs(lab):
    needed = lab.run(["make", "-s", "--eval", "needed: ; @echo $(BUILD_PACKAGES)", "needed"],
                     cwd=ROOT, env={"PATH": os.environ["PATH"]}).stdout.split()
    declared = re.findall(r"[\w.+-]+", (ROOT / "debian/control").read_text().split("\n\n")[0])
    assert set(needed) - set(declared) == {"gcc", "libc6-dev"}
