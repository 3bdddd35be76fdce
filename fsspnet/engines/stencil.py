"""The dense look-up, compiled: one network on a flat grid, which threads may share in strips.

The cells lie in one array with a margin round them, and two copies of it take turns. `stride` leads
from a row of n cells to the next, and is 0 in one dimension. A thread copies its strip with enough
of its neighbours' cells to take many ticks alone.

On one thread it steps a long line 15 times as fast as numpy (benchmarks/engines.py).
"""

from concurrent.futures import Executor, ThreadPoolExecutor
from functools import partial
from itertools import pairwise
from typing import Final

import numpy as np
from numpy.typing import NDArray

from fsspnet.engines.dense import DenseLookup
from fsspnet.engines.jit import compiled
from fsspnet.engines.recorder import OnProgress, Recorder
from fsspnet.engines.transitions import FIRED, NUMBER, UNKNOWN, WOKE, Codes
from fsspnet.model.grid import GridNetwork

_BLOCK: Final = 1024
_TICKS_BETWEEN_COMPARISONS: Final = 32
_CELL_TICKS_BETWEEN_REPORTS: Final = 1 << 26
_CELL_TICKS_WORTH_A_THREAD: Final = 1 << 21
_TICKS_WORTH_A_COPY: Final = 24
_STRIP_TO_OVERLAP: Final = 10
"""A strip is at least so many times as long as what it shares with the next, which both step."""


def run_grid(
    lookup: DenseLookup, recorder: Recorder, progress: OnProgress, threads: int, force_strips: bool
) -> None:
    """Run one network to its end, on as many of `threads` as its size repays.

    With `force_strips`, it is cut into three strips however small it is.
    """
    records, grid = recorder.records, _Grid(lookup, recorder)
    n = records.network.shape[0]
    if force_strips:
        threads, stretch = min(n, 3), 1 + n // 4
    else:
        threads, stretch = _division(n, len(recorder.values), threads)
    time, quiet = records.time, False
    with ThreadPoolExecutor(threads) as pool:
        while records.ending is None:
            until = min(records.budget, time + stretch)
            if threads > 1 and quiet and grid.advance_in_strips(time, until, pool, threads):
                time, flags, changed = until, 0, True
            else:
                time, flags, changed = grid.advance(time, until)
            quiet = flags < FIRED
            if flags >= UNKNOWN:
                lookup.learn(grid.codes[(time + 1) % 2])
            elif flags >= FIRED:
                recorder.close_tick(time, grid.lines[time % 2].ravel(), lookup.value)
            else:
                records.close_tick(time, 0, changed=changed)
                progress(time)


