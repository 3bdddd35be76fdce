"""Executing a run, showing its progress and printing its verdict, for every command that does."""

from collections.abc import Callable, Mapping
from contextlib import nullcontext
from dataclasses import replace
from typing import TypeAlias

import trio

from fsspnet.cli.containers import command_for, is_composed, reworded
from fsspnet.cli.memory import memory_in_reserve
from fsspnet.cli.output import (
    Status,
    complain,
    prints_to_stderr,
    progress_bar,
    say,
    say_json,
    shell_line,
)
from fsspnet.cli.progress import ProgressLines
from fsspnet.cli.ranks import ending_all_ranks_on_failure, on_every_rank, rank_and_size
from fsspnet.model.errors import InputError
from fsspnet.model.verdict import Verdict
from fsspnet.runs.runner import Opener, Run, Watcher, open_network
from fsspnet.store.summary import Summary
from fsspnet.views.live import LiveView
from fsspnet.views.terminal import headline, outcome

Prepared: TypeAlias = tuple[Run, LiveView | None] | Summary
"""A run to execute, with its live view if it has one, or a run that has already finished."""


def run_and_report(attempt: Run, as_json: bool, live: LiveView | None = None) -> Status:
    """Execute the run, print its verdict even if it is cut short, and return the exit status."""
    bar = progress_bar(attempt.plan.likely_ticks, "ticks", hidden=live is not None)
    view = live or (ProgressLines(attempt) if bar.disable else None)
    watch: Watcher = view.show if view else lambda report: bar.update(report.time - bar.n)
    try:
        with memory_in_reserve(attempt.abandon), live or nullcontext(), prints_to_stderr(), bar:
            trio.run(attempt.execute, watch)
    except KeyboardInterrupt:
        if attempt.result.verdict is Verdict.ABORTED:  # Otherwise it came too late to matter.
            raise
    finally:
        status = _tell_outcome(attempt.result, as_json, live)
    return status


def run_on_any_ranks(prepare: Callable[[Opener], Prepared], as_json: bool) -> Status:
    """Execute what `prepare` returns: here, or on all the ranks if mpiexec started the command."""
    rank, size = rank_and_size()
    if size == 1:
        prepared = prepare(open_network)
    else:
        from fsspnet.runs.over_mpi import open_ranks, work_as_rank

        prepared = on_every_rank(lambda: prepare(open_ranks))
    if isinstance(prepared, Summary):
        if rank:
            return Status.OK
        complain(f"{prepared.run_dir} has already finished. There is nothing to resume.")
        return _tell_outcome(prepared, as_json)
    attempt, live = prepared
    if size == 1:
        return run_and_report(attempt, as_json, live)
    if attempt.plan.retries:
        attempt.plan = replace(attempt.plan, retries=0)
        if rank == 0:
            complain("Warning: MPI cannot retry, as a lost rank ends all. Use `fsspnet resume`.")
    with ending_all_ranks_on_failure(attempt.plan.timeout):
        if rank == 0:
            return run_and_report(attempt, as_json, live)
        trio.run(work_as_rank, attempt.plan)
    return Status.OK


def rank_settings(flags: Mapping[str, object], size: int) -> dict[str, object]:
    """Return the scenario's keys that follow from running on `size` MPI ranks."""
    if size == 1:
        return {}
    if flags["workers"] not in (None, str(size)):
        raise InputError(f"--workers: under mpiexec the {size} ranks are the workers. Drop it.")
    return {"workers": size}


def _tell_outcome(result: Summary, as_json: bool, live: LiveView | None = None) -> Status:
    if as_json:
        say_json(result.as_json())
    else:
        verdict = [headline(result), reworded(outcome(result))]
        say([*(live.wrapped(verdict) if live else verdict), f"logs: {result.run_dir}"])
        if result.verdict is Verdict.ABORTED:
            say(f"to finish it: {_command('resume', result)}")
        if is_composed():
            say(f"to see the logs: {_command('logs', result)}")
    if result.verdict is Verdict.SYNCHRONIZED:
        return Status.OK
    return Status.NOT_SYNCHRONIZED if result.verdict.is_failure else Status.BROKEN


def _command(name: str, result: Summary) -> str:
    words = [name, str(result.run_dir)]
    return command_for(*words) if is_composed() else shell_line(["fsspnet", *words])
