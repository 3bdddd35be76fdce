"""Read a graph from a file in any of the formats that `graph_formats.py` names.

`format_of` tells the format by how the text begins, never by the file's name, and `parse_graph`
calls that format's module, which opens with a sample. Edge lists, adjacency lists and matrices
have no mark of their own, so `plain_text.py` tells them apart by their rows.

Most readers hand their nodes and links to the `GraphBuilder` in `builder.py`, which checks the
limits and makes the `Graph`. Read that file first. Maps and a run's own copy (`saved.py`) fix
their ports, and so make a `Graph` themselves.

A reader that needs a large library is imported only when its format is met.
"""

import re
from typing import Final

from fsspnet.files.graph_formats import GraphFlags, NetworkFormat
from fsspnet.files.graphs.builder import with_reading
from fsspnet.files.graphs.saved import parse_saved
from fsspnet.files.graphs.text_map import is_map, parse_map
from fsspnet.model.errors import InputError
from fsspnet.model.graph import Graph

# Here and in the readers, (?>(?:...)*) stands for (?:...)*+, which is faulty before Python 3.11.5.
_GAP: Final = r"(?>(?:\s++|#.*+|//.*+|/\*(?s:.*?)\*/)*)"
_QUOTED: Final = r'"(?>(?:[^"\\]++|\\.)*)"'
_NAME: Final = rf"(?:[\w.-]++|{_QUOTED})"
_BEGINNINGS: Final = {
    NetworkFormat.TOML: rf"(?!sep=)(?:{_NAME}|'[^'\n]*+')[ \t]*+=(?!>)|\[+[a-z_.-]+\]|dimensions\b",
    NetworkFormat.GEXF: r"(?>(?:<!--(?s:.*?)-->|<[?!][^>]*+>|\s++)*)<(?:\w++:)?gexf\b",
    NetworkFormat.GRAPHML: r"<[?!]|<[\w:]++(?:\s++[\w:]++\s*=|/?>)",
    NetworkFormat.DOT: rf"(?:strict\b{_GAP})?(?:di)?graph\b{_GAP}{_NAME}?{_GAP}\{{(?!')",
    NetworkFormat.GML: rf'(?:(?!graph\b)\w++\s++(?:"[^"]*+"|[\d.]++){_GAP}){{0,20}}graph{_GAP}\[',
    NetworkFormat.SAVED: r'\{(?=\s*")(?s:.*?)"port_names"\s*:',
    NetworkFormat.NODE_LINK: r"""\{\s*["'}]|\[\s*[\[{"']""",
}


def format_of(content: str) -> NetworkFormat:
    """Return the format that the text begins like, after any comments.

    Text that is like no other format gives `EDGE_LIST`, which stands for all texts of rows.
    """
    for candidate, beginning in _BEGINNINGS.items():
        if re.match(f"{_GAP}(?:{beginning})", content, re.IGNORECASE):
            return candidate
    return NetworkFormat.MAP if is_map(content) else NetworkFormat.EDGE_LIST


def parse_graph(content: str, name: str, flags: GraphFlags) -> Graph:
    """Return the graph in `content` with its `reading`, or raise `InputError` if it holds none."""
    found = flags.format or format_of(content)
    match found:
        case NetworkFormat.TOML:
            raise InputError("looks like TOML, and one topology file cannot name another.")
        case NetworkFormat.SAVED:
            graph = parse_saved(content, name)
        case NetworkFormat.MAP:
            graph = parse_map(content, name)
        case NetworkFormat.GML:
            from fsspnet.files.graphs.gml import parse_gml

            graph = parse_gml(content, name)
        case NetworkFormat.GRAPHML:
            from fsspnet.files.graphs.graphml import parse_graphml

            graph = parse_graphml(content, name)
        case NetworkFormat.GEXF:
            from fsspnet.files.graphs.gexf import parse_gexf

            graph = parse_gexf(content, name)
        case NetworkFormat.DOT:
            from fsspnet.files.graphs.dot import parse_dot

            graph = parse_dot(content, name)
        case NetworkFormat.NODE_LINK:
            from fsspnet.files.graphs.node_link import parse_node_link

            graph = parse_node_link(content, name, directed=bool(flags.directed))
        case _:
            from fsspnet.files.graphs.plain_text import parse_plain_text

            return parse_plain_text(content, name, flags)
    return with_reading(graph, found)
