"""Solutions for the networks that the paper leaves out, and the choice among them.

`solution_for` picks one by the topology and the start. Each lays a solution from `minimal` over a
larger structure. Of a graph, the automaton learns only the most ports that a node has. Read
`line.py` first for grids, and `undirected.py` for graphs. docs/grid-solutions.md and
docs/graph-solutions.md have pictures.

line, box, cube       two-way grids from any cell; each builds on the one before
undirected, relay     any connected graph
directed, search      any strongly connected directed graph, and wrapped one-way grids
even_cells            the paper's line with the offsets -3, -2, -1 and 2
port_sets             sets of ports, for the states of a graph's nodes
"""

from fsspnet.model.automaton import Automaton
from fsspnet.model.errors import InputError, KeyName
from fsspnet.model.formula import CELLS, ECCENTRICITY, LINKS, SPAN, N, ceil_div, unknown_below
from fsspnet.model.graph import Graph
from fsspnet.model.grid import LINE, Grid
from fsspnet.model.network import Start, Topology
from fsspnet.solutions.compose.operations import mirrored
from fsspnet.solutions.networks.box import MOST_AXES, Box
from fsspnet.solutions.networks.cube import Cube
from fsspnet.solutions.networks.directed import Directed, OnOneWayGrid
from fsspnet.solutions.networks.even_cells import OFFSETS, EvenCells
from fsspnet.solutions.networks.line import LineFromAnyCell
from fsspnet.solutions.networks.undirected import Undirected
from fsspnet.solutions.solution import Solution

_CUBE = Grid((False, False, False))
_FROM_ANY_CELL = "minimal time, from any cell"


def solution_for(topology: Topology, start: Start, *, equal_sides: bool) -> Solution:
    """Return the fastest built-in solution for this network, on links as wide as it needs.

    `equal_sides` promises that all sides of a grid are equal. Raise InputError if none fits.
    """
    if isinstance(topology, Graph):
        return for_graph(topology, start)
    assert isinstance(topology, Grid)
    if topology.one_way:
        return for_one_way_grid(topology)
    return for_two_way_grid(topology, start, equal_sides=equal_sides)


def for_two_way_grid(grid: Grid, start: Start, *, equal_sides: bool) -> Solution:
    if start.several:
        raise InputError(
            f"the built-in solution for start '{start}' needs a line or a square, with a single "
            "number for n. Give one general, or run your own automaton with ",
            KeyName("automaton"),
            ".",
        )
    if grid.dimensions > MOST_AXES:
        raise InputError(f"no built-in solution fits a grid of over {MOST_AXES} dimensions.")
    if grid == LINE:
        time = N + ECCENTRICITY
        return Solution(
            _FROM_ANY_CELL, LineFromAnyCell(), grid, time, Start.NODE, equal_sides=False
        )
    if grid == _CUBE and equal_sides and start is not Start.NODE:
        cube = Solution("minimal time, from a corner", Cube(), grid, 3 * N - 2)
        return mirrored(cube) if start is Start.LAST else cube
    # A solution that relied on equal sides could be faster, so this one is not minimal there.
    name = "any sides, from any cell" if equal_sides else _FROM_ANY_CELL
    time = ECCENTRICITY + SPAN + 1
    return Solution(name, Box(grid.wraps), grid, time, Start.NODE, equal_sides=False)


def for_graph(graph: Graph, start: Start) -> Solution:
    if graph.offsets == OFFSETS and start is Start.ONE:
        time = 2 * ceil_div(N, 2)
        return Solution(f"even cells as a line, time {time}", EvenCells(), graph, time)
    if graph.directed:
        return _by_search(Directed(graph.ports), graph)
    time = 3 * ECCENTRICITY + 2
    name = f"any graph, time {time}"
    return Solution(name, Undirected(graph.ports), graph, time, Start.NODE, equal_sides=False)


def for_one_way_grid(grid: Grid) -> Solution:
    if not grid.wrapped:
        raise InputError(
            f"the {grid} cannot synchronize: its links are one-way, so along an axis that does "
            "not wrap, no word can come back to the general. Wrap every axis, or make the links "
            "two-way."
        )
    return _by_search(OnOneWayGrid(Directed(2 * grid.ports)), grid)


def _by_search(automaton: Automaton, topology: Topology) -> Solution:
    """Claim for a directed automaton only a bound, since its time depends on the ports' order."""
    # A cycle for each link, and then the ring: each is below 2 * cells long, and takes two laps.
    time = unknown_below(2 * (LINKS + 1) * (2 * CELLS - 1) + 1)
    name = "any directed graph, time below 4 * cells * (links + 1)"
    return Solution(name, automaton, topology, time, Start.NODE, equal_sides=False)
