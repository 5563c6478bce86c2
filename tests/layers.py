"""Checks the tree's layout, and that includes follow the arrows of docs/architecture.md.

    layers.py [ROOT]

A library or an internal header counts also where it comes in through another header.
"""
import dataclasses
import fnmatch
import os
import pathlib
import re
import subprocess
import sys
from collections.abc import Iterable, Iterator

# Beside dotfiles.
TOP_LEVEL = {"LICENSE", "Makefile", "README.md", "agent", "build", "debian", "docs", "mapping",
             "mibs", "src", "tests", "yang"}

STATE = {"src/base", "src/model"}
SOURCES = {"src/observe", "src/path", "src/pcep", "src/rsvp", "src/te"}
VIEWS = {"mapping", "agent", "src/yang"}
PRODUCT = STATE | SOURCES | VIEWS | {"src/pcepd", "src/pcepctl"}

# Each folder that holds C, with its subfolders, and the others that it may include.
MAY_INCLUDE: dict[str, set[str]] = {
    "src/base": set(),
    "src/model": {"src/base"},
    "src/path": STATE,
    "src/rsvp": STATE,
    "src/te": STATE | {"src/path", "src/rsvp"},
    "src/pcep": STATE | {"src/path", "src/te"},
    "src/observe": STATE | {"src/pcep"},
    "mapping": STATE,
    "agent": STATE | {"mapping"},
    "src/yang": STATE | {"mapping"},
    "src/pcepd": STATE | SOURCES | VIEWS,
    "src/pcepctl": STATE | VIEWS | {"src/observe", "src/pcep"},
    "tests/bench": PRODUCT,
    "tests/tools": PRODUCT,
    "tests/common": PRODUCT,
    "tests/fuzz": PRODUCT | {"tests/common"},
    "tests/unit": PRODUCT | {"tests/common"},
}

# These check invariants that no interface shows, so they may include internal headers.
WHITE_BOX = {"tests/fuzz", "tests/unit"}


@dataclasses.dataclass(frozen=True)
class Library:
    name: str
    headers: list[str]
    users: list[str]


LIBRARIES = [
    # The benchmark's baseline is a stock net-snmp subagent.
    Library("net-snmp", ["net-snmp/*"], ["agent/*", "tests/bench/baseline_subagent.c"]),
    Library("libyang", ["libyang/*"], ["src/yang/*", "src/pcepd/*", "src/pcepctl/*", "tests/*"]),
    Library("libxml2", ["libxml/*"],
            ["src/yang/document_xml.c", "src/yang/edit*",
             "src/pcepctl/netconf/*"]),
    Library("libnetconf2", ["libnetconf2/*", "nc_*.h"], ["src/pcepctl/netconf/*"]),
    Library("libpcap", ["pcap.h", "pcap/pcap.h"], ["src/observe/capture.c", "tests/*"]),
    Library("libpcap's link types", ["pcap/*"],
            ["src/observe/capture.c", "src/observe/segment.c", "tests/*"]),
    Library("libevent", ["event.h", "event2/*"],
            ["src/base/loop.c", "src/observe/live.c", "src/path/service.c", "src/pcep/tcp*",
             "src/pcep/tls*", "src/pcepd/daemon.c", "src/rsvp/netlink_watch.c",
             "src/rsvp/sockets.c"]),
    Library("OpenSSL", ["openssl/*"],
            ["src/pcep/tcp*", "src/pcep/tls*", "src/pcepd/*", "src/rsvp/integrity.c", "src/yang/*",
             "tests/*"]),
]


@dataclasses.dataclass(frozen=True)
class Include:
    line: int
    header: str  # ours by its path from the root, and any other as it is written


Tree = dict[str, list[Include]]


def matches(name: str, patterns: Iterable[str]) -> bool:
    return any(fnmatch.fnmatchcase(name, pattern) for pattern in patterns)


def layer_of(file: str) -> str:
    """Its folder in MAY_INCLUDE; empty if there is none."""
    return next((folder for folder in MAY_INCLUDE if file.startswith(f"{folder}/")), "")


def read_includes(root: pathlib.Path, file: str, files: set[str]) -> Iterator[Include]:
    lines = (root / file).read_text(encoding="utf-8", errors="replace").split("\n")
    for number, line in enumerate(lines, 1):
        if found := re.match(r'\s*#\s*include\s*([<"])(.+?)[>"]', line):
            folders = [os.path.dirname(file), "", "src"] if found[1] == '"' else ["", "src"]
            paths = (os.path.normpath(os.path.join(folder, found[2])) for folder in folders)
            yield Include(number, next((path for path in paths if path in files), found[2]))


def read_tree(root: pathlib.Path) -> Tree:
    files = {path.relative_to(root).as_posix()
             for top in TOP_LEVEL - {"build", "debian"} for path in root.glob(f"{top}/**/*.[ch]")}
    return {file: list(read_includes(root, file, files)) for file in sorted(files)}


def brought_in(tree: Tree, header: str) -> set[str]:
    """The header, and all that it includes at any depth."""
    found, waiting = {header}, [header]
    while waiting:
        new = {include.header for include in tree.get(waiting.pop(), [])} - found
        found |= new
        waiting += new
    return found


def faults_of_include(tree: Tree, file: str, header: str) -> Iterator[str]:
    folder, other = layer_of(file), layer_of(header)
    if header in tree and other and other not in {folder, *MAY_INCLUDE[folder]}:
        yield f"{folder} may not include {other}"
    for reached in sorted(brought_in(tree, header)):
        if reached not in tree:
            library = next((each for each in LIBRARIES if matches(reached, each.headers)), None)
            if library and not matches(file, library.users):
                yield f"this is no place for {library.name}"
        elif (reached.endswith("internal.h") and folder not in WHITE_BOX
              and os.path.dirname(reached) != os.path.dirname(file)):
            yield f"{reached} is its folder's own"


def top_level(root: pathlib.Path) -> set[str]:
    """What git tracks, so that one's own files may lie there; outside a checkout, everything."""
    listing = subprocess.run(["git", "ls-files", "-z"], cwd=root, capture_output=True, text=True)
    return {path.split("/")[0] for path in listing.stdout.split("\0") if path} or {
        path.name for path in root.iterdir()}


def faults(root: pathlib.Path) -> Iterator[str]:
    for name in sorted(top_level(root)):
        if not name.startswith(".") and name not in TOP_LEVEL:
            yield f"{name}: does not belong at the top level"
    tree = read_tree(root)
    for file, includes in tree.items():
        if not layer_of(file):
            yield f"{file}: its folder has no row in MAY_INCLUDE"
            continue
        for include in includes:
            for fault in dict.fromkeys(faults_of_include(tree, file, include.header)):
                yield f"{file}:{include.line}: {include.header}: {fault}"


def main(arguments: list[str]) -> int:
    root = pathlib.Path(arguments[0]) if arguments else pathlib.Path(__file__).resolve().parents[1]
    found = list(faults(root))
    for fault in found:
        print(fault, file=sys.stderr)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
