"""Graphs whose drawing is known: by their own coordinates, or as a path, ring, tree or cube."""

import math
from collections.abc import Sequence
from typing import Final

import numpy as np

from fsspnet.model.graph import Node
from fsspnet.views.layout.geometry import Adjacency, Points, depths_from, on_circle

_LONGEST_STRAIGHT_PATH: Final = 12
_MOST_LEAVES_IN_A_ROW: Final = 20

_SMOOTHING_ROUNDS: Final = 30


def known_shape(neighbours: Adjacency) -> Points | None:
    """Return the places of a path, a ring, a shallow tree or a hypercube, and otherwise None."""
    cells, degrees = len(neighbours), list(map(len, neighbours))
    if len(depths_from([0], neighbours)) < cells:
        return None
    if max(degrees) <= 2:
        return _path_or_ring(neighbours)
    if sum(degrees) == 2 * (cells - 1):
        return _tree(neighbours)
    bits = [1 << axis for axis in range(degrees[0])]
    if cells == 1 << len(bits) and all(
        others == sorted(cell ^ bit for bit in bits) for cell, others in enumerate(neighbours)
    ):
        return _hypercube(len(bits))
    return None


def _path_or_ring(neighbours: Adjacency) -> Points:
    """Place the nodes in a row or on a circle.

    A long path is bent into a ring with a gap, which leaves its nodes more room.
    """
    cells = len(neighbours)
    ends = [cell for cell, others in enumerate(neighbours) if len(others) < 2]
    walk = ends[:1] or [0]
    while len(walk) < cells:
        walk.append(next(other for other in neighbours[walk[-1]] if other not in walk[-2:]))
    steps = np.argsort(walk).astype(float)
    if not ends:
        return on_circle(2 * math.pi * steps / cells)
    if cells <= _LONGEST_STRAIGHT_PATH:
        return np.column_stack([steps, np.zeros(cells)])
    return on_circle(math.pi * (0.1 + 1.8 * steps / (cells - 1)))


def _tree(neighbours: Adjacency) -> Points | None:
    """Place a tree in levels around its centre, or return None if it is too deep for that.

    Each leaf gets an equal share of a row, or of a circle if there are many.
    """
    cells = len(neighbours)
    depths = depths_from([_centre(neighbours)], neighbours)
    height = max(depths.values())
    if height > 2 * math.log2(cells):  # Long thin branches are better off in the general layout.
        return None
    children = {cell: [c for c in neighbours[cell] if depths[c] > depths[cell]] for cell in depths}
    leaves, firsts = [0] * cells, [0] * cells
    for cell in reversed(depths):
        leaves[cell] = sum(leaves[child] for child in children[cell]) or 1
    for cell in depths:
        first = firsts[cell]
        for child in children[cell]:
            firsts[child], first = first, first + leaves[child]
    across, width = np.array(firsts) + np.array(leaves) / 2, max(leaves)
    levels = np.array([depths[cell] for cell in range(cells)])
    if height > 1 and width <= _MOST_LEAVES_IN_A_ROW:
        return np.column_stack([across, -levels * max(1, 0.55 * width / height)])
    return on_circle(2 * math.pi * across / width, levels)


def _centre(tree: Adjacency) -> int:
    """Return the node in the middle of a longest path."""
    *_, one_end = depths_from([0], tree)
    *_, other_end = from_one = depths_from([one_end], tree)
    from_other = depths_from([other_end], tree)
    return min(range(len(tree)), key=lambda cell: max(from_one[cell], from_other[cell]))


def _hypercube(dimensions: int) -> Points:
    """Place a cube in perspective. In any other dimension, the axes fan out evenly."""
    axes = np.arange(dimensions)
    corners = np.arange(1 << dimensions)[:, None] >> axes & 1
    if dimensions == 3:
        return np.asarray(corners @ [(1, 0), (0, -1), (0.45, 0.35)])
    # With equal lengths, corners meet unless the number of axes is a power of two.
    lengths = np.ones(dimensions) if dimensions.bit_count() == 1 else 1 + axes / dimensions
    return np.asarray(corners @ on_circle(math.pi * (axes + 0.5) / dimensions, lengths))


def given_places(nodes: Sequence[Node], neighbours: Adjacency) -> Points:
    """Return the nodes' own coordinates. A node that has none goes amid its neighbours."""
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
