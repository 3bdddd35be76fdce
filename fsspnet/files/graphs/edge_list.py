"""Read edge lists and CSV, which have a link or a lone node on each line.

    a b          a -> b -> c          source,target,metres
    b c 1.5      c <-> d              hall,front desk,12
    d                                 attic,

`rows.py` splits the lines into fields. A header, if there is one, picks the two columns that hold
the nodes. Almost any text can be split like this, so much of the work is to refuse what would give
a wrong graph: another kind of file (`lookalikes.py`), an unknown header that would add two nodes,
or a line that was split in the wrong place.
"""

import logging
import re
import unicodedata
from typing import Final, NamedTuple

from fsspnet.files.graphs.builder import GraphBuilder, plain_id
from fsspnet.files.graphs.lookalikes import ADD_HEADER, check_format, check_rows
from fsspnet.files.graphs.rows import NUMBER, EdgeRow, split_rows
from fsspnet.model.errors import InputError
from fsspnet.model.graph import Graph

_ARROWS = {"directed": "->", "undirected": "--", "mutual": "--"}
_SOURCES: Final = {"source", "src", "from", "start", "origin", "orig", "tail", "parent", "sender"}
_TARGETS: Final = {"target", "tgt", "dst", "dest", "destination", "to", "end", "head", "child"}
_TARGETS.update({"receiver", "recipient", "sink", "neighbor", "neighbour"})
_NOUNS: Final = {"node", "vertex", "id", "name", "endpoint", "label", "index"}
_LIKELY: Final = _NOUNS | {"city", "station", "router", "host", "site", "person", "user", "col"}
_LIKELY.update({"column", "first", "second", "left", "right", "von", "nach", "quelle", "ziel"})
_MOST_TITLES: Final = 5
_log = logging.getLogger(__name__)


class _LinkColumns(NamedTuple):
    """The indexes of the columns that describe a link."""

    source: int = 0
    target: int = 1
    kind: int | None = None
    """The column that Gephi calls Type, which says Directed or Undirected."""


def parse_edge_list(content: str, name: str, *, directed: bool) -> Graph:
    check_format(content)
    rows, spaced = split_rows(unicodedata.normalize("NFC", content))
    columns, rows = _split_header(rows, spaced=spaced)
    if columns is None and rows:
        check_rows(rows, spaced=spaced)
    links = [_ends(row, columns or _LinkColumns()) for row in rows]
    if not any(len(link.fields) == 2 for link in links):
        raise InputError("has no links. Write one a line, as in `a b` or `a,b`.")
    _check_names(links)
    if columns is None:
        _check_first_row(rows)
    builder = GraphBuilder()
    for _, ends, arrow in links:
        if len(ends) == 1:
            builder.add_node(plain_id(ends[0]))
        else:
            one_way = arrow == "->" if arrow else directed
            builder.add_link(plain_id(ends[0]), plain_id(ends[1]), one_way=one_way)
    graph = builder.graph(name)
    _point_out_twins(graph)
    return graph


def _split_header(
    rows: list[EdgeRow], *, spaced: bool
) -> tuple[_LinkColumns | None, list[EdgeRow]]:
    """Return the columns that a header names and the rows below it, or else None and all rows.

    Titles of one field may stand above the header, and repeats of it are dropped. `spaced` says
    that only spaces separate the fields.
    """
    for at, row in enumerate(rows[:_MOST_TITLES]):
        columns = _named_columns(row.fields)
        below = [other for other in rows[at + 1 :] if other.fields != row.fields] if columns else []
        if columns and not _are_nodes(row, columns, rows[:at] + below):
            if any(len(list(filter(None, title.fields))) > 1 for title in rows[:at]):
                raise InputError(
                    f"line {row.line} is a header, but not the first line. "
                    "Put # before each line above it."
                )
            if spaced and any(len(other.fields) > len(row.fields) for other in below):
                raise InputError(
                    f"some lines have more words than the header on line {row.line}. "
                    "Put quotes round names with spaces, or separate the columns with commas."
                )
            return columns, below
    return None, rows


