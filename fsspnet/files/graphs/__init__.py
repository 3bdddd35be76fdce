"""Read a graph from an edge list, CSV, GML, GraphML, DOT or a map drawn in text.

`format_of` tells the format by how the text begins, never by the file's name. `parse_graph` then
calls that format's module, which opens with a sample. Most of them hand their nodes and links to
the `GraphBuilder` in `builder.py`, which checks the limits and makes the `Graph`. Read that file
first. Maps and a run's own copy (`saved.py`) fix their ports, and so make a `Graph` themselves.

A reader that needs a large library is imported only when its format is met.
"""

import re
from dataclasses import replace
from typing import Final, NamedTuple

from fsspnet.files.graph_formats import NetworkFormat
from fsspnet.files.graphs.saved import parse_saved
from fsspnet.files.graphs.text_map import is_map, parse_map
from fsspnet.model.errors import InputError
from fsspnet.model.graph import Graph, GraphReading


class GraphFlags(NamedTuple):
    """What the user says about how to read a graph."""

    directed: bool | None = None
    """Whether links are one-way where the file leaves that open, or None if nobody has said."""
    format: NetworkFormat | None = None


# Here and in the readers, (?>(?:...)*) stands for (?:...)*+, which is faulty before Python 3.11.5.
_GAP: Final = r"(?>(?:\s++|#.*+|//.*+|/\*(?s:.*?)\*/)*)"
_QUOTED: Final = r'"(?>(?:[^"\\]++|\\.)*)"'
_NAME: Final = rf"(?:[\w.-]++|{_QUOTED})"
_BEGINNINGS: Final = {
    NetworkFormat.TOML: rf"(?!sep=)(?:{_NAME}|'[^'\n]*+')[ \t]*+=(?!>)|\[+[a-z_.-]+\]|dimensions\b",
    NetworkFormat.GRAPHML: r"<[?!]|<[\w:]++(?:\s++[\w:]++\s*=|/?>)",
    NetworkFormat.DOT: rf"(?:strict\b{_GAP})?(?:di)?graph\b{_GAP}{_NAME}?{_GAP}\{{(?!')",
    NetworkFormat.GML: rf'(?:(?!graph\b)\w++\s++(?:"[^"]*+"|[\d.]++){_GAP}){{0,20}}graph{_GAP}\[',
    NetworkFormat.SAVED: r'\{(?=\s*")(?s:.*?)"port_names"\s*:',
    NetworkFormat.NODE_LINK: r"""\{\s*["'}]|\[\s*[\[{"']""",
}


def format_of(content: str) -> NetworkFormat:
    """Return the format that the text begins like, after any comments.

    Text that is like no other format is taken for an edge list, whose reader may still refuse it.
    """
    for candidate, beginning in _BEGINNINGS.items():
        if re.match(f"{_GAP}(?:{beginning})", content, re.IGNORECASE):
            return candidate
    return NetworkFormat.MAP if is_map(content) else NetworkFormat.EDGE_LIST


def parse_graph(content: str, name: str, flags: GraphFlags) -> Graph:
    """Return the graph in `content` with its `reading`, or raise `InputError` if it holds none."""
    found = flags.format or format_of(content)
    graph = _parse(found, content, name, flags)
    reading = GraphReading(str(found), len(graph.nodes), len(graph.links), graph.directed)
    return replace(graph, reading=graph.reading or reading)


def _parse(found: NetworkFormat, content: str, name: str, flags: GraphFlags) -> Graph:
    match found:
        case NetworkFormat.EDGE_LIST:
            from fsspnet.files.graphs.edge_list import parse_edge_list

            return parse_edge_list(content, name, directed=bool(flags.directed))
        case NetworkFormat.GML:
            from fsspnet.files.graphs.gml import parse_gml

            return parse_gml(content, name)
        case NetworkFormat.GRAPHML:
            from fsspnet.files.graphs.graphml import parse_graphml

            return parse_graphml(content, name)
        case NetworkFormat.DOT:
            from fsspnet.files.graphs.dot import parse_dot

            return parse_dot(content, name)
        case NetworkFormat.MAP:
            return parse_map(content, name)
        case NetworkFormat.SAVED:
            return parse_saved(content, name)
        case NetworkFormat.NODE_LINK:
            raise InputError("looks like JSON, which is not read as a graph.")
        case other:
            raise InputError(
                f"looks like {other.name}, which is not read as a graph. "
                "Give an edge list, CSV, GML, GraphML, DOT or a map."
            )
