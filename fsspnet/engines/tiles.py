"""The space-time diagram in remembered tiles, which tell the memo engine a row's future.

Cells are taken in pairs, and the pairing shifts by one cell each tick, so a pair follows from two
pairs of the tick before. A tile of level k is a diamond of 2^k by 2^k pairs. Its two upper edges
follow from the two edges below it, by way of four tiles of level k - 1. A triangle is the upper
half of a diamond, and follows from a row. An edge or a row is a binary tree of pairs, in which
equal subtrees are stored once.

Nothing after the horizon matters. It is the time of the earliest event found so far, or the last
tick before a step that has not been learned. So no step is asked for that the run does not take.
"""

from collections.abc import Callable
from functools import cache
from typing import Final, NamedTuple

import numpy as np

from fsspnet.engines.jit import compiled, without_refcounts
from fsspnet.engines.keyed_rows import (
    INDEX_BYTES_PER_ROW,
    KeyedRows,
    Longs,
    RowTable,
    find,
    find_or_add,
    is_full,
)
from fsspnet.engines.transitions import FIRED, NUMBER, VOID, WOKE, Transitions, WordNumbers
from fsspnet.model.grid import Grid
from fsspnet.model.network import Network

BLANK: Final = 0
"""A tree of any level whose cells do not matter. Whatever follows from it is blank too."""
CELL: Final = 1 << 30
"""Set in a leaf of a tree, above the number of the cell's value."""
ROW: Final = CELL - 1
"""In place of the second edge, it says that the first is the row of a triangle."""

# An outcome tells of the first time in a tile at which a cell fires, is stuck or is not known.
# That time, counted from the tile's lowest pair, is in the high half, and these are in the low.
UNSETTLED: Final = 1 << 31
"""At that time something lay beyond the horizon, or had not been learned."""
_WAKES: Final = 1 << 30
"""A cell wakes in the tile, at whatever time."""
VOLLEY: Final = _WAKES - 1
"""The bits that count the cells that fire at that time."""
_NEVER: Final = (1 << 31) - 1
_LOW_HALF: Final = (1 << 32) - 1

TILE_COLUMNS: Final = 3
_UPPER_EDGES, _OUTCOME = 1, 2

LEVEL, HORIZON, WANTED, WORK = range(4)
"""The entries of `cursor`. WANTED is the key of the step that last lowered the horizon."""

# A frame of the stack: a tile's edges, its lowest pair, and what its quarters have given so far.
LEFT, RIGHT, TIME, PLACE, _QUARTER, _SO_FAR, _RESULTS = range(7)
FRAME_COLUMNS: Final = _RESULTS + 4
_BOTTOM, _EAST, _WEST, _TOP = range(4)

PAUSED: Final = -1
_BYTES_PER_TILE: Final = 8 * (TILE_COLUMNS + 1) + 2 * INDEX_BYTES_PER_ROW  # with one edge
_MOST_ROWS: Final = 1 << 29
_MOST_STEPS: Final = 1 << 22
_TILES_BETWEEN_REPORTS: Final = 1 << 16
_TILES_PER_NEW_STEP: Final = 50
"""What it costs to leave the kernel for a step, in the work of so many """
_FIELD_BITS: Final = 21
_NOTHING: Final = np.zeros(0, np.int64)


class Runs(NamedTuple):
    """A row, as runs of cells with the same value."""

    values: Longs
    ends: Longs

    @staticmethod
    def of(row: Longs) -> "Runs":
        ends = np.append(np.flatnonzero(row[1:] != row[:-1]) + 1, len(row))
        return Runs(row[ends - 1], ends)


class Triangle(NamedTuple):
    """All that follows from a row, which is padded so that its cells stay inside for `ticks`."""

    tree: int
    level: int
    apex: int
    """The cell above which it ends."""
    cells: int
    ticks: int


class FirstEvent(NamedTuple):
    """The first tick in which a cell fires or is stuck."""

    tick: int
    volley: int
    """How many fire then. On a ring, a cell may be counted several times."""


