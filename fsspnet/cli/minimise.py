"""`fsspnet minimise`, which gives an automaton fewer states."""

from pathlib import Path

import click

from fsspnet.cli.containers import message_of
from fsspnet.cli.options import (
    MODEL_KEYS,
    json_option,
    key_option,
    key_options,
    result_option,
    scenario_from,
)
from fsspnet.cli.output import complain, prints_to_stderr, say, say_json
from fsspnet.cli.status import Status
from fsspnet.files.keys import command_line


@click.command()
@click.argument("scenario", required=False)
@key_options(*MODEL_KEYS)
@key_option("rules")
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
@key_option("seed")
@key_option("max_ticks")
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

    asked = scenario_from(scenario, flags)
    check_output(output, *([Path(scenario)] if scenario else []))
    try:
        with prints_to_stderr():
            result = minimisation.minimise(asked, sizes, output, seconds, _show_best)
    except FailingOriginalError as error:
        complain(f"Error: {message_of(error)}")
        return Status.NOT_SYNCHRONIZED
    if as_json:
        say_json(result.as_json() | {"output": output and str(output)})
    else:
        say(result.report())
        if output is None:
            say("To write the table, give -o FILE.")
        else:
            command = command_line("verify", "--rules", str(output), *result.flags)
            say([f"wrote {output}", f"check it: {command}"])
    if result.interrupted:
        complain("Interrupted. This is the best so far.")
        return Status.INTERRUPTED
    return Status.OK


def _show_best(states: int) -> None:
    complain(f"best so far: {states:,} states")


minimize = click.Command(
    "minimize", callback=minimise.callback, params=minimise.params, help=minimise.help, hidden=True
)
