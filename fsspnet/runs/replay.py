"""A finished run's ticks again: from its history if that was kept, and otherwise by running it.

A run is repeated on the arrays where they can show what is asked for. The emulator takes over for
faults, for the words that every cell read, and for more states than the arrays can tabulate. The
automaton's file may have changed since the run, so a repeat is checked against the run's records.

Reading a kept history must start quickly, so numpy, trio and the planner are imported on use.
"""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from queue import SimpleQueue
from threading import Thread
from typing import TYPE_CHECKING, Final, NamedTuple, TypeAlias

from fsspnet.engines import cost
from fsspnet.model import limits
from fsspnet.model.automaton import FIRING, LATENT
from fsspnet.model.engine import Engine
from fsspnet.model.errors import InputError, RunError
from fsspnet.model.faults import Delay
from fsspnet.model.records import Entry, NodeRecord, palette
from fsspnet.model.squad import Squad
from fsspnet.model.verdict import Verdict
from fsspnet.store.history import CHANGED, NoReplayError, is_kept, kept_ticks
from fsspnet.store.summary import Summary, ran_an_object

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_Row: TypeAlias = tuple[int, list[Entry]]
"""A time, and an entry for each cell."""

_CELL_TICKS_IN_A_BATCH: Final = 20_000


class Snapshot(NamedTuple):
    """The cells at one time. Cell i holds `entries[indices[i]]`, so equal cells share an entry."""

    time: int
    entries: list[Entry]
    indices: "NDArray[np.intp]"

    @staticmethod
    def of(time: int, entries: list[Entry]) -> "Snapshot":
        """Return the snapshot of cells that hold these entries, one each."""
        import numpy as np

        distinct, indices = palette(entries)
        return Snapshot(time, distinct, np.array(indices))


def replay(
    result: Summary, times: Collection[int], visit: Callable[[Snapshot], None], *, words_read: bool
) -> None:
    """Call `visit` with each snapshot that `replayed` yields."""
    for snapshot in replayed(result, times, words_read=words_read):
        visit(snapshot)


def replayed(result: Summary, times: Collection[int], *, words_read: bool) -> Iterator[Snapshot]:
    """Yield every cell at these times. Without `words_read`, a faster way may leave those out."""
    return Replay(result).snapshots(times, words_read=words_read)


