"""A shard: the cells that one process runs, wired together and ticked as one.

`Shard.step` is a whole tick, from top to bottom. A run in one process has a single shard, which
holds the whole network.
"""

from collections import defaultdict
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from functools import cache, partial
from typing import Protocol

import trio

from fsspnet.model.collector import collector_paused
from fsspnet.model.network import End, Network
from fsspnet.model.partition import owners, split
from fsspnet.model.records import Event, Report, Saved, SavedCell, Traffic
from fsspnet.model.squad import Squad
from fsspnet.net.barrier import Barrier
from fsspnet.net.cell import NodeLog, run_cell
from fsspnet.net.injector import Injector
from fsspnet.net.link import SILENCE, Link, WordTooWideError, adopt
from fsspnet.net.nursery import open_plain_nursery
from fsspnet.net.steps import Step, StepCache


class LiveNetwork(Protocol):
    """All the cells of a run, whether they are in one `Shard` or behind a `Coordinator`."""

    @property
    def parts(self) -> Sequence[Sequence[int]]:
        """Return the cells of each worker."""

    async def step(self) -> Report:
        """Run the next tick. The first is time 1, or the one after the checkpoint."""

    def run_ahead(self, budget: int) -> None:
        """Allow ticks up to this time to be run before `step` asks for them."""

    def request_checkpoint(self) -> None:
        """Have some later report carry all the cells, saved at its tick."""

    async def traffic(self) -> list[Traffic]:
        """Return each cell's counts of frames and words, up to the last tick reported."""


class Shard:
    """Runs one worker's cells, each as a task in `nursery`, one tick for each call of `step`.

    The shard owns what the cells share: the barrier, the links, the injector of faults and the
    clock. Between two ticks every cell is waiting at the barrier, and every link holds exactly one
    frame, which its reader will take in the next tick. Only then is it safe to call the other
    methods, which is why none of them needs a lock.

    A link between two shards exists in both. The sender's shard has the end that is written, and
    the reader's has the end that is read. After each tick, and before the next, somebody must
    carry the frames across with `frames_for` and `deliver`. That is the job of `cluster.exchange`.

    Make one with `open_shard`, which also ends its tasks.
    """

    def __init__(
        self,
        squad: Squad,
        nursery: trio.Nursery,
        *,
        history: bool,
        worker: int,
        workers: int,
        saved: Saved | None = None,
    ) -> None:
        self.parts = split(squad.network, workers)
        self.cells = self.parts[worker]
        self._history = history
        self._time = saved.time if saved else 0
        self._checkpoint_requested = False
        self._events: list[Event] = []
        self._barrier = Barrier(len(self.cells))
        self._injector = Injector(squad, self._events, self._time)
        self._wiring = Wiring(squad.network, squad.bits, self.parts, worker)
        self.neighbours = self._wiring.neighbours
        """The workers that have a link to or from one of these cells."""

        self._logs = self._make_logs(squad)
        self._steps = self._restore(saved) if saved else self._set_to_time_zero()
        self._start_cells(nursery)

    async def step(self) -> Report:
        """Run one tick, and report what the cells did in it."""
        # The clock moves on, and the cells that are due to crash do so.
        self._time += 1
        self._injector.begin_tick(self._time)

        # Every cell wakes, reads, steps and sends (see `run_cell`), and then waits again.
        await self._barrier.tick()

        # Frames that a fault has delayed arrive. Each link again holds one frame.
        await self._injector.land_frames()

        # The logs tell what happened. trio runs the cells in any order, so the events are sorted.
        before, self._steps = self._steps, [log.step for log in self._logs]
        events = sorted(self._events, key=lambda event: event.cell)
        self._events.clear()
        changed = self._steps != before or self._injector.pending
        entries = [step.entry() for step in self._steps] if self._history else []
        saved = self.save() if self._checkpoint_requested else None
        self._checkpoint_requested = False
        return Report(self._time, events, changed, entries, saved)

    def run_ahead(self, budget: int) -> None:
        """Do nothing, since one process gains nothing by running ahead of its caller."""

    def request_checkpoint(self) -> None:
        """Have the next report carry the saved cells. This is for a shard without neighbours.

        One with neighbours is not whole until their frames arrive, so its worker calls `save`.
        """
        self._checkpoint_requested = True

    def save(self) -> list[SavedCell]:
        """Return the cells for a checkpoint. The neighbours' frames must have been delivered."""
        inputs_of = cache(Step.inputs)
        return [
            log.save(*inputs_of(log.step), links)
            for log, links in zip(self._logs, self._wiring.inputs, strict=True)
        ]

    def frames_for(self, neighbour: int) -> list[bytes]:
        """Take this tick's frames off the links that lead to another worker."""
        return [link.receive() for link in self._wiring.leaving[neighbour]]

    def deliver(self, neighbour: int, frames: Sequence[bytes]) -> None:
        """Put a neighbour's frames on their links. It sends none if one of its cells is stuck.

        Raises ValueError if there are too many or too few, or if one is not a word that fits.
        """
        try:
            for link, frame in zip(self._wiring.arriving[neighbour], frames, strict=bool(frames)):
                link.send(adopt(frame))
        except WordTooWideError:
            raise ValueError("a word is wider than its link") from None

    async def traffic(self) -> list[Traffic]:
        """Return each cell's counts. The silence that it reads at time 1 was sent by nobody."""
        return [
            Traffic(
                frames_sent=self._time * len(log.step.frames),
                frames_received=max(self._time - 1, 0) * sum(log.step.cache.ports.reads),
                words_sent=log.words_sent,
                words_received=log.words_received,
            )
            for log in self._logs
        ]

    def close(self) -> None:
        """End the cells' tasks."""
        self._barrier.close()

    def _make_logs(self, squad: Squad) -> list[NodeLog]:
        """Return a log for each cell, which holds the cell's step of time 1 to begin with."""
        steps_for_ports = cache(partial(StepCache, squad))
        first_step = cache(StepCache.first_step)
        logs = []
        for cell in self.cells:
            steps = self._injector.steps_for(cell, steps_for_ports(squad.network.ports(cell)))
            step = first_step(steps, cell in squad.network.generals)
            logs.append(NodeLog(cell, step, self._events))
        return logs

    def _set_to_time_zero(self) -> list[Step]:
        """Put silence on every link, and return each cell's step of time 0.

        Time 1 is then a tick like any other, and a cell needs no special case for it.
        """
        for links in self._wiring.inputs:
            for link in links:
                link.send(SILENCE)
        step_before = cache(StepCache.step_before)
        return [step_before(log.step.cache, log.step) for log in self._logs]

    def _restore(self, saved: Saved) -> list[Step]:
        """Put the logs and the links back as they were saved, and return each cell's last step."""
        retake = cache(StepCache.retake)
        for row, log, links in zip(saved.cells, self._logs, self._wiring.inputs, strict=True):
            cell = SavedCell(*row)
            if saved.time > 1:  # The log holds the step of time 1 already.
                log.step = retake(log.step.cache, cell.before, tuple(map(adopt, cell.read)))
            log.restore(cell)
            for link, frame in zip(links, cell.waiting, strict=True):
                link.send(adopt(frame))
        return [log.step for log in self._logs]

    def _start_cells(self, nursery: trio.Nursery) -> None:
        cells = zip(self._steps, self._wiring.inputs, self._wiring.outputs, self._logs, strict=True)
        for step, inputs, links, log in cells:
            outputs = self._injector.sending_ends(links, log.cell)
            nursery.start_soon(run_cell, step, inputs, outputs, self._barrier, log, name="cell")


