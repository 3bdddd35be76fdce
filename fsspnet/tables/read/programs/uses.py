"""What the rest of a program says about a table: the order of its inputs, and its fallback."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Final, NamedTuple

from fsspnet.model.errors import InputError
from fsspnet.tables.read.programs.constants import Names, arithmetic
from fsspnet.tables.read.programs.entries import Default, ProgramTable
from fsspnet.tables.read.programs.statements import Statement
from fsspnet.tables.read.programs.tokens import Tokens, levels, name_parts, spelled, split, texts
from fsspnet.tables.read.programs.values import Atom, value_of
from fsspnet.tables.read.programs.writes import refuse
from fsspnet.tables.read.source import StatedOrder
from fsspnet.tables.read.vocabulary import STANDARD_ORDER, Order, column_named

_CHANGES: Final = {"=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "++"}
_LOOK_UPS: Final = {"get", "getOrDefault", "at", "find"}
_CHANGING_METHODS: Final = re.compile(
    r"put\w*|add\w*|insert\w*|emplace\w*|push_back|append|extend|update|set\w*|pop\w*|remove\w*"
    r"|erase|clear|fill|replace\w*|reverse|sort|merge|compute\w*"
)
_RECORD_WORDS: Final = {"struct", "class", "record", "namedtuple", "collections.namedtuple"}


class Use(NamedTuple):
    """A mention of a name: the tokens around it, its place there, and any method that is called."""

    level: Tokens
    at: int
    method: str


class Uses:
    """An index of every mention of each name in a program."""

    def __init__(self, tokens: Tokens, program: list[Statement], names: Names) -> None:
        self._names = names
        self._by_name: dict[str, list[Use]] = defaultdict(list)
        for level in levels(tokens):
            for at, token in enumerate(level):
                if token.kind == "name":
                    *owners, last = name_parts(token.text)
                    self._by_name[last].append(Use(level, at, ""))
                    if owners:
                        self._by_name[owners[-1]].append(Use(level, at, last))
        self._keys = {
            s.tokens[0].text: s.tokens[2:] for s in program if texts(s.tokens[1:2]) == ["="]
        }
        self._records = list(_records(program))

    def __len__(self) -> int:
        return sum(map(len, self._by_name.values()))

    def check_changes(self, draft: ProgramTable, understood: set[int]) -> None:
        """Refuse any change to the table but those `understood`, given by their tokens' ids."""
        for level, at, method in self._by_name[draft.name]:
            end = at + 1
            while end < len(level) and level[end].text == "[":
                end += 1
            after = texts(level[end : end + 2])
            if after[:1] == ["."]:
                method = name_parts(after[-1])[0]
            is_element = end > at + 1
            changes = _is_assigned(level, at, end) or _CHANGING_METHODS.fullmatch(method)
            if changes and id(level[at]) not in understood:
                refuse(level[at].line, draft.name)
            is_spread = texts(level[max(0, at - 3) : at]) in (["*", "*"], [",", "*", "*"])
            if (is_spread or after[:1] in (["|"], ["+"])) and not (is_element or method):
                refuse(level[at].line, draft.name)
            is_part = end - at < 4 and not method and "," not in texts(level[end - 1].inside)
            if is_part and at > 1 and level[at - 1].text in ("=", "in", ":"):
                self._check_alias(level[at - 2].text, draft)

    def _check_alias(self, alias: str, draft: ProgramTable) -> None:
        """Refuse a write through another name for a part of the table, as after `row = t[Q][G]`."""
        for level, at, _ in self._by_name.get(alias, []):
            following = texts(level[at + 1 : at + 5])
            if (
                re.match(r"\[+=", "".join(following))
                and "==" not in following
                and alias != draft.name
            ):
                refuse(level[at].line, draft.name)

    def orders(self, draft: ProgramTable) -> Iterator[StatedOrder]:
        """Yield the order of each look-up that names its indices, and of a rule's fields."""
        for use in self._by_name[draft.name]:
            line, indices = use.level[use.at].line, self._indices(use)
            if len(indices) == 1 and draft.form == "flat":
                order = self._flat_order(indices[0])
            elif len(indices) == 1:
                order = _order([part for part in split(indices[0], "+") if not _is_string(part)])
            else:
                order = _order(indices)
                if draft.lengths and any(map(_is_shifted, indices)):
                    raise InputError(
                        f"line {line}: {draft.name} is looked up with shifted indices, so its "
                        "states are not its indices. Write the rules out."
                    )
            if order:
                yield StatedOrder(order, line)
            before = texts(use.level[max(0, use.at - 9) : use.at])
            if before[:1] + before[-1:] == ["for", "in"] and draft.form == "list":
                yield from _field_order(before[1::2], line)
        for fields, line in self._records if draft.form == "list" else []:
            yield from _field_order(fields, line)

    def fallbacks(self, draft: ProgramTable) -> Iterator[Default]:
        """Yield the default that each `rules.get(key, fallback)` gives."""
        for use in self._by_name[draft.name]:
            arguments = _arguments(use)
            if use.method in ("get", "getOrDefault") and len(arguments) == 2:
                line = use.level[use.at].line
                value = value_of(arguments[1], line)
                if not isinstance(value, Atom):
                    continue
                if self._names.state(value) is not None:
                    yield Default(value)
                elif _column(arguments[1]) == "self":
                    yield Default(None)
                else:
                    refuse(line, draft.name)

    def _indices(self, use: Use) -> list[Tokens]:
        indices = _arguments(use)[:1] if use.method in _LOOK_UPS else []
        for token in use.level[use.at + 1 : use.at + 4]:
            if token.text != "[":
                break
            indices.append(token.inside)
        if len(indices) != 1:
            return indices
        key = self._keys.get(spelled(indices[0]), indices[0])
        if key and key[-1].text in ("(", "{") and len(key) <= 3 and "," in texts(key[-1].inside):
            key = key[-1].inside
        if len(key) == 2 and key[0].text == "f":
            key = [key[1]._replace(kind="name", text=w) for w in _template(key[1].text)]
        return split(key, ",")

    def _flat_order(self, index: Tokens) -> Order | None:
        """Return the order in an index such as `36*c + 6*l + r`, from the largest factor down."""

        def operand(counted: str, tokens: Tokens) -> int | None:
            if (number := self._names.number_named(tokens)) is not None:
                return number
            column = _column(tokens)
            return int(column == counted) if column else 2  # Any size keeps the order.

        weights = {arithmetic(index, partial(operand, c)) or 0: c for c in STANDARD_ORDER}
        return (
            tuple(weights[w] for w in sorted(weights, reverse=True)) if len(weights) == 3 else None
        )


