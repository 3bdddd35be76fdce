"""Choosing the solution for a graph. Of the graph, its automaton learns only the most ports."""

from fsspnet.model.automaton import Automaton
from fsspnet.model.errors import InputError
from fsspnet.model.formula import CELLS, ECCENTRICITY, LINKS, N, ceil_div, unknown_below
from fsspnet.model.graph import Graph
from fsspnet.model.grid import Grid
from fsspnet.model.network import Start, Topology
from fsspnet.solutions.networks.directed import Directed, OnOneWayGrid
from fsspnet.solutions.networks.even_cells import OFFSETS, EvenCells
from fsspnet.solutions.networks.undirected import Undirected
from fsspnet.solutions.solution import Solution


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
    # A cycle for each link, and then the ring: each is below 2 * cells long, and takes two laps.
    time = unknown_below(2 * (LINKS + 1) * (2 * CELLS - 1) + 1)
    name = "any directed graph, time below 4 * cells * (links + 1)"
    return Solution(name, automaton, topology, time, Start.NODE, equal_sides=False)
