"""Finding the order of a rule's inputs in a header, a comment or a caption.

    Current state,Left neighbor,Right neighbor,Next state
    # Each line is: self left right -> next
    // indexed as [self][left][right]
    rows: left; columns: right

Lists have the first two, which `header_of` and `header_in` read. Programs have the third, for
`order_in`, and matrices the last, for `axes_in`.
"""

import re
from collections.abc import Container, Iterator, Sequence
from typing import Final, NamedTuple

from fsspnet.model.errors import InputError
from fsspnet.tables.read.vocabulary import (
    ARROW,
    COLUMNS,
    OWN_WORDS,
    STANDARD_ORDER,
    Order,
    column_named,
    order_named,
)

_MORE_NEIGHBOURS: Final = re.compile(
    r"(?i)\b(north|south|up|down|above|below|ll|rr|(left|right)[ _]?2|far[ _](left|right))\b"
)
_INTRODUCTION: Final = re.compile(
    r"(?i)\b(?:(?P<order>order(?:ed)?(?: of (?:the )?\w+)?)|format|columns?|header|fields|layout"
    r"|(?:line|row|rule)s?(?: is| are| reads?)?|index(?:ed)?(?: by)?)\b\s*[:=]?"
)
_SORTING: Final = re.compile(r"(?i)sort|lexic|alphab|match|matter|any|random|arbitr|scending|first")
_FILLER: Final = re.compile(r"(?i)neighbou?r|of|the|value|state|cell")
_BRACKETS: Final = '()[]<>"`.'

_LONGEST: Final = 2_000
_SUBSCRIPTS: Final = re.compile(r"\[([^\[\]]{1,40})\] ?\[([^\[\]]{1,40})\] ?\[([^\[\]]{1,40})\]")
_TUPLE: Final = re.compile(r"[(\[{]([^(\[{,]{1,40}),([^(\[{,]{1,40}),([^(\[{,)\]}]{1,40})[,)\]}]")
_ORDER: Final = re.compile(r"(?i)\border\s*[:=]\s*(\w+)(?:\W+(\w+)\W+(\w+))?")
_CUE: Final = re.compile(r"(?i)index|indices|order|format|layout|dimension|\bax[ie]s|\bkey|[-=]>")
_AXES: Final = {"block": 0, "matrix": 0, "row": 1, "column": 2, "col": 2}


class Header(NamedTuple):
    """The columns of a list of rules, with the names that the file gives them."""

    columns: tuple[str | None, ...]
    """What each field of a row holds. None is a column that is no part of the rule."""
    names: tuple[str, ...] = ()

    @property
    def order(self) -> Order:
        return tuple(column for column in self.columns if column in STANDARD_ORDER)

    def could_be_rule(self, states: Container[str]) -> bool:
        """Tell whether every name is also a state, as L, C, R and N may be."""
        return all(name in states for name in self.names)


def incomplete_header(line: int) -> InputError:
    return InputError(f"line {line}: a header names left, self, right and next, once each.")


