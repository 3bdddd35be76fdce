"""Tell which kind of graph a text of rows holds, and read it.

    an edge list     counts first     an adjacency list     an adjacency matrix
    a b              3 2              a b c                 0 1 1
    a c              0 1              b                     1 0 0
                     0 2              c                     1 0 0

These formats have no mark of their own, and any of them can be split into rows like an edge list.
So each has a test that its own files pass, and the stricter tests come first. Text that passes
none is refused, and a doubt is logged as a warning. A format that the user names skips the tests.
"""

import unicodedata
from dataclasses import replace
from itertools import islice

from fsspnet.files.graph_formats import GraphFlags, NetworkFormat
from fsspnet.files.graphs import adjacency_list, adjacency_matrix, counts, rare_formats
from fsspnet.files.graphs.builder import check_size
from fsspnet.files.graphs.edge_list import read_links
from fsspnet.files.graphs.headers import MOST_TITLES, LinkColumns, numbered_header, split_header
from fsspnet.files.graphs.link_rows import check_link_rows
from fsspnet.files.graphs.rows import RowText
from fsspnet.model import limits
from fsspnet.model.graph import Graph


def parse_plain_text(content: str, name: str, flags: GraphFlags) -> Graph:
    """Return the graph with its `reading`, or raise `InputError` if the rows hold none."""
    if flags.format is None:
        rare_formats.check_marks(content)
    text = RowText(unicodedata.normalize("NFC", content))
    _check_size(text)
    match flags.format:
        case NetworkFormat.ADJACENCY_MATRIX:
            return adjacency_matrix.read(adjacency_matrix.demand(text), name, flags)
        case NetworkFormat.ADJACENCY_LIST:
            return adjacency_list.read(adjacency_list.demand(text), text, name, flags)
        case NetworkFormat.COUNTED_EDGE_LIST:
            return _counted(counts.demand(text.rows), text, name, flags)
    if flags.format is None and (lists := adjacency_list.recognize_colons(text)):
        return _format_guessed(adjacency_list.read(lists, text, name, flags))
    columns, rows = split_header(text.rows, text)
    if columns or flags.format or not rows:
        return read_links(rows, columns or LinkColumns(), text, name, flags)
    return _format_guessed(_recognized(text, name, flags))


def _format_guessed(graph: Graph) -> Graph:
    reading = graph.reading and replace(graph.reading, guessed=("format", *graph.reading.guessed))
    return replace(graph, reading=reading)


def _recognized(text: RowText, name: str, flags: GraphFlags) -> Graph:
    """Return the graph in rows that have no header, in the first format whose test they pass."""
    rare_formats.check_rows(text)
    if matrix := adjacency_matrix.recognize(text):
        return adjacency_matrix.read(matrix, name, flags)
    if columns := numbered_header(text.rows):
        return read_links(text.rows[1:], columns, text, name, flags)
    if lists := adjacency_list.recognize(text):
        return adjacency_list.read(lists, text, name, flags)
    if counted := counts.recognize(text.rows):
        return _counted(counted, text, name, flags)
    check_link_rows(text.rows, text)
    return read_links(text.rows, LinkColumns(), text, name, flags)


def _counted(counted: counts.CountedRows, text: RowText, name: str, flags: GraphFlags) -> Graph:
    if flags.format is None:
        check_link_rows(counted.links, text)
    graph = read_links([*counted.links, *counted.lone], LinkColumns(), text, name, flags)
    reading = graph.reading and replace(graph.reading, format=str(NetworkFormat.COUNTED_EDGE_LIST))
    return replace(graph, reading=reading)


def _check_size(text: RowText) -> None:
    """Refuse a long text at the first node or link too many, before its rows fill the memory.

    The first few rows may be titles and are not counted. `GraphBuilder` counts exactly.
    Plain pairs are counted first, without splitting, which refuses 60 MB in a ninth of the time.
    """
    if text.content.count("\n") < min(limits.LINKS, limits.GRAPH_NODES // 2):
        return
    rows = text.split()
    columns = split_header(list(islice(rows, MOST_TITLES)), text)[0] or LinkColumns()
    if max(columns.source, columns.target) == 1:
        check_size(links=text.count_pairs(limits.LINKS + MOST_TITLES + 1) - MOST_TITLES)
    nodes, links, lone = set[str](), 0, 0
    for _, fields, _ in rows:
        if len(fields) > max(columns.source, columns.target) and fields[columns.target]:
            nodes.update((fields[columns.source], fields[columns.target]))
            links += 1
        else:
            lone += 1
        check_size(nodes=max(len(nodes), lone), links=links)
