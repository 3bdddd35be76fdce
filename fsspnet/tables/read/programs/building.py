"""Turning a draft into a table: constants resolved, positions named, and defaults filled in."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence, Set
from itertools import product
from typing import Final, TypeAlias

from fsspnet.model import limits
from fsspnet.model.errors import InputError
from fsspnet.tables.read.programs.constants import Constant, Names, StateValue
from fsspnet.tables.read.programs.entries import NOTHING, Default, ProgramRule, ProgramTable
from fsspnet.tables.read.programs.legends import Listing, choose_legend
from fsspnet.tables.read.programs.values import Atom
from fsspnet.tables.read.vocabulary import (
    STANDARD_ORDER,
    Order,
    means_any,
    means_unused,
    role_named,
)
from fsspnet.tables.table import Declaration, Rule, Table, too_many_rules

_WILDCARD: Final = "?"

RuleInputs: TypeAlias = tuple[StateValue, ...]
"""A rule's inputs, as left, self, right."""

_SIZE: Final = re.compile(
    r"(?i)[nk]|(n|nb|num|max|total)_?(of_)?(states?|symbols?)|(n|nb|num|max|min)_.*"
    r"|.*(size|count|states|len|length|width|height|steps|cells|soldiers)|true|false|debug"
)


class Builder:
    """Makes one table of a draft whose order is settled."""

    def __init__(self, draft: ProgramTable, order: Order, names: Names) -> None:
        self._draft, self._names = draft, names
        self._places = [order.index(column) for column in STANDARD_ORDER]
        self._written: dict[StateValue, str] = {}
        self._states: dict[tuple[str, str], StateValue] = {}
        self._legend: Sequence[StateValue] = []
        self._entries: dict[RuleInputs, ProgramRule] = {}
        self._rules: dict[RuleInputs, StateValue] = {}
        self._lines: dict[RuleInputs, int] = {}
        self._filled_with: Default | None = None
        self.default: Declaration | None = None
        """The default that `table` has written out as rules, if there is one."""

    def table(
        self, listings: Sequence[Listing], border: str | None
    ) -> tuple[Table, list[Declaration]]:
        """Return the table, and the roles that its keys and the names of its constants give.

        `listings` may name an array's positions, and `border` is the user's symbol for the border.
        """
        self._check_shape()
        self._legend = self._find_legend(listings)
        self._states.clear()  # The legend changes what a position stands for.
        for entry in self._draft.entries:
            self._add(entry)
        self._expand_wildcards()
        inputs = {state for cells in self._rules for state in cells}
        states = inputs | set(self._rules.values())
        roles = _named_roles(states, self._names)
        roles |= {role: self._state(atom) for role, atom in self._draft.roles.items()}
        self._check_states(inputs, roles)
        if self._draft.lengths and "border" in roles and roles["border"] not in inputs:
            raise InputError(f"line {self._draft.line}: the array has no row for the border.")
        marks = _unused_marks(self._rules, inputs, self._written, roles.get("firing"))
        states -= marks - inputs
        self._add_unused_firing(states, roles)
        self._fill_defaults(states, marks, roles)

        symbols = _symbols_of(states, self._written, self._names)
        if symbols.get("border") and border and border not in symbols.values():
            symbols["border"] = border
        table = Table(line=self._draft.line, positional=bool(self._draft.lengths))
        table.declare(*(symbols[n] for n in sorted(s for s in states if isinstance(s, int))))
        table.extend(
            [
                Rule(tuple(map(symbols.__getitem__, cells)), symbols[result], self._lines[cells])
                for cells, result in self._rules.items()
                if result not in marks
            ]
        )
        if roles.get("firing") in symbols:
            table.declare(symbols[roles["firing"]])
        self.default = self._declared_default(symbols)
        table.aliases = self._aliases(symbols, table)
        lines = {role: atom.line for role, atom in self._draft.roles.items()}
        return table, [
            Declaration(role, symbols.get(state, str(state)), lines.get(role, 0), role in lines)
            for role, state in roles.items()
        ]

    def _declared_default(self, symbols: Mapping[StateValue, str]) -> Declaration | None:
        if not self._filled_with:
            return None
        if atom := self._filled_with.result:
            return Declaration("default", symbols[self._state(atom)], atom.line)
        return Declaration("default", "keep", 0)

    def _add_unused_firing(self, states: set[StateValue], roles: dict[str, StateValue]) -> None:
        """Make a constant such as FIRE the firing state, even though no rule gives it.

        Otherwise another state would be taken for it, and a table that never fires might pass.
        """
        constants = self._names.constants
        named = [c for c in _state_constants(self._names) if role_named(c.name) == "firing"]
        kinds = {type(state) for state, name in self._written.items() if name in constants}
        if "firing" not in roles and len(named) == 1:
            name, state, *_ = named[0]
            if state not in states and type(state) in kinds:
                roles["firing"], self._written[state] = state, name
                states.add(state)

    def _aliases(self, symbols: Mapping[StateValue, str], table: Table) -> dict[str, str]:
        """Return the symbol for each constant or number by which a flag may name a state."""
        spellings = {name: constant.state for name, constant in self._names.constants.items()}
        spellings |= {str(number): state for number, state in enumerate(self._legend)}
        spellings |= {str(state): state for state in symbols}
        return {
            name: symbols[state]
            for name, state in spellings.items()
            if state in symbols and name not in table.symbols
        }

    def _state(self, atom: Atom) -> StateValue:
        if atom.kind == "expression":
            return self._resolved(atom)
        if (spelling := atom[:2]) not in self._states:
            self._states[spelling] = self._resolved(atom)
        return self._states[spelling]

    def _resolved(self, atom: Atom) -> StateValue:
        state = self._names.required_state(atom)
        if atom.kind == "name":
            self._written.setdefault(state, atom.text)
        is_index = atom.kind == "position" or (self._draft.states and state not in self._legend)
        if is_index and isinstance(state, int) and 0 <= state < len(self._legend):
            return self._legend[state]
        return state

    def _check_shape(self) -> None:
        if self._draft.faults:
            raise InputError(
                f"line {min(self._draft.faults)}: this part of the table is neither a rule "
                "nor something that can be understood."
            )
        for lengths in self._draft.lengths.values():
            if len(lengths) > 1:
                (usual, first), (odd, line), *_ = lengths.items()
                raise InputError(f"line {line} has {odd} entries where line {first} has {usual}.")

    def _find_legend(self, listings: Sequence[Listing]) -> Sequence[StateValue]:
        """Return the state at each index, or nothing if the indices themselves are the states."""
        draft, length = self._draft, max(self._draft.shape)
        if draft.states:
            legend = list(map(self._names.required_state, draft.states))
            if "border" in draft.roles and self._state(draft.roles["border"]) not in legend:
                legend.append(self._state(draft.roles["border"]))
            if len(set(legend)) < max(length, len(legend)):
                raise InputError(f"line {draft.states[0].line}: list each state, and only once.")
            return legend
        results = {self._names.required_state(entry.result) for entry in draft.entries}
        named = {state for state in results if isinstance(state, str) and not means_unused(state)}
        has_numbers = any(isinstance(state, int) and state >= 0 for state in results)
        if not length or not named or (has_numbers and len(named) == 1):
            return []
        named |= {str(state) for state in results if isinstance(state, int) and state >= 0}
        legend = list(choose_legend(listings, length, named, draft.line))
        return [self._names.required_state(Atom("string", str(name), 0)) for name in legend]

    def _add(self, entry: ProgramRule) -> None:
        """Add a rule. Only an assignment may replace an earlier one that has another result."""
        keys = entry.keys if entry.is_labelled else [entry.keys[at] for at in self._places]
        cells, line = tuple(map(self._state, keys)), entry.result.line
        if entry.result.kind == "name" and entry.result.text in NOTHING:
            result: StateValue = -1
        else:
            result = self._state(entry.result)
        if self._rules.get(cells, result) != result:
            earlier = self._entries[cells]
            is_replaced = entry.assigned_in is not None and (
                entry.assigned_in == (earlier.assigned_in or 0) or self._rules[cells] == -1
            )
            if not is_replaced:
                shown = ", ".join(self._written.get(state, str(state)) for state in cells)
                raise InputError(
                    f"line {line}: ({shown}) has another result on line {earlier.result.line}. "
                    "Keep one of the two."
                )
        self._entries[cells], self._rules[cells], self._lines[cells] = entry, result, line

    def _expand_wildcards(self) -> None:
        """Write out each rule that has a `?` for every state. The first rule that matches wins."""
        if self._draft.lengths or not any(_WILDCARD in cells for cells in self._rules):
            return
        written, lines, self._rules = self._rules, dict(self._lines), {}
        states = dict.fromkeys(s for cells, result in written.items() for s in (*cells, result))
        del states[_WILDCARD]
        if sum(len(states) ** cells.count(_WILDCARD) for cells in written) > limits.RULES:
            raise too_many_rules()
        for pattern, result in written.items():
            for cells in product(*(states if term == _WILDCARD else [term] for term in pattern)):
                if cells not in self._rules:
                    self._rules[cells], self._lines[cells] = result, lines[pattern]

    def _check_states(self, inputs: set[StateValue], roles: dict[str, StateValue]) -> None:
        """Refuse a state that is not listed, is not defined, or seems meant as a wildcard."""
        draft = self._draft
        atoms = {(a.kind, a.text): a for e in draft.entries[::-1] for a in (*e.keys, e.result)}
        has_numbers = not self._legend and any(kind in ("number", "position") for kind, _ in atoms)
        listed = {*self._legend, *roles.values(), _WILDCARD}
        owners = {cells[1] for cells in self._rules}
        all_roles_known = {"border", "firing"} <= roles.keys()
        for atom in atoms.values():
            state, where = self._state(atom), f"line {atom.line}: {atom.text[:30]}"
            if state in inputs and means_any(atom.text):
                raise InputError(f"{where} seems to stand for any state. Write '?' for that.")
            if means_unused(atom.text):
                continue
            if draft.states and state not in listed and (state in owners or all_roles_known):
                raise InputError(f"{where} is not among the states that are listed.")
            is_undefined = atom.kind == "name" and atom.text not in self._names.constants
            if is_undefined and has_numbers and role_named(atom.text) != "firing":
                raise InputError(f"{where} stands among numbers, but is not defined.")

    def _fill_defaults(
        self, states: set[StateValue], marks: set[StateValue], roles: dict[str, StateValue]
    ) -> None:
        """Give the other neighbourhoods their default, where it is a state.

        The border and the firing state need no rules, and are recognised by having none.
        """
        if not self._draft.defaults:
            return
        owners = self._states_that_step(marks, roles.get("firing"))
        owners |= {roles[role] for role in ("general", "quiescent") if role in roles} & states
        everything = sorted(states, key=str)
        for default, bounds in reversed(self._draft.defaults):
            result = self._state(default) if default else None
            if default and result not in states - marks:
                return
            if len(states) ** 3 > limits.RULES:
                raise too_many_rules()
            left, own, right = (_below(bounds[at], everything) for at in self._places)
            for cells in product(left, [state for state in own if state in owners], right):
                if cells not in self._rules:
                    self._filled_with = self._filled_with or Default(default)
                    self._rules[cells] = cells[1] if result is None else result
                    self._lines[cells] = default.line if default else self._draft.line

    def _states_that_step(
        self, marks: set[StateValue], firing: StateValue | None
    ) -> set[StateValue]:
        """Return the states that cells enter or leave, except the one that seems to be firing."""
        rules = {cells: result for cells, result in self._rules.items() if result not in marks}
        changing = {cells[1] for cells, result in rules.items() if result != cells[1]}
        final = set(rules.values()) - changing
        return changing if len(final) == 1 and firing in (None, *final) else changing | final


