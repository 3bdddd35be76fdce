"""Graphs that come in every size, so that `verify` can sweep them."""

from dataclasses import dataclass, field
from enum import StrEnum
from functools import lru_cache
from random import Random

from fsspnet.model import limits
from fsspnet.model.errors import InputError
from fsspnet.model.graph import Graph, GraphNetwork, Node
from fsspnet.model.network import Size, Start, size_text


class Kind(StrEnum):
    TREE = "tree"
    """A binary tree of n nodes, filled level by level."""
    HYPERCUBE = "hypercube"
    """Of dimension n."""
    STAR = "star"
    """n nodes, of which the first is the hub."""
    RANDOM = "random"
    """Rings through all n nodes in random orders, one for every two links that a node has."""
    OFFSETS = "offsets"
    """A line of n cells, each of which reads those at the given offsets from it."""


@dataclass(frozen=True)
class Family:
    """A rule that gives a graph for each n.

    Saved runs are built again from this, so the graph that it gives for a size must never change.
    """

    kind: Kind
    name: str = field(default="", compare=False)
    default_size: Size = field(default=8, compare=False)
    degree: int = 4
    seed: int = 0
    offsets: tuple[int, ...] = ()
    """The distances at which a cell reads others, in ascending order and without 0."""

    def __str__(self) -> str:
        return self.name or self.kind

    def at(self, size: Size) -> Graph:
        """Return the graph of this size. Raise InputError if it would have too many links."""
        if not isinstance(size, int):
            raise InputError(f"the size of the {self} is one number, not {size_text(size)}.")
        cells = 1 << min(size, 64) if self.kind is Kind.HYPERCUBE else size
        links_each = {Kind.HYPERCUBE: size / 2, Kind.RANDOM: self.degree / 2}.get(self.kind, 1)
        if cells * max(links_each, len(self.offsets)) > limits.LINKS:
            meaning = "its dimension" if self.kind is Kind.HYPERCUBE else "its number of nodes"
            raise InputError(
                f"at n = {size}, which is {meaning}, the {self} has more than the limit of "
                f"{limits.LINKS:,} links."
            )
        return _graph(self, str(self), cells)

    def network(self, size: Size, start: str = Start.ONE) -> GraphNetwork:
        return self.at(size).network(size, start)


@lru_cache(maxsize=2)
def _graph(family: Family, name: str, cells: int) -> Graph:
    if family.kind is Kind.OFFSETS:
        return _line_with_offsets(name, cells, family.offsets)
    nodes = [Node(cell) for cell in range(cells)]
    return Graph.of(name, nodes, _pairs(family, cells), directed=False)


def _pairs(family: Family, cells: int) -> list[tuple[int, int]]:
    match family.kind:
        case Kind.TREE:
            return [((cell - 1) // 2, cell) for cell in range(1, cells)]
        case Kind.STAR:
            return [(0, cell) for cell in range(1, cells)]
        case Kind.HYPERCUBE:
            bits = [1 << axis for axis in range(cells.bit_length() - 1)]
            return [(cell, cell | bit) for bit in bits for cell in range(cells) if not cell & bit]
    chance, pairs = Random(family.seed), list[tuple[int, int]]()
    for _ in range(family.degree // 2):
        # Of Python's generator, only random() is promised to stay the same in every version.
        ring = sorted(range(cells), key=lambda _: chance.random())
        pairs += zip(ring, ring[1:] + ring[:1], strict=True)
    return pairs


def _line_with_offsets(name: str, cells: int, offsets: tuple[int, ...]) -> Graph:
    """Build a line in which port 2k reads the cell at the k-th offset, from its port 2k + 1."""
    links = [
        (cell + offset, 2 * k + 1, cell, 2 * k)
        for cell in range(cells)
        for k, offset in enumerate(offsets)
        if 0 <= cell + offset < cells
    ]
    names = tuple(name for offset in offsets for name in (f"from{offset:+}", f"to{-offset:+}"))
    nodes = [Node(cell, position=(cell, 0)) for cell in range(cells)]
    return Graph(name, nodes, links, directed=True, port_names=names, offsets=offsets)
