"""Subscriptions: their filters, their times, and their end at a gap."""
import pytest

import pcep_wire as wire
from netconf import PCEP, Client, fields, name_of, subscription, subtree, xpath
from peer import connect

OVERLOAD = "pcep-session-peer-overload"


def flap(peer, durations):
    peer.ask(*(wire.overload(seconds) + wire.pcntf(wire.OVERLOAD_OVER) for seconds in durations))


@pytest.mark.threads
def test_each_subscriber_gets_what_its_filter_selects(lab):
    pce = lab.pcepd()
    everything, by_subtree, by_xpath = clients = [Client(pce) for _ in range(3)]
    everything.do(subscription())
    by_subtree.do(subscription(subtree(
        f'<{OVERLOAD} xmlns="{PCEP}"><peer-overload-time>8</peer-overload-time><peer-addr/>'
        f'</{OVERLOAD}><pcep-session-down xmlns=""/>')))
    by_xpath.do(subscription(xpath("/*[p:peer-overload-time > 7] | /p:pcep-session-down")))
    assert everything.refused(subscription())[0] == "operation-failed"
    printed = pce.events()

    peer = connect(lab, pce.address, lab.address(2)).establish()
    flap(peer, [7, 8])
    peer.send(wire.close())
    expected = [(event["eventTime"], name.split(":")[1],
                 {leaf: str(value).lower() for leaf, value in event[name].items()})
                for event in printed.wait(6) for name in event if name != "eventTime"]
    for client, wanted in zip(clients, [expected, expected[3::2], expected[3::2]]):
        assert len(client.get(subtree(""))) == 0
        seen = [client.notification() for _ in wanted]
        assert [(time, name_of(event), fields(event)) for time, event in seen] == wanted
        client.close()
        assert client.notifications == []


@pytest.mark.once
def test_a_subscription_that_has_lost_events_ends(lab):
    pce = lab.pcepd({"pcep-notification-max-rate": 1})
    peer = connect(lab, pce.address, lab.address(2)).establish()
    peer.barrier()
    client = Client(pce)
    client.do(subscription(xpath("/p:pcep-session-down")))
    flap(peer, [5] * 33000)
    assert client.notification()[1].tag == (
        "{urn:ietf:params:xml:ns:netmod:notification}notificationComplete")
    client.do(subscription())
    peer.send(wire.close())
    assert name_of(client.notification()[1]) == "pcep-session-down"
