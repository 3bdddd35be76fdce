"""Find the counts that some edge lists begin with, as those of programming contests do.

    4 3     4       4       4 4 3
    1 2     3       1 2     1 2
    2 3     1 2     2 3     2 3
    3 4     ...     3 4     3 4

The first count is of the nodes, and the last is of the links. One count alone may be of either.
"""

import logging
import re
from typing import Final, NamedTuple

from fsspnet.files.graph_formats import NetworkFormat
from fsspnet.files.graphs.builder import check_size
from fsspnet.files.graphs.doubts import refusal, warn
from fsspnet.files.graphs.rows import EdgeRow
from fsspnet.model.errors import InputError

_COUNT: Final = re.compile("0|[1-9][0-9]{0,17}")
_log = logging.getLogger(__name__)


class CountedRows(NamedTuple):
    links: list[EdgeRow]
    lone: list[EdgeRow]
    """A row for each node that is counted and that no link names."""


def recognize(rows: list[EdgeRow]) -> CountedRows | None:
    """Return the rows below the counts, or None unless the first numbers count those rows.

    Counts that could also be nodes get a warning, and so do numbers that nearly fit.
    """
    counts, links = _split(rows)
    if not counts or len(links) < 2 or any(len(row.fields) < 2 for row in links):
        return None
    nodes = {name for row in links for name in row.fields[:2]}
    shown = f"line {rows[0].line}, {' '.join(rows[0].fields)!r},"
    is_link = len(rows[0].fields) == len(links[0].fields)
    if len(counts) == 1:
        fits = counts[0] in (len(nodes), len(links))
    else:
        has_room = counts[0] == len(nodes) or (not is_link and _has_room(counts[0], nodes))
        fits = has_room and counts[1:] in ([len(links)], [counts[0], len(links)])
    if fits:
        if len(counts) > 2 or not nodes.isdisjoint(map(str, counts)):
            doubt = f"{shown} counts what follows, but could also name nodes."
            warn(doubt, NetworkFormat.COUNTED_EDGE_LIST, NetworkFormat.EDGE_LIST)
        return _counted(counts, links, nodes)
    if len(counts) == 3 and counts[2] == len(links) and not is_link:
        raise refusal(f"{shown} looks like the size of a matrix that is not square.")
    if _count_among_others(rows):
        _log.warning(
            f"{shown} may begin a contest's input, but every line is read as a link or a node. "
            "Remove all but the counts and the links, or give --graph-format edge-list."
        )
    elif _nearly_fit(counts, len(links), nodes):
        doubt = f"{shown} may count the nodes and links."
        warn(doubt, NetworkFormat.EDGE_LIST, NetworkFormat.COUNTED_EDGE_LIST)
    return None


def demand(rows: list[EdgeRow]) -> CountedRows:
    """Return the rows below the counts. Raise `InputError` if counts are missing or wrong."""
    counts, links = _split(rows)
    if not counts:
        raise InputError("does not begin with the counts of its nodes and links, as in `4 3`.")
    if len(counts) > 1 and len(links) not in counts[1:]:
        raise InputError(f"has {len(links):,} links, which is not its count. Nodes count first.")
    return _counted(counts, links, {name for row in links for name in row.fields[:2]})


def _split(rows: list[EdgeRow]) -> tuple[list[int], list[EdgeRow]]:
    """Return the whole numbers on the first line, or alone on the first two, and the other rows."""
    top = [list(filter(None, row.fields)) for row in rows[:2]]
    lines = 2 if list(map(len, top)) == [1, 1] else 1
    fields = [field for row in top[:lines] for field in row]
    if len(fields) > 3 or not all(map(_COUNT.fullmatch, fields)):
        return [], rows
    return list(map(int, fields)), rows[lines:]


def _has_room(count: int, nodes: set[str]) -> bool:
    """Tell whether the nodes are among `count` numbers that begin at 0 or at 1."""
    last = count - ("0" in nodes)
    return all(_COUNT.fullmatch(node) and int(node) <= last for node in nodes)


def _count_among_others(rows: list[EdgeRow]) -> bool:
    """Tell whether counts would fit without a number of cases above them, or a query below."""
    counts, *links = rows[1:] if rows[0].fields == ["1"] else rows[:-1]
    nodes = {name for row in links for name in row.fields[:2]}
    return len(links) > 2 and counts.fields == [str(len(nodes)), str(len(links))]


def _nearly_fit(counts: list[int], links: int, nodes: set[str]) -> bool:
    """Tell whether the numbers would fit in another order, with lone nodes or with links lost."""
    if len(counts) == 1:
        return False
    first, second = counts[:2]
    if (first, second) == (links, len(nodes)):
        return True
    counts_links = links in (*counts[1:], 2 * second)
    is_no_node = first == len(nodes) and second > first + 1
    return (counts_links or is_no_node) and _has_room(first, nodes)


def _counted(counts: list[int], links: list[EdgeRow], nodes: set[str]) -> CountedRows:
    """Add the nodes that are counted and not linked. Raise `InputError` if they have no numbers."""
    count, first = counts[0], int("0" not in nodes)
    if count == len(nodes) or counts == [len(links)]:
        return CountedRows(links, [])
    if not _has_room(count, nodes):
        raise InputError(f"counts {count:,} nodes, but its links name {len(nodes):,}.")
    check_size(nodes=count)
    numbers = map(str, range(first, first + count))
    return CountedRows(links, [EdgeRow(0, [node]) for node in numbers if node not in nodes])
