"""fsspnet run"""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from fsspnet.cli.options import run_options, scenario_from
from fsspnet.cli.output import Status, progress_bar, say, say_json

if TYPE_CHECKING:
    from fsspnet.runs.result import Result


@click.command()
@run_options
def run(scenario: str | None, out: Path, force: bool, as_json: bool, **flags: object) -> Status:
    """Run one network and judge it from its nodes' logs.

    SCENARIO is a TOML file or the name of a shipped one. Flags override it.

    \b
      fsspnet run torus
      fsspnet run --topology ring --bits 1 -n 9
    """
    import trio

    from fsspnet.runs.plan import make_plan
    from fsspnet.runs.runner import Run
    from fsspnet.runs.verdict import Verdict

    plan = make_plan(scenario_from(scenario, flags), force=force)
    attempt = Run(plan, out)
    try:
        with progress_bar(plan.likely_ticks, "ticks") as bar:
            trio.run(attempt.execute, lambda report: bar.update(report.time - bar.n))
    finally:
        result = attempt.result
        _show(result, as_json)
    return Status.OK if result.verdict is Verdict.SYNCHRONIZED else Status.NOT_SYNCHRONIZED


def _show(result: "Result", as_json: bool) -> None:
    from fsspnet.views.terminal import headline, outcome

    if as_json:
        say_json(result.as_json())
    else:
        say([headline(result), outcome(result), f"logs: {result.run_dir}"])
