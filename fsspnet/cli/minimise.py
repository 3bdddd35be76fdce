"""fsspnet minimise"""

from pathlib import Path

import click

from fsspnet.cli.options import (
    announce_code,
    budget_option,
    json_option,
    model_options,
    result_option,
    rules_option,
    scenario_from,
)
from fsspnet.cli.output import complain, prints_to_stderr, say, say_json, shell_line
from fsspnet.cli.status import Status


@click.command()
@click.argument("scenario", required=False)
@model_options
@rules_option
@click.option(
    "--sizes",
    metavar="LIST",
    help="Where to verify the original and the result. Default: 2..100, or fewer if they are slow.",
)
@click.option(
    "--seconds",
    metavar="S",
    help="After merging, search this long for still fewer states. Default: only merge.",
)
@click.option("--seed", metavar="S", help="For the search that --seconds allows. Default: 0.")
@budget_option
@result_option
@json_option
def minimise(
    scenario: str | None,
    sizes: str | None,
    seconds: str | None,
    output: Path | None,
    as_json: bool,
    **flags: object,
) -> Status:
    """Merge an automaton's states, and write the smaller table. Also spelt minimize.

    \b
      fsspnet minimise --topology line --bits 1 -o small.txt
      fsspnet minimise --rules waksman.rul -o small.txt
      fsspnet minimise --rules halving --seconds 30 -o small.txt
    """
    from fsspnet.design.finished import check_output
    from fsspnet.design.minimise import minimisation
    from fsspnet.design.minimise.original import FailingOriginalError
    from fsspnet.files.sizes import parse_sizes
    from fsspnet.files.values import seconds as read_seconds
    from fsspnet.model.errors import blame

    asked = scenario_from(scenario, flags)
    with blame("--sizes"):
        listed = None if sizes is None else parse_sizes(sizes)
    with blame("--seconds"):
        allowed = None if seconds is None else read_seconds(seconds)
    check_output(output, *([Path(scenario)] if scenario else []))
    announce_code(asked)
    try:
        with prints_to_stderr():
            result = minimisation.minimise(asked, listed, output, allowed, _show_best)
    except FailingOriginalError as error:
        complain(f"Error: {error}")
        return Status.NOT_SYNCHRONIZED
    if as_json:
        say_json(result.as_json() | {"output": output and str(output)})
    else:
        say(result.report())
        if output is None:
            say("To write the table, give -o FILE.")
        else:
            command = ["fsspnet", "verify", "--rules", str(output), *result.flags]
            say([f"wrote {output}", f"check it: {shell_line(command)}"])
    if result.interrupted:
        complain("Interrupted. This is the best so far.")
        return Status.INTERRUPTED
    return Status.OK


def _show_best(states: int) -> None:
    complain(f"best so far: {states:,} states")


minimize = click.Command(
    "minimize", callback=minimise.callback, params=minimise.params, help=minimise.help, hidden=True
)
