"""A worker, which runs one shard, and its conversation with the coordinator.

`run_share` is the work. It sets up the shard, and then ticks whenever the coordinator says `go`. It
sets no timers, and is the same over TCP and MPI. `CoordinatorLink.serve` runs it, and meanwhile
listens to the coordinator, sends the heartbeats, and cancels the work when the run is over.
"""

import logging
import math
import os
import sys
import threading
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, Final, NamedTuple, TypeAlias

import trio

from fsspnet.model.errors import InputError, RunError, SpeltError, reason_for
from fsspnet.model.records import Happening, Report, Saved
from fsspnet.model.squad import Squad
from fsspnet.net.cluster.channel import Channel, Message, PeerError, pack
from fsspnet.net.cluster.exchange import CHECKPOINT, STUCK, Exchange
from fsspnet.net.cluster.heartbeat import Watchdog, heartbeat
from fsspnet.net.cluster.reports import flags_of, in_pieces, may_end_the_run, report_fields
from fsspnet.net.nursery import open_plain_nursery
from fsspnet.net.shard import Shard, open_shard

_BATCH_BYTES: Final = 2**20
_BATCHES_IN_A_WINDOW: Final = 4
_BEAT_SECONDS_A_WORKER: Final = 0.05
_LONGEST_BEAT_SECONDS: Final = 2
_ORPHAN_SECONDS: Final = 2
_FAREWELL_SECONDS: Final = 1
# Queued orders wait for `run_share` to ask for them. Urgent ones take effect as they arrive.
_QUEUED: Final = ("job", "rows", "start", "go", "count")
_URGENT: Final = ("beat", "allow", "checkpoint", "suspended", "resumed", "finish", "again")
_log = logging.getLogger(__name__)

Connect: TypeAlias = Callable[[Shard], Awaitable[Exchange]]
"""Connects a shard, once it is set up, to the other workers."""


class Terms(NamedTuple):
    """The conditions of a run, which the coordinator tells each worker on arrival."""

    workers: int
    timeout: float
    may_retry: bool = False
    """Whether the workers are to come back if one of them is lost."""

    @property
    def beat_seconds(self) -> float:
        """Return the interval of a worker's heartbeat.

        It is longer with more workers, so that the coordinator's load stays about the same.
        """
        return min(_BEAT_SECONDS_A_WORKER * self.workers, _LONGEST_BEAT_SECONDS, self.timeout / 5)


@dataclass(frozen=True)
class Assignment:
    """What a worker needs to know to run its share."""

    squad: Squad
    history: bool


async def run_share(
    coordinator: "CoordinatorLink",
    assignment: Assignment,
    number: int,
    workers: int,
    connect: Connect,
) -> None:
    """Run the cells of worker `number`, as the coordinator orders, until cancelled."""
    rows: list[Any] = []
    while (order := await coordinator.next_order("rows", "start"))[0] == "rows":
        rows += order[1]
    _, coordinator.tick, window = order
    saved = Saved(coordinator.tick, rows) if coordinator.tick else None
    async with open_shard(
        assignment.squad, history=assignment.history, worker=number, workers=workers, saved=saved
    ) as shard:
        firing = _FirstFiringLog(number, len(shard.cells))
        try:
            exchange = await connect(shard)
            coordinator.awaited = lambda: exchange.awaited
            while True:
                match await coordinator.next_order("go", "count"):
                    case ("go", budget):
                        await _tick_until_pause(
                            coordinator, shard, exchange, firing, budget, window
                        )
                    case _:
                        _report_rows(coordinator, await shard.traffic())
                        coordinator.report("traffic")
                coordinator.send_batch()
        except PeerError as error:
            await coordinator.report_lost_peer(error)


