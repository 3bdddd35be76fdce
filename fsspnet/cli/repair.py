"""fsspnet repair"""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

import click

from fsspnet.cli.options import (
    flag_for,
    force_option,
    json_option,
    result_option,
    rules_option,
    scenario_from,
    table_options,
)
from fsspnet.cli.output import Status, say, say_json, shell_line
from fsspnet.model.errors import blame

if TYPE_CHECKING:
    from fsspnet.files.scenario import Scenario
    from fsspnet.plans.sweep import Sweep

_NETWORK_KEYS = ("topology", "as_is", "start", "time", "max_ticks")


@click.command(short_help="Mend a rule table with the fewest changed or added rules.")
@click.argument("scenario", required=False)
@rules_option
@click.option("--sizes", "-n", metavar="LIST", help="The sizes that must pass. Default: 2..100.")
@click.option(
    "--time", metavar="TIME", help="When to fire: minimal, or a formula. Default: any time."
)
@click.option(
    "--seconds",
    metavar="S",
    help="Search until all is proved, or for this long. "
    "Default: 30, but stop soon after a repair is found.",
)
@result_option
@table_options
@click.option("--topology", metavar="NAME", help="line (the default) or ring.")
@click.option("--as-is", is_flag=True, default=None, help="Do not cut the ring open.")
@click.option("--start", metavar="NODE", help="The general: a node, last, ends or all.")
@click.option("--max-ticks", metavar="T", help="A run that has not fired by this time fails.")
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
    from fsspnet.cli.ranks import rank_and_size
    from fsspnet.design.repair import repair_table
    from fsspnet.design.repair.tree import Stop
    from fsspnet.files import values
    from fsspnet.files.sizes import parse_sizes

    if rank_and_size()[1] > 1:
        raise click.UsageError("repair runs in one process. Start it without mpiexec.")
    with blame("--sizes"):
        listed = None if sizes is None else parse_sizes(sizes)
    with blame("--seconds"):
        limit = None if seconds is None else values.seconds(seconds)
    asked = scenario_from(scenario, flags)
    found = repair_table(asked, listed, output, limit, force)
    if as_json:
        say_json(found.as_json())
    else:
        say(found.lines())
        say(f"state {old} is written as {new}" for old, new in found.renamed.items())
        if found.output:
            check = {"rules": found.output, "sizes": sizes} | _network_flags(asked)
            say([f"wrote {found.output}", f"check it: {_command('verify', check)}"])
        elif found.changes:
            say("Give -o FILE to write the repaired table.")
    if found.stopped is Stop.INTERRUPT:
        return Status.INTERRUPTED
    return Status.OK if found.ok else Status.NOT_SYNCHRONIZED


def repair_command(sweep: "Sweep", sizes: str | None, *, file_symbols_first: bool) -> str | None:
    """The command that repairs what this sweep ran, if that is a table and can be repaired."""
    from fsspnet.model.grid import Grid
    from fsspnet.plans.tables import settled_table, word_table_in
    from fsspnet.tables.table import ROLES

    scenario, grid = sweep.scenario, sweep.candidate.topology
    if scenario.rules is None or not isinstance(grid, Grid) or word_table_in(scenario):
        return None
    table = settled_table(scenario, file_symbols_first=file_symbols_first)[0].rules
    if min(table.dimensions, grid.dimensions) > 1:
        return None
    flags: dict[str, object] = {"rules": scenario.rules.path, "sizes": sizes}
    for role in ROLES:
        if not (file_symbols_first and role in table.roles):
            flags[role] = getattr(scenario, role)
    flags |= {"order": scenario.order and ",".join(scenario.order), "table": scenario.table}
    if grid.dimensions > 1:  # The table runs on a line with a cell for each antidiagonal.
        largest = sweep.networks[-1].size
        rows, columns = (largest, largest) if isinstance(largest, int) else largest
        flags["sizes"] = f"2..{rows + columns - 1}"
    elif not grid.one_way:
        flags |= _network_flags(scenario)
        if scenario.bits:  # Narrow links have slowed the table down.
            flags |= {"time": None, "max_ticks": None}
    return _command("repair", flags)


def _network_flags(scenario: "Scenario") -> dict[str, object]:
    return {key: getattr(scenario, key) for key in _NETWORK_KEYS}


def _command(name: str, flags: Mapping[str, object]) -> str:
    words = ["fsspnet", name]
    for key, value in flags.items():
        if value is True:
            words.append(flag_for(key))
        elif value is not None and value is not False:
            words += [flag_for(key), str(value)]
    return shell_line(words)
