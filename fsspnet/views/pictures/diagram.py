"""The space-time diagram, with the cells across and time running down.

A table's is the classic grid, with a symbol in every cell. In the wires view, words are lines from
sender to reader, or coloured pixels if there are too many.
"""

from collections.abc import Iterator, Sequence
from typing import Any, Final, TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from fsspnet.model.records import BACKWARD, FORWARD, spans
from fsspnet.views.colours import PARTLY_FIRED
from fsspnet.views.options import Options
from fsspnet.views.pictures import legend, marks
from fsspnet.views.pictures.cells import paint_cells, painted
from fsspnet.views.pictures.frame import Inches, framed
from fsspnet.views.pictures.legend import LegendKey
from fsspnet.views.pictures.letters import MOST_LETTERS, Letters
from fsspnet.views.pictures.palette import Palette
from fsspnet.views.pictures.style import Picture
from fsspnet.views.sampled_run import SampledRaster

# Lengths are in inches.
_PANEL_WIDTH: Final = 3.4
_LETTERED_CELL: Final = 0.15
_AXIS_ROOM: Final = 0.55
_NUMBER_HEIGHT: Final = 0.095
_DIGIT_WIDTH: Final = 0.058
_THINNEST_ROW: Final = 0.03
"""If a tick's row is thinner than this, firing is drawn as a line so that it can be seen."""

_MOST_LETTERED_A_SIDE: Final = 500
_FEWEST_LETTERS_TO_CROWD: Final = 1_500
"""A user's automaton gets no letters with more cells than this, as its figure does not grow."""

_Segment: TypeAlias = list[tuple[float, float]]


