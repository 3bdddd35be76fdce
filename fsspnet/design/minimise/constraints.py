"""What a merge must respect, and the states that it can never join."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from random import Random
from typing import Final, NamedTuple

import numpy as np

from fsspnet.design.minimise.draft import Draft
from fsspnet.tables.machine import FIRE, QUIESCENT

_MOST_PAIRS_COMPARED: Final = 2_000_000_000
_MOST_CLIQUE_STEPS: Final = 300_000


class Constraint(NamedTuple):
    """A rule as merging sees it.

    If two constraints have the same label and their states are merged, they must have the same
    output, and their next states must be merged too.
    """

    states: tuple[int, ...]
    """The cell's own state, and in a plain table also its neighbours'."""
    label: Hashable
    after: int
    output: Hashable


def constraints_of(draft: Draft) -> list[Constraint]:
    """Return a constraint for each rule of the table."""
    rules = draft.rules.items()
    if not draft.plain:
        return [
            Constraint((state,), inbox, after, (after == FIRE, sent))
            for (state, inbox), (after, sent) in rules
        ]
    # A plain table's general has only its state to wake the others with, so it is not quiescent.
    found = [Constraint((state,), "role", FIRE, state) for state in (QUIESCENT, draft.start[0])]
    for (state, inbox), (after, _) in rules:
        neighbours = [word for word in inbox if word is not None]
        borders = tuple(word is None for word in inbox)
        found.append(Constraint((state, *neighbours), borders, after, after == FIRE))
    return found


def clashes_of(constraints: list[Constraint], size: int) -> list[int]:
    """Return, for each state, a mask of the states that some series of inboxes tells apart from it.

    In a very large table it may miss some that only a long series tells apart.
    """
    alike: dict[Hashable, list[Constraint]] = defaultdict(list)
    for one in constraints:
        alike[one.label, one.states[1:]].append(one)
    clash = np.zeros((size, size + 1), bool)  # The last column stands for having no rule.
    clash[FIRE, :size] = clash[:, FIRE] = True
    clash[FIRE, FIRE] = False
    steps = []
    for group in (group for group in alike.values() if len(group) > 1):
        states, afters = np.array([(one.states[0], one.after) for one in group]).T
        numbers: dict[Hashable, int] = {}
        outputs = np.array([numbers.setdefault(one.output, len(numbers)) for one in group])
        clash[np.ix_(states, states)] |= outputs[:, None] != outputs
        steps.append((states, afters))
    for _ in range(_MOST_PAIRS_COMPARED // (len(constraints) * size)):
        known = np.count_nonzero(clash)
        for states, afters in steps:
            columns = np.full(size + 1, size)
            columns[states] = afters
            clash[states] |= clash[afters].take(columns, axis=1)
        if np.count_nonzero(clash) == known:
            break
    rows = np.packbits(clash, axis=1, bitorder="little")
    return [int.from_bytes(row.tobytes(), "little") for row in rows]


def large_clique(clashes: list[int]) -> list[int]:
    """Return many states that all clash, and so can never be merged. FIRE is the first."""
    random, steps = Random(0), 0
    best: list[int] = []
    clique = [FIRE]
    for _ in range(4 * len(clashes)):
        candidates = (1 << len(clashes)) - 1
        for state in clique:
            candidates &= clashes[state]
        while candidates:
            degrees = {one: (clashes[one] & candidates).bit_count() for one in members(candidates)}
            steps += len(degrees)
            clique.append(max(degrees, key=lambda one: degrees[one] + random.random()))
            candidates &= clashes[clique[-1]]
        best = max(clique, best, key=len)
        if steps > _MOST_CLIQUE_STEPS:
            break
        newcomer = random.randrange(len(clashes))
        clique = [state for state in best if clashes[newcomer] >> state & 1] + [newcomer]
    return sorted(best, key=lambda state: state != FIRE)


def members(states: int) -> Iterator[int]:
    """Yield the states in a mask, which are the numbers of the bits that are set."""
    while states:
        lowest = states & -states
        yield lowest.bit_length() - 1
        states ^= lowest
