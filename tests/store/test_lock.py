"""A run is `running` while its lock is held, and looking at the lock disturbs nobody."""

import json
from pathlib import Path

import fsspnet
from fsspnet.store import lock
from tests.runs.resume.interruption import stopped_after
from tests.support import posix_only


def test_a_live_run_is_running_and_a_dead_one_aborted(cli):
    run_dir = stopped_after(3, Path("runs"))
    held = lock.RunLock(run_dir)
    for look in ("runs", "runs --json", "logs", "diff 1 1"):
        shown = cli(look).out
        assert ("running" in shown, "aborted" in shown) == (True, False), look
    assert "has only reached time 4" in cli("logs --at 9").err
    assert "still running" in cli("diff 1 1 --json").json["warnings"][0]
    assert fsspnet.open_run().is_running
    assert json.loads((run_dir / "run.json").read_text())["verdict"] == "aborted"
    held.release()
    (run_dir / ".lock").touch()  # A killed run leaves the file behind.
    assert cli("runs --json").json[0]["verdict"] == "aborted"


@posix_only
def test_a_writer_waits_for_one_who_only_looks(monkeypatch, write):
    import fcntl

    with write(".lock", "").open() as looking:
        fcntl.flock(looking, fcntl.LOCK_SH)
        assert not lock.is_locked(Path())
        monkeypatch.setattr(lock.time, "sleep", lambda pause: pause and looking.close())
        held = lock.RunLock(Path())
    assert lock.is_locked(Path())
    held.release()
