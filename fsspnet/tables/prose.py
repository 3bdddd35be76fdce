"""Deciding whether to follow what a file's prose seems to say about its table.

`# sorted by state, left, right` may give the order of the columns, or only that of the lines. No
list of wordings can tell which, but the rules can: misread, a table all but never synchronizes. So
the table is tried on a few short lines with the guess and without it, and the guess is dropped if
it does worse. These trials only choose a reading. No verdict comes from them.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Final

from fsspnet.model.errors import InputError
from fsspnet.model.network import Start
from fsspnet.tables.settled import SettledTable
from fsspnet.tables.table import ROLES, Table

GUESSABLE: Final = frozenset(["order", *ROLES, "wildcard"])
"""What a reader guesses from prose, apart from the general's end."""
SIZES_TRIED: Final = frozenset(range(2, 8))
_MOST_TICKS: Final = 300


def guesses_to_drop(table: Table) -> Iterator[dict[str, int]]:
    """Yield the sets of guesses to try the table without: each alone, and then all of them.

    A set gives the line of each key. A general on the left is never dropped, since that is the
    plain reading, and to mirror the table would be the greater guess.
    """
    keys = GUESSABLE | ({"start"} if table.start is Start.LAST else set())
    facts = (fact for key, fact in table.declared.items() if key in keys and not fact.sure)
    guesses = {fact.key: fact.line for fact in facts if fact.line}
    yield from ({key: line} for key, line in guesses.items())
    if len(guesses) > 1:
        yield guesses


def sizes_passed(table: SettledTable) -> frozenset[int]:
    """Return those of `SIZES_TRIED` at which the table synchronizes a line."""
    try:
        return frozenset(n for n in SIZES_TRIED if _synchronizes(table, n))
    except InputError:  # A Golly rule may be one that cannot run on a line.
        return frozenset()


def without_wrong_end(table: SettledTable) -> SettledTable:
    """Return the table with no favoured end, if the left was guessed and only the right works.

    A general on the right that waits before it wakes its neighbour can mislead that guess.
    """
    if table.general_end is not Start.ONE or table.rules.start or sizes_passed(table):
        return table
    works = sizes_passed(replace(table, general_end=Start.LAST))
    return replace(table, general_end=None) if works else table


def _synchronizes(table: SettledTable, n: int) -> bool:
    cells: list[str] = [table.quiescent] * n
    if table.general_end is not Start.LAST:
        cells[0] = table.general
    if table.general_end is Start.LAST or table.rules.start is Start.ENDS:
        cells[-1] = table.general
    for _ in range(_MOST_TICKS):
        row, cells = [table.borders[0], *cells, table.borders[1]], []
        for around in zip(row, row[1:], row[2:], strict=False):
            symbol = table.next_symbol(around)
            if symbol is None and around not in table.idle:
                return False
            cells.append(table.quiescent if symbol is None else symbol)
        if table.firing in cells or cells == row[1:-1]:
            return set(cells) == {table.firing}
    return False
