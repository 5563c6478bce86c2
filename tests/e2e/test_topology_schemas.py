"""Our modules of RFC 8345 and RFC 8795 state the same facts as the published ones."""
import pytest

from paths import ROOT
from schema_facts import differences, run, yang_facts, yang_identities, yang_source_facts

pytestmark = pytest.mark.once

YANG = ROOT / "yang"
MODULES = ["ietf-te-types", "ietf-network", "ietf-network-topology", "ietf-te-topology"]
OURS = ["-p", YANG, *(YANG / f"{module}.yang" for module in MODULES)]


@pytest.fixture
def folder(shared):
    return shared / "standards/yang"


def published(folder, module):
    return next(folder.glob(f"{module}@*.yang"))


def test_the_modules_load_without_a_warning():
    assert run("yanglint", "-D", *OURS) == ("", "")


def test_the_deviations_leave_exactly_our_nodes(folder):
    deviated = yang_facts("-p", folder, "-F", "ietf-te-topology:",
                          *(published(folder, module) for module in MODULES),
                          YANG / "pcep-bridge-topology-deviations.yang", modules=MODULES)
    ours = yang_facts(*OURS, modules=MODULES)
    assert "ietf-network/networks/network/link/te/te-link-attributes/te-igp-metric" in ours
    assert deviated == ours


@pytest.mark.parametrize("module", MODULES[:3])
def test_typedefs_and_identities_equal_the_published_ones(folder, module):
    ours = YANG / f"{module}.yang", "-p", YANG
    theirs = published(folder, module), "-p", folder
    typedefs = {name: facts for name, facts in yang_source_facts(*ours).items()
                if name.startswith("typedef ")}
    assert typedefs
    assert differences(typedefs, yang_source_facts(*theirs)) == []
    assert differences(yang_identities(*ours), yang_identities(*theirs)) == []