async def _tick_until_pause(
    coordinator: "CoordinatorLink",
    shard: Shard,
    exchange: Exchange,
    firing: "_FirstFiringLog",
    budget: int,
    window: int,
) -> None:
    """Run ticks up to the time `budget`, or until one of them may have ended the run.

    All the workers see the same flags, so they save and pause at the same tick.
    """
    batch_ticks = math.ceil(window / _BATCHES_IN_A_WINDOW)
    while True:
        if coordinator.tick >= coordinator.allowed:
            await coordinator.wait_until_allowed()
        coordinator.tick += 1
        report = await shard.step()
        firing.note(report)

        # The trade is the barrier: it returns once every worker has finished this tick.
        flags = flags_of(report)
        if coordinator.checkpoint_requested:
            coordinator.checkpoint_requested = False
            flags |= CHECKPOINT
        flags = await exchange.trade(flags)

        # A stuck cell has sent no frames, so the network cannot be saved after such a tick.
        saving = bool(flags & CHECKPOINT) and not flags & STUCK
        if saving:
            _report_rows(coordinator, shard.save())
        coordinator.report("report", saving, *report_fields(report))
        if may_end_the_run(flags) or report.time >= budget:
            return
        if saving or report.time % batch_ticks == 0:
            coordinator.send_batch()


def _report_rows(coordinator: "CoordinatorLink", rows: list[Any]) -> None:
    """Report a row for each cell. The rows belong to the message that is reported next."""
    for piece in in_pieces(rows):
        coordinator.report("rows", piece)


class CoordinatorLink:
    """A worker's end of its conversation with the coordinator.

    Orders come in through `next_order`, and reports go out through `report`. Reports are gathered
    into batches, so that the coordinator handles far fewer messages than ticks. A batch is also the
    worker's heartbeat, so a thread sends one at every beat, even if it is empty.

    A coordinator that is silent for twice the time-out ends the work, unless the worker is
    `patient`. If the coordinator has gone while trio is held up in a long or hung step, only that
    thread can notice. It then calls `orphaned` with the reason, which should end the process.
    """

    def __init__(
        self,
        channel: Channel,
        terms: Terms,
        *,
        patient: bool = False,
        orphaned: Callable[[str], None] | None = None,
    ) -> None:
        self.tick = 0
        """The tick in progress, or else the last."""
        self.allowed = math.inf
        """The last tick for whose report the coordinator has room. Only worker 0 is told."""
        self.checkpoint_requested = False
        self.awaited: Callable[[], str | None] = lambda: None
        """Returns the name of the other worker that this one is waiting for, if any."""
        self._channel, self._terms, self._orphaned = channel, terms, orphaned
        self._silence = Watchdog(math.inf if patient else 2 * terms.timeout)
        self._queue, self._orders = trio.open_memory_channel[Message](math.inf)
        self._more_allowed = trio.Event()
        self._batch: list[bytes] = []
        self._batch_bytes, self._batching = 0, threading.Lock()
        self._seconds_orphaned = 0.0

    async def serve(self, work: Callable[[], Awaitable[None]]) -> bool:
        """Run `work` until dismissed, and return whether the coordinator wants another attempt.

        If anything fails, the coordinator is told why, and the error is raised with its tick.
        """
        try:
            with heartbeat(self._terms.beat_seconds, self._beat):
                async with open_plain_nursery() as nursery:
                    nursery.start_soon(work)
                    nursery.start_soon(self._watch)
                    again = await self._listen()
        except BaseException as error:
            self.send_batch()
            await self._leave("abort", _reason_with_flags(error))
            if isinstance(error, RunError | InputError):
                error.at_tick(self.tick)
            raise
        await self._leave("bye")
        return again

    async def next_order(self, *kinds: str) -> Message:
        """Wait for the next queued order. Raises PeerError unless it is of one of these kinds."""
        order = await self._orders.receive()
        if order[0] not in kinds:
            raise PeerError(f"{self._channel.peer} sent {order[0]!r} out of turn")
        return order

    async def wait_until_allowed(self) -> None:
        """Wait until the coordinator has room for the report of another tick."""
        self.send_batch()
        while self.tick >= self.allowed:
            self._more_allowed = trio.Event()
            await self._more_allowed.wait()

    def report(self, *message: object) -> None:
        """Add a message to the batch, which goes with the next heartbeat at the latest."""
        body = pack(message)
        with self._batching:
            self._batch.append(body)
            self._batch_bytes += len(body)
        if self._batch_bytes > _BATCH_BYTES:
            self.send_batch()

    def send_batch(self, progressing: bool = True) -> None:
        """Send the batch so far, and with it this worker's tick and whom it is waiting for."""
        with self._batching:
            self._channel.send("batch", self.tick, progressing, self.awaited(), self._batch)
            self._batch, self._batch_bytes = [], 0

    async def report_lost_peer(self, error: PeerError) -> None:
        """Tell the coordinator that another worker is lost, and wait to be cancelled.

        If this worker left at once, it could be mistaken for the first cause of the failure.
        """
        self.send_batch()
        self._channel.send("lost", str(error))
        await trio.sleep_forever()

    async def _listen(self) -> bool:
        """Take in orders until dismissed, and return whether to come back for a retry."""
        while True:
            order = await self._channel.receive(*_QUEUED, *_URGENT)
            self._silence.reset()
            match order:
                case ("beat",):
                    pass
                case ("allow", int(time)):
                    self.allowed = time
                    self._more_allowed.set()
                case ("checkpoint",):
                    self.checkpoint_requested = True
                case ("suspended" | "resumed" as kind,):
                    self._silence.held = kind == "suspended"
                case ("finish" | "again" as kind,):
                    return bool(kind == "again")
                case _:
                    self._queue.send_nowait(order)

    async def _watch(self) -> None:
        await self._silence.expired()
        raise self._channel.silent_for(self._silence.seconds)

    def _beat(self, progressing: bool) -> None:
        """Send a heartbeat from its thread, and give up if the coordinator is long gone."""
        self.send_batch(progressing)
        if self._orphaned and self._channel.broken:
            self._seconds_orphaned += self._terms.beat_seconds
            may_rejoin = self._terms.may_retry and progressing
            if self._seconds_orphaned > (self._terms.timeout if may_rejoin else _ORPHAN_SECONDS):
                self._orphaned(f"at tick {self.tick}, lost the connection to {self._channel.peer}")

    async def _leave(self, *last_word: object) -> None:
        self._channel.send(*last_word)
        with trio.move_on_after(_FAREWELL_SECONDS, shield=True):
            await self._channel.flush()


