"""Read GraphML, with the labels and geometry that the editor yEd adds.

    <graphml>
      <key id="d0" for="node" attr.name="label"/>
      <graph edgedefault="undirected">
        <node id="a"><data key="d0">Hall</data></node>
        <node id="b"/>
        <edge source="a" target="b"/>
      </graph>
    </graphml>

It is read as a stream, and not by networkx, which merges repeated links that share an id or a key
and passes over nested graphs.
"""

from dataclasses import dataclass, field
from typing import NamedTuple
from xml.parsers import expat

from fsspnet.files.graphs.builder import GraphBuilder, check_size, described_by, point_of
from fsspnet.model import limits
from fsspnet.model.errors import InputError, blame
from fsspnet.model.graph import Graph

_DIRECTED = {"directed": True, "true": True, "1": True}
_DIRECTED |= {"undirected": False, "false": False, "0": False}


@dataclass(slots=True)
class _NodeElement:
    """What a <node> holds: its <data> by key, yEd's label and position, and perhaps a <graph>."""

    data: dict[str, str] = field(default_factory=dict)
    drawn: dict[str, object] = field(default_factory=dict)
    is_group: bool = False


class _Element(NamedTuple):
    """An XML element whose end has not been reached, with the pieces of its text so far."""

    tag: str
    attributes: dict[str, str]
    text: list[str]


def parse_graphml(content: str, name: str) -> Graph:
    document, parser = _Document(), expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = _refuse_doctype
    parser.StartElementHandler = document.start
    parser.EndElementHandler = document.end
    parser.CharacterDataHandler = document.text
    blank_lines = content[: content.find("<")].count("\n")
    try:
        parser.Parse(content.lstrip(), True)
    except (expat.ExpatError, UnicodeError) as error:
        line, problem = parser.ErrorLineNumber + blank_lines, expat.ErrorString(parser.ErrorCode)
        raise InputError(f"line {line}: is not valid XML: {problem}.") from error
    except InputError:
        with blame(f"line {parser.CurrentLineNumber + blank_lines}"):
            raise
    return document.graph(name)


def _refuse_doctype(*_: object) -> None:
    raise InputError("a DOCTYPE could name other files or expand without end. Remove it.")


class _Document:
    """The nodes and edges found so far. The XML parser calls `start`, `text` and `end`."""

    def __init__(self) -> None:
        self._open: list[_Element] = []
        self._open_nodes: list[_NodeElement] = []
        self._edge_defaults: list[bool] = []
        self._key_names: dict[str, str] = {}
        self._key_defaults: dict[str, str] = {}
        self._nodes: dict[str, _NodeElement] = {}
        self._edges: list[tuple[str, str, bool]] = []
        self._has_graph = False

    def start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        parent = self._open[-1].tag if self._open else None
        self._open.append(_Element(tag, attributes, []))
        if len(self._open) > limits.XML_DEPTH:
            raise InputError(f"its elements are nested more than {limits.XML_DEPTH} deep.")
        match parent, tag:
            case "graph", "edge" if self._edge_defaults:
                directed = _is_directed(attributes, "directed", self._edge_defaults[-1])
                self._edges.append((self._required("source"), self._required("target"), directed))
                check_size(links=len(self._edges))
            case "graph", "node":
                self._start_node(self._required("id"))
            case _, "graph":
                self._start_graph(attributes, parent)
            case "graphml", "key" if attributes.get("for", "all") in ("node", "all"):
                key = self._required("id")
                self._key_names[key] = attributes.get("attr.name", key)
            case _, "Geometry" if self._open_nodes:
                self._open_nodes[-1].drawn.setdefault("pos", _centre(attributes))
            case None, _ if tag != "graphml":
                raise InputError(f"is XML with the root <{tag}>, and not GraphML. Export GraphML.")
            case ("graph", "hyperedge") | (_, "locator") | ("graphml" | "node", "node" | "edge"):
                raise InputError(f"this <{tag}> cannot be read. Put nodes and edges in a <graph>.")

    def _required(self, attribute: str) -> str:
        element = self._open[-1]
        if attribute not in element.attributes:
            raise InputError(f"this <{element.tag}> has no {attribute}. Give it one.")
        return element.attributes[attribute]

    def _start_node(self, node: str) -> None:
        if node in self._nodes:
            raise InputError(f"two nodes have the id {node!r}. Give each its own.")
        self._nodes[node] = _NodeElement()
        self._open_nodes.append(self._nodes[node])
        check_size(nodes=len(self._nodes))

    def _start_graph(self, attributes: dict[str, str], parent: str | None) -> None:
        """Open a <graph>. A nested one without `edgedefault` takes that of the graph round it."""
        if parent is None:
            raise InputError("is XML with the root <graph>, and not GraphML. Export GraphML.")
        if self._open_nodes:
            self._open_nodes[-1].is_group = True
        elif self._has_graph:
            raise InputError("the file has more than one graph. Keep one.")
        self._has_graph = True
        outer = self._edge_defaults[-1] if self._edge_defaults else False
        self._edge_defaults.append(_is_directed(attributes, "edgedefault", outer))

    def text(self, text: str) -> None:
        if self._open[-1].tag in ("data", "default", "NodeLabel"):
            self._open[-1].text.append(text)

    def end(self, _: str) -> None:
        element = self._open.pop()
        text = "".join(element.text).strip()
        match self._open[-1].tag if self._open else None, element.tag:
            case "graph", "node":
                self._open_nodes.pop()
            case _, "graph":
                self._edge_defaults.pop()
            case "node", "data" if text and self._open_nodes:
                self._open_nodes[-1].data[element.attributes.get("key", "")] = text
            case _, "NodeLabel" if text and self._open_nodes:
                self._open_nodes[-1].drawn.setdefault("label", text)
            case "key", "default" if self._open[-1].attributes.get("id") in self._key_names:
                self._key_defaults[self._key_names[self._open[-1].attributes["id"]]] = text

    def graph(self, name: str) -> Graph:
        """Return the graph once the whole file is read, since an edge may come before its nodes."""
        builder, linked = GraphBuilder(), {end for edge in self._edges for end in edge[:2]}
        if unknown := linked - self._nodes.keys():
            raise InputError(f"an edge ends at {min(unknown)!r}, which is no node. Add the node.")
        defaults = described_by(self._key_defaults)
        for node, found in self._nodes.items():
            data = {self._key_names.get(key, key): value for key, value in found.data.items()}
            if node in linked or not found.is_group:  # A frame round other nodes is no node.
                builder.describe(node, defaults | found.drawn | data)
        for source, target, directed in self._edges:
            builder.add_link(source, target, one_way=directed)
        return builder.graph(name)


def _is_directed(attributes: dict[str, str], key: str, default: bool) -> bool:
    if key not in attributes:
        return default
    word = attributes[key].strip().casefold()
    if word not in _DIRECTED:
        raise InputError(f"{key}={attributes[key]!r} says neither directed nor undirected.")
    return _DIRECTED[word]


def _centre(box: dict[str, str]) -> tuple[float, float] | None:
    """Return the centre of a box of yEd's, which gives its top left corner with y running down."""
    corner = point_of((box.get("x"), box.get("y")))
    width, height = point_of((box.get("width"), box.get("height"))) or (0, 0)
    return corner and (corner[0] + width / 2, -corner[1] - height / 2)
