"""The emulator's network, written the ordinary way in asyncio and in SimPy, and trio's floor.

The peers share the emulator's cached steps and frames, so only the concurrency differs.
"""

import asyncio
from collections.abc import Callable, Generator, Iterator
from functools import cache
from typing import TypeVar

import simpy
import trio
from trio.lowlevel import current_task

from fsspnet.model.records import Event
from fsspnet.model.squad import Squad
from fsspnet.net.barrier import Barrier
from fsspnet.net.cell import NodeLog
from fsspnet.net.rules import Rules, Step

Channel = TypeVar("Channel")


def _wire(
    squad: Squad, channel: Callable[[], Channel], events: list[Event]
) -> Iterator[tuple[Step, list[Channel], list[Channel], NodeLog]]:
    """The cells of a line: each one's first step, inputs, outputs and log."""
    between = cache(lambda sender, receiver: channel())
    rules = cache(lambda linked: Rules(squad, linked, linked))
    for cell in range(squad.cells):
        sides = squad.topology.sources(squad.n, cell)
        others = [other for other in sides if other is not None]
        step = rules(tuple(side is not None for side in sides)).first_step(squad.first_move(cell))
        inputs = [between(other, cell) for other in others]
        outputs = [between(cell, other) for other in others]
        yield step, inputs, outputs, NodeLog(cell, step, events)


def in_asyncio(squad: Squad, ticks: int) -> list[Event]:
    events: list[Event] = []

    async def main() -> None:
        arrived, next_tick = 0, asyncio.Event()

        async def cell(
            step: Step, inputs: list[asyncio.Queue], outputs: list[asyncio.Queue], log: NodeLog
        ) -> None:
            nonlocal arrived, next_tick
            for _ in range(ticks):
                for queue, frame in zip(outputs, step.frames, strict=True):
                    await queue.put(frame)
                log.record(step)
                arrived += 1
                if arrived < squad.cells:
                    await next_tick.wait()
                else:
                    next_tick.set()
                    arrived, next_tick = 0, asyncio.Event()
                step = step.stance[tuple([await queue.get() for queue in inputs])]

        await asyncio.gather(*(cell(*wired) for wired in _wire(squad, lambda: asyncio.Queue(2), events)))

    asyncio.run(main())
    return events


def in_simpy(squad: Squad, ticks: int) -> list[Event]:
    events: list[Event] = []
    world = simpy.Environment()

    def cell(
        step: Step, inputs: list[simpy.Store], outputs: list[simpy.Store], log: NodeLog
    ) -> Generator:
        for _ in range(ticks):
            for store, frame in zip(outputs, step.frames, strict=True):
                store.put(frame)
            log.record(step)
            yield world.timeout(1)
            frames = []
            for store in inputs:
                frames.append((yield store.get()))
            step = step.stance[tuple(frames)]

    for wired in _wire(squad, lambda: simpy.Store(world, 2), events):
        world.process(cell(*wired))
    world.run()
    return events


def park_and_wake(tasks: int, ticks: int) -> None:
    async def idle(barrier: Barrier) -> None:
        task = current_task()
        while True:
            await barrier.wait(task)

    async def main() -> None:
        barrier = Barrier(tasks)
        async with trio.open_nursery() as nursery:
            for _ in range(tasks):
                nursery.start_soon(idle, barrier)
            for _ in range(ticks):
                await barrier.tick()
            nursery.cancel_scope.cancel()

    trio.run(main)