def _reason_with_flags(error: BaseException) -> str:
    """Return why a worker stops. Its keys are spelt as flags, since a worker is a command."""
    if isinstance(error, SpeltError) and error.keys:
        return error.text(lambda key: f"--{key.replace('_', '-')}")
    return reason_for(error)


class _FirstFiringLog:
    """Logs a worker's first firing only, since a faulty automaton might fire at every tick."""

    def __init__(self, worker: int, cells: int) -> None:
        self._worker, self._cells, self._logged = worker, cells, False

    def note(self, report: Report) -> None:
        if self._logged or not _log.isEnabledFor(logging.INFO):
            return
        if fired := sum(event.what is Happening.FIRED for event in report.events):
            self._logged = True
            nodes = f"{fired:,} of its {self._cells:,} nodes"
            _log.info(f"worker {self._worker}: {nodes} fired at time {report.time:,}")


def claim_core(worker: int, workers: int) -> None:
    """Pin this process to a core of its own, if Linux offers exactly one for each worker.

    The scheduler otherwise tends to put processes that wake each other on the same core.
    """
    if sys.platform == "linux":
        cores = _cores_at_start()
        os.sched_setaffinity(0, {cores[worker]} if len(cores) == workers else cores)


@cache
def _cores_at_start() -> list[int]:
    """Return the cores that this process could use before it was pinned.

    A retry numbers the workers anew, so each must be able to choose again.
    """
    return sorted(os.sched_getaffinity(0)) if sys.platform == "linux" else []
