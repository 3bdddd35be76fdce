"""Reading a @TABLE, as leniently as Golly does."""

import logging
import re
from collections.abc import Iterable
from typing import Final

from fsspnet.model import limits
from fsspnet.model.errors import InputError, suggest
from fsspnet.tables.read.golly.neighbourhoods import SYMMETRIES, TABLE_INPUTS
from fsspnet.tables.read.golly.rule import MOST_STATES, Lines
from fsspnet.tables.read.golly.transitions import Term, Transition, TransitionTable
from fsspnet.tables.table import too_many_rules

_SETTING: Final = re.compile(r"([a-z_]+)\s*:\s*(.*)", re.IGNORECASE)
_VARIABLE: Final = re.compile(r"var\s(.*)", re.IGNORECASE)
# Golly reads a number from the start of an entry, and ignores whatever follows it.
_NUMBER: Final = re.compile(r"(?:\+|-(?=0+(?![0-9])))?0*([0-9]{1,3})(?![0-9])")
_STATES: Final = [Term("", {str(state): 0}) for state in range(MOST_STATES)]
_log = logging.getLogger(__name__)


def read_table(lines: Lines) -> TransitionTable:
    reader = _Reader()
    for number, text in lines:
        try:
            reader.read(text, number)
        except InputError as error:
            raise InputError(f"line {number}: {error}") from None
    return reader.table()


class _Reader:
    def __init__(self) -> None:
        self._states, self._neighbourhood, self._symmetry = 0, "", "none"
        self._highest_used = self._with_variables = 0
        self._variables: dict[str, Term] = {}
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
        if self._too_long:
            _log.warning(
                f"A {self._neighbourhood} rule has {len(inputs) + 1} entries. Any more, as on line "
                f"{self._too_long[0]}, are ignored, as they are in Golly."
            )
        return TransitionTable(self._states, inputs, self._symmetry, self._rows)

    def _set(self, key: str, value: str) -> None:
        """A setting may be given again. The last one holds for all the rows."""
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
        self._variables[name] = Term(name, {state: rank for rank, state in enumerate(states)})

    def _listed(self, member: str) -> list[str]:
        """Golly does not part a list at a tab, so a number hides what follows it there."""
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
                result = Term("", result.ranks)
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
        """Whether each character is an entry."""
        if "," in text or not text[:width].isdecimal():
            return False
        golly_expects_it = self._states <= 10 and not self._variables
        return golly_expects_it or (text.isdecimal() and len(text) <= width)

    def _term(self, entry: str) -> Term:
        return self._variables.get(entry) or self._state(entry)

    def _state(self, entry: str) -> Term:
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
