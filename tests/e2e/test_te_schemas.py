"""Our modules of RSVP-TE and tunnels state the same facts as the published ones."""
import json

import pytest

from pcepd import PCEPD
from schema_facts import differences, run, yang_facts, yang_identities, yang_source_facts
from te_modules import (DEVIATIONS, FEATURES, MODULES, YANG, own_modules, published_file,
                        published_modules)
from yanglint import Yanglint

pytestmark = pytest.mark.once

TYPES = "ietf-te-types:"
TUNNEL, LSP = "ietf-te/te/tunnels/tunnel", "ietf-te/te/lsps/lsp"
ANY_TUNNEL = "/te:te/te:tunnels/te:tunnel"
ANY_PRIMARY = f"{ANY_TUNNEL}/te:primary-paths/te:primary-path"
ANY_SECONDARY = f"{ANY_TUNNEL}/te:secondary-paths/te:secondary-path"
# The only departures, as a deviation cannot remove a `when`. libyang would look at every tunnel
# or LSP for each of these nodes. Without its condition, a node is accepted wherever it was before.
DROPPED_CONDITIONS = {
    f"{TUNNEL}/primary-paths/primary-path/co-routed": f"{ANY_TUNNEL}/te:bidirectional='true'",
    f"{TUNNEL}/primary-paths/primary-path/static-lsp-name":
        f"{ANY_PRIMARY}/te:signaling-type='te-types:path-setup-static'",
    f"{TUNNEL}/secondary-paths/secondary-path/static-lsp-name":
        f"{ANY_SECONDARY}/te:signaling-type='te-types:path-setup-static'",
    **{f"{TUNNEL}/{name}": f"{ANY_PRIMARY}/te:signaling-type='te-types:path-setup-rsvp'"
       for name in ("lsp-signaled-name", "session-attribute", "retry-timer")},
    **{f"{LSP}/{name}": "/te:te/te:lsps/te:lsp/te:signaling-type='te-types:path-setup-rsvp'"
       for name in ("associated-rsvp-session", "lsp-signaled-name", "session-attribute",
                    "rsvp-message-type", "rsvp-error-code", "rsvp-error-subcode",
                    "explicit-route-objects", "incoming-record-route-subobjects",
                    "outgoing-record-route-subobjects")},
}


def conditions(facts):
    return [fact[1].replace(" ", "") for fact in facts[1:] if fact[0] in ("when", "must")]


def definitions(*arguments):
    """A module's features, typedefs and identities."""
    source = yang_source_facts(*arguments)
    return {**{name: source[name] for name in source if name.startswith(("feature ", "typedef "))},
            **yang_identities(*arguments)}


def test_the_modules_load_without_a_warning():
    assert run("yanglint", "-D", *own_modules()) == ("", "")


@pytest.mark.parametrize("features", [FEATURES, []], ids=["our-features", "all-features"])
def test_the_deviations_leave_exactly_our_nodes(shared, features):
    ours = yang_facts(*features, *own_modules(), modules=MODULES)
    deviated = yang_facts(*features, *published_modules(shared), *DEVIATIONS, modules=MODULES)
    assert list(ours) == list(deviated)
    for path, condition in DROPPED_CONDITIONS.items():
        assert conditions(deviated[path]) == [condition]
        deviated[path] = [fact for fact in deviated[path] if fact[0] != "when"]
    assert differences(ours, deviated) == []


def test_no_condition_on_data_looks_at_a_whole_list():
    """That would make validation quadratic."""
    ours = yang_facts(*own_modules(), modules=MODULES)
    checked = {path: conditions(facts) for path, facts in ours.items() if "/input/" not in path}
    assert checked[f"{TUNNEL}/packet-bandwidth/set-bandwidth"] == [
        "../specification-type='specified-value'"]
    assert [path for path, found in checked.items()
            if any(text.startswith("/") or "(/" in text for text in found)] == []


@pytest.mark.parametrize("module", MODULES)
def test_definitions_equal_the_published_ones(shared, module):
    published = definitions(published_file(shared, module), "-p", shared / "standards/yang")
    assert differences(definitions(YANG / f"{module}.yang", "-p", YANG), published) == []


def test_a_base_that_tunnels_use_has_all_its_identities(shared):
    """So the reader, and not libyang, refuses one, and with either set of modules."""
    ours = yang_identities(YANG / "ietf-te-types.yang", "-p", YANG)
    published = yang_identities(published_file(shared, "ietf-te-types"),
                                "-p", shared / "standards/yang")
    incomplete = {base for name, bases in published.items() if name not in ours
                  for base in bases if base in ours}
    assert incomplete == {"svec-metric-type", "svec-objective-function-type"}


