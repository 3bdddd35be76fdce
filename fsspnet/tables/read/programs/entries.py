"""Finding the rules in a literal: an array, a mapping, a list of rules, or a blend of them.

{{{Q, A}, {G, Q}}, ...}
{("Q", "G", "Q"): "A", "QGG": "G"}
[(Q, G, Q, A), "QGG G", {"left": "G", "self": "G", "right": "Q", "next": "F"}]
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import product
from typing import Final, NamedTuple

from fsspnet.model import limits
from fsspnet.model.errors import InputError
from fsspnet.tables.read.programs.values import Atom, Items, KeyedItems, Value
from fsspnet.tables.read.source import StatedOrder
from fsspnet.tables.read.vocabulary import (
    COLUMNS,
    NEIGHBOURHOOD_KEYS,
    STANDARD_ORDER,
    Order,
    column_named,
)
from fsspnet.tables.table import Declaration, too_many_rules

NOTHING: Final = {"None", "null", "NULL", "nullptr", "nil"}
_SEPARATOR: Final = re.compile(r"(?:[\s,;|:()\[\]\u2192]|[-=]>|(?<=\s)=(?=\s))+")
_REMARK_KEYS: Final = {"id", "no", "number", "comment", "note"}
_MOST_STEPS: Final = 3 * limits.RULES


class ProgramRule(NamedTuple):
    """A rule as the program spells it, with its inputs in the program's order."""

    keys: tuple[Atom, ...]
    result: Atom
    is_labelled: bool = False
    """Whether its inputs were named, and so are already left, self, right."""
    assigned_in: int | None = None
    """The line of the function that assigns it, in which a later assignment replaces it."""


class Default(NamedTuple):
    """What holds where no entry is written. With no result, the cell keeps its state."""

    result: Atom | None
    bounds: Sequence[int | None] = (None, None, None)


@dataclass
class ProgramTable:
    """A table as the file spells it, before its states and its order are worked out."""

    line: int
    name: str = ""
    entries: list[ProgramRule] = field(default_factory=list)
    defaults: list[Default] = field(default_factory=list)
    """Each overrides those before it."""
    form: str = "nested"
    """It is 'nested', 'flat', 'list' for a list of rules, or 'lines' for JSON Lines."""
    lengths: dict[int, dict[int, int]] = field(default_factory=dict)
    """For each axis of an array, the lengths found along it, each with a line."""
    faults: list[int] = field(default_factory=list)
    """The lines of the parts that are no entries."""
    roles: dict[str, Atom] = field(default_factory=dict)
    order: StatedOrder | None = None
    states: list[Atom] = field(default_factory=list)
    declarations: list[Declaration] = field(default_factory=list)
    """What further keys of a document declare, such as `start`."""

    @property
    def shape(self) -> list[int]:
        return [max(self.lengths.get(axis, [0])) for axis in range(3)]


