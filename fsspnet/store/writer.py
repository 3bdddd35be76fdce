"""The directory of a run that is going on. Its files are valid whenever the process dies."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Final

from fsspnet.files.scenario import Scenario
from fsspnet.files.text import write_whole
from fsspnet.model.errors import InputError, KeyName, RunError
from fsspnet.model.records import Report
from fsspnet.model.verdict import Verdict
from fsspnet.store.checkpoint import CHECKPOINT_FILE, Checkpoint, write_checkpoint
from fsspnet.store.code import keep_code
from fsspnet.store.directory import create_run_dir, write_nodes, write_summary
from fsspnet.store.history import HistoryMark, HistoryWriter
from fsspnet.store.summary import Summary

_SPARE_FILE: Final = ".spare"
_MOST_SPARE_BYTES: Final = 1 << 26
LOCK_FILE: Final = ".lock"
_TAKEN: Final = (errno.EAGAIN, errno.EACCES, errno.ENOENT)


class RunWriter:
    """The only writer of one run's directory, whose lock it holds until it is closed."""

    def __init__(self, run_dir: Path) -> None:
        self.run_dir = run_dir
        with self._writing():
            self._lock = RunLock(run_dir)
        self._history: HistoryWriter | None = None
        self._stored: Summary | None = None
        self._checkpoint_time: int | None = None

    @classmethod
    def create(cls, out: Path, title: str) -> "RunWriter":
        try:
            return cls(create_run_dir(out, title))
        except (PermissionError, NotADirectoryError, FileExistsError) as error:
            problem = f"cannot keep runs in {out}: {error.strerror}"
            raise InputError(f"{problem}. Choose another ", KeyName("out"), ".") from error
        except OSError as error:
            raise RunError(f"cannot keep runs in {out}: {error.strerror}") from error

    def begin(self, result: Summary, scenario: Scenario) -> None:
        """Write the scenario and an empty run. run.json comes last, as it marks a run."""
        with self._writing():
            for name, content in scenario.files().items():
                write_whole(self.run_dir / name, [content])
            keep_code(self.run_dir, scenario.automaton)
            write_nodes(self.run_dir, [])
            write_summary(self.run_dir, result)
        self._stored = result

    def go_on_from(self, checkpoint: Checkpoint, result: Summary, *, history: bool) -> None:
        """Drop what was written after the checkpoint. `result` is the run as it was then."""
        with self._writing():
            if checkpoint.time != self._checkpoint_time:
                write_checkpoint(self.run_dir, checkpoint)
                self._checkpoint_time = checkpoint.time
            if self._stored is None or self._stored.ticks != result.ticks:
                self._store(result)
            if history:
                self._history = HistoryWriter(self.run_dir, checkpoint.history)
            # Set aside, so that the records can still be written when the disk has filled.
            spare = min(200 * result.cells + 16_384, _MOST_SPARE_BYTES)
            write_whole(self.run_dir / _SPARE_FILE, bytes(spare))

    def add(self, report: Report) -> None:
        if self._history:
            with self._writing():
                self._history.add(report.time, report.entries)

    def commit(self, checkpoint: Checkpoint, result: Summary) -> Checkpoint:
        """Save the run so far. The checkpoint comes last, so the other files always reach it."""
        with self._writing():
            mark = self._history.sync() if self._history else HistoryMark()
            self._store(result, durable=True)
            checkpoint = checkpoint._replace(history=mark)
            write_checkpoint(self.run_dir, checkpoint)
        self._checkpoint_time = checkpoint.time
        return checkpoint

    def finish(self, result: Summary) -> None:
        """Save all there is. A run that has its verdict needs no checkpoint any more."""
        with self._writing():
            (self.run_dir / _SPARE_FILE).unlink(missing_ok=True)
            try:
                if result.verdict is not Verdict.ABORTED:
                    self._flush_history()
                self._store(result)
            finally:
                with suppress(OSError):  # An aborted run's records have first call on the disk.
                    self._flush_history()
        if result.verdict is not Verdict.ABORTED:
            with suppress(OSError):
                (self.run_dir / CHECKPOINT_FILE).unlink()

    def note_failure(self, result: Summary) -> None:
        """After `finish` has failed, save what can be saved of the run, which is now aborted."""
        try:
            self._store(result)
        except (OSError, MemoryError):
            if self._stored:
                with suppress(OSError):  # The summary already on disk says `aborted` too.
                    write_summary(self.run_dir, replace(self._stored, detail=result.detail))

    def close(self) -> None:
        self._lock.release()

    def _flush_history(self) -> None:
        if self._history:
            self._history.flush()

    def _store(self, result: Summary, *, durable: bool = False) -> None:
        write_nodes(self.run_dir, result.read_nodes(), durable=durable)
        write_summary(self.run_dir, result, durable=durable)
        self._stored = result

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise RunError(f"cannot write to {self.run_dir}: {error.strerror}") from error


class RunLock:
    """The lock by which one process at a time writes a run. The system lifts it if that dies.

    Making one raises InputError if another process holds it.
    """

    def __init__(self, run_dir: Path) -> None:
        self._path = run_dir / LOCK_FILE
        self._file = self._path.open("ab")
        try:
            _lock(self._file.fileno())
            # The last holder may have removed the file since it was opened here.
            taken = not os.path.samestat(os.fstat(self._file.fileno()), self._path.stat())
        except OSError as error:
            taken = error.errno in _TAKEN  # Otherwise this file system has no locks.
        if taken:
            self._file.close()
            raise InputError(f"{run_dir} is still running in another process. Wait, or stop that.")

    def release(self) -> None:
        if self._file.closed:
            return
        if sys.platform == "win32":  # An open file cannot be removed there.
            self._file.close()
        with self._file, suppress(OSError):
            self._path.unlink()


def _lock(descriptor: int) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
