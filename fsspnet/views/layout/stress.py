"""Any graph, drawn so that distances on the paper are near to distances in links.

It starts from classical scaling, and improves that by stress majorization. A large graph measures
distances only to a few pivots and along its links. networkx's like layouts need scipy.
"""

from typing import Final

import numpy as np
from numpy.typing import NDArray

from fsspnet.views.layout.geometry import GOLDEN_ANGLE, Adjacency, Points, depths_from, on_circle

_MOST_DISTANCES: Final = 400_000
_MOST_LINKS_WALKED: Final = 3_000_000
_FEWEST_PIVOTS: Final = 8
_MOST_ROUNDS: Final = 200
_MOST_TERMS_IN_ALL_ROUNDS: Final = 30_000_000


def stress_places(neighbours: Adjacency) -> Points:
    pivots, distances = _distances_to_pivots(neighbours)
    places = _classical_scaling(distances)
    # Nodes that start on one spot would be pulled alike for ever.
    places += 0.05 * on_circle(GOLDEN_ANGLE * np.arange(len(places)))
    return _levelled(_majorized(places, pivots, distances, neighbours), neighbours)


def _distances_to_pivots(neighbours: Adjacency) -> tuple[list[int], NDArray[np.float64]]:
    """Return the pivots, and a matrix with a column of distances for each.

    Each pivot is the node farthest from those before it.
    """
    cells = len(neighbours)
    affordable = min(
        _MOST_DISTANCES // cells, _MOST_LINKS_WALKED // (cells + sum(map(len, neighbours)))
    )
    pivots, columns, nearest = [], [], np.full(cells, np.inf)
    for _ in range(min(cells, max(affordable, _FEWEST_PIVOTS))):
        pivots.append(int(nearest.argmax()))
        depths = depths_from(pivots[-1:], neighbours)
        columns.append(np.full(cells, max(depths.values()) + 1.0))
        columns[-1][list(depths)] = list(depths.values())
        nearest = np.minimum(nearest, columns[-1])
    return pivots, np.column_stack(columns)


def _classical_scaling(distances: NDArray[np.float64]) -> Points:
    """Return first places for the nodes, along the two main axes of their distances.

    The axes are found by iterating from a fixed start, which settles a symmetric graph's ties in
    the same way on any machine.
    """
    squares = distances**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    products = centred.T @ centred
    axes = on_circle(GOLDEN_ANGLE * np.arange(len(products)) ** 2)
    for _ in range(60):
        axes = np.linalg.qr(products @ axes).Q
    places: Points = centred @ axes
    return places * float(distances.max() / np.ptp(places, axis=0).max())


def _majorized(
    places: Points, pivots: list[int], distances: NDArray[np.float64], neighbours: Adjacency
) -> Points:
    """Return better places, found in rounds.

    Each round moves each node towards where the pivots and its neighbours would have it.
    """
    cells = len(places)
    stands_for = np.bincount(distances.argmin(axis=1), minlength=len(pivots))
    weights = np.where(distances > 1, np.minimum(stands_for, distances), 0)
    weights = weights / np.maximum(distances, 1) ** 2
    pushes = weights * distances
    ends = np.repeat(np.arange(cells), list(map(len, neighbours)))
    others = np.array([other for row in neighbours for other in row], np.intp)
    totals = np.maximum(weights.sum(axis=1) + np.bincount(ends, minlength=cells), 1e-9)
    points = places[:, 0] + 1j * places[:, 1]
    for _ in range(min(_MOST_ROUNDS, _MOST_TERMS_IN_ALL_ROUNDS // (weights.size + len(ends)))):
        strengths = pushes / (np.abs(points[:, None] - points[pivots]) + 1e-9)
        wanted = (weights - strengths) @ points[pivots] + strengths.sum(axis=1) * points
        along = points[ends] - points[others]
        np.add.at(wanted, ends, points[others] + along / (np.abs(along) + 1e-9))
        points += 0.9 * (wanted / totals - points)  # A full step can swing to and fro.
    return np.column_stack([points.real, points.imag])


def _levelled(places: Points, neighbours: Adjacency) -> Points:
    """Turn the drawing so that a mesh's links are level or upright, and it is wider than high."""
    points = places[:, 0] + 1j * places[:, 1]
    pairs = [(cell, other) for cell, row in enumerate(neighbours) for other in row]
    ends, others = np.array(pairs, np.intp).reshape(-1, 2).T
    headings = np.exp(4j * np.angle(points[ends] - points[others]))
    if abs(headings.sum()) > len(headings) / 2:
        points *= np.exp(-1j * np.angle(headings.sum()) / 4)
    if np.ptp(points.imag) > np.ptp(points.real) * 1.05:
        points *= 1j
    places = np.column_stack([points.real, points.imag]) - [points.real.mean(), points.imag.mean()]
    mirror = np.where(places[0] * (1, -1) > 0, -1, 1)  # The first node goes to the top left.
    return np.asarray(places * mirror, np.float64)
