"""Read Graphviz's DOT, in which links go the way that their arrowheads are drawn.

    digraph {
        a [label="Hall"]
        a -> {b c} -> d
        d -> a [dir=both]
    }

`dot_tokens.py` first simplifies the text, pydot parses it, and `_DotReader` walks the result.
"""

import html
import re
import warnings
from collections.abc import Mapping
from itertools import product
from typing import Any, TypeAlias

from fsspnet.files.graphs.builder import GraphBuilder, check_size, described_by, plain_id
from fsspnet.files.graphs.dot_tokens import JOINER, numbered
from fsspnet.model.errors import InputError
from fsspnet.model.graph import Graph

_PydotObject: TypeAlias = Mapping[str, Any]
"""pydot's `obj_dict` of a graph, a node or an edge."""


def parse_dot(content: str, name: str) -> Graph:
    simplified, names = numbered(content)
    parsed = _parse(simplified)
    reader = _DotReader(names)
    is_digraph = parsed["type"] == "digraph"
    reader.read(parsed, {"node": {}, "edge": {"dir": "forward" if is_digraph else "none"}})
    builder, seen = GraphBuilder(), set()
    for node, attributes in reader.nodes.items():
        builder.describe(plain_id(node), attributes | {"label": _label(attributes, node)})
    for source, target, direction in reader.links:
        if parsed["strict"]:  # A strict graph has at most one link between two nodes.
            pair = (source, target) if is_digraph else frozenset((source, target))
            if pair in seen:
                continue
            seen.add(pair)
        ends = (target, source) if direction == "back" else (source, target)
        builder.add_link(*map(plain_id, ends), one_way=direction in ("forward", "back"))
    return builder.graph(name)


def _parse(simplified: str) -> _PydotObject:
    with warnings.catch_warnings(action="ignore"):  # pydot uses names that pyparsing deprecates.
        from pydot.dot_parser import graphparser
        from pyparsing import ParseBaseException

    try:
        # pydot's own entry point prints its errors, and passes over whatever follows the graph.
        graphs = graphparser.parse_string(simplified, parse_all=True)
    except ParseBaseException as error:
        raise InputError(
            f"line {error.lineno}: is not valid DOT, here or just after. "
            "Check the brackets, and put quotes round unusual names."
        ) from None
    except RecursionError:
        raise InputError("is not valid DOT: its subgraphs are nested too deeply.") from None
    if len(graphs) > 1:
        raise InputError("has more than one graph. Keep one.")
    parsed: _PydotObject = graphs[0].obj_dict
    return parsed


class _DotReader:
    """The nodes and links found so far in pydot's tree, under their real names."""

    def __init__(self, names: list[str]) -> None:
        self.nodes: dict[str, dict[str, object]] = {}
        self.links: list[tuple[str, str, str]] = []
        self._names = names
        self._subgraphs: dict[str | int, dict[str, None]] = {}
        self._already_read: set[int] = set()

    def read(self, graph: _PydotObject, outer: dict[str, dict[str, str]]) -> list[str]:
        """Take in the statements of a graph or subgraph, and return its nodes.

        `outer` holds the default attributes of nodes and edges. Those that the graph sets itself
        last only to its end.
        """
        members = self._subgraphs.setdefault(graph["name"] or id(graph), {})
        if id(graph) in self._already_read:  # In a -> {b c} -> d, two edges share {b c}.
            return list(members)
        self._already_read.add(id(graph))
        defaults = {kind: dict(values) for kind, values in outer.items()}
        for kind, statement in _statements(graph):
            attributes = self._attributes(statement)
            if kind == "edges":
                ends = [self._mention(end, defaults) for end in statement["points"]]
                self._link(*ends, direction=(defaults["edge"] | attributes)["dir"])
                members.update(dict.fromkeys(ends[0] + ends[1]))
            elif kind == "subgraphs":
                members.update(dict.fromkeys(self.read(statement, defaults)))
            elif statement["name"] in ("node", "edge", "graph"):
                defaults.get(statement["name"], {}).update(attributes)
            else:
                for node in self._mention(statement["name"], defaults):
                    self.nodes[node].update(described_by(attributes))
                    members[node] = None
        return list(members)

    def _mention(self, end: str | _PydotObject, defaults: dict[str, dict[str, str]]) -> list[str]:
        """Return the nodes at one end of an edge. A new one gets the default attributes."""
        if not isinstance(end, str):
            return self.read(end, defaults)
        nodes = list(map(self._name, end.split(JOINER)))
        for node in nodes:
            if node not in self.nodes:
                self.nodes[node] = described_by(defaults["node"])
        return nodes

    def _link(self, sources: list[str], targets: list[str], *, direction: str) -> None:
        if direction not in ("forward", "back", "both", "none"):
            raise InputError(f"dir={direction!r} is not one of forward, back, both and none.")
        check_size(links=len(self.links) + len(sources) * len(targets))
        self.links += ((source, target, direction) for source, target in product(sources, targets))

    def _attributes(self, statement: _PydotObject) -> dict[str, str]:
        """Return a statement's label, coordinates and direction, where it gives them."""
        given = {self._name(key): value for key, value in statement["attributes"].items()}
        wanted = {*described_by(given), "dir"} - {"name"}
        return {
            key.casefold(): self._name(value)
            for key, value in given.items()
            if value is not None and key.casefold() in wanted
        }

    def _name(self, number: str) -> str:
        """Return the name that `numbered` replaced by this number."""
        if not number.isdecimal() or int(number) >= len(self._names):
            raise InputError("is not valid DOT: a comma or a keyword stands where a name belongs.")
        return self._names[int(number)]


def _statements(graph: _PydotObject) -> list[tuple[str, _PydotObject]]:
    """Return each statement with its kind, in the order of the file. pydot groups them by kind."""
    found = [
        (kind, statement)
        for kind in ("nodes", "edges", "subgraphs")
        for statements in graph[kind].values()
        for statement in statements
    ]
    return sorted(found, key=lambda pair: pair[1]["sequence"])


def _label(attributes: Mapping[str, object], node: str) -> str | None:
    r"""Return the label, if any. In it, \N is the node's name, and \n, \l and \r end a line."""
    label = str(attributes.get("label", r"\N"))
    if label == r"\N":
        return None
    escapes = {"N": node, "n": " ", "l": " ", "r": " "}
    return html.unescape(re.sub(r"\\(.)", lambda match: escapes.get(match[1], match[1]), label))
