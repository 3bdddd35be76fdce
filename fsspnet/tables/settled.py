"""A table with nothing left open, which is what runs, is drawn, is repaired or is completed.

A file gives rules, but often not which symbol is the general, nor at which end of the line it
stands. `settle` decides all that once, so that no two commands can read one file in two ways.
"""

from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property

from fsspnet.model.errors import InputError
from fsspnet.model.grid import Grid
from fsspnet.model.network import Start
from fsspnet.tables.roles import settle_roles
from fsspnet.tables.table import RIGHT_BORDER, Table

Triple = tuple[str, str, str]
"""The symbols of a cell's left neighbour, of the cell, and of its right neighbour."""


@dataclass(frozen=True)
class SettledTable:
    """A table and the meaning of its symbols. Left and right are those of the table's own rules."""

    rules: Table
    general: str
    quiescent: str
    firing: str
    borders: tuple[str, str]
    """The symbols beyond the left end and the right end, which are usually the same."""
    general_end: Start | None = None
    """The end for which the rules are written: ONE, LAST, or None if they favour neither."""

    @property
    def roles(self) -> dict[str, str]:
        """Return the symbol of each role. RIGHT_BORDER has one only if the two borders differ."""
        left, right = self.borders
        roles = {"general": self.general, "quiescent": self.quiescent, "firing": self.firing}
        return roles | {"border": left} | ({RIGHT_BORDER: right} if right != left else {})

    @cached_property
    def mere_borders(self) -> frozenset[str]:
        """Return the borders that no cell can hold. Some tables use a state as their border."""
        without_role = set(self.borders) - {self.general, self.quiescent, self.firing}
        if self.rules.keeps_unmatched:  # In Golly, a run fails if it changes the border.
            return frozenset(without_role)
        return frozenset(border for border in without_role if not self.rules.is_state(border))

    @cached_property
    def states(self) -> list[str]:
        """Return the symbols that a cell can hold, in the order in which the file has them."""
        return [symbol for symbol in self.rules.symbols if symbol not in self.mere_borders]

    @cached_property
    def idle(self) -> frozenset[Triple]:
        """Return the neighbourhoods in which a cell stays quiescent if it has no rule."""
        rest, (left, right) = self.quiescent, self.borders
        return frozenset([(left, rest, rest), (rest, rest, rest), (rest, rest, right)])

    def must_stay_idle(self, start: Start, *, wrapped: bool) -> list[Triple]:
        """Return the idle neighbourhoods for which no rule may give another state.

        They are `Grid.unwoken_inboxes` of a line or a ring, as the table's own rules name them.
        """
        if start is Start.CORNERS:  # A row between the corners has no general at its far end.
            start = Start.ONE
        elif start is Start.NODE:  # Either end may hold the general, so a run must decide.
            start = Start.ENDS
        rest, way = self.quiescent, -1 if self.is_mirrored(start) else 1
        inboxes = (inbox[::way] for inbox in Grid((wrapped,)).unwoken_inboxes(start))
        return [
            (
                self.borders[0] if left is None else rest,
                rest,
                self.borders[1] if right is None else rest,
            )
            for left, right in inboxes
        ]

    def is_mirrored(self, start: Start) -> bool:
        """Tell whether left and right are swapped, to bring the general to where `start` has it."""
        other_end = Start.ONE if start is Start.LAST else Start.LAST
        return start is not Start.NODE and self.general_end is other_end

    @property
    def end_is_guessed(self) -> bool:
        """Tell whether `general_end` rests on the rules or on prose, and on no declaration."""
        return not self.rules.declares("start")

    def next_symbol(self, cells: tuple[str, ...]) -> str | None:
        """Return what a rule gives for these three cells of a line, or None if there is no rule."""
        return self.rules.next_in_row(*cells, border=self.borders[0])

    def around(self, cells: tuple[str, ...]) -> tuple[str, ...]:
        """Return three cells of a line as the rules read them, with any border above and below."""
        return *cells, *[self.borders[0]] * (2 * self.rules.dimensions - 2)


def settle(table: Table, given: Mapping[str, str], *, partial: bool = False) -> SettledTable:
    """Decide what the table leaves open. `given` has the symbols that the user named for roles.

    A `partial` table is one whose missing rules are yet to be found. Raise InputError if a role
    stays open, or if the file declares an end from which its rules cannot start.
    """
    if partial:  # It may name a state that is in none of its rules yet.
        table = copy(table)
        table.symbols = dict(table.symbols)
        named = (name for role, name in (table.roles | dict(given)).items() if role != "border")
        table.declare(*(table.aliases.get(name, name) for name in named))
    roles = settle_roles(table, given)
    borders = roles["border"], roles.get(RIGHT_BORDER, roles["border"])
    settled = SettledTable(table, roles["general"], roles["quiescent"], roles["firing"], borders)
    return replace(settled, general_end=_general_end(settled, partial))


def _general_end(table: SettledTable, partial: bool) -> Start | None:
    """Return the end for which the rules are written, or None if they are not to be mirrored.

    That is the right end if the file says so, and otherwise the only end at which the general
    starts. A file that puts a general on the left is never taken to be written for the right.
    """
    general, rest, (left, right) = table.general, table.quiescent, table.borders
    on_left = table.rules.can_start(general, rest, left, 1)
    on_right = table.rules.can_start(general, rest, right, -1)
    if table.rules.start is Start.LAST:
        if not on_left or table.rules.wakes(general, rest, right, -1, patient=True):
            return Start.LAST
        if not table.end_is_guessed:
            raise InputError("puts the general on the right, but its rules start from the left.")
    if partial:  # It may wake the second cell, and only lack the rule for the general's own.
        on_left = on_left or table.next_symbol((general, rest, rest)) not in (None, rest)
    if on_left == on_right:
        return None
    if on_left:
        return Start.ONE
    return None if table.rules.start else Start.LAST
