"""fsspnet verify"""

import gc
import sys
from collections.abc import Callable, Iterator
from contextlib import nullcontext, suppress
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from fsspnet.cli.options import (
    budget_option,
    flag_for,
    force_option,
    json_option,
    memory_option,
    model_options,
    scenario_from,
)
from fsspnet.cli.output import (
    Status,
    complain,
    prints_to_stderr,
    progress_bar,
    say,
    say_json,
    shell_line,
    stop_if_unread,
)
from fsspnet.cli.ranks import (
    Made,
    ending_all_ranks_on_failure,
    on_every_rank,
    rank_and_size,
    stop_if_another_rank_failed,
)
from fsspnet.cli.repair import repair_command
from fsspnet.model.errors import InputError
from fsspnet.model.network import Size, size_text

if TYPE_CHECKING:
    from fsspnet.files.scenario import Scenario
    from fsspnet.model.network import Network
    from fsspnet.plans.sweep import Sweep
    from fsspnet.runs.sweep import Findings
    from fsspnet.runs.verification import Verification

_MANY_TABLES = 100
_RANK_0_SECONDS = 2
"""How long a rank that has failed leaves rank 0 to print what is finished."""


class Subject(NamedTuple):
    """One automaton or table, and the arguments that name it."""

    scenario: "Scenario"
    reference: str | None
    flags: dict[str, object]


class Outcome(NamedTuple):
    subject: Subject
    check: "Verification | None"
    """None if the table could not be run, for the reason in `lines`."""
    lines: list[str]

    def as_json(self) -> dict[str, Any]:
        return self.check.as_json() if self.check else {"ok": False, "error": self.lines[0]}


def reach(check: "Verification") -> str:
    if check.passes_up_to:
        return f"passes 2..{check.passes_up_to}"
    return "passes no sizes from 2 up" if check.results[0].n == 2 else "n = 2 was not run"


def summary(done: list[Outcome], total: int) -> Iterator[str]:
    checks = [outcome.check for outcome in done if outcome.check]
    passed = sum(check.ok for check in checks)
    yield f"{len(checks):,} of {total:,} tables checked: {passed:,} synchronized at every size"
    best = max(checks, key=lambda check: check.passes_up_to or 0, default=None)
    if best and best.passes_up_to:
        yield f"furthest: {best.solution} {reach(best)}"


def status_of(done: list[Outcome]) -> Status:
    checks = [outcome.check for outcome in done if outcome.check]
    if len(checks) < len(done):
        return Status.BAD_INPUT
    if any(check.first_failure for check in checks):
        return Status.NOT_SYNCHRONIZED
    return Status.OK if all(check.ok for check in checks) else Status.BROKEN


def joint_json(done: list[Outcome], total: int) -> dict[str, Any]:
    tables: list[dict[str, Any]] = []
    results = []
    for outcome in done:
        scenario, flags = outcome.subject.scenario, outcome.subject.flags
        name = {"rules": flags.get("rules", str(scenario.rules)), "table": scenario.table or 1}
        tables.append(name | outcome.as_json())
        results += [trial | name for trial in tables[-1].get("results", [])]
    failures = [table["first_failure"] for table in tables if table.get("first_failure")]
    return {
        "ok": len(done) == total and all(table["ok"] for table in tables),
        "first_failure": min(failures, key=lambda n: (len(str(n)), str(n)), default=None),
        "finished": len(done) == total,
        "results": results,
        "tables": tables,
    }


