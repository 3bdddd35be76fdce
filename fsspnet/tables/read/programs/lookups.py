"""The known ways to look a table up, and the order of the inputs and the fallback that they give.

t[own][left][right]     t[row[i - 1], row[i], row[i + 1]]     t[36 * c + 6 * l + r]
t[own][(left, right)]   t[f"{l}{c}{r}"]                       t.get(l + c + r, c)
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Final, NamedTuple

from fsspnet.model.errors import InputError
from fsspnet.tables.read.programs.constants import Names, arithmetic
from fsspnet.tables.read.programs.entries import NOTHING, Default, ProgramTable
from fsspnet.tables.read.programs.mentions import Mention, Mentions
from fsspnet.tables.read.programs.statements import Statement
from fsspnet.tables.read.programs.tokens import (
    Token,
    Tokens,
    changes_in_place,
    levels,
    name_parts,
    spelled,
    split,
    texts,
)
from fsspnet.tables.read.programs.values import Atom, value_of
from fsspnet.tables.read.source import StatedOrder
from fsspnet.tables.read.vocabulary import STANDARD_ORDER, Order, column_named

_GETTERS: Final = {"get", "getOrDefault", "at"}
_VARIABLE: Final = re.compile(r"\w+((\.|->|::)\w+)*(\(\))?")
_ELEMENT: Final = re.compile(
    r"(?P<row>(?:(?:[\w.]|->)++(?:\[[\w+-]++\](?=\[))?[\[(])+)\(?(?P<index>[a-z_]+)(?P<offset>[-+][12])?(?:\)%\w+)?[\])]"
    r"(?:\.\w+(?:\(\))?)?[\])]*"
)
"""A cell of a row, such as `row[i - 1]` or `row.get(i).state`, or else such as `index[left]`."""
_RECORD_WORDS: Final = {"struct", "class", "record", "namedtuple", "collections.namedtuple"}


class LookUp(NamedTuple):
    """A mention of a table that yields one of its entries."""

    line: int
    end: int
    """The place of the first token after it."""
    indices: Sequence[Tokens]
    order: Order | None
    fallback: Tokens
    is_plain: bool
    """Whether its indices are three states, with nothing computed from them."""


class LookUps:
    """Recognizes the look-ups in one program."""

    def __init__(self, program: list[Statement], mentions: Mentions, names: Names) -> None:
        self._names, self._mentions = names, mentions
        self._values: dict[tuple[int, str], list[Tokens]] = defaultdict(list)
        self._altered: set[tuple[int, str]] = set()
        """The variables whose value a function replaces, each with that function's line."""
        for statement in program:
            for name, value in _simple_assignments(statement):
                self._values[statement.function, name].append(value)
                if _has_earlier_value(name, statement):
                    self._altered.add((statement.function, name))
            if not statement.is_head and changes_in_place(statement.tokens):
                first = next((t.text for t in statement.tokens if t.kind == "name"), "")
                self._altered.add((statement.function, first))
        self._records = list(_records(program))

    def at(self, mention: Mention, draft: ProgramTable) -> LookUp | None:
        """Return the look-up that begins at this mention, or None if it yields no single entry.

        Raises InputError if an array is looked up with shifted indices.
        """
        keys, fallback, end = _keys(mention)
        indices = [part for key in keys for part in self._parts(key, mention, draft.form == "flat")]
        line, is_plain = mention.token.line, True
        if len(indices) == 1 and draft.form == "flat":
            indices, is_plain = self._flat_indices(indices[0], draft.shape)
        elif len(indices) != 3 or draft.form == "list":
            return None
        if draft.lengths and any(map(_is_shifted, indices)):
            raise InputError(
                f"line {line}: {draft.name} is looked up with shifted indices, so its "
                "states are not its indices. Write the rules out."
            )
        cells = [self._cell(index, mention) for index in indices]
        order = _order(cells) or _order(list(map(spelled, indices)))
        are_variables = all(_VARIABLE.fullmatch(cell) for cell in cells)
        are_repeated = len(set(cells)) < 3 and not all(c in self._names.constants for c in cells)
        is_plain = is_plain and not are_repeated and (are_variables or bool(_order(cells)))
        is_plain = is_plain and not any(self._is_computed(index, mention) for index in indices)
        return LookUp(line, end, indices, order, fallback, is_plain)

    def field_orders(self, draft: ProgramTable) -> Iterator[StatedOrder]:
        """Yield the order of the fields of a list's rules, in a record or in a loop over them."""
        if draft.form == "list":
            for mention in self._mentions.of(draft.name):
                before = texts(mention.level[max(0, mention.at - 9) : mention.at])
                if before[:1] + before[-1:] == ["for", "in"]:
                    yield from _field_order(before[1::2], mention.token.line)
            for fields, line in self._records:
                yield from _field_order(fields, line)

    def default(self, look_up: LookUp, order: Order) -> Default | None:
        """Return the default in `rules.get(key, fallback)`, or None if it is not understood."""
        if spelled(look_up.fallback) == spelled(look_up.indices[order.index("self")]):
            return Default(None)
        value = value_of(look_up.fallback, look_up.line)
        if not isinstance(value, Atom) or self._names.state(value) is None:
            return None
        is_variable = value.kind == "name" and value.text.islower()
        is_defined = value.text in self._names.constants or value.text in NOTHING
        return Default(value) if is_defined or not is_variable else None

    def _assigned(self, tokens: Tokens, mention: Mention) -> Tokens:
        """Return the one value that the function gives to this variable, or else the tokens."""
        values = self._values.get((mention.statement.function, spelled(tokens)), [])
        return values[0] if len(values) == 1 and values[0] else tokens

    def _parts(self, key: Tokens, mention: Mention, is_flat: bool) -> list[Tokens]:
        """Return the states in a key: one, those of a tuple, or those that a string is made of."""
        whole = self._assigned(key, mention)
        if is_flat:
            return [whole if "*" in texts(whole) else key]
        if whole and whole[-1].text in ("(", "{") and "," in texts(whole[-1].inside):
            is_tuple = len(whole) == 1 or re.search(r"tuple|List|[A-Z]\w*$", spelled(whole[:-1]))
            return split(whole[-1].inside, ",") if is_tuple else [key]
        if len(whole) == 1 and whole[0].kind == "string" and whole[0].text[0] == "f":
            fields = re.findall(r"\{([^{}]*)\}", whole[0].text)
            return [[Token("name", field.replace(" ", ""), 0)] for field in fields]
        terms = [term for term in split(whole, "+") if not _is_string(term)]
        return terms if len(terms) == 3 else split(key, ",")

    def _cell(self, index: Tokens, mention: Mention) -> str:
        """Return an index as code, without a cast or a constant that stands in at a row's end."""
        for tokens in (self._assigned(index, mention), index):
            while texts(tokens) == ["("]:
                tokens = tokens[0].inside
            words = texts(tokens)
            if "?" in words:
                branches = split(tokens[words.index("?") + 1 :], ":")
            elif "if" in words and "else" in words:
                branches = [tokens[: words.index("if")], tokens[words.index("else") + 1 :]]
            else:
                branches = [tokens]
            varying = [branch for branch in branches if not self._is_constant(branch)]
            code = spelled(varying[0] if len(varying) == 1 else tokens)[:100]
            code = re.sub(r"^\(int\)|^(self\.|this\.|this->)|\.(value|ordinal\(\))$", "", code)
            if _ELEMENT.fullmatch(code):
                break
        return code

    def _is_computed(self, index: Tokens, mention: Mention) -> bool:
        """Tell whether the function gives this variable anything but a state or a cell."""
        variable = mention.statement.function, spelled(index)
        values = self._values.get(variable, [])
        cells = (self._cell(value, mention) for value in values if not self._is_constant(value))
        return variable in self._altered or not all(map(_is_cell, cells))

    def _is_constant(self, tokens: Tokens) -> bool:
        value = value_of(tokens, 0)
        return isinstance(value, Atom) and self._names.state(value) is not None

    def _flat_indices(self, index: Tokens, shape: Sequence[int]) -> tuple[list[Tokens], bool]:
        """Return the states in such as `36*c + 6*l + r`, from the largest factor down.

        Also tell whether the factors are the array's. An undefined size counts as its length.
        """
        states: dict[str, Tokens] = {}

        def operand(counted: str, tokens: Tokens) -> int:
            code, number = spelled(tokens), self._names.number_named(tokens)
            if number is not None or code.isupper():
                return shape[2] if number is None else number
            states[code] = tokens
            return int(code == counted)

        offset = arithmetic(index, partial(operand, ""))
        factors = {code: arithmetic(index, partial(operand, code)) or 0 for code in [*states][:4]}
        if len(factors) != 3:
            return [index] * 3, False
        ranked = sorted(factors, key=factors.__getitem__, reverse=True)
        fits = [factors[code] for code in ranked] == [shape[1] * shape[2], shape[2], 1]
        return [states[code] for code in ranked], fits and offset == 0