def _division(n: int, cells: int, most_threads: int) -> tuple[int, int]:
    """Return how many threads pay, and how many ticks they take between meetings."""
    for threads in range(most_threads, 1, -1):
        share = cells // threads
        longest = max(4 * _CELL_TICKS_WORTH_A_THREAD // share, 2 * _TICKS_WORTH_A_COPY)
        ticks = min(n // threads // _STRIP_TO_OVERLAP, longest)
        if ticks >= _TICKS_WORTH_A_COPY and share * ticks >= _CELL_TICKS_WORTH_A_THREAD:
            return threads, ticks
    return 1, 1 + _CELL_TICKS_BETWEEN_REPORTS // cells


class _Grid:
    """The n lines of a network, at an even and an odd time. A line is a row, or else one cell."""

    def __init__(self, lookup: DenseLookup, recorder: Recorder) -> None:
        self._lookup, self._woke_at = lookup, recorder.woke_at
        network = recorder.records.network
        assert isinstance(network, GridNetwork)
        topology, self._n, self._width = network.topology, network.shape[0], network.shape[-1]
        self._stride = 0 if topology.dimensions == 1 else self._width + 2
        self._wraps = (topology.wraps[0], topology.wraps[-1] and self._stride > 0)
        self._lines_wrap = topology.wraps[-1]
        self._masks = np.zeros(5, np.uint32)  # for the cell itself, then left, right, up and down
        self._masks[0] = lookup.state_mask
        self._masks[1 :: 2 if topology.one_way else 1][: topology.ports] = lookup.masks
        self.codes, self.lines = self._allocate(self._n)
        self.lines[recorder.records.time % 2] = lookup.encode(recorder.values).reshape(self._n, -1)

    def advance(self, time: int, until: int) -> tuple[int, int, bool]:
        """Step the whole grid on this thread, and return what `_advance` does."""
        shape = (self._width, self._stride, self._wraps, (0, 0))
        return _advance(
            self.codes, self._lookup.table, self._masks, *shape, self._woke_at, 0, time, until
        )

    def advance_in_strips(self, time: int, until: int, pool: Executor, strips: int) -> bool:
        """Try to reach `until` on threads. Return False, unchanged, if that needs `advance`."""
        edges = [self._n * index // strips for index in range(strips + 1)]
        spans = [slice(*span) for span in pairwise(edges)]
        futures = pool.map(partial(self._advance_strip, time, until), spans)
        results, flags, changes = zip(*futures, strict=True)
        if max(flags) >= FIRED or not any(changes):
            self._woke_at[self._woke_at > time] = 0  # The run may end before these wakings.
            return False
        for span, result in zip(spans, results, strict=True):
            self.lines[until % 2, span] = result
        return True

    def _advance_strip(self, time: int, until: int, span: slice) -> tuple[Codes, int, bool]:
        """Step a copy of these lines, with all those that can reach them in the time."""
        low, high = span.start - (until - time), span.stop + (until - time)
        cut_low, cut_high = self._lines_wrap or low >= 0, self._lines_wrap or high <= self._n
        low, high = low if cut_low else 0, high if cut_high else self._n
        codes, lines = self._allocate(high - low)
        for lap in range(low - low % self._n, high, self._n):  # Wrapping lines take several laps.
            start, stop = max(low, lap), min(high, lap + self._n)
            lines[time % 2, start - low : stop - low] = self.lines[
                time % 2, start - lap : stop - lap
            ]
        width, line = (self._width, self._stride) if self._stride else (high - low, 1)
        wraps = (self._wraps[0] and self._stride > 0, False)
        shape = (width, self._stride, wraps, (line * cut_low, line * cut_high))
        first_cell = low * lines.shape[2]
        _, flags, changed = _advance(
            codes, self._lookup.table, self._masks, *shape, self._woke_at, first_cell, time, until
        )
        return lines[until % 2, span.start - low : span.stop - low], flags, changed

    def _allocate(self, lines: int) -> tuple[Codes, Codes]:
        """Return two void grids of so many lines, and a view of them by line without the margin."""
        stride = self._stride
        if not stride:
            codes = np.zeros((2, lines + 4), np.uint32)
            return codes, codes[:, 2:-2, np.newaxis]
        codes = np.zeros((2, (lines + 2) * stride + 2), np.uint32)
        return codes, codes[:, 1 + stride : -1 - stride].reshape(2, lines, stride)[:, :, 1:-1]


@compiled()
def _advance(
    grids: Codes,
    table: Codes,
    masks: Codes,
    n: int,
    stride: int,
    wraps: tuple[bool, bool],
    retreats: tuple[int, int],
    woke_at: NDArray[np.int64],
    first_cell: int,
    time: int,
    until: int,
) -> tuple[int, int, bool]:
    """Step until `until`, a fixed point, or a tick in which a cell fires, sticks or is UNKNOWN.

    Return the time, the last tick's flags, and whether it changed a cell. An UNKNOWN tick is not
    taken. A strip of a larger grid begins at its `first_cell`, and each tick leaves out `retreats`
    more codes at the two ends, whose neighbours the strip does not hold.
    """
    keys, flags, changed = np.empty(_BLOCK, np.uint32), 0, True
    begin, end = stride + 2, grids.shape[1] - stride - 2
    whole = retreats[0] + retreats[1] == 0  # A strip at rest may yet be reached by a signal.
    _wrap(grids[time % 2], masks[0], n, stride, wraps)
    while time < until and flags < FIRED and (changed or not whole):
        old, new = grids[time % 2], grids[(time + 1) % 2]
        begin, end = begin + retreats[0], end - retreats[1]
        flags = _tick(
            old, new, table, masks, n, stride, woke_at, first_cell, time + 1, keys, begin, end
        )
        if flags < UNKNOWN:
            time += 1
            _wrap(new, masks[0], n, stride, wraps)
            if time == until or (whole and time % _TICKS_BETWEEN_COMPARISONS == 0):
                changed = _differ(old, new, begin, end)
    return time, flags, changed


@compiled()
def _wrap(grid: Codes, state_mask: int, n: int, stride: int, wraps: tuple[bool, bool]) -> None:
    """Copy the words of the opposite edge into the margin, which otherwise stays void."""
    words, (across, down) = NUMBER ^ state_mask, wraps
    if across:
        for margin in range(1 + stride, len(grid) - 1 - stride, n + 2):
            grid[margin], grid[margin + n + 1] = grid[margin + n] & words, grid[margin + 1] & words
    if down:
        rows = len(grid) // stride - 2
        for top in range(2, n + 2):
            grid[top] = grid[top + rows * stride] & words
            grid[top + (rows + 1) * stride] = grid[top + stride] & words


@compiled()
def _differ(old: Codes, new: Codes, begin: int, end: int) -> bool:
    for start in range(begin, end, _BLOCK):
        difference = np.uint32(0)
        for i in range(min(_BLOCK, end - start)):
            difference |= old[np.uint64(start + i)] ^ new[np.uint64(start + i)]
        if difference & NUMBER:
            return True
    return False


@compiled()
def _tick(
    old: Codes,
    new: Codes,
    table: Codes,
    masks: Codes,
    n: int,
    stride: int,
    woke_at: NDArray[np.int64],
    first_cell: int,
    time: int,
    keys: Codes,
    begin: int,
    end: int,
) -> int:
    """Step the codes from `begin` to `end`, and return all the new ones' bits together."""
    flags = 0
    own, left, right, up, down = masks[0], masks[1], masks[2], masks[3], masks[4]
    one, row = np.uint64(1), np.uint64(stride)
    for start in range(begin, end, _BLOCK):
        # Each loop does one thing, so that all but the look-up are vectorized.
        size = min(_BLOCK, end - start)
        for i in range(size):
            at = np.uint64(start + i)  # unsigned, which spares numba's test for a negative index
            across = old[at - one] & left | old[at + one] & right
            keys[i] = old[at] & own | across | old[at - row] & up | old[at + row] & down
        for i in range(size):
            new[np.uint64(start + i)] = table[keys[i]]
        found, woken_from, woken_to = np.uint32(0), np.uint32(_BLOCK), np.uint32(0)
        for i in range(size):
            found |= new[np.uint64(start + i)]
        flags |= int(found)
        if found & WOKE:
            for i in range(size):
                woke = new[np.uint64(start + i)] & WOKE != 0
                woken_from = min(woken_from, np.uint32(i if woke else _BLOCK))
                woken_to = max(woken_to, np.uint32(i + 1 if woke else 0))
            for i in range(woken_from, woken_to):
                if new[start + i] & WOKE:
                    line, column = divmod(start + i - stride - 2, n + 2)
                    woke_at[(first_cell + line * n + column) % len(woke_at)] = time
    return flags
