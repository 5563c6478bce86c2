"""Tests wait on conditions, never for a fixed time."""
import time

PATIENCE = 30


def wait_for(condition, what=None, patience=PATIENCE):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + patience
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what or condition}"
        time.sleep(0.02)
    return value


def wait_equal(read, expected, patience=PATIENCE):
    """Waits until `read()` gives the value, and fails with the last one that it gave."""
    deadline = time.monotonic() + patience
    while (value := read()) != expected and time.monotonic() < deadline:
        time.sleep(0.02)
    assert value == expected, f"{value!r} != {expected!r}"
