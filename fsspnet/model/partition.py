"""Which worker holds which cells: equal shares, with few links between them.

A grid is cut into boxes, and a graph into regions, by halving it until each worker has a part.
"""

import math
from array import array
from collections.abc import Iterable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import chain, count, product
from typing import Final, TypeAlias, TypeVar, overload

from fsspnet.model.grid import GridNetwork
from fsspnet.model.network import Network

T = TypeVar("T")
Box: TypeAlias = tuple[range, ...]
"""The coordinates that a tile covers on each axis of the network's shape."""
Neighbours: TypeAlias = dict[int, list[int]]
"""For each cell of a part, in ascending order, the cells of that part that it is linked with."""

_LEAST_SIDE_FOR_TRIANGLES: Final = 32


def split(network: Network, workers: int) -> list[Sequence[int]]:
    """Return each worker's cells in ascending order. Every process gets the same answer.

    If there are more workers than cells, the last workers get none.
    """
    busy = min(workers, network.cells)
    parts: list[Sequence[int]]
    if busy == 1:
        parts = [range(network.cells)]
    elif busy == 2 and _is_mirrored(network):
        parts = _triangles(network.shape[0])
    elif isinstance(network, GridNetwork):
        boxes = _boxes(network, tuple(map(range, network.shape)), busy)
        parts = [Tile(network.shape, box) for box in boxes]
    else:
        parts = list(_regions(_neighbours(network), busy))
    return parts + [range(0)] * (workers - busy)


def owners(parts: Sequence[Sequence[int]]) -> "array[int]":
    """Return the worker of each cell, given the parts that `split` made."""
    found = array("H", [0]) * sum(map(len, parts))
    for worker, part in enumerate(parts[1:], 1):
        if isinstance(part, Tile):
            for row in part.rows():
                found[row.start : row.stop] = array("H", [worker]) * len(row)
        else:
            for cell in part:
                found[cell] = worker
    return found


def in_cell_order(owner: Sequence[int], shares: Sequence[Sequence[T]]) -> list[T]:
    """Merge the workers' lists, which have an item for each of their cells or are all empty."""
    if not any(shares):
        return []
    items = list(map(iter, shares))
    joined = list(map(next, map(items.__getitem__, owner)))
    if not len(joined) == len(owner) == sum(map(len, shares)):
        raise ValueError("the workers' lists do not have one item for each cell")
    return joined


class Tile(Sequence[int]):
    """The cells in a box of a grid, worked out when asked for."""

    def __init__(self, shape: tuple[int, ...], box: Box) -> None:
        self.box = box
        self._strides = [math.prod(shape[axis + 1 :]) for axis in range(len(shape))]

    def rows(self) -> Iterator[range]:
        *others, columns = self.box
        for places in product(*others):
            first = sum(map(int.__mul__, places, self._strides))
            yield range(first + columns.start, first + columns.stop)

    def __iter__(self) -> Iterator[int]:
        return chain.from_iterable(self.rows())

    def __len__(self) -> int:
        return math.prod(map(len, self.box))

    @overload
    def __getitem__(self, index: int) -> int: ...

    @overload
    def __getitem__(self, index: slice) -> list[int]: ...

    def __getitem__(self, index: int | slice) -> int | list[int]:
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        cell, rest = 0, range(len(self))[index]
        for side, stride in zip(self.box[::-1], self._strides[::-1], strict=True):
            rest, place = divmod(rest, len(side))
            cell += side[place] * stride
        return cell