def _simple_assignments(statement: Statement) -> Iterator[tuple[str, Tokens]]:
    """Yield each variable that the statement assigns to, with the tokens of its value."""
    tokens = () if statement.is_head else statement.tokens
    sides = split(tokens, "=")
    if len(sides) == 2 and "," in texts(sides[0]):  # As in `l, c, r = a, b, c`.
        targets, values = (split(side, ",") for side in sides)
        pairs = list(zip(targets, values, strict=True)) if len(targets) == len(values) else []
    else:
        parts = [sides] if len(sides) == 2 else [split(part, "=") for part in split(tokens, ",")]
        pairs = [(part[0], part[1]) for part in parts if len(part) == 2]
    yield from ((target[-1].text, value) for target, value in pairs if target)


def _has_earlier_value(name: str, statement: Statement) -> bool:
    """Tell whether the variable is a parameter, or an enclosing condition tests it."""
    heads = (head for head in statement.within if head and head[0].text not in ("for", "while"))
    return any(name in texts(level) for head in heads for level in levels(head))


def _keys(mention: Mention) -> tuple[list[Tokens], Tokens, int]:
    """Return the subscripts or the key after a mention, any fallback, and where they end."""
    level, end = mention.level, mention.at + 1
    if mention.member in _GETTERS and texts(level[end : end + 1]) == ["("]:
        arguments = split(level[end].inside, ",")
        return arguments[:1], arguments[1] if arguments[1:] else (), end + 1
    while not mention.member and texts(level[end : end + 1]) == ["["]:
        end += 1
    return [group.inside for group in level[mention.at + 1 : end]], (), end


