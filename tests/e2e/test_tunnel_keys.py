"""A tunnel across a link whose ends have different keys, and then the same."""
from four_routers import PATIENT_HELLOS, Square, senders
from rsvp_config import authentication, explicit, tunnel
from rsvp_wire import Key, Type
from waiting import wait_for

RIGHT, WRONG = Key("the right key"), Key("the wrong key")


def refusals(router):
    return {row["name"]: int(row["statistics"]["errors"]["authenticate"])
            for row in router.rsvp_state()["interfaces"]["interface"]}


def test_a_wrong_key_is_refused_and_counted_and_the_right_one_lets_the_tunnel_up(netns_lab):
    net = Square(netns_lab, PATIENT_HELLOS, authentication(RIGHT))
    head, north = net.head, net.north
    head.interfaces["to-north"] = authentication(WRONG)
    head.tunnels = [tunnel("t", net.tail.id, explicit(*net.way(north)), identifier=1)]
    net.start()
    wait_for(lambda: refusals(north)["to-head"] >= 2, "a Path and a Hello to be refused")
    assert senders(north) == []
    net.wait_for_carriers()

    head.interfaces["to-north"] = {}
    head.daemon.reload()
    net.wait_for_carriers(t=north)
    assert senders(net.tail) == [(1, 1, 0)]
    refused = [message for message in net.sent(head, north, *Type) if message.is_signed_by(WRONG)]
    assert {message.type for message in refused} == {Type.PATH, Type.HELLO}
    assert refusals(north) == {"to-head": len(refused), "to-tail": 0}
