"""Where the checkout, the programs under test and the reference material are."""
import os
import pathlib

ROOT = pathlib.Path(__file__).resolve().parents[2]
BUILD = ROOT / os.environ.get("PCEP_BUILD", "build")
SHARED = ROOT.parent / "shared"
