"""Fixtures for table-driven tests; a module names this one in its `pytest_plugins`."""
import itertools

import pytest

from lab import Lab
from speakers import call


@pytest.fixture(scope="module")
def common_pce():
    """One PCE for all the rows of a module's tables, which saves starting it for each."""
    with Lab() as lab:
        pce = lab.pcepd()
        pce.hosts = itertools.count(2)
        yield pce


@pytest.fixture
def caller(common_pce):
    """A connection to `common_pce` from an address that it has not seen."""
    return call(common_pce, next(common_pce.hosts))
