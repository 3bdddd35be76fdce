"""Telling how a table's or a graph's file was read, and which of that was guessed.

The account is plain JSON, since it is the `reading` of run.json and of `verify --json`. The line
that a command prints is made from that, so a run that is opened later can be told the same way.
"""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any, TypeAlias

from fsspnet.files.scenario import Scenario
from fsspnet.model.graph import Graph
from fsspnet.model.network import Start
from fsspnet.model.regions import counted
from fsspnet.plans.candidate import Candidate
from fsspnet.solutions.solution import Solution
from fsspnet.tables.automaton import TableAutomaton
from fsspnet.tables.settled import SettledTable
from fsspnet.tables.table import ROLES
from fsspnet.tables.words import BORDER_MARK, WordAutomaton, WordTable

FileReading: TypeAlias = dict[str, Any]


def reading_of(scenario: Scenario, candidate: Candidate) -> FileReading | None:
    """Return how the candidate's table or graph was read, or None if it comes from no file."""
    table, graph = candidate.table, candidate.topology
    if table is None:
        if not isinstance(graph, Graph) or graph.reading is None:
            return None
        facts = asdict(graph.reading).items()
        return {key: list(value) if isinstance(value, tuple) else value for key, value in facts}
    guesses = {} if scenario.layout else {"layout": 0}
    if isinstance(table, WordTable):
        reading, passed_over = _of_words(table, candidate.solution), []
    else:
        reading, passed_over = _of_table(table, candidate.solution), table.rules.passed_over
        guesses |= _guesses(scenario, table, reading)
    lines = {fact: line for fact, line in guesses.items() if line}
    return reading | {"guessed": list(guesses), "lines": lines, "passed_over": list(passed_over)}


def _of_table(table: SettledTable, solution: Solution) -> FileReading:
    rules = table.rules
    default = rules.declared["default"].value if rules.declares("default") else None
    return {
        "layout": rules.layout,
        "order": list(rules.order) or None,
        "general": table.general,
        "quiescent": table.quiescent,
        "firing": table.firing,
        "border": ",".join(dict.fromkeys(table.borders)),
        "default": "keep" if rules.keeps_unmatched else default,
        "mirrored": _runs_mirrored(solution),
    }


def _runs_mirrored(solution: Solution) -> bool:
    """Tell whether the table, which may lie deep in a composition, has left and right swapped."""
    if isinstance(solution.automaton, TableAutomaton):
        return solution.automaton.mirrored
    return any(map(_runs_mirrored, solution.parts))


def _of_words(table: WordTable, solution: Solution) -> FileReading:
    while solution.parts:
        solution = solution.parts[0]
    return {
        "layout": "words",
        "order": None,
        "general": table.general[0],
        "quiescent": table.quiescent,
        "firing": table.firing,
        "border": BORDER_MARK,
        "default": None,
        "mirrored": not isinstance(solution.automaton, WordAutomaton),
    }


def _guesses(scenario: Scenario, table: SettledTable, reading: FileReading) -> dict[str, int]:
    """Return the facts that no flag or declaration gave, each with its line or else 0."""
    rules, guesses = table.rules, {}
    for key in ("order", *ROLES):
        if getattr(scenario, key) is None and not rules.declares(key):
            fact = rules.declared.get(key)  # A flag may have taken its symbol for another role.
            guesses[key] = (
                fact.line if fact and (key == "order" or fact.value == reading[key]) else 0
            )
    if rules.start is Start.LAST is table.general_end and table.end_is_guessed:
        guesses["mirrored"] = rules.declared["start"].line
    elif reading["mirrored"] and table.end_is_guessed:
        guesses["mirrored"] = 0
    return guesses


def reading_line(reading: Mapping[str, Any]) -> str:
    """Return the line in which `run` and `verify` show a reading."""
    parts = _table_parts(reading) if "layout" in reading else _graph_parts(reading)
    if guessed := reading.get("guessed"):
        parts.append(
            f"not stated, so guessed: {', '.join(guess_text(reading, fact) for fact in guessed)}"
        )
    if lines := reading.get("passed_over"):
        parts.append(f"ignored: the remark on {', '.join(f'line {line}' for line in lines)}")
    return f"reading: {'; '.join(parts)}"


def guess_text(reading: Mapping[str, Any], fact: str) -> str:
    """Return a guessed fact's name, with the line that it was guessed from if there is one."""
    line = reading.get("lines", {}).get(fact)
    return f"{fact} (line {line})" if line else fact


def _table_parts(reading: Mapping[str, Any]) -> list[str]:
    order, default = reading["order"], reading["default"]
    parts = [
        reading["layout"],
        order and f"order {','.join(order)}",
        ", ".join(f"{role} {reading[role]}" for role in ROLES),
        default and f"default {default}",
        reading["mirrored"] and "mirrored",
    ]
    return list(filter(None, parts))


def _graph_parts(reading: Mapping[str, Any]) -> list[str]:
    links = counted(reading["links"], "one-way link" if reading["directed"] else "two-way link")
    parts = [reading["format"], f"{counted(reading['nodes'], 'node')}, {links}"]
    return [*parts, f"ignored: {', '.join(reading['ignored'])}"] if reading["ignored"] else parts
