"""A block of cells, wired together and run as tasks in this process."""

import gc
from collections import defaultdict
from collections.abc import AsyncIterator, Iterator, Sequence
from contextlib import asynccontextmanager, contextmanager
from functools import cache, partial
from typing import Protocol

import trio

from fsspnet.model.network import End, Network
from fsspnet.model.partition import owners, split
from fsspnet.model.records import Event, Report, Saved, SavedCell, Traffic
from fsspnet.model.squad import Squad
from fsspnet.net.barrier import Barrier
from fsspnet.net.cell import NodeLog, run_cell
from fsspnet.net.injector import Injector
from fsspnet.net.link import Frame, Link, WordTooWideError, adopt
from fsspnet.net.nursery import open_plain_nursery
from fsspnet.net.steps import Step, StepCache


class LiveNetwork(Protocol):
    """All the cells of a run, wherever they live."""

    @property
    def parts(self) -> Sequence[Sequence[int]]:
        """The cells of each worker."""

    async def step(self) -> Report:
        """Run the next tick. The first is time 1, or the one after the checkpoint."""

    def run_ahead(self, budget: int) -> None:
        """Allow ticks up to this time to be run before `step` asks for them."""

    def request_checkpoint(self) -> None:
        """Have some later report carry all the cells, saved at its tick."""

    async def traffic(self) -> list[Traffic]: ...


class Shard:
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
        blocks = self.parts = split(squad.network, workers)
        self._history = history
        self.cells = blocks[worker]
        self._barrier = Barrier(len(blocks[worker]))
        self._barrier.time = saved.time if saved else 0
        self._events: list[Event] = []
        self._injector = Injector(squad, self._events, self._barrier.time)
        self._checkpoint_requested = False
        self._inputs: list[list[Link]] = []
        self._logs: list[NodeLog] = []
        self._steps: list[Step] = []

        network, wiring = squad.network, Wiring(squad.network, squad.bits, blocks, worker)
        steps_for = cache(partial(StepCache, squad))
        first_step = cache(StepCache.first_step)
        retake = cache(StepCache.retake)
        for index, cell in enumerate(blocks[worker]):
            inputs = wiring.inputs(cell)
            outputs = self._injector.sending_ends(wiring.outputs(cell), cell)
            steps = self._injector.steps_for(cell, steps_for(network.ports(cell)))
            step = first_step(steps, cell in network.generals)
            log = NodeLog(cell, step, self._events)
            self._logs.append(log)
            self._inputs.append(inputs)
            if saved:
                row = SavedCell(*saved.cells[index])
                if saved.time > 1:
                    log.step = retake(steps, row.before, _frames(row.read))
                log.restore(row)
                for link, frame in zip(inputs, _frames(row.waiting), strict=True):
                    link.send(frame)
                self._steps.append(log.step)
            nursery.start_soon(
                run_cell, log.step, inputs, outputs, self._barrier, log, bool(saved), name="cell"
            )

        # Both sides of a border sort its links alike, so a batch needs no addresses.
        self.neighbours = sorted({*wiring.arriving, *wiring.leaving})
        self._arriving = {other: _in_order(wiring.arriving[other]) for other in self.neighbours}
        self._leaving = {other: _in_order(wiring.leaving[other]) for other in self.neighbours}

    async def step(self) -> Report:
        self._injector.begin_tick(self._barrier.time + 1)
        await self._barrier.tick()
        await self._injector.land_frames()
        before, self._steps = self._steps, [log.step for log in self._logs]
        events = sorted(self._events, key=lambda event: event.cell)
        self._events.clear()
        entries = [step.entry() for step in self._steps] if self._history else []
        changed = self._steps != before or self._injector.pending
        saved = self.save() if self._checkpoint_requested else None
        self._checkpoint_requested = False
        return Report(self._barrier.time, events, changed, entries, saved)

    def run_ahead(self, budget: int) -> None:
        """In one process there is nothing to gain by it."""

    def request_checkpoint(self) -> None:
        """For a shard that is the whole network. One with neighbours calls `save` itself."""
        self._checkpoint_requested = True

    def save(self) -> list[SavedCell]:
        """The cells between two ticks, once the neighbours' frames have been delivered."""
        inputs_of = cache(Step.inputs)
        return [
            log.save(*inputs_of(log.step), links)
            for log, links in zip(self._logs, self._inputs, strict=True)
        ]

    def frames_for(self, neighbour: int) -> list[bytes]:
        """Take this tick's frames off the links that lead to another worker."""
        return [link.receive() for link in self._leaving[neighbour]]

    def deliver(self, neighbour: int, frames: Sequence[bytes]) -> None:
        """Put a neighbour's frames on their links. It sends none if one of its cells is stuck."""
        try:
            for link, frame in zip(self._arriving[neighbour], frames, strict=bool(frames)):
                link.send(adopt(frame))
        except WordTooWideError:
            raise ValueError("a word is wider than its link") from None

    def close(self) -> None:
        self._barrier.dismiss()

    async def traffic(self) -> list[Traffic]:
        ticks = self._barrier.time
        return [
            Traffic(
                frames_sent=ticks * len(log.step.frames),
                frames_received=max(ticks - 1, 0) * sum(log.step.cache.ports.reads),
                words_sent=log.words_sent,
                words_received=log.words_received,
            )
            for log in self._logs
        ]


@asynccontextmanager
async def open_shard(
    squad: Squad,
    *,
    history: bool,
    worker: int = 0,
    workers: int = 1,
    saved: Saved | None = None,
) -> AsyncIterator[Shard]:
    """`saved` holds just this shard's cells."""
    async with open_plain_nursery() as nursery:
        with _collector_paused():
            shard = Shard(
                squad, nursery, history=history, worker=worker, workers=workers, saved=saved
            )
        try:
            yield shard
        finally:
            shard.close()


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Setting up makes millions of objects and no garbage, and searching them doubles its time."""
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()


def _frames(saved: Sequence[bytes]) -> tuple[Frame, ...]:
    return tuple(map(adopt, saved))


def _in_order(links: dict[tuple[int, int], Link]) -> list[Link]:
    return [links[key] for key in sorted(links)]


class Wiring:
    """The links that touch one worker's cells. A link is known by the end that reads it."""

    def __init__(
        self, network: Network, bits: int, parts: Sequence[Sequence[int]], worker: int
    ) -> None:
        self._network, self._bits, self._worker = network, bits, worker
        self._owner = owners(parts)
        self._half_joined: dict[End, Link] = {}
        self.arriving: dict[int, dict[End, Link]] = defaultdict(dict)
        self.leaving: dict[int, dict[End, Link]] = defaultdict(dict)

    def inputs(self, cell: int) -> list[Link]:
        sources = enumerate(self._network.sources(cell))
        return [self._link((cell, port), end[0], self.arriving) for port, end in sources if end]

    def outputs(self, cell: int) -> list[Link]:
        return [self._link(end, end[0], self.leaving) for end in self._network.targets(cell) if end]

    def _link(self, reader: End, other_cell: int, crossing: dict[int, dict[End, Link]]) -> Link:
        link = self._half_joined.pop(reader, None)
        if link is None:
            link, other = Link(self._bits), self._owner[other_cell]
            (self._half_joined if other == self._worker else crossing[other])[reader] = link
        return link
