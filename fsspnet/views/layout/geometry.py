"""What the layouts share: neighbours, walks, and keeping nodes apart."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import product
from typing import Final, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Points: TypeAlias = NDArray[np.float64]
"""An array of points, whose last axis holds x and y."""
LinkEnds: TypeAlias = NDArray[np.intp]
"""An array with a row for each link, which holds its two cells."""
Adjacency: TypeAlias = list[list[int]]
"""For each cell, its neighbours in ascending order."""

GOLDEN_ANGLE: Final = math.pi * (3 - math.sqrt(5))
"""Points that are each turned by this angle from the last fill a disc evenly."""

_AROUND: Final = list(product((0, -1, 1), repeat=2))


def neighbours_of(cells: int, pairs: LinkEnds) -> Adjacency:
    """Return each cell's neighbours, ignoring loops, repeats and the links' directions."""
    found: list[set[int]] = [set() for _ in range(cells)]
    for one, other in pairs.tolist():
        if one != other:
            found[one].add(other)
            found[other].add(one)
    return list(map(sorted, found))


def depths_from(origins: Iterable[int], neighbours: Adjacency) -> dict[int, int]:
    """Return how many links from the origins each reachable cell is, with the nearest first."""
    depths = dict.fromkeys(origins, 0)
    queue = list(depths)
    for cell in queue:  # The queue grows as it is walked.
        for other in neighbours[cell]:
            if other not in depths:
                depths[other] = depths[cell] + 1
                queue.append(other)
    return depths


def on_circle(angles: NDArray[np.floating], radii: ArrayLike = 1) -> Points:
    """Return the points at these angles, measured clockwise from the top."""
    return np.column_stack([np.multiply(radii, wave(angles)) for wave in (np.sin, np.cos)])


def parted(places: Points, link_length: float) -> Points:
    """Return the places, rescaled, with each node that would cover an earlier one moved aside.

    Such a node follows a spiral outward until it finds room.
    """
    extent = float(np.ptp(places, axis=0).max()) or 1.0
    room = min(extent / 25, 0.4 * extent / math.sqrt(len(places)), 0.55 * link_length)
    room = max(room, extent / (4 * len(places) + 25))
    squares: dict[tuple[int, int], list[complex]] = defaultdict(list)
    moved: Counter[tuple[int, int]] = Counter()

    def square(point: complex) -> tuple[int, int]:
        return math.floor(point.real), math.floor(point.imag)

    def is_crowded(point: complex) -> bool:
        x, y = square(point)
        near = (other for dx, dy in _AROUND for other in squares.get((x + dx, y + dy), ()))
        return any(abs(other - point) < 1 for other in near)

    found = []
    for x, y in ((places - places.min(axis=0)) / room).tolist():
        point = home = complex(x, y)
        # Skipping the steps that others took, and taking ever longer ones, keeps a crowd cheap.
        step, stride = moved[square(home)], 1.0
        while is_crowded(point):
            step, stride = step + int(stride), stride * 1.15
            turn = step * GOLDEN_ANGLE
            point = home + 0.65 * math.sqrt(step) * complex(math.cos(turn), math.sin(turn))
        moved[square(home)] += 1
        squares[square(point)].append(point)
        found.append((point.real, point.imag))
    return np.array(found)


def closest_pair(places: Points) -> float:
    """Return the distance between the two closest places, or 1 if there is only one."""
    # The places are sorted along a slanted axis, on which a row or a column has no ties.
    along = places @ on_circle(np.array([GOLDEN_ANGLE]))[0]
    order = np.argsort(along)
    along, places, least = along[order], places[order], math.inf
    for shift in range(1, len(places)):
        if (along[shift:] - along[:-shift]).min() >= least:
            break
        least = min(least, float(np.hypot(*(places[shift:] - places[:-shift]).T).min()))
    return least if len(places) > 1 else 1.0
