"""Check that rows without a header look like links.

They do if every row is one name or two, the links have equally many further columns, and those
columns hold facts about a link and not more nodes. A row that cannot be a link is refused. Rows
that can be links, but are also like something else, get a warning.

Below, `links` holds the fields of the rows that have at least two, and `nodes` the names in the
first two columns.
"""

import re
from collections import Counter
from itertools import pairwise
from typing import Final, TypeAlias

from fsspnet.files.graph_formats import NetworkFormat
from fsspnet.files.graphs.doubts import refusal, warn
from fsspnet.files.graphs.headers import check_first_row
from fsspnet.files.graphs.rows import NUMBER, EdgeRow, RowText
from fsspnet.model.errors import InputError

_Doubt: TypeAlias = tuple[str, *tuple[NetworkFormat, ...]]
"""A sentence on what is odd, and any formats that would explain it."""

_MOST_COLUMNS: Final = 24
_NO_NAME: Final = re.compile(r"^[-+=<>|:~]+$|^[{}[]|\]\[|^\d{40}|^(?:\S++ ++){10}")
"""Fields that cannot be a node's name: a stray mark, a piece of code, 40 digits, or a sentence."""
_FIX: Final = "An edge list has one link a line, as in `a b` or `a,b`."
_NAME_COLUMNS: Final = "Give the file a header that names the columns source and target."
_SIF_RELATIONS: Final = {"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", "interacts"}


def check_link_rows(rows: list[EdgeRow], text: RowText) -> None:
    """Raise `InputError` unless these rows of the text can be links, and warn of any doubt."""
    if not rows[0].fields[0]:
        raise InputError(
            f"line {rows[0].line} begins with an empty field. If the file is an adjacency matrix, "
            "its rows and columns need the same labels, and its entries must be numbers. If it "
            "is an edge list, its header must name the columns source and target."
        )
    links = [row.fields for row in rows if len(row.fields) > 1]
    nodes = {name for row in rows for name in row.fields[:2]}
    if _is_rule_table(links, nodes):
        raise refusal(f"looks like a rule table, which needs --rules. {_FIX}")
    wide = [fields for fields in links if any(fields[2:])]
    doubts = [_other_node_columns(wide), _ragged(rows, nodes)] if wide else []
    for row in rows:
        if len(row.fields) > _MOST_COLUMNS or any(map(_NO_NAME.search, row.fields[:2])):
            raise refusal(
                f"line {row.line}: {' '.join(row.fields)[:60]!r} does not look like a link. "
                "A rule table needs --rules."
            )
    if text.is_spaced:
        _check_spaces(rows, nodes)
    if links:
        check_first_row(rows, text)
    doubts += [_numbered_rows(links) or _times_or_tags(links), _weights_for_nodes(links)]
    doubts += [_lists_for_nodes(links), _two_sets(links, text)]
    for doubt, *others in filter(None, doubts):
        warn(doubt, NetworkFormat.EDGE_LIST, *others)


def _ragged(rows: list[EdgeRow], nodes: set[str]) -> _Doubt | None:
    """Return a doubt if the links differ in length. Refuse rows that are likelier to be lists."""
    filled = [list(filter(None, row.fields)) for row in rows]
    lengths = set(map(len, filled))
    further = {name for fields in filled for name in fields[2:]}
    one_row_each = len({fields[0] for fields in filled}) == len(rows)
    if one_row_each and len(lengths) > 1:
        are_numbers = sum(bool(NUMBER.fullmatch(name)) for name in further)
        many_names = max(lengths) > 3 and not are_numbers
        many_numbers = len(lengths - {1}) > 2 and all(map(str.isdecimal, further))
        if further <= nodes or many_names or many_numbers:
            raise refusal(
                "looks like an adjacency list, or has names with spaces that need quotes.",
                NetworkFormat.ADJACENCY_LIST,
            )
    widths = lengths if one_row_each else {len(row.fields) for row in rows}
    if len(widths - {1}) > 1 or (len(rows) == 1 and max(lengths) > 3):
        doubt = "the rows are ragged, as in an adjacency list, and only two fields of each count."
        return doubt, NetworkFormat.ADJACENCY_LIST
    return None


def _other_node_columns(wide: list[list[str]]) -> _Doubt | None:
    """Return a doubt if a further column seems to hold nodes. Refuse if the second seems not to."""
    first, second, third = ({fields[at] for fields in wide} for at in range(3))
    is_chained = not first.isdisjoint(second)
    if not is_chained and second <= _SIF_RELATIONS:
        raise refusal(f"looks like a SIF file, with a relation in the middle. {_NAME_COLUMNS}")
    is_even = len(set(map(len, wide))) == 1
    for at in range(2, min(_MOST_COLUMNS, *map(len, wide))):
        column = {fields[at] for fields in wide} - {""}
        named = {name for name in column & (first | second) if not NUMBER.fullmatch(name)}
        if named and is_even and not is_chained and len(wide) > 1:
            problem = f"column {at + 1} holds names of nodes, as in a SIF file or numbered rows."
            raise refusal(f"{problem} {_NAME_COLUMNS}", NetworkFormat.ADJACENCY_LIST)
        if named and 2 * len(named) >= len(column):
            doubt = f"column {at + 1} is ignored, but holds names of nodes."
            return doubt, NetworkFormat.ADJACENCY_LIST
    if not is_chained and _has_relations(first, second, third):
        return (f"the nodes may be in columns 1 and 3, as in a SIF file. {_NAME_COLUMNS}",)
    return None


