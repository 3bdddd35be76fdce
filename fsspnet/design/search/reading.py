"""From what the user asks for to a problem, or to a refusal."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count, islice
from typing import Final, cast

from fsspnet.design.search.problem import OPEN, Cells, Problem
from fsspnet.files.scenario import Scenario
from fsspnet.model.errors import InputError, blame
from fsspnet.model.formula import Formula, N
from fsspnet.model.grid import LINE
from fsspnet.model.network import Size, Start
from fsspnet.plans.choice import Pace, read_time
from fsspnet.plans.tables import tables_in
from fsspnet.tables.automaton import TableAutomaton
from fsspnet.tables.roles import settle_roles
from fsspnet.tables.table import RIGHT_BORDER, ROLES, Table

MOST_STATES: Final = 64
_MOST_CELL_TICKS: Final = 10**9


def asked_time(scenario: Scenario) -> Formula:
    with scenario.blame("time"):
        asked = read_time(scenario.time) if scenario.time else Pace.MINIMAL
    return N * 2 - 1 if isinstance(asked, Pace) else asked


def firing_times(sizes: Sequence[Size], time: Formula) -> dict[int, int]:
    times, cell_ticks = {}, 0
    for n in sizes:
        if not isinstance(n, int):
            raise InputError("a search is for lines, so a size is one number, as in 2..9.")
        times[n] = time(LINE.network(n, "one")) if n * n <= _MOST_CELL_TICKS else n
        if times[n] < 2:
            raise InputError(f"at n = {n}, time {time} is {times[n]}, and time 1 is the start.")
        cell_ticks += n * times[n]
        if cell_ticks > _MOST_CELL_TICKS:
            raise InputError(
                f"at n = {n}, one trial passes the limit of {_MOST_CELL_TICKS:,} cell-ticks. "
                "Search at smaller sizes, and then try the result with `fsspnet verify`."
            )
    return times


def new_problem(states: int, times: Mapping[int, int]) -> Problem:
    return Problem(_names(["L", "G", "F"], states), times, {})


def problem_from_table(
    scenario: Scenario, states: int | None, times: Mapping[int, int]
) -> tuple[Problem, bool]:
    """The problem of completing the scenario's table, and whether that was read mirrored."""
    tables = tables_in(scenario)
    with blame(str(scenario.rules)):
        if (scenario.table is None and len(tables) > 1) or (scenario.table or 1) > len(tables):
            raise InputError(f"holds {len(tables):,} table(s). Pick one with --table.")
        table = tables[(scenario.table or 1) - 1]
        if table.start is Start.ENDS:
            raise InputError("declares a general at each end, but a search is for one general.")
        table, roles = _with_roles(table, scenario)
        automaton = TableAutomaton(table, roles, dimensions=1)
        general, rest = roles["general"], roles["quiescent"]
        spare = [symbol for symbol in cast(list[str], automaton.states) if symbol != general]
        symbols = [rest, general, *spare, roles["firing"]]
        if len(symbols) > (states or MOST_STATES):
            raise InputError(f"has {len(symbols)} states, more than {states or MOST_STATES}.")
        # A table that has merely lost its first rule can look like one that starts on the right.
        wakes = table.next_in_row(general, rest, rest, border=roles["border"]) not in (None, rest)
        mirrored = automaton.mirrored and (table.start is Start.LAST or not wakes)
        problem = Problem(_names(symbols, states or len(symbols)), times, {})
        given = dict(_given_rules(problem, table, roles, symbols, mirrored))
    return replace(problem, given=given), mirrored


def _with_roles(table: Table, scenario: Scenario) -> tuple[Table, dict[str, str]]:
    """A partial table may name a state that is in none of its rules yet."""
    flags = {role: symbol for role in ROLES if (symbol := getattr(scenario, role)) is not None}
    table = replace(table, symbols=dict(table.symbols))
    for role, name in (table.roles | flags).items():
        if role != "border":
            table.declare(table.aliases.get(name, name))
    return table, settle_roles(table, flags)


def _given_rules(
    problem: Problem, table: Table, roles: Mapping[str, str], symbols: list[str], mirrored: bool
) -> Iterator[tuple[Cells, int]]:
    symbol_of = dict(enumerate(symbols[:-1])) | {problem.firing: symbols[-1]}
    number_of = {symbol: state for state, symbol in symbol_of.items()}
    border, settled = roles["border"], problem.settled_rules()
    lefts = symbol_of | {problem.border: border}
    rights = symbol_of | {problem.border: roles.get(RIGHT_BORDER, border)}
    for cells in problem.neighbourhoods():
        if not all(state in lefts for state in cells):
            continue
        left, own, right = cells[::-1] if mirrored else cells
        read = lefts[left], symbol_of[own], rights[right]
        if (after := table.next_in_row(*read, border=border)) is None:
            continue
        if after not in number_of:
            raise InputError(f"turns ({', '.join(read)}) into the border. Take that rule out.")
        if settled[problem.index(cells)] not in (OPEN, number_of[after]):
            raise InputError(
                f"({', '.join(read)}) gives {after}, but a quiescent cell must stay so until it is "
                "woken. Mend the rule, or give --quiescent."
            )
        yield cells, number_of[after]


def _names(symbols: list[str], states: int) -> tuple[str, ...]:
    """Those of the symbols that a plain table can hold, and new ones before the firing state."""
    candidates = (f"{letter}{at or ''}" for at in count() for letter in "ABCDEHJKMNPRSTUVWYZ")
    unused = (name for name in candidates if name not in symbols)
    kept = [name if re.fullmatch(r"\w+", name) else next(unused) for name in symbols]
    return *kept[:-1], *islice(unused, states - len(symbols)), kept[-1]
