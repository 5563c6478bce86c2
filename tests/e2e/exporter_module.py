"""Prints docs/examples/snmp_exporter.yml: what Debian's generator makes of the MIBs, compacted."""
import os
import pathlib
import subprocess
import tempfile

import yaml

from paths import ROOT
from snmp import MIB_FOLDERS

HEADER = "# Modules for snmp_exporter 0.21. `make docs` writes it, from the MIBs.\n"


def generated():
    with tempfile.TemporaryDirectory() as folder:
        output = pathlib.Path(folder) / "snmp.yml"
        subprocess.run(["prometheus-snmp-generator", "generate", "-o", output], check=True,
                       cwd=ROOT / "docs/examples", env=dict(os.environ, MIBDIRS=MIB_FOLDERS),
                       capture_output=True)
        return yaml.safe_load(output.read_text())


def module_text():
    modules = generated()
    indexes = {}
    for metric in (metric for module in modules.values() for metric in module["metrics"]):
        if "indexes" in metric:
            # Equal lists become one, which YAML then writes once.
            metric["indexes"] = indexes.setdefault(repr(metric["indexes"]), metric["indexes"])
    return HEADER + yaml.safe_dump(modules, sort_keys=False, default_flow_style=None, width=200)


if __name__ == "__main__":
    print(module_text(), end="")
