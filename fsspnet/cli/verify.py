"""fsspnet verify"""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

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
from fsspnet.cli.output import Status, prints_to_stderr, progress_bar, say, say_json, shell_line
from fsspnet.cli.ranks import on_every_rank, rank_and_size
from fsspnet.model.errors import InputError

if TYPE_CHECKING:
    from fsspnet.runs.sweep import Findings, Sweep
    from fsspnet.runs.verification import Verification


@click.command()
@click.argument("files", nargs=-1, metavar="[SCENARIO]")
@model_options
@click.option("--rules", multiple=True, metavar="FILE...", help="One or more rule tables.")
@click.option(
    "--sizes", default="2..100", metavar="LIST", help="As in 2..300,1000. Default: 2..100."
)
@click.option(
    "--jobs", type=click.IntRange(1, 1024), metavar="K", help="Threads. Default: all cores."
)
@click.option("--engine", metavar="array|memo", help="Default: whichever suits each size.")
@memory_option
@budget_option
@force_option
@json_option
def verify(
    files: tuple[str, ...],
    rules: tuple[str, ...],
    sizes: str,
    jobs: int | None,
    force: bool,
    as_json: bool,
    **flags: object,
) -> Status:
    """Find the sizes at which an automaton or a rule table synchronizes.

    \b
      fsspnet verify --rules halving --sizes 2..300
      fsspnet verify --topology torus --bits 1 --sizes 2..200
      fsspnet verify --sizes 1000000
    """
    from fsspnet.engines.simulator import cores
    from fsspnet.files.values import blame
    from fsspnet.runs.model import build_model
    from fsspnet.runs.sweep import Sweep, parse_sizes
    from fsspnet.runs.verification import conclude
    from fsspnet.views.terminal import verification_report

    if any(map(str.isdecimal, files)):
        raise InputError("--sizes: separate the sizes by commas, as in 2,5,9.")
    scenario, tables = _scenario_and_tables(files, rules)
    subjects = [flags | {"rules": table} for table in tables] or [flags]

    def prepare() -> list[Sweep]:
        with blame("--sizes"):
            listed = parse_sizes(sizes)
        scenarios = (scenario_from(scenario, subject) for subject in subjects)
        models = [build_model(each, file_symbols_first=len(tables) > 1) for each in scenarios]
        return [Sweep(model, listed, force=force) for model in models]

    rank, ranks = rank_and_size()
    with prints_to_stderr():
        sweeps = prepare() if ranks == 1 else on_every_rank(prepare)
        found = list(_run(sweeps, jobs or (cores() if ranks == 1 else 1), rank, ranks))
    checks = list(map(conclude, sweeps, found))
    if rank == 0 and as_json:
        say_json(_as_json(checks, tables))
    elif rank == 0:
        for index, (check, sweep, subject) in enumerate(zip(checks, sweeps, subjects, strict=True)):
            replay = _replay_command(scenario, subject, sweep, check.first_failure)
            say([""] * bool(index) + list(verification_report(check, sweep.model, replay)))
    return Status.OK if all(check.ok for check in checks) else Status.NOT_SYNCHRONIZED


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


def _run(sweeps: list["Sweep"], jobs: int, rank: int, ranks: int) -> Iterator[list["Findings"]]:
    """For each sweep, what every rank found."""
    share = slice(rank, None, ranks)
    total = sum(sweep.model.cell_ticks(n) for sweep in sweeps for n in sweep.sizes[share])
    with progress_bar(total, "cell-ticks", hidden=rank > 0) as bar:
        for sweep in sweeps:
            if ranks == 1:
                yield [sweep.run(jobs, bar.update)]
            else:
                from fsspnet.net.cluster.mpi import gather_all
                from fsspnet.runs.sweep import Findings

                mine = on_every_rank(partial(sweep.run, jobs, bar.update, share))
                yield list(map(Findings.from_json, gather_all(mine.to_json())))


def _as_json(checks: list["Verification"], tables: list[str]) -> dict[str, Any]:
    if len(checks) == 1:
        return checks[0].as_json()
    each = [{"rules": table} | check.as_json() for table, check in zip(tables, checks, strict=True)]
    return {
        "ok": all(check.ok for check in checks),
        "first_failure": min(
            (check.first_failure for check in checks if check.first_failure), default=None
        ),
        "results": [trial | {"rules": one["rules"]} for one in each for trial in one["results"]],
        "tables": each,
    }


def _replay_command(
    scenario: str | None, flags: dict[str, object], sweep: "Sweep", n: int | None
) -> str:
    from fsspnet.model import limits

    if n is None:
        return ""
    words = ["fsspnet", "run", *filter(None, [scenario])]
    large = sweep.model.cell_ticks(n) > limits.EMULATED_CELL_TICKS // 20
    for key, value in (flags | {"engine": sweep.engine_for(n) if large else None, "n": n}).items():
        if value is True:
            words.append(flag_for(key))
        elif value is not None:
            words += [flag_for(key), str(value)]
    return shell_line(words)
