"""Read an adjacency matrix, in which an entry other than 0 links its row's node to its column's.

    0 1 1     ,a,b,c      a,b,c     a,0,1,1     3
    1 0 0     a,0,1,1     0,1,1     b,1,0,0     011
    1 0 0     b,1,0,0     1,0,0     c,1,0,0     100
              c,1,0,0     1,0,0                 100

Labels may stand above the entries, beside them, or both. Without any, nodes count from 0.
"""

import logging
from collections.abc import Iterator
from functools import lru_cache
from typing import Final, NamedTuple

from fsspnet.files.graph_formats import GraphFlags, NetworkFormat
from fsspnet.files.graphs.builder import GraphBuilder, plain_id, with_reading
from fsspnet.files.graphs.doubts import refusal, warn
from fsspnet.files.graphs.rows import NUMBER, RowText
from fsspnet.model.errors import InputError
from fsspnet.model.graph import Graph

_WORDS: Final = {"true": 1.0} | dict.fromkeys(("false", "", "-", "na", "nan", "inf"), 0.0)
_WIDEST_LINK: Final = 4
"""Rows of up to this many numbers may well be two nodes and their link's weights."""
_log = logging.getLogger(__name__)


class AdjacencyMatrix(NamedTuple):
    labels: list[str]
    """The nodes in order, or nothing if the file does not name them."""
    entries: list[list[float]]

    @property
    def is_symmetric(self) -> bool:
        columns = zip(*self.entries, strict=True)
        return all(row == list(column) for row, column in zip(self.entries, columns, strict=True))

    @property
    def has_loops(self) -> bool:
        return any(row[at] for at, row in enumerate(self.entries))

    @property
    def values(self) -> set[float]:
        return set().union(*self.entries)


def recognize(text: RowText) -> AdjacencyMatrix | None:
    """Return the matrix, or None if the rows are none or could well be links.

    Raise `InputError` for a block of numbers that is neither, such as a map drawn in digits.
    """
    table = _entry_fields(text)
    for matrix in _layouts(table):
        size, is_named = len(matrix.entries), not all(map(NUMBER.fullmatch, matrix.labels))
        if size < 3 and all(field.isdecimal() for fields in table for field in fields):
            continue
        is_plain = size > _WIDEST_LINK or matrix.values <= {0, 1}
        if matrix.is_symmetric and (is_plain or not matrix.has_loops):
            return matrix
        if is_named and is_plain and len(table) > size:
            return matrix
        if size > 2 and (not matrix.has_loops or (matrix.labels and is_plain)):
            if not is_named:
                doubt = "the rows are a square of numbers, but not a symmetric one."
                warn(doubt, NetworkFormat.ADJACENCY_MATRIX, NetworkFormat.EDGE_LIST)
            return matrix
    if _is_block(table):
        raise refusal(
            "looks like a matrix or a map in digits, and is not plainly an adjacency matrix.",
            NetworkFormat.ADJACENCY_MATRIX,
        )
    return None


def demand(text: RowText) -> AdjacencyMatrix:
    """Return the matrix, or raise `InputError` if the rows are no square of numbers."""
    for matrix in _layouts(_entry_fields(text)):
        return matrix
    raise InputError(
        "is not an adjacency matrix, which is a square of numbers. If both its rows and its "
        "columns have labels, they must be the same."
    )