def _words(field: str) -> list[str]:
    """Split a field into words and numbers in lower case: `FromNode1` gives from, node and 1."""
    return [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+", field)]


def _named_columns(fields: list[str]) -> _LinkColumns | None:
    """Return the columns that these fields name, or None if they are no known header."""
    words = list(map(_words, fields))
    kind = words.index(["type"]) if ["type"] in words else None
    source, target = _column(words, _SOURCES), _column(words, _TARGETS)
    if source is not None and target is not None and source != target:
        return _LinkColumns(source, target, kind)
    for first, second in (("1", "2"), ("a", "b"), ("u", "v"), ("i", "j")):
        for noun in ("node", "vertex", "id", "endpoint"):
            if [noun, first] in words and [noun, second] in words:
                return _LinkColumns(words.index([noun, first]), words.index([noun, second]), kind)
    if words[:2] == [["u"], ["v"]] or ((source, target) == (None, 1) and words[0] == ["node"]):
        return _LinkColumns(0, 1, kind)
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


def _are_nodes(row: EdgeRow, columns: _LinkColumns, others: list[EdgeRow]) -> bool:
    """Tell whether other rows use this row's names, as when nodes are called source and sink."""
    names = {row.fields[columns.source], row.fields[columns.target]}
    return any(names.intersection(other.fields[:2]) for other in others)


def _check_first_row(rows: list[EdgeRow]) -> None:
    """Refuse a first row that looks like an unknown header, and warn of one that may be.

    A row is in doubt only if no other link has either of its names.
    """
    first, rest = rows[0], [row.fields for row in rows[1:] if len(row.fields) > 1]
    names, others = first.fields[:2], {name for fields in rest for name in fields[:2]}
    if not rest or others.intersection(names) or all(map(NUMBER.fullmatch, names)):
        return
    shown = " and ".join(map(repr, names))
    if len(names) > 1 and (
        _has_title_above_numbers(first, rest) or _sound_like_titles(names, others)
    ):
        raise InputError(
            f"line {first.line}, with {shown}, looks like a header or a title. If it is one, "
            f"put # before it. If it is a link, {ADD_HEADER}."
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


def _ends(row: EdgeRow, columns: _LinkColumns) -> EdgeRow:
    """Return the row with only its two nodes, or its lone one, and any direction that it states."""
    fields = dict(enumerate(row.fields))
    source, target = fields.get(columns.source), fields.get(columns.target)
    if len(row.fields) == 1 and max(columns.source, columns.target) == 1:
        return row
    if not source or (not target and any(row.fields[max(columns.source, columns.target) + 1 :])):
        raise InputError(f"line {row.line}: a link needs two nodes, and one is missing.")
    kind = "" if columns.kind is None else fields.get(columns.kind, "").casefold()
    return EdgeRow(
        row.line, [source, target] if target else [source], row.arrow or _ARROWS.get(kind, "")
    )


def _check_names(links: list[EdgeRow]) -> None:
    """Refuse names that show a line to have been split wrongly, or one node to be spelt twice."""
    linked = {name for link in links if len(link.fields) == 2 for name in link.fields}
    for line, names, _ in links:
        for name in names:
            if name.isalnum() and name[0] != "0":
                continue
            words = re.split(r"[\s,;|]+", name)
            is_lone = len(names) == 1 and name not in linked
            if len(words) > 1 and (
                all(map(str.isdecimal, words)) or (is_lone and linked.intersection(words))
            ):
                raise InputError(
                    f"line {line}: {name!r} would be one node. Use one separator throughout."
                )
            number = re.fullmatch(r"0*(0|[1-9]\d*+)(?:\.0+)?", name)
            if number and number[1] != name and number[1] in linked:
                raise InputError(
                    f"line {line}: {name!r} and {number[1]!r} would be two nodes. "
                    "Write them alike, or give one another name."
                )


def _point_out_twins(graph: Graph) -> None:
    """Warn of names such as `Rome` and `ROME.`, which stay two nodes but are probably a slip."""
    first_spelling: dict[str, str] = {}
    for name in (node.id for node in graph.nodes if isinstance(node.id, str)):
        plain = unicodedata.normalize("NFKC", name).casefold().rstrip(".")
        if len(plain) > 2 and (twin := first_spelling.setdefault(plain, name)) != name:
            _log.warning(f"{twin!r} and {name!r} are two nodes. If they are one, write them alike.")
            return
