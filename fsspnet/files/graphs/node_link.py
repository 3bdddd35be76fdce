"""Read node-link JSON, as networkx and D3 write it.

    {"directed": false,
     "nodes": [{"id": "a", "label": "Hall"}, {"id": "b"}],
     "links": [{"source": "a", "target": "b"}]}

`edges` may stand for `links`, `from` and `to` for `source` and `target`, and `name` for `id`.
A node may also be a bare id, and a link a pair. Links are two-way unless `directed` is true.

The ends of a link are ids or, in older files, indices into `nodes`, and the file does not say
which. They are ids if each is one, and otherwise indices. Where the other reading could be meant,
a warning says which was taken. The JSON of Cytoscape and some others is refused by name.
"""

import json
import logging
from typing import Any, Final

from fsspnet.files.graphs.builder import check_size
from fsspnet.files.graphs.declared import DeclaredGraph
from fsspnet.model.errors import InputError
from fsspnet.model.graph import Graph
from fsspnet.model.network import NodeId, node_text

_OTHER_SHAPES: Final = {
    "elements": "Cytoscape's JSON",
    "adjacency": "networkx's adjacency JSON",
    "children": "a tree in JSON",
    "graphs": "the JSON Graph Format",
    "features": "GeoJSON",
    "_subgraph_cnt": "Graphviz's JSON",
}
_ADVICE: Final = 'Give node-link JSON, with the lists "nodes" and "links", or GraphML.'
_log = logging.getLogger(__name__)


def parse_node_link(content: str, name: str, *, directed: bool = False) -> Graph:
    """Return the graph in a JSON text, or raise `InputError`.

    `directed` applies if the file does not say which way its links go.
    """
    document = _document(content)
    key = "links" if "links" in document else "edges"
    nodes = [node if isinstance(node, dict) else {"id": node} for node in document["nodes"]]
    check_size(nodes=len(nodes), links=len(document[key]))
    links = [_link(entry, number) for number, entry in enumerate(document[key], 1)]
    ids, ends = _ids(nodes), [_id(link[end]) for link in links for end in ("source", "target")]
    found = DeclaredGraph()
    for position, node in enumerate(nodes):
        found.add_node(ids[position] if ids else position, node)
    # Only networkx writes both these keys, and its versions that wrote indices wrote `links`.
    surely_ids = key == "edges" and "multigraph" in document
    named = _named_nodes(ends, ids, len(nodes), surely_ids=surely_ids)
    directed = _is_directed(document, default=directed)
    for link, source, target in zip(links, named[::2], named[1::2], strict=True):
        found.add_link(source, target, one_way=_is_directed(link, default=directed))
    return found.graph(name)


def _document(content: str) -> dict[str, Any]:
    """Return the JSON object, which has a list of nodes and one list of links."""
    try:
        document = json.loads(content)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: is not valid JSON: {error.msg}.") from error
    except (ValueError, RecursionError):
        raise InputError("is JSON with too long a number, or nested too deeply.") from None
    keys = document if isinstance(document, dict) else {}
    lists = [keys[key] for key in ("links", "edges") if key in keys]
    if len(lists) > 1:
        raise InputError('has both "links" and "edges". Keep one.')
    if shape := _other_shape(keys):
        raise InputError(f"looks like {shape}, which is not read. {_ADVICE}")
    if not (lists and isinstance(lists[0], list) and isinstance(keys.get("nodes"), list)):
        raise InputError(f"is JSON, but not of a shape that is read as a graph. {_ADVICE}")
    return keys


def _other_shape(keys: dict[str, Any]) -> str | None:
    """Return the name of the other kind of JSON that has these keys, if one is known."""
    match keys:
        case {"nodes": [{"data": {"id": _}}, *_], "edges": [{"data": {"source": _}}, *_]}:
            return _OTHER_SHAPES["elements"]
        case {"nodes": [{"key": _}, *_], "options": {"type": _}}:
            return "graphology's JSON"
        case {"nodes": _, "links": _} | {"nodes": _, "edges": _}:
            return None
        case {"graph": {"nodes": _}}:
            return _OTHER_SHAPES["graphs"]
    return next((shape for key, shape in _OTHER_SHAPES.items() if key in keys), None)


def _link(entry: Any, number: int) -> dict[str, Any]:
    """Return the link as an object with a `source` and a `target`."""
    match entry:
        case {"source": source, "target": target} | {"from": source, "to": target}:
            return {**entry, "source": _end(source), "target": _end(target)}
        case [source, target] | [source, target, dict()]:
            return {"source": source, "target": target}
    raise InputError(f'link {number} needs a "source" and a "target".')


def _end(end: object) -> object:
    """Return what names the node at a link's end. D3 puts the whole node there once it has run."""
    return end.get("id", end.get("index", end.get("name"))) if isinstance(end, dict) else end


def _ids(nodes: list[dict[str, Any]]) -> list[NodeId]:
    """Return each node's id or else its name, or nothing if the nodes have only their indices."""
    if any("id" in node for node in nodes):
        return [_id(node.get("id")) for node in nodes]
    names = [_id(node["name"]) for node in nodes if node.get("name") not in (None, "")]
    return names if len(set(map(node_text, names))) == len(nodes) else []


def _id(value: object) -> NodeId:
    """Return the id for a JSON value. A list is what networkx writes for a tuple."""
    if value is None or isinstance(value, dict):
        raise InputError('a node, or the end of a link, has no "id" that is a name or a number.')
    if isinstance(value, list) and value and all(map(_is_small_integer, value)):
        return tuple(value)
    if isinstance(value, float) and value.is_integer():  # JSON has one kind of number.
        value = int(value)
    return value if isinstance(value, int) and _is_small_integer(value) else str(value)


def _is_small_integer(value: object) -> bool:
    return type(value) is int and value.bit_length() < 64


def _named_nodes(
    ends: list[Any], ids: list[NodeId], count: int, *, surely_ids: bool
) -> list[NodeId]:
    """Return the node that each end names among `count` nodes, and warn if that is a guess."""
    known = {node_text(node): node for node in ids}
    as_ids = [known.get(node_text(end), end) for end in ends]
    if surely_ids or not all(type(end) is int and 0 <= end < count for end in ends):
        if ends and not ids:
            raise InputError(
                'the nodes have no "id", so each end of a link must be an index, '
                f"from 0 to {count - 1}."
            )
        return as_ids
    as_indices = [ids[end] for end in ends] if ids else ends
    unknown = [end for end in ends if str(end) not in known]
    if not unknown:
        if as_ids != as_indices:
            _log.warning(
                "the ends of the links are read as ids, but may be indices into the nodes. "
                'If they are, call the nodes\' ids "label". If not, put the ends in quotes.'
            )
        return as_ids
    if len(unknown) < len(ends):
        _log.warning(
            f"the ends of the links are read as indices into the nodes, since {unknown[0]} is no "
            "node's id. If they are ids, add that node."
        )
    return as_indices


def _is_directed(entry: dict[str, Any], *, default: bool) -> bool:
    directed = entry.get("directed", default)
    if directed not in (True, False):
        raise InputError('"directed" must be true or false, without quotes.')
    return bool(directed)
