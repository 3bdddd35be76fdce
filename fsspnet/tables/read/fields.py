"""A line as a row of fields, whatever separates them."""

import csv
import re
import sys
from collections.abc import Iterable, Iterator
from enum import Enum, auto
from typing import Final, NamedTuple

from fsspnet.model.errors import InputError
from fsspnet.tables.read.markup import CellReader, markup_of
from fsspnet.tables.read.notation import ARROW, spelt_rules

_SPREADSHEET_NUMBER: Final = re.compile(r"\d{1,9}([.,]\d+)?(E[+-]\d\d?)?", re.IGNORECASE)
_ARROW: Final = re.compile(ARROW)
_TRAILING_COMMENT: Final = re.compile(r"[\s,;](?:#|//|/\*)")
_FOUR_WORDS: Final = re.compile(r"(?:[^\s(),#/]++\s++){3}[^\s(),#/]++")
_MOST_REMEMBERED: Final = 20_000


class Form(Enum):
    PLAIN = auto()
    SPELT = auto()
    """Rules in a notation, of which the fields are the symbols."""
    UNREAD = auto()
    """Not in the notation that the file's rules have."""
    COMMENT = auto()


class Row(NamedTuple):
    line: int
    text: str
    fields: list[str]
    form: Form = Form.PLAIN


class Splitter:
    """Splits each line in the way that suits most of a sample."""

    def __init__(self, sample: list[str]) -> None:
        sample = [text for text in map(_without_comment, sample) if text.strip(",;")]
        self._markup: CellReader | None = None
        self._packed = self._spelt = False
        self._delimiter = _delimiter(sample)
        self._any_names = _are_plain_rules([_without_arrow(self._plain(1, t)) for t in sample])
        if self._any_names:
            return
        self._markup = markup_of(sample)
        lines = [
            (self._joined(text), self._plain(1, text)) for text in sample if self._joined(text)
        ]
        for packed in (True, False):
            spelt = sum(spelt_rules(text, packed) not in (None, fields) for text, fields in lines)
            if spelt and 2 * spelt >= len(lines):
                self._packed, self._spelt = packed, True
                break

    def rows(self, lines: Iterable[tuple[int, str]]) -> Iterator[Row]:
        """The tables of one file repeat each other's lines, which are split only once."""
        known: dict[str, Row] = {}
        is_spaced = not (self._markup or self._delimiter or self._spelt)
        for line, text in lines:
            if row := known.get(text):
                yield Row(line, row.text, row.fields, row.form)
                continue
            if is_spaced and _FOUR_WORDS.fullmatch(text):
                row = Row(line, text, [*map(sys.intern, text.split())])
            else:
                row = self._before_comment(line, text)
            if len(known) < _MOST_REMEMBERED:
                known[text] = row
            yield row

    def _before_comment(self, line: int, text: str) -> Row:
        """A # starts a comment only once a rule is complete. Before that, it is a symbol."""
        if "#" in text or "/" in text:
            for marker, _ in zip(_TRAILING_COMMENT.finditer(text), range(4), strict=False):
                row = self.row(line, text[: marker.start()].strip())
                if len(row.fields) >= 4 or marker[0].endswith("//"):
                    return row
        return self.row(line, text)

    def row(self, line: int, text: str) -> Row:
        if self._markup and self._markup(text) is None:
            return Row(line, text, [], Form.COMMENT)
        written = self._plain(line, text)
        fields = _without_arrow(written)
        broken = not self._any_names and any(map(_is_broken_off, fields[:4]))
        if not (self._spelt or broken) and len(fields) == 4 and not fields[0].endswith(","):
            return Row(line, text, fields)
        spelt = spelt_rules(self._joined(text), self._packed)
        if spelt and self._delimiter:
            spelt = list(map(_as_typed, spelt))
        if spelt and spelt != written:
            return Row(line, text, spelt, Form.SPELT)
        unread = (self._spelt or broken) and not spelt
        return Row(line, text, fields, Form.UNREAD if unread else Form.PLAIN)

    def _joined(self, text: str) -> str:
        return " ".join(self._markup(text) or []).strip() if self._markup else text

    def _plain(self, line: int, text: str) -> list[str]:
        if self._markup:
            cells = self._markup(text) or []
        elif self._delimiter and (self._delimiter != "\t" or "\t" in text):
            cells = [_as_typed(cell.strip()) for cell in _cells(line, text, self._delimiter)]
        else:
            cells = text.split()
        while cells and not cells[-1]:
            cells.pop()
        return list(map(sys.intern, cells))


def _are_plain_rules(rows: list[list[str]]) -> bool:
    """Punctuation is part of the states' names if the same names stand in every column."""
    rules = [fields for fields in rows if len(fields) == 4]
    states = {fields[1] for fields in rules}
    columns = zip(*rules, strict=True)
    return 2 * len(rules) > len(rows) and all(
        3 * sum(name in states for name in column) > len(rules) for column in columns
    )


def _is_broken_off(field: str) -> bool:
    """Whether it is a piece of some notation, such as `(Q,`, and so no state's name."""
    return len(field) > 1 and field.count("(") != field.count(")")


def _without_arrow(fields: list[str]) -> list[str]:
    has_arrow = len(fields) in (5, 6) and _ARROW.fullmatch(fields[-2])
    return [*fields[:-2], fields[-1]] if has_arrow else fields


def _without_comment(text: str) -> str:
    return re.split(r"\s(?:#\s+[^\W\d]{2}|//|/\*)", text, maxsplit=1)[0].strip()


def _delimiter(sample: list[str]) -> str | None:
    """The one that most lines have three of. None stands for spaces."""
    for delimiter in ";,":
        if 2 * sum(line.count(delimiter) >= 3 for line in sample) > len(sample):
            return delimiter
    return "\t" if any("\t" in line and '"' in line for line in sample) else None


def _cells(line: int, text: str, delimiter: str) -> list[str]:
    if '"' not in text:
        return text.split(delimiter)
    try:
        return next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"line {line}: {error}.") from error


def _as_typed(cell: str) -> str:
    """A spreadsheet may save the state 2 as 2.0, 2,0 or 2.00E+00."""
    if cell.isascii() and cell.isdecimal():
        return cell
    if _SPREADSHEET_NUMBER.fullmatch(cell):
        number = float(cell.replace(",", "."))
        return f"{number:.0f}" if number.is_integer() else cell
    return cell
