"""Refuse files that can be split into rows like an edge list, but mean something else.

    a matrix     an adjacency list     a count first     a rule table
    0 1 1        a: b c                3                 Q Q G A
    1 0 1        b: c                  1 2               Q G Q G
    1 1 0                              2 3               G Q A Q

Read as links, each would give a wrong graph without any error. The tests here are guesses, so a
user can overrule those on rows by giving the file a header.

Below, `table` holds the fields of every row, `links` those of the rows with at least two, and
`nodes` the names in the first two columns.
"""

import re
from collections import Counter
from typing import Final

from fsspnet.files.graphs.rows import NUMBER, EdgeRow
from fsspnet.model.errors import InputError

ADD_HEADER: Final = "begin with a header that names the columns source and target"
_OTHER_FORMATS: Final = {
    r"%%MatrixMarket": "a Matrix Market file",
    r"\*(?:Vertices|Network)\b": "a Pajek file",
    r"p (?:edge|col|sp|max|tw) \d+ \d+": "a DIMACS file",
    r"@(?:RULE|TABLE)\b|n_states:|state_number \d": "a rule table",
    r"(?:graph|flowchart) (?:TD|TB|LR|RL|BT);?$": "a Mermaid diagram",
    r"(?:topology|dimensions|nodes|edges|links):": "YAML",
}
_MOST_COLUMNS: Final = 24
_NO_NAME: Final = re.compile(r"^[-+=<>|:~]+$|^[{}[]|\]\[|^\d{40}|^(?:\S++ ++){10}")
"""Fields that cannot be a node's name: a stray mark, a piece of code, 40 digits, or a sentence."""
_FIX: Final = "An edge list has one link a line, as in `a b` or `a,b`."


def check_format(content: str) -> None:
    """Raise `InputError` if a line near the top is the mark of another format, such as Pajek."""
    for sign, kind in _OTHER_FORMATS.items():
        if re.search(f"^(?:{sign})", content[:5_000], re.MULTILINE | re.IGNORECASE):
            raise InputError(f"looks like {kind}, which is not read as a graph. {_FIX}")


def check_rows(rows: list[EdgeRow], *, spaced: bool) -> None:
    """Raise `InputError` if these rows, which have no header, do not look like links.

    `spaced` says that only spaces separate the fields.
    """
    table = [row.fields for row in rows]
    links = [fields for fields in table if len(fields) > 1]
    nodes = {name for fields in table for name in fields[:2]}
    checks = {
        "an adjacency matrix, or a map in digits": _is_matrix(table),
        "a rule table, which needs --rules": _is_rule_table(links, nodes),
        "an adjacency list, or has names with spaces that need quotes": _is_adjacency_list(
            table, nodes
        ),
        "a list that begins with a count, which needs # before it": _begins_with_count(table),
    }
    for kind, found in checks.items():
        if found:
            raise InputError(f"looks like {kind}. {_FIX} If this is an edge list, {ADD_HEADER}.")
    for row in rows:
        if len(row.fields) > _MOST_COLUMNS or any(map(_NO_NAME.search, row.fields[:2])):
            raise InputError(
                f"line {row.line}: {' '.join(row.fields)[:60]!r} does not look like a link. "
                f"A rule table needs --rules. If this is an edge list, {ADD_HEADER}."
            )
    if spaced:
        _check_spaces(rows, nodes)


def _is_matrix(table: list[list[str]]) -> bool:
    """Tell whether the rows are a matrix with labels, a block of 0 and 1, or a square of numbers.

    A small square may well be weighted links, so it counts only if its diagonal is zero.
    """
    if _has_matrix_labels(table) and _are_numbers(entries := [fields[1:] for fields in table[1:]]):
        return not NUMBER.fullmatch(table[0][0]) or _has_zero_diagonal(entries)
    if len(table) > 2 and all(len(row) == 1 and set(row[0]) <= {"0", "1"} for row in table):
        return True
    width = len(table[0])
    if width < 3 or len(table) < 2 or any(len(fields) != width for fields in table):
        return False
    if all(re.fullmatch(r"[01](\.0*)?", entry) for fields in table for entry in fields):
        return True
    return width == len(table) and _are_numbers(table) and (width > 4 or _has_zero_diagonal(table))


def _has_matrix_labels(table: list[list[str]]) -> bool:
    """Tell whether the first row and the first column have the same names, round a square."""
    return (
        len(table) > 2
        and [fields[0] for fields in table[1:]] in (table[0], table[0][1:])
        and all(len(fields) == len(table) for fields in table[1:])
    )


def _are_numbers(table: list[list[str]]) -> bool:
    return all(NUMBER.fullmatch(entry) for fields in table for entry in fields)


def _has_zero_diagonal(table: list[list[str]]) -> bool:
    return not any(fields[at].strip("0.e+") for at, fields in enumerate(table))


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


def _is_adjacency_list(table: list[list[str]], nodes: set[str]) -> bool:
    """Tell whether each node has one line, on which what would be weights are its neighbours."""
    if all(fields[0].endswith(":") for fields in table):
        return True
    lists = {fields[0]: set(filter(None, fields[1:])) for fields in table}
    further = {name for fields in table for name in fields[2:] if name}
    if len(lists) < len(table) or not further:
        return False
    lengths = {len(list(filter(None, fields))) for fields in table}
    if further <= nodes and len(lengths) > 1:
        return True
    if len(lengths - {1}) > 2 and all(map(str.isdecimal, further)):
        return True
    return all(node in lists.get(other, ()) for node, near in lists.items() for other in near)


def _begins_with_count(table: list[list[str]]) -> bool:
    """Tell whether the first row counts the nodes, the links or both, as contest problems do."""
    first, rest = table[0], table[1:]
    nodes = {name for fields in rest for name in fields[:2]}
    if len(first) == 1 and all(len(fields) > 1 for fields in rest):
        return first[0] in (str(len(nodes)), str(len(rest)))
    return len(rest) > 1 and first == [str(len(nodes)), str(len(rest))]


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
            raise InputError(
                f"line {row.line}: {' '.join(row.fields)[:60]!r} is not two nodes and a weight. "
                f"{_FIX} Put quotes round names with spaces. A rule table needs --rules."
            )
