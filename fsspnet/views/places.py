"""Where cells stand and what they are called, in all views.

Every run imports this module, which therefore needs no numpy.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Final, NamedTuple, cast

from fsspnet.model.graph import Graph, GraphNetwork
from fsspnet.model.grid import Grid, GridNetwork
from fsspnet.model.network import End, Network, Start, node_text

SQUARE: Final = Grid((False, False))
_MOST_LAYERS_IN_ONE_ROW: Final = 4


class GraphColumns(NamedTuple):
    """A graph laid along one axis, so that time can take the other."""

    of_cell: list[int]
    axis: str
    """What the columns count, as the label of an axis."""
    ways: tuple[str, str]
    """What a legend calls a word sent to a later column, and one sent to any other."""


def columns_of(network: GraphNetwork) -> GraphColumns:
    """Give each node a column: its number in a line with offsets, or else its distance."""
    if network.topology.offsets:
        return GraphColumns(list(range(network.cells)), "cell", ("right", "left"))
    distances = network.topology.distances(min(network.generals))
    beyond = max(distances.values()) + 1
    of_cell = [distances.get(cell, beyond) for cell in range(network.cells)]
    return GraphColumns(of_cell, "links from the general", ("outward", "back or across"))


def map_places(graph: Graph) -> list[tuple[int, int]] | None:
    """Return each cell's row and column if the graph is a map, and otherwise None."""
    places = [node.id for node in graph.nodes]
    if graph.port_names == SQUARE.input_names and all(
        isinstance(place, tuple) and len(place) == 2 and min(place) >= 0 for place in places
    ):
        return cast(list[tuple[int, int]], places)
    return None


def marked_generals(network: Network) -> list[int]:
    """Return the generals that need a mark. Those in a grid's first cell or corners need none."""
    usual = (Start.ONE, Start.ENDS, Start.CORNERS)
    if isinstance(network, GridNetwork) and network.topology.start_kind(network.start) in usual:
        return []
    return sorted(network.generals)


def layers_across(layers: int, rows: int, columns: int) -> int:
    """Return how many of a box's layers stand side by side, before the next go below them."""
    if layers <= _MOST_LAYERS_IN_ONE_ROW:
        return layers
    return min(layers, math.ceil(math.sqrt(1.5 * layers * rows / columns)))


def short_name(network: Network, cell: int) -> str:
    """Return the text that is written at a node. Another node may have the same."""
    return network.label(cell) or node_text(network.node_id(cell))


def full_name(network: Network, cell: int) -> str:
    """Return a node's label, with its id if the label alone does not say which node it is."""
    name, label = network.name_of(cell), network.label(cell)
    return f"{label} ({name})" if label and label != name else name


def repeat_marks(network: Network, ends: Sequence[End | None]) -> list[str]:
    """Return " #1", " #2", ... for a graph's ports that share a neighbour, and "" for the rest.

    `ends` are one cell's sources or its targets. A grid's ports have names of their own.
    """
    marks, ports_of = [""] * len(ends), defaultdict(list)
    for port, end in enumerate(ends):
        if end and isinstance(network, GraphNetwork):
            ports_of[end[0]].append(port)
    for ports in ports_of.values():
        for number, port in enumerate(ports if len(ports) > 1 else [], 1):
            marks[port] = f" #{number}"
    return marks
