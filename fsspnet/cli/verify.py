"""`fsspnet verify`, which checks one automaton, or many tables, at many sizes."""

import gc
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from fsspnet.cli.containers import message_of
from fsspnet.cli.options import (
    MODEL_KEYS,
    force_option,
    jobs_option,
    json_option,
    key_option,
    key_options,
    scenario_from,
)
from fsspnet.cli.output import (
    Status,
    complain,
    prints_to_stderr,
    progress_bar,
    say,
    say_json,
    stop_if_unread,
)
from fsspnet.cli.ranks import RANK_0_SECONDS, current_ranks
from fsspnet.files.keys import command_line
from fsspnet.model.errors import InputError
from fsspnet.runs.ranks import Ranks

if TYPE_CHECKING:
    from fsspnet.files.scenario import Scenario
    from fsspnet.runs.verification import Verification, Verifier

_MANY_TABLES = 100


class Subject(NamedTuple):
    """One automaton or table, and the arguments that name it."""

    scenario: "Scenario"
    reference: str | None
    flags: dict[str, object]


class Outcome(NamedTuple):
    """What was found for one subject, with the lines that report it."""

    subject: Subject
    check: "Verification | None"
    """The result, or None if the table was refused for the reason in `lines`."""
    lines: list[str]

    def as_json(self) -> dict[str, Any]:
        if self.check:
            return self.check.as_json()
        return {"ok": False, "error": self.lines[0], "warnings": []}


def reach(check: "Verification") -> str:
    """Return in words how far the sizes pass without a gap."""
    if check.passes_up_to:
        return f"passes 2..{check.passes_up_to}"
    return "passes no sizes from 2 up" if check.results[0].n == 2 else "n = 2 was not run"


def summary(done: list[Outcome], total: int) -> Iterator[str]:
    """Yield the closing lines of a report on several tables."""
    checks = [outcome.check for outcome in done if outcome.check]
    passed = sum(check.ok for check in checks)
    yield f"{len(checks):,} of {total:,} tables checked: {passed:,} synchronized at every size"
    best = max(checks, key=lambda check: check.passes_up_to or 0, default=None)
    if best and best.passes_up_to:
        yield f"furthest: {best.solution} {reach(best)}"


def status_of(done: list[Outcome]) -> Status:
    """Return the exit status. A refusal outranks a failure, which outranks an undecided size."""
    checks = [outcome.check for outcome in done if outcome.check]
    if len(checks) < len(done):
        return Status.BAD_INPUT
    if any(check.first_failure for check in checks):
        return Status.NOT_SYNCHRONIZED
    return Status.OK if all(check.ok for check in checks) else Status.BROKEN


def joint_json(done: list[Outcome], total: int) -> dict[str, Any]:
    """Return what `--json` prints for several tables, of which `total` were asked for."""
    from fsspnet.plans.tables import file_and_number

    tables: list[dict[str, Any]] = []
    results = []
    for outcome in done:
        file, number = file_and_number(outcome.subject.scenario)
        name = {"rules": outcome.subject.flags.get("rules", file), "table": number}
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
@key_options(*MODEL_KEYS)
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
@key_option("seed")
@jobs_option
@key_option(
    "engine",
    metavar="array|memo",
    help="The fast engine to use. Default: whichever suits each size.",
)
@key_option("memory")
@key_option("max_ticks")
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
    from fsspnet.plans.tables import each_table
    from fsspnet.runs.verification import Verifier

    _check_numbers(files, sizes)
    reference, tables = _scenario_and_tables(files, rules)
    ranks = current_ranks()

    def prepare() -> tuple[Verifier, list[Subject]]:
        watch = partial(_progress, hidden=ranks.rank > 0)
        verifier = Verifier(sizes, jobs=jobs, force=force, ranks=ranks, watch=watch)
        return verifier, [
            Subject(scenario, reference, given | changed)
            for given in [flags | {"rules": table} for table in tables] or [flags]
            for scenario, changed in each_table(
                scenario_from(reference, given), among_files=len(tables) > 1
            )
        ]

    with ranks.ending_all_on_failure(RANK_0_SECONDS):
        with prints_to_stderr():
            verifier, subjects = ranks.together(prepare)
        if not ranks.is_alone:
            _check_ranks_agree(subjects, ranks)
        if len(subjects) >= _MANY_TABLES:
            gc.freeze()  # Their rules stay to the end, and need not be searched for cycles.
        outcomes = (_check(verifier, one, sizes, several=len(subjects) > 1) for one in subjects)
        return _report(outcomes, len(subjects), as_json, ranks)


