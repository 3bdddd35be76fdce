"""Where `run --show` puts each cell, so that the whole network fits the terminal's window.

The drawing is rows of slots. A slot has room for a symbol and, if the window allows, a mark after
it. Where there are more cells than slots, neighbours share one.
"""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Final, TypeAlias

from fsspnet.model.errors import InputError
from fsspnet.model.graph import GraphNetwork
from fsspnet.model.grid import GridNetwork
from fsspnet.model.network import Network
from fsspnet.model.records import BACKWARD, FORWARD, Entry
from fsspnet.views.columns import Window, pad
from fsspnet.views.places import columns_of, full_name, map_places
from fsspnet.views.text import printable

Slot: TypeAlias = list[int] | str
"""The cells that are drawn at one place, or a text that stands there instead."""

WALL: Final = "#"
TIME_WIDTH: Final = 5
"""The columns that the time takes at the start of a tick's line."""
_DIVIDER: Final = "|"
_WIDEST: Final = 100
_WIDEST_GRID: Final = 40
_MOST_CELLS: Final = 2_000
_MOST_NODES_SHOWN_SINGLY: Final = 40


@dataclass
class Arrangement:
    rows: list[list[Slot]]
    width: int
    """The width of a slot. If it exceeds that of a symbol, a mark follows the symbol."""
    directions: Callable[[int, Entry], int] | None = None
    """Gives the ways in which a cell sends words. It is set if a tick is drawn as one line."""
    heading: list[str] = field(default_factory=list)


def arrangement_of(network: Network, window: Window, symbol_width: int) -> Arrangement:
    """Return where each cell is drawn. Raises InputError if the network is too large to show."""
    if network.cells > _MOST_CELLS:
        raise too_large(f"{_MOST_CELLS:,} nodes")
    if isinstance(network, GridNetwork):
        arrange = (_line, _grid, _box)[len(network.shape) - 1]
        return arrange(network, window, symbol_width)
    assert isinstance(network, GraphNetwork)
    places = map_places(network.topology)
    return _map(places, window, symbol_width) if places else _graph(network, window, symbol_width)


def too_large(limit: str) -> InputError:
    return InputError(
        f"--show draws up to {limit} here. For a larger run, leave it out and use `fsspnet plot`."
    )


