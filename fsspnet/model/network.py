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
        """The most that a cell has."""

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
        """What the different kinds of cell read while their neighbours are silent."""

    @abstractmethod
    def start_kind(self, start: str) -> Start:
        """Raises InputError if no network of this kind has such a start."""

    @abstractmethod
    def network(self, size: Size, start: str = Start.ONE) -> "Network": ...


def size_text(size: Size) -> str:
    return str(size) if isinstance(size, int) else "x".join(map(str, size))


def node_text(node: NodeId) -> str:
    return ",".join(map(str, node)) if isinstance(node, tuple) else str(node)


def plain_size(size: Size) -> int | str:
    """As JSON and TOML hold it."""
    return size if isinstance(size, int) else size_text(size)


class Ports(NamedTuple):
    """How a cell is wired. Cells that are wired alike take the same steps."""

    reads: tuple[bool, ...]
    sends: tuple[bool, ...]
    quiet: Inbox
    """What each port reads when no word arrives: 0, or None at a border."""


class Network(ABC):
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
        """Counting each direction."""

    @abstractmethod
    def sources(self, cell: int) -> Sequence[End | None]:
        """For each port, the end that it reads from."""

    @abstractmethod
    def targets(self, cell: int) -> Sequence[End | None]:
        """For each port, the end that it sends to."""

    @abstractmethod
    def ports(self, cell: int) -> Ports: ...

    @abstractmethod
    def blocks(self) -> Iterator[tuple[int, tuple[slice, ...]]]:
        """Parts of the array whose cells are wired alike, each with one of its cells."""

    @abstractmethod
    def node_id(self, cell: int) -> NodeId: ...

    def label(self, cell: int) -> str | None:
        """What a graph's file calls the node, beside its id."""
        return None

    def name_of(self, cell: int) -> str:
        """The best name for people to read, which `cell_of` takes too."""
        return node_text(self.node_id(cell))

    @abstractmethod
    def cell_of(self, node: str) -> int:
        """The cell that a user has named. Raises InputError if there is none."""

    def input_names(self, cell: int) -> Sequence[str]:
        return self.topology.input_names

    def output_names(self, cell: int) -> Sequence[str]:
        return self.topology.output_names
