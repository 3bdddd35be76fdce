"""Read GEXF, Gephi's own format, in any of its versions.

    <gexf>
      <graph defaultedgetype="undirected">
        <nodes>
          <node id="a" label="Hall"><viz:position x="1" y="2"/></node>
          <node id="b"/>
        </nodes>
        <edges><edge source="a" target="b"/></edges>
      </graph>
    </gexf>

An edge's `type` overrides `defaultedgetype`. Without either, or if it is `mutual`, the link is
two-way. A node that holds others and has no links is left out. Of a graph that changes in time,
every node and link is taken, with a warning.

It is not read by networkx, which cannot open the version 1.3 that Gephi writes.
"""

import logging
from typing import Final

from fsspnet.files.graphs.declared import DeclaredGraph
from fsspnet.files.graphs.xml_stream import XmlElement, read_xml
from fsspnet.model.errors import InputError
from fsspnet.model.graph import Graph

_TIMES: Final = {"start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"}
_log = logging.getLogger(__name__)


def parse_gexf(content: str, name: str) -> Graph:
    """Return the graph in a GEXF text, or raise `InputError`."""
    reader = _GexfReader()
    read_xml(content, reader.start, reader.end)
    graph = reader.found.graph(name)
    if reader.changes_in_time:
        _log.warning(f"{name} changes in time. Every node and link that it ever has is taken.")
    return graph


class _GexfReader:
    """The nodes and edges found so far. `read_xml` calls `start` and `end`."""

    def __init__(self) -> None:
        self.found = DeclaredGraph()
        self.changes_in_time = False
        self._open_nodes: list[str] = []
        self._titles: dict[str, str] = {}
        self._has_graph = self._directed = False

    def start(self, element: XmlElement) -> None:
        attributes = element.attributes
        match element.place:
            case None, root if root != "gexf":
                raise InputError(f"is XML with the root <{root}>, and not GEXF. Export GEXF.")
            case _, "graph":
                if self._has_graph:
                    raise InputError("the file has more than one graph. Keep one.")
                self._has_graph = True
                self._directed = element.says_directed("defaultedgetype", default=False)
            case _, "node":
                self._start_node(element)
            case _, "edge":
                one_way = element.says_directed("type", default=self._directed)
                ends = element.required("source"), element.required("target")
                self.found.add_link(*ends, one_way=one_way)
            case "attributes", "attribute" if _describes_nodes(element.parent):
                self._titles[element.required("id")] = attributes.get("title", "")
            case _, "attvalue" | "position" | "parent" if self._open_nodes:
                self._describe_node(element)
            case _, "spell" | "slice":
                self.changes_in_time = True
        if element.tag in ("node", "edge") and not _TIMES.isdisjoint(attributes):
            self.changes_in_time = True

    def end(self, element: XmlElement) -> None:
        if element.tag == "node":
            self._open_nodes.pop()

    def _start_node(self, element: XmlElement) -> None:
        node = element.required("id")
        label = element.attributes.get("label", node)  # Writers repeat the id if there is no label.
        self.found.add_node(node, {} if label == node else {"label": label})
        self.found.groups.update(self._open_nodes[-1:])
        if "pid" in element.attributes:
            self.found.groups.add(element.attributes["pid"])
        self._open_nodes.append(node)

    def _describe_node(self, element: XmlElement) -> None:
        given, described = element.attributes, self.found.nodes[self._open_nodes[-1]]
        if element.tag == "position":
            described["pos"] = given.get("x"), given.get("y")
        elif element.tag == "parent":
            self.found.groups.add(element.required("for"))
        else:
            key = given.get("for", given.get("id", ""))  # Version 1.0 calls it `id`.
            described.setdefault(self._titles.get(key, key), given.get("value"))


def _describes_nodes(attributes: XmlElement | None) -> bool:
    return attributes is not None and attributes.attributes.get("class") != "edge"
