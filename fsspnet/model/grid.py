"""Grids. Their links are worked out when asked for, so that 50 million cells need no list."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import product
from typing import TYPE_CHECKING, Final, NamedTuple, TypeVar

from fsspnet.model.automaton import Inbox
from fsspnet.model.errors import InputError, suggest
from fsspnet.model.network import (
    End,
    Network,
    NodeId,
    Ports,
    Size,
    Start,
    Topology,
    node_text,
    size_text,
)

if TYPE_CHECKING:
    from typing import Any

    from numpy.typing import NDArray

LEFT: Final = 0
RIGHT: Final = 1
UP: Final = 2
DOWN: Final = 3
"""The two-way ports; front and back follow. Port p is on axis p // 2, and faces port p ^ 1."""

_PORT_NAMES: Final = ("left", "right", "up", "down", "front", "back")
AXIS_NAMES: Final = ("layer", "row", "column")
_KINDS: Final = (
    ("line", "ring"),
    ("square", "cylinder", "torus"),
    ("box", "wrapped box", "wrapped box", "wrapped box"),
)

Cells = TypeVar("Cells", int, "NDArray[Any]")


@dataclass(frozen=True)
class Grid(Topology):
    """A grid of any size. Two are equal if they wrap alike and their links run alike."""

    wraps: tuple[bool, ...]
    """For each axis, horizontal first, whether its ends are joined."""
    one_way: bool = False
    name: str = field(default="", compare=False)
    default_size: Size = field(default=8, compare=False)

    def __str__(self) -> str:
        if self.name:
            return self.name
        kind = _KINDS[self.dimensions - 1][sum(self.wraps)]
        return f"one-way-{kind}" if self.one_way else kind

    @property
    def dimensions(self) -> int:
        return len(self.wraps)

    @property
    def wrapped(self) -> bool:
        return all(self.wraps)

    @property
    def bordered(self) -> bool:
        return not any(self.wraps)

    @property
    def ports(self) -> int:
        return self.dimensions * (1 if self.one_way else 2)

    @property
    def input_names(self) -> tuple[str, ...]:
        return (_PORT_NAMES[::2] if self.one_way else _PORT_NAMES)[: self.ports]

    @property
    def output_names(self) -> tuple[str, ...]:
        return (_PORT_NAMES[1::2] if self.one_way else _PORT_NAMES)[: self.ports]

    def facing(self, port: int) -> int:
        """Return the port at the other end of this port's link."""
        return port if self.one_way else port ^ 1

    def quiet_inboxes(self) -> Iterable[Inbox]:
        network = self.network(3)
        return [network.ports(cell).quiet for cell, _ in network.blocks()]

    def unwoken_inboxes(self, start: Start) -> list[Inbox]:
        """Return the quiet inboxes that a cell may read before it has ever been woken.

        On those it must stay quiescent. A corner or an end that always holds a general has been
        awake, so there a rule may take a cell out of the quiescent state unprompted.
        """
        if start is Start.NODE or self.wrapped:
            return list(dict.fromkeys(self.quiet_inboxes()))
        network = self.network(3, start)
        others = (cell for cell in range(network.cells) if cell not in network.generals)
        return list(dict.fromkeys(network.ports(cell).quiet for cell in others))

    def start_kind(self, start: str) -> Start:
        word = start.strip().casefold()
        if re.fullmatch(r"[(\[]?[0-9]+( *, *[0-9]+)*[)\]]?", word):
            first = re.findall("[0-9]+", word) == ["0"] * self.dimensions
            return Start.ONE if first else Start.NODE
        words = [str(kind) for kind in Start if kind is not Start.NODE]
        if word not in words:
            raise InputError(
                f"{start!r} is neither a node of the {self}, such as "
                f"{','.join('213'[: self.dimensions])}, nor a known start. {suggest(word, words)}"
            )
        kind = Start(word)
        several = Start.ENDS if self.dimensions == 1 else Start.CORNERS
        if kind.several and (kind is not several or not self.bordered):
            home = "line" if kind is Start.ENDS else "square"
            raise InputError(
                f"start '{kind}' is for the {home}, not the {self}. "
                f"Use start 'one', or topology '{home}'."
            )
        return kind

    def network(self, size: Size, start: str = Start.ONE) -> "GridNetwork":
        return GridNetwork(self, size, start)


