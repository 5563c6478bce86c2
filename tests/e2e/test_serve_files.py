"""pcepd --serve: the ways in which a file is replaced, spoilt and removed."""
import os
import pathlib
import shutil
import signal

import pytest

from routers import (by_oid, content, rename_into, router, serving, wait_until_served, walked,
                     without, write)
from snmp import oid
from waiting import wait_equal, wait_for
from walks import MAX_RATE, walk_text


def state(number):
    return router(LocalID=number)


def text(number):
    return walk_text(state(number)).encode()


def problem(daemon):
    return daemon.show("status")["serve-problem"] or ""


def wait_for_problem(daemon, words):
    wait_for(lambda: words in problem(daemon), words)
    daemon.wait_for_log(f"{problem(daemon)}; its last good state stays")


def swap_link(link, target):
    link.with_name("new-link").symlink_to(target)
    link.with_name("new-link").rename(link)


def release(lab, number):
    folder = lab.new_folder("release")
    (folder / "file").write_bytes(text(number))
    return folder


def watched_folders(daemon):
    descriptors = pathlib.Path(f"/proc/{daemon.process.pid}")
    for link in (descriptors / "fd").iterdir():
        if link.is_symlink() and "inotify" in os.path.realpath(link):
            return (descriptors / "fdinfo" / link.name).read_text().count("inotify wd:")


@pytest.mark.threads
def test_by_rename_in_place_and_by_hard_link(lab):
    path = write(lab, state(0))
    daemon = serving(lab, os.path.relpath(path))
    rename_into(path, content(lab, state(1), "xml"))
    wait_until_served(daemon, state(1))

    with open(path, "wb", buffering=0) as file:
        file.write(text(2)[:1000])
        assert (walked(daemon.manager), problem(daemon)) == (by_oid(state(1)), "")
        file.write(text(2)[1000:])
    wait_until_served(daemon, state(2))

    path.unlink()
    wait_for_problem(daemon, "No such file")
    os.link(write(lab, state(3)), path)
    wait_until_served(daemon, state(3))
    wait_equal(lambda: problem(daemon), "")


def test_through_every_link_on_the_way(lab):
    """path -> middle -> current/file, and current -> a release, each in a folder of its own."""
    path, middle, current = (lab.new_folder(name) / name for name in ("path", "middle", "current"))
    current.symlink_to(release(lab, 0))
    middle.symlink_to(f"../{current.parent.name}/current/file")
    path.symlink_to(middle)
    daemon = serving(lab, path)
    folders = watched_folders(daemon)

    for number in 1, 2:
        swap_link(current, release(lab, number))
        wait_until_served(daemon, state(number))
    assert watched_folders(daemon) == folders
    (current / "file").write_bytes(text(3))
    wait_until_served(daemon, state(3))
    swap_link(middle, release(lab, 4) / "file")
    wait_until_served(daemon, state(4))

    target = release(lab, 5) / "file"
    swap_link(path, target)
    wait_until_served(daemon, state(5))
    target.unlink()
    wait_for_problem(daemon, "No such file")
    target.write_bytes(text(6))
    wait_until_served(daemon, state(6))

    swap_link(path, path)
    wait_for_problem(daemon, "Too many levels of symbolic links")
    rename_into(path, text(7))
    wait_until_served(daemon, state(7))


def test_removed_with_its_folder_or_moved_away(lab):
    folder = release(lab, 0)
    daemon = serving(lab, folder / "file")
    (folder / "file").rename(folder / "old")
    wait_for_problem(daemon, f"{folder}/file: No such file or directory")
    assert walked(daemon.manager) == by_oid(state(0))

    shutil.rmtree(folder)
    folder.mkdir()
    os.mkfifo(folder / "file")
    wait_for_problem(daemon, "not a regular file")
    rename_into(folder / "file", text(1))
    wait_until_served(daemon, state(1))

    folder.rename(lab.folder / "retired")
    release(lab, 2).rename(folder)
    wait_until_served(daemon, state(2))


@pytest.mark.threads
@pytest.mark.parametrize("form", ["walk", "json"])
def test_a_bad_file_keeps_the_last_good_state(lab, form):
    path = write(lab, state(0), form)
    daemon = serving(lab, path)
    lines = text(1).splitlines(keepends=True)
    for data, words in [(b"", "it is empty"),
                        (b"".join(lines[:30]), "so it is half written"),
                        (text(1)[:-30], "line"),
                        (b"{}", "it has no PCEP entity"),
                        (content(lab, state(1), "json")[:900], "line"),
                        (b"router> \n", "it has no PCEP objects"),
                        (walk_text(state(256)).encode(), "256 is outside its range")]:
        before = problem(daemon)
        path.write_bytes(data)
        wait_for(lambda: problem(daemon) != before)
        wait_for_problem(daemon, words)
        assert problem(daemon).startswith(str(path))
    assert walked(daemon.manager) == by_oid(state(0))
    assert "256 is outside its range" in daemon.ctl("reload", status=1).stderr

    path.write_bytes(text(2))
    wait_until_served(daemon, state(2))
    wait_equal(lambda: problem(daemon), "")
    assert daemon.show("status")["events-raised"] == 0


def test_an_agent_that_never_had_the_last_object(lab):
    path = write(lab, without(state(0), MAX_RATE[0]))
    daemon = serving(lab, path)
    rename_into(path, content(lab, without(state(1), MAX_RATE[0])))
    wait_until_served(daemon, without(state(1), MAX_RATE[0]))


def test_a_walk_of_the_draft_mib_is_not_half_written(lab):
    path = write(lab, state(0))
    daemon = serving(lab, path)
    rename_into(path, b".1.3.6.1.3.9999.1.1.3.1.17.1 = Gauge32: 77\n")
    wait_equal(lambda: walked(daemon.manager), {oid("pcePcepEntityMaxSessions", 1): 77})


def test_reload_and_sighup_read_what_no_close_announced(lab):
    path = write(lab, state(0))
    daemon = serving(lab, path)
    with open(path, "r+b", buffering=0) as file:
        file.write(text(1))
        daemon.ctl("reload")
        assert walked(daemon.manager) == by_oid(state(1))
        file.seek(0)
        file.write(text(2))
        daemon.process.send_signal(signal.SIGHUP)
        wait_until_served(daemon, state(2))
