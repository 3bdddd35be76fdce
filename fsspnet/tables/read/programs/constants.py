"""What a program's names stand for: constants, lists and mappings, or nothing fixed."""

import re
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Final, NamedTuple, TypeAlias

from fsspnet.model.errors import InputError
from fsspnet.tables.read.programs.statements import Statement, assignments
from fsspnet.tables.read.programs.tokens import (
    Tokens,
    bare,
    changes_in_place,
    levels,
    spelled,
    split,
    texts,
)
from fsspnet.tables.read.programs.values import Atom, Items, Value, value_of

StateValue: TypeAlias = int | str
"""A number, the text of a string, or a name that the file does not define."""

_LARGEST: Final = 2**64
_NUMBER: Final = re.compile(r"(-?)(?:0[xX]([0-9a-fA-F]{1,16})|([0-9]{1,18})(?:\.0*)?)[uUlL]*")
_ENUM_BASES: Final = {"Enum", "IntEnum", "StrEnum"}


class Constant(NamedTuple):
    name: str
    state: StateValue
    line: int
    enum: int = 0
    """The line on which its enum starts, if it is a member of one."""


class Names:
    """Sorts a program's names into constants, literals, and variables whose values are unknown."""

    def __init__(self, program: Iterable[Statement]) -> None:
        self.constants: dict[str, Constant] = {}
        self.literals: dict[str, Value] = {}
        """The lists, mappings and strings that were given a name once."""
        self.variables: set[str] = set()
        self._assigned: set[str] = set()
        self._last_in_enum: dict[int, int] = {}
        self._heads: set[int] = set()
        for statement in program:
            self._read(statement)

    def state(self, atom: Atom) -> StateValue | None:
        """Return the atom's value, or None if only running the program would tell it."""
        if atom.kind == "name":
            if atom.text in self.constants:
                return self.constants[atom.text].state
            return None if atom.text in self.variables else atom.text
        if atom.kind == "string":
            return _spelt_state(atom.text)
        return self.integer(atom.tokens) if atom.kind == "expression" else _number(atom.text)

    def required_state(self, atom: Atom) -> StateValue:
        """Return the atom's value. Raises InputError if it is not a constant."""
        if (state := self.state(atom)) is None:
            what = repr(spelled(atom.tokens)[:40]) if atom.tokens else "an entry"
            raise InputError(
                f"line {atom.line}: {what} is not a constant, and the program is never run. "
                "Write the rules out."
            )
        return state

    def integer(self, tokens: Tokens) -> int | None:
        return arithmetic(tokens, self.number_named)

    def number_named(self, operand: Tokens) -> int | None:
        """Return the value of a constant or of `len(literal)`, or None if it is neither."""
        atom = value_of(operand, 0)
        if isinstance(atom, Atom) and atom.kind == "name":
            state = self.state(atom)
            return state if isinstance(state, int) else None
        if texts(operand) == ["len", "("]:
            listed = self.literals.get(bare(spelled(operand[1].inside)))
            return len(listed.items) if isinstance(listed, Items) else None
        return None

    def _read(self, statement: Statement) -> None:
        for head in statement.within:
            if id(head) not in self._heads:
                self._heads.add(id(head))
                self._note_variables(head)
        words = texts(statement.tokens)
        if "enum" in words and "{" in words:
            return self._read_enum(statement.tokens[words.index("{")].inside, statement.line)
        head = statement.within[-1] if statement.within else []
        bases = {bare(token.text) for group in head[2:3] for token in group.inside}
        enum = head[0].line if bases & _ENUM_BASES else 0
        for found in assignments(statement):
            if found.value is None or (found.subscripts and not found.is_declaration):
                continue
            value = found.value
            if enum and isinstance(value, Atom) and spelled(value.tokens).endswith("auto()"):
                value = Atom("number", str(self._last_in_enum.get(enum, 0) + 1), value.line)
            self._define(found.name, value, enum)
            if any(guard[0].text != "#if" for guard in statement.guards):
                self._forget(found.name)
        if changes_in_place(statement.tokens[1:3]):
            self._forget(bare(words[0]))
        return None

    def _note_variables(self, head: Tokens) -> None:
        """Mark the parameters of a function, or the variables of a loop, as no constants."""
        words = texts(head)
        if words[:1] == ["for"]:
            bound = head[1 : words.index("in")] if "in" in words else head[1:2]
            names = [token for level in levels(bound) for token in level]
            end = next((at for at, token in enumerate(names) if token.text in "=:;"), len(names))
            declared = names[:end]
        elif "(" in words and words[0] not in ("if", "elif", "while", "switch", "class"):
            parameters = split(head[words.index("(")].inside, ",")
            declared = [t for part in parameters for t in (part[:1] if "def" in words else part)]
        else:
            return
        for token in declared:
            is_constant = token.text.isupper() and token.text in self.constants
            if token.kind == "name" and (not is_constant or "in" in words):
                self._forget(token.text)

    def _read_enum(self, body: Tokens, line: int) -> None:
        following: int | None = 0
        for member in split(next(iter(split(body, ";")), []), ","):
            if texts(member[1:2]) == ["="]:
                value = value_of(member[2:], line)
            elif following is None:
                value = Atom("expression", "", line)
            else:
                value = Atom("number", str(following), line)
            if member:
                self._define(member[0].text, value, line)
                state = self.state(value) if isinstance(value, Atom) else None
                following = state + 1 if isinstance(state, int) else None

    def _define(self, name: str, value: Value, enum: int) -> None:
        """Take a name's value. A name that gets a second, different one is a variable."""
        state = self.state(value) if isinstance(value, Atom) else None
        if name in self._assigned:
            if name not in self.constants or self.constants[name].state != state:
                self._forget(name)
            return
        self._assigned.add(name)
        if not isinstance(value, Atom) or value.kind == "string":
            self.literals[name] = value
        if state is None:
            self.variables.add(name)
        else:
            self.constants[name] = Constant(name, state, value.line, enum)
        if isinstance(state, int):
            self._last_in_enum[enum] = state

    def _forget(self, name: str) -> None:
        self._assigned.add(name)
        self.variables.add(name)
        self.constants.pop(name, None)
        self.literals.pop(name, None)


def arithmetic(tokens: Tokens, operand: Callable[[Tokens], int | None]) -> int | None:
    """Return the value of a sum of products, or None. `operand` evaluates all but plain numbers."""
    terms: list[tuple[int, list[Tokens]]] = []
    sign, start = 1, 0
    for at, word in enumerate([*texts(tokens), "+"]):
        if word in ("+", "-"):
            if at > start:
                terms.append((sign, split(tokens[start:at], "*")))
            elif at:
                return None
            sign, start = (-1 if word == "-" else 1), at + 1
    total = 0
    for product, factors in terms:
        for factor in factors:
            if texts(factor) == ["("]:
                number = arithmetic(factor[0].inside, operand)
            elif len(factor) == 1 and factor[0].kind == "number":
                number = _number(factor[0].text)
            else:
                number = operand(factor)
            if number is None or abs(product := product * number) > _LARGEST:
                return None
        total += product
    return total if terms else None


@lru_cache(maxsize=10_000)
def _spelt_state(text: str) -> StateValue:
    return int(text) if re.fullmatch(r"0|-?[1-9][0-9]{0,8}", text) else text


@lru_cache(maxsize=10_000)
def _number(text: str) -> int | None:
    if not (found := _NUMBER.fullmatch(text)):
        return None
    sign, hexadecimal, decimal = found.groups()
    return int(sign + hexadecimal, 16) if hexadecimal else int(sign + decimal)
