"""A graph in its own coordinates."""

from collections.abc import Sequence
from typing import Final

import numpy as np

from fsspnet.model.graph import Node
from fsspnet.views.layout.geometry import Adjacency, Points, depths_from

_SMOOTHING_ROUNDS: Final = 30


def given_places(nodes: Sequence[Node], neighbours: Adjacency) -> Points:
    """A node that has no coordinates goes amid its neighbours."""
    known = [cell for cell, node in enumerate(nodes) if node.position is not None]
    places = np.array([node.position or (0, 0) for node in nodes], float)
    places /= np.abs(places).max()  # so that no difference can overflow
    places -= places[known].mean(axis=0) * np.isin(np.arange(len(nodes)), known)[:, None]
    depths = depths_from(known, neighbours)
    unknown = [cell for cell, depth in depths.items() if depth]
    for cell in unknown:
        places[cell] = places[min(neighbours[cell], key=depths.__getitem__)]
    pairs = [(cell, other) for cell in unknown for other in neighbours[cell]]
    cells, others = np.array(pairs, np.intp).reshape(-1, 2).T
    degrees = np.bincount(cells, minlength=len(nodes))[unknown]
    for _ in range(_SMOOTHING_ROUNDS):
        for axis in places.T:
            axis[unknown] = np.bincount(cells, axis[others], len(nodes))[unknown] / degrees
    return places