@click.command(short_help="Find the sizes at which an automaton synchronizes.")
@click.argument("files", nargs=-1, metavar="[SCENARIO]")
@model_options
@click.option("--rules", multiple=True, metavar="FILE...", help="One or more rule tables.")
@click.option(
    "--sizes",
    "-n",
    "--n",
    "--size",
    "sizes",
    metavar="LIST",
    help="The sizes to check, as in 2..300,1000 or 4x2..9. "
    "Default: 2..100, or fewer where networks grow fast.",
)
@click.option("--seed", metavar="S", help="For a random graph. Default: 0.")
@click.option(
    "--jobs", type=click.IntRange(1, 1024), metavar="K", help="Threads. Default: all cores."
)
@click.option(
    "--engine",
    metavar="array|memo",
    help="The fast engine to use. Default: whichever suits each size.",
)
@memory_option
@budget_option
@force_option
@json_option
def verify(
    files: tuple[str, ...],
    rules: tuple[str, ...],
    sizes: str | None,
    jobs: int | None,
    force: bool,
    as_json: bool,
    **flags: object,
) -> Status:
    """Find the sizes at which an automaton or a rule table synchronizes.

    SCENARIO is as for `fsspnet run`. A table or your own automaton passes if all cells fire
    together, at whatever time, unless --time says when they should.

    \b
      fsspnet verify --rules halving --sizes 2..300
      fsspnet verify --topology torus --bits 1 --sizes 2..200
      fsspnet verify --sizes 1000000
      fsspnet verify --start all --sizes 2..60
    """
    from fsspnet.engines import cores
    from fsspnet.files.sizes import parse_sizes
    from fsspnet.model.errors import blame
    from fsspnet.plans.sweep import Series

    if any(map(str.isdecimal, files)):
        raise InputError("--sizes: separate the sizes by commas, as in 2,5,9.")
    scenario, tables = _scenario_and_tables(files, rules)
    _, ranks = rank_and_size()

    def prepare() -> tuple[list[Size] | None, list[Subject]]:
        with blame("--sizes"):
            listed = None if sizes is None else parse_sizes(sizes)
        files = [flags | {"rules": table} for table in tables] or [flags]
        return listed, [subject for file in files for subject in _subjects(scenario, file)]

    with ending_all_ranks_on_failure(_RANK_0_SECONDS) if ranks > 1 else nullcontext():
        listed, subjects = _on_all_ranks(prepare)
        if ranks > 1:
            _check_ranks_agree(subjects)
        threads = jobs or (cores() if ranks == 1 else 1)
        several, several_files = len(subjects) > 1, len(tables) > 1
        if len(subjects) >= _MANY_TABLES:
            gc.freeze()  # Their rules stay to the end, and need not be searched for cycles.
        plan = Series(listed, force=force, file_symbols_first=several_files).sweep
        mend = partial(repair_command, sizes=sizes, file_symbols_first=several_files)
        outcomes = (_check(one, plan, mend, threads, several) for one in subjects)
        return _report(outcomes, len(subjects), as_json)


def _check_ranks_agree(subjects: list[Subject]) -> None:
    """Each host reads its own files. Findings about different ones must not be joined."""
    from fsspnet.net.cluster.mpi import gather_all
    from fsspnet.runs.job import scenario_digest

    def compare() -> None:
        if len(set(digests)) > 1:
            raise InputError("the ranks have read different files. Give every host the same ones.")

    digests = gather_all(" ".join(scenario_digest(subject.scenario) for subject in subjects))
    on_every_rank(compare)


def _report(outcomes: Iterator[Outcome], count: int, as_json: bool) -> Status:
    rank, ranks = rank_and_size()
    several, done = count > 1, list[Outcome]()
    try:
        for outcome in outcomes:
            done.append(outcome)
            if rank == 0 and not as_json:
                say([*outcome.lines, ""] if several else outcome.lines)
            if ranks == 1 and several:
                stop_if_unread()
    finally:  # What was finished is kept, whatever stops the rest.
        if rank == 0 and as_json and (several or done):
            say_json(joint_json(done, count) if several else done[0].as_json())
        elif rank == 0 and several:
            say(summary(done, count))
    return status_of(done)


