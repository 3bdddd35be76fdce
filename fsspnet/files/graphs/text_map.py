"""Read a map drawn in text, in which cells that share a side are linked.

    dots are cells     a maze: spaces are cells     a solid shape: '#' are cells
    #######            #######                      G###
    #G..#.#            #G  # #                      #
    #.#...#            # #   #                      ###
    #######            #######

The same character can be a wall in one map and a cell in another. `_cell_symbols` decides which
kind a map is, and refuses one that could be read in two ways.
"""

import re
import textwrap
from typing import Final, TypeAlias

from fsspnet.files.graphs.builder import check_size
from fsspnet.files.text import spelled_out
from fsspnet.model.errors import InputError
from fsspnet.model.graph import Edge, Graph, Node
from fsspnet.model.grid import LEFT, RIGHT, UP, Grid

_CELLS: Final = frozenset(".oO\N{MIDDLE DOT}")
_GENERALS: Final = frozenset("GgS@*")
_EXIT: Final = "E"
_WALLS: Final = frozenset("#Xx+-|\N{FULL BLOCK}")
_DRAWN: Final = _CELLS | _GENERALS | _WALLS | {_EXIT, " "}
_SQUARE: Final = Grid((False, False))
_DOWN: Final = _SQUARE.facing(UP)
_LEGEND: Final = "Draw each cell as '.', each wall or hole as '#', and the general as 'G'."
_MOST_DOORS: Final = 2
_SAMPLE: Final = 100_000

_MapPlace: TypeAlias = tuple[int, int]


def is_map(content: str) -> bool:
    """Tell whether the text is mostly a drawing.

    A map with a stray character counts, so that it gets an error about maps and not about links.
    """
    rows = [row for row in content[:_SAMPLE].split("\n") if row.strip() and not _is_comment(row)]
    # A row that begins with '#' would be a comment in an edge list, and so says nothing.
    telling = "".join("".join(row.split()) for row in rows if not row.lstrip().startswith("#"))
    if set(telling) <= _DRAWN:
        mostly_letters = 2 * sum(map(telling.count, "oOxX")) > len(telling)
        return mostly_letters or any(set(row) & set(".#+·█") for row in rows)
    return 2 * sum(map(telling.count, ".#·█")) > len(telling)


def parse_map(content: str, name: str) -> Graph:
    """Return the map as a graph whose ids are (row, column), and whose ports are a square's."""
    rows = _rows(content)
    generals = _places(rows, _GENERALS)
    if len(generals) > 1:
        marks = " and ".join(f"{rows[r][c]!r} at {r},{c}" for r, c in generals[:2])
        raise InputError(f"the map marks more than one general: {marks}. Keep one.")
    symbols = _cell_symbols(rows, generals) | _GENERALS | {_EXIT}
    cells = {place: cell for cell, place in enumerate(_places(rows, symbols))}
    links: list[Edge] = []
    for (row, column), cell in cells.items():
        if (row, column + 1) in cells:
            links.append((cell, RIGHT, cells[row, column + 1], LEFT))
        if (row + 1, column) in cells:
            links.append((cell, _DOWN, cells[row + 1, column], UP))
    check_size(links=len(links))
    nodes = [Node((row, column), position=(column, -row)) for row, column in cells]
    general = cells[generals[0]] if generals else 0
    return Graph(spelled_out(name), nodes, links, port_names=_SQUARE.input_names, general=general)


def _is_comment(row: str) -> bool:
    """Tell whether the line is '#', a space and some words, and so not a row of the drawing."""
    begun = re.match(r"\s*#+ ", row) and not set(row) <= _DRAWN
    return bool(begun and re.search(r"\w\w", row) and not row.rstrip().endswith("#"))


def _rows(content: str) -> list[str]:
    """Return the drawing without comments, indentation, or spaces that only make it look square."""
    lines = [line.rstrip() for line in content.split("\n") if not _is_comment(line)]
    rows = textwrap.dedent("\n".join(lines)).strip("\n").split("\n")
    for number, row in enumerate(rows):
        if stray := set(row) - _DRAWN:
            column = min(map(row.index, stray))
            raise InputError(f"the map has {row[column]!r} at {number},{column}. {_LEGEND}")
    if not any(row[1::2].strip() for row in rows):  # A space follows every character.
        return [row[::2] for row in rows]
    return rows


def _places(rows: list[str], symbols: frozenset[str]) -> list[_MapPlace]:
    """Return the row and column of each of these characters, in reading order."""
    check_size(nodes=sum(row.count(symbol) for row in rows for symbol in symbols))
    return [(r, c) for r, row in enumerate(rows) for c, at in enumerate(row) if at in symbols]


def _cell_symbols(rows: list[str], generals: list[_MapPlace]) -> frozenset[str]:
    """Return the characters that are cells, or raise `InputError` if the drawing leaves doubt."""
    used = frozenset().union(*rows)
    cells, walls = used & _CELLS, used & _WALLS
    if len(cells) > 1:
        either = " and ".join(map(repr, sorted(cells)))
        raise InputError(f"the map has both {either}, so one may be a hole. {_LEGEND}")
    if cells:
        if walls and any(_touches_gap(rows, place) for place in _places(rows, cells)):
            raise InputError(f"beside walls, the map's spaces may be cells or holes. {_LEGEND}")
        return cells
    if not generals:
        raise InputError(f"the map has no general and no '.', so its cells are unclear. {_LEGEND}")
    if not _touches_gap(rows, generals[0]) and len(walls) == 1 and not _is_framed(rows):
        return walls  # A shape drawn in '#'. Were those walls, the general would be alone.
    if _touches_gap(rows, generals[0]) and _is_maze(rows, generals[0]):
        return frozenset(" ")
    raise InputError(f"the map's cells may be its spaces or its other characters. {_LEGEND}")


def _touches_gap(rows: list[str], place: _MapPlace) -> bool:
    """Tell whether the place is next to a space that has something drawn on its left and right."""
    row, column = place
    beside = ((row, column - 1), (row, column + 1), (row - 1, column), (row + 1, column))
    return any(
        0 <= r < len(rows) and 0 < c < len(rows[r]) and rows[r][c] == " " and rows[r][:c].strip()
        for r, c in beside
    )


def _frame(rows: list[str]) -> str:
    """Return the characters on the drawing's top, right, bottom and left sides, in that order."""
    width = max(map(len, rows))
    left = "".join(row[:1] or " " for row in rows)
    right = "".join(row[width - 1 :] or " " for row in rows)
    return rows[0].ljust(width) + right + rows[-1].ljust(width) + left


def _is_framed(rows: list[str]) -> bool:
    """Tell whether unbroken walls run all round the drawing, with a space inside."""
    return set(_frame(rows)) <= _WALLS and any(" " in row for row in rows)


def _is_maze(rows: list[str], general: _MapPlace) -> bool:
    """Tell whether walls run all round the drawing, except for two doors at most.

    If the general stands in a door, there must be a second one.
    """
    doors = len(re.findall(f"[^{re.escape(''.join(_WALLS))}]+", _frame(rows)))
    row, column = general
    inside = 0 < row < len(rows) - 1 and 0 < column < max(map(len, rows)) - 1
    corners = {line[end:][:1] for line in (rows[0], rows[-1]) for end in (0, len(rows[0]) - 1)}
    if len(rows) < 3 or not corners <= _WALLS:
        return False
    return doors <= _MOST_DOORS if inside else doors == _MOST_DOORS
