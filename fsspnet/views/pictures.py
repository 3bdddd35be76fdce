"""Space-time diagrams, sheets of snapshots and animations, drawn with no display."""

import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from io import BytesIO
from typing import Any, Final

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray
from PIL import Image

from fsspnet.model.records import BACKWARD, FORWARD
from fsspnet.views.colours import BOTH_WAYS, LEFTWARD, RIGHTWARD, is_dark, rgb
from fsspnet.views.film import Film
from fsspnet.views.text import printable

_STYLE: Final[Any] = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.linewidth": 0.5,
    "text.parse_math": False,  # A $ in a state's name is a $.
    "text.usetex": False,
    "svg.hashsalt": "fsspnet",
}
_WIRE_COLOURS: Final = ["#FFFFFF", RIGHTWARD, LEFTWARD, BOTH_WAYS]
_FAULT_MARK: Final[Any] = {
    "marker": "X",
    "linestyle": "none",
    "markersize": 9,
    "markerfacecolor": "black",
    "markeredgecolor": "white",
}
_MOST_FAULT_MARKS: Final = 5_000
_MOST_CELLS_AS_LINES: Final = 40_000
_MOST_CELLS_WITH_NAMES: Final = 1_500
_SHEET_COLUMNS: Final = 4


def still(film: Film, views: Sequence[str], file_format: str) -> bytes:
    """A space-time diagram in one dimension, and a sheet of snapshots in two."""
    with _style():
        figure = (_diagram if film.topology.dimensions == 1 else _sheet)(film, views)
        metadata = {"Date": None} if file_format == "svg" else None
        figure.savefig(data := BytesIO(), format=file_format, dpi=170, metadata=metadata)
    return data.getvalue()


