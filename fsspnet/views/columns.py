"""Measuring, wrapping and tabulating all the text that goes to a terminal.

A character takes no column, one or two, so `len` and `str.ljust` would misalign users' names. Logs
have the fixed width `COLUMNS`, so that they are the same in a file. The live view fits the real
terminal, which is a `Window`.
"""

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

_NARROWEST: Final = 16


class Note(NamedTuple):
    """A remark that stands between two rows of a table, and runs across its columns."""

    text: str


def one_line(text: str) -> str:
    """Return the text with its newlines and other control characters written as escapes."""
    return printable(text).replace("\n", "\\n")


def width(text: str) -> int:
    """Return how many of a terminal's columns the text takes."""
    return len(text) if text.isascii() else sum(map(_character_width, text))


def _character_width(character: str) -> int:
    if unicodedata.category(character) in ("Mn", "Me"):
        return 0
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1


def pad(text: str, columns: int) -> str:
    return text + " " * (columns - width(text))


def fit(text: str, columns: int) -> str:
    """Return the text at exactly this width. What is cut short ends in a tilde."""
    return pad(text if width(text) <= columns else f"{_head(text, columns - 1)}~", columns)


def clip(text: str, columns: int) -> str:
    """Return the text on one line, cut short with "..." if it is wider than `columns`."""
    text = one_line(text)
    return text if width(text) <= columns else f"{_head(text, columns - 3)}..."


def _head(text: str, columns: int) -> str:
    """Return the longest beginning of the text that fits in `columns`."""
    used = 0
    for at, character in enumerate(text):
        used += _character_width(character)
        if used > columns:
            return text[:at]
    return text


def wrap(text: str, columns: int = COLUMNS, indent: str = "  ") -> list[str]:
    """Return the text as lines, broken at spaces if possible and indented after the first."""
    lines: list[str] = []
    rest, margin = one_line(text), ""
    while width(rest) > columns - len(margin):
        head = _head(rest, columns - len(margin)) or rest[0]
        if rest[len(head) : len(head) + 1] != " ":
            head = head.rpartition(" ")[0] or head
        lines.append(margin + head)
        rest, margin = rest[len(head) :].lstrip(), indent
    return [*lines, margin + rest]


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    """Yield a table whose columns are as wide as their widest cell. None is shown as a dash."""
    body = (["-" if item is None else str(item) for item in row] for row in rows)
    cells = [header, *body]
    widths = _widths(cells, 0)
    return (_row(row, widths) for row in cells)


def flowing_table(
    header: Sequence[str], rows: Iterable[Sequence[str] | Note], first_column: int = 0
) -> Iterator[str]:
    """Yield a table whose cells wrap so that it fits in `COLUMNS`.

    Only the first rows are measured, so a long table starts to print at once. `first_column` is the
    least width of the first column.
    """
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
    """Yield a table like `flowing_table`, but with one line for each row, for grep and less."""
    rows = iter(rows)
    measured = [header, *islice(rows, _ROWS_MEASURED)]
    widths = _widths(measured, first_column)
    for row in chain(measured, rows):
        cells = ("", f"! {row.text}") if isinstance(row, Note) else row
        yield _row(cells, widths)


def _row(cells: Sequence[str], widths: Sequence[int]) -> str:
    return _GAP.join(map(pad, map(one_line, cells), widths)).rstrip()


def _widths(rows: Iterable[Sequence[str] | Note], first_column: int) -> list[int]:
    columns = zip(*(row for row in rows if not isinstance(row, Note)), strict=True)
    first, *others = (max(width(one_line(cell)) for cell in column) for column in columns)
    return [max(first, first_column), *others]


class Window(NamedTuple):
    """The room in a terminal, in characters."""

    columns: int
    lines: int

    def fitting(self, texts: Iterable[str]) -> list[str]:
        """Return the texts' lines, of which only those too wide for the window are wrapped."""
        lines = []
        for text in "\n".join(map(printable, texts)).splitlines():
            lines += [text] if width(text) <= self.columns else self.wrap(text, 2)
        return lines

    def wrap(self, text: str, indent: int = 0) -> list[str]:
        """Return a sentence as lines that fit. Later lines are indented if there is room."""
        # textwrap counts characters, so ask it for fewer until the wide ones fit too.
        for letters in range(min(self.columns, COLUMNS), 0, -1):
            lines = textwrap.wrap(text, letters, subsequent_indent=" " * min(indent, letters // 3))
            if all(width(line) <= self.columns for line in lines):
                break
        return lines


def window_of(stream: TextIO) -> Window:
    """Return the stream's window. The variables COLUMNS and LINES override what is measured.

    A pipe has no bounds unless they are set.
    """
    try:
        columns, lines = os.get_terminal_size(stream.fileno())
    except (OSError, ValueError):
        columns = lines = 0
    return Window(max(_side("COLUMNS", columns), _NARROWEST), _side("LINES", lines))


def _side(variable: str, measured: int) -> int:
    given = os.environ.get(variable, "")
    return (int(given) if given.isdecimal() else 0) or measured or sys.maxsize
