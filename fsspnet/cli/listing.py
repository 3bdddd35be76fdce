"""fsspnet list"""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import click

from fsspnet.cli.output import say
from fsspnet.model.errors import InputError

if TYPE_CHECKING:
    from fsspnet.model.topology import Topology


@click.command("list")
def list_command() -> None:
    """List the topologies, their firing times, and the scenarios."""
    from fsspnet.files.topologies import known_topologies
    from fsspnet.views.terminal import table

    topologies = sorted(known_topologies(), key=lambda file: _order(file.topology))
    names = ([file.topology, ", ".join(file.aliases), file.description] for file in topologies)
    say([*table(["topology", "also called", ""], names), ""])
    times = (row for file in topologies for row in _minimal_times(file.topology))
    say([*table(["topology", "start", "bits", "best time"], times), ""])
    say(table(["scenario", ""], _scenarios()))


def _order(topology: "Topology") -> tuple[int, bool, int]:
    return topology.dimensions, topology.one_way, sum(topology.wraps)


def _minimal_times(topology: "Topology") -> Iterator[list[object]]:
    from fsspnet.model.topology import Start
    from fsspnet.solutions.minimal import minimal

    for start in Start:
        try:
            solutions = [minimal(topology, bits, start) for bits in (None, 1)]
        except InputError:
            continue
        for bits, time in {solution.bits: solution.time for solution in solutions}.items():
            yield [topology, start, bits, time]


def _scenarios() -> Iterator[list[object]]:
    from fsspnet.files.catalogue import named_files
    from fsspnet.files.scenario import load_scenario

    for name, path in named_files("scenarios").items():
        try:
            yield [name, load_scenario(path, {}).description or ""]
        except InputError as error:
            yield [name, f"cannot be read: {error}"]
