"""The literals of a program: atoms, lists and mappings. Anything else stays an expression."""

import ast
import json
import re
import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Final, NamedTuple, TypeAlias

from fsspnet.model.errors import InputError
from fsspnet.tables.read.programs.tokens import Token, Tokens, bare, name_parts, split, texts


class Atom(NamedTuple):
    kind: str
    """'name', 'number', 'string', 'expression', or 'position' for a place in an array."""
    text: str
    line: int
    tokens: Tokens = ()


@dataclass(frozen=True, slots=True)
class Items:
    items: Sequence["Value"]
    line: int


@dataclass(frozen=True, slots=True)
class KeyedItems:
    pairs: Sequence[tuple["Value", "Value"]]
    line: int


Value: TypeAlias = Atom | Items | KeyedItems

_CASTS: Final = {"int", "byte", "char", "short", "long", "unsigned", "signed", "uint8_t", "int8_t"}
_CONVERSIONS: Final = {
    *("array", "asarray", "list", "tuple", "dict", "int"),
    *("OrderedDict", "MappingProxyType", "HashMap", "ArrayList", "unmodifiableMap"),
}
_LISTINGS: Final = {"of", "asList", "make_tuple", "make_pair", "entry", "ofEntries"}
_SAME_AFTER: Final = {"astype", "toCharArray", "tolist", "strip"}
_LONGEST_REPEAT: Final = 32


def value_of(tokens: Tokens, line: int) -> Value:
    """Return the literal that the tokens are, or an expression, at `line` if there are none."""
    if len(tokens) == 1 and (literal := _literal(tokens)):
        return literal
    tokens = _without_dressing(tokens)
    if not tokens:
        return Atom("expression", "", line)
    first, last, line = tokens[0], tokens[-1], tokens[0].line
    match texts(tokens):
        case [_] if literal := _literal(tokens):
            return literal
        case [text] | [text, "("] if first.kind == "name" and not last.inside:
            if last is first or text.endswith(".ordinal"):
                return Atom("name", bare(text), line, tokens)
        case [_, ".", "split", "("] if first.text[0] in "'\"" and not last.inside:
            return Items([Atom("string", word, line) for word in _unquoted(first).split()], line)
        case ["[", "*", count] if repeated := _repeated(first, count):
            return repeated
        case ["new", *_, "{"] if tokens[-2].text == "[":
            return _bracketed(last)
        case [name, "("] | ["new", name, "("] | ["new", name, "<", *_, ">", "("]:
            return _call(name, last) or Atom("expression", "", line, tokens)
    if all(token.kind == "string" and token.text[0] not in "fF" for token in tokens):
        return Atom("string", "".join(map(_unquoted, tokens)), line)
    return Atom("expression", "", line, tokens)


def _repeated(group: Token, count: str) -> Items | None:
    """Return the list that `[x] * count` makes, if it is short."""
    if re.fullmatch(r"[0-9]{1,2}", count) and len(group.inside) <= 2:
        item = value_of(group.inside, group.line)
        if isinstance(item, Atom) and int(count) <= _LONGEST_REPEAT:
            return Items([item] * int(count), group.line)
    return None


def _literal(tokens: Tokens) -> Value | None:
    """Return the value of one token, if it is a number, a string or a pair of brackets."""
    [token] = tokens
    if token.kind == "number":
        return Atom("number", token.text, token.line, tokens)
    if token.kind == "string" and token.text[0] not in "fF":
        return Atom("string", _unquoted(token), token.line)
    return _bracketed(token) if token.kind == "group" else None


def _without_dressing(tokens: Tokens) -> Tokens:
    """Strip a cast, and a method that leaves the entries and their order as they are."""
    if tokens[1:] and tokens[0].text == "(" and _CASTS.issuperset(texts(tokens[0].inside)):
        tokens = tokens[1:]
    match texts(tokens[-3:]):
        case [".", method, "("] if method in _SAME_AFTER:
            return tokens[:-3]
        case [".", "reshape", "("] if "order" not in texts(tokens[-1].inside):
            return tokens[:-3]
    return tokens


def _bracketed(group: Token) -> Value:
    words, parts = texts(group.inside), split(group.inside, ",")
    if "for" in words or "lambda" in words:
        return Atom("expression", "", group.line, [group])
    if group.text == "(" and len(parts) == 1 and "," not in words:
        return value_of(group.inside, group.line)
    if group.text == "{" and words == ["{"]:  # The doubled braces of std::array.
        return _bracketed(group.inside[0])
    if group.text == "{" and (":" in words or "=" in words):
        return _keyed(parts, group.line)
    return Items([value_of(part, group.line) for part in parts], group.line)


def _keyed(parts: list[Tokens], line: int) -> KeyedItems:
    """Return the pairs of a dict, of keyword arguments, or of designators such as `[Q][G] =`."""
    pairs: list[tuple[Value, Value]] = []
    following: Tokens = [Token("number", "0", line)]
    plus_one = [Token("sign", "+", line), Token("number", "1", line)]
    for part in parts:
        words = texts(part)
        cut = next((at for at, word in enumerate(words) if word in (":", "=")), None)
        if cut is None:  # C goes on from the last designator.
            pairs.append((Atom("expression", "", line, following), value_of(part, line)))
            following = [*following, *plus_one] if 0 < len(following) < 200 else []
            continue
        head, following = part[:cut], []
        if words[cut] == ":":
            key = value_of(head, line)
        elif set(words[:cut]) == {"["}:
            key = Items([value_of(index.inside, line) for index in head], part[0].line)
            following = [head[0]._replace(text="("), *plus_one] if cut == 1 else []
        else:
            key = Atom("string", "".join(words[:cut]).lstrip("."), part[0].line)
        pairs.append((key, value_of(part[cut + 1 :], line)))
    return KeyedItems(pairs, line)


def _call(name: str, group: Token) -> Value | None:
    """Return the value of a call that only collects its arguments, or None for any other call."""
    *owners, function = name_parts(name)
    parts = split(group.inside, ",")
    is_keyword = [texts(part[1:2]) == ["="] for part in parts]
    is_record = function[:1].isupper() and len(parts) in (3, 4)
    if parts and all(is_keyword) and (is_record or function == "dict"):
        return _keyed(parts, group.line)
    if function in _CONVERSIONS and is_keyword.count(False) == 1:
        is_whole = len(parts) == 1 or function in ("array", "asarray")
        return value_of(parts[0], group.line) if is_whole else None
    if any(is_keyword) or not (is_record or function in _LISTINGS):
        return None
    values = [value_of(part, group.line) for part in parts]
    if owners[-1:] == ["Map"] and function == "of" and len(values) % 2 == 0:
        return KeyedItems(list(zip(values[::2], values[1::2], strict=True)), group.line)
    return Items(values, group.line)


def _unquoted(token: Token) -> str:
    text = token.text
    if "\\" not in text and text[0] == text[-1] and len(text) > 1:
        return text.strip(text[0])
    with suppress(ValueError):
        return str(json.loads(text)).encode().decode()
    with suppress(ValueError, SyntaxError), warnings.catch_warnings(action="ignore"):
        literal = ast.parse(text.lstrip("bB"), mode="eval").body
        if isinstance(literal, ast.Constant):
            return str(literal.value).encode().decode()
    raise InputError(f"line {token.line}: cannot read the string {text[:30]!a}.")