def read(matrix: AdjacencyMatrix, name: str, flags: GraphFlags) -> Graph:
    """Return the graph, which is directed unless the matrix is symmetric or a triangle."""
    builder, rows = GraphBuilder(), matrix.entries
    nodes = list(map(plain_id, matrix.labels)) or list(range(len(rows)))
    for node in nodes:
        builder.add_node(node)
    for node, row in zip(nodes, rows, strict=True):
        for other, entry in zip(nodes, row, strict=True):
            if entry:
                builder.add_link(node, other, one_way=True)
    graph = builder.graph(name)
    arrows = {link[::2] for link in graph.links if link[0] != link[2]}
    is_triangle = len({sender < reader for sender, reader in arrows}) == 1
    is_guessed = is_triangle and flags.directed is None
    if is_guessed:
        _log.warning("the matrix is a triangle, and its links are two-way without --directed.")
    if not flags.directed and (is_triangle or all(arrow[::-1] in arrows for arrow in arrows)):
        graph = graph.two_way()
    if min(matrix.values) < 0:
        _log.warning("the matrix has negative entries, which are links too. Write 0 for no link.")
    ignored = () if matrix.values <= {0, 1} else ("weights",)
    return with_reading(graph, NetworkFormat.ADJACENCY_MATRIX, ignored, guessed=is_guessed)


def _entry_fields(text: RowText) -> list[list[str]]:
    """Return the fields, with runs of 0 and 1 split, less any count or empty last column."""
    table = text.table
    if table and table[0] == [str(len(table) - 1)]:
        table = table[1:]
    if len(table) > 2 and all(len(row) == 1 and set(row[0]) <= {"0", "1"} for row in table):
        return [list(row[0]) for row in table]
    return [row[:-1] for row in table] if not any(row[-1] for row in table) else table


def _layouts(table: list[list[str]]) -> Iterator[AdjacencyMatrix]:
    """Yield each way in which the rows are a square of numbers, with or without distinct labels."""
    if not table or abs(len(table[-1]) - len(table)) > 1:
        return
    top, below = table[0], table[1:]
    if matrix := _labelled_both_ways(top, below):
        yield matrix
    if entries := _square(table):
        yield AdjacencyMatrix([], entries)
    sides = ((top, below), ([row[0] for row in table], [row[1:] for row in table]))
    for labels, fields in sides:
        if (entries := _square(fields)) and len(set(labels) - {""}) == len(labels) == len(entries):
            yield AdjacencyMatrix(labels, entries)


def _labelled_both_ways(top: list[str], below: list[list[str]]) -> AdjacencyMatrix | None:
    """Return the matrix if the top row and the first column are labels, and otherwise None."""
    beside, entries = [row[0] for row in below], _square([row[1:] for row in below])
    has_corner = len(top) > len(below)
    above = top[has_corner:]
    if not entries or not len(above) == len(beside) == len(set(beside)):
        return None
    matrix = AdjacencyMatrix(beside, entries)
    if has_corner and NUMBER.fullmatch(top[0]):
        # The first row of any symmetric matrix equals its first column, so that proves nothing.
        is_numbered = above == beside == [str(at + 1) for at in range(len(below))]
        return matrix if is_numbered and len(below) > 2 and matrix.values <= {0, 1} else None
    if set(above) == set(beside):
        order = list(map(above.index, beside))
        return AdjacencyMatrix(beside, [[row[at] for at in order] for row in entries])
    # R calls the columns V1, V2 and so on, whatever it calls the rows.
    return matrix if above == [f"V{at + 1}" for at in range(len(below))] else None


def _square(table: list[list[str]]) -> list[list[float]] | None:
    """Return the fields as numbers, or None unless they are a square of numbers."""
    if any(len(row) != len(table) for row in table):
        return None
    try:
        return [list(map(_entry, row)) for row in table]
    except ValueError:
        return None


@lru_cache(maxsize=256)  # Equal entries then share one object, which saves most of the memory.
def _entry(field: str) -> float:
    word = field.lower()
    return _WORDS[word] if word in _WORDS else float(word.replace(",", "."))


def _is_block(table: list[list[str]]) -> bool:
    """Tell whether the rows are equally long, and are all 0 and 1 or a large square of numbers."""
    width = len(table[-1]) if table else 0
    if width < 3 or len(table) < 2 or any(len(row) != width for row in table):
        return False
    if all(field.removesuffix(".0") in ("0", "1") for row in table for field in row):
        return True
    return width > _WIDEST_LINK and _square(table) is not None
