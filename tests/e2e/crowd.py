"""Many real PCCs, from tests/bench/many_peers.c."""
import ipaddress
import subprocess

from paths import BUILD
from waiting import wait_equal, wait_for

# No lab has a subnet here.
PREFIX = "127.240.0.0/16"
FIRST = ipaddress.ip_address("127.240.0.1")


class Crowd:
    """All are up when it is made. The daemon must accept PREFIX."""

    def __init__(self, lab, pce, count, keepalive=0):
        self.addresses = [str(FIRST + number) for number in range(count)]
        before = pce.show("status")["sessions-up"]
        self.process = lab.spawn([BUILD / "many_peers", pce.address, FIRST, count, keepalive],
                                 stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
        wait_equal(lambda: pce.show("status")["sessions-up"], before + count)
        assert self.process.stdout.readline() == b"up\n"

    def new_keepalives(self):
        self.process.stdin.write(b"\n")
        lost, keepalives, _ = map(int, self.process.stdout.readline().split())
        assert lost == 0
        return keepalives

    def wait_for_keepalives(self, rounds=1):
        """Until so many more have come for each session; none may be lost."""
        self.new_keepalives()
        counts = []

        def enough():
            counts.append(self.new_keepalives())
            return sum(counts) >= rounds * len(self.addresses)

        wait_for(enough, "Keepalives")

    def leave(self):
        self.process.stdin.close()
        assert self.process.wait() == 0