def _template(string: str) -> list[str]:
    """Return the fields of an f-string, with commas between them."""
    return [word for field in re.findall(r"\{([^{}]*)\}", string) for word in (field, ",")]


def _is_assigned(level: Tokens, at: int, end: int) -> bool:
    """Tell whether the name and subscripts in `level[at:end]` are changed or deleted."""
    after, is_element = "".join(texts(level[end : end + 1])), end > at + 1
    if is_element and after == ",":  # It may be one of several targets, as in `t[a], t[b] = ...`.
        line = level[end].line
        if any(token.text == "=" and token.line == line for token in level[end : end + 30]):
            return True
    is_deleted = texts(level[at - 1 : at]) == ["del"]
    return is_deleted or (after in _CHANGES and (is_element or after != "="))


def _arguments(use: Use) -> list[Tokens]:
    following = use.level[use.at + 1 : use.at + 2]
    return split(following[0].inside, ",") if texts(following) == ["("] else []


def _is_string(tokens: Tokens) -> bool:
    return len(tokens) == 1 and tokens[0].kind == "string"


def _is_shifted(index: Tokens) -> bool:
    is_offset = texts(index[-2:-1]) in (["+"], ["-"]) and index[-1].kind == "number"
    return is_offset and _column(index[:-2]) is not None


def _column(tokens: Tokens) -> str | None:
    """Return which input an index such as `left`, `cells[i - 1]` or `index[own]` is, or None."""
    code = spelled(tokens)
    if len(code) > 100:
        return None
    if found := re.search(r"[\[(]\(?[a-z_]+([-+]1)?(\)%\w+)?[\])](\.\w+(\(\))?)?[\])]*$", code):
        inner = column_named(re.sub(r"\W.*", "", found[0].lstrip("[(")))
        sides = {"-1": "left", "+1": "right", None: "self"}
        return inner if inner in ("left", "right") and not found[1] else sides[found[1]]
    if not re.fullmatch(r"[\w.>-]+(\(\))?", code) or re.fullmatch(r"[ijkx]|[A-Z]\d*", code):
        return None
    code = re.sub(r"^(self\.|this\.|this->)|\.(value|ordinal\(\))$", "", code)
    column = column_named(code) or column_named(name_parts(code)[-1])
    return column if column != "next" else None


def _order(indices: Sequence[Tokens]) -> Order | None:
    """Return the order of three indices if two name their inputs, which settles the third."""
    columns = list(map(_column, indices))
    missing = [column for column in STANDARD_ORDER if column not in columns]
    if len(columns) != 3 or len(missing) > 1 or len(missing) != columns.count(None):
        return None
    return tuple(column or missing[0] for column in columns)


def _records(program: list[Statement]) -> Iterator[tuple[list[str], int]]:
    """Yield the fields of each struct, class or named tuple, with its line."""
    fields: dict[int, list[str]] = defaultdict(list)
    for tokens, within in program:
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
