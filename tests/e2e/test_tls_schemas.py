"""Our modules for `auth` state the same facts as the published ones."""
import pytest

from schema_facts import differences, run, yang_facts, yang_identities, yang_source_facts
from te_modules import published_file
from tls_modules import MODULES, own_modules, published_modules
from yanglint import BRIDGE, YANG

pytestmark = pytest.mark.once


def definitions(*arguments):
    source = yang_source_facts(*arguments)
    return {**{name: source[name] for name in source if name.startswith(("feature ", "typedef "))},
            **yang_identities(*arguments)}


def test_the_modules_load_without_a_warning():
    assert run("yanglint", "-D", *own_modules(), BRIDGE) == ("", "")


def test_the_deviations_leave_exactly_our_nodes(shared):
    modules = [*MODULES, "ietf-pcep"]
    ours = yang_facts(*own_modules(), modules=modules)
    deviated = yang_facts(*published_modules(shared), YANG / "pcep-bridge-deviations.yang",
                          modules=modules)
    assert sum(path.endswith("/cleartext-private-key/cleartext-private-key") for path in ours) == 5
    assert list(ours) == list(deviated)
    assert differences(ours, deviated) == []


@pytest.mark.parametrize("module", MODULES)
def test_features_types_and_identities_equal_the_published_ones(shared, module):
    ours = definitions(YANG / f"{module}.yang")
    published = definitions(published_file(shared, module), "-F", f"{module}:{MODULES[module]}")
    assert ours
    assert differences(ours, published) == []