def _fitted(rows: list[list[Slot]], room: Window, symbol_width: int) -> Arrangement:
    """Fit the rows into the room, first by leaving out the marks and then by merging slots.

    The marks stay if symbols are long, since nothing else would keep those apart.
    """
    columns, width = len(rows[0]), symbol_width + 1
    down = math.ceil(len(rows) / max(room.lines, 1))
    if symbol_width == 1 and math.ceil(columns / down) * width > room.columns:
        width = 1
    across = math.ceil(columns / max(room.columns // width, 1))
    if width > 1:
        across = max(across, min(down, columns))  # to keep the shape
    if across == down == 1:
        return Arrangement(rows, width)
    blocks = [
        [
            _shared([slot for row in rows[top : top + down] for slot in row[left : left + across]])
            for left in range(0, columns, across)
        ]
        for top in range(0, len(rows), down)
    ]
    block = f"{down}x{across}" if len(rows) > 1 else across
    note = f"To fit the window, {block} places are drawn as one, which shows their rarest role."
    return Arrangement(blocks, width, heading=[note])


def _shared(slots: list[Slot]) -> Slot:
    return [cell for slot in slots if isinstance(slot, list) for cell in slot] or slots[0]


def _after_the_time(window: Window) -> Window:
    return Window(window.columns - TIME_WIDTH, 1)


def _under_the_time(window: Window) -> Window:
    """Return the room that is left below the line with the time, and above the cursor's line."""
    return Window(window.columns, window.lines - 2)


def _block(first: int, rows: int, columns: int) -> list[list[Slot]]:
    return [[[first + row * columns + column] for column in range(columns)] for row in range(rows)]


def _line(network: GridNetwork, window: Window, symbol_width: int) -> Arrangement:
    if network.cells > _WIDEST:
        raise too_large(f"n = {_WIDEST}")
    arrangement = _fitted(_block(0, 1, network.cells), _after_the_time(window), symbol_width)
    arrangement.directions = lambda _, entry: entry.directions(network.topology)
    return arrangement


def _grid(network: GridNetwork, window: Window, symbol_width: int) -> Arrangement:
    _check_sides(*network.shape)
    return _fitted(_block(0, *network.shape), _under_the_time(window), symbol_width)


def _box(network: GridNetwork, window: Window, symbol_width: int) -> Arrangement:
    """Arrange a box with its layers side by side, as many as fit."""
    count, rows, columns = network.shape
    _check_sides(rows, columns)
    room = Window(window.columns, window.lines - 3)
    layers = [
        _fitted(_block(layer * rows * columns, rows, columns), room, symbol_width)
        for layer in range(count)
    ]
    first = layers[0]
    drawn = first.width * len(first.rows[0])
    width = max(drawn, len(f"layer {count}")) + 2
    across = max(1, min(window.columns, 2 * _WIDEST_GRID) // width)
    gap = " " * (width - drawn)
    slots: list[list[Slot]] = []
    for start in range(0, count, across):
        shown = range(start, min(start + across, count))
        slots.append([pad(f"layer {layer}", width) for layer in shown])
        for row in range(len(first.rows)):
            slots.append([slot for layer in shown for slot in (*layers[layer].rows[row], gap)])
    return Arrangement(slots, first.width, heading=first.heading)


def _map(places: list[tuple[int, int]], window: Window, symbol_width: int) -> Arrangement:
    """Arrange a map. If it has a wall above or left of its cells, it gets one opposite too."""
    rows, columns = (max(axis) + (2 if min(axis) > 0 else 1) for axis in zip(*places, strict=True))
    _check_sides(rows, columns)
    slots: list[list[Slot]] = [[WALL] * columns for _ in range(rows)]
    for cell, (row, column) in enumerate(places):
        slots[row][column] = [cell]
    return _fitted(slots, _under_the_time(window), symbol_width)


def _check_sides(rows: int, columns: int) -> None:
    if min(rows, columns) > _WIDEST_GRID or max(rows, columns) > _WIDEST:
        raise too_large(f"n = {_WIDEST_GRID}, or sides of {_WIDEST_GRID} and {_WIDEST},")


def _graph(network: GraphNetwork, window: Window, symbol_width: int) -> Arrangement:
    """Arrange a graph by distance from the general.

    In a large graph, all the nodes at one distance share a slot.
    """
    column = columns_of(network).of_cell
    cells_at = defaultdict(list)
    for cell, at in enumerate(column):
        cells_at[at].append(cell)
    groups = [cells_at[at] for at in sorted(cells_at)]
    in_a_row = bool(network.topology.offsets)
    if len(groups) > _WIDEST:
        raise too_large(f"n = {_WIDEST}" if in_a_row else f"{_WIDEST - 1} links from the general")

    def directions(cell: int, entry: Entry) -> int:
        ends = zip(network.targets(cell), entry.sent, strict=True)
        reached = [column[end[0]] for end, word in ends if end and word]
        return sum({FORWARD if at > column[cell] else BACKWARD for at in reached})

    room, width = _after_the_time(window), symbol_width + 1
    fits_singly = (network.cells + len(groups) - 1) * width <= room.columns
    if in_a_row or network.cells > _MOST_NODES_SHOWN_SINGLY or not fits_singly:
        arrangement = _fitted([list(groups)], room, symbol_width)
        arrangement.directions = directions
        if not in_a_row:
            general = printable(full_name(network, min(network.generals)))
            note = f"A column for each distance from {general}, showing its rarest role."
            arrangement.heading.insert(0, note)
        return arrangement
    row: list[Slot] = []
    lines = ["The nodes from left to right, by their distance from the general:"]
    for distance, cells in enumerate(groups):
        row += [*([cell] for cell in cells), _DIVIDER]
        names = ", ".join(printable(full_name(network, cell)) for cell in cells)
        lines.append(f"{distance:4}: {names}")
    return Arrangement([row[:-1]], width, directions, lines)
