"""Writing in a run changes nothing outside it, whatever stands under the names that are written."""

import errno
import os
import shutil
from pathlib import Path

import pytest

import fsspnet
from fsspnet.files import text
from fsspnet.store.writer import RunWriter
from tests.runs.resume.interruption import stopped_after
from tests.support import FAILING, posix_only, records

REPLACED = ["run.json", "nodes.jsonl", "checkpoint.msgpack.gz", ".spare"]
REPLACED += ["automaton.py", "automaton.sha256"]
NAMES = [*REPLACED, *(f".{name}.partial" for name in REPLACED), "history.jsonl.gz", ".lock"]
PLANTS = {
    "link": lambda path, outside: path.symlink_to(outside),
    "dangling link": lambda path, outside: path.symlink_to(outside.with_name("new")),
    "hard link": lambda path, outside: path.hardlink_to(outside),
    "pipe": lambda path, _: os.mkfifo(path),
}


def files_in(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


@posix_only
@pytest.mark.parametrize("kind", PLANTS)
def test_no_write_follows_a_link_or_waits_on_a_pipe(cli, write, kind):
    stopped = stopped_after(2, Path("runs"), n=3, automaton=f"{FAILING}:Correct")
    for number, name in enumerate(NAMES):
        path = shutil.copytree(stopped, Path(f"theirs{number}")) / name
        # With the file's own content behind the link, no check for damage can stop the run first.
        outside = write(f"outside{number}/file", path.read_bytes() if path.exists() else "mine")
        before = files_in(outside.parent)
        path.unlink(missing_ok=True)
        PLANTS[kind](path, outside.resolve())
        done = cli("resume", path.parent)
        cli("trust", path.parent)
        assert files_in(outside.parent) == before, name
        if kind == "hard link" or name.endswith((".partial", ".spare")):
            assert done.status == 0, name
        else:
            assert done.status in (0, 2), name


@posix_only
def test_a_history_with_a_second_name_is_resumed_whole():
    run_dir = stopped_after(3, Path("runs"))
    shutil.copytree(run_dir, "backup", copy_function=os.link)
    before = files_in("backup")
    fsspnet.resume(run_dir)
    assert files_in("backup") == before
    assert records(run_dir) == records(fsspnet.run(out="runs").run_dir)


@posix_only
@pytest.mark.parametrize("name", ["latest", "0001-line-n8"])
def test_a_folder_of_runs_cannot_lead_to_a_run_elsewhere(cli, name):
    mine = stopped_after(3, Path("mine"))
    before = files_in(mine)
    Path("theirs").mkdir()
    Path("theirs", name).symlink_to(mine.resolve())
    assert "is a link out of its folder" in cli("resume theirs/" + name).err
    assert cli("run --out theirs").status == 0
    assert files_in(mine) == before


@posix_only
def test_a_run_that_was_named_as_latest_keeps_to_its_own_directory():
    run_dir = stopped_after(3, Path("runs"))
    writer = RunWriter(Path("runs/latest"))
    writer.close()
    assert writer.run_dir == run_dir


@pytest.mark.parametrize(("refusals", "content"), [(3, "new"), (1000, "old")])
def test_a_file_that_a_reader_holds_is_replaced_if_it_lets_go(
    monkeypatch, write, refusals, content
):
    path, pauses, replace = write("held/file", "old"), [], Path.replace

    def as_on_windows(source, target):
        if len(pauses) < refusals:
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    monkeypatch.setattr(text.time, "sleep", pauses.append)
    if content == "old":
        with pytest.raises(PermissionError):
            text.write_whole(path, ["new"])
    else:
        text.write_whole(path, ["new"])
    assert (files_in("held"), sum(pauses) < 3) == ({"file": content.encode()}, True)
