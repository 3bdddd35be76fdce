"""Scenarios that are made from another: to run it again, to try a hint, or to check a result."""

import os
from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations
from pathlib import Path
from typing import Any

from fsspnet.files.keys import READING_KEYS
from fsspnet.files.scenario import Scenario
from fsspnet.files.table_file import TableFile
from fsspnet.model.network import Start
from fsspnet.plans.tables import with_first_table_alone
from fsspnet.tables.read.source import STANDARD_ORDER

_MOST_CHARACTERS_FOR_A_HINT = 1 << 18
_TICKS_FOR_A_HINT = 2_000


def in_one_process(scenario: Scenario) -> Scenario:
    """Return a saved scenario as it is replayed: without workers, and keeping no history."""
    return replace(scenario, workers=None, history=False)


def without_automaton(scenario: Scenario) -> Scenario:
    """Return the scenario less its Python automaton, whose path may differ from host to host."""
    return replace(scenario, automaton=None)


def resumed(saved: Scenario, changes: Scenario) -> Scenario:
    """Return a saved scenario under these changes. Its own workers are cut to the cores here."""
    scenario = replace(saved, **changes.given(changes.origins))
    workers = changes.workers or min(scenario.workers or 1, os.cpu_count() or 1)
    return replace(scenario, workers=workers if workers > 1 else None)


def with_time_stated(scenario: Scenario) -> Scenario:
    """Return the scenario with the minimal time, unless it names another."""
    return replace(scenario, time=scenario.time or "minimal")


def within_ticks(scenario: Scenario, max_ticks: int, *, keep_as_is: bool) -> Scenario:
    """Return the scenario with this budget in place of a stated time."""
    as_is = scenario.as_is if keep_as_is else None
    return replace(scenario, time=None, max_ticks=max_ticks, as_is=as_is)


def with_table_instead(scenario: Scenario, path: Path, text: str) -> Scenario:
    """Return the scenario with this table for its own table or automaton, and their keys unset."""
    unset: dict[str, Any] = dict.fromkeys([*READING_KEYS, "automaton", "bits"])
    return replace(scenario, rules=TableFile(path, text), **unset)


def on_the_line(scenario: Scenario) -> Scenario | None:
    """Return the scenario's table alone on a plain line, or None if no hint could help it."""
    from fsspnet.tables.read.words import sends_words  # Most runs need none of the readers.

    if scenario.start not in (None, "one", "last", "ends"):
        return None
    scenario = with_first_table_alone(scenario)
    if scenario.rules is None or len(scenario.rules.text) > _MOST_CHARACTERS_FOR_A_HINT:
        return None
    if sends_words(scenario.rules.text, scenario.layout):  # It declares all that a hint could.
        return None
    plain = replace(scenario, topology=None, as_is=None, bits=None, time=None, faults=None)
    return replace(plain, engine=None, max_ticks=_TICKS_FOR_A_HINT)


def other_readings(scenario: Scenario) -> Iterator[tuple[str, Scenario]]:
    """Yield each flag that reads the table in another way, with the scenario that it gives."""
    opposite: dict[str | None, Start] = {
        None: Start.LAST,
        Start.ONE: Start.LAST,
        Start.LAST: Start.ONE,
    }
    if start := opposite.get(scenario.start):
        yield f"--start {start}", replace(scenario, start=start)
    orders = permutations(STANDARD_ORDER)
    for order in sorted(orders, key=lambda o: o.index("left") > o.index("right")):  # mirrors last
        if order != scenario.order:
            yield f"--order {','.join(order)}", replace(scenario, order=order)
