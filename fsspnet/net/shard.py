"""A block of cells, wired together and run as tasks in this process."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import cache
from typing import Protocol

import trio

from fsspnet.model.records import Event, Report, Traffic
from fsspnet.model.squad import Squad
from fsspnet.net.barrier import Barrier
from fsspnet.net.cell import NodeLog, run_cell
from fsspnet.net.link import Link
from fsspnet.net.nursery import open_plain_nursery
from fsspnet.net.rules import Rules, Step


class Network(Protocol):
    """All the cells of a run, wherever they live."""

    async def step(self) -> Report:
        """Run the next tick. The first is time 1."""

    async def traffic(self) -> list[Traffic]: ...


class Shard:
    def __init__(self, squad: Squad, nursery: trio.Nursery, *, history: bool) -> None:
        self._history = history
        self._barrier = Barrier(squad.cells)
        self._events: list[Event] = []
        self._logs: list[NodeLog] = []
        self._steps: list[Step] = []

        topology, n = squad.topology, squad.n
        link_into = cache(lambda cell, port: Link(squad.bits))
        rules_for = cache(lambda reads, sends: Rules(squad, reads, sends))
        first_step = cache(Rules.first_step)
        for cell in range(squad.cells):
            sources, targets = topology.sources(n, cell), topology.targets(n, cell)
            inputs = [link_into(cell, port) for port, _ in _linked(sources)]
            outputs = [link_into(to, topology.facing(port)) for port, to in _linked(targets)]
            rules = rules_for(_presence(sources), _presence(targets))
            step = first_step(rules, squad.first_move(cell))
            log = NodeLog(cell, step, self._events)
            self._logs.append(log)
            nursery.start_soon(run_cell, step, inputs, outputs, self._barrier, log, name="cell")

    async def step(self) -> Report:
        await self._barrier.tick()
        before, self._steps = self._steps, [log.step for log in self._logs]
        events = sorted(self._events, key=lambda event: event.cell)
        self._events.clear()
        entries = [step.entry() for step in self._steps] if self._history else []
        return Report(self._barrier.time, events, self._steps != before, entries)

    async def traffic(self) -> list[Traffic]:
        ticks = self._barrier.time
        return [
            Traffic(
                frames_sent=ticks * len(log.step.frames),
                frames_received=max(ticks - 1, 0) * len(_linked(log.step.received)),
                words_sent=log.words_sent,
                words_received=log.words_received,
            )
            for log in self._logs
        ]


@asynccontextmanager
async def open_shard(squad: Squad, *, history: bool) -> AsyncIterator[Shard]:
    async with open_plain_nursery() as nursery:
        yield Shard(squad, nursery, history=history)


def _linked(ports: tuple[int | None, ...]) -> list[tuple[int, int]]:
    return [(port, other) for port, other in enumerate(ports) if other is not None]


def _presence(ports: tuple[int | None, ...]) -> tuple[bool, ...]:
    return tuple(other is not None for other in ports)
