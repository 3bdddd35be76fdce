"""Read edge lists and CSV, which have a link or a lone node on each line.

    a b          a -> b -> c          source,target,metres
    b c 1.5      c <-> d              hall,front desk,12
    d                                 attic,

By the time rows come here, `plain_text.py` has settled that they are links, and `headers.py` which
columns hold the nodes. What is left to refuse is a line that was split in the wrong place.
"""

import logging
import re
import unicodedata
from typing import Final

from fsspnet.files.graph_formats import GraphFlags, NetworkFormat
from fsspnet.files.graphs.builder import GraphBuilder, plain_id, with_reading
from fsspnet.files.graphs.headers import LinkColumns
from fsspnet.files.graphs.rows import EdgeRow, RowText
from fsspnet.model.errors import InputError
from fsspnet.model.graph import Graph

_ARROWS: Final = {"directed": "->", "undirected": "--", "mutual": "--"}
_SAYS_DIRECTED: Final = re.compile(
    r"(?<!not )(?<!not a )(?<!non-)(?<!un-)(?<![/_])\b(?:directed|digraph|asym|one-way)\b"
    r"(?!\W*(?:false|no|0)\b)",
    re.IGNORECASE,
)
_log = logging.getLogger(__name__)


def read_links(
    rows: list[EdgeRow], columns: LinkColumns, text: RowText, name: str, flags: GraphFlags
) -> Graph:
    """Return the graph of these rows of the text, with its `reading`."""
    links = [_ends(row, columns) for row in rows]
    if not any(len(link.fields) == 2 for link in links):
        raise InputError("has no links. Write one a line, as in `a b` or `a,b`.")
    _check_names(links)
    builder, is_open = GraphBuilder(), False
    for _, ends, arrow in links:
        if len(ends) == 1:
            builder.add_node(plain_id(ends[0]))
        else:
            is_open |= not arrow
            one_way = arrow == "->" if arrow else bool(flags.directed)
            builder.add_link(plain_id(ends[0]), plain_id(ends[1]), one_way=one_way)
    graph = builder.graph(name)
    _point_out_twins(graph)
    _point_out_lost_rows(graph, text)
    is_guessed = is_open and flags.directed is None
    if is_guessed:
        point_out_direction(text)
    return with_reading(graph, NetworkFormat.EDGE_LIST, _ignored(rows, columns), guessed=is_guessed)


def point_out_direction(text: RowText) -> None:
    """Warn if a comment says that the links, which are taken as two-way, are one-way."""
    for line, comment in text.comments:
        if said := _SAYS_DIRECTED.search(comment):
            _log.warning(
                f"line {line} says {said[0]!r}, but the links are taken as two-way. "
                "Give --directed if they are one-way, or else --undirected."
            )
            return


def _ignored(rows: list[EdgeRow], columns: LinkColumns) -> tuple[str, ...]:
    """Return the titles of the columns that hold something and are not read."""
    used = (columns.source, columns.target, columns.kind)
    filled = {at for row in rows for at, field in enumerate(row.fields) if field and at not in used}
    titles = dict(enumerate(columns.titles))
    return tuple(titles.get(at) or f"column {at + 1}" for at in sorted(filled))


def _ends(row: EdgeRow, columns: LinkColumns) -> EdgeRow:
    """Return the row with only its two nodes, or its lone one, and any direction that it states."""
    fields = dict(enumerate(row.fields))
    source, target = fields.get(columns.source), fields.get(columns.target)
    if len(row.fields) == 1 and max(columns.source, columns.target) == 1:
        return row
    if not source or (not target and any(row.fields[max(columns.source, columns.target) + 1 :])):
        raise InputError(f"line {row.line}: a link needs two nodes, and one is missing.")
    kind = "" if columns.kind is None else fields.get(columns.kind, "").casefold()
    return EdgeRow(
        row.line, [source, target] if target else [source], row.arrow or _ARROWS.get(kind, "")
    )


def _check_names(links: list[EdgeRow]) -> None:
    """Refuse names that show a line to have been split wrongly, or one node to be spelt twice."""
    linked = {name for link in links if len(link.fields) == 2 for name in link.fields}
    for line, names, _ in links:
        for name in names:
            if name.isalnum() and name[0] != "0":
                continue
            words = re.split(r"[\s,;|]+", name)
            is_lone = len(names) == 1 and name not in linked
            if len(words) > 1 and (
                all(map(str.isdecimal, words)) or (is_lone and linked.intersection(words))
            ):
                raise InputError(
                    f"line {line}: {name!r} would be one node. Use one separator throughout."
                )
            number = re.fullmatch(r"0*(0|[1-9]\d*+)(?:\.0+)?", name)
            if number and number[1] != name and number[1] in linked:
                raise InputError(
                    f"line {line}: {name!r} and {number[1]!r} would be two nodes. "
                    "Write them alike, or give one another name."
                )


def _point_out_twins(graph: Graph) -> None:
    """Warn of names such as `Rome` and `ROME.`, which stay two nodes but are probably a slip."""
    first_spelling: dict[str, str] = {}
    for name in (node.id for node in graph.nodes if isinstance(node.id, str)):
        plain = unicodedata.normalize("NFKC", name).casefold().rstrip(".")
        if len(plain) > 2 and (twin := first_spelling.setdefault(plain, name)) != name:
            _log.warning(f"{twin!r} and {name!r} are two nodes. If they are one, write them alike.")
            return


def _point_out_lost_rows(graph: Graph, text: RowText) -> None:
    """Warn of a comment such as `#rome,oslo` in a file where other names begin with # too."""
    lost = next((line for line, comment in text.comments if re.match(r"#\w", comment)), None)
    if lost and any(str(node.id).startswith("#") for node in graph.nodes):
        _log.warning(f"line {lost} is taken for a comment. If it is a link, put its # in quotes.")
