"""A rule table as a matrix for each state, with a key."""

import math
import textwrap
from collections.abc import Mapping
from typing import Final, TypeAlias

from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from fsspnet.model.errors import InputError, KeyName
from fsspnet.tables.matrices import Matrices
from fsspnet.tables.usage import Mark, MatrixEntry, Usage
from fsspnet.tables.write.latex import Captions, EntryPaint
from fsspnet.views.options import Options
from fsspnet.views.pictures.style import Picture, style
from fsspnet.views.text import printable

_Pair: TypeAlias = tuple[float, float]

# Lengths are in points, from the top left corner.
_TYPE: Final = 8
_ROW: Final = 14
_LEADING: Final = 12
_GAP: Final = 14
_LEAST_WIDTH: Final = 400
_TITLE_TYPE: Final = 10
_SMALLEST_TYPE: Final = 2.5
_ASPECT: Final = 1.4
"""The shape that is aimed at if no size is given."""
_BRACKETS: Final = {Mark.UNUSED: "({})", Mark.IMPLIED: "[{}]"}
_PAINTS: Final = {
    Mark.UNUSED: EntryPaint("#FFFFFF", "#666666"),
    Mark.IMPLIED: EntryPaint("#FFFFFF", "#000000"),
    Mark.NO_RULE: EntryPaint("#E6E6E6", "#000000"),
}


def rule_figure(
    matrices: Matrices,
    usage: Usage,
    paints: Mapping[str, EntryPaint],
    captions: Captions,
    options: Options,
) -> Picture:
    """Draw the matrices. If a size is given, they are arranged and scaled to fit it."""
    with style():
        sheet = _Sheet(matrices, usage, paints)
        room = (72 * options.size[0], 72 * options.size[1]) if options.size else None
        least = min(_LEAST_WIDTH, room[0] - 2 * _GAP) if room else _LEAST_WIDTH
        least = least if captions.title or captions.notes else 0
        across = sheet.best_across(room[0] / room[1] if room else _ASPECT, least, captions)
        width = max(across * (sheet.matrix_width + _GAP) - _GAP, least)
        top = sheet.add_title(width, captions.title)
        top = sheet.add_matrices(top, across)
        top = sheet.add_key(top, width, captions)
        whole = (width + 2 * _GAP, top + 2 * _GAP)
        room = room or whole
        scale = min(room[0] / whole[0], room[1] / whole[1])
        if scale * _TYPE < _SMALLEST_TYPE:
            raise InputError(
                KeyName("size"),
                ": this table would be too small to read. Make it larger, "
                "or leave out the title or the legend.",
            )
        return sheet.figure(whole, room, scale)