class GridNetwork(Network):
    """A grid of one size, with its generals. Cells are numbered row by row."""

    topology: Grid

    def __init__(self, topology: Grid, size: Size, start: str) -> None:
        self.topology, self.size, self.start = topology, size, start
        self.shape = (size,) * topology.dimensions if isinstance(size, int) else size
        self._check_shape()
        self.sides = self.shape[::-1]
        """The number of cells along each axis, horizontal first."""
        self._strides = [math.prod(self.sides[:axis]) for axis in range(len(self.sides))]
        steps = (-1,) if topology.one_way else (-1, 1)
        self.reading = list(product(range(topology.dimensions), steps))
        """For each port, the axis and the step along it that lead to the cell it reads."""
        sending = [(axis, 1) for axis, _ in self.reading] if topology.one_way else self.reading
        self._inward, self._outward = self._ways(self.reading), self._ways(sending)
        self.generals = frozenset(self._generals())

    def _check_shape(self) -> None:
        topology, size = self.topology, size_text(self.size)
        if len(self.shape) != topology.dimensions:
            example = size_text((3, 4, 6)[-topology.dimensions :])
            raise InputError(f"a size of the {topology} is like {example}, not {size}.")
        wrapped = (side for side, on in zip(self.shape[::-1], topology.wraps, strict=True) if on)
        if self.cells < 2 or 1 in wrapped:
            raise InputError(f"{size} is too small: a network, and each ring in it, needs 2 cells.")

    def _generals(self) -> Iterable[int]:
        match self.topology.start_kind(self.start):
            case Start.ONE:
                return [0]
            case Start.LAST:
                return [self.cells - 1]
            case Start.NODE:
                return [self.cell_of(self.start)]
        return map(self._cell_at, product(*((0, side - 1) for side in self.shape)))

    @property
    def eccentricity(self) -> int:
        places = self.coordinates(min(self.generals))[::-1]
        axes = list(zip(places, self.sides, self.topology.wraps, strict=True))
        if self.topology.one_way:
            return sum(side - 1 if wraps else side - 1 - place for place, side, wraps in axes)
        return sum(side // 2 if wraps else max(at, side - 1 - at) for at, side, wraps in axes)

    @property
    def span(self) -> int:
        axes = zip(self.sides, self.topology.wraps, strict=True)
        return max((side + 1) // 2 if wraps else side - 1 for side, wraps in axes)

    @property
    def links(self) -> int:
        axes = zip(self.sides, self.topology.wraps, strict=True)
        forward = sum(self.cells - (0 if wraps else self.cells // side) for side, wraps in axes)
        return forward if self.topology.one_way else 2 * forward

    def neighbour(self, cell: Cells, axis: int, step: int) -> tuple[Cells, "Any"]:
        """Return the next cell along an axis, and whether there is one. `cell` may be an array."""
        side, stride = self.sides[axis], self._strides[axis]
        place = cell // stride % side
        moved = (place + step) % side
        return cell + (moved - place) * stride, self.topology.wraps[axis] | (moved == place + step)

    def sources(self, cell: int) -> list[End | None]:
        return _ends(cell, self._inward)

    def targets(self, cell: int) -> list[End | None]:
        return _ends(cell, self._outward)

    def _ways(self, directions: list[tuple[int, int]]) -> list["_Way"]:
        """Work out once, for each port, the arithmetic that leads to the neighbour."""
        ways = []
        for port, (axis, step) in enumerate(directions):
            side, stride = self.sides[axis], self._strides[axis]
            edge = side - 1 if step > 0 else 0
            round_ = -step * stride * (side - 1) if self.topology.wraps[axis] else None
            ways.append(_Way(stride, side, edge, step * stride, round_, self.topology.facing(port)))
        return ways

    def ports(self, cell: int) -> Ports:
        linked: tuple[bool, ...] = ()
        for wraps, side, stride in zip(self.topology.wraps, self.sides, self._strides, strict=True):
            place = cell // stride % side
            linked += (wraps or place > 0, wraps or place < side - 1)
        return _ports(linked, self.topology.one_way)

    def blocks(self) -> Iterator[tuple[int, tuple[slice, ...]]]:
        edges = (sorted({0, 1, side - 1, side}) for side in self.shape)
        for block in product(*(map(slice, cuts, cuts[1:]) for cuts in edges)):
            yield self._cell_at([part.start for part in block]), block

    def coordinates(self, cell: int) -> tuple[int, ...]:
        """Return the cell's index into `shape`, with its column last."""
        places = (cell // stride % n for stride, n in zip(self._strides, self.sides, strict=True))
        return tuple(places)[::-1]

    def _cell_at(self, coordinates: Iterable[int]) -> int:
        strides = reversed(self._strides)
        return sum(place * stride for place, stride in zip(coordinates, strides, strict=True))

    def node_id(self, cell: int) -> NodeId:
        return cell if len(self.shape) == 1 else self.coordinates(cell)

    def cell_of(self, node: str) -> int:
        parts = [part.strip() for part in node.strip("()[] ").split(",")]
        if len(parts) == len(self.shape) and all(
            part.isdecimal() and len(part) < 20 and int(part) < side
            for part, side in zip(parts, self.shape, strict=True)
        ):
            return self._cell_at(map(int, parts))
        span = f"{node_text(self.node_id(0))} to {node_text(self.node_id(self.cells - 1))}"
        if len(self.shape) > 1:
            span += f" ({','.join(AXIS_NAMES[-len(self.shape) :])})"
        raise InputError(
            f"there is no node {node!r}: the nodes of this {self.topology} are {span}."
        )


class _Way(NamedTuple):
    """How a cell's index leads to its neighbour's on one port."""

    stride: int
    side: int
    edge: int
    """The place on the axis from which this way leaves the grid."""
    offset: int
    offset_at_edge: int | None
    """What to add to the index at the edge in order to wrap round, or None at a border."""
    facing: int


def _ends(cell: int, ways: list[_Way]) -> list[End | None]:
    ends: list[End | None] = []
    for stride, side, edge, offset, offset_at_edge, facing in ways:
        moved = offset_at_edge if cell // stride % side == edge else offset
        ends.append(None if moved is None else (cell + moved, facing))
    return ends


@cache
def _ports(linked: tuple[bool, ...], one_way: bool) -> Ports:
    """Return a cell's wiring, given for each axis whether a cell lies before it and after it."""
    reads, sends = (linked[::2], linked[1::2]) if one_way else (linked, linked)
    return Ports(reads, sends, tuple(0 if on else None for on in reads))


LINE: Final = Grid((False,))