@contextmanager
def _progress(cell_ticks: int, *, hidden: bool) -> Iterator[Callable[[int], object]]:
    if hidden or not sys.stderr.isatty():  # No bar would show, so tqdm need not be loaded.
        yield lambda _: None
    else:
        with progress_bar(cell_ticks, "cell-ticks") as bar:
            yield bar.update


def _check_ranks_agree(subjects: list[Subject], ranks: Ranks) -> None:
    """Refuse to go on if the ranks, each on its own host, have read different files."""
    from fsspnet.files.automata import load_automaton
    from fsspnet.runs.fingerprint import check_ranks_agree

    def load() -> None:
        scenario = subjects[0].scenario  # Only tables come several at a time.
        if scenario.automaton_reference:
            with prints_to_stderr(), scenario.blame("automaton"):
                load_automaton(scenario.automaton_reference)

    ranks.together(load)
    check_ranks_agree([subject.scenario for subject in subjects], ranks)


def _report(outcomes: Iterator[Outcome], count: int, as_json: bool, ranks: Ranks) -> Status:
    """Print each outcome as it comes, and then what holds for all of them."""
    several, done = count > 1, list[Outcome]()
    try:
        for outcome in outcomes:
            done.append(outcome)
            if ranks.rank == 0 and not as_json:
                say([*outcome.lines, ""] if several else outcome.lines)
            if ranks.is_alone and several:
                stop_if_unread()
    finally:  # What was finished is kept, whatever stops the rest.
        if ranks.rank == 0 and as_json and (several or done):
            say_json(joint_json(done, count) if several else done[0].as_json())
        elif ranks.rank == 0 and several:
            say(summary(done, count))
    return status_of(done)


def _check_numbers(files: tuple[str, ...], sizes: str | None) -> None:
    """Tell a run's number, as in `verify 1`, from a size that has strayed, as in `--sizes 2 5`."""
    from fsspnet.files.scenario import find_scenario

    numbers = [name for name in files if _is_run_number(name)]
    if not numbers or sizes is None:
        return
    advice = "separate the sizes by commas, as in 2,5,9."
    if len(numbers) > 1:
        raise InputError("--sizes: ", advice)
    try:
        run_dir = find_scenario(numbers[0]).parent
    except InputError as error:
        raise InputError(*error.args, " If it is one of the --sizes, ", advice) from None
    if sizes.isdecimal():
        complain(f"Note: {numbers[0]} is taken to be the run {run_dir}, and not a size.")


def _is_run_number(argument: str) -> bool:
    return argument.isdecimal() and not Path(argument).is_file()


def _scenario_and_tables(
    files: tuple[str, ...], rules: tuple[str, ...]
) -> tuple[str | None, list[str]]:
    """Return the scenario and the tables, as a shell makes arguments of `--rules *.rul`."""
    from fsspnet.files.catalogue import named_files

    names = named_files("scenarios")
    scenarios = [
        name
        for name in files
        if not rules or name.endswith(".toml") or name in names or _is_run_number(name)
    ]
    if len(scenarios) > 1:
        raise click.UsageError("give one SCENARIO. For several tables, put --rules before them.")
    return next(iter(scenarios), None), [*rules, *(name for name in files if name not in scenarios)]


def _check(verifier: "Verifier", subject: Subject, sizes: str | None, *, several: bool) -> Outcome:
    """Verify one subject. Among `several`, a refusal is its outcome, and the rest go on."""
    from fsspnet.plans.tables import file_and_number
    from fsspnet.runs.verification import verification_report

    _, number = file_and_number(subject.scenario)
    with_hint = not several or number == 1  # A file's tables share one order, so one hint will do.
    try:
        with prints_to_stderr():
            check = verifier.verify(subject.scenario, with_hint=with_hint)
    except InputError as error:
        if not several:
            raise
        complain(f"Error: {message_of(error)}")
        return Outcome(subject, None, [f"not run: {message_of(error)}"])
    sweep, lines = verifier.sweep, list(verification_report(check))
    assert sweep is not None
    runs = zip(sweep.networks, check.results, strict=True)
    if failed := next((network for network, trial in runs if trial.verdict.is_failure), None):
        if keys := sweep.repair_keys(sizes):
            lines.append(f"repair it: {command_line('repair', **keys)}")
        words = ["run", *filter(None, [subject.reference])]
        lines.append(f"replay it: {command_line(*words, **subject.flags | sweep.run_keys(failed))}")
    if several:
        lines.insert(1, reach(check))
    return Outcome(subject, check, lines)
