"""Where a graph's nodes, links and labels are drawn, in pictures and in the page alike.

`layout_of`, below, is the place to start. It takes the nodes' places from `shapes` if the graph has
coordinates or a customary drawing, and otherwise from `stress`. `geometry` moves apart nodes that
would cover each other, and `tracks` lays the links between them. `labels` comes later, once the
size of the drawing is known.

A layout depends on the graph alone: not on the general, the run or the clock.
"""

from dataclasses import dataclass

import numpy as np

from fsspnet.model.graph import Graph
from fsspnet.views.layout.geometry import LinkEnds, Points, closest_pair, neighbours_of, parted
from fsspnet.views.layout.shapes import given_places, known_shape
from fsspnet.views.layout.stress import stress_places
from fsspnet.views.layout.tracks import tracks_of


@dataclass(frozen=True)
class Layout:
    """A drawing of a graph, with x to the right and y upward.

    Its closest nodes are one unit apart.
    """

    places: Points
    tracks: Points
    """For each of the graph's `Wires`, the points along it from its sender."""
    link_length: float
    """The median length of a link."""

    def corners(self) -> Points:
        """Return the lowest and the highest x and y of all that is drawn."""
        points = np.concatenate([self.places, self.tracks.reshape(-1, 2)])
        return np.array([points.min(axis=0), points.max(axis=0)])


def layout_of(graph: Graph) -> Layout:
    pairs = np.array(graph.links, np.intp).reshape(-1, 4)[:, ::2]
    places = _places(graph, pairs)
    places = parted(places, _median_length(places, pairs))
    places /= closest_pair(places)
    link_length = _median_length(places, pairs)
    return Layout(places, tracks_of(places, pairs, link_length, graph.directed), link_length)


def _places(graph: Graph, pairs: LinkEnds) -> Points:
    neighbours = neighbours_of(len(graph.nodes), pairs)
    if len({node.position for node in graph.nodes} - {None}) > 1:
        return given_places(graph.nodes, neighbours)
    shape = known_shape(neighbours)
    return stress_places(neighbours) if shape is None else shape


def _median_length(places: Points, pairs: LinkEnds) -> float:
    lengths = np.hypot(*(places[pairs[:, 0]] - places[pairs[:, 1]]).T)
    return float(np.median(lengths[lengths > 0])) if lengths.any() else 1.0
