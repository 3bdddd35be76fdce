"""Solutions for the networks that the paper leaves out."""

from fsspnet.model.graph import Graph
from fsspnet.model.grid import Grid
from fsspnet.model.network import Start, Topology
from fsspnet.solutions.networks.graphs import for_graph, for_one_way_grid
from fsspnet.solutions.networks.grids import for_two_way_grid
from fsspnet.solutions.solution import Solution


def solution_for(topology: Topology, start: Start, *, equal_sides: bool) -> Solution:
    """The fastest that is built for these networks, on links as wide as it needs."""
    if isinstance(topology, Graph):
        return for_graph(topology, start)
    assert isinstance(topology, Grid)
    if topology.one_way:
        return for_one_way_grid(topology)
    return for_two_way_grid(topology, start, equal_sides=equal_sides)
