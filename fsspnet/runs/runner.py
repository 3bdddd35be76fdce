"""One run from start to finish: drive the network, judge the records, keep the files."""

import logging
from collections.abc import Callable, Iterator
from contextlib import AbstractAsyncContextManager, contextmanager, suppress
from functools import cached_property
from pathlib import Path
from time import monotonic
from typing import Final, TypeAlias

import trio

from fsspnet.model import limits
from fsspnet.model.engine import Engine
from fsspnet.model.errors import InputError, RunError, reason_for
from fsspnet.model.fingerprint import difference
from fsspnet.model.interruption import StoppableWork
from fsspnet.model.network import plain_size, size_text
from fsspnet.model.records import Ending, Records, Report, Saved, SavedCell
from fsspnet.model.verdict import Verdict, explain, judge
from fsspnet.net.cluster.channel import PeerError
from fsspnet.net.shard import LiveNetwork, open_shard
from fsspnet.plans.plan import Plan
from fsspnet.plans.reading import reading_of
from fsspnet.plans.source import source_of
from fsspnet.runs.fingerprint import file_names, fingerprint, user_code
from fsspnet.runs.hints import hint_for
from fsspnet.store.checkpoint import Checkpoint
from fsspnet.store.summary import Summary
from fsspnet.store.writer import RunWriter

Watcher: TypeAlias = Callable[[Report], object]
Opener: TypeAlias = Callable[[Plan, Saved | None], AbstractAsyncContextManager[LiveNetwork]]

_log = logging.getLogger(__name__)
_SHARE_OF_RUN: Final = 0.02
_SHORTEST_SECONDS: Final = 1.0
_USUAL_SECONDS: Final = 30.0
_GUESSED_SECONDS_A_CELL: Final = 12e-6


def open_network(
    plan: Plan, saved: Saved | None = None
) -> AbstractAsyncContextManager[LiveNetwork]:
    """Return a context that starts the plan's network, in this process or in local workers."""
    if not plan.distributed:
        return open_shard(plan.squad, history=plan.history, saved=saved)
    from fsspnet.runs.over_tcp import open_local_workers

    return open_local_workers(plan, saved)


async def _in_thread(function: Callable[..., object], *arguments: object) -> None:
    """Call a function in a thread that ends on cancellation or Ctrl-C, even inside a `step`."""
    work = StoppableWork()
    try:
        await trio.to_thread.run_sync(work.call, function, *arguments, abandon_on_cancel=True)
    except BaseException as error:
        with trio.CancelScope(shield=True):
            await trio.to_thread.run_sync(work.stop, error)
        raise