class Collector:
    """Follows names to the literals that they stand for, within a bound on the work."""

    def __init__(self, literals: Mapping[str, Value]) -> None:
        self._literals, self._steps = literals, 0
        self.followed: set[str] = set()

    def follow(self, value: Value) -> Value:
        """Return the list or mapping that a name stands for, or else the value itself."""
        self._steps += 1
        if self._steps > _MOST_STEPS:
            raise too_many_rules()
        if isinstance(value, Atom) and value.kind == "name":
            literal = self._literals.get(value.text)
            if isinstance(literal, Items | KeyedItems):
                self.followed.add(value.text)
                return literal
        return value

    def draft(self, value: Value) -> ProgramTable | None:
        """Return the table that this literal is, or None unless most of it is rules."""
        draft = ProgramTable(value.line)
        if isinstance(value, Atom) and value.kind == "string":
            value = _lines_of(value)
        if isinstance(value, Items):
            items = [self.follow(item) for item in value.items]
            rules = [] if _is_array_of_strings(items) else [self.rule(item) for item in items]
            if 2 * rules.count(None) < len(rules):
                self._add_list(draft, items, rules)
                return draft
            if all(isinstance(item, Atom) for item in items):
                return flat(items, [round(len(items) ** (1 / 3))] * 3, value.line)
        self.add(draft, (), value)
        return draft if len(draft.entries) > len(draft.faults) else None

    def add(self, draft: ProgramTable, keys: tuple[Atom, ...], value: Value) -> None:
        """Add the entries of `value`, which stands under these keys."""
        value = self.follow(value)
        if isinstance(value, Atom) and len(keys) == 3:
            draft.entries.append(ProgramRule(keys, value))
        elif len(keys) >= 3:
            draft.faults.append(value.line)
        elif isinstance(value, KeyedItems):
            for key, inner in value.pairs:
                if more := key_parts(key, inner, wanted=3 - len(keys)):
                    self.add(draft, (*keys, *more), inner)
                else:
                    draft.faults.append(key.line)
        elif isinstance(value, Items):
            if value.items:
                draft.lengths.setdefault(len(keys), {}).setdefault(len(value.items), value.line)
            for at, inner in enumerate(value.items):
                self.add(draft, (*keys, _position(at, inner.line)), inner)
        elif value.kind == "string" and len(keys) == 2 and keys[1].kind == "position":
            self.add(draft, keys, Items(_row(value), value.line))
        elif value.text not in NOTHING:
            draft.faults.append(value.line)

    def rule(self, value: Value) -> ProgramRule | None:
        """Return the rule in four states, three and one, an object or a string, or else None."""
        atoms: Sequence[Value] = []
        if isinstance(value, KeyedItems):
            return _labelled_rule(value)
        if isinstance(value, Atom):
            atoms = _words(value, 4)
        elif len(value.items) == 2:
            atoms = [*key_parts(value.items[0], value.items[1], wanted=3), value.items[1]]
        else:
            atoms = value.items
        if len(atoms) == 4:
            states = [atom for atom in map(self.follow, atoms) if isinstance(atom, Atom)]
            if len(states) == 4:
                return ProgramRule(tuple(states[:3]), states[3])
        return None

    def _add_list(
        self, draft: ProgramTable, items: list[Value], rules: list[ProgramRule | None]
    ) -> None:
        draft.form = "list"
        for item, rule in zip(items, rules, strict=True):
            if rule is None:
                draft.faults.append(item.line)
            elif order := _header(rule):
                draft.order = StatedOrder(order, item.line, sure=True)
            else:
                draft.entries.append(rule)


@lru_cache(maxsize=1_000)
def _position(at: int, line: int) -> Atom:
    return Atom("position", str(at), line)


def flat(items: Sequence[Value], shape: Sequence[int], line: int) -> ProgramTable | None:
    """Return the items as an array whose last index runs fastest, or None if they do not fit."""
    atoms = [item for item in items if isinstance(item, Atom)]
    if min(shape) < 2 or not len(atoms) == len(items) == shape[0] * shape[1] * shape[2]:
        return None
    draft = ProgramTable(
        line, form="flat", lengths={axis: {shape[axis]: line} for axis in range(3)}
    )
    axes = [[Atom("position", str(at), line) for at in range(length)] for length in shape]
    draft.entries = list(map(ProgramRule, product(*axes), atoms))
    return draft


def key_parts(key: Value, under: Value, wanted: int) -> list[Atom]:
    """Return the states in a key: one, a tuple, or `wanted` from a string such as 'QQX'."""
    if isinstance(key, Items):
        atoms = [item for item in key.items if isinstance(item, Atom)]
        return atoms if len(atoms) == len(key.items) else []
    if isinstance(key, KeyedItems):
        rule = _labelled_rule(
            KeyedItems([*key.pairs, (Atom("string", "next", 0), under)], key.line)
        )
        in_order = rule and list(rule.keys) == [value for _, value in key.pairs]
        return list(rule.keys) if rule and in_order else []
    if wanted > 1 and isinstance(under, Atom):
        return _words(key, wanted) or [key]
    return [key]


