"""Read Graphviz's DOT, in which links go the way that their arrowheads are drawn.

    digraph {
        a [label="Hall"]
        a -> {b c} -> d
        d -> a [dir=both]
    }

`_DotParser` descends through the tokens of `dot_tokens.py`, and follows Graphviz in these ways:

- An edge that is written again is a second link. In a strict graph, or with the same `key`, it is
  the same link, and a `dir` that the repeat states replaces the earlier one.
- A subgraph at the end of an edge stands for all its nodes. Its name is known only in the graph
  directly round it, where using the name again adds to it.
- `node [...]` and `edge [...]` hold for what is first mentioned after them, in that subgraph.
- A port, as in `a:north`, only says where to draw an edge.
"""

import html
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise, product
from typing import Final

from fsspnet.files.graphs.builder import GraphBuilder, check_size, described_by, plain_id
from fsspnet.files.graphs.dot_tokens import END, NAME, dot_tokens
from fsspnet.model.errors import InputError
from fsspnet.model.graph import Graph

_DIRECTIONS: Final = ("forward", "back", "both", "none")


def parse_dot(content: str, name: str) -> Graph:
    """Return the graph in a DOT text, or raise `InputError`."""
    parser, builder = _DotParser(content), GraphBuilder()
    try:
        parser.read_file()
    except RecursionError:
        raise InputError("its subgraphs are nested too deeply.") from None
    for node, attributes in zip(parser.cells, parser.nodes, strict=True):
        builder.describe(plain_id(node), attributes | {"label": _label(attributes, node)})
    ids = list(map(plain_id, parser.cells))
    for edge in parser.edges:
        source, target = (edge.head, edge.tail) if edge.dir == "back" else (edge.tail, edge.head)
        builder.add_link(ids[source], ids[target], one_way=edge.dir in ("forward", "back"))
    return builder.graph(name)


@dataclass(slots=True)
class _DotEdge:
    tail: int
    head: int
    dir: str
    key: str | None


@dataclass(slots=True)
class _Subgraph:
    """A subgraph, or the whole graph. Its defaults are a node's attributes and an edge's `dir`."""

    parent: "_Subgraph | None" = None
    cells: set[int] = field(default_factory=set)
    children: dict[str, "_Subgraph"] = field(default_factory=dict)
    own_defaults: dict[str, object] = field(default_factory=dict)
    defaults: dict[str, object] = field(default_factory=dict)
    """Those in force: its own, over those that its parent had when it was last opened."""

    def include(self, cell: int) -> None:
        """Put the node in this subgraph, and in all that are round it."""
        subgraph: _Subgraph | None = self
        while subgraph is not None and cell not in subgraph.cells:
            subgraph.cells.add(cell)
            subgraph = subgraph.parent


