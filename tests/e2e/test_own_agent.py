"""--snmp-listen: access control, the engine's state, trap sinks, and the files that it uses."""
import os
import pathlib
import signal
import socket

import pytest

from peer import connect
from snmp import COMMUNITIES, PCEP_MIB, SYS_UP_TIME, OwnAgent, oid
from waiting import wait_for

RATE = PCEP_MIB + ".1.4.0"
LOCATION = ".1.3.6.1.2.1.1.6.0"
ENGINE_ID, ENGINE_BOOTS = ".1.3.6.1.6.3.10.2.1.1.0", ".1.3.6.1.6.3.10.2.1.2.0"


def user(name, access="rwuser"):
    return f'createUser {name} SHA "an auth phrase" AES "a privacy phrase"\n{access} {name} priv\n'


def as_user(agent, name, level="authPriv", phrase="an auth phrase"):
    return agent.lab.manager(agent.address, "-v3", "-u", name, "-l", level, "-a", "SHA",
                             "-A", phrase, "-x", "AES", "-X", "a privacy phrase")


def refusal(manager):
    result = manager.tool("snmpget", RATE, status=None)
    assert result.returncode != 0 and not result.stdout
    return result.stderr


def answered(agent, communities, probe):
    """Which communities get an answer. The agent takes requests in turn, and `probe` goes last."""
    def item(tag, *parts):
        return bytes([tag, len(body := b"".join(parts))]) + body

    _, host, port = agent.address.split(":")
    varbinds = item(0x30, item(0x30, item(6, bytes([43, 6, 1, 2, 1, 1, 3, 0])), item(5)))
    with socket.socket(type=socket.SOCK_DGRAM) as client:
        client.bind(("127.0.0.1", 0))
        for community in communities:
            get = item(0xA0, item(2, b"\1"), item(2, b"\0"), item(2, b"\0"), varbinds)
            client.sendto(item(0x30, item(2, b"\1"), item(4, community.encode()), get),
                          (host, int(port)))
        assert probe.get(RATE) == 100
        client.setblocking(False)
        replies = b""
        try:
            while True:
                replies += client.recv(1500)
        except BlockingIOError:
            return [community for community in communities if community.encode() in replies]


def start_fails(agent):
    return agent.lab.run(agent.pcepd.command(), status=1).stderr


def test_there_is_no_default_community(lab):
    agent = OwnAgent(lab, conf=user("nms"))
    assert answered(agent, ["public", "private"], as_user(agent, "nms")) == []


def test_communities_have_sources_and_views(lab):
    agent = OwnAgent(lab, conf="rwcommunity private\nrocommunity nearby 127.0.0.0/8\n"
                               "rocommunity faraway 198.51.100.0/24\n"
                               "rocommunity narrow default .1.3.6.1.2.1.1\nsysLocation Rack 4\n")
    assert answered(agent, ["nearby", "faraway", "public"], agent) == ["nearby"]
    narrow = lab.manager(agent.address, "-v2c", "-c", "narrow")
    assert (narrow.get(LOCATION), narrow.walk()) == (b"Rack 4", {})
    assert lab.manager(agent.address, "-v1", "-c", "nearby").get(RATE) == 100
    status = agent.pcepd.show("status")
    assert [status[f"snmp-{key}"] for key in ("mode", "address", "serving")] == [
        "own-agent", agent.address, True]


@pytest.mark.threads
def test_users(lab):
    agent = OwnAgent(lab, conf=user("nms") + user("viewer", "rouser"))
    assert as_user(agent, "nms").set(RATE, "u", 5) is None
    assert as_user(agent, "viewer").set(RATE, "u", 6) == "noAccess"
    assert as_user(agent, "viewer").get(RATE) == 5
    assert "authorizationError" in refusal(as_user(agent, "nms", level="authNoPriv"))
    assert "Authentication failure" in refusal(as_user(agent, "nms", phrase="another phrase"))
    assert "Unknown user name" in refusal(as_user(agent, "nobody"))


def test_the_engine_is_remembered_and_users_are_not(lab):
    agent = OwnAgent(lab, conf=user("nms") + user("former"))
    engine = as_user(agent, "former").get(ENGINE_ID)
    assert as_user(agent, "nms").get(ENGINE_BOOTS) == 1
    agent.conf.write_text(user("nms") + "rwuser former priv\n")
    for boots, how in [(2, signal.SIGTERM), (3, signal.SIGKILL)]:
        agent.pcepd.stop(how)
        agent.pcepd.start()
        assert [bind.value for bind in as_user(agent, "nms").ask(
            "snmpget", ENGINE_ID, ENGINE_BOOTS)] == [engine, boots]
        assert "Unknown user name" in refusal(as_user(agent, "former"))


