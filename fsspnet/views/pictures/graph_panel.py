"""One tick of a graph: its nodes in their roles' colours, and the words on its links."""

from collections.abc import Sequence
from typing import Any, Final

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patheffects import withStroke
from numpy.typing import NDArray

from fsspnet.model.records import BACKWARD, FORWARD
from fsspnet.views.colours import is_dark
from fsspnet.views.layout import layout_of
from fsspnet.views.layout.labels import labels_of
from fsspnet.views.pictures.legend import LegendKey, lost_key, role_keys, wire_keys
from fsspnet.views.pictures.marks import GENERAL_MARK, LOST_LINE, mark_faults, mark_stuck
from fsspnet.views.pictures.palette import OUTCOMES, Fill, Palette
from fsspnet.views.pictures.panel import Panel
from fsspnet.views.places import short_name
from fsspnet.views.sampled_run import LOST, SampledGraph
from fsspnet.views.text import printable

# Lengths are in points.
_MARGIN: Final = 16
_LARGEST_RADIUS: Final = 8
_FONT_SIZE: Final = 6.5
_SHORTEST_LINK_WITH_WORDS: Final = 22
_SHORTEST_LINK_WITH_ARROWS: Final = 6

_MOST_LINKS: Final = 5_000
_MOST_NODES_WITH_LABELS: Final = 100
_MOST_NODES_AS_VECTORS: Final = 3_000
_WIRES_IN_ONE_LINE: Final = 200
"""Wires are drawn this many at a time, as one broken line, which is far faster than singly.

matplotlib cannot draw a line of any length, so they are not all joined.
"""
_IDLE: Final = "#C4C4C4"
_TEXT: Final[Any] = {"ha": "center", "va": "center", "zorder": 6, "in_layout": False}
_HALO: Final = [withStroke(linewidth=1.6, foreground="white")]


