"""Fitting text to a terminal's columns, of which a character takes none, one or two."""

import os
import sys
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice, zip_longest
from typing import Final, NamedTuple, TextIO

from fsspnet.views.text import printable

COLUMNS: Final = 100
_GAP: Final = "  "
_ROWS_MEASURED: Final = 200

_WIDEST_PROSE: Final = 100
_NARROWEST: Final = 16


class Note(NamedTuple):
    """A line across a table, marked in its first column."""

    text: str


def one_line(text: str) -> str:
    return printable(text).replace("\n", "\\n")


def width(text: str) -> int:
    return len(text) if text.isascii() else sum(map(_character_width, text))


def _character_width(character: str) -> int:
    if unicodedata.category(character) in ("Mn", "Me"):
        return 0
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1


def pad(text: str, columns: int) -> str:
    return text + " " * (columns - width(text))


def clip(text: str, columns: int) -> str:
    text = one_line(text)
    return text if width(text) <= columns else f"{_head(text, columns - 3)}..."


def _head(text: str, columns: int) -> str:
    used = 0
    for at, character in enumerate(text):
        used += _character_width(character)
        if used > columns:
            return text[:at]
    return text


def wrap(text: str, columns: int = COLUMNS, indent: str = "  ") -> list[str]:
    """Break at spaces where there are any. Lines after the first are indented."""
    lines: list[str] = []
    rest, margin = one_line(text), ""
    while width(rest) > columns - len(margin):
        head = _head(rest, columns - len(margin)) or rest[0]
        if rest[len(head) : len(head) + 1] != " ":
            head = head.rpartition(" ")[0] or head
        lines.append(margin + head)
        rest, margin = rest[len(head) :].lstrip(), indent
    return [*lines, margin + rest]


def flowing_table(
    header: Sequence[str], rows: Iterable[Sequence[str] | Note], first_column: int = 0
) -> Iterator[str]:
    """A table whose cells wrap to fit. Its first rows size the columns, so that it streams."""
    rows = iter(rows)
    measured = [header, *islice(rows, _ROWS_MEASURED)]
    widths = _widths(measured, first_column)
    room = COLUMNS - len(_GAP) * (len(widths) - 1)
    while sum(widths) > room:
        widths[widths.index(max(widths))] -= 1
    if len(measured) > _ROWS_MEASURED:  # Later rows may be wider.
        spare = (room - sum(widths)) // (len(widths) - 1)
        widths[1:] = [columns + spare for columns in widths[1:]]
    for row in chain(measured, rows):
        if isinstance(row, Note):
            lines = wrap(f"! {row.text}", COLUMNS - widths[0] - len(_GAP))
            yield from (pad("", widths[0]) + _GAP + line for line in lines)
        else:
            for parts in zip_longest(*map(wrap, row, widths), fillvalue=""):
                yield _GAP.join(map(pad, parts, widths)).rstrip()


def wide_table(
    header: Sequence[str], rows: Iterable[Sequence[str] | Note], first_column: int = 0
) -> Iterator[str]:
    """The same with one line a row, however long, for grep and less."""
    rows = iter(rows)
    measured = [header, *islice(rows, _ROWS_MEASURED)]
    widths = _widths(measured, first_column)
    for row in chain(measured, rows):
        cells = ("", f"! {row.text}") if isinstance(row, Note) else row
        yield _GAP.join(map(pad, map(one_line, cells), widths)).rstrip()


def _widths(rows: Iterable[Sequence[str] | Note], first_column: int) -> list[int]:
    columns = zip(*(row for row in rows if not isinstance(row, Note)), strict=True)
    first, *others = (max(width(one_line(cell)) for cell in column) for column in columns)
    return [max(first, first_column), *others]


class Window(NamedTuple):
    columns: int
    lines: int

    def wrap(self, text: str, indent: int = 0) -> list[str]:
        """Lines after the first are indented, if that leaves room."""
        for width in range(min(self.columns, _WIDEST_PROSE), 0, -1):  # Some letters are wide.
            lines = textwrap.wrap(text, width, subsequent_indent=" " * min(indent, width // 3))
            if all(width_of(line) <= self.columns for line in lines):
                break
        return lines


def window_of(stream: TextIO) -> Window:
    """COLUMNS and LINES come first. Without them, a pipe has no bounds."""
    try:
        columns, lines = os.get_terminal_size(stream.fileno())
    except (OSError, ValueError):
        columns = lines = 0
    return Window(max(_side("COLUMNS", columns), _NARROWEST), _side("LINES", lines))


def _side(variable: str, measured: int) -> int:
    given = os.environ.get(variable, "")
    return (int(given) if given.isdecimal() else 0) or measured or sys.maxsize


def width_of(text: str) -> int:
    if text.isascii():
        return len(text)
    spacing = (char for char in text if not unicodedata.combining(char))
    return sum(2 if unicodedata.east_asian_width(char) in "WF" else 1 for char in spacing)


def padded(text: str, width: int) -> str:
    """Exactly this wide. What is cut short ends in a tilde."""
    while width_of(text) > width:
        text = text[:-2] + "~"
    return text + " " * (width - width_of(text))