@pytest.mark.threads
def test_every_kind_of_sink_gets_the_trap(lab):
    sinks = {"trapsink {} public": lab.trap_receiver(), "trap2sink {} public": lab.trap_receiver(),
             "informsink {} public": lab.trap_receiver()}
    agent = OwnAgent(lab, conf=COMMUNITIES + "".join(
        line.format(sink.address) + "\n" for line, sink in sinks.items()))
    peer = connect(lab, agent.pcepd.address, lab.address(2)).establish()
    peer.barrier()
    state, changed = (oid(column, 1, peer.address, "remote")
                      for column in ("pcePcepSessState", "pcePcepSessStateLastChange"))
    came_up = agent.get(changed)
    assert came_up <= agent.get(SYS_UP_TIME)
    version_1, *others = sinks.values()
    for sink in others:
        assert sink.wait(1)[0] == ("pcePcepSessUp", came_up, {state: 4, changed: came_up})
    wait_for(lambda: f"{state} = INTEGER: 4" in version_1.log.read_text(), "the SNMPv1 trap")


@pytest.mark.once
def test_a_copy_of_snmpds_file_opens_no_other_socket(lab):
    other = (lab.address(1), lab.new_port())
    agent = OwnAgent(lab, conf=COMMUNITIES + "agentaddress udp:%s:%d\ndisk / 10\n" % other)
    assert agent.get(RATE) == 100
    with socket.socket(type=socket.SOCK_DGRAM) as free:
        free.bind(other)
    agent.pcepd.wait_for_log("agentaddress is ignored")
    agent.pcepd.wait_for_log("line 4: Warning: Unknown token: disk")


@pytest.mark.once
def test_snmpds_agentx_socket_is_left_alone(netns_lab):
    agent = OwnAgent(netns_lab, conf=COMMUNITIES + "master agentx\n", start=False)
    agent.pcepd.start(["unshare", "-m", "sh", "-c", 'mount -t tmpfs none /var && exec "$@"', "-"])
    agent.pcepd.wait_for_log('"master agentx" is ignored without agentXSocket')
    assert os.listdir(f"/proc/{agent.pcepd.process.pid}/root/var") == []


def test_what_stops_the_start(lab):
    agent = OwnAgent(lab, conf="rocommunity public\ncreateUser nms SHA short\n", start=False)
    assert f"{agent.conf}: line 2: Error" in start_fails(agent)

    agent.conf.write_text(COMMUNITIES)
    _, host, port = agent.address.split(":")
    with socket.socket(type=socket.SOCK_DGRAM) as taken:
        taken.bind((host, int(port)))
        assert f"cannot listen for SNMP on {agent.address}" in start_fails(agent)

    agent.conf.unlink()
    assert f"{agent.conf}: No such file or directory" in start_fails(agent)
    os.mkfifo(agent.conf)
    assert f"{agent.conf}: not a regular file" in start_fails(agent)


@pytest.mark.once
def test_net_snmp_keeps_to_the_state_folder(lab):
    ambient = lab.new_folder("ambient")
    for name in ("pcepd.conf", "snmpd.conf", "snmp.conf"):
        (ambient / name).write_text("rocommunity ambient\n")
    agent = OwnAgent(lab, start=False)
    relative = agent.pcepd.state = pathlib.Path(lab.folder.name)
    agent.pcepd.start(["env", "-C", agent.pcepd.folder, f"SNMPCONFPATH={ambient}",
                       f"SNMP_PERSISTENT_DIR={ambient}", f"SNMP_PERSISTENT_FILE={ambient}/stored"])
    assert answered(agent, ["ambient", "public"], agent) == ["public"]
    agent.pcepd.stop()
    assert "engineBoots 1\n" in (agent.pcepd.folder / relative / "snmp/pcepd.conf").read_text()
    assert not ("/" / relative).exists()
    assert len(list(ambient.iterdir())) == 3


def test_it_opens_no_port_for_smux(netns_lab):
    agent = OwnAgent(netns_lab)
    listening = netns_lab.run(["ss", "-Hltn"]).stdout.splitlines()
    assert [line.split()[3] for line in listening] == [f"{agent.pcepd.address}:4189"]
