"""A figure with its title and legend, and the room that they leave for the drawing."""

import textwrap
import warnings
from collections.abc import Iterator, Sequence
from typing import Any, Final, TypeAlias

from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.legend import Legend

from fsspnet.model.errors import InputError, KeyName
from fsspnet.views.facts import Facts
from fsspnet.views.options import Options
from fsspnet.views.pictures.legend import LegendKey
from fsspnet.views.pictures.marks import MOST_FAULT_MARKS
from fsspnet.views.pictures.style import Picture
from fsspnet.views.text import printable

Inches: TypeAlias = tuple[float, float]

_GAP: Final = 0.15
_NARROWEST_WITH_TITLE: Final = 5.5
_CHARACTERS_PER_INCH: Final = 13
_LEGEND_CHARACTERS: Final = 34
_KEYS_IN_A_COLUMN: Final = 22
_LEGEND_SHARE: Final = 0.36
"""The largest share of a width given by the user that a legend beside the drawing may take."""
_LEGEND: Final[Any] = {"frameon": False, "fontsize": 7.5, "handlelength": 1.6, "columnspacing": 1}


def framed(
    wanted: Inches, facts: Facts, options: Options, keys: Sequence[LegendKey], notes: Sequence[str]
) -> tuple[Picture, Inches]:
    """Return a figure with its title and legend, and the room that is left for the drawing.

    The figure grows to leave the room wanted, unless the user has given its size. The notes say
    what is left out, so they stay even if there is to be no title.
    """
    figure = Picture(options.size or wanted, layout="constrained")
    FigureCanvasAgg(figure)
    keys = list({key.name: key for key in reversed(keys)}.values())[::-1] if options.legend else []
    if len(facts.faults) > MOST_FAULT_MARKS:
        notes = [*notes, f"(of {len(facts.faults):,} faults, only a sample is marked)"]
    if options.size:
        width, height = options.size
        above = _add_title(figure, facts, options, notes)
        beside, below = _fit_legend(figure, keys, height - 2 * above) if keys else (0, 0)
        return figure, (width - beside, height - above - below)
    beside, tall = _measure(figure, _legend_beside(figure, keys, meanings=True)) if keys else (0, 0)
    least = 0 if options.title == "" and not notes else _NARROWEST_WITH_TITLE
    figure.set_figwidth(round(max(wanted[0] + beside, least), 1))
    above = _add_title(figure, facts, options, notes)
    figure.set_figheight(round(max(wanted[1] + above, tall + 2 * above), 1))
    return figure, wanted


def check_fit(figure: Picture, options: Options) -> None:
    """Refuse a size at which the parts would lie on top of each other."""
    if options.size and (layout := figure.get_layout_engine()):
        with warnings.catch_warnings():
            warnings.filterwarnings("error", "constrained_layout not applied")
            try:
                layout.execute(figure)
            except UserWarning:
                raise InputError(
                    KeyName("size"),
                    ": this picture does not fit. Make it larger, or leave "
                    "out the title or the legend.",
                ) from None


def _add_title(figure: Picture, facts: Facts, options: Options, notes: Sequence[str]) -> float:
    """Add the title and the notes, and return the height that they take."""
    size = 9 if figure.get_figwidth() >= _NARROWEST_WITH_TITLE else 7.5
    width = int(_CHARACTERS_PER_INCH * figure.get_figwidth() * 9 / size)
    title, most = (facts.title, 3) if options.title is None else (options.title, None)
    lines = [
        textwrap.fill(printable(line), width, max_lines=most)
        for line in [*title.splitlines(), *notes]
    ]
    return _measure(figure, figure.suptitle("\n".join(lines), fontsize=size))[1] if lines else 0


def _fit_legend(figure: Picture, keys: Sequence[LegendKey], tallest: float) -> Inches:
    """Add the fullest legend that fits, and return the width and the height that it takes away."""
    widest = figure.get_figwidth()
    for meanings in (True, False):
        legend = _legend_beside(figure, keys, meanings=meanings)
        width, height = _measure(figure, legend)
        if width <= _LEGEND_SHARE * widest and height <= tallest:
            return width, 0
        legend.remove()
    for legend in _legends_below(figure, keys):
        width, height = _measure(figure, legend)
        if width <= widest + _GAP:
            break
    return 0, height


def _legend_beside(figure: Picture, keys: Sequence[LegendKey], *, meanings: bool) -> Legend:
    labels = [
        textwrap.fill(f"{name} \N{EN DASH} {meaning}", _LEGEND_CHARACTERS)
        if meanings and meaning
        else name
        for name, _, meaning in keys
    ]
    handles, columns = [key.handle for key in keys], -(-len(keys) // _KEYS_IN_A_COLUMN)
    return figure.legend(handles, labels, loc="outside right center", ncols=columns, **_LEGEND)


def _legends_below(figure: Picture, keys: Sequence[LegendKey]) -> Iterator[Legend]:
    """Yield legends with ever fewer columns, each of which replaces the last in the figure."""
    names, handles = [key.name for key in keys], [key.handle for key in keys]
    for columns in range(min(len(keys), 8), 0, -1):
        figure.legends.clear()
        yield figure.legend(handles, names, loc="outside lower center", ncols=columns, **_LEGEND)


def _measure(figure: Picture, artist: Artist) -> Inches:
    box = artist.get_window_extent()
    return box.width / figure.dpi + _GAP, box.height / figure.dpi + _GAP
