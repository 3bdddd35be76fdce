"""A rule table as an automaton like any other: a cell's word is the number of its state."""

from collections.abc import Mapping
from dataclasses import replace

from fsspnet.model.automaton import FIRING, LATENT, Automaton, Inbox, Move, Sending, State
from fsspnet.model.errors import InputError, NoRuleError
from fsspnet.model.formula import UNKNOWN
from fsspnet.model.grid import LEFT, RIGHT, Grid
from fsspnet.model.network import Start, Topology
from fsspnet.solutions.compose import operations as compose
from fsspnet.solutions.minimal import is_one_of_the_six
from fsspnet.solutions.solution import Solution
from fsspnet.tables.table import RIGHT_BORDER, Table


class TableAutomaton(Automaton):
    """A table whose general stands at the other end than `start` asks for is mirrored."""

    def __init__(
        self, table: Table, roles: Mapping[str, str], dimensions: int, start: Start = Start.ONE
    ) -> None:
        self._table, self._ports = table, 2 * dimensions
        self._general, rest, firing = roles["general"], roles["quiescent"], roles["firing"]
        self._border = roles["border"]
        self._right_border = roles.get(RIGHT_BORDER, self._border)
        mere_borders = {
            border
            for border in (self._border, self._right_border)
            if border != self._general and (table.keeps_unmatched or not table.is_state(border))
        }
        others = [symbol for symbol in table.symbols if symbol not in {rest, firing, *mere_borders}]
        self._symbols = [rest, *others, firing]
        self._words = {symbol: word for word, symbol in enumerate(self._symbols)}
        self._read: dict[int | None, str] = dict(enumerate(self._symbols))
        self._read[None] = self._border
        self._special: dict[str, State] = {rest: LATENT, firing: FIRING}
        self.states, self.bits = others, (len(self._symbols) - 1).bit_length()
        self.word_after_firing = self._words[firing]
        self.mirrored = self._must_mirror(start)

    def _must_mirror(self, start: Start) -> bool:
        table, rest = self._table, self._symbols[0]
        on_left = table.can_start(self._general, rest, self._border, 1)
        on_right = table.can_start(self._general, rest, self._right_border, -1)
        if table.start is Start.LAST and on_left and not on_right:
            raise InputError("puts the general on the right, but its rules start from the left.")
        if start is Start.NODE:
            return False
        if start is Start.LAST:
            return on_left and not on_right
        return table.start is Start.LAST or (on_right and not on_left)

    def check_quiescence(self, topology: Grid, start: Start) -> None:
        """A cell must sleep on among sleeping neighbours, and at an end without a general."""
        inboxes: list[Inbox] = [(0, 0, 0, 0)]
        if start is Start.LAST:
            inboxes.append((None, 0, 0, 0))
        elif start in (Start.ONE, Start.CORNERS) and not topology.wrapped:
            inboxes.append((0, None, 0, 0))
        rest = self._symbols[0]
        for inbox in inboxes:
            cells = self._cells(rest, inbox[: self._ports])
            if (found := self._table.match(cells)) and found[0] != rest:
                raise InputError(
                    f"line {found[1]}: ({', '.join(cells)}) gives {found[0]}, but a quiescent cell "
                    "must stay so until it is woken. Mend the rule, or give --quiescent."
                )

    def start(self) -> Move:
        return self._general, (self._words[self._general],) * self._ports

    def label(self, state: State) -> str:
        if state is LATENT:
            return self._symbols[0]
        return self._symbols[-1] if state is FIRING else str(state)

    role = label

    def name_word(self, sending: Sending) -> str | None:
        return self._read.get(sending.word)

    def step(self, state: State, inbox: Inbox) -> Move:
        cells = self._cells(self.label(state), inbox)
        self._table.check_border(cells, self._border)
        found = self._table.match(cells)
        if found is None and state is LATENT and not any(inbox):
            return LATENT, (0,) * self._ports
        if found is None:
            raise NoRuleError(f"no rule for ({', '.join(cells)})")
        symbol, line = found
        if symbol not in self._words:
            raise NoRuleError(f"line {line} turns ({', '.join(cells)}) into the border")
        return self._special.get(symbol, symbol), (self._words[symbol],) * self._ports

    def _cells(self, own: str, inbox: Inbox) -> tuple[str, ...]:
        try:
            left, right, *across = map(self._read.__getitem__, inbox)
        except KeyError:
            raise NoRuleError(f"{own} read a word that is the number of no state") from None
        across = across or [self._border] * (2 * self._table.dimensions - 2)
        if self.mirrored:
            left, right = right, left
        if inbox[LEFT if self.mirrored else RIGHT] is None:
            right = self._right_border
        return left, own, right, *across


def table_solution(
    name: str,
    table: Table,
    roles: Mapping[str, str],
    topology: Topology,
    start: Start,
    as_is: bool,
) -> Solution:
    """The table, carried over to this network by whatever compositions that takes."""
    if not isinstance(topology, Grid) or topology.dimensions > 2:
        raise InputError(
            f"a table is for one or two dimensions, not for {topology}. Use --automaton there."
        )
    dimensions = min(table.dimensions, topology.dimensions)
    if as_is and (topology.one_way or dimensions != topology.dimensions):
        raise InputError(f"this table cannot run on the {topology} as it is. Leave out --as-is.")
    if table.start is Start.ENDS and start is not Start.ENDS:
        raise InputError("declares a general at each end of the line. Give --start ends.")
    home = topology if as_is else Grid((False,) * dimensions)
    own_start = start if home == topology else Start.ONE
    automaton = TableAutomaton(table, roles, dimensions, own_start)
    if automaton.mirrored:
        name += ", mirrored"
    automaton.check_quiescence(home, own_start)
    solution = Solution(name, automaton, home, UNKNOWN, own_start)
    if home != topology:
        solution = _carried_over(solution, dimensions, topology, start)
        name += f", {solution.name}"
    return replace(solution, name=name, topology=topology, equal_sides=False)


def _carried_over(solution: Solution, dimensions: int, topology: Grid, start: Start) -> Solution:
    if not is_one_of_the_six(topology):
        raise InputError(f"no composition carries a table over to the {topology}.")
    if not topology.wrapped and start not in (Start.ONE, Start.LAST):
        raise InputError(
            f"on the {topology}, a line's table runs along the antidiagonals, so it can only "
            "start from the first or the last cell. Use start 'one' or 'last'."
        )
    if dimensions < topology.dimensions:
        solution = compose.line_on_square(solution)
    if topology.wrapped:
        return compose.one_way(solution) if topology.one_way else compose.cut_open(solution)
    return compose.mirrored(solution) if start is Start.LAST else solution