def _below(bound: int | None, states: list[StateValue]) -> list[StateValue]:
    """Return the states that an index reaches if it stays below the bound."""
    return [s for s in states if bound is None or not isinstance(s, int) or s < bound]


def _symbols_of(
    states: Set[StateValue], written: Mapping[StateValue, str], names: Names
) -> dict[StateValue, str]:
    """Return the symbol for each state.

    A number goes by the constant that the table writes it with, or by one defined beside those. A
    table of bare numbers keeps them, unless constants name every one of its states.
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
    named: dict[StateValue, str] = {state: written[state] for state in numbers if state in written}
    if named or all(len(candidates[state]) == 1 for state in numbers):
        for state in numbers - named.keys():
            if candidates[state]:
                named[state] = min(candidates[state], key=distance).name
    return {state: named.get(state, str(state)) for state in states}


def _state_constants(names: Names) -> Iterable[Constant]:
    """Yield the constants that may name states, and not sizes or variables."""
    for constant in names.constants.values():
        if (constant.enum or not constant.name.islower()) and not _SIZE.fullmatch(constant.name):
            yield constant


def _named_roles(states: Set[StateValue], names: Names) -> dict[str, StateValue]:
    """Return the roles that the names of constants or states give to exactly one state."""
    claims: dict[str | None, set[StateValue]] = defaultdict(set)
    for state in states:
        if isinstance(state, str):
            claims[role_named(state)].add(state)
    for name, state, _, enum in names.constants.values():
        is_position = name.islower() and isinstance(state, int) and not enum  # `general = 0`
        if state in states and not is_position:
            claims[role_named(name)].add(state)
    return {role: found.pop() for role, found in claims.items() if role and len(found) == 1}


def _unused_marks(
    rules: Mapping[RuleInputs, StateValue],
    inputs: Set[StateValue],
    written: Mapping[StateValue, str],
    firing: StateValue | None,
) -> set[StateValue]:
    """Return the results that stand for no rule.

    The firing state is often no input either, so any other such result stays a state unless its
    sign, its name or its size gives it away. A cell that reaches it is stuck all the same.
    """
    results = set(rules.values())
    outside = results - inputs
    firings = {firing, *(state for state in results if written.get(state) == "F")}
    marks: set[StateValue] = {state for state in results if isinstance(state, int) and state < 0}
    marks |= {state for state in outside if means_unused(written.get(state, str(state)))}
    marks -= firings
    numbers = [state for state in inputs if isinstance(state, int)]
    if numbers:
        far = {state for state in outside if isinstance(state, int) and state > max(numbers) + 1}
        idle = {*marks, *far}
        changing = {cells[1] for cells, result in rules.items() if result not in (cells[1], *idle)}
        if firing is not None or results - idle - changing:  # Another state can be the firing one.
            marks |= far - firings
    return marks