class Run:
    """One run of a plan, kept in a new directory under `out` unless that is None.

    `result` is true at every moment: it says `aborted` until the run has ended and is saved.
    """

    def __init__(self, plan: Plan, out: Path | None, opener: Opener = open_network) -> None:
        if opener is open_network and plan.workers > limits.LOCAL_WORKERS:
            raise InputError(f"at most {limits.LOCAL_WORKERS} workers can be local to one command.")
        self.plan, self._open = plan, opener
        self._source = source_of(plan)
        self._reading = reading_of(plan.scenario, plan.candidate)
        self._checkpoint = Checkpoint({}, plan.force)
        self._writer: RunWriter | None = None
        self._saved = False
        self._abort_reason = "the run has not finished, or was killed"
        self._watched = 0
        self.records = self._records_at_checkpoint()
        if plan.engine is not Engine.TASKS and (plan.checkpoint_every or plan.retries):
            _log.warning(f"the engine '{plan.engine}' takes no checkpoints. Only 'tasks' does.")
        if out is not None:
            self._begin_in(out)

    @property
    def result(self) -> Summary:
        plan, records = self.plan, self.records
        finished = records.ending not in (None, Ending.ABORTED)
        return Summary(
            verdict=judge(records, plan.expected),
            fired_at=records.first_firing,
            expected=plan.expected,
            detail=self._explanation if finished else self._abort_reason,
            ticks=records.time,
            bits=plan.squad.bits,
            scenario=plan.scenario.settings() | {"n": plain_size(plan.network.size)},
            run_dir=self._writer.run_dir if self._writer else None,
            solution=plan.candidate.title,
            network=plan.network,
            colours=plan.candidate.colours,
            squad=plan.squad,
            read_nodes=records.__iter__,
            read_source=lambda: self._source,
            reading=self._reading,
            warnings=plan.candidate.warnings,
        )

    @cached_property
    def _explanation(self) -> str:
        """The sentence that says who fired when, with a hint if a run without faults has failed."""
        squad, records = self.plan.squad, self.records
        parts = [explain(records, self.plan.expected, squad.faults)]
        if too_late := self.plan.faults_after(records.time):
            parts.append(f"the run ended before {', '.join(map(repr, too_late))}")
        verdict = judge(records, self.plan.expected)
        if verdict is not Verdict.SYNCHRONIZED and not squad.faults:
            hint = hint_for(
                self.plan.scenario, self.plan.candidate, [squad.network], records.first_firing
            )
            parts += [f"hint: {hint}"] if hint else []
        return "; ".join(parts)

    def _grow_budget(self) -> bool:
        """Give an undecided run more ticks if its plan allows, and tell whether it can go on."""
        if judge(self.records, self.plan.expected) is not Verdict.UNDECIDED:
            return False
        self.records.budget = max(self.records.budget, self.plan.grown_budget())
        return self.records.budget > self.records.time

    async def _seek_cycle(self) -> None:
        """Try to prove that a run which has ended undecided goes round a cycle."""
        if judge(self.records, self.plan.expected) is Verdict.UNDECIDED:
            from fsspnet.engines.cycles import close_cycles  # An emulated run seldom needs numpy.

            check = trio.from_thread.check_cancelled
            await _in_thread(close_cycles, self.plan.squad, [self.records], check)

    def continue_in(self, writer: RunWriter, checkpoint: Checkpoint) -> None:
        """Become the run that this directory held at this checkpoint."""
        self._writer, self._checkpoint = writer, checkpoint
        self._rewind()

    async def execute(self, watch: Watcher = lambda _: None) -> None:
        """Run to the end. Whatever cuts the run short is raised once its files are saved."""
        try:
            with self._aborting():
                if self.plan.engine is Engine.TASKS:
                    await self._emulate_with_retries(watch)
                else:
                    await self._simulate(watch)
        finally:
            self._save()

    def abandon(self, error: BaseException) -> None:
        """Save the run after trio itself has broken, which leaves `execute` unfinished."""
        with suppress(BaseException), self._aborting():
            raise error
        self._save()

    async def _emulate_with_retries(self, watch: Watcher) -> None:
        """Emulate the run. If a worker is lost, go back to the last checkpoint and try again."""
        self.plan.workload.warn_if_workers_slow_it()
        retries, reference = self.plan.retries, self.plan.scenario.automaton_reference
        code = user_code(reference) if retries else {}
        for retry in range(1, retries + 1):
            try:
                return await self._emulate(watch)
            except PeerError as error:
                if self._saved:
                    raise
                if problem := difference(code, user_code(reference), file_names(reference)):
                    raise RunError(f"{error}. No retry can follow, as {problem} by now") from error
                time = self._checkpoint.time
                _log.warning(f"{error}. Going on from time {time} (retry {retry} of {retries}).")
            self._rewind()
        return await self._emulate(watch)

    async def _emulate(self, watch: Watcher) -> None:
        plan, checkpoint = self.plan, self._checkpoint
        saved = Saved(checkpoint.time, checkpoint.cells) if checkpoint.time else None
        worth_saving = self._writer or plan.retries
        async with self._open(plan, saved) as network:
            self.records.blocks = list(network.parts)  # A retry may have fewer workers.
            schedule = Schedule(plan.checkpoint_every, plan.network.cells)
            while self.records.ending is None:
                if worth_saving and schedule.request_is_due():
                    network.request_checkpoint()
                network.run_ahead(self.records.budget)
                report = await self.step(network)
                if report.time > self._watched:  # A retry takes some ticks again.
                    self._watched = report.time
                    watch(report)
                if report.saved and self.records.ending is None:
                    with schedule.committing():
                        await self._commit(report.saved)
            # Save before the workers exit, because Compose then stops everything.
            self._save()

    async def step(self, network: LiveNetwork) -> Report:
        """Take one tick, and add it to the records and the history."""
        report = await network.step()
        if report.time != self.records.time + 1:
            raise RunError(f"time {report.time} was reported after time {self.records.time}")
        self.records.add(report)
        if self._grow_budget():
            self.records.ending = None
        elif self.records.ending is not None:
            await self._seek_cycle()
        if self._writer:
            self._writer.add(report)
        if self.records.ending is not None:
            self.records.traffic = await network.traffic()
        return report

    async def _simulate(self, watch: Watcher) -> None:
        """Run on the array or the memo engine, in a thread, so that it can be cancelled."""
        from fsspnet.engines import cores
        from fsspnet.engines.simulator import Simulator

        def progress(time: int) -> None:
            trio.from_thread.check_cancelled()
            watch(Report(time, [], True, []))

        def simulate(cell_ticks: int) -> None:
            simulator = Simulator(plan.squad, cell_ticks=cell_ticks, memory=plan.memory)
            simulator.run(plan.engine, [self.records], progress, threads=cores())

        plan = self.plan
        await _in_thread(simulate, plan.cell_ticks)
        if self._grow_budget():
            self.records = plan.candidate.records(plan.network, self.records.budget)
            await _in_thread(simulate, plan.network.cells * self.records.budget)
        await self._seek_cycle()

    def _begin_in(self, out: Path) -> None:
        plan, network = self.plan, self.plan.network
        writer = RunWriter.create(out, f"{network.topology}-n{size_text(network.size)}")
        self._writer = writer
        try:
            writer.begin(self.result, plan.scenario)
            self._checkpoint = Checkpoint(fingerprint(plan, writer.run_dir), plan.force)
            writer.go_on_from(self._checkpoint, self.result, history=plan.history)
        except BaseException:
            writer.close()
            raise

    def _rewind(self) -> None:
        """Put the records and the files back to the last checkpoint."""
        self.records = self._records_at_checkpoint()
        if self._writer:
            self._writer.go_on_from(self._checkpoint, self.result, history=self.plan.history)

    def _records_at_checkpoint(self) -> Records:
        records = self.plan.candidate.records(self.plan.network)
        records.blocks = self.plan.parts
        if self._checkpoint.progress:
            records.restore(self._checkpoint.progress)
        return records

    async def _commit(self, cells: list[SavedCell]) -> None:
        """Keep a checkpoint of these cells, on disk if the run has a directory."""
        checkpoint = self._checkpoint._replace(progress=self.records.progress(), cells=tuple(cells))
        if self._writer and self.plan.distributed:  # Workers must get answers meanwhile.
            checkpoint = await trio.to_thread.run_sync(self._writer.commit, checkpoint, self.result)
        elif self._writer:
            checkpoint = self._writer.commit(checkpoint, self.result)
        if all(cell.before is not None for cell in cells):  # Otherwise a retry needs the last one.
            self._checkpoint = checkpoint

    @trio.lowlevel.enable_ki_protection
    def _save(self) -> None:
        if self._writer is None or self._saved:
            return
        try:
            with self._aborting():
                self._writer.finish(self.result)
        except BaseException:
            self._writer.note_failure(self.result)
            raise
        finally:
            self._saved = True
            self._writer.close()

    @contextmanager
    def _aborting(self) -> Iterator[None]:
        """Mark the run as aborted, with the reason, if the block raises before the run is saved."""
        try:
            yield
        except BaseException as error:
            if not self._saved:
                self.records.ending = Ending.ABORTED
                self._abort_reason = f"stopped after time {self.records.time}: {reason_for(error)}"
            raise


