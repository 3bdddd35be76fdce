"""Any automaton of the line as a classic table, in which a cell reads its neighbours' states.

A cell of ours reads words. A state of the classic table is therefore one of our states together
with the words that were sent on entering it, which is all that a neighbour needs to know.
"""

from collections import defaultdict
from collections.abc import Iterable
from itertools import product
from typing import Final

from fsspnet.model import limits
from fsspnet.model.automaton import Inbox
from fsspnet.model.errors import InputError
from fsspnet.model.grid import LEFT, LINE, RIGHT
from fsspnet.model.squad import Squad
from fsspnet.tables import machine
from fsspnet.tables.closure import pairs_of_any_run
from fsspnet.tables.machine import Machine, Response

BORDER, QUIESCENT, GENERAL, FIRE = range(4)
_MOST_PAIRS: Final = 100_000


class Flattened:
    """The numbered states, and the rules among them that some line may need.

    It starts without rules. Call `add_sizes`, or `add_all_sizes` and perhaps `spell_out_rules`.
    Each raises InputError if the table would be too large to be read back.
    """

    def __init__(self, squad: Squad) -> None:
        self._squad = squad
        # With the unread words as 0, a state would be split in three by the borders beside it.
        self._machine = Machine.of(squad, keeps_unread=True)
        resting, firing = (machine.QUIESCENT, (0, 0)), (machine.FIRE, (0, 0))
        self.moves: list[Response] = [resting, resting, self._machine.start, firing]
        """What each state stands for. The border's entry only holds its place."""
        self._numbers = {resting: QUIESCENT, self._machine.start: GENERAL}
        self.steps: dict[tuple[int, Inbox], int | None] = {}
        """The next state by the words read, or None where the automaton has no rule."""
        self.rules: dict[tuple[int, int, int], int] = {}
        """The next state by left, self and right."""
        self._flanks: dict[int, tuple[set[int], set[int]]] = defaultdict(lambda: (set(), set()))
        """For each state, the states that may stand on its left, and those on its right."""

    def word(self, state: int, port: int) -> int | None:
        """Return the word that a state sends on this port, which for the border is None."""
        return None if state == BORDER else self.moves[state][1][port]

    def labels(self) -> list[str]:
        """Return what the automaton's logs call each state."""
        return ["border", *(label for label, _ in self.labels_and_roles())]

    def labels_and_roles(self) -> list[tuple[str, str]]:
        """Return the label and the role of each state after the border."""
        own_states = self._machine.states
        return [self._squad.label_and_role(own_states[state]) for state, _ in self.moves[1:]]

    def add_sizes(self, sizes: Iterable[tuple[int, int]]) -> None:
        """Add the rules that lines of these sizes use. Each size comes with its budget of ticks."""
        for n, budget in sizes:
            for cells, _ in self._machine.run(LINE.network(n, self._squad.network.start), budget):
                row = [BORDER, *map(self._numbers.__getitem__, cells), BORDER]
                for triple in zip(row, row[1:], row[2:], strict=False):
                    if triple not in self.rules:
                        self._add_rule(*triple)

    def add_all_sizes(self) -> None:
        """Add enough `steps` for every n, from the pairs of states that may stand side by side."""
        start = LINE.start_kind(self._squad.network.start)
        pairs = pairs_of_any_run(self._machine, start, _MOST_PAIRS)
        if pairs is None:
            raise too_large_to_export(f"more than {_MOST_PAIRS:,} pairs of states may meet")
        for left, right in (map(self._number, pair) for pair in pairs):
            self._flanks[right][LEFT].add(left)
            self._flanks[left][RIGHT].add(right)
        del self._flanks[BORDER]
        for state, (lefts, rights) in self._flanks.items():
            from_left = dict.fromkeys(self.word(left, RIGHT) for left in lefts)
            from_right = dict.fromkeys(self.word(right, LEFT) for right in rights)
            for inbox in product(from_left, from_right):
                self._step(state, inbox)

    def spell_out_rules(self) -> None:
        """After `add_all_sizes`, add a rule for each state between any two that may flank it."""
        count = sum(len(lefts) * len(rights) for lefts, rights in self._flanks.values())
        if count > limits.RULES:
            reason = f"it may need {count:,} rules, over the limit of {limits.RULES:,}"
            raise too_large_to_export(reason)
        for state, flanks in self._flanks.items():
            for left, right in product(*flanks):
                self._add_rule(left, state, right)

    def _add_rule(self, left: int, state: int, right: int) -> None:
        after = self._step(state, (self.word(left, RIGHT), self.word(right, LEFT)))
        if after is not None:
            self.rules[left, state, right] = after
        if len(self.rules) > limits.RULES:
            raise too_large_to_export(f"it needs more than {limits.RULES:,} rules")

    def _step(self, state: int, inbox: Inbox) -> int | None:
        if (state, inbox) not in self.steps:
            response = self._machine.step(self.moves[state][0], inbox)
            self.steps[state, inbox] = response and self._number(response)
        return self.steps[state, inbox]

    def _number(self, response: Response | None) -> int:
        """Return the state for what a cell holds and sends, or for None the border."""
        if response is None:
            return BORDER
        if response[0] == machine.FIRE:
            return FIRE
        number = self._numbers.setdefault(response, len(self.moves))
        if number == len(self.moves):
            self.moves.append(response)
        if number >= limits.TABLE_STATES:
            raise too_large_to_export(f"it may need more than {limits.TABLE_STATES:,} states")
        return number


def too_large_to_export(reason: str) -> InputError:
    return InputError(
        f"the automaton is too large to export: {reason}. "
        "With a short --sizes, only what those sizes use is written."
    )
