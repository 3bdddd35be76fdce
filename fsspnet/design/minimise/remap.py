"""Remapping: fewer states than merging can give, by naming the cells of a run anew.

Each round labels the cells of every run by their contexts, and lets a solver give each context a
new state, and some of them new words, so that the runs are again those of a table. The cells fire
just when they did, so the new table is right wherever the original is. A round that removes no
state still changes the table, and so gives the next round other contexts.
"""

import random
import time
from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Iterator
from itertools import combinations, product
from typing import Final, NamedTuple, Self, TypeAlias

from pysat.solvers import Solver

from fsspnet.design.minimise.draft import Draft
from fsspnet.design.minimise.remap_contexts import GENERAL, Contexts, contexts_of
from fsspnet.model.automaton import Inbox
from fsspnet.tables.closure import Networks
from fsspnet.tables.machine import FIRE, QUIESCENT, Response, Situation

_SHAKES_IN_A_ROUND: Final = 60
_TRIES_IN_A_ROUND: Final = 20
_TRIES_FOR_A_PLAIN_TABLE: Final = 80
"""A plain table gains rules as it loses states, so that its later rounds are much slower."""
_TRUE: Final = 1
_CONFLICTS: Final = 500
"""After this many conflicts, the solver gives up moving one context."""
_FREE_WORDS: Final = 0.5
"""The share of the contexts whose words may change."""
_MOST_FREE_BITS: Final = 2
_MOST_FREE_STATES: Final = 48
"""Contexts move only among so many states, since the clauses grow with their square."""

_Choice: TypeAlias = dict[int, int]
"""The values that a state or a word may take, each with the literal that says it does."""


class TooManyContextsError(Exception):
    """The closure of a table's contexts takes too long, so it cannot be remapped."""


def remap(
    table: Draft, original: Draft, networks: Networks, seconds: float, seed: int
) -> Iterator[Draft]:
    """Yield tables with ever fewer states, or as many and fewer rules, until the time is up."""
    deadline, chance = time.monotonic() + seconds, random.Random(seed)
    least = table.size, 0
    tries = _TRIES_FOR_A_PLAIN_TABLE if table.plain else _TRIES_IN_A_ROUND
    contexts = contexts_of(table, original, networks)
    if contexts is None:
        raise TooManyContextsError
    while time.monotonic() < deadline:
        with _ContextAssignment(contexts, chance, deadline) as assignment:
            for responses in _round(assignment, tries, chance):
                table = contexts.table_with(responses)
                if (table.size, len(table.rules)) < least:
                    least = table.size, len(table.rules)
                    yield table
        if time.monotonic() < deadline:
            contexts = contexts_of(table, original, networks) or contexts


class _Demand(NamedTuple):
    """A rule that the new table must have, if the literal `needed` is true."""

    needed: int
    holders: tuple[int, ...]
    """The contexts whose states it reads: the cell's, and in a plain table its neighbours'."""
    inbox: Inbox
    """The words that it reads. In a plain table, it shows only where the borders are."""
    after: int


