"""A worker, which runs one shard, and its conversation with the coordinator."""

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

from fsspnet.model.errors import InputError, RunError, reason_for
from fsspnet.model.records import Happening, Report, Saved
from fsspnet.model.squad import Squad
from fsspnet.net.cluster.channel import Channel, Message, PeerError, pack
from fsspnet.net.cluster.exchange import CHECKPOINT, STUCK, Exchange
from fsspnet.net.cluster.heartbeat import Watchdog, heartbeat
from fsspnet.net.cluster.reports import flags_of, in_pieces, may_end_the_run, report_fields
from fsspnet.net.nursery import open_plain_nursery
from fsspnet.net.shard import Shard, open_shard

_BATCH_BYTES: Final = 2**20
_BEAT_SECONDS_A_WORKER: Final = 0.05
_LONGEST_BEAT_SECONDS: Final = 2
_ORPHAN_SECONDS: Final = 2
_FAREWELL_SECONDS: Final = 1
_QUEUED: Final = ("job", "rows", "start", "go", "count")
_URGENT: Final = ("beat", "allow", "checkpoint", "suspended", "resumed", "finish", "again")
Connect: TypeAlias = Callable[[Shard], Awaitable[Exchange]]

_BATCHES_IN_A_WINDOW: Final = 4
_log = logging.getLogger(__name__)


class Terms(NamedTuple):
    """What a worker is told on arrival."""

    workers: int
    timeout: float
    may_retry: bool = False
    """Whether the workers are to come back if one of them is lost."""

    @property
    def beat_seconds(self) -> float:
        """Longer with more workers, so that the coordinator's load stays about the same."""
        return min(_BEAT_SECONDS_A_WORKER * self.workers, _LONGEST_BEAT_SECONDS, self.timeout / 5)


class CoordinatorLink:
    """`orphaned` is called from a thread if the coordinator has gone and trio does not notice."""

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
        """Which other worker this one is waiting for."""
        self._channel, self._terms, self._orphaned = channel, terms, orphaned
        self._silence = Watchdog(math.inf if patient else 2 * terms.timeout)
        self._queue, self._orders = trio.open_memory_channel[Message](math.inf)
        self._more_allowed = trio.Event()
        self._batch: list[bytes] = []
        self._batch_bytes, self._batching = 0, threading.Lock()
        self._seconds_orphaned = 0.0

    async def serve(self, work: Callable[[], Awaitable[None]]) -> bool:
        """Work until dismissed, and give whether the coordinator wants another attempt."""
        try:
            with heartbeat(self._terms.beat_seconds, self._beat):
                async with open_plain_nursery() as nursery:
                    nursery.start_soon(work)
                    nursery.start_soon(self._watch)
                    again = await self._listen()
        except BaseException as error:
            self.send_batch()
            await self._leave("abort", reason_for(error))
            if isinstance(error, RunError | InputError) and not str(error).startswith("at tick"):
                raise type(error)(f"at tick {self.tick}, {error}") from None
            raise
        await self._leave("bye")
        return again

    async def next_order(self, *kinds: str) -> Message:
        order = await self._orders.receive()
        if order[0] not in kinds:
            raise PeerError(f"{self._channel.peer} sent {order[0]!r} out of turn")
        return order

    async def wait_until_allowed(self) -> None:
        self.send_batch()
        while self.tick >= self.allowed:
            self._more_allowed = trio.Event()
            await self._more_allowed.wait()

    def report(self, *message: object) -> None:
        """Add to the batch, which goes with the next heartbeat at the latest."""
        body = pack(message)
        with self._batching:
            self._batch.append(body)
            self._batch_bytes += len(body)
        if self._batch_bytes > _BATCH_BYTES:
            self.send_batch()

    def send_batch(self, progressing: bool = True) -> None:
        with self._batching:
            self._channel.send("batch", self.tick, progressing, self.awaited(), self._batch)
            self._batch, self._batch_bytes = [], 0

    async def report_lost_peer(self, error: PeerError) -> None:
        """Then wait: the coordinator knows the first cause, and leaving would look like one."""
        self.send_batch()
        self._channel.send("lost", str(error))
        await trio.sleep_forever()

    async def _listen(self) -> bool:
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


@dataclass(frozen=True)
class Assignment:
    """What a worker needs to know to run its share."""

    squad: Squad
    history: bool


def claim_core(worker: int, workers: int) -> None:
    """With a core for each worker, keep to one: schedulers stack processes that wake together."""
    if sys.platform == "linux":
        cores = _cores_at_start()
        os.sched_setaffinity(0, {cores[worker]} if len(cores) == workers else cores)


@cache
def _cores_at_start() -> list[int]:
    """A retry numbers the workers anew, so each must be able to choose again."""
    return sorted(os.sched_getaffinity(0)) if sys.platform == "linux" else []


class _FirstFiringLog:
    """Logs a worker's first firing. An automaton that fails might fire at every later tick."""

    def __init__(self, worker: int, cells: int) -> None:
        self._worker, self._cells, self._logged = worker, cells, False

    def note(self, report: Report) -> None:
        if self._logged or not _log.isEnabledFor(logging.INFO):
            return
        if fired := sum(event.what is Happening.FIRED for event in report.events):
            self._logged = True
            nodes = f"{fired:,} of its {self._cells:,} nodes"
            _log.info(f"worker {self._worker}: {nodes} fired at time {report.time:,}")


async def run_share(
    coordinator: CoordinatorLink,
    assignment: Assignment,
    number: int,
    workers: int,
    connect: Connect,
) -> None:
    """Serve the coordinator until cancelled."""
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
    coordinator: CoordinatorLink,
    shard: Shard,
    exchange: Exchange,
    firing: _FirstFiringLog,
    budget: int,
    window: int,
) -> None:
    batch_ticks = math.ceil(window / _BATCHES_IN_A_WINDOW)
    while True:
        if coordinator.tick >= coordinator.allowed:
            await coordinator.wait_until_allowed()
        coordinator.tick += 1
        report = await shard.step()
        firing.note(report)
        flags = flags_of(report)
        if coordinator.checkpoint_requested:
            coordinator.checkpoint_requested = False
            flags |= CHECKPOINT
        flags = await exchange.trade(flags)
        saving = bool(flags & CHECKPOINT) and not flags & STUCK
        if saving:
            _report_rows(coordinator, shard.save())
        coordinator.report("report", saving, *report_fields(report))
        if may_end_the_run(flags) or report.time >= budget:
            return
        if saving or report.time % batch_ticks == 0:
            coordinator.send_batch()


def _report_rows(coordinator: CoordinatorLink, rows: list[Any]) -> None:
    for piece in in_pieces(rows):
        coordinator.report("rows", piece)
