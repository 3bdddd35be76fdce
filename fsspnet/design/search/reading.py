"""From what the user asks for to a problem, or to a refusal."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count, islice
from typing import Final

from fsspnet.design.search.problem import Cells, Problem
from fsspnet.files.scenario import Scenario
from fsspnet.model.errors import InputError, blame
from fsspnet.model.formula import Formula, N
from fsspnet.model.grid import LINE
from fsspnet.model.network import Size, Start
from fsspnet.plans.choice import Pace, read_time
from fsspnet.plans.tables import settled_table, table_name
from fsspnet.tables.settled import SettledTable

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
    table, number = settled_table(scenario, partial=True)
    with blame(table_name(scenario.rules, number)):
        if table.rules.start is Start.ENDS:
            raise InputError("declares a general at each end, but a search is for one general.")
        first = [table.quiescent, table.general]
        spare = [symbol for symbol in table.states if symbol not in (*first, table.firing)]
        symbols = [*first, *spare, table.firing]
        if len(symbols) > (states or MOST_STATES):
            raise InputError(f"has {len(symbols)} states, more than {states or MOST_STATES}.")
        problem = Problem(_names(symbols, states or len(symbols)), times, {})
        given = dict(_given_rules(problem, table, symbols))
    return replace(problem, given=given), table.is_mirrored(Start.ONE)


def _given_rules(
    problem: Problem, table: SettledTable, symbols: list[str]
) -> Iterator[tuple[Cells, int]]:
    """Yield the table's rules in the problem's numbers, with the general on the left."""
    symbol_of = dict(enumerate(symbols[:-1])) | {problem.firing: symbols[-1]}
    number_of = {symbol: state for state, symbol in symbol_of.items()}
    lefts, rights = (symbol_of | {problem.border: border} for border in table.borders)
    mirrored = table.is_mirrored(Start.ONE)
    must_stay_idle = table.must_stay_idle(Start.ONE, wrapped=False)
    for cells in problem.neighbourhoods():
        if not all(state in lefts for state in cells):
            continue
        left, own, right = cells[::-1] if mirrored else cells
        read = lefts[left], symbol_of[own], rights[right]
        if (after := table.next_symbol(read)) is None:
            continue
        if after not in number_of:
            raise InputError(f"turns ({', '.join(read)}) into the border. Take that rule out.")
        if read in must_stay_idle and after != table.quiescent:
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
