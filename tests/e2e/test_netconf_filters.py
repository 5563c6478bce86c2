"""What get and get-config select: subtree and XPath filters, and with-defaults."""
import pytest

from lab import Lab
from netconf import (MONITORING, OWN, PCEP, Client, edit, entity, name_of, outline, subtree,
                     text_of, with_defaults, xpath)
from peer import connect

PEERS = [{"addr": "127.0.0.7", "role": "pcc", "description": "é <&> ]]>]]>"},
         {"addr": "127.0.0.8", "role": "pcc"},
         {"addr": "127.0.0.9", "role": "pcc", "description": "nine"}]
SEVEN = "peer(addr=127.0.0.7 role=pcc description=é <&> ]]>]]> delegation-pref=0)"
EIGHT = "peer(addr=127.0.0.8 role=pcc delegation-pref=0)"
NINE = "peer(addr=127.0.0.9 role=pcc description=nine delegation-pref=0)"
TAG_SPACE = "urn:ietf:params:xml:ns:netconf:default:1.0"


@pytest.fixture(scope="module")
def client():
    with Lab() as lab:
        opened = Client(lab.pcepd({"peers": PEERS, "keepalive-timer": 30, "dead-timer": 99}),
                        version="1.0")
        yield opened
        opened.close()


def peers(content):
    return subtree(entity(f"<peers>{content}</peers>"))


def in_peers(*rows):
    return f"pcep(entity(peers({' '.join(rows)})))"


SELECTED = {
    "empty": (subtree(""), ""),
    "selection": (peers(" "), in_peers(SEVEN, EIGHT, NINE)),
    "keys come along": (peers("<peer><description/></peer>"), in_peers(
        "peer(addr=127.0.0.7 description=é <&> ]]>]]>)", "peer(addr=127.0.0.9 description=nine)")),
    "content": (peers("<peer><addr> 127.0.0.8\n</addr></peer>"), in_peers(EIGHT)),
    "another spelling": (subtree(entity("<dead-timer>+99</dead-timer><role/>")),
                         "pcep(entity(role=pce dead-timer=99))"),
    "two contents": (peers("<peer><role>pcc</role><description>nine</description></peer>"),
                     in_peers(NINE)),
    "one content fails": (peers("<peer><role>pcc</role><addr>127.0.0.1</addr></peer>"), ""),
    "no such value": (peers("<peer><role>king</role></peer>"), ""),
    "content and selection": (peers("<peer><description>nine</description><nothing/></peer>"),
                              in_peers("peer(addr=127.0.0.9 description=nine)")),
    "overlapping": (peers("<peer><addr>127.0.0.9</addr><role/></peer>"
                          "<peer><addr>127.0.0.8</addr></peer>"
                          "<peer><addr>127.0.0.9</addr><description/></peer>"),
                    in_peers(EIGHT, "peer(addr=127.0.0.9 role=pcc description=nine)")),
    "any namespace": (subtree('<pcep xmlns=""><entity><dead-timer/></entity></pcep>'),
                      "pcep(entity(dead-timer=99))"),
    "another namespace": (subtree(entity(f'<dead-timer xmlns="{OWN}"/>')), ""),
    "unknown namespace": (subtree('<pcep xmlns="urn:example"/>'), ""),
    "attribute": (subtree(f'<pcep xmlns="{PCEP}" colour="red"/>'), ""),
    "no type, no namespace": (f'<filter xmlns="">{entity("<role/>")}</filter>',
                              "pcep(entity(role=pce))"),
    "state": (subtree(entity("<oper-status/>")), ""),
    "predicate": (xpath("/p:pcep/p:entity/p:peers/p:peer[p:addr='127.0.0.9']"), in_peers(NINE)),
    "union": (xpath("//p:dead-timer | //p:peer[not(child::p:description)]/p:role"),
              "pcep(entity(dead-timer=99 peers(peer(addr=127.0.0.8 role=pcc))))"),
    "remainder": (xpath("//p:dead-timer[. mod 10 = 9]"), "pcep(entity(dead-timer=99))"),
    "no such module": (xpath("/x:pcep"), ""),
}


@pytest.mark.parametrize("case", SELECTED)
def test_what_is_selected(client, case):
    options, expected = SELECTED[case]
    assert outline(client.get(options, config=True)) == expected


@pytest.mark.parametrize("options", [xpath("/"), xpath("/*"), xpath("/p:pcep/..")])
def test_the_root_is_everything(client, options):
    assert outline(client.get(options, config=True)) == outline(client.get(config=True)) != ""


def test_get_has_state_and_the_servers_own_trees(client):
    assert outline(client.get(subtree(entity("<oper-status/>")))) == (
        "pcep(entity(oper-status=oper-status-up))")
    assert {"pcep", "netconf-state", "yang-library", "modules-state", "netconf"} <= set(
        map(name_of, client.get()))


@pytest.mark.parametrize("options", [
    subtree(f'<netconf-state xmlns="{MONITORING}" xmlns:q="{MONITORING}"><sessions><session>'
            "<transport>q:netconf-ssh</transport></session></sessions></netconf-state>"),
    xpath("//m:session[m:transport='m:netconf-ssh']")], ids=["subtree", "xpath"])
def test_an_identity_may_have_any_prefix(client, options):
    assert client.get(options).findtext(".//{*}session-id") == client.id


TIMERS = subtree(entity("<keepalive-timer/><dead-timer/><max-unknown-msgs/>"))


def timers(client, name):
    ((found,),) = client.get(TIMERS + (with_defaults(name) if name else ""), config=True)
    return {name_of(leaf): leaf.text + "*" * (leaf.get(f"{{{TAG_SPACE}}}default") == "true")
            for leaf in found}


def test_with_defaults(client):
    explicit = {"keepalive-timer": "30", "dead-timer": "99"}
    assert timers(client, None) == timers(client, "explicit") == explicit
    assert timers(client, "trim") == {"dead-timer": "99"}
    assert timers(client, "report-all") == {**explicit, "max-unknown-msgs": "5"}
    assert timers(client, "report-all-tagged") == {**explicit, "max-unknown-msgs": "5*"}


def test_a_peers_capabilities_are_learnt_and_get_no_defaults(lab):
    pce = lab.pcepd({"peers": [{"addr": lab.address(host)} for host in (2, 3)]})
    client = Client(pce)
    connect(lab, pce.address, lab.address(2)).establish()

    def learnt(**options):
        return [peer.findtext("{*}capabilities/{*}sr-mpls/{*}enabled")
                for peer in client.get(with_defaults("report-all"), **options).iter("{*}peer")]

    assert (learnt(), learnt(config=True)) == (["false", None], [None, None])
    everything = text_of(client.get(with_defaults("report-all"), config=True))
    client.do(edit(everything, "<default-operation>replace</default-operation>"))
    assert text_of(client.get(config=True)) == everything


def test_a_tagged_leaf_goes_back_to_its_default(client):
    def tagged(value):
        return edit(entity(f'<max-unknown-msgs xmlns:wd="{TAG_SPACE}" wd:default="true">{value}'
                           "</max-unknown-msgs>"))

    client.do(edit(entity("<max-unknown-msgs>7</max-unknown-msgs>")))
    assert client.refused(tagged(7))[0] == "invalid-value"
    assert timers(client, "report-all-tagged")["max-unknown-msgs"] == "7"
    client.do(tagged(5))
    assert timers(client, "report-all-tagged")["max-unknown-msgs"] == "5*"
