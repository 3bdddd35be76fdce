"""A line's automaton as a classic table, whose states are a state and the words sent with it."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise, product
from typing import Final

from fsspnet.model import limits
from fsspnet.model.automaton import FIRING, LATENT, Inbox, Move
from fsspnet.model.domain import state_key
from fsspnet.model.errors import InputError, NoRuleError
from fsspnet.model.grid import LEFT, LINE, RIGHT
from fsspnet.model.network import Start
from fsspnet.model.squad import Squad

BORDER, QUIESCENT, GENERAL, FIRE = range(4)
_MOST_PAIRS: Final = 100_000


class Flattened:
    """The numbered states, and the rules among them that some line may need."""

    def __init__(self, squad: Squad) -> None:
        self._squad = squad
        self.moves: list[Move] = [
            (None, (0, 0)),
            (LATENT, (0, 0)),
            squad.first_move(True, ports=2),
            (FIRING, (0, 0)),
        ]
        self._numbers = {state_key(move): number for number, move in enumerate(self.moves)}
        self.steps: dict[tuple[int, Inbox], int | None] = {}
        """The next state by the words read, which is all that matters of the neighbours."""
        self.rules: dict[tuple[int, int, int], int] = {}
        self._sides: tuple[dict[int, set[int]], ...] = defaultdict(set), defaultdict(set)
        """For each side, the states that may stand there beside each state."""

    def word(self, state: int, port: int) -> int | None:
        return None if state == BORDER else self.moves[state][1][port]

    def add_sizes(self, sizes: Iterable[tuple[int, int]]) -> None:
        """The rules that lines of these sizes use, each within its budget."""
        for n, budget in sizes:
            generals = LINE.network(n, self._squad.network.start).generals
            row: list[int | None] = [
                GENERAL if cell in generals else QUIESCENT for cell in range(n)
            ]
            for _ in range(budget):
                if FIRE in row or None in row:
                    break
                cells = [BORDER, *filter(None, row), BORDER]
                row = list(map(self._add_rule, cells, cells[1:], cells[2:]))

    def add_all_sizes(self) -> None:
        """Enough rules for every n: close the set of adjacent pairs under the automaton's step."""
        sides = self._sides
        start = LINE.start_kind(self._squad.network.start)
        places = "0123" if start is Start.NODE else [start]
        pairs: set[tuple[int, int]] = set()
        for line in (LINE.network(n, place) for n in (2, 4) for place in places[:n]):
            row = (GENERAL if cell in line.generals else QUIESCENT for cell in range(line.cells))
            pairs.update(pairwise([BORDER, *row, BORDER]))
        known = 0
        while known < len(pairs):
            known = len(pairs)
            if known > _MOST_PAIRS:
                raise too_large_to_export(f"more than {_MOST_PAIRS:,} pairs of states may meet")
            for left, right in pairs:
                sides[LEFT][right].add(left)
                sides[RIGHT][left].add(right)
            heard = [
                {
                    state: {self.word(other, port ^ 1) for other in others}
                    for state, others in side.items()
                }
                for port, side in enumerate(sides)
            ]
            for left, right in list(pairs):
                to_left, to_right = self.word(right, LEFT), self.word(left, RIGHT)
                lefts = self._successors(left, product(heard[LEFT].get(left, ()), [to_left]))
                rights = self._successors(right, product([to_right], heard[RIGHT].get(right, ())))
                pairs.update(product(lefts, rights))

    def spell_out_rules(self) -> None:
        """After `add_all_sizes`: a rule for each state between any two that may flank it."""
        lefts, rights = self._sides
        states = [state for state in lefts if state != BORDER]
        count = sum(len(lefts[state]) * len(rights[state]) for state in states)
        if count > limits.RULES:
            reason = f"it may need {count:,} rules, over the limit of {limits.RULES:,}"
            raise too_large_to_export(reason)
        for state in states:
            for left, right in product(lefts[state], rights[state]):
                self._add_rule(left, state, right)

    def _successors(self, state: int, inboxes: Iterable[Inbox]) -> set[int]:
        """A run ends at its first firing, so nothing ever stands beside the firing state."""
        if state == BORDER:
            return {BORDER}
        found = (self._step(state, inbox) for inbox in inboxes)
        return {after for after in found if after is not None and after != FIRE}

    def _add_rule(self, left: int, state: int, right: int) -> int | None:
        after = self._step(state, (self.word(left, RIGHT), self.word(right, LEFT)))
        if after is not None:
            self.rules[left, state, right] = after
        if len(self.rules) > limits.RULES:
            raise too_large_to_export(f"it needs more than {limits.RULES:,} rules")
        return after

    def _step(self, state: int, inbox: Inbox) -> int | None:
        if (state, inbox) not in self.steps:
            try:
                move = self._squad.next_move(self.moves[state][0], inbox)
            except NoRuleError:
                self.steps[state, inbox] = None
            else:
                self.steps[state, inbox] = FIRE if move[0] is FIRING else self._number(move)
        return self.steps[state, inbox]

    def _number(self, move: Move) -> int:
        number = self._numbers.setdefault(state_key(move), len(self.moves))
        if number == len(self.moves):
            self.moves.append(move)
        if number >= limits.TABLE_STATES:
            raise too_large_to_export(f"it may need more than {limits.TABLE_STATES:,} states")
        return number

    def labels(self) -> list[str]:
        return ["border", *(self._squad.label_and_role(state)[0] for state, _ in self.moves[1:])]


def too_large_to_export(reason: str) -> InputError:
    return InputError(
        f"the automaton is too large to export: {reason}. "
        "With a short --sizes, only what those sizes use is written."
    )