def animation(film: Film, views: Sequence[str]) -> bytes:
    """A GIF with a frame for each of the film's ticks."""
    frames, palette = [], Image.new("P", (1, 1))
    greys = [(level,) * 3 for level in range(0, 256, 15)]
    colours = [*greys, *map(rgb, _WIRE_COLOURS + film.legend.colours)][:256]
    palette.putpalette([channel for colour in colours for channel in colour])
    with _style():
        height = 5.2 if film.topology.dimensions == 2 else 2.8
        figure = Figure((1.4 + 4.4 * len(views), height), layout="constrained")
        panels = figure.subplots(1, len(views), squeeze=False)[0]
        _finish(figure, film, views)
        for index in range(len(film.times)):
            for axes, view in zip(panels, views, strict=True):
                axes.clear()
                _snapshot(axes, film, index, view)
            figure.savefig(data := BytesIO(), format="png", dpi=90)
            figure.set_layout_engine("none")  # Laid out once, so that nothing jumps.
            frames.append(
                Image.open(data).convert("RGB").quantize(palette=palette, dither=Image.Dither.NONE)
            )
    durations = [max(80, min(400, 8000 // len(frames)))] * (len(frames) - 1) + [2000]
    frames[0].save(
        gif := BytesIO(), "GIF", save_all=True, append_images=frames[1:], duration=durations, loop=0
    )
    return gif.getvalue()


@contextmanager
def _style() -> Iterator[None]:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def _diagram(film: Film, views: Sequence[str]) -> Figure:
    last = film.times[-1]
    as_lines = film.whole and film.n * last <= _MOST_CELLS_AS_LINES
    height = float(np.clip(3.4 * last / film.n, 2.5, 7))
    figure = Figure((max(3.4 * len(views) + 2, 6), height + 1.2), layout="constrained")
    panels = figure.subplots(1, len(views), sharey=True, squeeze=False)[0]
    left, right = film.first_cell - 0.5, film.first_cell + film.n - 0.5
    for axes, view in zip(panels, views, strict=True):
        if view == "wires" and as_lines:
            _draw_words_as_lines(axes, film)
        else:
            rows = np.array(film.roles if view == "states" else film.wires)
            extent = (left, right, last + 0.5, 0.5)
            axes.imshow(
                _pixels(film, rows, view), extent=extent, aspect="auto", interpolation="nearest"
            )
        if view == "states" and film.whole:
            _name_states(axes, film, np.array(film.roles), film.first_cell, 1)
        if film.fired_at:
            colour = film.legend.colours[film.legend.number("firing")]
            if view == "wires" or last > 150:  # where a row alone is too thin to see
                axes.axhline(film.fired_at, color=colour, linewidth=2, clip_on=False, zorder=3)
        marks = film.faults[:: len(film.faults) // _MOST_FAULT_MARKS + 1]
        axes.plot([cell for _, cell in marks], [time for time, _ in marks], **_FAULT_MARK)
        axes.set(xlim=(left, right), ylim=(last + 0.5, 0.5), xlabel="cell")
        axes.set_title("states" if view == "states" else "words on the links")
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    ends = {1, film.fired_at or last}
    between = MaxNLocator(8, integer=True).tick_values(1, last)
    clear = [t for t in between if 1 < t <= last and all(abs(t - end) > last / 25 for end in ends)]
    ticks = sorted({*ends, *map(int, clear)})
    panels[0].set_yticks(ticks, [f"{time:,}" for time in ticks])
    panels[0].set_ylabel("time")
    _finish(figure, film, views, as_lines=as_lines)
    return figure


def _draw_words_as_lines(axes: Axes, film: Film) -> None:
    width = float(np.clip(60 / max(film.n, film.times[-1] / 2), 0.35, 1.6))
    for direction, hop, colour in ((FORWARD, 1, RIGHTWARD), (BACKWARD, -1, LEFTWARD)):
        rows, cells = np.nonzero(np.array(film.wires) & direction)
        starts = np.column_stack([cells + film.first_cell, rows + 1])
        lines = np.stack([starts, starts + np.array([hop, 1])], axis=1)
        axes.add_collection(
            LineCollection(list(lines), colors=colour, linewidths=width, capstyle="round")
        )


def _sheet(film: Film, views: Sequence[str]) -> Figure:
    shots = [(index, view) for index in range(len(film.times)) for view in views]
    rows = -(-len(shots) // _SHEET_COLUMNS)
    figure = Figure((9.4, 2.05 * rows + 0.8), layout="constrained")
    for place, (index, view) in enumerate(shots, 1):
        _snapshot(figure.add_subplot(rows, _SHEET_COLUMNS, place), film, index, view)
    _finish(figure, film, views)
    return figure


def _snapshot(axes: Axes, film: Film, index: int, view: str) -> None:
    """One tick, with the faults since the one shown before it."""
    time, since = film.times[index], film.times[index - 1] if index else 0
    cells = np.atleast_2d((film.roles if view == "states" else film.wires)[index])
    rows = film.n if film.topology.dimensions == 2 else 1
    extent = (-0.5, film.n - 0.5, rows - 0.5, -0.5)
    aspect: Any = "equal" if rows > 1 else max(1, film.n / 12)
    axes.imshow(_pixels(film, cells, view), extent=extent, aspect=aspect, interpolation="nearest")
    if view == "states" and film.n <= 12:
        _name_states(axes, film, cells, 0, 0)
    struck = [cell for at, cell in film.faults if since < at <= time][:_MOST_FAULT_MARKS]
    axes.plot(
        [cell % film.n for cell in struck], [cell // film.n for cell in struck], **_FAULT_MARK
    )
    note = ": start" if time == 1 else ": fire" if time == film.fired_at else ""
    axes.set(
        title=f"time {time:,}{note}" if view == "states" else f"words at time {time:,}",
        xticks=[0, film.n - 1],
        yticks=sorted({0, rows - 1}),
    )


def _pixels(film: Film, cells: NDArray[np.int16], view: str) -> NDArray[np.uint8]:
    colours = film.legend.colours if view == "states" else _WIRE_COLOURS
    return np.array(list(map(rgb, colours)), np.uint8)[cells]


def _name_states(axes: Axes, film: Film, cells: NDArray[np.int16], left: int, top: int) -> None:
    """A table's short state names fit inside a small diagram's cells."""
    if cells.size > _MOST_CELLS_WITH_NAMES:
        return
    size = float(np.clip(110 / max(cells.shape[1], cells.shape[0] / 2), 3, 8))
    for (row, column), number in np.ndenumerate(cells):
        if len(role := film.legend.roles[number]) <= 3:
            ink = "white" if is_dark(film.legend.colours[number]) else "black"
            axes.text(
                left + column,
                top + row,
                printable(role),
                ha="center",
                va="center",
                color=ink,
                size=size,
            )


def _finish(figure: Figure, film: Film, views: Sequence[str], *, as_lines: bool = False) -> None:
    """Add the legend and the title."""
    keys: list[tuple[str, Artist]] = [
        (printable(role)[:24], Patch(facecolor=colour, edgecolor="grey", linewidth=0.5))
        for role, colour in list(zip(film.legend.roles, film.legend.colours, strict=True))[:40]
        if "states" in views or (role == "firing" and film.topology.dimensions == 1)
    ]
    if "wires" in views:
        flat = film.topology.dimensions == 1
        ways = ["right", "left"] if flat else ["right or down", "left or up"]
        shown = 1 if film.topology.one_way else 2 if as_lines else 3
        for way, colour in zip([*ways, "both ways"][:shown], _WIRE_COLOURS[1:], strict=False):
            keys.append((f"word sent {way}", Line2D([], [], color=colour, linewidth=2.5)))
    if film.faults:
        keys.append(("fault", Line2D([], [], **_FAULT_MARK)))
    labels, handles = zip(*keys, strict=True)
    columns = 1 + len(keys) // int(4 * figure.get_figheight())
    figure.legend(handles, labels, loc="outside right center", frameon=False, ncols=columns)
    width = int(13 * figure.get_figwidth())
    lines = [textwrap.fill(printable(line), width, max_lines=2) for line in film.title.split("\n")]
    lines += ["(scaled down: a pixel is a block of cells)"] * (len(film.roles[0]) < film.n)
    figure.suptitle("\n".join(lines), fontsize=9)
