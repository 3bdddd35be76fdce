"""Giving a table's states their symbols and roles, and telling them from marks of no rule."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Set
from typing import Final, TypeAlias

from fsspnet.tables.read.programs.constants import Constant, Names, State
from fsspnet.tables.read.programs.roles import means_unused, role_named

Cells: TypeAlias = tuple[State, ...]
"""Left, self, right."""

_SIZE: Final = re.compile(
    r"(?i)[nk]|(n|nb|num|max|total)_?(of_)?(states?|symbols?)|(n|nb|num|max|min)_.*"
    r"|.*(size|count|states|len|length|width|height|steps|cells|soldiers)|true|false|debug"
)


def symbols_of(states: Set[State], written: Mapping[State, str], names: Names) -> dict[State, str]:
    """A number goes by the constant that the table writes it with, or by one defined beside those.

    A table of bare numbers keeps them, unless constants name every one of its states.
    """
    used = [names.constants[name] for name in written.values() if name in names.constants]
    enums, lines = {constant.enum for constant in used}, [c.line for c in used[:100]]
    candidates = defaultdict(list)
    for constant in _state_constants(names):
        if constant.state in states and (not used or constant.enum in enums or not constant.enum):
            candidates[constant.state].append(constant)

    def distance(constant: Constant) -> tuple[bool, int]:
        return not constant.enum, min((abs(constant.line - line) for line in lines), default=0)

    numbers = {state for state in states if isinstance(state, int)}
    named: dict[State, str] = {state: written[state] for state in numbers if state in written}
    if named or all(len(candidates[state]) == 1 for state in numbers):
        for state in numbers - named.keys():
            if candidates[state]:
                named[state] = min(candidates[state], key=distance).name
    return {state: named.get(state, str(state)) for state in states}


def _state_constants(names: Names) -> Iterable[Constant]:
    for constant in names.constants.values():
        if (constant.enum or not constant.name.islower()) and not _SIZE.fullmatch(constant.name):
            yield constant


def named_roles(states: Set[State], names: Names) -> dict[str, State]:
    """The roles that the names of constants or states give to exactly one state."""
    claims: dict[str | None, set[State]] = defaultdict(set)
    for state in states:
        if isinstance(state, str):
            claims[role_named(state)].add(state)
    for name, state, _, enum in names.constants.values():
        is_position = name.islower() and isinstance(state, int) and not enum  # `general = 0`
        if state in states and not is_position:
            claims[role_named(name)].add(state)
    return {role: found.pop() for role, found in claims.items() if role and len(found) == 1}


def unused_marks(
    rules: Mapping[Cells, State],
    inputs: Set[State],
    written: Mapping[State, str],
    firing: State | None,
) -> set[State]:
    """The results that stand for no rule.

    The firing state is often no input either, so any other such result stays a state unless
    its sign, its name or its size gives it away. A cell that reaches it is stuck all the same.
    """
    results = set(rules.values())
    marks: set[State] = {state for state in results if isinstance(state, int) and state < 0}
    outside = results - inputs
    marks |= {state for state in outside if means_unused(written.get(state, str(state)))}
    marks -= {firing, *(state for state in results if written.get(state) == "F")}
    numbers = [state for state in inputs if isinstance(state, int)]
    if numbers:
        far = {state for state in outside if isinstance(state, int) and state > max(numbers) + 1}
        idle = {*marks, *far}
        changing = {cells[1] for cells, result in rules.items() if result not in (cells[1], *idle)}
        if firing is not None or results - idle - changing:
            marks |= {state for state in far if state != firing and written.get(state) != "F"}
    return marks
