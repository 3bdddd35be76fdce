"""Read GML, as the Topology Zoo, igraph, Gephi, yEd and networkx write it.

    graph [
      node [ id 1 label "Rome" Longitude 12.5 Latitude 41.9 ]
      node [ id 2 label "Oslo" ]
      edge [ source 1 target 2 ]
    ]

An edge's own `directed` overrides the graph's, as in Gephi's mixed graphs. A value may be a bare
word, such as igraph's `Inf`. An edge that is written again is a second link.

It is not read by networkx, which refuses many real files and loses the order of the edges.
"""

import html
import re
from contextlib import suppress
from typing import Any, Final, TypeAlias

from fsspnet.files.graphs.builder import plain_id, point_of
from fsspnet.files.graphs.declared import DeclaredGraph
from fsspnet.model.errors import InputError
from fsspnet.model.graph import Graph
from fsspnet.model.network import NodeId

_GmlList: TypeAlias = dict[str, Any]
"""What stands between brackets. A key that is repeated there has a Python list of its values."""

_GAP: Final = r"(?>(?:\s++|\#.*+)*)"
_ENTRY: Final = re.compile(
    rf"""{_GAP} (?: (?P<close> \] )
    | (?P<key> [^\W\d]\w*+ ) {_GAP} (?: (?P<open> \[ ) | "(?P<string> [^"]*+ )"
                                      | (?P<word> [^][\s"\#]++ ) )
    | (?P<end> \Z ) | (?P<other> .{{1,20}} ) )""",
    re.VERBOSE,
)
_NUMBER: Final = re.compile(r"[-+]?[\d.]++(?:[eE][-+]?\d++)?")
_ENTITY: Final = re.compile(r"&#?\w{1,32};")
_MOST_DEPTH: Final = 200


def parse_gml(content: str, name: str) -> Graph:
    """Return the graph in a GML text, or raise `InputError`."""
    graphs = _lists(_parsed(content), "graph")
    if len(graphs) != 1:
        raise InputError("has more than one graph. Keep one." if graphs else "has no graph [ ].")
    found, directed = DeclaredGraph(), _is_directed(graphs[0], default=False)
    for node in _lists(graphs[0], "node"):
        found.add_node(_id(node, "id"), _drawn(node) | node)
        if node.get("isGroup"):
            found.groups.add(_id(node, "id"))
    for edge in _lists(graphs[0], "edge"):
        one_way = _is_directed(edge, default=directed)
        found.add_link(_id(edge, "source"), _id(edge, "target"), one_way=one_way)
    return found.graph(name)


def _parsed(content: str) -> _GmlList:
    """Return the file's keys with their values, which are numbers, strings and inner lists."""
    opened: list[_GmlList] = [{}]
    for entry in _ENTRY.finditer(content):
        match entry.lastgroup:
            case "open":
                if len(opened) > _MOST_DEPTH:
                    raise InputError(f"its lists are nested more than {_MOST_DEPTH} deep.")
                opened.append({})
                _add(opened[-2], entry["key"], opened[-1])
            case "string":
                text = _ENTITY.sub(lambda entity: html.unescape(entity[0]), entry["string"])
                _add(opened[-1], entry["key"], text.replace("\n", " "))
            case "word":
                _add(opened[-1], entry["key"], _number_or_word(entry["word"]))
            case "close" if len(opened) > 1:
                opened.pop()
            case "close" | "other" as kind:
                line = content.count("\n", 0, entry.start(kind)) + 1
                raise InputError(
                    f"line {line}: is not valid GML at {entry[kind]!r}. Each key needs one value, "
                    "in quotes if it has spaces."
                )
    if len(opened) > 1:
        raise InputError("is not valid GML: a '[' is never closed. It may have been cut short.")
    return opened[0]


def _add(entries: _GmlList, key: str, value: object) -> None:
    if key not in entries:
        entries[key] = value
    elif isinstance(entries[key], list):
        entries[key].append(value)
    else:
        entries[key] = [entries[key], value]


def _number_or_word(word: str) -> int | float | str:
    if _NUMBER.fullmatch(word):
        with suppress(ValueError):
            return int(word) if word.lstrip("+-").isdecimal() else float(word)
    return word


def _lists(entries: _GmlList, key: str) -> list[_GmlList]:
    """Return all the inner lists that have this key."""
    value = entries.get(key, [])
    values = value if isinstance(value, list) else [value]
    if not all(isinstance(each, dict) for each in values):
        raise InputError(f"is not valid GML: each {key} needs a list in brackets.")
    return values


def _id(entries: _GmlList, key: str) -> NodeId:
    node = entries.get(key)
    if not isinstance(node, int | float | str):
        raise InputError(
            "is not valid GML: each node needs one id, and each edge one source and one target."
        )
    return node if isinstance(node, int) else plain_id(str(node))


def _is_directed(entries: _GmlList, *, default: bool) -> bool:
    value = entries.get("directed", default)
    word = value.casefold() if isinstance(value, str) else value
    if word not in (0, 1, "0", "1", "false", "true"):
        raise InputError("is not valid GML: 'directed' must be given once, as 0 or 1.")
    return word in (1, "1", "true")


def _drawn(attributes: _GmlList) -> dict[str, object]:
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