class Replay:
    """Gives the ticks of one run, as often as they are asked for.

    If no history was kept, its methods raise NoReplayError when the run cannot be built again,
    would take too long, or turns out otherwise than it did.
    """

    def __init__(self, result: Summary) -> None:
        self._result, self._is_kept = result, is_kept(result)

    def snapshots(self, times: Collection[int], *, words_read: bool) -> Iterator[Snapshot]:
        """Yield every cell at these times, checking that a repeat first fires when the run did."""
        if self._is_kept:
            yield from (Snapshot.of(*row) for row in kept_ticks(self._result) if row[0] in times)
            return
        first_firing = self._result.fired_at or float("inf")
        for snapshot in self._repeat(times, self._result.ticks, None, emulated=words_read):
            fired = any(entry.role == FIRING.value for entry in snapshot.entries)
            if fired != (snapshot.time >= first_firing) and not self._squad.faults:
                raise NoReplayError(CHANGED)
            yield snapshot

    def rows(
        self, cells: Sequence[int], times: range, records: Mapping[int, NodeRecord]
    ) -> Iterator[_Row]:
        """Yield these cells' whole entries at those of the times that the run reached.

        A repeat must wake and fire each cell that has a log in `records` when that log says.
        """
        if self._is_kept:
            for time, entries in kept_ticks(self._result):
                if time in times:
                    yield time, [entries[cell] for cell in cells]
            return
        last = min(times.stop - 1, self._result.ticks)
        reached = range(times.start, last + 1)
        for time, distinct, indices in self._repeat(reached, last, cells, emulated=False):
            entries = [distinct[index] for index in indices.tolist()]
            for cell, entry in zip(cells, entries, strict=True):
                if cell in records:
                    self._check_role(records[cell], time, entry.role)
            yield time, entries

    @cached_property
    def _squad(self) -> Squad:
        """What ran, less its delays, which change nothing but the wall-clock time."""
        squad = self._result.squad or _rebuild(self._result)
        return replace(squad, faults=tuple(f for f in squad.faults if not isinstance(f, Delay)))

    def _repeat(
        self, times: Collection[int], ticks: int, cells: Sequence[int] | None, *, emulated: bool
    ) -> Iterator[Snapshot]:
        """Run again for at most `ticks`, and yield these cells, or all if none are named."""
        from fsspnet.engines.simulator import Simulator

        if not times:
            return
        squad, done = self._squad, 0
        if not emulated and not squad.faults:
            _check_cost(squad, ticks, emulated=False)
            with suppress(RunError):  # The states are too many to tabulate.
                for done, entries, indices in Simulator(squad).ticks(times, cells):
                    yield Snapshot(done, entries, indices)
                return
        _check_cost(squad, ticks, emulated=True)
        for time, row in _emulate(squad, times):
            if time > done:
                yield Snapshot.of(time, row if cells is None else [row[cell] for cell in cells])

    def _check_role(self, record: NodeRecord, time: int, role: str) -> None:
        """Raise NoReplayError unless a node with this log can have had this role at this time."""
        is_stuck = record.stuck and time == self._result.ticks
        if is_stuck or role == "crashed" or self._result.verdict is Verdict.ABORTED:
            return
        never = time + 1
        woke_at, fired_at = record.woke_at or never, record.fired_at or never
        wakes_otherwise = time <= woke_at and (role == LATENT.value) != (time < woke_at)
        if wakes_otherwise or (role == FIRING.value) != (time >= fired_at):
            raise NoReplayError(CHANGED)


def _check_cost(squad: Squad, ticks: int, *, emulated: bool) -> None:
    cell_ticks = squad.network.cells * ticks
    slow = cost(Engine.ARRAY, squad, ticks, compiled=False) > limits.REPLAY_COST
    if slow or (emulated and cell_ticks > limits.EMULATED_CELL_TICKS):
        raise NoReplayError(f"{cell_ticks:,} cell-ticks are too many to replay.")


def _rebuild(result: Summary) -> Squad:
    """Plan a saved run again from its directory, or raise NoReplayError."""
    from fsspnet.store.saved_scenario import plan_for_replay

    if ran_an_object(result.scenario):
        raise NoReplayError("this run's automaton was a Python object, and no history was kept.")
    assert result.run_dir is not None
    try:
        return plan_for_replay(result.run_dir, result.scenario).squad
    except InputError as error:
        raise NoReplayError(*error.args) from error


def _emulate(squad: Squad, times: Collection[int]) -> Iterator[_Row]:
    """Yield all the cells' entries at each of these times.

    trio runs in a thread of its own, and only while the caller waits for the next batch. So
    the caller may be inside trio or out of it.
    """
    import trio

    from fsspnet.net.shard import open_shard

    batches: SimpleQueue[list[_Row] | BaseException | None] = SimpleQueue()
    wanted: SimpleQueue[bool] = SimpleQueue()
    last, ticks_in_a_batch = max(times), 1 + _CELL_TICKS_IN_A_BATCH // squad.network.cells

    async def produce() -> None:
        async with open_shard(squad, history=True) as shard:
            batch: list[_Row] = []
            for time in range(1, last + 1):
                report = await shard.step()
                if time in times:
                    batch.append((time, report.entries))
                if time % ticks_in_a_batch == 0 or time == last:
                    batches.put(batch)
                    batch = []
                    if not wanted.get():
                        return

    def run() -> None:
        try:
            trio.run(produce)
            batches.put(None)
        except BaseException as error:
            batches.put(error)

    Thread(target=run, daemon=True).start()
    try:
        while (batch := batches.get()) is not None:
            if isinstance(batch, BaseException):
                raise batch
            yield from batch
            wanted.put(True)
    finally:
        wanted.put(False)
