"""Stepping a network from Python, one tick at a time.

Half a tick cannot be taken again, so a caller that is cancelled or interrupted must not be the one
running it. A `_Ticker` runs the ticks in a task of its own, and keeps the latest. A stepper only
asks for "the tick after time t", which is safe to give up on and to ask again. For plain code, a
`_Host` keeps trio and the ticker in a thread.
"""

from collections.abc import AsyncIterator, Iterator
from concurrent.futures import Future
from contextlib import asynccontextmanager, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from threading import Thread
from typing import Self, Unpack

import trio

from fsspnet.api.running import Result, _public, require_trio
from fsspnet.files.scenario import load_scenario
from fsspnet.model.network import NodeId
from fsspnet.model.records import Entry
from fsspnet.net.nursery import open_plain_nursery
from fsspnet.net.shard import LiveNetwork
from fsspnet.plans.plan import Plan, make_plan
from fsspnet.runs import runner
from fsspnet.settings import Settings


@dataclass(frozen=True)
class Tick:
    """One configuration of a network that is being stepped.

    `time` counts from 1. `nodes` gives each node's `state`, its `role`, and the words that it
    `received` and `sent` on each port, with None for a port that has no link. `result` is None
    until the last tick.

    >>> import fsspnet
    >>> with fsspnet.network(n=4) as network:
    ...     tick = network.step()
    >>> tick.time, tick.nodes[0].sent, tick.result
    (1, (None, 1), None)
    """

    time: int
    nodes: dict[NodeId, Entry]
    result: Result | None


class _ClosedError(RuntimeError):
    def __init__(self) -> None:
        super().__init__("the network is closed. Step it inside its `with` block")


class _Ticker:
    """Runs ticks in a task of its own, so that a caller who gives up cannot cut one short."""

    def __init__(self, attempt: runner.Run, network: LiveNetwork) -> None:
        self._attempt, self._network = attempt, network
        self._latest: Tick | None = None
        self._failure: Exception | None = None
        self._wanted, self._finished = trio.Event(), trio.Event()

    async def tick_after(self, time: int) -> Tick | None:
        """Return a tick later than `time`, running one if need be, or None if the run has ended.

        Asking again for the same time gives the same tick. Once a tick has failed, every request
        for a further one raises that error.
        """
        await trio.lowlevel.checkpoint_if_cancelled()
        while self._latest is None or self._latest.time <= time:
            if self._latest and self._latest.result:
                return None
            if self._failure:
                raise self._failure
            self._wanted.set()
            await self._finished.wait()
        return self._latest

    async def serve(self) -> None:
        """Run a tick whenever one is wanted, until one fails or this task is cancelled."""
        try:
            while True:
                await self._wanted.wait()
                self._latest = await self._tick()
                self._finished.set()
                self._wanted, self._finished = trio.Event(), trio.Event()
        except Exception as error:  # Half a tick cannot be taken again, so this one is for good.
            self._failure = error
        finally:
            self._failure = self._failure or _ClosedError()
            self._finished.set()

    async def _tick(self) -> Tick:
        network, records = self._attempt.plan.network, self._attempt.records
        report = await self._attempt.step(self._network)
        ids = map(network.node_id, range(network.cells))
        nodes = dict(zip(ids, report.entries, strict=True))
        return Tick(report.time, nodes, _public(self._attempt.result) if records.ending else None)


def _plan(scenario: str | Path | None, settings: Settings) -> Plan:
    """Make a plan that keeps history, since each `Tick` shows every node's entry."""
    return make_plan(load_scenario(scenario, {**settings, "history": True}), force=True)


@asynccontextmanager
async def _open_ticker(plan: Plan) -> AsyncIterator[_Ticker]:
    attempt = runner.Run(plan, None)
    async with runner.open_network(plan) as live, open_plain_nursery() as nursery:
        ticker = _Ticker(attempt, live)
        nursery.start_soon(ticker.serve)
        yield ticker


class AsyncStepper:
    """A live network in trio, as `open_network` gives it.

    `await step()` gives the next tick, and `async for` gives all the rest. If several tasks step
    it, each tick goes to just one of them.

    >>> import fsspnet, trio
    >>> async def main():
    ...     async with fsspnet.open_network(n=3) as network:
    ...         first = await network.step()
    ...         return first.time, [tick.time async for tick in network]
    >>> trio.run(main)
    (1, [2, 3, 4, 5])
    """

    def __init__(self, ticker: _Ticker) -> None:
        self._ticker = ticker
        self._time = 0
        """The time of the last tick that a caller has been given."""

    async def step(self) -> Tick:
        """Return the next tick. If the call is cancelled, the next call returns that tick.

        Raises RuntimeError if the run has ended or the network is closed, and RunError if a worker
        has failed.
        """
        try:
            return await self.__anext__()
        except StopAsyncIteration:
            raise RuntimeError(f"the run ended at time {self._time}") from None

    def __aiter__(self) -> Self:
        return self

    async def __anext__(self) -> Tick:
        while tick := await self._ticker.tick_after(self._time):
            if tick.time > self._time:  # Otherwise another task has taken this one.
                self._time = tick.time
                return tick
        raise StopAsyncIteration


