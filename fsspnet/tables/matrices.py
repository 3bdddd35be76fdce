"""A table spelt out as a matrix for each state, as papers print it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Final

from fsspnet.model.errors import InputError, NoRuleError
from fsspnet.model.network import Start
from fsspnet.tables.table import RIGHT_BORDER, Neighbourhood, Table

MOST_SYMBOLS: Final = 32


@dataclass(frozen=True)
class Matrices:
    roles: Mapping[str, str]
    """With RIGHT_BORDER, even if the two borders are the same."""
    start: Start | None
    symbols: list[str]
    mere_borders: set[str]
    """Those that no cell can hold."""
    lefts: list[str]
    owns: list[str]
    rights: list[str]
    rules: dict[Neighbourhood, str]
    """With no wildcard left."""

    @property
    def borders(self) -> tuple[str, str]:
        return self.roles["border"], self.roles[RIGHT_BORDER]

    def neighbourhoods(self) -> Iterator[Neighbourhood]:
        return product(self.lefts, self.owns, self.rights)


def matrices_of(table: Table, roles: Mapping[str, str]) -> Matrices:
    """Every rule that the table spells out, and all that its wildcards can meet on a line."""
    roles = {**roles, RIGHT_BORDER: roles.get(RIGHT_BORDER, roles["border"])}
    rest, general, firing = roles["quiescent"], roles["general"], roles["firing"]
    left, right = roles["border"], roles[RIGHT_BORDER]
    mere_borders = {
        border
        for border in (left, right)
        if border not in (rest, general) and (table.keeps_unmatched or not table.is_state(border))
    }
    others = [s for s in table.symbols if s not in {rest, general, firing, *mere_borders}]
    states = [rest, general, *sorted(others, key=lambda symbol: (len(symbol), symbol))]
    symbols = [*states, *dict.fromkeys(s for s in (firing, left, right) if s not in states)]
    check_symbol_count(len(symbols))

    spelt_out = [] if table.keeps_unmatched else [rule.pattern for rule in table]
    needed = [{*states, left}, set(states), {*states, right}]
    allowed = [{*needed[at], *(pattern[at] for pattern in spelt_out)} for at in range(3)]
    for side in (allowed[0], allowed[2]):
        side.add(firing)  # A run may go on beside a cell that fired too soon.
    rules = {}
    for cells in product(*([s for s in symbols if s in axis] for axis in allowed)):
        if (result := _next_symbol(table, cells, roles)) is not None:
            rules[cells] = result
    shown = [needed[at] | {cells[at] for cells in rules} for at in range(3)]
    lefts, owns, rights = ([s for s in symbols if s in axis] for axis in shown)
    return Matrices(roles, table.start, symbols, mere_borders, lefts, owns, rights, rules)


def check_symbol_count(count: int) -> None:
    if count > MOST_SYMBOLS:
        raise InputError(
            f"{count:,} states with the border are too many to print as matrices, which take up "
            f"to {MOST_SYMBOLS}. `fsspnet export --format table` writes a list of the rules."
        )


def sleeps_on(cells: Neighbourhood, roles: Mapping[str, str]) -> bool:
    """Whether this cell needs no rule to stay quiescent."""
    left, own, right = cells
    rest = roles["quiescent"]
    return own == rest and left in (rest, roles["border"]) and right in (rest, roles[RIGHT_BORDER])


def _next_symbol(table: Table, cells: Neighbourhood, roles: Mapping[str, str]) -> str | None:
    """A run sticks where a Golly rule would change the border, just as where it has no rule."""
    border = roles["border"]
    try:
        table.check_border((*cells, *[border] * (2 * table.dimensions - 2)), border)
    except NoRuleError as error:
        if sleeps_on(cells, roles):  # An empty entry would hide this fault.
            raise InputError(f"this rule has no matrices: {error}.") from error
        return None
    return table.next_in_row(*cells, border=border)