class Diagram:
    def __init__(self, sampled: SampledRaster, palette: Palette, views: Sequence[str]) -> None:
        self.sampled, self.palette, self.views = sampled, palette, views
        self._cells, self._ticks = sampled.raster.shape[0], sampled.times[-1] - sampled.times[0] + 1
        self._as_lines = sampled.whole and bool(sampled.hops)
        most = MOST_LETTERS if sampled.facts.of_a_table else _FEWEST_LETTERS_TO_CROWD
        self._lettered = (
            "states" in views
            and sampled.whole
            and bool(sampled.symbols)
            and self._cells * self._ticks <= most
            and self._ticks <= _MOST_LETTERED_A_SIDE
        )
        self._as_grid = self._lettered and sampled.facts.of_a_table

    def natural_size(self) -> Inches:
        """Return the width and height that the diagram wants, if the user has given no size."""
        if self._as_grid:
            longest = max(map(len, self.sampled.symbol_numbers))
            width = self._cells * _LETTERED_CELL * float(np.clip(0.5 * longest, 1, 3))
            height = self._ticks * _LETTERED_CELL
            zoom = float(np.clip(2.4 / max(width, height), 1, 2))
            width, height = zoom * width, zoom * height
        else:
            width = _PANEL_WIDTH
            height = float(np.clip(_PANEL_WIDTH * self._ticks / self._cells, 2.5, 7))
        captions = 0.2 if len(self.views) > 1 else 0
        return width * len(self.views) + _AXIS_ROOM, height + _AXIS_ROOM + captions

    def keys(self) -> list[LegendKey]:
        sampled, palette = self.sampled, self.palette
        keys = legend.role_keys(sampled.facts, palette, self.views)
        if "wires" in self.views:
            keys += legend.wire_keys(sampled.raster.ways, palette, as_lines=self._as_lines)
            if sampled.lost_words:
                keys.append(legend.lost_key(palette, as_lines=self._as_lines))
            if self._as_lines and any(len(hops.changed) for hops in sampled.hops):
                handle = Line2D([], [], **marks.CHANGED_LINE)
                keys.append(LegendKey("word changed", handle, "arrived, but not as it was sent"))
        if self._has_thin_rows and _firings(sampled)[2]:
            keys.append(
                LegendKey("fired later", legend.line(palette.fired_later), "after the first did")
            )
        return keys

    def notes(self) -> list[str]:
        sampled, losses = self.sampled, []
        if sampled.raster.scaled:
            losses.append(f"{self._cells:,} columns are merged into {sampled.raster.pixels[0]:,}")
        if not sampled.every_tick:
            losses.append(f"{len(sampled.times):,} of {len(sampled.facts.times):,} ticks are drawn")
        if losses:
            return [f"(scaled down: {', and '.join(losses)})"]
        if sampled.facts.of_a_table and "states" in self.views and not self._lettered:
            return ["(too large for letters: choose a range of times or cells to see them)"]
        return []

    @property
    def _has_thin_rows(self) -> bool:
        return not self._as_grid and self.natural_size()[1] / self._ticks < _THINNEST_ROW

    def draw(self, panels: Sequence[Axes], room: Inches) -> None:
        """Draw one view in each panel. The panels share the axis of time."""
        for axes, view in zip(panels, self.views, strict=True):
            self._draw_view(axes, view)
            self._mark(axes, beside_letters=self._lettered and view == "states")
            self._number_cells(axes, (room[0] - _AXIS_ROOM) / len(panels))
            if len(panels) > 1:
                axes.set_title("states" if view == "states" else "words on the links")
        self._number_times(panels[0], room[1] - _AXIS_ROOM)

    def _draw_view(self, axes: Axes, view: str) -> None:
        sampled, palette = self.sampled, self.palette
        xs = sampled.raster.edges(0) + sampled.first_cell - 0.5
        ys = np.array([*sampled.times, sampled.times[-1] + 1]) + sampled.facts.shift - 0.5
        roles, wires = np.array(sampled.roles), None
        if view == "wires":
            wires = np.zeros_like(roles) if self._as_lines else np.array(sampled.wires)
        paint_cells(axes, *painted(sampled, palette, roles, wires), xs, ys)
        if view == "wires" and self._as_lines:
            _draw_words(axes, sampled, palette)
        if view == "states" and self._lettered:
            first = xs[0] + 0.5, ys[0] + 0.5
            axes.add_artist(Letters(sampled, palette, np.array(sampled.symbols), roles, first))
        if view == "states" and self._as_grid:
            axes.vlines(xs[1:-1], ys[0], ys[-1], colors="#606060", linewidths=0.25)
            axes.hlines(ys[1:-1], xs[0], xs[-1], colors="#606060", linewidths=0.25)
        if self._has_thin_rows:
            _draw_firings(axes, sampled, palette)
        axes.set(xlim=(xs[0], xs[-1]), ylim=(ys[-1], ys[0]))

    def _mark(self, axes: Axes, *, beside_letters: bool) -> None:
        facts, raster = self.sampled.facts, self.sampled.raster

        def points(marked: list[tuple[int, int]], aside: float = 0) -> list[tuple[float, float]]:
            return [
                (raster.place(cell)[0] + aside, time + facts.shift - aside)
                for time, cell in marked
                if raster.shows(cell) and time in facts.times
            ]

        marks.mark_generals(axes, points([(1, general) for general in facts.generals]))
        marks.mark_faults(axes, points(facts.faults, 0.45 if beside_letters else 0))
        marks.mark_stuck(axes, points(facts.stuck), self.palette)

    def _number_cells(self, axes: Axes, width: float) -> None:
        axes.set_xlabel(self.sampled.raster.axis)
        cells = [place + self.sampled.first_cell for place in self.sampled.raster.window[0]]
        each = _DIGIT_WIDTH * len(str(cells[-1])) + 0.02
        if not self._as_grid:
            bins = int(np.clip(width / (2 * each), 1, 6))
            axes.xaxis.set_major_locator(MaxNLocator(bins, integer=True, min_n_ticks=1))
            return
        axes.set_xticks(_as_many_as_fit(cells, width / each))
        axes.xaxis.set_label_position("top")
        axes.tick_params(labeltop=True, labelbottom=False, length=0, pad=2, labelsize=6)

    def _number_times(self, axes: Axes, height: float) -> None:
        facts = self.sampled.facts
        times = range(self.sampled.times[0] + facts.shift, self.sampled.times[-1] + facts.shift + 1)
        fired_at = facts.fired_at + facts.shift if facts.fired_at else times[-1]
        ends = {times[0], fired_at if fired_at in times else times[-1]}
        if self._as_grid:
            between, gap = _as_many_as_fit(times, height / _NUMBER_HEIGHT), _NUMBER_HEIGHT
        else:
            locator = MaxNLocator(int(np.clip(3 * height, 1, 8)), integer=True)
            between, gap = list(map(int, locator.tick_values(times[0], times[-1] + 0.1))), 0.2
        apart = gap * len(times) / max(height, gap)
        clear = [
            at for at in between if at in times and all(abs(at - end) >= apart for end in ends)
        ]
        ticks = sorted({*ends, *clear})
        axes.set_yticks(ticks, [f"{time:,}" for time in ticks])
        axes.set_ylabel(facts.unit)