def _is_string(tokens: Tokens) -> bool:
    return len(tokens) == 1 and tokens[0].kind == "string"


def _is_shifted(index: Tokens) -> bool:
    is_offset = texts(index[-2:-1]) in (["+"], ["-"]) and index[-1].kind == "number"
    code = spelled(index[:-2])[:100]
    return is_offset and "?" not in code and bool(_column(code) or _ELEMENT.fullmatch(code))


def _is_cell(code: str) -> bool:
    return bool(_VARIABLE.fullmatch(code) or _ELEMENT.fullmatch(code[:100]))


def _column(code: str) -> str | None:
    """Return which input a variable such as `left` is, or None if its name does not tell."""
    if not _VARIABLE.fullmatch(code) or re.fullmatch(r"[ijkx]|[A-Z]\d*", code):
        return None
    column = column_named(code) or column_named(name_parts(code)[-1])
    return column if column != "next" else None


def _column_of_cell(cell: str, are_all_elements: bool) -> str | None:
    """Return the input that a variable, `index[left]`, or a lone `row[i - 1]` stands for."""
    if not (found := _ELEMENT.fullmatch(cell[:100])):
        return _column(cell)
    if are_all_elements:
        return None if found["offset"] else _column(found["index"])
    return {"-1": "left", None: "self", "+1": "right"}.get(found["offset"])


def _order_in_row(offsets: Sequence[int]) -> Order | None:
    """Return the order of the cells at these offsets, or None unless they lie side by side."""
    places = [offset - min(offsets) for offset in offsets]
    return tuple(STANDARD_ORDER[at] for at in places) if sorted(places) == [0, 1, 2] else None


def _order(cells: Sequence[str]) -> Order | None:
    """Return the order of three indices, by their places in one row or else by their names."""
    elements = [found for cell in cells if (found := _ELEMENT.fullmatch(cell[:100]))]
    if len({found["row"] for found in elements}) > 1:
        return None
    if len(elements) == 3 and len({found["index"] for found in elements}) == 1:
        return _order_in_row([int(found["offset"] or 0) for found in elements])
    if not all(map(_is_cell, cells)):
        return None
    columns = [_column_of_cell(cell, are_all_elements=len(elements) == 3) for cell in cells]
    missing = [column for column in STANDARD_ORDER if column not in columns]
    if len(missing) != columns.count(None) or len(missing) > (len(elements) != 2):
        return None  # Two names settle the third, but `row[i], row[i + 1]` may be any two.
    return tuple(column or missing[0] for column in columns)


def _records(program: list[Statement]) -> Iterator[tuple[list[str], int]]:
    """Yield the fields of each struct, class or named tuple, with its line."""
    fields: dict[int, list[str]] = defaultdict(list)
    for tokens, within, _ in program:
        head = within[-1] if within else []
        if _RECORD_WORDS.intersection(texts(head[:4])) and "(" not in texts(tokens):
            parts = split(tokens[:1] if ":" in texts(tokens) else tokens, ",")
            fields[head[0].line] += [part[-1].text for part in parts if part]
        for declaration in (tokens, head):
            if _RECORD_WORDS.intersection(texts(declaration[:4])):
                for group in (token for token in declaration[:6] if token.text == "("):
                    parts = split(group.inside, ",")
                    yield [part[-1].text for part in parts if part], group.line
                    yield re.findall(r"\w+", spelled(group.inside))[1:], group.line
    yield from ((names, line) for line, names in fields.items())


def _field_order(fields: list[str], line: int) -> Iterator[StatedOrder]:
    columns = [column_named(name) or "" for name in fields[:5]]
    if len(columns) == 4 and {"left", "right", "self"} <= set(columns):
        if sorted(columns[:3]) == sorted(STANDARD_ORDER):
            yield StatedOrder(tuple(columns[:3]), line)
        else:
            raise InputError(f"line {line}: the next state must come last in a rule.")
