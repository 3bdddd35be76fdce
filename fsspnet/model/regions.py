"""A set of nodes in a few words: spans in a row, rectangles in a grid, and counts in a graph."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Final, TypeAlias

from fsspnet.model.grid import AXIS_NAMES, GridNetwork
from fsspnet.model.network import Network
from fsspnet.model.records import spans

_Box: TypeAlias = tuple[range, ...]

_MOST_SPANS: Final = 5
_MOST_NAMES: Final = 3
_MOST_BOXES: Final = 2
_LONGEST_NAME: Final = 30


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def in_a_row(network: Network) -> bool:
    """Tell whether the network is a line or a ring, whose cells go by a single number."""
    return isinstance(network, GridNetwork) and len(network.shape) == 1


def nodes_text(network: Network, cells: Sequence[int]) -> str:
    """Name these cells, which must be in ascending order, as the subject of a sentence."""
    noun = "node" if len(cells) == 1 else "nodes"
    if in_a_row(network):
        return f"{noun} {_spans_text(cells)}"
    if len(cells) <= _MOST_NAMES:
        return f"{noun} {_names(network, cells)}"
    if len(cells) == network.cells:
        return f"all {len(cells):,} nodes"
    count = counted(len(cells), "node")
    boxes = _boxes(network, cells) if isinstance(network, GridNetwork) else []
    if 0 < len(boxes) <= _MOST_BOXES and network.cells - len(cells) > 1:
        return f"{count} in {' and '.join(_box_text(network, box) for box in boxes)}"
    if network.cells - len(cells) <= _MOST_NAMES:
        others = sorted(set(range(network.cells)).difference(cells))
        return f"all nodes but {_names(network, others)}"
    if not boxes:
        return f"{count} ({_names(network, cells[:_MOST_NAMES])}, ...)"
    if bounds := _box_text(network, _bounds(boxes)):
        return f"{count} within {bounds}"
    return f"{len(cells):,} of the {network.cells:,} nodes"


def _span_text(span: range) -> str:
    return str(span[0]) if len(span) == 1 else f"{span[0]}..{span[-1]}"


def _spans_text(cells: Sequence[int]) -> str:
    runs = spans(cells)
    listed = [_span_text(run) for run in runs[:_MOST_SPANS]]
    if unlisted := sum(map(len, runs[_MOST_SPANS:])):
        listed.append(f"and {unlisted:,} more")
    return ", ".join(listed)


def _names(network: Network, cells: Sequence[int]) -> str:
    names = map(network.name_of, cells)
    if isinstance(network, GridNetwork):
        return ", ".join(f"({name})" for name in names)
    return ", ".join(
        name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 3]}..." for name in names
    )


def _boxes(network: GridNetwork, cells: Sequence[int]) -> list[_Box]:
    """Cover the cells with boxes, by joining stretches of rows along one axis after another."""
    boxes = list(_stretches(network, cells))
    for axis in reversed(range(len(network.shape) - 1)):
        places: dict[tuple[_Box, _Box], list[int]] = defaultdict(list)
        for box in boxes:
            places[box[:axis], box[axis + 1 :]].append(box[axis].start)
        boxes = [
            (*outer, span, *inner)
            for (outer, inner), found in places.items()
            for span in spans(found)
        ]
    return boxes


def _stretches(network: GridNetwork, cells: Sequence[int]) -> Iterator[_Box]:
    """Yield each run of consecutive cells within one row, as a box."""
    for run in spans(cells):
        cell = run.start
        while cell < run.stop:
            *row, column = network.coordinates(cell)
            length = min(run.stop - cell, network.shape[-1] - column)
            yield (*(range(at, at + 1) for at in row), range(column, column + length))
            cell += length


def _bounds(boxes: list[_Box]) -> _Box:
    return tuple(
        range(min(span.start for span in axis), max(span.stop for span in axis))
        for axis in zip(*boxes, strict=True)
    )


def _box_text(network: Network, box: _Box) -> str:
    """Describe a box by its ranges, leaving out each axis that it fills."""
    axes = zip(AXIS_NAMES[-len(box) :], box, network.shape, strict=True)
    parts = [
        f"{axis} {span[0]}" if len(span) == 1 else f"{axis}s {_span_text(span)}"
        for axis, span, side in axes
        if len(span) < side
    ]
    return " of ".join(reversed(parts))
