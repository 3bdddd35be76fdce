"""The line that each wire follows. Loops and repeated links curve, so that each can be seen."""

from collections import Counter
from typing import Final

import numpy as np
from numpy.typing import NDArray

from fsspnet.views.layout.geometry import LinkEnds, Points

_POINTS: Final = 11
_MOST_NODES_TIMES_LINKS: Final = 2_000_000
"""In a larger graph, nobody could see whether a link runs through a node."""
_GRAZING: Final = 0.15


def tracks_of(places: Points, pairs: LinkEnds, link_length: float, directed: bool) -> Points:
    """Return the points along each wire.

    A one-way link is one wire. In a two-way link, each wire is the half at its sender.
    """
    controls = _controls(places[:, 0] + 1j * places[:, 1], pairs, link_length)
    if not directed:
        controls = np.concatenate([controls, controls[:, ::-1]])
    t = np.linspace(0, 1 if directed else 0.5, _POINTS)
    points = controls @ np.array([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3])
    return np.stack([points.real, points.imag], axis=-1)


def _controls(
    nodes: NDArray[np.complex128], pairs: LinkEnds, link_length: float
) -> NDArray[np.complex128]:
    """Return the four control points of each link's Bézier curve."""
    starts, ends = nodes[pairs[:, 0]], nodes[pairs[:, 1]]
    ranks, counts = _bundles(pairs)
    is_loop, ascends = pairs[:, 0] == pairs[:, 1], pairs[:, 0] < pairs[:, 1]
    along = ends - starts
    lengths = np.where(is_loop, 1, np.abs(along))
    fanned = (ranks - (counts - 1) / 2) * np.minimum(0.4, 1.6 / counts) * np.where(ascends, 1, -1)
    around = np.where(_passes_a_node(nodes, starts, ends), 0.6 + 0.3 * ranks, fanned)
    aside = 1j * along / lengths * around * np.sqrt(lengths) * 4 / 3
    controls = np.column_stack([starts, starts + along / 3 + aside, ends - along / 3 + aside, ends])

    reach = np.clip(link_length / 2, 1.1, 3) * (1 + 0.35 * np.sqrt(ranks[is_loop]))
    outward = _open_sides(nodes, pairs)[pairs[is_loop, 0]] * reach
    controls[is_loop, 1:3] += outward[:, None] * np.array([1 + 0.7j, 1 - 0.7j])
    return controls


def _bundles(pairs: LinkEnds) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Return each link's rank among those that join the same two nodes, and how many do."""
    joined = list(map(tuple, np.sort(pairs, axis=1).tolist()))
    counts: Counter[tuple[int, ...]] = Counter()
    ranks = []
    for pair in joined:
        ranks.append(counts[pair])
        counts[pair] += 1
    return np.array(ranks, np.intp), np.array([counts[pair] for pair in joined], np.intp)


def _passes_a_node(
    nodes: NDArray[np.complex128], starts: NDArray[np.complex128], ends: NDArray[np.complex128]
) -> NDArray[np.bool_]:
    """Tell for each link whether, drawn straight, it would seem to stop at another node."""
    if len(nodes) * len(starts) > _MOST_NODES_TIMES_LINKS:
        return np.zeros(len(starts), bool)
    along = (ends - starts)[:, None]
    seen_from_start = (nodes - starts[:, None]) * np.exp(-1j * np.angle(along))
    between = (seen_from_start.real > 0.5) & (seen_from_start.real < np.abs(along) - 0.5)
    return np.asarray((between & (np.abs(seen_from_start.imag) < _GRAZING)).any(axis=1))


def _open_sides(nodes: NDArray[np.complex128], pairs: LinkEnds) -> NDArray[np.complex128]:
    """Return for each node the heading away from its neighbours, where its loops have room."""
    headings = nodes[pairs[:, 0]] - nodes[pairs[:, 1]]
    headings /= np.maximum(np.abs(headings), 1e-9)
    away = np.full(len(nodes), 0.01j)
    np.add.at(away, pairs[:, 0], headings)
    np.add.at(away, pairs[:, 1], -headings)
    return np.asarray(np.exp(1j * np.angle(away)))