class Schedule:
    """Decides when a run asks for a checkpoint: each `every` seconds, if that is given.

    Otherwise the interval is the run's age, kept between a second and half a minute, so that a
    short run loses little and a long one saves seldom. It is stretched further if checkpoints would
    take more than 2% of the run. The cost of the first is guessed from the number of cells.
    """

    def __init__(
        self, every: float | None, cells: int, clock: Callable[[], float] = monotonic
    ) -> None:
        self._every, self._clock = every, clock
        self._began = self._last_tick = clock()
        self._tick_seconds = 0.0
        self._due = self._next_due(cost=cells * _GUESSED_SECONDS_A_CELL)

    def request_is_due(self) -> bool:
        """Tell whether to ask for a checkpoint. Call this before each tick, which it also times.

        After it has said yes, it says no until that checkpoint has been committed.
        """
        now = self._clock()
        self._tick_seconds, self._last_tick = now - self._last_tick, now
        if now < self._due:
            return False
        self._due = float("inf")
        return True

    @contextmanager
    def committing(self) -> Iterator[None]:
        """Time the block that writes a checkpoint, and set the next one by its cost.

        The cost includes what saving the cells added to the tick that has just ended.
        """
        began = self._clock()
        saving = max(began - self._last_tick - self._tick_seconds, 0)
        yield
        self._last_tick = self._clock()
        self._due = self._next_due(cost=saving + self._last_tick - began)

    def _next_due(self, cost: float) -> float:
        now = self._clock()
        wanted = min(max(now - self._began, _SHORTEST_SECONDS), _USUAL_SECONDS)
        return now + (self._every or max(wanted, cost / _SHARE_OF_RUN))
