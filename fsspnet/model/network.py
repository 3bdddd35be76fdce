"""Topologies, and the networks that they give: nodes, ports, links and generals.

Every engine, fault, record and view asks this value. Inside, a cell goes by its index from 0.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from enum import StrEnum
from typing import NamedTuple, TypeAlias

from fsspnet.model.automaton import Inbox
from fsspnet.model.errors import InputError

Size: TypeAlias = int | tuple[int, ...]
"""One number, which promises a grid equal sides; or its sides, with the columns last."""
NodeId: TypeAlias = int | str | tuple[int, ...]
"""What users call a node: its position or coordinates in a grid, or its id in a graph."""

End: TypeAlias = tuple[int, int]
"""One end of a link: a cell, and its port."""


class Start(StrEnum):
    """Where the generals stand, as far as that can be said without knowing the size."""

    ONE = "one"
    LAST = "last"
    ENDS = "ends"
    CORNERS = "corners"
    NODE = "node"
    """Any one node."""

    @property
    def several(self) -> bool:
        return self in (Start.ENDS, Start.CORNERS)


class Topology(ABC):
    """All that an automaton may know of the network that it is built for."""

    name: str

    @property
    @abstractmethod
    def ports(self) -> int:
        """The most ports that any cell has."""

    @property
    @abstractmethod
    def input_names(self) -> tuple[str, ...]:
        """What each port is called when it is read."""

    @property
    @abstractmethod
    def output_names(self) -> tuple[str, ...]:
        """What each port is called when it is sent on."""

    @abstractmethod
    def quiet_inboxes(self) -> Iterable[Inbox]:
        """Return what each kind of cell reads while its neighbours are silent."""

    @abstractmethod
    def start_kind(self, start: str) -> Start:
        """Classify a user's `start`. Raise InputError if no such network has that start."""

    @abstractmethod
    def network(self, size: Size, start: str = Start.ONE) -> "Network":
        """Return the network of this size, with its generals where `start` says."""


def size_text(size: Size) -> str:
    return str(size) if isinstance(size, int) else "x".join(map(str, size))


def node_text(node: NodeId) -> str:
    return ",".join(map(str, node)) if isinstance(node, tuple) else str(node)


def plain_size(size: Size) -> int | str:
    """Return the size as JSON and TOML hold it: a number, or a text such as '4x6'."""
    return size if isinstance(size, int) else size_text(size)


class Ports(NamedTuple):
    """How a cell is wired. Cells that are wired alike take the same steps."""

    reads: tuple[bool, ...]
    sends: tuple[bool, ...]
    quiet: Inbox
    """What each port reads when no word arrives: 0, or None at a border."""


class Network(ABC):
    """A topology at one size, with its generals."""

    topology: Topology
    size: Size
    start: str
    """Where the generals stand, in the user's words."""
    shape: tuple[int, ...]
    """The cells as an array, in which the last index varies fastest."""
    generals: frozenset[int]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Network) and self._identity() == other._identity()

    def _identity(self) -> tuple[object, ...]:
        return self.topology, self.size, self.generals

    @property
    def cells(self) -> int:
        return math.prod(self.shape)

    @property
    def n(self) -> int:
        """What n stands for in a time."""
        return self.size if isinstance(self.size, int) else max(self.size)

    @property
    @abstractmethod
    def eccentricity(self) -> int:
        """How many links lead from the first general to the cell that is farthest from it."""

    @property
    def span(self) -> int:
        """In a grid: the longest way along one axis, which is half of the way round a ring."""
        raise InputError(f"{self.topology} has no axes, so a time cannot depend on their span.")

    @property
    @abstractmethod
    def links(self) -> int:
        """The number of links, in which a two-way link counts twice."""

    @abstractmethod
    def sources(self, cell: int) -> Sequence[End | None]:
        """Return for each port the end that it reads from, or None if there is none."""

    @abstractmethod
    def targets(self, cell: int) -> Sequence[End | None]:
        """Return for each port the end that it sends to, or None if there is none."""

    @abstractmethod
    def ports(self, cell: int) -> Ports:
        """Return which of the cell's ports have links."""

    @abstractmethod
    def blocks(self) -> Iterator[tuple[int, tuple[slice, ...]]]:
        """Yield one cell and the slices of each part of the array whose cells are wired alike."""

    @abstractmethod
    def node_id(self, cell: int) -> NodeId:
        """Return what users and logs call the cell."""

    def label(self, cell: int) -> str | None:
        """Return the name that a graph's file gives the node beside its id, if any."""
        return None

    def name_of(self, cell: int) -> str:
        """Return the best name for people to read, which `cell_of` takes too."""
        return node_text(self.node_id(cell))

    @abstractmethod
    def cell_of(self, node: str) -> int:
        """Return the cell that a user has named. Raise InputError if there is none."""

    def input_names(self, cell: int) -> Sequence[str]:
        return self.topology.input_names

    def output_names(self, cell: int) -> Sequence[str]:
        return self.topology.output_names
