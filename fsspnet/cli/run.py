"""`fsspnet run`, which runs one network and judges it."""

import sys
from pathlib import Path

import click

from fsspnet.cli.options import key_option, plan_from, run_options
from fsspnet.cli.output import Status, complain, say
from fsspnet.cli.ranks import current_ranks
from fsspnet.model.errors import InputError


@click.command()
@run_options
@key_option("engine")
@key_option("memory")
@click.option("--show", is_flag=True, help="Draw a small run in the terminal as it goes.")
@click.option("--explain", is_flag=True, help="First show how the automaton was composed.")
def run(
    scenario: str | None,
    out: Path,
    force: bool,
    as_json: bool,
    show: bool,
    explain: bool,
    **flags: object,
) -> Status:
    """Run one network and judge it from its nodes' logs.

    SCENARIO is a TOML file, a name from `fsspnet list`, an earlier run, or a Python file with an
    automaton. Flags override it.

    \b
      fsspnet run torus
      fsspnet run --topology ring --bits 1 -n 9
      fsspnet run --time "n log n" -n 40 --explain
      fsspnet run torus -n 64 --workers 2
      mpiexec -n 2 fsspnet run torus -n 64
    """
    from fsspnet.cli.running import run_on_ranks
    from fsspnet.plans.plan import Plan, faster_note
    from fsspnet.runs.runner import Run
    from fsspnet.views.live import LiveView

    ranks = current_ranks()

    def prepare() -> Plan:
        keys = dict(ranks.run_keys(flags)) | ({"history": True} if show else {})
        if show and flags["engine"] not in (None, "tasks"):
            raise InputError("--show: only the engine 'tasks' can be watched.")
        return plan_from(scenario, keys, force, local=ranks.is_alone)

    def begin(plan: Plan) -> tuple[Run, LiveView | None]:
        live = LiveView(plan, sys.stderr if as_json else sys.stdout) if show else None
        if explain and ranks.rank == 0:
            (complain if as_json else say)(plan.candidate.solution.explain())
        if ranks.rank == 0 and (note := faster_note(plan)):
            complain(note)
        return Run(plan, None if ranks.rank else out, ranks.opener()), live

    return run_on_ranks(ranks, prepare, begin, as_json)
