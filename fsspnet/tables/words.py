"""A table that sends words: from (state, words read) to (state, words sent)."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Final, TypeAlias

from fsspnet.model.automaton import FIRING, LATENT, Automaton, Inbox, Move, Outbox, State, silent
from fsspnet.model.errors import InputError, NoRuleError
from fsspnet.model.formula import UNKNOWN
from fsspnet.model.grid import Grid
from fsspnet.model.network import Start, Topology
from fsspnet.solutions.adapters import Mirrored
from fsspnet.solutions.solution import Solution

BORDER_MARK: Final = "*"
NETWORKS: Final = {
    str(grid): grid
    for wraps, one_way in ((False, False), (True, False), (True, True))
    for grid in (Grid((wraps,), one_way), Grid((wraps, wraps), one_way))
}

Reading: TypeAlias = tuple[str, Inbox]
"""A state's name, and the words that it reads."""
NamedMove: TypeAlias = tuple[str, Outbox]
"""A state's name, and the words that are sent on entering it."""


@dataclass(frozen=True)
class WordTable:
    """The rules of an automaton whose cells send words of their own choosing, and not their states.

    A quiescent cell that reads only zeros and borders needs no rule to stay quiescent.
    """

    topology: Grid
    bits: int
    general: NamedMove
    """What a general holds and sends at time 1."""
    rules: Mapping[Reading, NamedMove]
    start: Start = Start.ONE
    quiescent: str = "s0"
    firing: str = "F"

    @property
    def states(self) -> list[str]:
        """Return the names of the states, with the quiescent one first and the firing one last."""
        held = (state for state, _ in self.rules)
        entered = (state for state, _ in self.rules.values())
        names = dict.fromkeys([self.quiescent, self.general[0], *held, *entered])
        return [*(name for name in names if name != self.firing), self.firing]


class WordAutomaton(Automaton):
    """A cell that looks its move up in a table that sends words."""

    def __init__(self, table: WordTable) -> None:
        self.table = table
        self.bits, self.states = table.bits, table.states[1:-1]
        self._special: dict[str, State] = {table.quiescent: LATENT, table.firing: FIRING}

    def start(self) -> Move:
        return self._move(*self.table.general)

    def step(self, state: State, inbox: Inbox) -> Move:
        name = self.label(state)
        if move := self.table.rules.get((name, inbox)):
            return self._move(*move)
        if state is LATENT and not any(inbox):
            return LATENT, silent(inbox)
        raise NoRuleError(f"no rule for {name} reading {words_text(inbox)}")

    def label(self, state: State) -> str:
        if state is LATENT:
            return self.table.quiescent
        return self.table.firing if state is FIRING else str(state)

    role = label

    def _move(self, name: str, words: Outbox) -> Move:
        return self._special.get(name, name), words


def word_solution(
    name: str, table: WordTable, topology: Topology, start: Start, as_is: bool
) -> Solution:
    """Return the table as a solution, mirrored if its general stands in the opposite cell.

    Raise InputError for another network than it declares, unless `as_is` is set and the ports fit.
    """
    home = table.topology
    same_ports = isinstance(topology, Grid) and topology.input_names == home.input_names
    same_ports = same_ports and topology.output_names == home.output_names
    if topology != home and not (as_is and same_ports):
        raise InputError(
            f"declares the network {home}, and so does not run on the {topology}. "
            f"Leave out the topology{', or give --as-is to try it there' if same_ports else ''}."
        )
    solution = Solution(name, WordAutomaton(table), topology, UNKNOWN, start, equal_sides=False)
    if {start, table.start} == {Start.ONE, Start.LAST} and home.bordered and not as_is:
        return replace(solution, name=f"{name}, mirrored", automaton=Mirrored(solution.automaton))
    return solution


def words_text(words: Inbox) -> str:
    """Return the words as a table's file has them, with a mark for the border."""
    return " ".join(BORDER_MARK if word is None else str(word) for word in words)
