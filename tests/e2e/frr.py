"""FRR's pathd as a real PCC. It needs a lab with its own network."""
import pathlib
import re
import shutil
import tempfile

from waiting import PATIENCE, wait_for

DAEMONS = pathlib.Path("/usr/lib/frr")

# One explicit path, which pathd reports, and one dynamic path, which it asks for.
POLICIES = """
  segment-list via-core
   index 1 mpls label 17001
   index 2 mpls label 17002
  exit
  policy color 7 endpoint 198.51.100.70
   name to-edge
   candidate-path preference 10 name fixed explicit segment-list via-core
   candidate-path preference 20 name computed dynamic
  exit
"""

PATHD_CONF = """hostname router
log stdout
segment-routing
 traffic-eng{policies}  pcep
   pce bridge
    address ip {pce}
    source-address ip {address}
    pce-initiated{options}
   exit
   pcc
    peer bridge
   exit
  exit
 exit
exit
"""

CANDIDATE_PATH = r"([* ]) Preference: \d+  Name: (\S+) .* Segment-List: (.*?)  Protocol"

# pathd puts off dialling until it has a router id of each family.
ZEBRA_CONF = "ip router-id {address}\nipv6 router-id 2001:db8:f::1\n"


class Frr:
    """A router at `address` that dials `pce`. It binds port 4189, so no PCE can be on 0.0.0.0."""

    def __init__(self, lab, address, pce, policies=POLICIES, md5_key=None):
        assert lab.own_network
        self.lab = lab
        self.address = address
        # Not in the lab's folder, which the user frr cannot enter.
        self.folder = pathlib.Path(lab.enter_context(tempfile.TemporaryDirectory(prefix="frr-")))
        shutil.chown(self.folder, "frr", "frr")
        (self.folder / "vtysh.conf").touch()
        self.zebra = self.start("zebra", ZEBRA_CONF.format(address=address))
        wait_for((self.folder / "zserv").exists, "zebra to start")
        conf = PATHD_CONF.format(policies=policies, pce=pce, address=address,
                                 options=f"\n    tcp-md5-auth {md5_key}" if md5_key else "")
        self.pathd = self.start("pathd", conf, "-M", "pathd_pcep")
        wait_for((self.folder / "pathd.vty").exists, "pathd to start")

    def start(self, name, conf, *options):
        conf_file = self.folder / f"{name}.conf"
        conf_file.write_text(conf)
        shutil.chown(conf_file, "frr", "frr")
        process = self.lab.spawn(
            [DAEMONS / name, "-u", "frr", "-g", "frr", "-P", "0", "--vty_socket", self.folder,
             "-z", self.folder / "zserv", "-i", self.folder / f"{name}.pid", "-f", conf_file,
             *options], self.folder / f"{name}.log")
        self.lab.callback(self.end, name, process)
        return process

    def end(self, name, process):
        process.kill()
        process.wait(PATIENCE)
        # A killed daemon leaves the folder for its crash log behind.
        shutil.rmtree(f"/var/tmp/frr/{name}.{process.pid}", ignore_errors=True)
        lines = (self.folder / f"{name}.log").read_text().splitlines()
        print(*(line for line in lines if "pcc_idx" not in line), sep="\n")

    def vtysh(self, *commands):
        return self.lab.run(["vtysh", "--vty_socket", self.folder, "--config_dir", self.folder,
                             "-d", "pathd", *(f"-c{command}" for command in commands)]).stdout

    def session(self):
        return self.vtysh("show sr-te pcep session")

    def candidate_paths(self):
        """{name: (colour, segment list, whether it is its policy's best)}"""
        paths = {}
        for policy in self.vtysh("show sr-te policy detail").split("Endpoint:")[1:]:
            color = int(re.search(r"Color: (\d+)", policy)[1])
            for best, name, segments in re.findall(CANDIDATE_PATH, policy):
                paths[name] = (color, segments, best == "*")
        return paths

    def counters(self):
        """FRR's own count of each message type, as {"PcReq": (sent, received)}."""
        return {name: (int(sent), int(received)) for name, sent, received
                in re.findall(r"Message (\w+): +(\d+) +(\d+)", self.session())}

    def disconnect(self):
        self.vtysh("configure terminal", "segment-routing", "traffic-eng", "pcep", "pcc",
                   "no peer bridge")