class _ContextAssignment:
    """What each context holds and sends.

    A SAT solver changes it so that no two rules contradict. It starts as the present table has it,
    and is that of a valid table after every change.
    """

    def __init__(self, contexts: Contexts, chance: random.Random, deadline: float) -> None:
        self._contexts, self._chance, self._deadline = contexts, chance, deadline
        self._is_plain = contexts.table.plain
        self.responses = contexts.responses
        self._solver = Solver("glucose4", [[_TRUE]])
        self._variables = _TRUE
        self._same_state: dict[tuple[int, int], int] = {}
        self._same_response: dict[tuple[int, int], int] = {}
        working = sorted({state for state, _ in self.responses} - {QUIESCENT, FIRE})
        self.free_states = chance.sample(working, min(len(working), _MOST_FREE_STATES))
        self._states = list(map(self._state_choice, range(len(self.responses))))
        self._words = list(map(self._word_choices, range(len(self.responses))))
        self._demands = self._demands_of(contexts.steps)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._solver.delete()

    def vacate(self, state: int) -> bool:
        """Move the contexts out of this state, and tell whether all went. If so, it stays empty."""
        barred = {c: -choice[state] for c, choice in enumerate(self._states) if state in choice}
        while holders := [c for c, (held, _) in enumerate(self.responses) if held == state]:
            staying = set(holders) - {self._chance.choice(holders)}
            away = [no for context, no in barred.items() if context not in staying]
            if not self._solve([*away, *self._anchors(holders)]):
                return False
        self._solver.append_formula([literal] for literal in barred.values())
        return True

    def shake(self) -> None:
        """Change one context's state or word, with whatever else that takes."""
        context = self._chance.randrange(GENERAL, len(self.responses))
        changes = [-choice[value] for choice, value in self._present(context) if len(choice) > 1]
        if changes:
            self._solve([self._chance.choice(changes), *self._anchors([context])])

    def _anchors(self, moving: list[int]) -> list[int]:
        """Return literals that keep one context in each state, lest the solver just rename them."""
        contexts = [c for c in range(GENERAL, len(self.responses)) if c not in moving]
        self._chance.shuffle(contexts)
        anchors = {self.responses[context][0]: context for context in contexts}
        return [self._states[c][state] for state, c in anchors.items() if state != QUIESCENT]

    def _variable(self) -> int:
        self._variables += 1
        return self._variables

    def _choice(self, values: Iterable[int]) -> _Choice:
        """Return a literal for each value, of which the solver must make exactly one true."""
        first, *others = values
        if not others:
            return {first: _TRUE}
        choice = {value: self._variable() for value in (first, *others)}
        self._solver.add_clause(list(choice.values()))
        pairs = combinations(choice.values(), 2)
        self._solver.append_formula([-one, -other] for one, other in pairs)
        return choice

    def _state_choice(self, context: int) -> _Choice:
        state = self.responses[context][0]
        if context < GENERAL or state not in (QUIESCENT, *self.free_states):
            return self._choice([state])
        may_rest = context != GENERAL or state == QUIESCENT
        return self._choice([QUIESCENT, *self.free_states] if may_rest else self.free_states)

    def _word_choices(self, context: int) -> list[_Choice]:
        if self._is_plain:
            return []
        words, bits = self.responses[context][1], self._contexts.table.bits
        if context <= GENERAL or bits > _MOST_FREE_BITS or self._chance.random() > _FREE_WORDS:
            return [self._choice([word]) for word in words]
        return [self._choice(range(1 << bits)) for _ in words]

    def _demands_of(self, steps: dict[Situation, int]) -> list[_Demand]:
        """Return the rules that the new table needs if the contexts are to follow each other so."""
        if self._is_plain:
            return [
                _Demand(
                    _TRUE,
                    (own, *(other for other in neighbours if other is not None)),
                    tuple(None if other is None else 0 for other in neighbours),
                    after,
                )
                for (own, neighbours), after in steps.items()
            ]
        needed: dict[tuple[int, Inbox, int], int] = defaultdict(self._variable)
        for (own, neighbours), after in steps.items():
            for inbox, literals in self._inboxes(neighbours):
                self._solver.add_clause([*(-sent for sent in literals), needed[own, inbox, after]])
        return [_Demand(need, (own,), inbox, after) for (own, inbox, after), need in needed.items()]

    def _inboxes(self, neighbours: Inbox) -> Iterator[tuple[Inbox, tuple[int, ...]]]:
        """Yield each inbox that these neighbours may send, with the literals that say they do."""
        facing = self._contexts.grid.facing
        ports = (
            [(None, _TRUE)] if other is None else list(self._words[other][facing(port)].items())
            for port, other in enumerate(neighbours)
        )
        for read in product(*ports):
            yield tuple(word for word, _ in read), tuple(literal for _, literal in read)

    def _solve(self, assumed: list[int]) -> bool:
        """Move to an assignment in which these literals are true, and tell whether one was found.

        Most pairs of demands never clash, so a pair gets its clause only once it does.
        """
        if time.monotonic() >= self._deadline:
            return False
        self._solver.set_phases(self._phases())
        limit = self._conflicts() + _CONFLICTS
        while time.monotonic() < self._deadline and self._conflicts() < limit:
            self._solver.conf_budget(_CONFLICTS)
            # Expecting an interrupt keeps the solver from taking over Python's handling of Ctrl-C.
            found = self._solver.solve_limited(assumed, expect_interrupt=True)
            if found is None:
                continue
            if not found:
                break
            true = set(self._solver.get_model())
            responses = [self._response(context, true) for context in range(len(self._states))]
            if not self._forbid_clashes(responses, true):
                self.responses = responses
                return True
        return False

    def _conflicts(self) -> int:
        return int(self._solver.accum_stats()["conflicts"])

    def _phases(self) -> list[int]:
        """Return the literals of the present assignment, which the solver is to try first."""
        return [
            literal if value == present else -literal
            for context in range(len(self.responses))
            for choice, present in self._present(context)
            for value, literal in choice.items()
        ]

    def _present(self, context: int) -> Iterator[tuple[_Choice, int]]:
        """Pair each of a context's choices with its present value. A plain table has no words."""
        state, words = self.responses[context]
        return zip((self._states[context], *self._words[context]), (state, *words), strict=False)

    def _response(self, context: int, true: set[int]) -> Response:
        state, *words = (
            next(value for value, literal in choice.items() if literal in true)
            for choice in (self._states[context], *self._words[context])
        )
        return state, tuple(words)

    def _forbid_clashes(self, responses: list[Response], true: set[int]) -> bool:
        """Add clauses against this solution's clashing rules, and tell whether it had any."""
        states = [state for state, _ in responses]
        by_rule: dict[object, list[_Demand]] = defaultdict(list)
        for demand in self._demands:
            if demand.needed in true:
                by_rule[demand.inbox, *map(states.__getitem__, demand.holders)].append(demand)
        clashed = False
        for demands in by_rule.values():
            if len({responses[demand.after] for demand in demands}) == 1:
                continue
            clashed = True
            for one in demands:
                others = [d for d in demands if responses[d.after] != responses[one.after]]
                self._forbid(one, self._chance.choice(others))
        return clashed

    def _forbid(self, one: _Demand, other: _Demand) -> None:
        apart = (-self._share_state(*pair) for pair in zip(one.holders, other.holders, strict=True))
        agree = self._share_response(one.after, other.after)
        self._solver.add_clause([-one.needed, -other.needed, *apart, agree])

    def _share_state(self, one: int, other: int) -> int:
        """Return a literal that is true just if these contexts get the same state."""
        if one == other:
            return _TRUE
        pair = min(one, other), max(one, other)
        if pair not in self._same_state:
            same = self._same_state[pair] = self._variable()
            first, second = self._states[one], self._states[other]
            self._equal_if(same, first, second)
            for state in first.keys() & second.keys():
                self._solver.add_clause([-first[state], -second[state], same])
        return self._same_state[pair]

    def _share_response(self, one: int, other: int) -> int:
        """Return a literal that is true only if these contexts get the same state and words."""
        if self._is_plain:
            return self._share_state(one, other)
        pair = min(one, other), max(one, other)
        if pair not in self._same_response:
            same = self._same_response[pair] = self._variable()
            self._solver.add_clause([-same, self._share_state(one, other)])
            for first, second in zip(self._words[one], self._words[other], strict=True):
                self._equal_if(same, first, second)
        return self._same_response[pair]

    def _equal_if(self, condition: int, first: _Choice, second: _Choice) -> None:
        for value, literal in first.items():
            self._solver.add_clause([-condition, -literal, second.get(value, -_TRUE)])


def _round(
    assignment: _ContextAssignment, tries: int, chance: random.Random
) -> Iterator[list[Response]]:
    """Yield the responses whenever a state is emptied, and at the end. Rare states go first."""
    for _ in range(_SHAKES_IN_A_ROUND):
        assignment.shake()
    held = Counter(state for state, _ in assignment.responses)
    states = sorted(assignment.free_states, key=lambda state: held[state] * chance.uniform(1, 3))
    waiting = deque(states)
    for _ in range(tries):
        if not waiting:
            break
        if assignment.vacate(state := waiting.popleft()):
            yield assignment.responses
        else:
            waiting.append(state)
    yield assignment.responses
