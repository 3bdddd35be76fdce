"""Remapping: fewer states than merging can give, by naming the cells of a run anew.

Each round labels the cells of every run by their contexts, and lets a solver give each context a
new state, and some of them new words, so that the runs are again those of a table. The cells fire
just when they did, so the new table is right wherever the original is. A round that removes no
state still changes the table, and so gives the next round other contexts.
"""

import random
import time
from collections import Counter, deque
from collections.abc import Iterator
from typing import Final

from fsspnet.design.minimise.draft import Draft
from fsspnet.design.minimise.remap_contexts import contexts_of
from fsspnet.design.minimise.remap_solver import Assignment
from fsspnet.tables.closure import Networks
from fsspnet.tables.machine import Response

_SHAKES_IN_A_ROUND: Final = 60
_TRIES_IN_A_ROUND: Final = 20
_TRIES_FOR_A_PLAIN_TABLE: Final = 80
"""A plain table gains rules as it loses states, so that its later rounds are much slower."""


class TooManyContextsError(Exception):
    """The closure of a table's contexts takes too long, so it cannot be remapped."""


def remap(
    table: Draft, original: Draft, networks: Networks, seconds: float, seed: int
) -> Iterator[Draft]:
    """Tables with ever fewer states, or then fewer rules, until the time is up."""
    deadline, chance = time.monotonic() + seconds, random.Random(seed)
    least = table.size, 0
    tries = _TRIES_FOR_A_PLAIN_TABLE if table.plain else _TRIES_IN_A_ROUND
    contexts = contexts_of(table, original, networks)
    if contexts is None:
        raise TooManyContextsError
    while time.monotonic() < deadline:
        with Assignment(contexts, chance, deadline) as assignment:
            for responses in _round(assignment, tries, chance):
                table = contexts.table_with(responses)
                if (table.size, len(table.rules)) < least:
                    least = table.size, len(table.rules)
                    yield table
        if time.monotonic() < deadline:
            contexts = contexts_of(table, original, networks) or contexts


def _round(assignment: Assignment, tries: int, chance: random.Random) -> Iterator[list[Response]]:
    """The responses after each state that goes, and at the end. Rare states are tried first."""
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
