import os
import signal

import pytest

from lab import Lab
from paths import SHARED
from rsvp_star import Star

# A shell's background job ignores SIGINT, and so would the programs that tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)


def unavailable(reason):
    """Skips, with the reason; in CI nothing may skip."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


@pytest.fixture(scope="session")
def shared():
    if not SHARED.is_dir():
        unavailable("needs the published standards and samples in ../shared")
    return SHARED


@pytest.fixture
def lab():
    """Private addresses, folder and processes on loopback."""
    with Lab() as opened:
        yield opened


@pytest.fixture
def netns_lab():
    """The same inside a network namespace, where any address can be put on loopback."""
    if os.geteuid() != 0:
        unavailable("needs root, for a network namespace")
    with Lab(own_network=True) as opened:
        yield opened


@pytest.fixture(scope="module")
def star_of_module():
    if os.geteuid() != 0:
        unavailable("needs root, for a network namespace")
    with Lab(own_network=True) as opened:
        yield Star(opened)


@pytest.fixture
def star(star_of_module):
    """An RSVP router between scripted neighbours; see rsvp_star.py."""
    star_of_module.sessions = []
    return star_of_module
