"""The lint step for the layout and the includes, on small trees that break each of its rules."""
import graphlib
import runpy
import subprocess
import sys

import pytest

from paths import ROOT

pytestmark = pytest.mark.once

LAYERS = ROOT / "tests/layers.py"

SOUND = {
    ".clang-format": "",
    "Makefile": "",
    "agent/internal.h": "<net-snmp/net-snmp-config.h>",
    "agent/agent.h": '"model/model.h"',
    "agent/agent.c": '"agent/internal.h" "agent/agent.h"',
    "build/made.c": "<net-snmp/net-snmp-config.h>",
    "src/base/util.h": "<stdint.h>",
    "src/model/model.h": '"base/util.h"',
    "src/observe/segment.c": "<pcap/dlt.h>",
    "src/pcep/internal.h": '"pcep/pcc.h"',
    "src/pcep/pcc.h": '"pcep/internal.h"',
    "src/pcep/speaker.h": '"model/model.h"',
    "src/pcep/tcp.h": "<event2/event.h>",
    "src/pcepd/main.c": '"agent/agent.h" "pcep/speaker.h" "yang/schema.h"',
    "src/yang/schema.h": "<libyang/libyang.h>",
    "tests/unit/test_pcc.c": '"pcep/internal.h"',
}

# A file, what it includes, and what is said after its name.
BROKEN = [
    ("notes.txt", "", ": does not belong at the top level"),
    ("src/extra/a.c", '"base/util.h"', ": its folder has no row in MAY_INCLUDE"),
    ("src/base/a.c", '"model/model.h"',
     ":1: src/model/model.h: src/base may not include src/model"),
    ("src/model/a.c", '"base/util.h" "pcep/speaker.h"',
     ":2: src/pcep/speaker.h: src/model may not include src/pcep"),
    ("src/pcep/a.c", '"agent/agent.h"', ":1: agent/agent.h: src/pcep may not include agent"),
    ("src/yang/a.c", '"../pcep/speaker.h"',
     ":1: src/pcep/speaker.h: src/yang may not include src/pcep"),
    ("src/pcep/more/a.c", '"pcep/speaker.h" "agent/agent.h"',
     ":2: agent/agent.h: src/pcep may not include agent"),
    ("agent/a.c", "<pcep/speaker.h>", ":1: src/pcep/speaker.h: agent may not include src/pcep"),
    ("src/pcepd/a.c", "<net-snmp/types.h>", ":1: net-snmp/types.h: this is no place for net-snmp"),
    ("src/pcepd/a.c", "<nc_server.h>", ":1: nc_server.h: this is no place for libnetconf2"),
    ("src/pcepd/a.c", '"libxml/tree.h"', ":1: libxml/tree.h: this is no place for libxml2"),
    ("mapping/a.c", "<libyang/libyang.h>", ":1: libyang/libyang.h: this is no place for libyang"),
    ("src/observe/segment.c", "<pcap/pcap.h>", ":1: pcap/pcap.h: this is no place for libpcap"),
    ("src/pcep/decode.c", "<openssl/ssl.h>", ":1: openssl/ssl.h: this is no place for OpenSSL"),
    ("src/pcep/fsm.c", '"tcp.h"', ":1: src/pcep/tcp.h: this is no place for libevent"),
    ("src/observe/a.c", '"pcep/internal.h"',
     ":1: src/pcep/internal.h: src/pcep/internal.h is its folder's own"),
    ("tests/bench/a.c", '"pcep/pcc.h"',
     ":1: src/pcep/pcc.h: src/pcep/internal.h is its folder's own"),
]


def check(root, files):
    for name, headers in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text("".join(f"#include {header}\n" for header in headers.split()))
    result = subprocess.run([sys.executable, "-B", LAYERS, root], capture_output=True, text=True)
    return result.returncode, result.stderr


def test_a_sound_tree_passes(tmp_path):
    assert check(tmp_path, SOUND) == (0, "")


@pytest.mark.parametrize("file, headers, fault", BROKEN)
def test_a_broken_rule_fails_and_is_named(tmp_path, file, headers, fault):
    assert check(tmp_path, SOUND | {file: headers}) == (1, f"{file}{fault}\n")


def test_in_a_checkout_only_tracked_files_count_at_the_top(tmp_path):
    check(tmp_path, SOUND | {"notes.txt": "", "pce.json": ""})
    for command in ["init", "-q"], ["add", "Makefile", "notes.txt"]:
        subprocess.run(["git", *command], cwd=tmp_path, check=True)
    assert check(tmp_path, {}) == (1, "notes.txt: does not belong at the top level\n")


def test_the_arrows_point_one_way():
    table = runpy.run_path(str(LAYERS))["MAY_INCLUDE"]
    order = list(graphlib.TopologicalSorter(table).static_order())
    assert order[:2] == ["src/base", "src/model"] and sorted(order) == sorted(table)
