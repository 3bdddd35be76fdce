"""Collect the nodes and links that a reader finds, and make a `Graph` of them."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Final

from fsspnet.files.graph_formats import NetworkFormat
from fsspnet.files.text import spelled_out
from fsspnet.model import limits
from fsspnet.model.errors import InputError
from fsspnet.model.graph import Graph, GraphReading, Node
from fsspnet.model.network import NodeId, node_text

_INTEGER: Final = re.compile("0|-?[1-9][0-9]{0,17}")
_CONTROL: Final = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_AXES: Final = (("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"), ("x", "y"))
_DESCRIBING: Final = {"label", "name", "pos", *(axis for axes in _AXES for axis in axes)}


class GraphBuilder:
    """A graph in the making. Its nodes become cells in the order of their first mention.

    Adding a node or a link past the limits raises `InputError` at once, before memory fills.
    """

    def __init__(self) -> None:
        self._cells: dict[NodeId, int] = {}
        self._nodes: list[Node] = []
        self._links: list[tuple[int, int, bool]] = []

    def __contains__(self, node: NodeId) -> bool:
        return node in self._cells

    def add_node(self, node: NodeId) -> int:
        """Add the node if it is new, and return the number of its cell."""
        cell = self._cells.setdefault(node, len(self._nodes))
        if cell == len(self._nodes):
            check_size(nodes=cell + 1)
            self._nodes.append(Node(_printable(node) if isinstance(node, str) else node))
        return cell

    def describe(self, node: NodeId, attributes: Mapping[str, object]) -> None:
        """Add the node, with the label and the coordinates that are among its attributes."""
        cell = self.add_node(node)
        known = described_by(attributes)
        self._nodes[cell] = Node(self._nodes[cell].id, _label(known), _position(known))

    def add_link(self, source: NodeId, target: NodeId, *, one_way: bool) -> None:
        self._links.append((self.add_node(source), self.add_node(target), one_way))
        check_size(links=len(self._links))

    def graph(self, name: str) -> Graph:
        """Return the graph, which is directed if any link is one-way.

        In a directed graph, a two-way link becomes one link in each direction.
        """
        if not self._nodes:
            raise InputError("has no nodes.")
        check_ids(self._nodes)
        directed, pairs = any(one_way for _, _, one_way in self._links), []
        for source, target, one_way in self._links:
            pairs.append((source, target))
            if directed and not one_way:
                pairs.append((target, source))
        check_size(links=len(pairs))
        return Graph.of(spelled_out(name), self._nodes, pairs, directed=directed)


def with_reading(
    graph: Graph, found: NetworkFormat, ignored: tuple[str, ...] = (), *, guessed: bool = False
) -> Graph:
    """Return the graph with a `reading` that counts it. `guessed` is about its direction."""
    nodes, links, guesses = len(graph.nodes), len(graph.links), ("directed",) if guessed else ()
    reading = GraphReading(str(found), nodes, links, graph.directed, ignored, guesses)
    return replace(graph, reading=reading)


def check_size(*, nodes: int = 0, links: int = 0) -> None:
    """Raise `InputError` if a graph may not have this many nodes or links."""
    if nodes > limits.GRAPH_NODES:
        raise InputError(f"has more than the limit of {limits.GRAPH_NODES:,} nodes.")
    if links > limits.LINKS:
        raise InputError(f"has more than the limit of {limits.LINKS:,} links.")


def check_ids(nodes: list[Node]) -> None:
    """Refuse ids that are empty or written alike, as 1 and "1" are, since users type them."""
    seen = set()
    for node in nodes:
        text = node_text(node.id)
        if not text:
            raise InputError("a node's id is empty. Give it one.")
        if text in seen:
            raise InputError(f"two nodes have the id {text!r}. Give each its own.")
        seen.add(text)


def described_by(attributes: Mapping[str, object]) -> dict[str, object]:
    """Return the attributes that give a label or coordinates, under their names in lower case."""
    folded = ((str(key).casefold(), value) for key, value in attributes.items())
    return {key: value for key, value in folded if key in _DESCRIBING}


def plain_id(name: str) -> int | str:
    """Return the name as an integer if it is plainly one. `007` stays as it is written."""
    return int(name) if _INTEGER.fullmatch(name) else name


def _printable(name: str) -> str:
    """Return the name on one line, without control characters that a terminal would obey."""
    return name.strip() if name.isprintable() else spelled_out(_CONTROL.sub(" ", name)).strip()


def _label(attributes: Mapping[str, object]) -> str | None:
    for key in ("label", "name"):
        value = attributes.get(key)
        if isinstance(value, str | int | float) and (label := _printable(str(value))):
            return " ".join(label.split())
    return None


def _position(attributes: Mapping[str, object]) -> tuple[float, float] | None:
    for across, up in _AXES:
        if across in attributes and (point := point_of((attributes[across], attributes.get(up)))):
            return point
    pos = attributes.get("pos")
    return point_of(pos.strip("()[]! ").split(",") if isinstance(pos, str) else pos)


def point_of(coordinates: object) -> tuple[float, float] | None:
    """Return the first two coordinates, or None unless they are finite numbers.

    Bad coordinates are no error, since a picture can place the node without them.
    """
    try:
        x, y = map(float, coordinates[:2])  # type: ignore[index]
    except (TypeError, ValueError, LookupError, OverflowError):
        return None
    return (x, y) if math.isfinite(x) and math.isfinite(y) else None
