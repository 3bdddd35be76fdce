"""The coordinator, which joins the workers' reports into those of the whole network."""

import math
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from typing import Any, Final

import trio

from fsspnet.model.partition import in_cell_order, owners
from fsspnet.model.records import Report, Saved, SavedCell, Traffic
from fsspnet.net.cluster.channel import Message, PeerError, unpack
from fsspnet.net.cluster.heartbeat import Watchdog
from fsspnet.net.cluster.reports import flags_of, in_pieces, may_end_the_run, read_report
from fsspnet.net.cluster.roster import Member, Roster
from fsspnet.net.nursery import open_plain_nursery

_MOST_TICKS_AHEAD: Final = 2048
_FEWEST_TICKS_AHEAD: Final = 8
_MOST_ENTRIES_AHEAD: Final = 2_000_000
_GRACE_SECONDS: Final = 1
_DEADLOCK_TIMEOUTS: Final = 1.25  # Above 1, so that a silent worker is named before a deadlock is.


class Coordinator:
    """A `LiveNetwork` whose cells are on workers.

    If each tick waited for this process, it would be the bottleneck. So the workers run ahead, and
    `step` only takes the next report from each one's inbox. Two things hold the workers back.

    - They *pause* at the time given in `go`, and after any tick that may have ended the run. The
      flags tell them of such a tick, and the reports tell the coordinator, so no message is needed.
      They therefore never run past the end, and the next `step`, if there is one, sends `go` again.
    - They stay within a *window* of ticks after the last one taken, which bounds the inboxes.

    When a worker fails, the ticks that all have reported are still given, and then PeerError is
    raised with the first cause.
    """

    def __init__(
        self,
        roster: Roster,
        workers: Sequence[Member],
        parts: Sequence[Sequence[int]],
        history: bool,
    ) -> None:
        self.parts = parts
        self._roster, self._workers, self._owner = roster, workers, owners(parts)
        room = _MOST_ENTRIES_AHEAD // len(self._owner) if history else _MOST_TICKS_AHEAD
        self._window = max(min(room, _MOST_TICKS_AHEAD), _FEWEST_TICKS_AHEAD, len(workers))
        self._time = self._budget = self._allowed = 0
        self._pause_at: int | None = None
        """The time at which the workers will pause at the latest, or None if they have."""
        self._deadlock: str | None = None
        self._give_up_at = math.inf

    def start(self, saved: Saved | None) -> None:
        """Send each worker its cells from the checkpoint, if any, and have it set up its shard."""
        self._time = saved.time if saved else 0
        for worker, part in zip(self._workers, self.parts, strict=True):
            for piece in in_pieces([saved.cells[cell] for cell in part] if saved else []):
                worker.channel.send("rows", piece)
            worker.channel.send("start", self._time, self._window)

    def run_ahead(self, budget: int) -> None:
        """Let the workers run up to this time before they pause."""
        self._budget = budget

    def request_checkpoint(self) -> None:
        """Ask worker 0 for a checkpoint. Its flags tell the others, so all save the same tick."""
        self._workers[0].channel.send("checkpoint")

    async def step(self) -> Report:
        """Return the next tick's report. Raises PeerError if a worker failed before making it."""
        await trio.lowlevel.checkpoint()
        self._let_run()
        reports, saved = [], []
        for worker in self._workers:
            message, rows = await self._next_from(worker, "report")
            with worker.channel.reading():
                _, saving, *fields = message
                reports.append(read_report(*fields))
                saved.append([SavedCell(*row) for row in rows])
        self._time += 1
        events = [event for report in reports for event in report.events]
        whole = Report(
            self._time,
            sorted(events, key=lambda event: event.cell),
            any(report.changed for report in reports),
            in_cell_order(self._owner, [report.entries for report in reports]),
            in_cell_order(self._owner, saved) if saving else None,
        )
        if may_end_the_run(flags_of(whole)) or self._time == self._pause_at:
            self._pause_at = None
        return whole

    async def traffic(self) -> list[Traffic]:
        """Fetch each cell's counts of frames and words. The workers must be paused."""
        if self._pause_at is not None:
            raise RuntimeError("the workers have run ahead, so their counts are not this tick's")
        self._tell_workers("count")
        counts = []
        for worker in self._workers:
            _, rows = await self._next_from(worker, "traffic")
            with worker.channel.reading():
                counts.append(list(map(Traffic._make, rows)))
        return in_cell_order(self._owner, counts)

    async def watch_for_deadlock(self) -> None:
        """Fail the run if every worker does nothing but wait for another, for too long.

        Workers that all reach the coordinator may still fail to reach each other, and their
        heartbeats alone would not show it.
        """
        seconds = _DEADLOCK_TIMEOUTS * self._roster.terms.timeout
        while self._deadlock is None:
            before = [worker.signs_of_work for worker in self._workers]
            await Watchdog(seconds).expired()
            idle = before == [worker.signs_of_work for worker in self._workers]
            if idle and not any(worker.silence.held for worker in self._workers):
                waits = [f"{each.channel.peer} waits for {each.awaited}" for each in self._workers]
                self._deadlock = f"the workers cannot reach each other: {'; '.join(waits[:8])}"
        self._roster.notify()

    def _let_run(self) -> None:
        """Move the window on if a quarter of it is used, and restart the workers if they paused.

        Only worker 0 is told of the window, since the barrier makes the others wait for it.
        """
        if self._allowed - self._time <= self._window * 3 // 4:
            self._allowed = self._time + self._window
            self._workers[0].channel.send("allow", self._allowed)
        if self._pause_at is None:
            self._pause_at = max(self._budget, self._time + 1)
            self._tell_workers("go", self._pause_at)

    def _tell_workers(self, *order: object) -> None:
        for worker in self._workers:
            worker.channel.send(*order)

    async def _next_from(self, worker: Member, kind: str) -> tuple[Message, list[Any]]:
        """Wait for a worker's next message of this kind, and return it with the rows before it."""
        rows: list[Any] = []
        while True:
            while not worker.inbox:
                await self._await_news(worker)
            with worker.channel.reading():
                message = unpack(worker.inbox.popleft())
                if message[0] == kind:
                    return message, rows
                _, piece = message
                rows += piece

    async def _await_news(self, awaited: Member) -> None:
        """Wait until any worker has news, or raise PeerError if the run has failed.

        After a failure, this allows a moment for the last reports and for word of the first cause.
        A worker's own failure is a better cause than another's complaint of having lost it.
        """
        failed = [worker for worker in self._workers if worker.failure]
        witnesses = [worker for worker in self._workers if worker.lost_peer]
        if failed or witnesses or self._deadlock:
            self._give_up_at = min(self._give_up_at, trio.current_time() + _GRACE_SECONDS)
            if awaited.failure or trio.current_time() >= self._give_up_at:
                source = (failed or witnesses or self._workers)[0]
                reason = source.failure or source.lost_peer or self._deadlock
                awaited_tick = self._time if self._pause_at is None else self._time + 1
                raise PeerError(str(reason)).at_tick(max(source.tick, awaited_tick))
        with trio.move_on_at(self._give_up_at):
            await self._roster.news()


@asynccontextmanager
async def coordinate(
    roster: Roster,
    workers: Sequence[Member],
    parts: Sequence[Sequence[int]],
    saved: Saved | None,
    *,
    history: bool,
) -> AsyncIterator[Coordinator]:
    """Start these workers, each on its part of the cells, and give the network that they run."""
    coordinator = Coordinator(roster, workers, parts, history)
    coordinator.start(saved)
    async with open_plain_nursery() as nursery:
        nursery.start_soon(coordinator.watch_for_deadlock)
        yield coordinator
