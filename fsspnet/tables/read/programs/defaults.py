"""What a table holds before its rules are written: from its allocation, or from a loop."""

import re
from collections.abc import Sequence
from typing import Final

from fsspnet.tables.read.programs.constants import Names
from fsspnet.tables.read.programs.entries import NOTHING, Default
from fsspnet.tables.read.programs.roles import means_unused
from fsspnet.tables.read.programs.statements import Statement
from fsspnet.tables.read.programs.tokens import Tokens, bare, spelled, split, texts
from fsspnet.tables.read.programs.values import Atom, Items, Value, value_of

_EMPTY: Final = re.compile(
    r"(\w+\.)?(dict|list|OrderedDict|defaultdict)\((dict|lambda:defaultdict\(dict\))?\)"
    r"|new[\w.]+(<.*>)?\(\w*\)|(\(.*\))?malloc\(.*|\w+\.empty\(.*|new[A-Z]\w*\[.*"
)
_ZEROS: Final = re.compile(r"new(int|byte|short|char|long)\[.*|(\(.*\))?calloc\(.*|\w+\.zeros\(.*")


def allocated(value: Value | None, is_c_array: bool, line: int) -> list[Default] | None:
    """What a new table without rules is filled with. None if that cannot be told."""
    zeros = [Default(Atom("number", "0", line))]
    if value is None:
        return zeros if is_c_array else []
    if not isinstance(value, Atom):
        while isinstance(value, Items) and len(value.items) == 1:
            value = value.items[0]
        if isinstance(value, Items) and not value.items:
            return zeros if is_c_array else []
        return zeros if isinstance(value, Atom) and value.text == "0" else None
    code = spelled(value.tokens)[:300]
    if value.text in NOTHING or _EMPTY.fullmatch(code):
        return []
    if _ZEROS.fullmatch(code):
        return zeros
    if re.fullmatch(r"-\w+\.ones\(.*\)|\w+\.ones\(.*\)\*-1", code):
        return []
    filling = _filling(value.tokens, line)
    return [Default(filling)] if isinstance(filling, Atom) else None


def _filling(tokens: Tokens, line: int) -> Value | None:
    """The x of `full(shape, x)`, `defaultdict(lambda: x)` or `[[[x] * k for ...] for ...]`."""
    words = texts(tokens)
    if len(words) == 2 and words[1] == "(":
        arguments = split(tokens[1].inside, ",")
        if bare(words[0]) == "full" and arguments[1:]:
            return value_of(split(arguments[1], "=")[-1] if arguments[1] else [], line)
        if bare(words[0]) == "defaultdict" and texts(tokens[1].inside[:2]) == ["lambda", ":"]:
            return value_of(tokens[1].inside[2:], line)
    if words[:1] != ["["]:
        return None
    for _ in range(3):
        if texts(tokens[:2]) not in (["["], ["[", "*"]) or "+" in texts(tokens):
            return None
        tokens = next(iter(split(tokens[0].inside, "for")), [])
    return value_of(tokens, line)


def loop_default(
    statement: Statement, indices: Sequence[Value], value: Value | None, fills: bool, names: Names
) -> list[Default] | None:
    """The default, if the statement does nothing but give every entry the same value.

    With `fills`, it is a call such as memset, which covers the axes that it has no index for.
    """
    if any(head[0].text != "for" for head in statement.guards) or value is None:
        return None
    if len(indices) == 1 and isinstance(indices[0], Items):
        indices = indices[0].items
    variables = [i.text for i in indices if isinstance(i, Atom) and i.text in names.variables]
    if len(set(variables)) != len(indices):
        return None
    if len(indices) < 3 and not fills:
        return allocated(value, False, statement.line) if indices else None
    if not isinstance(value, Atom) or (state := names.state(value)) is None:
        return None
    if (isinstance(state, int) and state < 0) or means_unused(value.text or "0"):
        return [Default(value)]
    loops = dict(filter(None, (_loop(head, names) for head in statement.guards)))
    if not loops.keys() >= set(variables):
        return None
    return [Default(value, [*(loops[name] for name in variables), None, None, None][:3])]


def _loop(head: Tokens, names: Names) -> tuple[str, int] | None:
    """The variable and the bound of a loop that counts up from 0."""
    match texts(head):
        case ["for", variable, "in", "range", "(", ":"]:
            bound = names.integer(head[4].inside)
            return None if bound is None else (variable, bound)
        case ["for", "("] if len(clauses := split(head[1].inside, ";")) == 3:
            start, test, step = clauses
            match texts(start[-3:]), texts(test[:2]):
                case [variable, "=", "0"], [tested, "<" | "<=" as sign] if tested == variable:
                    bound = names.integer(test[2:])
                    if bound is not None and sorted(texts(step)) == ["++", variable]:
                        return variable, bound + 1 if sign == "<=" else bound
    return None
