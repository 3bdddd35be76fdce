"""Reading flat tables, which list only the next states, as numbers or as a string of digits.

    0 0 1 0 2 0 0 3 ...
    19 001020031...

A full table of k states has k^3 entries, with the last input changing fastest. A reduced one leaves
out those that no run can use. A search program may put a score, here 19, in front.
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby, product
from typing import Final

from fsspnet.model import limits
from fsspnet.model.errors import InputError
from fsspnet.tables.read.lists.rows import Form, ListRow, are_numbered
from fsspnet.tables.read.vocabulary import STANDARD_ORDER, Order
from fsspnet.tables.table import Declaration, Neighbourhood, Table, too_many_rules

_LARGEST: Final = round(limits.RULES ** (1 / 3))
_FULL: Final = {k**3: k for k in range(1, _LARGEST + 1)}
# Without the entries that no run can use, each of k - 2 own states has (k - 1)^2 - 1.
_REDUCED: Final = {(k - 2) * ((k - 1) ** 2 - 1): k for k in range(5, 11)}
_SHORTEST: Final = 27


def is_numbers(row: ListRow) -> bool:
    """Tell whether the row holds only numbers. A score before a whole table may be any word."""
    if row.fields[1:] and not row.fields[-1].isdecimal():
        return False
    first, *others = row.fields
    if row.form is not Form.PLAIN or not all(map(str.isdecimal, others)):
        return False
    return first.isdecimal() or sum(map(len, others)) >= _SHORTEST


def is_flat(rows: list[ListRow]) -> bool:
    """Tell whether the rows are mostly numbers, and are not laid out as rules."""
    numbers = [row for row in rows if is_numbers(row)]
    if not numbers or 2 * _characters(numbers) <= _characters(rows) or are_numbered(numbers):
        return False
    return 2 * sum(len(row.fields) == 4 for row in numbers) < len(numbers)


def _characters(rows: list[ListRow]) -> int:
    return sum(len(row.text) for row in rows)


def flat_tables(rows: list[ListRow], order: Order) -> Iterator[tuple[Table, list[Declaration]]]:
    """Return the tables, each with the roles that its being reduced implies.

    There is a table on each line, or one in each block of lines, or else one in all.
    """
    for row in rows:
        if not is_numbers(row):
            raise InputError(f"line {row.line}: a flat table is numbers, not {row.text[:60]!r}.")
    if sum(map(_least_entries, rows)) > limits.RULES:
        raise too_many_rules()
    long_rows = [[row] for row in rows if not _is_score(row)]
    consecutive = groupby(enumerate(rows), lambda pair: pair[1].line - pair[0])
    blocks = [[row for _, row in block] for _, block in consecutive]
    if not _is_one_table(rows):
        for parts in (long_rows, blocks):
            if 2 * sum(map(_is_whole, parts)) >= len(parts) > 0:
                return (_table(part, order) for part in parts)
    return iter([_table(rows, order)])


def _is_score(row: ListRow) -> bool:
    return len(row.fields) == 1 and len(row.text) < _SHORTEST


def _is_one_table(rows: list[ListRow]) -> bool:
    """Tell whether all the rows together are one full table.

    A thousand tables of 6 states have as many entries as one of 60, but use only 6 symbols.
    """
    states = _FULL.get(sum(len(row.fields) for row in rows))
    if states is None:
        return False
    used = {field for row in rows for field in row.fields}
    return states / 2 < len(used) and used <= set(_symbols(states))


def _is_whole(rows: list[ListRow]) -> bool:
    """Tell whether the rows have the size and the symbols of exactly one table."""
    entries = _entries(rows)
    states = _FULL.get(len(entries)) or _REDUCED.get(len(entries), 0)
    return states >= 3 and {entry for _, entry in entries} <= set(_symbols(states))


def _entries(rows: list[ListRow]) -> list[tuple[int, str]]:
    """Return the next states, each with its line, and without the score."""
    fields = [(row.line, field) for row in rows for field in row.fields]
    has_score = len(rows) == 1 or len(rows[0].fields) == 1
    if _is_size(len(fields)) and len(fields) > 1:
        return fields
    if has_score and len(fields) > _SHORTEST and _is_size(len(fields) - 1):
        return fields[1:]
    if len(fields) <= 2 and len(fields[-1][1]) >= _SHORTEST:
        line, digits = fields[-1]
        return [(line, digit) for digit in digits]
    digits_in_all = [(line, digit) for line, field in fields[:1000] for digit in field]
    grouped = all(len(field) > 2 for _, field in fields) and _is_size(len(digits_in_all))
    return digits_in_all if grouped else fields


def _least_entries(row: ListRow) -> int:
    """Return a lower bound on the row's entries, which leaves out a possible score."""
    fields = row.fields
    if len(fields) <= 2:
        return len(fields[-1]) if len(fields[-1]) >= _SHORTEST else 0
    has_score = len(fields) > _SHORTEST and _is_size(len(fields) - 1)
    return len(fields) - has_score


def _is_size(count: int) -> bool:
    return count in _FULL or count in _REDUCED


def _table(rows: list[ListRow], order: Order) -> tuple[Table, list[Declaration]]:
    entries = _entries(rows)
    states = _FULL.get(len(entries)) or _REDUCED.get(len(entries))
    if states is None:
        raise InputError(
            f"line {rows[0].line}: has {len(entries)} numbers, but a flat table of k states has "
            "k^3, such as 216, or without the unusable entries k(k - 2)^2, such as 96."
        )
    table, reduced = Table(line=rows[0].line, positional=True), len(entries) in _REDUCED
    table.declare(*_symbols(states))
    for line, result in entries:
        if result not in table.symbols:
            raise InputError(f"line {line}: {result[:20]} is not one of the {states} states.")
    table.fill(_neighbourhoods(states, order, reduced), entries)
    roles = {"firing": states - 2, "border": states - 1} if reduced else {}
    return table, [Declaration(role, str(state), 0, sure=False) for role, state in roles.items()]


def _symbols(states: int) -> list[str]:
    return list(map(str, range(states)))


@lru_cache(maxsize=2)
def _neighbourhoods(states: int, order: Order, reduced: bool) -> list[Neighbourhood]:
    """Return the neighbourhood of each entry in turn, as left, self, right."""
    symbols = _symbols(states)
    places = [order.index(column) for column in STANDARD_ORDER]
    found = [tuple(cells[at] for at in places) for cells in product(symbols, repeat=3)]
    if not reduced:
        return found
    firing, border = symbols[-2:]
    return [
        cells
        for cells in found
        if firing not in cells and cells[1] != border and cells.count(border) <= 1
    ]
