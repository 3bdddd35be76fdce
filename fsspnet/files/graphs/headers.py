"""Find an edge list's header, and in it the two columns that hold the nodes.

    source,target,metres     id,To,From     0,1     "from" "to"
    hall,lab,30              0,b,a          a,b     "1" a b

The third is what pandas writes for columns without names. In the fourth, R has numbered the rows.
"""

import logging
import re
from typing import Final, NamedTuple

from fsspnet.files.graphs.doubts import refusal
from fsspnet.files.graphs.rows import NUMBER, EdgeRow, RowText
from fsspnet.model.errors import InputError

_SOURCES: Final = {"source", "src", "from", "start", "origin", "orig", "tail", "parent", "sender"}
_TARGETS: Final = {"target", "tgt", "dst", "dest", "destination", "to", "end", "head", "child"}
_TARGETS.update({"receiver", "recipient", "sink", "neighbor", "neighbour"})
_NOUNS: Final = {"node", "vertex", "id", "name", "endpoint", "label", "index"}
_LIKELY: Final = _NOUNS | {"city", "station", "router", "host", "site", "person", "user", "col"}
_LIKELY.update({"column", "first", "second", "left", "right", "von", "nach", "quelle", "ziel"})
MOST_TITLES: Final = 5
_log = logging.getLogger(__name__)


class LinkColumns(NamedTuple):
    """The indexes of the columns that describe a link."""

    source: int = 0
    target: int = 1
    kind: int | None = None
    """The column that Gephi calls Type, which says Directed or Undirected."""
    titles: tuple[str, ...] = ()


def split_header(rows: list[EdgeRow], text: RowText) -> tuple[LinkColumns | None, list[EdgeRow]]:
    """Return the columns that a header names and the rows below it, or else None and all rows.

    Titles of one field may stand above the header, and repeats of it are dropped.
    """
    for at, row in enumerate(rows[:MOST_TITLES]):
        columns = _named_columns(row.fields)
        below = [other for other in rows[at + 1 :] if other.fields != row.fields] if columns else []
        if columns and not _are_nodes(row, columns, rows[:at] + below):
            if any(len(list(filter(None, title.fields))) > 1 for title in rows[:at]):
                raise InputError(
                    f"line {row.line} is a header, but not the first line. "
                    "Put # before each line above it."
                )
            if _has_row_names(row, below, text):
                titles = ["row names", *row.fields]
                columns = _named_columns(titles) or columns
                return columns._replace(titles=tuple(titles)), below
            if text.is_spaced and any(len(other.fields) > len(row.fields) for other in below):
                raise InputError(
                    f"some lines have more words than the header on line {row.line}. "
                    "Put quotes round names with spaces, or separate the columns with commas."
                )
            return columns._replace(titles=tuple(row.fields)), below
    return None, rows


def _has_row_names(header: EdgeRow, rows: list[EdgeRow], text: RowText) -> bool:
    """Tell whether each row begins with a name that the header has no title for, as R's rows do.

    The field too many could also be a last one, so a warning is logged unless the rows settle it.
    """
    if not rows or any(len(row.fields) != len(header.fields) + 1 for row in rows):
        return False
    names, first, second = ([row.fields[at] for row in rows] for at in range(3))
    if len(set(names)) < len(names) or not all(row.fields[-1] for row in rows):
        return False
    lines = dict(text.sample)
    top, below = lines.get(header.line, ""), lines.get(rows[0].line, "")
    is_marked = below.startswith('"') or (top.startswith(" ") and not below.startswith(" "))
    if all(map(str.isdecimal, names)) and (is_marked or not any(map(NUMBER.fullmatch, first))):
        return True
    is_counted = names == [str(number + 1) for number in range(len(names))]
    found = not set(first).isdisjoint(second) and (is_counted or set(names).isdisjoint(first))
    if found or not text.is_spaced:
        _log.warning(
            f"the rows have one field more than the header on line {header.line}, and their "
            f"{'first' if found else 'last'} is ignored. Give every column a title."
        )
    return found


def numbered_header(rows: list[EdgeRow]) -> LinkColumns | None:
    """Return the columns if the first row numbers them, as pandas and R do, and is no link."""
    titles = rows[0].fields
    at = int(not titles[0])  # pandas gives its column of row numbers no title.
    if not _counts_from_zero(titles[at:]) and titles != ["", "V1", "V2"]:
        return None
    names = (name for row in rows[1:] for name in row.fields[:2])
    if len(rows) < 2 or (not at and any(map(NUMBER.fullmatch, names))):
        return None
    return LinkColumns(at, at + 1)


