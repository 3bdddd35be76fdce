"""A table spelt out as a matrix for each state, as papers print it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Final

from fsspnet.model.errors import InputError, NoRuleError
from fsspnet.tables.settled import SettledTable
from fsspnet.tables.table import Neighbourhood

MOST_SYMBOLS: Final = 32


@dataclass(frozen=True)
class Matrices:
    """A matrix for each of `owns`, with a row for each of `lefts` and a column for `rights`."""

    table: SettledTable
    symbols: list[str]
    """Every symbol in the order of print, from the quiescent state to the borders."""
    lefts: list[str]
    owns: list[str]
    rights: list[str]
    rules: dict[Neighbourhood, str]
    """The entries that have a rule, with the wildcards spelt out."""

    def neighbourhoods(self) -> Iterator[Neighbourhood]:
        """Yield the left, self and right of every entry, whether it has a rule or not."""
        return product(self.lefts, self.owns, self.rights)

    def special_symbols(self) -> dict[str, str]:
        """Return the symbol of each role, under the name that a caption or a declaration has."""
        table, (left, right) = self.table, self.table.borders
        roles = {"quiescent": table.quiescent, "general": table.general, "firing": table.firing}
        if left == right:
            return roles | {"border": left}
        return roles | {"left border": left, "right border": right}


def matrices_of(table: SettledTable) -> Matrices:
    """Lay out every rule that the table spells out, and all that its wildcards meet on a line."""
    first, (left, right) = [table.quiescent, table.general], table.borders
    others = set(table.states) - {*first, table.firing}
    states = [*first, *sorted(others, key=lambda symbol: (len(symbol), symbol))]
    symbols = list(dict.fromkeys([*states, table.firing, left, right]))
    check_symbol_count(len(symbols))

    needed = [{*states, left}, set(states), {*states, right}]
    rules = {}
    for cells in product(*_axes(symbols, needed, _further_patterns(table))):
        if (result := _next_symbol(table, cells)) is not None:
            rules[cells] = result
    lefts, owns, rights = _axes(symbols, needed, list(rules))
    return Matrices(table, symbols, lefts, owns, rights, rules)


def _further_patterns(table: SettledTable) -> list[tuple[object, ...]]:
    """Return the patterns that may widen the matrices beyond the states and the two borders."""
    spelt_out = [] if table.rules.keeps_unmatched else [rule.pattern for rule in table.rules]
    # A run may go on beside a cell that fired too soon.
    return [*spelt_out, (table.firing, table.quiescent, table.firing)]


def _axes(
    symbols: list[str], needed: list[set[str]], patterns: Sequence[tuple[object, ...]]
) -> list[list[str]]:
    """Return the symbols for left, self and right: those needed, and those that a pattern has."""
    axes = ({*needed[at], *(pattern[at] for pattern in patterns)} for at in range(3))
    return [[symbol for symbol in symbols if symbol in axis] for axis in axes]


def check_symbol_count(count: int) -> None:
    """Refuse a table whose matrices would be too large to read."""
    if count > MOST_SYMBOLS:
        raise InputError(
            f"{count:,} states with the border are too many to print as matrices, which take up "
            f"to {MOST_SYMBOLS}. `fsspnet export --format table` writes a list of the rules."
        )


def _next_symbol(table: SettledTable, cells: Neighbourhood) -> str | None:
    """Return the entry for these cells. It is empty where a Golly rule would change the border."""
    try:
        table.rules.check_border(table.around(cells), table.borders[0])
    except NoRuleError as error:
        if cells in table.idle:  # An empty entry would mean that the cell stays quiescent.
            raise InputError(f"this rule has no matrices: {error}.") from error
        return None
    return table.next_symbol(cells)
