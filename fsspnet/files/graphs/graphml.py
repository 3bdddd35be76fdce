"""Read GraphML, with the labels and geometry that the editor yEd adds.

    <graphml>
      <key id="d0" for="node" attr.name="label"/>
      <graph edgedefault="undirected">
        <node id="a"><data key="d0">Hall</data></node>
        <node id="b"/>
        <edge source="a" target="b"/>
      </graph>
    </graphml>

A DOCTYPE may name a DTD, which is never opened, but may declare nothing itself.

It is read as a stream, and not by networkx, which merges repeated links that share an id or a key
and passes over nested graphs.
"""

from dataclasses import dataclass, field

from fsspnet.files.graphs.builder import described_by, point_of
from fsspnet.files.graphs.declared import DeclaredGraph
from fsspnet.files.graphs.xml_stream import XmlElement, read_xml
from fsspnet.model.errors import InputError
from fsspnet.model.graph import Graph


@dataclass(slots=True)
class _NodeElement:
    """A <node>: its id, its <data> by key, and yEd's label and position."""

    id: str
    data: dict[str, str] = field(default_factory=dict)
    drawn: dict[str, object] = field(default_factory=dict)


def parse_graphml(content: str, name: str) -> Graph:
    """Return the graph in a GraphML text, or raise `InputError`."""
    document = _Document()
    read_xml(content, document.start, document.end)
    return document.graph(name)


class _Document:
    """The nodes and edges found so far. `read_xml` calls `start` and `end`."""

    def __init__(self) -> None:
        self._found = DeclaredGraph()
        self._nodes: list[_NodeElement] = []
        self._open_nodes: list[_NodeElement] = []
        self._edge_defaults: list[bool] = []
        self._key_names: dict[str, str] = {}
        self._key_defaults: dict[str, str] = {}
        self._has_graph = False

    def start(self, element: XmlElement) -> None:
        tag, attributes = element.tag, element.attributes
        match element.place:
            case None, _ if tag != "graphml":
                raise InputError(f"is XML with the root <{tag}>, and not GraphML. Export GraphML.")
            case "graph", "edge":
                one_way = element.says_directed("directed", default=self._edge_defaults[-1])
                ends = element.required("source"), element.required("target")
                self._found.add_link(*ends, one_way=one_way)
            case "graph", "node":
                node = _NodeElement(element.required("id"))
                self._found.add_node(node.id, node.drawn)
                self._nodes.append(node)
                self._open_nodes.append(node)
            case _, "graph":
                self._start_graph(element)
            case "graphml", "key" if attributes.get("for", "all") in ("node", "all"):
                key = element.required("id")
                self._key_names[key] = attributes.get("attr.name", key)
            case _, "Geometry" if self._open_nodes:
                self._open_nodes[-1].drawn.setdefault("pos", _centre(attributes))
            case ("graph", "hyperedge") | (_, "locator") | ("graphml" | "node", "node" | "edge"):
                raise InputError(f"this <{tag}> cannot be read. Put nodes and edges in a <graph>.")

    def _start_graph(self, element: XmlElement) -> None:
        """Open a <graph>. A nested one without `edgedefault` takes that of the graph round it."""
        if self._open_nodes:
            self._found.groups.add(self._open_nodes[-1].id)
        elif self._has_graph:
            raise InputError("the file has more than one graph. Keep one.")
        self._has_graph = True
        outer = self._edge_defaults[-1] if self._edge_defaults else False
        self._edge_defaults.append(element.says_directed("edgedefault", default=outer))

    def end(self, element: XmlElement) -> None:
        text = "".join(element.text).strip()
        match element.place:
            case "graph", "node":
                self._open_nodes.pop()
            case _, "graph":
                self._edge_defaults.pop()
            case "node", "data" if text and self._open_nodes:
                self._open_nodes[-1].data[element.attributes.get("key", "")] = text
            case _, "NodeLabel" if text and self._open_nodes:
                self._open_nodes[-1].drawn.setdefault("label", text)
            case "key", "default" if element.parent:
                if (key := element.parent.attributes.get("id", "")) in self._key_names:
                    self._key_defaults[self._key_names[key]] = text

    def graph(self, name: str) -> Graph:
        """Return the graph once the whole file is read, since a <key> may come after its uses."""
        defaults = described_by(self._key_defaults)
        for node in self._nodes:
            data = {self._key_names.get(key, key): value for key, value in node.data.items()}
            self._found.nodes[node.id] = defaults | node.drawn | data
        return self._found.graph(name)


def _centre(box: dict[str, str]) -> tuple[float, float] | None:
    """Return the centre of a box of yEd's, which gives its top left corner with y running down."""
    corner = point_of((box.get("x"), box.get("y")))
    width, height = point_of((box.get("width"), box.get("height"))) or (0, 0)
    return corner and (corner[0] + width / 2, -corner[1] - height / 2)
