"""What a table holds before its rules are written: zeros, or the value of a first filling."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Final

from fsspnet.tables.read.programs.constants import Names
from fsspnet.tables.read.programs.entries import (
    NOTHING,
    Default,
)
from fsspnet.tables.read.programs.statements import Statement
from fsspnet.tables.read.programs.tokens import (
    Tokens,
    bare,
    levels,
    spelled,
    split,
    texts,
)
from fsspnet.tables.read.programs.values import Atom, Items, Value, value_of
from fsspnet.tables.read.vocabulary import means_unused

_EMPTY: Final = re.compile(
    r"(\w+\.)?(dict|list|OrderedDict|defaultdict)\((dict|lambda:defaultdict\(dict\))?\)"
    r"|new[\w.]+(<.*>)?\(\w*\)|(\(.*\))?malloc\(.*|\w+\.empty\(.*|new[A-Z]\w*\[.*"
)
_ZEROS: Final = re.compile(r"new(int|byte|short|char|long)\[.*|(\(.*\))?calloc\(.*|\w+\.zeros\(.*")


def allocated(value: Value | None, is_c_array: bool, line: int) -> list[Default] | None:
    """Return what a new table without rules is filled with, or None if that cannot be told."""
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
    """Return the x of `full(shape, x)`, `defaultdict(lambda: x)` or `[[[x] * k for ...] ...]`."""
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
    """Return the default if the statement only gives every entry one value, and else None.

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
    return _within_loops(value, variables, statement, names)


def _within_loops(
    value: Atom, variables: list[str], statement: Statement, names: Names
) -> list[Default] | None:
    """Return a default that reaches as far as the loops do, or None if a bound is unknown."""
    loops = dict(filter(None, (counted_loop(head, names) for head in statement.guards)))
    if not loops.keys() >= set(variables):
        return None
    return [Default(value, [*(loops[name] for name in variables), None, None, None][:3])]


def counted_loop(head: Tokens, names: Names) -> tuple[str, int] | None:
    """Return the variable and the bound of a loop that counts up from 0, or None for any other."""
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


def repeats_rows(value: Value | None) -> bool:
    """Tell whether the value multiplies a list of lists, whose rows are then one and the same."""
    if not isinstance(value, Atom) or texts(value.tokens[:1]) != ["["]:
        return False
    return any(
        token.text == "[" and texts(token.inside[:1]) == ["["] and after.text == "*"
        for level in levels(value.tokens)
        for token, after in pairwise(level)
    )
