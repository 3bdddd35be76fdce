"""Read GML, as the Topology Zoo, igraph, Gephi, yEd and networkx write it.

    graph [
      node [ id 1 label "Rome" Longitude 12.5 Latitude 41.9 ]
      node [ id 2 label "Oslo" ]
      edge [ source 1 target 2 ]
    ]

networkx does the parsing, once `_mended` has rewritten what it would refuse or misread.
"""

import re
from itertools import count
from typing import Any, Final

import networkx

from fsspnet.files.graphs.builder import GraphBuilder, plain_id, point_of
from fsspnet.model.errors import InputError
from fsspnet.model.graph import Graph
from fsspnet.model.network import NodeId

_TO_MEND: Final = re.compile(
    r"""(?P<string>"[^"]*")
    | (?P<comment>\#.*)
    | (?<![\w.]) (?: (?P<list>graph|edge) \s* \[ | (?P<key>key\b|_\w+) | (?P<whole>\d++)(?=[eE]) )
    """,
    re.VERBOSE,
)


def parse_gml(content: str, name: str) -> Graph:
    try:
        parsed = networkx.parse_gml(_mended(content), label="id")
    except networkx.NetworkXError as error:
        problem = re.sub(r" at \((\d+), \d+\)", r" on line \1", str(error))
        raise InputError(f"is not valid GML: {problem[-200:]}.") from error
    except RecursionError:
        raise InputError("is not valid GML: its lists are nested too deeply.") from None
    except (TypeError, AttributeError, ValueError, LookupError) as error:
        raise InputError(
            "is not valid GML: each node needs one id, and each edge one source and one target."
        ) from error
    builder, directed = GraphBuilder(), parsed.is_directed()
    for node, attributes in parsed.nodes(data=True):
        if _id(node) in builder:
            raise InputError(f"two nodes have the id {node!r}. Give each its own.")
        # A group of yEd's that has no links only frames other nodes.
        if not attributes.get("isGroup") or parsed.degree(node):
            builder.describe(_id(node), _drawn(attributes) | attributes)
    edges = sorted(parsed.edges(data=True), key=lambda edge: str(edge[2]["fileOrder"]).zfill(9))
    for source, target, attributes in edges:
        if bool(attributes.get("directed", directed)) != directed:
            raise InputError(
                f"the edge from {source} to {target} says 'directed', and the graph says "
                "otherwise. Make them agree, and write a two-way link as two directed edges."
            )
        builder.add_link(_id(source), _id(target), one_way=directed)
    return builder.graph(name)


def _mended(content: str) -> str:
    """Return the same graph on the same lines, in the strict GML that networkx reads rightly.

    Each edge gains the attribute `fileOrder`, since networkx does not keep the order of edges.
    """
    edges = count()

    def mend(match: re.Match[str]) -> str:
        text = match[0]
        match match.lastgroup:
            case "string":
                return " ".join(text.splitlines()) + "\n" * text.count("\n")
            case "comment":
                return ""
            case "key":  # networkx takes edges with equal keys for one.
                return f"other{text}"
            case "whole":  # Without a point, networkx reads 1e-5 as 1 and then a key e.
                return f"{text}."
        if match["list"] == "graph":  # Real files repeat links without saying so.
            return f"{text} multigraph 1 "
        return f"{text} fileOrder {next(edges)} "

    return _TO_MEND.sub(mend, content)


def _id(node: object) -> NodeId:
    return node if isinstance(node, int) else plain_id(str(node))


def _drawn(attributes: dict[str, Any]) -> dict[str, object]:
    """Return the position and the name that a drawing program keeps in the node's inner lists.

    Such a program's y runs down the screen, so it is negated.
    """
    found: dict[str, object] = {}
    graphics, caption = attributes.get("graphics"), attributes.get("LabelGraphics")
    if isinstance(graphics, dict) and (point := point_of((graphics.get("x"), graphics.get("y")))):
        found["pos"] = point[0], -point[1]
    if isinstance(caption, dict):
        found["name"] = caption.get("text")
    return found
