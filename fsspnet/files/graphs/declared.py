"""Collect a graph from a format that declares every node, as GML, GraphML, GEXF and JSON do.

A link may come before its nodes, so nothing goes to the `GraphBuilder` until the file has ended.
"""

from fsspnet.files.graphs.builder import GraphBuilder, check_size
from fsspnet.model.errors import InputError
from fsspnet.model.graph import Graph
from fsspnet.model.network import NodeId


class DeclaredGraph:
    """The nodes and links that a file has listed so far."""

    def __init__(self) -> None:
        self.nodes: dict[NodeId, dict[str, object]] = {}
        """The attributes of each node."""
        self.groups: set[NodeId] = set()
        """The nodes that hold others. One without links is only a frame, and is left out."""
        self._links: list[tuple[NodeId, NodeId, bool]] = []

    def add_node(self, node: NodeId, attributes: dict[str, object]) -> None:
        if node in self.nodes:
            raise InputError(f"two nodes have the id {node!r}. Give each its own.")
        self.nodes[node] = attributes
        check_size(nodes=len(self.nodes))

    def add_link(self, source: NodeId, target: NodeId, *, one_way: bool) -> None:
        self._links.append((source, target, one_way))
        check_size(links=len(self._links))

    def graph(self, name: str) -> Graph:
        """Return the graph, or raise `InputError` if a link ends at a node that is not declared."""
        builder, linked = GraphBuilder(), {end for link in self._links for end in link[:2]}
        if unknown := linked - self.nodes.keys():
            end = min(unknown, key=str)
            raise InputError(f"an edge ends at {end!r}, which is no node. Add the node.")
        for node, attributes in self.nodes.items():
            if node in linked or node not in self.groups:
                builder.describe(node, attributes)
        for source, target, one_way in self._links:
            builder.add_link(source, target, one_way=one_way)
        return builder.graph(name)