def _has_relations(first: set[str], second: set[str], third: set[str]) -> bool:
    """Tell whether the first and third columns are alike, and the second has a few words."""
    if len(second) >= len(third) or any(map(NUMBER.fullmatch, second)):
        return False
    return _are_alike(first | third)


def _are_alike(names: set[str]) -> bool:
    """Tell whether the names are all whole numbers, or none is a number."""
    return all(map(str.isdecimal, names)) or not any(map(NUMBER.fullmatch, names))


def _numbered_rows(links: list[list[str]]) -> _Doubt | None:
    """Return a doubt if the first column counts the rows, and the next two could be the nodes."""
    if len(links) < 2 or links[0][0] not in ("0", "1"):
        return None
    start = int(links[0][0])
    if any(len(row) < 3 or row[0] != str(at) for at, row in enumerate(links, start)):
        return None
    if all(row[1] == after[0] for row, after in pairwise(links)):
        return None  # A path or a ring, written in order.
    are_distinct = len({frozenset(row[1:3]) for row in links if row[1] != row[2]}) == len(links)
    if (are_distinct or start == 0) and _are_alike({name for row in links for name in row[1:3]}):
        return (f"column 1 may only number the rows. {_NAME_COLUMNS}",)
    return None


def _times_or_tags(links: list[list[str]]) -> _Doubt | None:
    """Return a doubt if the first column holds rising times, or the `e` with which DIMACS tags.

    Columns 2 and 3 must also share far more names with each other than with the first.
    """
    if any(len(row) < 3 or row[1] == row[2] for row in links):
        return None
    first, second, third = ({row[at] for row in links} for at in range(3))
    if len(second & third) <= 4 * len(first & (second | third)):
        return None
    times = [(len(row[0]), row[0]) for row in links]  # Whole numbers sort by length, then digits.
    are_times = len(first) > 1 and all(map(str.isdecimal, first)) and times == sorted(times)
    if are_times or first == {"e"}:
        return (f"column 1 may hold times or tags, and the next two the nodes. {_NAME_COLUMNS}",)
    return None


def _lists_for_nodes(links: list[list[str]]) -> _Doubt | None:
    """Return a doubt if a name in the second column, such as `a;c`, is several of the first."""
    first = {row[0] for row in links}
    for _, name, *_ in links:
        if name not in first and first.issuperset(re.split(r"[\s,;|]+", name)):
            return (f"{name!r} is taken for one node. If it is a list, give each link a line.",)
    return None


def _weights_for_nodes(links: list[list[str]]) -> _Doubt | None:
    """Return a doubt if the second column has fractions, and the first has none."""
    fraction = re.compile(r"-?\d*+\.0*+[1-9]\d*+").fullmatch
    has_fractions = any("." in row[1] and fraction(row[1]) for row in links)
    if has_fractions and not any(fraction(row[0]) for row in links):
        return (f"column 2 looks like weights or coordinates, and not nodes. {_NAME_COLUMNS}",)
    return None


def _two_sets(links: list[list[str]], text: RowText) -> _Doubt | None:
    """Return a doubt if a comment says that the columns are two sets, and a name is in both."""
    for line, comment in text.comments:
        if re.search(r"\b(?:bip|bipartite|two-mode|2-mode)\b", comment, re.IGNORECASE):
            if {row[0] for row in links}.isdisjoint(row[1] for row in links):
                return None
            return (
                f"line {line} says that the graph is bipartite, but a name in both columns is "
                "taken for one node. If they are two, name them apart.",
            )
    return None


def _is_rule_table(links: list[list[str]], nodes: set[str]) -> bool:
    """Tell whether the rows look like rules, which draw all their columns from a few states."""
    if len(links) < 3:
        return False
    wide = [fields for fields in links if len(fields) > 3]
    states = [fields[2] for fields in wide if fields[2] in nodes and not fields[2].isdecimal()]
    if 2 * len(states) > len(links):
        return True
    if 2 * len(wide) > len(links) and any(fields[0] == fields[1] for fields in wide):
        return 2 * sum(fields[2] in nodes for fields in wide) > len(wide) or len(wide) > len(nodes)
    return _spells_neighbourhoods(links)


def _spells_neighbourhoods(links: list[list[str]]) -> bool:
    """Tell whether the rows are like `GQQ A`: three or five states in one field, and then one."""
    results = {fields[1] for fields in links}
    spelt = [fields[0].split() if " " in fields[0] else list(fields[0]) for fields in links]
    return (
        all(len(rule) in (3, 5) for rule in spelt)
        and results.isdisjoint(fields[0] for fields in links)
        and len(results) > 1
        and 2 * sum(not results.isdisjoint(rule) for rule in spelt) > len(links)
    )


def _check_spaces(rows: list[EdgeRow], nodes: set[str]) -> None:
    """Refuse a third word that is more likely part of a name than a further column.

    A number or a `key=value` always passes. Any other word passes only if there are several links,
    all with as many words, and none of the row's further words is a node.
    """
    widths = Counter(len(row.fields) for row in rows if len(row.fields) > 1)
    for row in rows:
        if len(row.fields) < 3 or NUMBER.fullmatch(third := row.fields[2]) or "=" in third:
            continue
        if len(widths) > 1 or widths.total() == 1 or not nodes.isdisjoint(row.fields[2:]):
            raise refusal(
                f"line {row.line}: {' '.join(row.fields)[:60]!r} is not two nodes and a weight. "
                f"{_FIX} Put quotes round names with spaces. A rule table needs --rules.",
                NetworkFormat.ADJACENCY_LIST,
            )
