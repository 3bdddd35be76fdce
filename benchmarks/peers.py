"""The emulator's network, written the ordinary way in asyncio and in SimPy, and trio's floor.

The peers share the emulator's cached steps and frames, so only the concurrency differs.
"""

import asyncio
import re
from collections.abc import Awaitable, Callable, Generator, Iterator
from contextlib import AbstractContextManager
from functools import cache
from textwrap import dedent
from typing import TypeVar
from unittest.mock import patch

import simpy
import trio
from trio.lowlevel import Abort, Task, current_task, reschedule, wait_task_rescheduled

from fsspnet.model.records import Event
from fsspnet.model.squad import Squad
from fsspnet.net import barrier
from fsspnet.net.cell import NodeLog
from fsspnet.net.steps import Step, StepCache

Channel = TypeVar("Channel")
Job = Callable[[], Awaitable[None]]


def _wire(
    squad: Squad, channel: Callable[[], Channel], events: list[Event]
) -> Iterator[tuple[Step, list[Channel], list[Channel], NodeLog]]:
    """Yield each cell of a line: its first step, its inputs, its outputs and its log."""
    between = cache(lambda sender, receiver: channel())
    network, steps = squad.network, cache(lambda ports: StepCache(squad, ports))
    for cell in range(network.cells):
        others = [other for other, _ in filter(None, network.sources(cell))]
        step = steps(network.ports(cell)).first_step(general=cell == 0)
        inputs = [between(other, cell) for other in others]
        outputs = [between(cell, other) for other in others]
        yield step, inputs, outputs, NodeLog(cell, step, events)


def in_asyncio(squad: Squad, ticks: int) -> list[Event]:
    """Run the line with a task for each cell, a Queue for each link and an Event for each tick."""
    events: list[Event] = []

    async def main() -> None:
        arrived, next_tick = 0, asyncio.Event()

        async def cell(
            step: Step, inputs: list[asyncio.Queue], outputs: list[asyncio.Queue], log: NodeLog
        ) -> None:
            nonlocal arrived, next_tick
            for _ in range(ticks):
                for port, frame in step.frames:
                    await outputs[port].put(frame)
                log.record(step)
                arrived += 1
                if arrived < squad.network.cells:
                    await next_tick.wait()
                else:
                    next_tick.set()
                    arrived, next_tick = 0, asyncio.Event()
                frames = ()
                for queue in inputs:
                    frames += (await queue.get(),)
                step = step.successors.get(frames) or step.cache.learn(step, frames)

        await asyncio.gather(
            *(cell(*wired) for wired in _wire(squad, lambda: asyncio.Queue(2), events))
        )

    asyncio.run(main())
    return events


def in_simpy(squad: Squad, ticks: int) -> list[Event]:
    """Run the line with a process for each cell and a Store for each link."""
    events: list[Event] = []
    world = simpy.Environment()

    def cell(
        step: Step, inputs: list[simpy.Store], outputs: list[simpy.Store], log: NodeLog
    ) -> Generator:
        for _ in range(ticks):
            for port, frame in step.frames:
                outputs[port].put(frame)
            log.record(step)
            yield world.timeout(1)
            frames = ()
            for store in inputs:
                frames += ((yield store.get()),)
            step = step.successors.get(frames) or step.cache.learn(step, frames)

    for wired in _wire(squad, lambda: simpy.Store(world, 2), events):
        world.process(cell(*wired))
    world.run()
    return events


def park_and_wake(tasks: int, ticks: int) -> None:
    """Run tasks that only sleep and wake, on the lowest level that trio documents."""
    parked: list[Task] = []

    async def idle() -> None:
        task = current_task()
        while True:
            parked.append(task)
            await wait_task_rescheduled(abort)

    def abort(_raise_cancel: object) -> Abort:
        return Abort.SUCCEEDED

    async def tick() -> None:
        while len(parked) < tasks:
            await trio.lowlevel.checkpoint()
        for task in parked:
            reschedule(task)
        parked.clear()

    trio.run(_idle_ticks, tasks, ticks, idle, tick)


def bare_barrier(tasks: int, ticks: int) -> None:
    """Run tasks that do nothing but wait on the emulator's own barrier."""
    tick_barrier = barrier.Barrier(tasks)

    async def idle() -> None:
        task = current_task()
        while await tick_barrier.next_tick(task):
            pass

    trio.run(_idle_ticks, tasks, ticks, idle, tick_barrier.tick)


def with_plain_barrier() -> AbstractContextManager[object]:
    """Make shards use the plain trio barrier, taken from the docstring that shows it."""
    [code] = re.findall(r"^    class PlainBarrier:\n(?:    .*\n|\n)+", barrier.__doc__, re.M)
    names = {"trio": trio}
    exec(dedent(code), names)
    return patch("fsspnet.net.shard.Barrier", names["PlainBarrier"])


async def _idle_ticks(tasks: int, ticks: int, idle: Job, tick: Job) -> None:
    async with trio.open_nursery() as nursery:
        for _ in range(tasks):
            nursery.start_soon(idle)
        for _ in range(ticks):
            await tick()
        nursery.cancel_scope.cancel()