@asynccontextmanager
async def open_network(
    scenario: str | Path | None = None, **settings: Unpack[Settings]
) -> AsyncIterator[AsyncStepper]:
    """Start a network's tasks inside trio, and give an `AsyncStepper` for them.

    It takes the same scenario and keywords as `network`, such as `topology`, `n`, `time`,
    `automaton`, `faults` and `workers`, and raises InputError if they cannot be run. The cells'
    tasks end with the block.

    >>> import fsspnet, trio
    >>> async def main():
    ...     async with fsspnet.open_network(topology="torus", n=3) as network:
    ...         ticks = [tick async for tick in network]
    ...     return ticks[-1].result.fired_at
    >>> trio.run(main)
    4
    """
    require_trio("open_network", instead="`with fsspnet.network(...)`")
    async with _open_ticker(_plan(scenario, settings)) as ticker:
        yield AsyncStepper(ticker)


class _Host:
    """Runs a network under trio in a thread of its own, so that plain code can step it."""

    def __init__(self, plan: Plan) -> None:
        self._thread = Thread(target=self._run, args=[plan], name="fsspnet", daemon=True)
        self._opened: Future[tuple[_Ticker, trio.lowlevel.TrioToken]] = Future()
        self._closing: Future[None] = Future()
        self._failure: BaseException | None = None

    def open(self) -> None:
        """Start the thread, and wait until the network is ready. Raises what stopped it, if not."""
        self._thread.start()
        self._opened.result()

    def tick_after(self, time: int) -> Tick | None:
        """Call `_Ticker.tick_after` in the thread. If that has ended, raise what ended it."""
        ticker, token = self._opened.result()
        try:
            return trio.from_thread.run(ticker.tick_after, time, trio_token=token)
        except (_ClosedError, trio.RunFinishedError, trio.Cancelled):
            self._thread.join()
        raise self._failure or _ClosedError()

    def close(self) -> None:
        """End the network and wait for its thread. This works at any point of the opening, too."""
        self._closing.set_result(None)
        if self._thread.is_alive():
            self._thread.join()

    def _run(self, plan: Plan) -> None:
        try:
            trio.run(self._serve, plan)
        except BaseException as error:
            self._failure = error
            if not self._opened.done():
                self._opened.set_exception(error)

    async def _serve(self, plan: Plan) -> None:
        token = trio.lowlevel.current_trio_token()

        def cancel(_closing: object) -> None:
            with suppress(trio.RunFinishedError):
                token.run_sync_soon(scope.cancel)

        with trio.CancelScope() as scope:
            self._closing.add_done_callback(cancel)
            async with _open_ticker(plan) as ticker:
                self._opened.set_result((ticker, token))
                await trio.sleep_forever()


class Stepper:
    """A live network for plain code, as `network` gives it.

    `step()` gives the next tick, and `for` gives all the rest. If several threads step it, each
    tick goes to just one of them.

    >>> import fsspnet
    >>> with fsspnet.network(n=3) as network:
    ...     first = network.step()
    ...     rest = [tick.time for tick in network]
    >>> first.time, rest
    (1, [2, 3, 4, 5])
    """

    def __init__(self, host: _Host) -> None:
        self._host = host
        self._time = 0
        """The time of the last tick that a caller has been given."""
        self._ended = False

    def step(self) -> Tick:
        """Return the next tick. If Ctrl-C interrupts the call, the next call returns that tick.

        Raises RuntimeError if the run has ended or the network is closed, and RunError if a worker
        has failed.
        """
        try:
            return self.__next__()
        except StopIteration:
            raise RuntimeError(f"the run ended at time {self._time}") from None

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Tick:
        while not self._ended and (tick := self._host.tick_after(self._time)):
            # No call comes between this test and the return, so neither can Ctrl-C or a thread.
            if tick.time > self._time:
                self._time, self._ended = tick.time, tick.result is not None
                return tick
        raise StopIteration


@contextmanager
def network(scenario: str | Path | None = None, **settings: Unpack[Settings]) -> Iterator[Stepper]:
    """Start a network, and give a `Stepper` that runs it one tick at a time.

    `scenario` is a scenario's file or the name of a built-in one. The keywords are a scenario's
    keys, as for `run`, and override the file:

    - `topology`, `n`, `start`, `directed`, `undirected`, `graph_format` and `component` choose
      the network and its generals.
    - `time` and `bits` choose a built-in solution. `automaton` or `rules` gives your own instead.
    - `general`, `quiescent`, `firing`, `border`, `order`, `table`, `layout` and `as_is` say how
      to read the table in `rules`.
    - `faults` and `seed` disturb the run, and `max_ticks` limits it.
    - `workers`, `timeout` and `join_timeout` spread it over processes.

    Raises InputError if they cannot be run. No run directory is written. The cells' tasks live in a
    thread until the block ends. Inside trio, use `open_network`.

    >>> import fsspnet
    >>> with fsspnet.network(topology="line", n=4) as network:
    ...     *_, last = network
    >>> last.time, last.nodes[3].state, last.result.fired_at
    (7, 'firing', 7)
    """
    host = _Host(_plan(scenario, settings))
    try:
        host.open()
        yield Stepper(host)
    finally:
        host.close()
