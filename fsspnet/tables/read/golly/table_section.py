"""Reading a @TABLE as leniently as Golly does, and finding the row that Golly would apply.

    n_states:4
    neighborhood:oneDimensional
    symmetries:none
    var any={0,1,2}
    2,0,any,3

A row is the cell's own state, its neighbours' and its next. Golly writes a row out once for each
value of its bound variables, those that it names more than once, and then each copy once for each
symmetry. The first that matches wins. The values come in the order listed, and the variable whose
name sorts last changes slowest. `TransitionTable` finds the same row without writing any out.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Final, NamedTuple

from fsspnet.model import limits
from fsspnet.model.errors import InputError, suggest
from fsspnet.tables.read.golly.rule import (
    MOST_STATES,
    SYMMETRIES,
    TABLE_INPUTS,
    C,
    E,
    GollyRule,
    Lines,
    N,
    Offset,
    S,
    W,
    images,
)
from fsspnet.tables.table import Rule, Variable, too_many_rules

_SETTING: Final = re.compile(r"([a-z_]+)\s*:\s*(.*)", re.IGNORECASE)
_VARIABLE: Final = re.compile(r"var\s(.*)", re.IGNORECASE)
# Golly reads a number from the start of an entry, and ignores whatever follows it.
_NUMBER: Final = re.compile(r"(?:\+|-(?=0+(?![0-9])))?0*([0-9]{1,3})(?![0-9])")


class GollyTerm(NamedTuple):
    """An entry of a row: a variable, or a state, which has no name."""

    name: str
    ranks: Mapping[str, int]
    """Each state that it stands for, with its place in the list."""


_STATES: Final = [GollyTerm("", {str(state): 0}) for state in range(MOST_STATES)]


class Transition(NamedTuple):
    inputs: tuple[GollyTerm, ...]
    result: GollyTerm
    line: int

    def bound(self) -> list[GollyTerm]:
        """Return the bound variables, beginning with the one that changes slowest."""
        terms = {term.name: term for term in self.inputs if term.name}
        names = [term.name for term in (*self.inputs, self.result)]
        return [terms[name] for name in sorted(terms, reverse=True) if names.count(name) > 1]

    def result_for(self, values: Mapping[str, str]) -> str:
        return values.get(self.result.name) or next(iter(self.result.ranks))


class TransitionTable(GollyRule):
    def __init__(
        self, states: int, inputs: tuple[Offset, ...], symmetry: str, rows: list[Transition]
    ) -> None:
        super().__init__(states, inputs)
        self._symmetry, self._rows = symmetry, rows
        self._plain: dict[tuple[str, ...], Transition] = {}
        self._with_variables: list[Transition] = []
        self._admitting: dict[tuple[int, str], int] = {}
        for row in rows:
            if any(term.name for term in row.inputs):
                self._with_variables.append(row)
            else:
                key = tuple(state for term in row.inputs for state in term.ranks)
                self._plain.setdefault(key, row)

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[Rule]:
        """Yield the rows as written, but only with the neighbours that can be cells."""
        sides = (W, C, E) if self._reads_diagonals else (W, C, E, N, S)
        places = [self._inputs.index(side) for side in sides if side in self._inputs]
        for row in self._rows:
            pattern = tuple(_as_written(row.inputs[place]) for place in places)
            yield Rule(pattern, _as_written(row.result), row.line)

    def hidden_rules(self) -> Iterator[tuple[int, int]]:
        with_variables = {row.line for row in self._with_variables}
        for states, row in self._plain.items() if with_variables else ():
            if row.line > self._with_variables[0].line:
                result, line = self._next(states)
                if line in with_variables and result != row.result_for({}):
                    yield row.line, line

    def _next(self, states: tuple[str, ...]) -> tuple[str, int]:
        forms = images(states, self._symmetry)
        matches = (self._plain[form] for form in forms if form in self._plain)
        plain = min(matches, key=lambda row: row.line, default=None)
        for row in self._candidates(forms):
            if plain and plain.line < row.line:
                break
            if (values := _first_values(row, forms)) is not None:
                return row.result_for(values), row.line
        return (plain.result_for({}), plain.line) if plain else (states[0], 0)

    def _candidates(self, forms: set[tuple[str, ...]]) -> Iterator[Transition]:
        """Yield in order the rows with variables that admit each state of a form in its place."""
        found = 0
        for form in forms:
            rows = -1
            for place, state in enumerate(form):
                rows &= self._rows_admitting(place, state)
            found |= rows
        while found:
            lowest = found & -found
            yield self._with_variables[lowest.bit_length() - 1]
            found ^= lowest

    def _rows_admitting(self, place: int, state: str) -> int:
        """Return a mask with a bit set for each row with variables that admits the state there."""
        if (place, state) not in self._admitting:
            self._admitting[place, state] = sum(
                1 << index
                for index, row in enumerate(self._with_variables)
                if state in row.inputs[place].ranks
            )
        return self._admitting[place, state]


def _first_values(row: Transition, forms: set[tuple[str, ...]]) -> dict[str, str] | None:
    """Return the first values of the bound variables that make the row match a form, or None."""
    bound, found = row.bound(), []
    for form in forms:
        pairs = list(zip(row.inputs, form, strict=True))
        named = {term.name: state for term, state in pairs}
        values = {term.name: named[term.name] for term in bound}
        if all(
            state in term.ranks and values.get(term.name, state) == state for term, state in pairs
        ):
            found.append(values)
    return min(found, key=lambda one: [term.ranks[one[term.name]] for term in bound], default=None)


def _as_written(term: GollyTerm) -> str | Variable:
    return Variable(term.name) if term.name else next(iter(term.ranks))


def read_table(lines: Lines) -> TransitionTable:
    """Return the table in the section's lines. Raises InputError with the line that is wrong."""
    reader = _GollyTableReader()
    for number, text in lines:
        try:
            reader.read(text, number)
        except InputError as error:
            raise InputError(f"line {number}: {error}") from None
    return reader.table()


