"""history.jsonl.gz: every node's state and words at every tick, written and read as a stream.

A line holds one tick and needs no other: its distinct entries, and the index of each node's.
"""

import gzip
import json
import logging
import os
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Final, NamedTuple

from fsspnet.model.errors import InputError
from fsspnet.model.records import Entry, Records, palette
from fsspnet.model.verdict import Verdict
from fsspnet.store.confinement import cut_to, open_in_place
from fsspnet.store.members import checked_lines
from fsspnet.store.summary import Summary

HISTORY_FILE: Final = "history.jsonl.gz"
_BATCH_CHARACTERS: Final = 1 << 18

_log = logging.getLogger(__name__)


class NoReplayError(InputError):
    """No history was kept, and running again cannot stand in for one."""


class _TornEndError(InputError):
    """The history ends in the middle of a write, as that of a killed run may."""


class HistoryMark(NamedTuple):
    """The file's length in bytes at some tick, and the CRC-32 of those bytes."""

    length: int = 0
    checksum: int = 0


class HistoryWriter:
    """Appends to the history from the mark on, and drops whatever the file held beyond it.

    Each batch of ticks is a whole gzip member, so the file is valid between writes.
    """

    def __init__(self, run_dir: Path, mark: HistoryMark) -> None:
        self._path, self._mark = run_dir / HISTORY_FILE, mark
        cut_to(self._path, mark.length)
        self._batch: list[str] = []
        self._characters = 0
        self._has_gap = False

    def add(self, time: int, entries: list[Entry]) -> None:
        distinct, indices = palette(entries)
        tick: dict[str, object] = {"time": time, "entries": distinct, "nodes": indices}
        if any(entry.names for entry in distinct):
            tick["names"] = [entry.names for entry in distinct]
        line = json.dumps(tick, separators=(",", ":"))
        self._batch.append(line + "\n")
        self._characters += len(line)
        if self._characters > _BATCH_CHARACTERS:
            self.flush()

    def sync(self) -> HistoryMark:
        """Force every tick so far onto the disk, and return the mark of the file's end."""
        self.flush()
        with open_in_place(self._path, "ab") as file:
            os.fsync(file.fileno())
        return self._mark

    def flush(self) -> None:
        if not self._batch or self._has_gap:
            return
        member = memoryview(gzip.compress("".join(self._batch).encode(), compresslevel=3, mtime=0))
        self._batch, self._characters = [], 0
        whole, checksum = self._mark
        mark = HistoryMark(whole + len(member), zlib.crc32(member, checksum))
        with open_in_place(self._path, "ab") as file:
            try:
                while member:
                    member = member[file.write(member) :]
            except BaseException:
                file.truncate(whole)
                self._has_gap = True
                raise
        self._mark = mark


def history_reaches(run_dir: Path, mark: HistoryMark) -> bool:
    """Tell whether the file still begins with what it held at the mark."""
    left, checksum = mark.length, 0
    with suppress(OSError), (run_dir / HISTORY_FILE).open("rb") as file:
        while block := file.read(min(left, 1 << 20)):
            left, checksum = left - len(block), zlib.crc32(block, checksum)
    return not left and checksum == mark.checksum


def has_history(run_dir: Path) -> bool:
    return (run_dir / HISTORY_FILE).is_file()


def is_kept(result: Summary) -> bool:
    return result.run_dir is not None and has_history(result.run_dir)


def as_far_as_kept(result: Summary) -> Summary:
    """Return the run with as many ticks as its history holds, if it was aborted.

    Such a history may end before or after the last records that were saved.
    """
    if result.verdict is not Verdict.ABORTED or not is_kept(result):
        return result
    ticks, error = _extent(result)
    if isinstance(error, _TornEndError) and _is_damage(error, ticks, result):
        _warn_of_damage(result, ticks)  # With fewer ticks, `kept_ticks` cannot tell.
    blank = Records(result.network, budget=0)
    return replace(result, ticks=ticks, read_nodes=lambda: result.nodes or blank)


def check_undamaged(result: Summary) -> None:
    """Raise InputError if an aborted run's history stops at damage, and not where the run did."""
    if result.verdict is Verdict.ABORTED and is_kept(result):
        ticks, error = _extent(result)
        if error and _is_damage(error, ticks, result):
            raise error


def _extent(result: Summary) -> tuple[int, InputError | None]:
    """Return how many ticks of the history can be read, and what keeps the next from being read."""
    assert result.run_dir is not None
    path, ticks = result.run_dir / HISTORY_FILE, 0
    try:
        with _reading(path):
            for _ in checked_lines(path):
                ticks += 1
    except InputError as error:
        return ticks, error
    return ticks, None


def _is_damage(error: InputError, time: int, result: Summary) -> bool:
    """Tell damage after this time from the write that a kill cut short, past the last records."""
    return not isinstance(error, _TornEndError) or time < result.ticks


def _warn_of_damage(result: Summary, time: int) -> None:
    assert result.run_dir is not None
    _log.warning(f"{result.run_dir / HISTORY_FILE}: is damaged after time {time}.")


def kept_ticks(result: Summary) -> Iterator[tuple[int, list[Entry]]]:
    """Yield each time with its entries.

    Raises InputError if the history is damaged or stops short, unless the run was aborted.
    """
    assert result.run_dir is not None
    time = 0
    try:
        for time, entries in enumerate(read_history(result.run_dir, result.cells), 1):
            yield time, entries
    except InputError as error:
        if result.verdict is not Verdict.ABORTED:
            raise
        if _is_damage(error, time, result):
            _warn_of_damage(result, time)
    if time < result.ticks and result.verdict is not Verdict.ABORTED:
        raise InputError(
            f"{result.run_dir / HISTORY_FILE}: is damaged (it has {time} of {result.ticks} ticks). "
            "Delete it, and the run will be replayed."
        )


def read_history(run_dir: Path, cells: int) -> Iterator[list[Entry]]:
    """Yield each tick's entries in node order, from time 1. Raises InputError on damage."""
    path = run_dir / HISTORY_FILE
    with _reading(path):
        for line in checked_lines(path):
            tick = json.loads(line)
            distinct = [
                Entry(str(state), str(role), tuple(received), tuple(sent))
                for state, role, received, sent in tick["entries"]
            ]
            for entry, names in zip(distinct, tick.get("names", ()), strict=False):
                entry.named(tuple(name and str(name) for name in names))
            if len(tick["nodes"]) != cells:
                raise ValueError(f"a tick has {len(tick['nodes'])} nodes, not {cells}")
            yield [distinct[index] for index in tick["nodes"]]


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    """Turn whatever goes wrong in reading the history into an InputError that calls it damaged."""
    try:
        yield
    except (OSError, EOFError, zlib.error, ValueError, LookupError, TypeError) as error:
        kind = _TornEndError if isinstance(error, EOFError) else InputError
        raise kind(f"{path}: is damaged ({error}). Run the scenario again.") from error