def _words(atom: Atom, count: int) -> list[Atom]:
    """Return exactly `count` states from a string, with separators or without, or else none."""
    if atom.kind != "string" or len(atom.text) > 500:
        return []
    words = [word for word in _SEPARATOR.split(atom.text) if word]
    if len(words) == 1 and words[0].count("_") == count - 1 and len(words[0]) > count:
        words = words[0].split("_")
    elif len(words) == 2 and count == 4 and len(words[0]) == 3:
        words = [*words[0], words[1]]
    elif len(words) == 1 and len(words[0]) == count:
        words = list(words[0])
    states = [Atom("string", re.sub(r"^'(.+)'$", r"\1", word), atom.line) for word in words]
    return states if len(states) == count else []


def _row(atom: Atom) -> list[Atom]:
    """Return the entries of an array's row that is written as one string."""
    text = atom.text[: limits.TABLE_STATES]
    words = re.split(r"[\s,]+", text.strip())
    is_spaced = "," in text or (len(words) > 2 and text == text.strip())
    return [Atom("string", word, atom.line) for word in (words if is_spaced else text)]


def _lines_of(atom: Atom) -> Value:
    """Return a string as a list, if it holds a rule on each line or a flat table of digits."""
    if re.fullmatch(r"[0-9]{27,1000}", atom.text):
        return Items([Atom("string", digit, atom.line) for digit in atom.text], atom.line)
    lines = enumerate(atom.text.split("\n"), atom.line)
    rules = [Atom("string", line, number) for number, line in lines if line.strip()]
    return Items(rules, atom.line) if len(rules) > 3 else atom


def _is_array_of_strings(blocks: list[Value]) -> bool:
    """Tell whether all rows are strings of one length. Blocks of two or four look like rules."""
    rows = [row for block in blocks if isinstance(block, Items) for row in block.items]
    strings = [row for row in rows if isinstance(row, Atom) and row.kind == "string"]
    if not rows or len(strings) < len(rows):
        return False
    length = len(_row(strings[0]))
    return max(3, len(blocks) - 2) <= length and all(len(_row(row)) == length for row in strings)


def _header(rule: ProgramRule) -> Order | None:
    """Return the order, if what seems a rule is the names of the four columns."""
    names = [atom.text for atom in (*rule.keys, rule.result)]
    if max(map(len, names)) < 4 or not any(map(str.isalpha, "".join(names))):
        return None
    *inputs, result = (column_named(name) or "" for name in names)
    if sorted([*inputs, result]) != sorted(COLUMNS):
        return None
    if result != "next":
        raise InputError(f"line {rule.result.line}: the next state must come last in a rule.")
    return tuple(inputs)


def _labelled_rule(fields: KeyedItems) -> ProgramRule | None:
    """Return the rule in an object whose keys name the columns, or None if it is no such object."""
    found: dict[str | None, Value] = {}
    for key, value in fields.pairs:
        name = key.text if isinstance(key, Atom) else ""
        if name.lower() in _REMARK_KEYS:
            continue
        column = "inputs" if name.lower() in NEIGHBOURHOOD_KEYS else column_named(name)
        if column is None or column in found:
            return None
        found[column] = value
    result = found.pop("next", None)
    if not isinstance(result, Atom):
        return None
    if set(found) == {"inputs"}:
        keys = key_parts(found["inputs"], result, wanted=3)
        return ProgramRule(tuple(keys), result) if len(keys) == 3 else None
    keys = [atom for column in STANDARD_ORDER if isinstance(atom := found.get(column), Atom)]
    return (
        ProgramRule(tuple(keys), result, is_labelled=True) if len(keys) == len(found) == 3 else None
    )