def header_of(names: Sequence[str]) -> Header | None:
    """Return the header if these fields name each of the four columns once, and else None."""
    if not 4 <= len(names) <= 100:
        return None
    columns = [column_named(name) for name in names]
    named = [column for column in columns if column]
    if len(named) > 4 and named == named[:4] * (len(named) // 4):  # Several rules side by side.
        return header_of([name for name in names if column_named(name)][:4])
    for at, name in enumerate(names):  # Beside a column `next`, one called `n` counts the rules.
        if len(name) <= 2 and any(
            columns[other] == columns[at] and len(names[other]) > 2 for other in range(len(names))
        ):
            columns[at] = None
    if sorted(filter(None, columns)) != sorted(COLUMNS) or any(map(_MORE_NEIGHBOURS.search, names)):
        return None
    used = (name for name, column in zip(names, columns, strict=True) if column)
    return Header(tuple(columns), tuple(used))


def header_in(text: str, line: int, states: Container[str], *, strict: bool) -> Header | None:
    """Return the header that a comment or a title gives in words, or None if it gives none.

    If `strict`, raises InputError if the text sets out to give one, but does not name each column
    once.
    """
    if len(text) > 500 or not _may_name_columns(text):
        return None
    for introduction in _INTRODUCTION.finditer(text):
        rest = re.sub(r"(?i)\b(and|then)\b", " ", text[introduction.end() :])
        for names in _splittings(rest):
            if header := _leading_header(names):
                return header
    for names in _splittings(text):
        header = _leading_header(names)
        if header and len(header.names) == len(names):
            return None if header.could_be_rule(states) else header
    if header := _header_among_words(text, states):
        return header
    if strict:
        _check_no_order_is_lost(text, line, states)
    return None


def _check_no_order_is_lost(text: str, line: int, states: Container[str]) -> None:
    """Refuse a text that sets out to give an order, but does not name each column once."""
    for names in _splittings(text):
        columns = {column_named(name) if name not in states else None for name in names}
        if len(names) >= 4 and len(columns) >= 3 and None not in columns:
            raise incomplete_header(line)
    if introduction := _INTRODUCTION.search(text):
        stated = introduction["order"] and introduction[0].endswith((":", "="))
        if stated and introduction.start() < 10 and not _SORTING.search(text):
            raise InputError(f"line {line}: an order names left, self and right, once each.")


def _may_name_columns(text: str) -> bool:
    """Tell quickly whether the text is worth searching, which most comments are not."""
    columns = set(map(column_named, re.findall(r"[^\W_]+", text))) - {None}
    return len(columns) >= 3 or bool(re.search(r"(?i)\+ ?1|order|\b[lcrsn]{3,4}\b", text))


def _header_among_words(text: str, states: Container[str]) -> Header | None:
    """Return a header from the middle of a text. Three names must be clearer than `L` or `cell`."""
    for names in _splittings(text):
        for at in range(len(names)):
            header = _leading_header(names[at:])
            if not header or any(name in states for name in header.names):
                continue
            if len(header.names) == 4 or not any(map(_is_vague, header.names)):
                return header
    return None


def _is_vague(name: str) -> bool:
    return len(name) == 1 or bool(_FILLER.match(name))


def _leading_header(names: Sequence[str]) -> Header | None:
    """Return the header that the first four names make, or the first three without `next`."""
    columns = tuple(map(column_named, names[:4]))
    if set(columns) == set(COLUMNS):
        return Header(columns, tuple(names[:4]))
    if set(columns[:3]) == set(STANDARD_ORDER) and not any(columns[3:]):
        return Header((*columns[:3], "next"), tuple(names[:3]))
    return None


def _splittings(text: str) -> Iterator[list[str]]:
    """Yield the ways to cut a text into names, some of which may have several words."""
    text = re.sub(ARROW, ",", text)
    words = re.split(r"[\s,;:=|&/()\[\]]+", text)
    for names in (
        re.split(r"[;:=|&\t]|,(?![^(){}]{1,4}[)}])|\s{2,}", text),
        text.split(),
        words,
        [word for word in words if not _FILLER.fullmatch(word)],
        re.split(r"[\s,]+", re.sub(r"(?i)(next|new) +(state)| +neighbou?r", r"\1\2", text)),
        re.sub(r"\b([LCRSN]{3,4}|[lcrsn]{3,4})\b", lambda run: " ".join(run[0]), text)
        .replace(",", " ")
        .split(),
    ):
        yield [name for raw in names if (name := raw.strip().strip(_BRACKETS + ", "))]


def order_in(text: str) -> Order | None:
    """Return the order in such as `[self][left][right]` or `indexed by own state, left, right`."""
    sentences = re.split(r"\.\s|\n\W*?\n", text[: 10 * _LONGEST])
    return axes_in(text) or next(filter(None, map(_order_in_sentence, sentences)), None)


def _order_in_sentence(text: str) -> Order | None:
    text = re.sub(r"(?i)in order to", "to", text[:_LONGEST])
    for found in (*_SUBSCRIPTS.finditer(text), *_TUPLE.finditer(text)):
        may_be_states = all(re.fullmatch(r"\W*[A-Z]\W*", name) for name in found.groups())
        if (order := order_named(found.groups())) and (_CUE.search(text) or not may_be_states):
            return order
    words = _words(text)
    named = _inputs(words)
    is_bare_list = "and" not in words and sum(column_named(word) is None for word in words) <= 4
    return tuple(named) if len(named) == 3 and (_CUE.search(text) or is_bare_list) else None


def axes_in(text: str) -> Order | None:
    """Return what blocks, rows and columns stand for, from such as `rows: left; columns: right`."""
    text = text[:_LONGEST]
    for found in (*_SUBSCRIPTS.finditer(text), *_ORDER.finditer(text)):
        if order := order_named(found.groups() if found[2] else found[1]):
            return order
    words = _words(text)
    axes = list(dict.fromkeys(_AXES[w] for word in words if (w := word.rstrip("s")) in _AXES))
    named = _inputs(words)
    if len(named) > len(axes):
        named = [name for name in named if name != "self"]
    if not 2 <= len(named) == len(axes):
        return None
    by_axis = dict(zip(axes, named, strict=True))
    rest = [name for name in ("self", "left", "right") if name not in named]
    return order_named([by_axis.get(axis) or rest[0] for axis in range(3)])


def _words(text: str) -> list[str]:
    return re.findall(r"[a-z]+", text.lower())


def _inputs(words: list[str]) -> list[str]:
    """Return the inputs that the words name, in the order of their first mention."""
    own = OWN_WORDS.intersection(words)
    if not own:  # A bare `state` is the cell's own, unless it is that of `left state`.
        pairs = zip(["", *words], words, strict=False)
        words = [
            w for before, w in pairs if w != "state" or before not in ("left", "right", "next")
        ]
    meanings = dict.fromkeys(own or {"state"}, "self") | {"left": "left", "right": "right"}
    return list(dict.fromkeys(meanings[word] for word in words if word in meanings))
