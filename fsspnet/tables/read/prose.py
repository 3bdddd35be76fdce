"""The order of a table's inputs, as a comment or a caption puts it in words."""

import re
from typing import Final

from fsspnet.tables.read.columns import Order, column_named, order_named

_LONGEST: Final = 2_000
_SUBSCRIPTS: Final = re.compile(r"\[([^\[\]]{1,40})\] ?\[([^\[\]]{1,40})\] ?\[([^\[\]]{1,40})\]")
_TUPLE: Final = re.compile(r"[(\[{]([^(\[{,]{1,40}),([^(\[{,]{1,40}),([^(\[{,)\]}]{1,40})[,)\]}]")
_ORDER: Final = re.compile(r"(?i)\border\s*[:=]\s*(\w+)(?:\W+(\w+)\W+(\w+))?")
_CUE: Final = re.compile(r"(?i)index|indices|order|format|layout|dimension|\bax[ie]s|\bkey|[-=]>")
_OWN: Final = {"self", "own", "centre", "center", "current", "middle", "me", "itself"}
_AXES: Final = {"block": 0, "matrix": 0, "row": 1, "column": 2, "col": 2}


def order_in(text: str) -> Order | None:
    """From such as `[self][left][right]`, or `indexed by own state, left and right neighbour`."""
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
    """What blocks, rows and columns stand for, from such as `rows: left; columns: right`."""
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
    """The inputs, in the order of their first mention."""
    own = _OWN.intersection(words)
    if not own:  # A bare `state` is the cell's own, unless it is that of `left state`.
        pairs = zip(["", *words], words, strict=False)
        words = [
            w for before, w in pairs if w != "state" or before not in ("left", "right", "next")
        ]
    meanings = dict.fromkeys(own or {"state"}, "self") | {"left": "left", "right": "right"}
    return list(dict.fromkeys(meanings[word] for word in words if word in meanings))
