"""A rule table as an automaton like any other: a cell's word is the number of its state."""

from dataclasses import replace

from fsspnet.model.automaton import FIRING, LATENT, Automaton, Inbox, Move, Sending, State
from fsspnet.model.errors import InputError, KeyName, NoRuleError
from fsspnet.model.formula import UNKNOWN
from fsspnet.model.grid import LEFT, RIGHT, Grid
from fsspnet.model.network import Start, Topology
from fsspnet.solutions.compose import operations as compose
from fsspnet.solutions.minimal import is_one_of_the_six
from fsspnet.solutions.solution import Solution
from fsspnet.tables.settled import SettledTable


class TableAutomaton(Automaton):
    """A cell that looks its next state up in a table, and sends that state's number on each port.

    The quiescent state is number 0, so that a cell at rest is silent, and the firing state is last.
    """

    def __init__(self, table: SettledTable, dimensions: int, start: Start = Start.ONE) -> None:
        self.table, self.mirrored = table, table.is_mirrored(start)
        self._rules, self._ports = table.rules, 2 * dimensions
        self._border, self._right_border = table.borders
        rest, firing = table.quiescent, table.firing
        others = [symbol for symbol in table.states if symbol not in (rest, firing)]
        self._symbols = [rest, *others, firing]
        self._words = {symbol: word for word, symbol in enumerate(self._symbols)}
        self._read: dict[int | None, str] = dict(enumerate(self._symbols))
        self._read[None] = self._border
        self._special: dict[str, State] = {rest: LATENT, firing: FIRING}
        self.states, self.bits = others, (len(self._symbols) - 1).bit_length()
        self.word_after_firing = self._words[firing]

    def start(self) -> Move:
        return self.table.general, (self._words[self.table.general],) * self._ports

    def label(self, state: State) -> str:
        if state is LATENT:
            return self._symbols[0]
        return self._symbols[-1] if state is FIRING else str(state)

    role = label

    def name_word(self, sending: Sending) -> str | None:
        return self._read.get(sending.word)

    def step(self, state: State, inbox: Inbox) -> Move:
        """Apply the first rule that matches. Raise NoRuleError if a woken cell has none."""
        cells = self._cells(self.label(state), inbox)
        self._rules.check_border(cells, self._border)
        found = self._rules.match(cells)
        if found is None and state is LATENT and not any(inbox):
            return LATENT, (0,) * self._ports
        if found is None:
            raise NoRuleError(f"no rule for ({', '.join(cells)})")
        symbol, line = found
        if symbol not in self._words:
            raise NoRuleError(
                f"{self._rules.rule_on(line)} turns ({', '.join(cells)}) into the border"
            )
        return self._special.get(symbol, symbol), (self._words[symbol],) * self._ports

    def _cells(self, own: str, inbox: Inbox) -> tuple[str, ...]:
        """Return the neighbourhood as the table's rules name it, mirrored if need be."""
        try:
            left, right, *across = map(self._read.__getitem__, inbox)
        except KeyError:
            raise NoRuleError(f"{own} read a word that is the number of no state") from None
        across = across or [self._border] * (2 * self._rules.dimensions - 2)
        if self.mirrored:
            left, right = right, left
        if inbox[LEFT if self.mirrored else RIGHT] is None:
            right = self._right_border
        return left, own, right, *across


def table_run_by(solution: Solution) -> SettledTable | None:
    """Return the table that the cells run, or None if they run more than a table, or none."""
    automaton = solution.automaton
    return automaton.table if isinstance(automaton, TableAutomaton) else None


def table_solution(
    name: str, table: SettledTable, topology: Topology, start: Start, as_is: bool
) -> Solution:
    """Return the table as a solution for this network, composed if it was written for another.

    With `as_is`, the cells run the bare table. Raise InputError if it cannot run there.
    """
    if not isinstance(topology, Grid) or topology.dimensions > 2:
        raise InputError(
            f"a table is for one or two dimensions, not for {topology}. Use ",
            KeyName("automaton"),
            " there.",
        )
    dimensions = min(table.rules.dimensions, topology.dimensions)
    if as_is and (topology.one_way or dimensions != topology.dimensions):
        raise InputError(f"this table cannot run on the {topology} as it is. Leave out --as-is.")
    if table.rules.start is Start.ENDS and start is not Start.ENDS and not table.end_is_guessed:
        raise InputError("declares a general at each end of the line. Give --start ends.")
    home = topology if as_is else Grid((False,) * dimensions)
    own_start = start if home == topology else Start.ONE
    automaton = TableAutomaton(table, dimensions, own_start)
    if automaton.mirrored:
        name += ", mirrored"
    _check_quiescence(table, home, own_start)
    solution = Solution(name, automaton, home, UNKNOWN, own_start)
    if home != topology:
        solution = _carried_over(solution, dimensions, topology, start)
        name += f", {solution.name}"
    return replace(solution, name=name, topology=topology, equal_sides=False)


def _check_quiescence(table: SettledTable, grid: Grid, start: Start) -> None:
    """Refuse a table in which a cell would wake by itself."""
    rest, has_rows = table.quiescent, min(table.rules.dimensions, grid.dimensions) > 1
    for row in table.must_stay_idle(start, wrapped=grid.wrapped):
        cells = (*row, rest, rest) if has_rows else table.around(row)
        if (found := table.rules.match(cells)) and found[0] != rest:
            place = f"line {found[1]}: " if table.rules.has_lines else ""
            raise InputError(
                f"{place}({', '.join(cells)}) gives {found[0]}, but a quiescent cell "
                "must stay so until it is woken. Mend the rule, or give --quiescent."
            )


def _carried_over(solution: Solution, dimensions: int, topology: Grid, start: Start) -> Solution:
    """Compose a solution for the line or the square into one for this topology and start."""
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
