"""`fsspnet repair`, which mends a rule table."""

from pathlib import Path

import click

from fsspnet.cli.options import (
    force_option,
    json_option,
    key_option,
    key_options,
    result_option,
    scenario_from,
)
from fsspnet.cli.output import Status, say, say_json
from fsspnet.cli.ranks import current_ranks
from fsspnet.files.keys import READING_KEYS, REPAIR_KEYS, command_line


@click.command(short_help="Mend a rule table with the fewest changed or added rules.")
@click.argument("scenario", required=False)
@key_option("rules")
@click.option("--sizes", "-n", metavar="LIST", help="The sizes that must pass. Default: 2..100.")
@key_option("time", metavar="TIME", help="When to fire: minimal, or a formula. Default: any time.")
@click.option(
    "--seconds",
    metavar="S",
    help="Search until all is proved, or for this long. "
    "Default: 30, but stop soon after a repair is found.",
)
@result_option
@key_options(*READING_KEYS)
@key_option("topology", metavar="NAME", help="line (the default) or ring.")
@key_option("as_is")
@key_option("start", metavar="NODE", help="The general: a node, last, ends or all.")
@key_option("max_ticks", metavar="T", help="A run that has not fired by this time fails.")
@force_option
@json_option
def repair(
    scenario: str | None,
    sizes: str | None,
    seconds: str | None,
    output: Path | None,
    force: bool,
    as_json: bool,
    **flags: object,
) -> Status:
    """Find the fewest changed or added rules with which a table passes the sizes.

    \b
      fsspnet repair --rules balzer.rul --sizes 2..300 -o mended.txt
      fsspnet repair --rules partial.txt --time minimal --seconds 120
    """
    from fsspnet.design.repair import repair_table
    from fsspnet.design.repair.tree import Stop

    if not current_ranks().is_alone:
        raise click.UsageError("repair runs in one process. Start it without mpiexec.")
    asked = scenario_from(scenario, flags)
    found = repair_table(asked, sizes, output, seconds, force)
    if as_json:
        say_json(found.as_json())
    else:
        say(found.lines())
        say(f"state {old} is written as {new}" for old, new in found.renamed.items())
        if found.output:
            check = command_line(
                "verify", rules=found.output, sizes=sizes, **asked.given(REPAIR_KEYS)
            )
            say([f"wrote {found.output}", f"check it: {check}"])
        elif found.changes:
            say("Give -o FILE to write the repaired table.")
    if found.stopped is Stop.INTERRUPT:
        return Status.INTERRUPTED
    return Status.OK if found.ok else Status.NOT_SYNCHRONIZED