def test_secrets_and_disruptive_operations_are_marked_as_published(shared):
    def marked(arguments):
        lines = run("yanglint", "-D", "-f", "info", *arguments)[0].splitlines()
        return [above.split()[1] for above, line in zip(lines, lines[1:])
                if "default-deny-all" in line]

    ours = marked(own_modules())
    assert {"key-string", "clear-session", "clear-neighbor", "clear-authentication"} <= set(ours)
    assert ours == marked([*published_modules(shared), *DEVIATIONS])


def tunnels(**members):
    return {"ietf-te:te": {"tunnels": {"tunnel": [{"name": "T", **members}]}}}


SIGNALLED = {"ietf-rsvp-te:retry-timer": 5,
             "ietf-rsvp-te:session-attribute": [TYPES + "se-style-desired"]}
PLAIN = {"plain.json": json.dumps(tunnels(
    **SIGNALLED, **{"primary-paths": {"primary-path": [{"name": "p"}]}}))}
PATHLESS = {"pathless.json": json.dumps(tunnels(**SIGNALLED))}


def test_a_tunnel_is_signalled_by_rsvp_without_saying_so(lab):
    Yanglint(lab, *own_modules()).check("config", PLAIN | PATHLESS)


def test_the_published_modules_want_a_primary_path_for_that(lab, shared):
    yanglint = Yanglint(lab, *published_modules(shared), *DEVIATIONS)
    yanglint.check("config", PLAIN)
    assert "When condition" in yanglint.complaints("config", PATHLESS)


def key_chain(**members):
    return {"ietf-key-chain:key-chains": {"key-chain": [{"name": "K", **members}]}}


def key(**members):
    return key_chain(key=[{"key-id": "1", **members}])


def named(kind, **members):
    return {"ietf-te:te": {"globals": {f"named-{kind}s": {
        f"named-{kind}": [{"name": "N", **members}]}}}}


def rsvp(**members):
    return {"ietf-routing:routing": {"control-plane-protocols": {"control-plane-protocol": [
        {"type": "ietf-rsvp:rsvp", "name": "R", "ietf-rsvp:rsvp": members}]}}}


# A bad value in a node of each feature and module: the complaint shows that the node is known.
BAD = "?"
KNOWN = {
    "router-id": {"ietf-routing:routing": {"router-id": BAD}},
    "enabled": {"ietf-interfaces:interfaces": {"interface": [
        {"name": "I", "type": "iana-if-type:ethernetCsmacd", "enabled": BAD}]}},
    "accept-tolerance/duration": key_chain(**{"accept-tolerance": {"duration": BAD}}),
    "hexadecimal-string": key(**{"key-string": {"hexadecimal-string": BAD}}),
    "send-lifetime/duration": key(lifetime={"send-lifetime": {"duration": BAD}}),
    "bit-position": named("admin-group", **{"bit-position": BAD}),
    "value": named("srlg", value=BAD),
    "setup-priority": named("path-constraint", **{"setup-priority": BAD}),
    "refresh-interval": rsvp(interfaces={"ietf-rsvp-extended:refresh-interval": BAD}),
    "operation": {"ietf-routing:routing": {"ietf-mpls:mpls": {"ietf-mpls-static:static-lsps": {
        "static-lsp": [{"name": "S", "operation": BAD}]}}}},
    "load-share": tunnels(**{"ietf-te-mpls:forwarding": {
        "binding-label": "ietf-routing-types:implicit-null-label", "load-share": BAD}}),
    "retry-timer": tunnels(**{"ietf-rsvp-te:retry-timer": BAD}),
    "percent-value": {"ietf-te:te": {"ietf-te-device:interfaces": {"interface": [
        {"name": "I", "ietf-rsvp-te-mpls:bandwidth-mpls-reservable": {"percent-value": BAD}}]}}},
}
LACKING = {
    "alias": tunnels(alias="A"),
    "ribs": {"ietf-routing:routing": {"ribs": {}}},
    "global-soft-preemption": rsvp(**{"ietf-rsvp-te:global-soft-preemption": {}}),
}


@pytest.fixture(params=["built-in", "published"])
def refusal(request, lab):
    """What pcepd says of a configuration, on either set of modules."""
    folder = lab.new_folder("check")
    options = ["-x", folder / "master", "-s", folder / "control", "--state-dir", folder]
    if request.param == "published":
        options += ["--yang-dir", request.getfixturevalue("shared") / "standards/yang"]

    def check(document):
        (folder / "config.json").write_text(json.dumps(document))
        return lab.run([PCEPD, "--check", "-c", folder / "config.json", *options], status=1).stderr
    return check


def test_the_daemon_has_every_module_and_feature(refusal):
    for leaf, document in KNOWN.items():
        complaint = refusal(document)
        assert f"{leaf}: " in complaint and "not found" not in complaint, complaint


def test_the_daemon_refuses_what_the_deviations_remove(refusal):
    for name, document in LACKING.items():
        assert f'"{name}" not found' in refusal(document)
