"""Text, CSV, Markdown or LaTeX as rows of cells, each with the place where it stands."""

import csv
import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import islice
from typing import Final, NamedTuple

from fsspnet.model.errors import InputError
from fsspnet.tables.read.matrices.latex import is_latex, latex_rows, plain

_BARS: Final = "|\u2502\u2503\u2551"
_RULER: Final = re.compile(r"[-=+|:_\s\u2500-\u257f]+")
_STROKE: Final = re.compile(r"[-=_]{3}|[-=][+:]|[+:][-=]|[\u2500\u2501\u2550]|^\|?(-+\|)+-*$")
_WORD: Final = re.compile(rf"[^\s{_BARS}]+")
_EMPHASIS: Final = re.compile(r"(\*\*|__|`|\*|_)(.+)\1")
_WHOLE_NUMBER: Final = re.compile(r"[0-9]{1,9}[.,]0+|[0-9]\.[0-9]+E\+0[0-2]")
_MOST_CELLS: Final = 5_000
"""No row of a band has so many, and cutting all of a long flat table would take gigabytes."""


class Cell(NamedTuple):
    text: str
    start: int
    end: int
    """Between delimiters, places count cells. In plain text, they count characters."""


class Row(NamedTuple):
    line: int
    cells: list[Cell]
    """Those that are not blank."""
    is_plain: bool = False

    @property
    def text(self) -> str:
        return " ".join(cell.text for cell in self.cells)


def rows_of(text: str) -> Iterator[Row]:
    lines = list(enumerate(text.split("\n"), 1))
    sample = [line for _, line in lines[:400] if line.strip() and not _is_ruler(line)]
    if is_latex(text):
        return _delimited(latex_rows(text))
    lines = [(number, line) for number, line in lines if not _is_ruler(line)]
    if _has_a_cell_between_bars(sample):
        return _delimited((number, _between_bars(line)) for number, line in lines)
    for delimiter in "\t;,":
        if 2 * sum(line.count(delimiter) >= 2 for line in sample) > len(sample):
            return _delimited((number, _fields(number, line, delimiter)) for number, line in lines)
    return (row for number, line in lines if (row := _plain_row(number, line)).cells)


def _is_ruler(line: str) -> bool:
    """A row of the state `-` and unused entries has spaces between its dashes."""
    line = line.strip()
    return bool(_RULER.fullmatch(line) and (_STROKE.search(line) or set(line) == {"-"}))


def _has_a_cell_between_bars(sample: list[str]) -> bool:
    barred = [_between_bars(line) for line in sample if sum(map(line.count, _BARS)) >= 2]
    crowded = sum(any(len(cell.split()) > 2 for cell in cells[1:]) for cells in barred)
    return len(barred) > 3 and 4 * crowded < len(barred) and min(map(len, barred)) > 2


def _between_bars(line: str) -> list[str]:
    cells = re.split(rf"(?<!\\)[{_BARS}]", line.strip())
    return [_without_markdown(cell.strip()) for cell in cells]


@lru_cache(maxsize=10_000)
def _without_markdown(cell: str) -> str:
    while len(cell) < 100 and (emphasised := _EMPHASIS.fullmatch(cell)):
        cell = emphasised[2]
    if re.fullmatch(r"\$.+\$", cell):
        return plain(cell)
    return re.sub(r"\\([*#|_$<>.-])", r"\1", cell).replace("&nbsp;", "")


def _fields(number: int, line: str, delimiter: str) -> list[str]:
    try:
        fields = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error as error:
        raise InputError(f"line {number}: {error}.") from error
    return [_as_typed(field.strip()) for field in fields]


@lru_cache(maxsize=10_000)
def _as_typed(field: str) -> str:
    """A spreadsheet may save the state 2 as 2.0, and guard `-` with an apostrophe."""
    if _WHOLE_NUMBER.fullmatch(field):
        return f"{float(field.replace(',', '.')):g}"
    return re.sub(r"^'(?=[-+=@])", "", field)


def _delimited(rows: Iterable[tuple[int, list[str]]]) -> Iterator[Row]:
    for line, fields in rows:
        if any(fields):
            cells = (Cell(text, at, at + 1) for at, text in enumerate(fields) if text)
            yield Row(line, list(islice(cells, _MOST_CELLS)))


def _plain_row(number: int, line: str) -> Row:
    words = islice(_WORD.finditer(line.expandtabs()), _MOST_CELLS)
    cells = [Cell(word[0].removesuffix(":") or ":", *word.span()) for word in words]
    return Row(number, cells, is_plain=True)