class _GollyTableReader:
    def __init__(self) -> None:
        self._states, self._neighbourhood, self._symmetry = 0, "", "none"
        self._highest_used = self._with_variables = 0
        self._variables: dict[str, GollyTerm] = {}
        self._rows: list[Transition] = []
        self._too_long: list[int] = []

    def read(self, text: str, line: int) -> None:
        setting = _SETTING.fullmatch(text)
        if setting and _entries(text)[0] not in self._variables:
            self._set(setting[1].lower(), setting[2])
        elif variable := _VARIABLE.fullmatch(text):
            self._define(variable[1])
        elif self._neighbourhood and self._states:
            self._add_row(text, line)
        else:
            raise InputError("n_states and neighborhood must come before the rules.")

    def table(self) -> TransitionTable:
        if not self._rows:
            raise InputError("holds no rules under @TABLE.")
        inputs = TABLE_INPUTS[self._neighbourhood]
        table = TransitionTable(self._states, inputs, self._symmetry, self._rows)
        if self._too_long:
            table.warnings.append(
                f"A {self._neighbourhood} rule has {len(inputs) + 1} entries. Any more, as on line "
                f"{self._too_long[0]}, are ignored, as they are in Golly."
            )
        return table

    def _set(self, key: str, value: str) -> None:
        """Take a setting. If it is given again, the last value holds for all the rows."""
        if key == "n_states":
            number, least = _NUMBER.match(value), max(2, self._highest_used + 1)
            if not number or not least <= int(number[1]) <= MOST_STATES:
                raise InputError(f"n_states must be from {least} to {MOST_STATES}.")
            self._states = int(number[1])
        elif key == "neighborhood":
            name = _one_of(TABLE_INPUTS, value, key)
            if self._rows and name != self._neighbourhood:
                raise InputError("the neighborhood cannot change after the first rule.")
            self._neighbourhood = name
        elif key == "symmetries" and self._neighbourhood:
            self._symmetry = _one_of(SYMMETRIES[self._neighbourhood], value, key)
        else:
            raise InputError("expected n_states, neighborhood, then symmetries.")

    def _define(self, text: str) -> None:
        words = [word for part in re.split(r"[= {,}]", text) if (word := part.strip())]
        if len(words) < 2:
            raise InputError("a variable has a name and states, as in `var a={1,2}`.")
        name, *members = words
        states = dict.fromkeys(state for member in members for state in self._listed(member))
        self._variables[name] = GollyTerm(name, {state: rank for rank, state in enumerate(states)})

    def _listed(self, member: str) -> list[str]:
        """Return a member's states. As in Golly, a number hides what follows a tab."""
        entries = [member] if _NUMBER.match(member) else member.split()
        return [state for entry in entries for state in self._term(entry).ranks]

    def _add_row(self, text: str, line: int) -> None:
        if self._symmetry not in SYMMETRIES[self._neighbourhood]:
            raise InputError(f"{self._neighbourhood} has no symmetries {self._symmetry!r}.")
        width = len(TABLE_INPUTS[self._neighbourhood]) + 1
        entries = list(text) if self._is_packed(text, width) else _entries(text)
        if len(entries) < width:
            raise InputError(f"a rule here has {width} entries, not {len(entries)}.")
        if len(entries) > width:
            self._too_long.append(line)
        *names, last = entries[:width]
        result = self._term(last)
        if result.name and last not in names:
            if len(result.ranks) == 1:
                result = GollyTerm("", result.ranks)
            elif _NUMBER.match(last):
                result = self._state(last)
            else:
                raise InputError(
                    f"the result {last[:30]!r} must have one value, or also stand among the inputs."
                )
        self._rows.append(Transition(tuple(map(self._term, names)), result, line))
        self._with_variables += not self._variables.keys().isdisjoint(names)
        if len(self._rows) > limits.RULES or self._with_variables > limits.RULES_WITH_VARIABLES:
            raise too_many_rules()

    def _is_packed(self, text: str, width: int) -> bool:
        """Tell whether each character of the row is an entry."""
        if "," in text or not text[:width].isdecimal():
            return False
        golly_expects_it = self._states <= 10 and not self._variables
        return golly_expects_it or (text.isdecimal() and len(text) <= width)

    def _term(self, entry: str) -> GollyTerm:
        return self._variables.get(entry) or self._state(entry)

    def _state(self, entry: str) -> GollyTerm:
        number = _NUMBER.match(entry)
        if not number or int(number[1]) >= self._states:
            raise InputError(f"{entry[:30]!r} is neither a state below n_states nor a variable.")
        self._highest_used = max(self._highest_used, int(number[1]))
        return _STATES[int(number[1])]


def _entries(text: str) -> list[str]:
    return text.replace(",", " ").split()


def _one_of(names: Iterable[str], value: str, key: str) -> str:
    for name in names:
        if name.lower() == value.lower():
            return name
    raise InputError(f"unknown {key} {value[:30]!r}. {suggest(value[:30], names)}")