class _DotParser:
    """The nodes and edges read so far. Each `_read_` method takes the tokens of one construct."""

    def __init__(self, content: str) -> None:
        self.cells: dict[str, int] = {}
        self.nodes: list[dict[str, object]] = []
        self.edges: list[_DotEdge] = []
        self._repeatable: dict[tuple[int, int, str | None], _DotEdge] = {}
        self._edges_written = 0
        self._strict = self._digraph = False
        self._tokens = dot_tokens(content)
        self._token = next(self._tokens)

    def _accept(self, *kinds: str) -> bool:
        """Move past the next token if it is of one of these kinds, and tell whether it was."""
        found = self._token.kind in kinds
        if found:
            self._token = next(self._tokens)
        return found

    def _expect(self, kind: str) -> str:
        """Return the text of the next token, which must be of this kind, and move past it."""
        text = self._token.text
        if not self._accept(kind):
            raise self._unexpected("a name" if kind == NAME else repr(kind))
        return text

    def _unexpected(self, wanted: str) -> InputError:
        kind, text, line = self._token
        found = "the file ends" if kind == END else f"{text[:40]!r} stands"
        return InputError(
            f"line {line}: is not valid DOT: {found} where {wanted} belongs. "
            "Check the brackets, and put quotes round unusual names."
        )

    def read_file(self) -> None:
        self._strict, self._digraph = self._accept("strict"), self._accept("digraph")
        if not self._digraph:
            self._expect("graph")
        self._accept(NAME)
        self._read_body(_Subgraph())
        self._accept(";")
        if self._token.kind in ("strict", "graph", "digraph"):
            raise InputError("has more than one graph. Keep one.")
        if self._token.kind != END:
            raise self._unexpected("the end of the file")

    def _read_body(self, graph: _Subgraph) -> None:
        self._expect("{")
        while not self._accept("}"):
            kind = self._token.kind
            if self._accept("node", "edge", "graph"):
                self._read_defaults(kind, graph)
            elif kind in (NAME, "subgraph", "{"):
                self._read_statement(graph)
            elif not self._accept(";"):
                raise self._unexpected("a statement or '}'")

    def _read_defaults(self, kind: str, graph: _Subgraph) -> None:
        if self._token.kind != "[":
            raise self._unexpected(f"the '[' after {kind!r}")
        given = self._read_attributes()
        defaults = described_by(given) if kind == "node" else {}
        if kind == "edge" and "dir" in given:
            defaults["dir"] = given["dir"]
        graph.own_defaults |= defaults
        graph.defaults |= defaults

    def _read_statement(self, graph: _Subgraph) -> None:
        """Read nodes, a subgraph or a chain of edges, with their attributes."""
        name = self._expect(NAME) if self._token.kind == NAME else None
        if name is not None and self._accept("="):  # An attribute of the graph, as in rankdir=LR.
            self._expect(NAME)
            return
        ends, arrow = [self._read_end(graph, name)], "->" if self._digraph else "--"
        while self._accept(arrow):
            ends.append(self._read_end(graph))
        if self._token.kind in ("--", "->"):
            raise InputError(
                f"line {self._token.line}: links in this kind of graph are written {arrow}, not "
                f"{self._token.text}. To mix them, use a digraph, and [dir=both] on its two-way "
                "links."
            )
        attributes = self._read_attributes()
        if len(ends) == 1 and isinstance(ends[0], list):
            for cell in ends[0]:
                self.nodes[cell] |= described_by(attributes)
        for tails, heads in pairwise(ends):
            if tails and heads:
                self._edges_written += len(tails) * len(heads)
                check_size(links=self._edges_written)
                for tail, head in product(_in_order(tails), _in_order(heads)):
                    self._add_edge(tail, head, attributes, graph)

    def _read_end(self, graph: _Subgraph, name: str | None = None) -> list[int] | set[int]:
        """Return a list of nodes, or a subgraph's set, to which the statement may yet add.

        `name` is the first node's, if that has been read already.
        """
        if name is None and self._token.kind in ("subgraph", "{"):
            return self._read_subgraph(graph).cells
        cells = [self._read_node(self._expect(NAME) if name is None else name, graph)]
        while self._accept(","):
            cells.append(self._read_node(self._expect(NAME), graph))
        return cells

    def _read_subgraph(self, parent: _Subgraph) -> _Subgraph:
        subgraph = _Subgraph(parent)
        if self._accept("subgraph") and self._token.kind == NAME:
            subgraph = parent.children.setdefault(self._expect(NAME), subgraph)
        subgraph.defaults = parent.defaults | subgraph.own_defaults
        self._read_body(subgraph)
        return subgraph

    def _read_node(self, name: str, graph: _Subgraph) -> int:
        """Pass over any port after the node's name, and return its cell."""
        while self._accept(":"):
            self._expect(NAME)
        cell = self.cells.setdefault(name, len(self.nodes))
        if cell == len(self.nodes):
            check_size(nodes=cell + 1)
            self.nodes.append(described_by(graph.defaults))
        graph.include(cell)
        return cell

    def _read_attributes(self) -> dict[str, str]:
        """Read any number of lists in brackets. An attribute without a value is passed over."""
        attributes = {}
        while self._accept("["):
            while not self._accept("]"):
                key = self._expect(NAME)
                if self._accept("="):
                    attributes[key] = self._expect(NAME)
                self._accept(",", ";")
        return attributes

    def _add_edge(self, tail: int, head: int, given: dict[str, str], graph: _Subgraph) -> None:
        """Add an edge with the attributes `given`, or give them to the edge that it repeats."""
        usual, key = "forward" if self._digraph else "none", given.get("key")
        direction = str(given.get("dir", graph.defaults.get("dir")) or usual)
        if direction not in _DIRECTIONS:
            raise InputError(f"dir={direction!r} is not one of forward, back, both and none.")
        edge = first = _DotEdge(tail, head, direction, key)
        if self._strict or key is not None:
            ends = (tail, head) if self._digraph or tail < head else (head, tail)
            first = self._repeatable.setdefault((*ends, None if self._strict else key), edge)
        if first is edge:
            self.edges.append(edge)
        elif "dir" in given and key in (None, first.key):
            first.dir = direction


def _in_order(cells: list[int] | set[int]) -> list[int]:
    """Return a list as it was written, and a subgraph's nodes in the order of the whole graph."""
    return cells if isinstance(cells, list) else sorted(cells)


def _label(attributes: Mapping[str, object], node: str) -> str | None:
    r"""Return the label, if any. In it, \N is the node's name, and \n, \l and \r end a line."""
    label = str(attributes.get("label", r"\N"))
    if label == r"\N":
        return None
    escapes = {"N": node, "n": " ", "l": " ", "r": " "}
    return html.unescape(re.sub(r"\\(.)", lambda match: escapes.get(match[1], match[1]), label))
