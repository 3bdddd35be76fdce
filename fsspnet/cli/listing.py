"""`fsspnet list`, which shows the topologies, their firing times and the scenarios."""

from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

import click

from fsspnet.cli.output import say
from fsspnet.model.errors import InputError

if TYPE_CHECKING:
    from fsspnet.files.topologies import AnyTopology, TopologyFile
    from fsspnet.model.network import Start
    from fsspnet.solutions.solution import Solution

_COMPOSED = """\
Where a start has two times for one width, --time minimal gives the paper's and --time fastest
the earlier.
r is the general's distance from the farthest node, and s the longest way along one axis.
Any undirected graph takes 3r + 2, and any two-way grid with unequal sides r + s + 1.
On the first six, with one general, --time also takes sums and products of their times and of n,
times any whole numbers, plus a constant: 3n, 2n + 5, 2n^3 + n + 5, n*2^n + n log n."""


@click.command("list")
def list_command() -> None:
    """List the topologies, their firing times, and the scenarios."""
    from fsspnet.files.topologies import known_topologies
    from fsspnet.views.columns import table

    topologies = sorted(known_topologies(), key=_simplest_first)
    names = ([file.topology, ", ".join(file.aliases), file.description] for file in topologies)
    say([*table(["topology", "also called", ""], names), ""])
    times = (row for file in topologies for row in _times(file.topology))
    say([*table(["topology", "start", "time", "bits", "sizes"], times), "", _COMPOSED, ""])
    say(table(["scenario", ""], _scenarios()))


def _simplest_first(file: "TopologyFile") -> tuple[object, ...]:
    """Return a key that sorts the paper's six first, then other grids, families and graphs."""
    from fsspnet.model.families import Family, Kind
    from fsspnet.model.grid import Grid
    from fsspnet.solutions.minimal import is_one_of_the_six

    topology = file.topology
    if isinstance(topology, Grid):
        is_other = not (is_one_of_the_six(topology) and isinstance(topology.default_size, int))
        return 0, is_other, topology.dimensions, topology.one_way, sum(topology.wraps)
    return (1, list(Kind).index(topology.kind)) if isinstance(topology, Family) else (2,)


def _times(topology: "AnyTopology") -> Iterator[list[object]]:
    """Yield a row for each start and firing time that has a built-in solution on this topology."""
    from fsspnet.model.grid import Grid
    from fsspnet.model.network import Start

    starts = {Start.ONE: "one", Start.ENDS: "ends", Start.CORNERS: "corners", Start.NODE: "any"}
    rows: dict[tuple[object, ...], Start] = {}
    for start in starts:
        with suppress(InputError):  # Not every start, nor every shape, has a solution.
            for solution in _solutions(topology, start):
                time = solution.time if solution.time.known else "no formula"
                row = (str(time), solution.bits, solution.sizes())
                # What holds for any general need not be repeated for the first.
                key = (start.several and start, *row)
                rows[key] = start
    for (_, *columns), start in rows.items():
        is_sized = isinstance(topology, Grid) and isinstance(topology.default_size, int)
        yield [topology, starts[start], *columns[:2], columns[2] if is_sized else ""]


def _solutions(topology: "AnyTopology", start: "Start") -> Iterator["Solution"]:
    from fsspnet.model.families import Family
    from fsspnet.model.network import Start
    from fsspnet.plans.choice import Pace, built_in
    from fsspnet.solutions.given import in_time
    from fsspnet.solutions.given.named import NAMED_TIMES
    from fsspnet.solutions.minimal import is_one_of_the_six

    size = topology.default_size
    shape = topology.at(size) if isinstance(topology, Family) else topology
    if start.several:
        shape.start_kind(start)
    yield built_in(shape, start, isinstance(size, int), Pace.MINIMAL, None)
    if is_one_of_the_six(shape) and isinstance(size, int) and start is not Start.NODE:
        yield built_in(shape, start, True, Pace.MINIMAL, 1)
        yield from (built_in(shape, start, True, Pace.FASTEST, bits) for bits in (None, 1))
        yield from (in_time(time, shape) for time in NAMED_TIMES if start is Start.ONE)


def _scenarios() -> Iterator[list[object]]:
    from fsspnet.files.catalogue import named_files
    from fsspnet.files.scenario import load_scenario

    for name, path in named_files("scenarios").items():
        try:
            yield [name, load_scenario(path, {}).description or ""]
        except InputError as error:
            yield [name, f"cannot be read: {error}"]