def _counts_from_zero(fields: list[str]) -> bool:
    return len(fields) > 1 and fields == [str(at) for at in range(len(fields))]


def _words(field: str) -> list[str]:
    """Split a field into words and numbers in lower case: `FromNode1` gives from, node and 1."""
    return [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+", field)]


def _named_columns(fields: list[str]) -> LinkColumns | None:
    """Return the columns that these fields name, or None if they are no known header."""
    words = list(map(_words, fields))
    kind = words.index(["type"]) if ["type"] in words else None
    source, target = _column(words, _SOURCES), _column(words, _TARGETS)
    if source is not None and target is not None and source != target:
        return LinkColumns(source, target, kind)
    for first, second in (("1", "2"), ("a", "b"), ("u", "v"), ("i", "j")):
        for noun in ("node", "vertex", "id", "endpoint"):
            if [noun, first] in words and [noun, second] in words:
                return LinkColumns(words.index([noun, first]), words.index([noun, second]), kind)
    if words[:2] == [["u"], ["v"]] or ((source, target) == (None, 1) and words[0] == ["node"]):
        return LinkColumns(0, 1, kind)
    return None


def _column(words: list[list[str]], names: set[str]) -> int | None:
    """Return the index of the plainest field with one of `names` among its words, or None.

    `source` is preferred to `source id`, and that to `source city`.
    """
    found = [
        (len(set(field) - _NOUNS), len(field), at)
        for at, field in enumerate(words)
        if names.intersection(field) and not any(map(str.isdecimal, field))
    ]
    return min(found)[2] if found else None


def _are_nodes(row: EdgeRow, columns: LinkColumns, others: list[EdgeRow]) -> bool:
    """Tell whether other rows use this row's names, as when nodes are called source and sink."""
    names = {row.fields[columns.source], row.fields[columns.target]}
    return any(names.intersection(other.fields[:2]) for other in others)


def check_first_row(rows: list[EdgeRow], text: RowText) -> None:
    """Refuse a first row that looks like an unknown header, and warn of one that may be.

    A row is in doubt only if no other link has either of its names, or if it is `0,1,2`.
    """
    first, rest = rows[0], [row.fields for row in rows[1:] if len(row.fields) > 1]
    names, others = first.fields[:2], {name for fields in rest for name in fields[:2]}
    may_be_from_pandas = rest and not text.is_spaced and _counts_from_zero(first.fields)
    if may_be_from_pandas and (len(first.fields) > 2 or others.isdisjoint(names)):
        _log.warning(
            f"line {first.line} is read as a link from 0 to 1, but may be the header that pandas "
            "writes. If it is, put # before it. If not, give --graph-format edge-list."
        )
    if not rest or others.intersection(names) or all(map(NUMBER.fullmatch, names)):
        return
    shown = " and ".join(map(repr, names))
    if len(names) > 1 and (
        _has_title_above_numbers(first, rest) or _sound_like_titles(names, others)
    ):
        raise refusal(
            f"line {first.line}, with {shown}, looks like a header or a title. If it is one, "
            f"put # before it."
        )
    _log.warning(
        f"line {first.line}: no other line has {shown}. If it is a header, put # before it."
    )


def _has_title_above_numbers(first: EdgeRow, rest: list[list[str]]) -> bool:
    """Tell whether some column holds only numbers, except in the first row."""
    return any(
        not NUMBER.fullmatch(title)
        and all(NUMBER.fullmatch(fields[at]) for fields in rest if at < len(fields))
        and at < len(rest[0])
        for at, title in enumerate(first.fields)
    )


def _sound_like_titles(names: list[str], others: set[str]) -> bool:
    """Tell whether the names share a word, as in `City A,City B`, or have one common in headers.

    A word that is also in the name of one of the `others` does not count.
    """
    left, right = set(_words(names[0])), set(_words(names[-1]))
    shared = {word for word in left & right if not word.isdecimal()}
    common = (left | right) & (_LIKELY | _SOURCES | _TARGETS)
    return bool((shared | common) - {word for name in others for word in _words(name)})
