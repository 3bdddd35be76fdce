"""Merging a table's states: greedily at first, and then by a search that may prove the least.

A plain table is merged by partition, since its cells read each other's states. A table that sends
words is merged by closed cover, in which an old state may be in several new ones. Each class of a
cover holds states that do not clash, and on each inbox all of them that have a rule go into one
class. Every partition that respects the rules is such a cover, so if there is no cover there is no
merge.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from contextlib import suppress
from itertools import count
from typing import Final

from fsspnet.design.minimise.constraints import clashes_of, constraints_of, large_clique, members
from fsspnet.design.minimise.draft import Draft, agreeing
from fsspnet.design.minimise.partition import Partition, greedy_merges, partition_into
from fsspnet.design.minimise.sat import OutOfEffortError, satisfy
from fsspnet.model.automaton import Inbox
from fsspnet.tables.machine import FIRE, QUIESCENT, Response

_MOST_CLAUSES: Final = 500_000
_MOST_CONFLICTS: Final = 10_000


class Merging:
    """The merges of one table. Effort is counted and not timed, so the result never varies."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        constraints = constraints_of(draft)
        self._clashes = clashes_of(constraints, draft.size)
        self._clique = large_clique(self._clashes)
        self._partition = Partition(constraints, self._clashes)
        self.at_least = len(self._clique)
        """No merge that keeps all the draft's rules has fewer states. Searching may raise it."""

    def smaller_drafts(self) -> Iterator[Draft]:
        """Yield tables with ever fewer states, each of which keeps all the rules of the first."""
        best: Draft = self._draft
        for numbers in greedy_merges(self._partition, self.at_least):
            yield (best := self._draft.renumbered(numbers))
        while smaller := self.with_fewer_than(best.size):
            yield (best := smaller)

    def with_fewer_than(self, size: int) -> Draft | None:
        """Return a merge with fewer than `size` states, or None if none was found.

        If the search shows that there is none, `at_least` becomes that size.
        """
        with suppress(OutOfEffortError):
            if not self._draft.plain:
                found = _cover_by(self._draft, size - 1, self._clashes, self._clique)
            else:
                numbers = partition_into(self._partition, size - 1, self._clique)
                found = self._draft.renumbered(numbers) if numbers else None
            if found is None:
                self.at_least = size
            return found
        return None


def _cover_by(draft: Draft, most: int, clashes: list[int], clique: list[int]) -> Draft | None:
    """Return the table merged into at most `most` states, or None if that cannot be done.

    Raise OutOfEffortError if the solver cannot tell.
    """
    if len(clique) > most:
        return None
    cover = _Cover(draft, most, clashes, clique)
    if cover.rough_clauses() > _MOST_CLAUSES:
        raise OutOfEffortError
    true = satisfy(cover.clauses(), _MOST_CONFLICTS)
    return None if true is None else cover.table(true)


class _Cover:
    """The clauses that say that a closed cover with `size` classes exists."""

    def __init__(self, draft: Draft, size: int, clashes: list[int], clique: list[int]) -> None:
        """Put clique[c] in class c, which spares the solver the ways of renumbering them."""
        self._draft, self._clashes, self._clique = draft, clashes, clique
        self._rules = draft.rules
        self._quiet = [one for state, one in draft.rules if state == QUIESCENT and not any(one)]
        """The inboxes on which the quiescent state must stay as it is."""
        spare = range(len(clique), size)
        self._classes = [
            [at for at, held in enumerate(clique) if not clash >> held & 1]
            + ([] if state == FIRE else [*spare])
            for state, clash in enumerate(clashes)
        ]
        """For each state, the classes that may hold it."""
        numbers = count(1)
        self._variables: dict[Hashable, int] = defaultdict(numbers.__next__)

    def rough_clauses(self) -> int:
        """Estimate the number of clauses, without making them."""
        counts = list(map(len, self._classes))
        for_rules = sum(
            counts[state] * counts[after] for (state, _), (after, _) in self._rules.items()
        )
        return for_rules + len(counts) * sum(counts) // 4

    def _targets(self) -> dict[tuple[int, Inbox], set[int]]:
        """Return the classes that each class may go to, on each inbox."""
        targets: dict[tuple[int, Inbox], set[int]] = defaultdict(set)
        for (state, inbox), (after, _) in self._rules.items():
            for one in self._classes[state]:
                targets[one, inbox].update(self._classes[after])
        return targets

    def _holds(self, one: int, state: int) -> int:
        """Return the variable that says that class `one` holds this state."""
        return self._variables["holds", one, state]

    def _leads(self, one: int, inbox: Inbox, other: int) -> int:
        """Return the variable that says that class `one` goes to `other` on this inbox."""
        return self._variables["leads", one, inbox, other]

    def _rests(self, one: int) -> int:
        """Return the variable that says that this class is the quiescent state."""
        return self._variables["rests", one]

    def clauses(self) -> Iterator[list[int]]:
        holds, classes, targets = self._holds, self._classes, self._targets()
        yield from ([holds(one, state)] for one, state in enumerate(self._clique))
        for state, clash in enumerate(self._clashes):
            yield [holds(one, state) for one in classes[state]]
            own = set(classes[state])
            for other in members(clash >> state << state):
                for one in own.intersection(classes[other]):
                    yield [-holds(one, state), -holds(one, other)]
        for (state, inbox), (after, _) in self._rules.items():
            for one in classes[state]:
                yield [-holds(one, state), *(self._leads(one, inbox, to) for to in classes[after])]
                for to in targets[one, inbox]:
                    follows = [holds(to, after)] if to in classes[after] else []
                    yield [-holds(one, state), -self._leads(one, inbox, to), *follows]
        yield list(map(self._rests, classes[QUIESCENT]))
        for one in classes[QUIESCENT]:
            yield [-self._rests(one), holds(one, QUIESCENT)]
            yield from ([-self._rests(one), self._leads(one, inbox, one)] for inbox in self._quiet)

    def table(self, true: set[int]) -> Draft:
        """Return the table of a solution's classes, with only the rules that can be reached."""
        classes, (general, first_words) = self._classes, self._draft.start
        resting = next(one for one in classes[QUIESCENT] if self._rests(one) in true)
        first = next(one for one in classes[general] if self._holds(one, general) in true)
        numbers = {resting: QUIESCENT, self._clique.index(FIRE): FIRE}
        start = numbers.setdefault(first, len(numbers)), first_words
        rows: dict[int, dict[Inbox, Response]] = defaultdict(dict)
        for (state, inbox), response in self._draft.rules.items():
            rows[state][inbox] = response
        rules = []
        reached = [(resting, QUIESCENT), (first, general)]
        for one, state in reached:  # It grows as we go.
            for inbox, (after, sent) in rows[state].items():
                to = next(to for to in classes[after] if self._leads(one, inbox, to) in true)
                if one == resting and inbox in self._quiet:
                    to = resting
                rules.append(((numbers[one], inbox), (numbers.setdefault(to, len(numbers)), sent)))
                if (to, after) not in reached:
                    reached.append((to, after))
        return Draft(start, agreeing(rules), self._draft.bits)
