"""The lines of a space-time diagram: the words on the links, and firings too thin to see."""

from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from numpy.typing import NDArray

from fsspnet.model.records import BACKWARD, FORWARD, spans
from fsspnet.views.colours import PARTLY_FIRED
from fsspnet.views.pictures.marks import CHANGED_LINE, LOST_LINE
from fsspnet.views.pictures.palette import Palette
from fsspnet.views.sampled_run import SampledRaster

_Segment: TypeAlias = list[tuple[float, float]]


def draw_words(axes: Axes, sampled: SampledRaster, palette: Palette) -> None:
    width = float(np.clip(60 / max(sampled.raster.shape[0], len(sampled.times) / 2), 0.35, 1.6))
    arrived, lost, changed = (
        list(_lines(sampled, hops)) for hops in zip(*sampled.hops, strict=True)
    )
    for way in (FORWARD, BACKWARD):
        lines = [line for line in arrived if (line[1][0] > line[0][0]) == (way == FORWARD)]
        _add(axes, lines, color=palette.words[way].colour, linewidth=width, capstyle="round")
    _add(axes, lost, **LOST_LINE, label="lost")
    _add(axes, changed, **CHANGED_LINE | {"linewidth": 1 + width}, label="changed")


def _lines(sampled: SampledRaster, hops: Sequence[NDArray[np.intp]]) -> Iterator[_Segment]:
    """Words that follow each other in a straight line make one."""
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


def firings(sampled: SampledRaster) -> tuple[list[_Segment], list[_Segment], list[_Segment]]:
    """Lines across the cells that fire first, the blocks that partly fire, and any later cells.

    Those stand apart, since in a long run a few ticks' delay is too small to see.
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


def draw_firings(axes: Axes, sampled: SampledRaster, palette: Palette) -> None:
    first, partly, later = firings(sampled)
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