@asynccontextmanager
async def open_shard(
    squad: Squad,
    *,
    history: bool,
    worker: int = 0,
    workers: int = 1,
    saved: Saved | None = None,
) -> AsyncIterator[Shard]:
    """Start the tasks of one worker's cells, and end them when the block ends.

    With `history`, each report has an entry for every cell. `saved` is a checkpoint to go on from,
    and holds just this shard's cells.
    """
    async with open_plain_nursery() as nursery:
        with collector_paused():
            shard = Shard(
                squad, nursery, history=history, worker=worker, workers=workers, saved=saved
            )
        try:
            yield shard
        finally:
            shard.close()


class Wiring:
    """Makes the links that touch one worker's cells.

    `inputs` and `outputs` hold each cell's links, in the order of its ports. `arriving` and
    `leaving` hold the links that cross to each of the `neighbours`, which are other workers. A
    link is identified by the cell and port that read it. Both workers sort the links between them
    by that, so a batch of frames needs no addresses.
    """

    def __init__(
        self, network: Network, bits: int, parts: Sequence[Sequence[int]], worker: int
    ) -> None:
        owner = owners(parts)
        half_joined: dict[End, Link] = {}  # Links within the shard that one cell has yet to take.
        arriving: dict[int, dict[End, Link]] = defaultdict(dict)
        leaving: dict[int, dict[End, Link]] = defaultdict(dict)

        def link_to(reader: End, far_cell: int, crossing: dict[int, dict[End, Link]]) -> Link:
            link = half_joined.pop(reader, None)
            if link is None:
                link, other = Link(bits), owner[far_cell]
                (half_joined if other == worker else crossing[other])[reader] = link
            return link

        self.inputs: list[list[Link]] = []
        self.outputs: list[list[Link]] = []
        for cell in parts[worker]:
            sources, targets = enumerate(network.sources(cell)), network.targets(cell)
            self.inputs.append(
                [link_to((cell, port), end[0], arriving) for port, end in sources if end]
            )
            self.outputs.append([link_to(end, end[0], leaving) for end in targets if end])

        self.neighbours = sorted({*arriving, *leaving})
        self.arriving = {other: _in_order(arriving[other]) for other in self.neighbours}
        self.leaving = {other: _in_order(leaving[other]) for other in self.neighbours}


def _in_order(links: dict[End, Link]) -> list[Link]:
    return [links[reader] for reader in sorted(links)]
