"""The array engine, compiled: one size on a flat grid with a margin, two copies in turn."""

from typing import Final

import numba
import numpy as np
from numpy.typing import NDArray

from fsspnet.engines.course import Course, Pulse
from fsspnet.engines.jit import compiled
from fsspnet.engines.lookup import DenseLookup
from fsspnet.engines.rulebook import FIRED, NUMBER, UNKNOWN, WOKE, Codes

_BLOCK: Final = 1024
_CELL_TICKS_BETWEEN_CHECKS: Final = 1 << 26
_CELLS_WORTH_A_THREAD: Final = 20_000


def run_grid(lookup: DenseLookup, course: Course, pulse: Pulse, threads: int = 1) -> None:
    records, topology, n = course.records, course.records.topology, course.records.n
    rows, stride = (1, 0) if topology.dimensions == 1 else (n, n + 2)
    grids = np.zeros((2, (n + 2) * rows + 2 * stride + 2), np.uint32)
    cells = grids[:, 1 + stride : -1 - stride].reshape(2, rows, n + 2)[:, :, 1:-1]
    cells[records.time % 2] = lookup.encode(course.sites).reshape(rows, n)

    masks = np.zeros(5, np.uint32)  # for the cell itself, then left, right, up and down
    masks[0] = lookup.condition_mask
    masks[1 :: 2 if topology.one_way else 1][: topology.ports] = lookup.masks
    wraps = (topology.wraps[0], topology.wraps[-1] and stride > 0)
    threads = min(threads, len(course.sites) // _CELLS_WORTH_A_THREAD)
    advance = _advance_on_threads if threads > 1 else _advance
    if threads > 1:
        numba.set_num_threads(threads := min(threads, numba.get_num_threads()))

    time = records.time
    while records.ending is None:
        until = min(records.budget, time + 1 + _CELL_TICKS_BETWEEN_CHECKS // len(course.sites))
        time, flags = advance(
            grids, lookup.table, masks, n, stride, *wraps, course.woke_at, time, until, threads
        )
        if flags >= UNKNOWN:
            lookup.learn(grids[(time + 1) % 2])
        elif flags >= FIRED:
            course.close_tick(time, cells[time % 2].ravel(), lookup.site)
        else:
            records.close_tick(time, 0, changed=bool(((cells[0] ^ cells[1]) & NUMBER).any()))
            pulse(time)


@compiled()
def _advance(
    grids: Codes,
    table: Codes,
    masks: Codes,
    n: int,
    stride: int,
    wraps_across: bool,
    wraps_down: bool,
    woke_at: NDArray[np.int64],
    time: int,
    until: int,
    _threads: int,
) -> tuple[int, int]:
    """Step until `until`, or a tick with more to it than waking. An unknown one is not taken."""
    keys, flags = np.empty(_BLOCK, np.uint32), 0
    while time < until and flags < FIRED:
        old, new = grids[time % 2], grids[(time + 1) % 2]
        _wrap(old, masks[0], n, stride, wraps_across, wraps_down)
        flags = _tick(old, new, table, masks, n, stride, woke_at, time + 1, keys, 0, 1)
        time += flags < UNKNOWN
    return time, flags


@compiled(parallel=True)
def _advance_on_threads(
    grids: Codes,
    table: Codes,
    masks: Codes,
    n: int,
    stride: int,
    wraps_across: bool,
    wraps_down: bool,
    woke_at: NDArray[np.int64],
    time: int,
    until: int,
    threads: int,
) -> tuple[int, int]:
    keys, shares, flags = np.empty((threads, _BLOCK), np.uint32), np.empty(threads, np.int64), 0
    while time < until and flags < FIRED:
        old, new, now = grids[time % 2], grids[(time + 1) % 2], time + 1
        _wrap(old, masks[0], n, stride, wraps_across, wraps_down)
        for share in numba.prange(threads):
            shares[share] = _tick(
                old,
                new,
                table,
                masks,
                n,
                stride,
                woke_at,
                now,
                keys[share],
                int(np.int64(share)),
                threads,
            )
        flags = int(shares.max())
        time += flags < UNKNOWN
    return time, flags


@compiled()
def _wrap(grid: Codes, condition_mask: int, n: int, stride: int, across: bool, down: bool) -> None:
    """Copy the words of the opposite edge into the margin, which otherwise stays void."""
    words = NUMBER ^ condition_mask
    if across:
        for margin in range(1 + stride, len(grid) - 1 - stride, n + 2):
            grid[margin], grid[margin + n + 1] = grid[margin + n] & words, grid[margin + 1] & words
    if down:
        for top in range(2, n + 2):
            grid[top] = grid[top + n * stride] & words
            grid[top + (n + 1) * stride] = grid[top + stride] & words


@compiled()
def _tick(
    old: Codes,
    new: Codes,
    table: Codes,
    masks: Codes,
    n: int,
    stride: int,
    woke_at: NDArray[np.int64],
    time: int,
    keys: Codes,
    share: int,
    shares: int,
) -> int:
    """Step one of `shares` parts of the grid, and return all its new codes' bits together."""
    first, length = 1 + stride, len(old) - 2 * stride - 2
    end, flags = first + length * (share + 1) // shares, 0
    own, left, right, up, down = masks[0], masks[1], masks[2], masks[3], masks[4]
    one, row = np.uint64(1), np.uint64(stride)
    for start in range(first + length * share // shares, end, _BLOCK):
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
                    line, column = divmod(start + i - first, n + 2)
                    woke_at[line * n + column - 1] = time
    return flags
