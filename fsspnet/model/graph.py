"""Networks that are given as a list of links."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import NamedTuple, TypeAlias

from fsspnet.model.automaton import Inbox
from fsspnet.model.errors import InputError, suggest
from fsspnet.model.network import End, Network, NodeId, Ports, Size, Start, Topology, node_text

Edge: TypeAlias = tuple[int, int, int, int]
"""The cell that sends and its port, and then the cell that reads and its port."""

_MOST_NAMES_OFFERED = 12


class Node(NamedTuple):
    id: NodeId
    label: str | None = None
    position: tuple[float, float] | None = None
    """Where to draw it: x to the right, and y upward."""


@dataclass(frozen=True)
class GraphReading:
    """How a graph's file was read. The counts are the whole file's, even if a run takes a part."""

    format: str
    nodes: int
    links: int
    directed: bool
    ignored: tuple[str, ...] = ()
    """The columns that were left out, each by its title or else as in "column 3"."""
    guessed: tuple[str, ...] = ()
    """Those of "format" and "directed" that neither a flag nor the file itself stated."""


@dataclass(frozen=True)
class Graph(Topology):
    """A topology of one size, given by its nodes and links. Undirected links carry both ways.

    In a directed one, even ports read and odd ports send. An odd port reads 0 if it has a link.
    """

    name: str
    nodes: Sequence[Node] = field(repr=False)
    links: Sequence[Edge] = field(repr=False)
    directed: bool = False
    port_names: tuple[str, ...] = ()
    """Set if every cell has the same ports, linked or not. Otherwise it has as many as it needs."""
    general: int = 0
    """The cell that starts, unless the user names another."""
    offsets: tuple[int, ...] = ()
    """The distances at which a cell reads others, if the graph is a line with offsets."""
    reading: GraphReading | None = field(default=None, compare=False, repr=False)
    """Set if the graph came from a graph file."""

    @staticmethod
    def of(
        name: str, nodes: Sequence[Node], pairs: Iterable[tuple[int, int]], *, directed: bool
    ) -> "Graph":
        """Build a graph that links these pairs of cells. Ports follow the order of the links."""
        sent = [0] * len(nodes)
        read = [0] * len(nodes) if directed else sent
        links = []
        for sender, reader in pairs:
            out = 2 * sent[sender] + 1 if directed else sent[sender]
            sent[sender] += 1
            into = 2 * read[reader] if directed else read[reader]
            read[reader] += 1
            links.append((sender, out, reader, into))
        return Graph(name, nodes, links, directed)

    def __str__(self) -> str:
        return self.name

    @property
    def default_size(self) -> int:
        return len(self.nodes)

    @cached_property
    def ends(self) -> tuple[list[list[End | None]], list[list[End | None]]]:
        """For each cell and port, the end that it reads from; and the end that it sends to."""
        counts = [len(self.port_names)] * len(self.nodes)
        for sender, out, reader, into in self.links:
            counts[sender] = max(counts[sender], out + 1)
            counts[reader] = max(counts[reader], (into | self.directed) + 1)
        sources: list[list[End | None]] = [[None] * count for count in counts]
        targets = [list(ports) for ports in sources] if self.directed else sources
        for sender, out, reader, into in self.links:
            sources[reader][into], targets[sender][out] = (sender, out), (reader, into)
        return sources, targets

    @cached_property
    def ports(self) -> int:
        return max(map(len, self.ends[0]))

    @cached_property
    def input_names(self) -> tuple[str, ...]:
        return self.port_names or tuple(f"port{port}" for port in range(self.ports))

    @property
    def output_names(self) -> tuple[str, ...]:
        return self.input_names

    def quiet_inboxes(self) -> Iterable[Inbox]:
        network = self.network(len(self.nodes))
        return dict.fromkeys(network.ports(cell).quiet for cell in range(network.cells))

    def start_kind(self, start: str) -> Start:
        return Start.ONE if self.cell_at(start) == 0 else Start.NODE

    def network(self, size: Size, start: str = Start.ONE) -> "GraphNetwork":
        return GraphNetwork(self, size, start)

    @cached_property
    def _cells_by_name(self) -> list[dict[str, list[int]]]:
        """Three indexes of the cells: by id, by label, and by either in any letter case."""
        ids, labels, folded = (defaultdict[str, list[int]](list) for _ in range(3))
        for cell, node in enumerate(self.nodes):
            ids[text := node_text(node.id)].append(cell)
            if node.label is not None:
                labels[node.label].append(cell)
            for name in {text.casefold(), (node.label or text).casefold()}:
                folded[name].append(cell)
        return [ids, labels, folded]

    def cells_named(self, name: str) -> list[int]:
        """Return the cells that answer to `name`, trying ids first and labels second."""
        ids, labels, folded = self._cells_by_name
        coordinates = name.strip("()[]").replace(" ", "")
        found = ids.get(name) or labels.get(name) or folded.get(name.casefold())
        return found or ("," in name and ids.get(coordinates)) or []

    def cell_of(self, name: str) -> int:
        """Return the one cell of this name. Raise InputError if there is none, or several."""
        cells = self.cells_named(name.strip())
        if len(cells) > 1:
            ids = ", ".join(node_text(self.nodes[cell].id) for cell in cells[:_MOST_NAMES_OFFERED])
            raise InputError(f"{len(cells)} nodes are called {name!r}. Give one's id: {ids}.")
        if not cells:
            ids_, labels, _ = self._cells_by_name
            mend = suggest(name, [*labels, *ids_], most=_MOST_NAMES_OFFERED)
            raise InputError(f"there is no node {name!r} in {self}. {mend}")
        return cells[0]

    def cell_at(self, start: str) -> int:
        """Return the general for `start`. A node's own name comes before 'one' and 'last'."""
        word = "" if self.cells_named(start) else start.casefold()
        if word in (Start.ENDS, Start.CORNERS):
            raise InputError(f"start '{word}' is not for a graph. Name one node of {self}.")
        if word in (Start.ONE, Start.LAST):
            return self.general if word == Start.ONE else len(self.nodes) - 1
        return self.cell_of(start)

    def name_of(self, cell: int) -> str:
        """Return the node's label if no other node answers to that, and otherwise its id."""
        node = self.nodes[cell]
        unique = node.label is not None and self.cells_named(node.label) == [cell]
        return node.label if unique and node.label else node_text(node.id)

    def distances(self, origin: int, *, backward: bool = False) -> dict[int, int]:
        """Map each cell that `origin` reaches to its distance in links.

        With `backward`, map those that reach `origin` instead.
        """
        ends, found, queue = self.ends[0 if backward else 1], {origin: 0}, [origin]
        for cell in queue:  # which grows
            for end in ends[cell]:
                if end is not None and end[0] not in found:
                    found[end[0]] = found[cell] + 1
                    queue.append(end[0])
        return found

    def part(self, cells: Sequence[int], general: int) -> "Graph":
        """Return the graph of just these cells, in which each link keeps its ports."""
        number = {cell: index for index, cell in enumerate(cells)}
        links = [
            (number[sender], out, number[reader], into)
            for sender, out, reader, into in self.links
            if sender in number and reader in number
        ]
        nodes = [self.nodes[cell] for cell in cells]
        return replace(self, nodes=nodes, links=links, general=number[general], offsets=())

    def two_way(self) -> "Graph":
        """Return the graph with every link two-way. Two opposite arrows become one link."""
        if not self.directed:
            return self
        pairs, unanswered = [], Counter[tuple[int, int]]()
        for sender, _, reader, _ in self.links:
            if sender != reader and unanswered[reader, sender]:
                unanswered[reader, sender] -= 1
            else:
                unanswered[sender, reader] += 1
                pairs.append((sender, reader))
        graph = Graph.of(self.name, self.nodes, pairs, directed=False)
        reading = self.reading and replace(self.reading, links=len(pairs), directed=False)
        return replace(graph, general=self.general, reading=reading)


