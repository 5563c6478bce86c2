"""A NETCONF client on the pipes of `pcepctl netconf`, and a private sshd for ncclient."""
import getpass
import itertools
import os
import re
import select
import subprocess
from xml.sax.saxutils import quoteattr

from lxml import etree

from paths import ROOT
from pcepd import PCEPCTL
from waiting import PATIENCE, wait_for

BASE = "urn:ietf:params:xml:ns:netconf:base:1.0"
IETF = "urn:ietf:params:xml:ns:yang:"
PCEP = IETF + "ietf-pcep"
OWN = "urn:pcep-bridge:yang:pcep-bridge"
MONITORING = IETF + "ietf-netconf-monitoring"
NOTIFICATION = "urn:ietf:params:xml:ns:netconf:notification:1.0"
RUNNING = "<target><running/></target>"
END = b"]]>]]>"


def hello(*versions, more=""):
    return f'<hello xmlns="{BASE}"><capabilities>' + "".join(
        f"<capability>urn:ietf:params:netconf:base:{version}</capability>"
        for version in versions) + f"</capabilities>{more}</hello>"


def entity(content):
    return f'<pcep xmlns="{PCEP}"><entity>{content}</entity></pcep>'


def edit(content, options=""):
    return f"<edit-config>{RUNNING}{options}<config>{content}</config></edit-config>"


def subscription(content=""):
    return f'<create-subscription xmlns="{NOTIFICATION}">{content}</create-subscription>'


def subtree(content):
    return f'<filter type="subtree">{content}</filter>'


def xpath(expression):
    return (f'<filter type="xpath" xmlns:p="{PCEP}" xmlns:o="{OWN}" xmlns:m="{MONITORING}" '
            f'xmlns:x="urn:example" select={quoteattr(expression)}/>')


def with_defaults(name):
    return f'<with-defaults xmlns="{IETF}ietf-netconf-with-defaults">{name}</with-defaults>'


def name_of(element):
    return etree.QName(element).localname


def outline(element):
    """An element's content in brief: a(b=1 c)."""
    return " ".join(name_of(child) + (f"({outline(child)})" if len(child) else
                                      f"={child.text}" if child.text else "") for child in element)


def fields(element):
    return {name_of(child): child.text for child in element}


def text_of(elements):
    return "".join(etree.tostring(element, encoding="unicode") for element in elements)


def refusal(reply):
    """The tag, the path without its prefixes, which must be declared, and the error-info."""
    (error,) = reply
    assert error.tag == f"{{{BASE}}}rpc-error", outline(reply)
    assert error.findtext("{*}error-severity") == "error" and error.findtext("{*}error-message")
    path, info = error.find("{*}error-path"), error.find("{*}error-info")
    if path is not None:
        assert all(prefix in path.nsmap for prefix in re.findall(
            r"[/[]([\w-]+):?", re.sub("'[^']*'", "", path.text))), path.text
    return (error.findtext("{*}error-tag"),
            None if path is None else re.sub(r"(?<=[/[])[\w-]+:", "", path.text),
            "" if info is None else outline(info))


class Client:
    """With no `version`, it sends no hello."""

    def __init__(self, daemon, *options, version="1.1"):
        self.process = daemon.spawn_ctl("netconf", *options, stdin=subprocess.PIPE, bufsize=0,
                                        stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        self.input = b""
        self.chunked = False
        self.ids = itertools.count(1)
        self.notifications = []
        greeting = self.receive()
        self.id = greeting.findtext("{*}session-id")
        self.capabilities = [item.text for item in greeting.iter("{*}capability")]
        if version:
            self.send(hello(version))
            self.chunked = version == "1.1"

    def write(self, data):
        while data:
            data = data[self.process.stdin.write(data):]

    def frame(self, text):
        data = text.encode() if isinstance(text, str) else text
        return b"\n#%d\n%s\n##\n" % (len(data), data) if self.chunked else data + END

    def send(self, text):
        self.write(self.frame(text))

    def read_until(self, mark):
        while mark not in self.input:
            assert select.select([self.process.stdout], [], [], PATIENCE)[0], "no answer"
            more = self.process.stdout.read(1 << 16)
            assert more, (self.input, self.process.stderr.read())
            self.input += more
        data, _, self.input = self.input.partition(mark)
        return data

    def receive(self):
        if not self.chunked:
            return etree.fromstring(self.read_until(END))
        rest, message = self.read_until(b"\n##\n"), b""
        while rest:
            header = re.match(rb"\n#([1-9]\d*)\n", rest)
            end = header.end() + int(header[1])
            assert end <= len(rest)
            message, rest = message + rest[header.end():end], rest[end:]
        return etree.fromstring(message)

    def ask(self, operation):
        number = str(next(self.ids))
        self.send(f'<rpc xmlns="{BASE}" xmlns:nc="{BASE}" message-id="{number}">{operation}</rpc>')
        while name_of(reply := self.receive()) == "notification":
            self.notifications.append(reply)
        assert (reply.tag, reply.get("message-id")) == (f"{{{BASE}}}rpc-reply", number)
        return reply

    def do(self, operation):
        reply = outline(self.ask(operation))
        assert reply == "ok", reply

    def refused(self, operation):
        return refusal(self.ask(operation))

    def get(self, options="", config=False):
        (data,) = self.ask(f"<get-config><source><running/></source>{options}</get-config>"
                           if config else f"<get>{options}</get>")
        assert data.tag == f"{{{BASE}}}data", outline(data)
        return data

    def notification(self):
        """The time and the event."""
        message = self.notifications.pop(0) if self.notifications else self.receive()
        time, event = message
        assert message.tag == f"{{{NOTIFICATION}}}notification" and name_of(time) == "eventTime"
        return time.text, event

    def end(self):
        """Waits for the process to end by itself; its status and what it logged."""
        status = self.process.wait(PATIENCE)
        return status, self.process.stderr.read().decode()

    def close(self):
        self.do("<close-session/>")
        assert self.end() == (0, "")


def start_sshd(lab, daemon):
    """Runs the example's configuration, and returns ncclient's arguments."""
    folder = lab.new_folder("sshd")
    for key in "host", "user":
        lab.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", folder / key])
    port = lab.new_port()
    config = (ROOT / "docs/examples/sshd-netconf.conf").read_text()
    for old, new in {"Port 830": f"ListenAddress {lab.address(1)}:{port}",
                     "/etc/ssh/ssh_host_ed25519_key": f"{folder}/host",
                     "/run/sshd-netconf.pid": "none",
                     "/usr/bin/pcepctl": f"{PCEPCTL} -s {daemon.socket}"}.items():
        assert old in config
        config = config.replace(old, new)
    (folder / "config").write_text(
        f"{config}AuthorizedKeysFile {folder}/user.pub\nStrictModes no\nSetEnv HOME={folder}\n")
    # As root, sshd needs a folder in /run, so it gets a /run of its own.
    wrapper = ["unshare", "--mount", "sh", "-c",
               'mount -t tmpfs none /run && mkdir -m 755 /run/sshd && exec "$@"', "sh"]
    process = lab.spawn([*wrapper * (os.geteuid() == 0), "/usr/sbin/sshd", "-D", "-e", "-f",
                         folder / "config"], folder / "log")
    wait_for(lambda: "listening" in (folder / "log").read_text() or process.poll() is not None)
    assert process.poll() is None, (folder / "log").read_text()
    return {"host": lab.address(1), "port": port, "username": getpass.getuser(),
            "key_filename": str(folder / "user"), "allow_agent": False, "look_for_keys": False,
            "hostkey_b64": (folder / "host.pub").read_text().split()[1], "timeout": PATIENCE}
