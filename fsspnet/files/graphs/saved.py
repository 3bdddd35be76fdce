"""Write and read network.json, which is a run directory's copy of a graph, and what workers get.

    {"format": 1, "directed": false, "general": 0, "port_names": [], "offsets": [],
     "nodes": ["a", "b", "c"], "labels": null, "positions": null,
     "links": [0, 0, 1, 0,  1, 1, 2, 0]}

`labels` and `positions` have an entry for each node, or are null. A link is four numbers: the cell
that sends and its port, and the cell that reads and its port. A graph that came from a file also
has `reading`, with the fields of `GraphReading`.

The file may be damaged or a stranger's, so every value is checked. The checks raise `TypeError` or
`ValueError`, which `parse_saved` reports as damage.
"""

import json
from dataclasses import asdict
from itertools import chain
from typing import Any, Final

from fsspnet.files.graphs.builder import check_ids, check_size, point_of
from fsspnet.files.text import spelled_out
from fsspnet.files.values import FORMAT
from fsspnet.model import limits
from fsspnet.model.errors import InputError
from fsspnet.model.graph import Edge, Graph, GraphReading, Node
from fsspnet.model.network import NodeId

_MOST_PORTS: Final = 4 * limits.LINKS
"""The limit on the ports of all nodes together, lest one huge port number fill the memory."""


def network_json(graph: Graph) -> str:
    """Return the text of network.json, or raise `InputError` if it would be too large to open."""
    labels = [node.label for node in graph.nodes]
    positions = [node.position for node in graph.nodes]
    saved = {
        "format": FORMAT,
        "directed": graph.directed,
        "general": graph.general,
        "port_names": graph.port_names,
        "offsets": graph.offsets,
        "nodes": [node.id for node in graph.nodes],
        "labels": labels if any(label is not None for label in labels) else None,
        "positions": positions if any(positions) else None,
        "links": list(chain.from_iterable(graph.links)),
    }
    if graph.reading:
        saved["reading"] = asdict(graph.reading)
    content = json.dumps(saved, separators=(",", ":")) + "\n"
    if len(content) > limits.SAVED_NETWORK_BYTES:
        raise InputError(
            f"the copy of {graph} would pass the limit of {limits.SAVED_NETWORK_BYTES >> 20} MiB. "
            "Give its nodes shorter names."
        )
    return content


def parse_saved(content: str, name: str) -> Graph:
    try:
        saved = json.loads(content)
        if saved["format"] > FORMAT:
            raise InputError(f"has format {saved['format']}. Upgrade fsspnet to open it.")
        graph = Graph(
            name,
            _nodes(saved),
            _links(saved["links"]),
            saved["directed"],
            tuple(_list_of(str, saved["port_names"])),
            saved["general"],
            tuple(_list_of(int, saved["offsets"])),
            _reading(saved["reading"]) if "reading" in saved else None,
        )
        _check_wiring(graph)
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, RecursionError) as error:
        problem = f"{type(error).__name__}: {error}"
        raise InputError(f"is damaged ({problem}). Run the scenario again.") from error
    return graph


def _list_of(kind: type, values: Any) -> list[Any]:
    if not isinstance(values, list) or not set(map(type, values)) <= {kind}:
        raise TypeError(f"a list of {kind.__name__} holds something else")
    return values


def _reading(saved: Any) -> GraphReading:
    [name] = _list_of(str, [saved["format"]])
    nodes, links = _list_of(int, [saved["nodes"], saved["links"]])
    ignored, guessed = (tuple(_list_of(str, saved[key])) for key in ("ignored", "guessed"))
    return GraphReading(name, nodes, links, bool(saved["directed"]), ignored, guessed)


def _nodes(saved: Any) -> list[Node]:
    ids = saved["nodes"]
    if not isinstance(ids, list):
        raise TypeError("the nodes are not a list")
    check_size(nodes=len(ids))
    labels, positions = (saved[key] or [None] * len(ids) for key in ("labels", "positions"))
    _list_of(str, [label for label in labels if label is not None])
    nodes = [
        Node(_id(node), label and spelled_out(label), _position(position))
        for node, label, position in zip(ids, labels, positions, strict=True)
    ]
    check_ids(nodes)
    return nodes


def _id(saved: Any) -> NodeId:
    if isinstance(saved, str):
        return spelled_out(saved)
    return saved if type(saved) is int else tuple(_list_of(int, saved))


def _position(saved: Any) -> tuple[float, float] | None:
    if saved is None:
        return None
    if not isinstance(saved, list) or (point := point_of(saved)) is None:
        raise ValueError("a position is not two numbers")
    return point


def _links(saved: Any) -> list[Edge]:
    numbers = _list_of(int, saved)
    check_size(links=len(numbers) // 4)
    if min(numbers, default=0) < 0:
        raise ValueError("a link has a negative number")
    return list(zip(numbers[::4], numbers[1::4], numbers[2::4], numbers[3::4], strict=True))


def _check_wiring(graph: Graph) -> None:
    """Check that the general and every link's ends exist, and that no two links share a port."""
    cells, named = len(graph.nodes), len(graph.port_names)
    if type(graph.directed) is not bool:
        raise TypeError("'directed' is neither true nor false")
    if type(graph.general) is not int or not 0 <= graph.general < cells:
        raise ValueError("the general is not a node")
    ports, taken = [named] * cells, set()
    for sender, out, reader, into in graph.links:
        if graph.directed and (out % 2, into % 2) != (1, 0):
            raise ValueError("a link leaves by a port that reads, or enters by one that sends")
        for cell, port in ((sender, out), (reader, into)):
            if cell >= cells or (named and port | graph.directed >= named):
                raise ValueError("a link ends at a node or a port that is not there")
            ports[cell] = max(ports[cell], port + 1)
            taken.add(port * cells + cell)
    if len(taken) != 2 * len(graph.links):
        raise ValueError("two links share a port")
    if sum(ports) > _MOST_PORTS:
        raise ValueError("there are too many ports")