class GraphNetwork(Network):
    """A graph together with its general."""

    topology: Graph

    def __init__(self, topology: Graph, size: Size, start: str) -> None:
        self.topology, self.size, self.start = topology, size, start
        self.shape = (len(topology.nodes),)
        self.generals = frozenset({topology.cell_at(start)})

    @cached_property
    def eccentricity(self) -> int:
        return max(self.topology.distances(min(self.generals)).values())

    @property
    def links(self) -> int:
        return len(self.topology.links) * (1 if self.topology.directed else 2)

    def sources(self, cell: int) -> list[End | None]:
        return self.topology.ends[0][cell]

    def targets(self, cell: int) -> list[End | None]:
        return self.topology.ends[1][cell]

    def ports(self, cell: int) -> Ports:
        return _ports(tuple(map(bool, self.sources(cell))), tuple(map(bool, self.targets(cell))))

    def blocks(self) -> Iterator[tuple[int, tuple[slice, ...]]]:
        return ((cell, (slice(cell, cell + 1),)) for cell in range(self.cells))

    def node_id(self, cell: int) -> NodeId:
        return self.topology.nodes[cell].id

    def label(self, cell: int) -> str | None:
        return self.topology.nodes[cell].label

    def name_of(self, cell: int) -> str:
        return self.topology.name_of(cell)

    def cell_of(self, node: str) -> int:
        return self.topology.cell_of(node)

    def input_names(self, cell: int) -> Sequence[str]:
        return self.topology.port_names or self._neighbour_names(cell)

    output_names = input_names

    def _neighbour_names(self, cell: int) -> list[str]:
        ports = zip(self.sources(cell), self.targets(cell), strict=True)
        ends = (source or target for source, target in ports)
        return [self.name_of(end[0]) if end else "unused" for end in ends]


@cache
def _ports(reads: tuple[bool, ...], sends: tuple[bool, ...]) -> Ports:
    linked = map(max, reads, sends)
    return Ports(reads, sends, tuple(0 if on else None for on in linked))