class TileStore:
    """One thread's tiles. It raises OutOfRoomError rather than pass `memory` bytes.

    A `report` is told the work done, in tiles, every few hundredths of a second. It may raise.
    """

    def __init__(self, transitions: Transitions, memory: int) -> None:
        topology = transitions.squad.network.topology
        assert isinstance(topology, Grid)
        self._transitions, self._topology = transitions, topology
        self._first_value = cache(transitions.first_value)
        most_rows = min(max(memory // _BYTES_PER_TILE, 16), _MOST_ROWS)
        self._edges, self._tiles = KeyedRows(1, most_rows), KeyedRows(TILE_COLUMNS, most_rows)
        self._steps, self._words = KeyedRows(2, _MOST_STEPS), WordNumbers()
        self._key_parts, self._listed = np.zeros((0, 3), np.int64), 0
        """For each value, its part in the key of a step: as the west, the cell and the east."""

    def first_row(self, network: Network) -> Runs | None:
        """Return the row at time 1, or None if a general fires or is stuck from the start."""
        cells, generals = network.cells, network.generals
        cuts = sorted({0, 1, cells - 1, cells, *generals, *(cell + 1 for cell in generals)})
        values = [self._first_value(network.ports(at), general=at in generals) for at in cuts[:-1]]
        if max(values) >= FIRED:
            return None
        return Runs(np.array(values, np.int64) & NUMBER, np.array(cuts[1:], np.int64))

    @property
    def is_empty(self) -> bool:
        return len(self._edges) == 1

    def forget(self) -> None:
        self._edges.clear()
        self._tiles.clear()

    def triangle(self, row: Runs, ticks: int, anchor: int) -> Triangle:
        """Return a row's triangle, placed so that rows alike around `anchor` share tiles."""
        cells = int(row.ends[-1])
        level = (cells + ticks + 2).bit_length()
        side, leaves, ends = 1 << level, row.values | CELL, row.ends
        first = side - anchor
        if self._topology.wrapped:
            laps = np.arange(-(ticks // cells) - 1, ticks // cells + 2)
            low, high = (first - ticks) & ~1, (first + cells + ticks + 1) & ~1
            ends = np.clip((first + cells * laps[:, np.newaxis] + ends).ravel(), low, high)
            leaves, margin = np.tile(leaves, len(laps)), BLANK
        else:
            low, ends, margin = first, first + ends, CELL | VOID
        leaves = np.concatenate(([margin], leaves, [margin]))
        ends = np.concatenate(([low], ends, [2 * side]))
        while (tree := _tree_of(self._edges.table, leaves, ends)) == PAUSED:
            self._edges.make_room()
        return Triangle(tree, level, anchor - 1, cells, ticks)

    def first_event(self, triangle: Triangle, report: Callable[[int], object]) -> FirstEvent | None:
        """Return the first event, if any. Learn the steps that lead up to it, and no others."""
        while True:
            outcome, wanted = self._evaluate(triangle, triangle.ticks, report)
            tick = (outcome >> 32) - ((1 << triangle.level) - 1)
            if tick > triangle.ticks:
                return None
            if not outcome & UNSETTLED:
                return FirstEvent(tick, outcome & VOLLEY)
            self._learn(wanted)
            report(_TILES_PER_NEW_STEP)

    def row_after(
        self,
        triangle: Triangle,
        ticks: int,
        report: Callable[[int], object],
        woke_at: Longs = _NOTHING,
        start_time: int = 0,
    ) -> Longs:
        """Return the row at a tick before the first event, and note the wakings in `woke_at`."""
        row = np.empty(triangle.cells, np.int64)
        self._evaluate(triangle, ticks, report, row, woke_at, start_time)
        return row

    def _evaluate(
        self,
        triangle: Triangle,
        horizon: int,
        report: Callable[[int], object],
        row: Longs = _NOTHING,
        woke_at: Longs = _NOTHING,
        start_time: int = 0,
    ) -> tuple[int, int]:
        """Return the triangle's outcome, and the key of the step that it lacks, if it does."""
        self._list_new_values()
        stack = np.empty((triangle.level + 1, FRAME_COLUMNS), np.int64)
        stack[-1, :4] = triangle.tree, ROW, 1 - (1 << triangle.level), triangle.apex
        cursor = np.zeros(4, np.int64)
        cursor[LEVEL], cursor[HORIZON] = triangle.level, horizon
        while True:
            tables = self._edges.table, self._tiles.table, self._steps.table, self._key_parts
            outcome = _evaluate(
                *tables, stack, cursor, _TILES_BETWEEN_REPORTS, row, woke_at, start_time
            )
            report(int(cursor[WORK]))
            if outcome != PAUSED:
                return outcome, int(cursor[WANTED])
            cursor[WORK] = 0
            self._edges.make_room()
            self._tiles.make_room()

    def _learn(self, key: int) -> None:
        west, wired, east = (key >> _FIELD_BITS * at & (1 << _FIELD_BITS) - 1 for at in range(3))
        words = self._words.words
        heard = (words[west],) if self._topology.one_way else (words[west], words[east])
        result = self._transitions.after(wired, heard)
        self._steps.make_room()
        self._steps.table[0][find_or_add(self._steps.table, key), 1] = result

    def _list_new_values(self) -> None:
        new, number = self._transitions.values[self._listed :], self._words.number
        if (end := self._listed + len(new)) > len(self._key_parts):
            self._key_parts = np.pad(self._key_parts, ((0, end), (0, 0)))
        for at, (wired, words) in enumerate(new, self._listed):
            westward = 0 if self._topology.one_way else number(words[0])
            self._key_parts[at] = (
                number(words[-1]),
                wired << _FIELD_BITS,
                westward << 2 * _FIELD_BITS,
            )
        self._listed = end


@without_refcounts
def _join(edges: RowTable, low: int, high: int) -> int:
    return find_or_add(edges, low << 32 | high) if low or high else BLANK


@compiled()
def _tree_of(edges: RowTable, nodes: Longs, ends: Longs) -> int:
    """Return the tree of runs of equal leaves, which end at a power of 2, or PAUSED if full."""
    while ends[-1] > 1:
        parents, parent_ends = np.empty(2 * len(nodes), np.int64), np.empty(2 * len(ends), np.int64)
        count = run = at = 0
        while at < ends[-1]:
            if is_full(edges):
                return PAUSED
            while ends[run] <= at:
                run += 1
            low, at = nodes[run], max(at + 2, ends[run] & ~1)
            while ends[run] < at:
                run += 1
            parent = _join(edges, low, nodes[run])
            if count == 0 or parents[count - 1] != parent:
                count += 1
            parents[count - 1], parent_ends[count - 1] = parent, at // 2
        nodes, ends = parents[:count], parent_ends[:count]
    return int(nodes[0])


@compiled(_nrt=False)
def _evaluate(
    edges: RowTable,
    tiles: RowTable,
    steps: RowTable,
    key_parts: Longs,
    stack: Longs,
    cursor: Longs,
    most_work: int,
    row: Longs,
    woke_at: Longs,
    start_time: int,
) -> int:
    """Return the outcome of the tile in the last frame, or PAUSED to be called again with room.

    `row` gets the values at the horizon, and `woke_at` the wakings up to it. Either may be empty.
    Remembered tiles that hold any of these are walked through again.
    """
    level = cursor[LEVEL]
    while cursor[WORK] < most_work and not is_full(edges) and not is_full(tiles):
        frame = stack[level]
        upper, outcome = _recall(tiles, frame, level, cursor[HORIZON], len(row), len(woke_at))
        if outcome == PAUSED and level > 0:
            cursor[WORK] += 1
            frame[_QUARTER] = _EAST if frame[RIGHT] == ROW else _BOTTOM
            frame[_SO_FAR] = _NEVER << 32
        else:
            if outcome == PAUSED:
                upper, outcome = _pair(edges, steps, key_parts, frame, cursor, woke_at, start_time)
                _remember(tiles, frame, upper, outcome)
                if frame[TIME] == cursor[HORIZON] and upper != BLANK:
                    _copy_pair(edges, upper >> 32, row, frame[PLACE])
            if not outcome & UNSETTLED:
                cursor[HORIZON] = min(cursor[HORIZON], frame[TIME] + (outcome >> 32))
            while True:  # Hand the result up, and finish each tile that it completes.
                if level == len(stack) - 1:
                    return outcome
                level += 1
                frame = stack[level]
                delay = stack[level - 1, TIME] - frame[TIME]
                frame[_SO_FAR] = _earlier(frame[_SO_FAR], outcome, delay)
                frame[_RESULTS + frame[_QUARTER]] = upper
                frame[_QUARTER] += 1
                if frame[_QUARTER] <= _TOP:
                    break
                if is_full(edges) or is_full(tiles):
                    frame[_QUARTER] = _EAST if frame[RIGHT] == ROW else _BOTTOM
                    frame[_SO_FAR] = _NEVER << 32
                    break
                upper, outcome = _upper_edges(edges, frame), frame[_SO_FAR]
                _remember(tiles, frame, upper, outcome)
        _enter_quarter(edges, tiles, frame, stack[level - 1], 1 << (level - 1))
        level -= 1
    cursor[LEVEL] = level
    return PAUSED


@without_refcounts
def _recall(
    tiles: RowTable, frame: Longs, level: int, horizon: int, cells: int, wakers: int
) -> tuple[int, int]:
    """Return a tile's upper edges and its outcome, which is PAUSED if it must be worked out."""
    time, place, side = frame[TIME], frame[PLACE], 1 << level
    if frame[LEFT] == BLANK or frame[RIGHT] == BLANK:
        return BLANK, _NEVER << 32
    if time > horizon:
        return BLANK, UNSETTLED
    tile = find(tiles, frame[LEFT] << 32 | frame[RIGHT])
    if not tile:
        return BLANK, PAUSED
    upper, outcome = tiles[0][tile, _UPPER_EDGES], tiles[0][tile, _OUTCOME]
    if outcome & UNSETTLED and time + (outcome >> 32) <= horizon:
        return BLANK, PAUSED
    if cells and -side <= place < cells + side - 1:
        reaches_horizon = time + 2 * side - 2 >= horizon
        if reaches_horizon or (wakers and outcome & _WAKES):
            return BLANK, PAUSED
    return upper, outcome


@without_refcounts
def _remember(tiles: RowTable, frame: Longs, upper: int, outcome: int) -> None:
    tile = find_or_add(tiles, frame[LEFT] << 32 | frame[RIGHT])
    tiles[0][tile, _UPPER_EDGES], tiles[0][tile, _OUTCOME] = upper, outcome


@without_refcounts
def _enter_quarter(edges: RowTable, tiles: RowTable, frame: Longs, below: Longs, half: int) -> None:
    """Set `below` to the tile's next quarter. Edges run early to late, and rows west to east."""
    quarter, halves = frame[_QUARTER], edges[0]
    if quarter == _BOTTOM:
        left, right = halves[frame[LEFT], 0] >> 32, halves[frame[RIGHT], 0] >> 32
    elif quarter == _TOP:
        left, right = frame[_RESULTS + _WEST] >> 32, frame[_RESULTS + _EAST] & _LOW_HALF
    elif frame[RIGHT] == ROW:
        both = halves[frame[LEFT], 0]
        left, right = both >> 32 if quarter == _WEST else both & _LOW_HALF, ROW
    elif quarter == _EAST:
        left, right = frame[_RESULTS + _BOTTOM] >> 32, halves[frame[RIGHT], 0] & _LOW_HALF
    else:
        left, right = halves[frame[LEFT], 0] & _LOW_HALF, frame[_RESULTS + _BOTTOM] & _LOW_HALF
    eastward, westward = quarter & 1, quarter >> 1
    below[LEFT], below[RIGHT] = left, right
    below[TIME] = frame[TIME] + half * (eastward + westward)
    below[PLACE] = frame[PLACE] + half * (eastward - westward)


@without_refcounts
def _upper_edges(edges: RowTable, frame: Longs) -> int:
    """Return a finished tile's eastern upper edge, the next tile's LEFT, and its western one."""
    east, west, top = frame[_RESULTS + _EAST], frame[_RESULTS + _WEST], frame[_RESULTS + _TOP]
    eastern = _join(edges, east >> 32, top >> 32)
    return eastern << 32 | _join(edges, west & _LOW_HALF, top & _LOW_HALF)


@without_refcounts
def _earlier(outcome: int, other: int, delay: int) -> int:
    """Return the outcome of two parts together. The other's times count from `delay` later."""
    wakes = (outcome | other) & _WAKES
    if other >> 32 == _NEVER:
        return outcome | wakes
    other += delay << 32
    if other >> 32 == outcome >> 32:
        return (outcome + (other & VOLLEY)) | other & UNSETTLED | wakes
    return min(outcome, other) | wakes


@without_refcounts
def _pair(
    edges: RowTable,
    steps: RowTable,
    key_parts: Longs,
    frame: Longs,
    cursor: Longs,
    woke_at: Longs,
    start_time: int,
) -> tuple[int, int]:
    """Work out a tile of level 0, which is the middle two of four cells a tick later."""
    if frame[RIGHT] == ROW:
        return frame[LEFT] << 32 | frame[LEFT], _NEVER << 32
    west, east = edges[0][frame[LEFT], 0], edges[0][frame[RIGHT], 0]
    four = (west >> 32 & NUMBER, west & NUMBER, east >> 32 & NUMBER, east & NUMBER)
    pair = flags = volley = 0
    for at in range(2):
        key = key_parts[four[at], 0] | key_parts[four[at + 1], 1] | key_parts[four[at + 2], 2]
        step = find(steps, key)
        if not step:
            cursor[HORIZON], cursor[WANTED] = frame[TIME] - 1, key
            return BLANK, UNSETTLED
        result, cell = steps[0][step, 1], frame[PLACE] + at
        if result & WOKE and 0 <= cell < len(woke_at):
            woke_at[cell] = start_time + frame[TIME]
        pair = pair << 32 | CELL | result & NUMBER
        flags |= result
        volley += result & FIRED != 0
    if flags >= FIRED:
        return BLANK, volley
    node = find_or_add(edges, pair)
    return node << 32 | node, _NEVER << 32 | (_WAKES if flags & WOKE else 0)


@without_refcounts
def _copy_pair(edges: RowTable, pair: int, row: Longs, place: int) -> None:
    if 0 <= place < len(row):
        row[place] = edges[0][pair, 0] >> 32 & NUMBER
    if 0 <= place + 1 < len(row):
        row[place + 1] = edges[0][pair, 0] & NUMBER
