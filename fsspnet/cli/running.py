"""Executing a run, showing its progress and printing its verdict, for every command that does."""

import logging
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import replace

import trio

from fsspnet.cli.containers import command_for, is_composed
from fsspnet.cli.memory import memory_in_reserve
from fsspnet.cli.output import Status, complain, prints_to_stderr, progress_bar, say, say_json
from fsspnet.cli.progress import ProgressLines
from fsspnet.files.keys import command_line
from fsspnet.model.verdict import Verdict
from fsspnet.plans.plan import Plan
from fsspnet.plans.reading import reading_line
from fsspnet.runs.fingerprint import check_ranks_agree
from fsspnet.runs.ranks import Ranks
from fsspnet.runs.runner import Run, Watcher
from fsspnet.store.summary import Summary
from fsspnet.views.live import LiveView
from fsspnet.views.terminal import headline, outcome

_log = logging.getLogger(__name__)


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


def run_on_ranks(
    ranks: Ranks,
    prepare: Callable[[], Plan | Summary],
    begin: Callable[[Plan], tuple[Run, LiveView | None]],
    as_json: bool,
) -> Status:
    """Make a plan on every rank and, if they all agree, execute the run that `begin` makes of it.

    `prepare` returns the plan, or the summary of a run that has already finished.
    """
    prepared = ranks.together(prepare)
    if isinstance(prepared, Summary):
        if ranks.rank:
            return Status.OK
        complain(f"{prepared.run_dir} has already finished. There is nothing to resume.")
        return _tell_outcome(prepared, as_json)
    check_ranks_agree([prepared.scenario], ranks)
    attempt, live = ranks.together(lambda: begin(prepared))
    if attempt.plan.retries and not ranks.is_alone:
        attempt.plan = replace(attempt.plan, retries=0)
        if ranks.rank == 0:
            _log.warning("MPI cannot retry, as a lost rank ends all. Use `fsspnet resume`.")
    with ranks.ending_all_on_failure(attempt.plan.timeout):
        if ranks.rank == 0:
            return run_and_report(attempt, as_json, live)
        from fsspnet.runs.over_mpi import work_as_rank

        trio.run(work_as_rank, attempt.plan)
    return Status.OK


def _tell_outcome(result: Summary, as_json: bool, live: LiveView | None = None) -> Status:
    if as_json:
        say_json(result.as_json())
    else:
        verdict = [headline(result), outcome(result)]
        if result.reading:
            verdict.append(reading_line(result.reading))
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
    return command_for(*words) if is_composed() else command_line(*words)
