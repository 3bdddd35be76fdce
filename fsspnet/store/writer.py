"""The directory of a run that is going on. Its files are valid whenever the process dies."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Final

from fsspnet.files.run_numbers import numbered
from fsspnet.files.scenario import Scenario
from fsspnet.files.text import write_whole
from fsspnet.model.errors import InputError, KeyName, RunError
from fsspnet.model.records import Report
from fsspnet.model.verdict import Verdict
from fsspnet.store.checkpoint import CHECKPOINT_FILE, Checkpoint, write_checkpoint
from fsspnet.store.code import keep_code
from fsspnet.store.confinement import check_in_place
from fsspnet.store.directory import create_run_dir, write_nodes, write_summary
from fsspnet.store.history import HISTORY_FILE, HistoryMark, HistoryWriter
from fsspnet.store.lock import RunLock
from fsspnet.store.summary import Summary, ran_an_object

_SPARE_FILE: Final = ".spare"
_MOST_SPARE_BYTES: Final = 1 << 26


class RunWriter:
    """The only writer of one run's directory, whose lock it holds until it is closed."""

    def __init__(self, run_dir: Path) -> None:
        self.run_dir = _behind_link(run_dir)
        with self._writing():
            check_in_place(self.run_dir / HISTORY_FILE)  # A refusal must come before any change.
            self._lock = RunLock(self.run_dir)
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
            if self._stored is None and not ran_an_object(result.scenario):
                # The run is being resumed, perhaps with code that has been mended since.
                keep_code(self.run_dir, result.scenario.get("automaton"))
            if checkpoint.time != self._checkpoint_time:
                write_checkpoint(self.run_dir, checkpoint)
                self._checkpoint_time = checkpoint.time
            if self._stored is None or self._stored.ticks != result.ticks:
                self._store(result)
            if history:
                self._history = HistoryWriter(self.run_dir, checkpoint.history)
            self._reserve_space(result.cells)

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

    def _reserve_space(self, cells: int) -> None:
        """Set disk space aside, so that the records can still be written when the disk is full."""
        spare = min(200 * cells + 16_384, _MOST_SPARE_BYTES)
        try:
            write_whole(self.run_dir / _SPARE_FILE, bytes(spare))
        except OSError as error:
            if error.errno != errno.EFBIG:  # The run's own files may fit a limit on a file's size.
                raise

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


def _behind_link(run_dir: Path) -> Path:
    """Return the directory itself, since the next run to start will point `latest` elsewhere.

    Raises InputError if `latest`, or a run's number, is a link that leads out of its folder.
    """
    if not run_dir.is_symlink():
        return run_dir
    target, folder = run_dir.resolve(), run_dir.parent
    if target.parent == folder.resolve():
        return folder / target.name
    if run_dir.name == "latest" or run_dir in (path for _, path in numbered(folder)):
        raise InputError(f"{run_dir} is a link out of its folder. If you mean {target}, name that.")
    return target