def _is_mirrored(network: Network) -> bool:
    """Tell whether this is a large square whose generals are symmetric about its diagonal."""
    side = network.shape[0]
    if network.shape != (side, side) or side < _LEAST_SIDE_FOR_TRIANGLES:
        return False
    return network.generals == {cell % side * side + cell // side for cell in network.generals}


def _triangles(side: int) -> list[Sequence[int]]:
    """Split a square along its diagonal, whose own cells go to each half in turn.

    Twice as many links cross as between rectangles. But a wave from the general is in both halves
    alike at every tick, so neither worker waits while the other works out the wave's new steps.
    """
    above, below = array("l"), array("l")
    for row in range(side):
        first = row * side
        cut = first + row + row % 2
        below.extend(range(first, cut))
        above.extend(range(cut, first + side))
    return [above, below]


def _boxes(network: GridNetwork, box: Box, workers: int) -> Iterator[Box]:
    """Halve the box again and again, across the axis on which the fewest links are cut."""
    if workers == 1:
        yield box
        return
    cells, wraps = math.prod(map(len, box)), network.topology.wraps[::-1]

    def links_cut(axis: int) -> int:
        whole_ring = wraps[axis] and len(box[axis]) == network.shape[axis]
        return cells // len(box[axis]) * (2 if whole_ring else 1)

    def largest_share(axis: int) -> float:
        cut, first = _halve(len(box[axis]), workers, cells)
        before = cells // len(box[axis]) * cut
        return max(before / first, (cells - before) / (workers - first))

    axes = [axis for axis, side in enumerate(box) if len(side) > 1]
    axis = min(axes, key=lambda axis: largest_share(axis) + links_cut(axis) / workers)
    cut, first = _halve(len(box[axis]), workers, cells)
    for side, share in [(box[axis][:cut], first), (box[axis][cut:], workers - first)]:
        yield from _boxes(network, (*box[:axis], side, *box[axis + 1 :]), share)


def _halve(side: int, workers: int, cells: int) -> tuple[int, int]:
    """Return where to cut a side of a box, and how many workers get the cells before the cut."""
    cut = min(max(round(side * (workers // 2) / workers), 1), side - 1)
    before = cells // side * cut
    fewest, most = max(workers - (cells - before), 1), min(before, workers - 1)
    return cut, min(max(round(workers * cut / side), fewest), most)


def _neighbours(network: Network) -> Neighbours:
    found: Neighbours = {cell: [] for cell in range(network.cells)}
    for cell, others in found.items():
        for end in network.sources(cell):
            if end is not None and end[0] != cell:
                others.append(end[0])
                found[end[0]].append(cell)
    return found


def _regions(part: Neighbours, workers: int) -> Iterator[list[int]]:
    """Halve a graph again and again, by growing a region or, if that cuts more, by its order."""
    if workers == 1:
        yield list(part)
        return
    first = workers // 2
    size = len(part) * first // workers
    halves = set(list(part)[:size]), _grow(part, size)
    half = min(halves, key=lambda half: sum(to not in half for at in half for to in part[at]))
    if next(iter(part)) not in half:  # so that worker 0 has cell 0
        half, first = part.keys() - half, workers - first
    yield from _regions(_within(part, half), first)
    yield from _regions(_within(part, part.keys() - half), workers - first)


def _within(part: Neighbours, cells: set[int]) -> Neighbours:
    return {cell: [other for other in part[cell] if other in cells] for cell in sorted(cells)}


def _grow(part: Neighbours, size: int) -> set[int]:
    """From the graph's rim, keep taking the cell that adds the fewest links to the cut."""
    added_links = {cell: len(others) for cell, others in part.items()}
    region: set[int] = set()
    frontier: list[tuple[int, int, int]] = []
    seeds, newest_first = _farthest_first(part), count(0, -1)
    while len(region) < size:
        cell = heappop(frontier)[-1] if frontier else next(seeds)
        if cell in region:
            continue
        region.add(cell)
        for other in part[cell]:
            if other not in region:
                added_links[other] -= 2
                heappush(frontier, (added_links[other], next(newest_first), other))
    return region


def _farthest_first(part: Neighbours) -> Iterator[int]:
    """Yield the cells of each connected piece, beginning farthest from its first cell."""
    seen: set[int] = set()
    for origin in part:
        if origin not in seen:
            seen.add(origin)
            queue = [origin]
            for cell in queue:  # which grows
                queue += _unseen(part[cell], seen)
            yield from reversed(queue)


def _unseen(cells: Iterable[int], seen: set[int]) -> Iterator[int]:
    for cell in cells:
        if cell not in seen:
            seen.add(cell)
            yield cell