def _as_many_as_fit(numbers: Sequence[int], room: float) -> list[int]:
    """Return the multiples of the smallest round step of which no more than `room` occur."""
    step = next((step for step in (1, 2, 5, 10, 20, 50) if len(numbers) <= step * room), 100)
    return [number for number in numbers if number % step == 0] or [numbers[0]]


def diagram(
    sampled: SampledRaster, palette: Palette, views: Sequence[str], options: Options
) -> Picture:
    drawing = Diagram(sampled, palette, views)
    keys = drawing.keys() + legend.mark_keys(sampled, in_snapshots=False)
    figure, room = framed(drawing.natural_size(), sampled.facts, options, keys, drawing.notes())
    drawing.draw(figure.subplots(1, len(views), sharey=True, squeeze=False)[0], room)
    return figure


def _draw_words(axes: Axes, sampled: SampledRaster, palette: Palette) -> None:
    width = float(np.clip(60 / max(sampled.raster.shape[0], len(sampled.times) / 2), 0.35, 1.6))
    arrived, lost, changed = (
        list(_lines(sampled, hops)) for hops in zip(*sampled.hops, strict=True)
    )
    for way in (FORWARD, BACKWARD):
        lines = [line for line in arrived if (line[1][0] > line[0][0]) == (way == FORWARD)]
        _add(axes, lines, color=palette.words[way].colour, linewidth=width, capstyle="round")
    _add(axes, lost, **marks.LOST_LINE, label="lost")
    _add(axes, changed, **marks.CHANGED_LINE | {"linewidth": 1 + width}, label="changed")


def _lines(sampled: SampledRaster, hops: Sequence[NDArray[np.intp]]) -> Iterator[_Segment]:
    """Yield the words as lines. Words that follow each other in a straight line make one."""
    words = {
        (time + sampled.facts.shift, start + sampled.first_cell, end - start)
        for time, of_tick in zip(sampled.times, hops, strict=True)
        for start, end in of_tick.tolist()
    }
    for time, place, pace in sorted(words):
        if (time - 1, place - pace, pace) not in words:
            ticks = 1
            while (time + ticks, place + ticks * pace, pace) in words:
                ticks += 1
            yield [(place, time), (place + ticks * pace, time + ticks)]


def _firings(sampled: SampledRaster) -> tuple[list[_Segment], list[_Segment], list[_Segment]]:
    """Return lines across the cells that fire first, blocks that partly fire, and later cells.

    The later ones get their own colour, since in a long run a few ticks' delay is too small to see.
    """
    names, facts = sampled.legend.roles, sampled.facts
    edges = sampled.raster.edges(0) + sampled.first_cell - 0.5
    first: list[_Segment] = []
    partly: list[_Segment] = []
    later: list[_Segment] = []
    for role in filter(names.__contains__, ("firing", PARTLY_FIRED)):
        there = np.array(sampled.roles) == names.index(role)
        anew = there.copy()
        anew[1:] &= ~there[:-1]
        for row in np.flatnonzero(anew.any(axis=1)):
            time = sampled.times[row]
            if row == 0 and time != facts.fired_at:
                continue  # They may have fired before the picture starts.
            lines = partly if role == PARTLY_FIRED else first if time == facts.fired_at else later
            y = time + facts.shift
            for run in spans(np.flatnonzero(anew[row]).tolist()):
                lines.append([(edges[run.start], y), (edges[run.stop], y)])
    return first, partly, later


def _draw_firings(axes: Axes, sampled: SampledRaster, palette: Palette) -> None:
    first, partly, later = _firings(sampled)
    look: Any = {"linewidth": 2, "clip_on": False, "zorder": 3, "in_layout": False}
    if first:
        _add(axes, first, color=palette.of("firing").colour, label="firing", **look)
    _add(axes, later, color=palette.fired_later, label="fired later", **look)
    if partly:
        look |= {"linewidth": 3, "capstyle": "projecting"}
        _add(axes, partly, color=palette.of(PARTLY_FIRED).colour, label=PARTLY_FIRED, **look)


def _add(axes: Axes, lines: list[_Segment], **look: Any) -> None:
    if lines:
        axes.add_collection(LineCollection(lines, **look), autolim=False)