class GraphPanel(Panel):
    sampled: SampledGraph
    magnification = 1.5

    def __init__(self, sampled: SampledGraph, palette: Palette) -> None:
        self.sampled, self.palette, graph = sampled, palette, sampled.network.topology
        self._layout = layout_of(graph)
        self._corners = self._layout.corners()
        self._extent = np.maximum(np.ptp(self._corners, axis=0), 1)
        width, height = self._extent + 0.15 * self._extent.max()
        self.aspect = width / height
        labelled = len(graph.nodes) if len(graph.nodes) <= _MOST_NODES_WITH_LABELS else 0
        self._names = [printable(short_name(sampled.network, cell)) for cell in range(labelled)]
        overhang = 0.6 * _FONT_SIZE * max(map(len, self._names), default=0)
        self._margins = np.array([np.clip(overhang, _MARGIN, 2 * _MARGIN), _MARGIN])
        self._stride = -(-len(graph.links) // _MOST_LINKS) or 1
        self._drawn = np.arange(len(sampled.wiring)) % max(len(graph.links), 1) % self._stride == 0
        self._as_image = sampled.network.cells > _MOST_NODES_AS_VECTORS

    def groups(self, views: Sequence[str]) -> list[Sequence[str]]:
        return [views]

    def keys(self, views: Sequence[str]) -> list[LegendKey]:
        keys = role_keys(self.sampled.facts, self.palette, views)
        if "wires" in views:
            keys += wire_keys(self.sampled.wiring.columns.ways, self.palette, as_lines=True)
            if self.sampled.lost_words:
                keys.append(lost_key(self.palette, as_lines=True))
        return keys

    def notes(self) -> list[str]:
        return [f"(scaled down: one link in {self._stride} is drawn)"] if self._stride > 1 else []

    def draw(
        self, axes: Axes, index: int, views: Sequence[str], inches: tuple[float, float]
    ) -> None:
        sampled, places = self.sampled, self._layout.places
        room = np.maximum(72 * np.array(inches) - 2 * self._margins, _MARGIN)
        scale = float((room / self._extent).min())
        radius = self._radius(scale)
        self._draw_wires(axes, self._drawn, _IDLE, scale, busy=False)
        if "wires" in views:
            for way in (FORWARD, BACKWARD):
                chosen = self._drawn & (sampled.wires[index] == way)
                self._draw_wires(axes, chosen, self.palette.words[way].colour, scale, busy=True)
            for track in self._layout.tracks[sampled.wires[index] == LOST]:
                axes.plot(*track.T, **LOST_LINE, zorder=3)
            if sampled.words and scale * self._layout.link_length >= _SHORTEST_LINK_WITH_WORDS:
                self._write_words(axes, index, radius, scale)
        paints = [
            paint if "states" in views or role in OUTCOMES else Fill("#FFFFFF")
            for role, paint in zip(sampled.legend.roles, self.palette.roles, strict=True)
        ]
        self._draw_nodes(axes, sampled.roles[index], paints, radius)
        if self._names:
            behind = [paints[role].colour for role in sampled.roles[index]]
            self._write_labels(axes, behind, radius, scale)
        ring = GENERAL_MARK | {"markersize": 2 * radius + 4, "path_effects": [], "zorder": 5}
        axes.plot(*places[sampled.facts.generals].T, **ring)
        aside = 0.8 * radius / scale
        mark_faults(axes, places[sampled.since_last(sampled.facts.faults, index)] + aside)
        stuck = places[sampled.since_last(sampled.facts.stuck, index)]
        mark_stuck(axes, stuck + np.array([-aside, aside]), self.palette)
        middle, reach = self._corners.mean(axis=0), self._extent / 2 + self._margins / scale
        low, high = middle - reach, middle + reach
        axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
        axes.set_title(self.title(index, views))
        axes.set_axis_off()

    def _radius(self, scale: float) -> float:
        """Return the nodes' radius, which leaves the links in sight.

        In a crowd, nodes overlap rather than vanish.
        """
        apart = min(0.45, max(0.3, 0.1 * self._layout.link_length))
        room_each = np.sqrt(self._extent.prod() / len(self._layout.places))
        return float(np.clip(scale * max(apart, min(0.22 * room_each, 0.7)), 0.5, _LARGEST_RADIUS))

    def _draw_wires(
        self, axes: Axes, chosen: NDArray[np.bool_], colour: str, scale: float, *, busy: bool
    ) -> None:
        tracks = self._layout.tracks[chosen]
        thin = float(np.clip(scale / 10, 0.25, 0.8))
        broken = np.pad(tracks, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan)
        for first in range(0, len(broken), _WIRES_IN_ONE_LINE):
            axes.plot(
                *broken[first : first + _WIRES_IN_ONE_LINE].reshape(-1, 2).T,
                color=colour,
                linewidth=2 * thin if busy else thin,
                solid_capstyle="butt",
                zorder=2 if busy else 1,
                rasterized=self._as_image,
            )
        directed, length = self.sampled.network.topology.directed, scale * self._layout.link_length
        if (busy or directed) and length >= _SHORTEST_LINK_WITH_ARROWS:
            at = 7 if directed else -1
            tips = tracks[:, at] @ (1, 1j)
            backward = tracks[:, at - 1] @ (1, 1j) - tips
            backward *= min(5.5, length / 4) / scale / np.abs(backward)
            corners = tips[:, None] + backward[:, None] * np.array([0, 1 + 0.4j, 1 - 0.4j])
            heads = PolyCollection(
                list(np.stack([corners.real, corners.imag], axis=-1)),
                facecolors=colour if busy else "#787878",
                zorder=3 if busy else 1,
                rasterized=self._as_image,
            )
            axes.add_collection(heads)

    def _write_words(self, axes: Axes, index: int, radius: float, scale: float) -> None:
        at = 4 if self.sampled.network.topology.directed else 7
        for track, word in zip(self._layout.tracks, self.sampled.words[index], strict=True):
            if word:
                along = track[at + 1] - track[at - 1]
                by_the_node = scale * np.hypot(*(track[at] - track[0])) < radius + 3
                aside = radius + 5 if by_the_node else 4.5
                x, y = track[at] + along[::-1] * (1, -1) / np.hypot(*along) * aside / scale
                text = str(word) if word < 10**6 else f"{str(word)[:5]}…"
                axes.text(x, y, text, size=5.5, path_effects=_HALO, **_TEXT)

    def _draw_nodes(
        self, axes: Axes, roles: NDArray[np.int16], paints: list[Fill], radius: float
    ) -> None:
        """Draw the nodes, with those of the rarest roles on top."""
        present, counts = np.unique(roles, return_counts=True)
        for role in present[np.argsort(-counts, kind="stable")]:
            x, y = self._layout.places[roles == role].T
            axes.scatter(
                x,
                y,
                s=(2 * radius) ** 2,
                facecolors=paints[role].colour,
                hatch=paints[role].hatch,
                edgecolors=paints[role].ink if paints[role].hatch else "#5A5A5A",
                linewidths=min(0.5, radius / 6),
                zorder=4,
                rasterized=self._as_image,
            )

    def _write_labels(self, axes: Axes, colours: list[str], radius: float, scale: float) -> None:
        general = min(self.sampled.network.generals)
        sizes = radius / scale, _FONT_SIZE / scale
        for label in labels_of(self._names, self._layout.places, *sizes, first=general):
            x, y = label.middle
            axes.text(
                x,
                y,
                label.text,
                size=_FONT_SIZE,
                color="white" if label.inside and is_dark(colours[label.cell]) else "black",
                **_TEXT,
            )
