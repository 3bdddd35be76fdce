"""Read an adjacency list, which gives each node a line with its neighbours.

    a b c     a: b, c     a 2      (a count, and then that many
    b a       b: a        b         lines of one neighbour each,
    c a       c: a        c         as networkx writes them)
                          b 0
                          c 0

A link may be listed at both of its ends or at one.
"""

import logging
import re
from typing import Final, TypeAlias

from fsspnet.files.graph_formats import GraphFlags, NetworkFormat
from fsspnet.files.graphs.builder import GraphBuilder, plain_id, with_reading
from fsspnet.files.graphs.doubts import refusal, warn
from fsspnet.files.graphs.edge_list import point_out_direction
from fsspnet.files.graphs.rows import NUMBER, RowText, split_names
from fsspnet.model.errors import InputError
from fsspnet.model.graph import Graph

NeighbourLists: TypeAlias = list[list[str]]
"""For each line, a node and then its neighbours."""

_WITH_COLON: Final = re.compile(r'\s*("[^"]*"|(?:(?!--)[^,;:<>"\t])+):(?:\s+\[?(.*?)\]?)?\s*')
_log = logging.getLogger(__name__)


def recognize_colons(text: RowText) -> NeighbourLists | None:
    """Return the lists if each line has a colon after its node, and otherwise None.

    Raise `InputError` if the colons seem to mark something else.
    """
    if not (lists := _with_colons(text)):
        return None
    names = {name for row in lists for name in row}
    is_linked = len(lists) == 1 or len(names) < sum(map(len, lists))
    if len(_heads(lists)) < len(lists) or not is_linked or _has_weights(lists):
        problem = "has a colon on each line, but is not plainly a node and its neighbours."
        raise refusal(f"{problem} A rule table needs --rules.", NetworkFormat.ADJACENCY_LIST)
    return lists


def recognize(text: RowText) -> NeighbourLists | None:
    """Return the lists, or None unless every node that is named has one line of its own."""
    if lists := _with_counts(text.table):
        return lists
    if all(len(fields) < 3 for fields in text.table):
        return None
    lists = _without_gaps(text)
    if not _is_closed(lists) or max(map(len, lists)) < 3:
        return None
    arrows = {(row[0], other) for row in lists for other in row[1:]}
    lengths, repeats = set(map(len, lists)), any(len(set(row)) < len(row) for row in lists)
    if not repeats and all(arrow[::-1] in arrows for arrow in arrows):
        return lists
    if len(lengths) == 1:
        if not repeats:
            doubt = "every field names a node, as in an adjacency list."
            warn(doubt, NetworkFormat.EDGE_LIST, NetworkFormat.ADJACENCY_LIST)
        return None
    if repeats or lengths == {2, 3}:
        doubt = "the fields after the second name nodes, but could also be weights."
        warn(doubt, NetworkFormat.ADJACENCY_LIST, NetworkFormat.EDGE_LIST)
    return lists


def demand(text: RowText) -> NeighbourLists:
    """Return the lists, in whichever of the three spellings they are."""
    return _with_colons(text) or _with_counts(text.table) or _without_gaps(text)


def read(lists: NeighbourLists, text: RowText, name: str, flags: GraphFlags) -> Graph:
    """Return the graph. Unless it is directed, a link that both of its ends list is one link."""
    builder = GraphBuilder()
    for row in lists:
        builder.add_node(plain_id(row[0]))
    for node, *neighbours in lists:
        for other in neighbours:
            builder.add_link(plain_id(node), plain_id(other), one_way=True)
    arrows = builder.graph(name)
    if not arrows.links:
        raise InputError("has no links. Write a node and its neighbours on each line.")
    graph = arrows if flags.directed else arrows.two_way()
    if flags.directed is None:
        point_out_direction(text)
        between = sum(sender != reader for sender, _, reader, _ in arrows.links)
        if 0 < 2 * (len(arrows.links) - len(graph.links)) < between:
            _log.warning(
                "only some links are listed at both ends, and all are taken as two-way. "
                "Give --directed if they are one-way, or else --undirected."
            )
    return with_reading(graph, NetworkFormat.ADJACENCY_LIST, guessed=flags.directed is None)


def _with_colons(text: RowText) -> NeighbourLists | None:
    """Return the lists if every line is like `a: b c` or `a: [b, c]`, and otherwise None."""
    parts = []
    for _, line in text.lines():
        if not (match := _WITH_COLON.fullmatch(text.bare(line))):
            return None
        parts.append((match[1].strip(), match[2] or ""))
    at_commas = any("," in rest or (" " in head and head[0] != '"') for head, rest in parts)
    return [
        [*split_names(head, at_commas=True), *split_names(rest, at_commas=at_commas)]
        for head, rest in parts
        if head.strip('" ')
    ]


def _with_counts(table: list[list[str]]) -> NeighbourLists | None:
    """Return the lists if each node's line counts the lines of its neighbours, or else None."""
    lists, at = [], 0
    while at < len(table):
        if len(table[at]) != 2 or not re.fullmatch("[0-9]{1,9}", table[at][1]):
            return None
        node, count = table[at][0], int(table[at][1])
        below = table[at + 1 : at + 1 + count]
        if len(below) < count or any(len(fields) > 1 for fields in below):
            return None
        lists.append([node, *(fields[0] for fields in below)])
        at += 1 + count
    return lists if len(lists) < len(table) and _is_closed(lists) else None


def _without_gaps(text: RowText) -> NeighbourLists:
    return [list(filter(None, fields)) for fields in text.table]


def _heads(lists: NeighbourLists) -> set[str]:
    return {row[0] for row in lists}


def _is_closed(lists: NeighbourLists) -> bool:
    """Tell whether every node that is named has exactly one line of its own."""
    heads = _heads(lists)
    return len(heads) == len(lists) and all(map(heads.issuperset, lists))


def _has_weights(lists: NeighbourLists) -> bool:
    """Tell whether some neighbour without a line of its own is like `b(3)`, or a stray number."""
    heads = _heads(lists)
    is_numbered = any(map(NUMBER.fullmatch, heads))
    return any(
        re.search(r"[(){}:=]|^\d+\.\d+$" if is_numbered else r"[(){}:=]|(?:^|\s)[\d.]+$", name)
        for row in lists
        for name in row[1:]
        if name not in heads
    )
