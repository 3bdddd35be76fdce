"""Finding the first time and nodes at which two runs differ, for `fsspnet diff`."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Final, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsspnet.files.keys import PROCESS_KEYS
from fsspnet.files.scenario import RULES_FILE, SETTLED_FILE
from fsspnet.model.errors import InputError
from fsspnet.model.records import Entry, NodeRecord
from fsspnet.runs.replay import Snapshot, may_be_of_a_replaced_automaton, replayed
from fsspnet.store.confinement import inside
from fsspnet.store.history import NoReplayError, is_kept
from fsspnet.store.summary import Summary

_HOW_IT_RAN: Final = {"engine", "memory", "history", *PROCESS_KEYS}


class Divergence(NamedTuple):
    time: int
    cells: list[int]
    """All the cells that differ at that time."""


@dataclass(frozen=True)
class Comparison:
    same_nodes: bool
    ticks: Divergence | None = None
    """Where the nodes' states or words first differ."""
    records: Divergence | None = None
    """The earliest difference in their lines of nodes.jsonl."""
    not_compared: str | None = None
    """Why the states and words could not be compared, if so."""

    @property
    def same(self) -> bool:
        return self.same_nodes and not self.ticks and not self.records


def compare(one: Summary, other: Summary) -> Comparison:
    """Compare two runs' records, and their ticks if those were kept or can be replayed.

    Raises InputError if either logs no nodes.
    """
    for result in (one, other):
        if not result.nodes:
            raise InputError(f"{result.run_dir} was killed or is still going, and logs no nodes.")
    if [node.node for node in one.nodes] != [node.node for node in other.nodes]:
        return Comparison(same_nodes=False)
    found = Comparison(same_nodes=True, records=_records_divergence(one, other))
    if not found.records and _replays_are_one(one, other):
        return found
    try:
        return replace(found, ticks=_ticks_divergence(one, other))
    except NoReplayError as error:
        return replace(found, not_compared=str(error))


def _records_divergence(one: Summary, other: Summary) -> Divergence | None:
    times, traffic = {}, []
    for cell, (a, b) in enumerate(zip(one.nodes, other.nodes, strict=True)):
        if unshared := events(a, one.ticks) ^ events(b, other.ticks):
            times[cell] = min(unshared)[0]
        elif a.traffic and b.traffic and a.traffic != b.traffic:
            traffic.append(cell)
    if times:
        first = min(times.values())
        return Divergence(first, [cell for cell, time in times.items() if time == first])
    return Divergence(min(one.ticks, other.ticks), traffic) if traffic else None


def events(record: NodeRecord, last: int) -> set[tuple[int, str]]:
    """Return what a node's record says of it, as times and texts. `last` is the run's last time."""
    found = {(fault.time, f"{fault.kind}: {fault.detail}") for fault in record.faults}
    if record.woke_at:
        found.add((record.woke_at, "woke"))
    if record.fired_at:
        found.add((record.fired_at, "fired"))
    if record.stuck:
        found.add((last, f"stuck: {record.stuck}"))
    return found


def _replays_are_one(one: Summary, other: Summary) -> bool:
    """Tell whether both would be replayed from the same scenario, so that no tick can differ."""

    def what_ran(result: Summary) -> object:
        keys = {key: value for key, value in result.scenario.items() if key not in _HOW_IT_RAN}
        # An older run has no settled table, so it can only equal another that is read afresh.
        paths = [
            inside(result.run_dir, name) for name in (RULES_FILE, SETTLED_FILE) if result.run_dir
        ]
        tables = [path.exists() and path.read_bytes() for path in paths]
        return keys, result.network, result.ticks, tables

    if is_kept(one) or is_kept(other) or one.scenario.get("automaton"):
        return False
    if any(map(may_be_of_a_replaced_automaton, (one, other))):
        return False
    return what_ran(one) == what_ran(other)


def _ticks_divergence(one: Summary, other: Summary) -> Divergence | None:
    """Return where the runs' states or words first differ, or None if they never do.

    A run that has ended counts as standing still, since engines see a fixed point late.
    """
    # On the same links and without faults, what is read follows from what was sent.
    faults = one.scenario.get("faults") or other.scenario.get("faults")
    words_read = bool(faults) or one.network.topology != other.network.topology
    last: tuple[_Cells, ...] | None = None
    for time, (a, b) in enumerate(zip_longest(*(_cells(r, words_read) for r in (one, other))), 1):
        if last:
            a, b = a or last[0], b or last[1]
        if not a or not b:
            return Divergence(time, list(range(one.cells)))
        numbers: dict[Hashable, int] = {}
        if cells := np.flatnonzero(a.numbered(numbers) != b.numbered(numbers)).tolist():
            return Divergence(time, cells)
        last = a, b
    return None


class _Cells(NamedTuple):
    """One tick of one run, in a form that is the same whichever engine gave it."""

    keys: list[Hashable]
    indices: NDArray[np.intp]

    def numbered(self, numbers: dict[Hashable, int]) -> NDArray[np.intp]:
        """Return a number for each cell.

        Equal keys get equal numbers in all that share `numbers`.
        """
        found = [numbers.setdefault(key, len(numbers)) for key in self.keys]
        return np.array(found, np.intp)[self.indices]


def _cells(result: Summary, words_read: bool) -> Iterator[_Cells]:
    def key(entry: Entry) -> Hashable:
        sent = tuple(word or 0 for word in entry.sent)
        return entry.state, entry.role, sent, entry.received if words_read else ()

    for snapshot in replayed(result, range(1, result.ticks + 1), words_read=words_read):
        cells = _Cells(list(map(key, snapshot.entries)), snapshot.indices)
        yield _with_stuck(cells, result, snapshot)


def _with_stuck(cells: _Cells, result: Summary, snapshot: Snapshot) -> _Cells:
    """In the last tick, replace each stuck cell's entry by the reason why it is stuck."""
    if snapshot.time == result.ticks:
        for cell, node in enumerate(result.nodes):
            if node.stuck:
                cells.indices[cell] = len(cells.keys)
                cells.keys.append(node.stuck)
    return cells