class _Sheet:
    """Collects what is to be drawn, since the scale is known only once all of it is placed."""

    def __init__(self, matrices: Matrices, usage: Usage, paints: Mapping[str, EntryPaint]) -> None:
        self._matrices, self._usage, self._paints = matrices, usage, paints
        widest = max(_width(f"({printable(symbol)})") for symbol in matrices.symbols)
        self._column = max(_ROW, widest + 3)
        self.matrix_width = self._column * (len(matrices.rights) + 1)
        self.matrix_height = _ROW * (len(matrices.lefts) + 1)
        self._boxes: list[list[_Pair]] = []
        self._fills: list[str] = []
        self._strokes: list[list[_Pair]] = []
        self._texts: list[tuple[float, float, str, float, dict[str, str]]] = []

    def best_across(self, aspect: float, least_width: float, captions: Captions) -> int:
        """Return how many matrices to a row leave them largest on a page of this shape."""
        count = len(self._matrices.owns)
        caption_rows = (2 if captions.title else 0) + (5 if captions.key else 0)
        about_the_captions = _ROW * caption_rows

        def page_width(across: int) -> float:
            height = math.ceil(count / across) * (self.matrix_height + _GAP) + about_the_captions
            return max(across * (self.matrix_width + _GAP), least_width, aspect * height)

        across = min(range(count, 0, -1), key=page_width)
        return math.ceil(count / math.ceil(count / across))

    def write(self, x: float, y: float, text: str, size: float = _TYPE, **font: str) -> None:
        self._texts.append((x, y, text, size, font))

    def add_title(self, width: float, title: str) -> float:
        """Place the title and, as each public `add_` method does, return where it ends."""
        lines = [line for part in title.splitlines() for line in _wrapped(part, width, _TITLE_TYPE)]
        for at, line in enumerate(lines):
            self.write(0, (at + 0.5) * _ROW, line, _TITLE_TYPE, ha="left")
        return (len(lines) + 0.5) * _ROW if lines else 0

    def add_matrices(self, top: float, across: int) -> float:
        wide, tall = self.matrix_width + _GAP, self.matrix_height + _GAP
        for at, own in enumerate(self._matrices.owns):
            row, column = divmod(at, across)
            self._add_matrix(column * wide, top + row * tall, own)
        return top + math.ceil(len(self._matrices.owns) / across) * tall - _GAP

    def _add_matrix(self, x: float, y: float, own: str) -> None:
        lefts, rights = self._matrices.lefts, self._matrices.rights
        for column, head in enumerate([own, *rights]):
            self._add_cell(x + column * self._column, y, MatrixEntry(Mark.USED, head), "bold")
        for row, left in enumerate(lefts, 1):
            self._add_cell(x, y + row * _ROW, MatrixEntry(Mark.USED, left), "bold")
            for column, right in enumerate(rights, 1):
                entry = self._usage.entry((left, own, right))
                self._add_cell(x + column * self._column, y + row * _ROW, entry)
        whole = (self.matrix_width, self.matrix_height)
        for width, height in (whole, (self._column, whole[1]), (whole[0], _ROW)):
            self._strokes.append(_outline(x, y, width, height))

    def add_key(self, top: float, width: float, captions: Captions) -> float:
        x: float = 0
        top += _GAP if captions.key or captions.notes else 0
        for entry, meaning in captions.key:
            needed = self._column + 4 + _width(meaning)
            if x and x + needed > width:
                x, top = 0, top + _ROW + 3
            self._add_cell(x, top, entry)
            for at, line in enumerate(_wrapped(meaning, width - self._column - 4, _TYPE)):
                top += _LEADING if at else 0
                self.write(x + self._column + 4, top + _ROW / 2, line, ha="left")
            x += needed + _GAP
        top += _ROW + 5 if captions.key else 0
        for line in _wrapped(" ".join(captions.notes), width, _TYPE):
            self.write(0, top + _ROW / 2, line, ha="left")
            top += _LEADING
        return top

    def _add_cell(self, x: float, y: float, entry: MatrixEntry, weight: str = "normal") -> None:
        fill, ink = _PAINTS.get(entry.mark) or self._paints[entry.result]
        self._boxes.append(_outline(x, y, self._column, _ROW))
        self._fills.append(fill)
        if entry.result:
            text = _BRACKETS.get(entry.mark, "{}").format(printable(entry.result))
            self.write(x + self._column / 2, y + _ROW / 2, text, ha="center", c=ink, weight=weight)

    def figure(self, whole: _Pair, room: _Pair, scale: float) -> Picture:
        """Draw all that was placed, which measures `whole`, in the middle of a figure of `room`."""
        figure = Picture((room[0] / 72, room[1] / 72))
        across, down = room[0] / scale, room[1] / scale
        left, top = (whole[0] - across) / 2 - _GAP, (whole[1] - down) / 2 - _GAP
        axes = figure.add_axes((0, 0, 1, 1))
        axes.set_axis_off()
        axes.set_xlim(left, left + across)
        axes.set_ylim(top + down, top)
        axes.add_collection(
            PolyCollection(
                self._boxes, facecolors=self._fills, edgecolors="#AAAAAA", linewidths=0.3 * scale
            )
        )
        axes.add_collection(LineCollection(self._strokes, colors="black", linewidths=0.9 * scale))
        for x, y, text, size, font in self._texts:
            baseline = y + 0.36 * size
            axes.text(x, baseline, text, fontdict=font, fontsize=size * scale)
        return figure


def _outline(x: float, y: float, width: float, height: float) -> list[_Pair]:
    return [(x, y), (x + width, y), (x + width, y + height), (x, y + height), (x, y)]


def _wrapped(text: str, width: float, size: float) -> list[str]:
    text = printable(text)
    letters = max(int(width * len(text) / max(_width(text, size), 1)), 1)
    while letters > 1 and any(_width(line, size) > width for line in textwrap.wrap(text, letters)):
        letters = letters * 19 // 20
    return textwrap.wrap(text, letters)


def _width(text: str, size: float = _TYPE) -> float:
    font = FontProperties(size=size)
    return text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]