def _scenario_and_tables(
    files: tuple[str, ...], rules: tuple[str, ...]
) -> tuple[str | None, list[str]]:
    """A shell turns `--rules *.rul` into one flag and many arguments."""
    from fsspnet.files.catalogue import named_files

    names = named_files("scenarios")
    scenarios = [name for name in files if not rules or name.endswith(".toml") or name in names]
    if len(scenarios) > 1:
        raise click.UsageError("give one SCENARIO. For several tables, put --rules before them.")
    return next(iter(scenarios), None), [*rules, *(name for name in files if name not in scenarios)]


def _subjects(reference: str | None, flags: dict[str, object]) -> list[Subject]:
    from fsspnet.plans.tables import tables_in

    scenario = scenario_from(reference, flags)
    count = 1
    with suppress(InputError):  # This is reported in the file's turn.
        count = len(tables_in(scenario))
    if count < 2 or scenario.table:
        return [Subject(scenario, reference, flags)]
    return [
        Subject(replace(scenario, table=table), reference, flags | {"table": table})
        for table in range(1, count + 1)
    ]


def _check(
    subject: Subject,
    plan: Callable[["Scenario"], "Sweep"],
    mend: Callable[["Sweep"], str | None],
    jobs: int,
    several: bool,
) -> Outcome:
    from fsspnet.runs.hints import hinting
    from fsspnet.runs.verification import conclude, verification_report

    with_hint = not several or subject.scenario.table in (None, 1)  # A file has only one order.

    def prepare() -> "Sweep":
        with hinting(subject.scenario) if with_hint else nullcontext():
            return plan(subject.scenario)

    try:
        sweep = _on_all_ranks(prepare)
    except InputError as error:
        if not several or rank_and_size()[1] > 1:
            raise
        complain(f"Error: {error}")
        return Outcome(subject, None, [f"not run: {error}"])
    with prints_to_stderr():
        check = conclude(sweep, _run(sweep, jobs), with_hint=with_hint)
    runs = zip(sweep.networks, check.results, strict=True)
    failed = next((network for network, trial in runs if trial.verdict.is_failure), None)
    lines = list(verification_report(check))
    if failed:
        if command := mend(sweep):
            lines.append(f"repair it: {command}")
        lines.append(f"replay it: {_replay_command(subject, sweep, failed)}")
    if several:
        lines.insert(1, reach(check))
    return Outcome(subject, check, lines)


def _on_all_ranks(prepare: Callable[[], Made]) -> Made:
    with prints_to_stderr():
        return prepare() if rank_and_size()[1] == 1 else on_every_rank(prepare)


def _run(sweep: "Sweep", jobs: int) -> "Findings":
    """What all the ranks found."""
    from fsspnet.runs.sweep import Findings, run_sweep

    rank, ranks = rank_and_size()
    if ranks == 1 and not sys.stderr.isatty():  # No bar would show.
        return run_sweep(sweep, jobs)
    share = slice(rank, None, ranks)
    total = sum(sweep.cell_ticks[share])
    with progress_bar(total, "cell-ticks", hidden=rank > 0) as bar:
        if ranks == 1:
            return run_sweep(sweep, jobs, bar.update)
        from fsspnet.net.cluster.mpi import gather_all

        def progress(cell_ticks: int) -> None:
            stop_if_another_rank_failed()
            bar.update(cell_ticks)

        mine = on_every_rank(partial(run_sweep, sweep, jobs, progress, share))
        return Findings.joined(list(map(Findings.from_json, gather_all(mine.to_json()))))


def _replay_command(subject: Subject, sweep: "Sweep", network: "Network") -> str:
    from fsspnet.model import limits

    words = ["fsspnet", "run", *filter(None, [subject.reference])]
    flags = subject.flags | {"engine": None, "n": size_text(network.size)}
    if sweep.candidate.cell_ticks(network) > limits.EMULATED_CELL_TICKS // 20:
        flags["engine"] = sweep.engine_for(network)
    if sweep.every_start:
        flags["start"] = network.start
    for key, value in flags.items():
        if value is True:
            words.append(flag_for(key))
        elif value is not None:
            words += [flag_for(key), str(value)]
    return shell_line(words)
