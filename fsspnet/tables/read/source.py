"""What a reader is given, and how the file and the user settle the order of a rule's inputs.

This module imports no reader, so a command can name the layouts without loading them.
"""

import re
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Final, NamedTuple

from fsspnet.model.errors import InputError
from fsspnet.tables.read.vocabulary import STANDARD_ORDER, Order, declares_order, order_named

__all__ = [
    "LAYOUTS",
    "STANDARD_ORDER",
    "Order",
    "StatedOrder",
    "TableSource",
    "parse_order",
    "settle_order",
]

LAYOUTS: Final = ("list", "flat", "sl1", "matrices", "program", "golly", "words")
"""The names of the readers. `program` also reads JSON, and `words` is `read_word_table`."""
_COMMENT_MARK: Final = re.compile(r'#|//|/?\*|%|"""')


@dataclass(frozen=True)
class TableSource:
    """A file's text, and what the user has said about it."""

    text: str
    order: Order | None = None
    border: str | None = None
    layout: str | None = None
    """One of LAYOUTS. Without it, the layout is told from the text."""
    unheeded: frozenset[str] = frozenset()
    """The facts, such as `order` or `general`, that are not to be guessed from prose."""

    @cached_property
    def lines(self) -> list[tuple[int, str]]:
        """The lines that are not blank, stripped, each with its number."""
        numbered = enumerate(self.text.split("\n"), 1)
        return [(number, line) for number, raw in numbered if (line := raw.strip())]

    def line(self, number: int) -> str:
        """Return the line with this number, stripped, or nothing if there is none."""
        at = bisect_left(self.lines, (number, ""))
        return next((text for found, text in self.lines[at : at + 1] if found == number), "")

    @property
    def guesses_order(self) -> bool:
        """Whether prose may give the order, as it may not against a flag."""
        return self.order is None and "order" not in self.unheeded


class StatedOrder(NamedTuple):
    """An order of a rule's inputs, and where the file gives it."""

    order: Order
    line: int = 0
    """It is 0 if the file does not state the order."""
    sure: bool = False
    """True for a declaration, and False if it was made out from prose or from code."""
    in_text: bool = False
    """True if it was found in running text. A line that begins as a comment is taken to be so."""


def parse_order(text: str) -> Order:
    """Return the order in such as `self,left,right` or `CLR`. Raises InputError for other text."""
    for names in (text.split(","), re.findall(r"\w+", text), text.strip()):
        if order := order_named(names):
            return order
    raise InputError(f"must name left, self and right, as in self,left,right, not {text!r}.")


def settle_order(
    source: TableSource,
    stated: Sequence[StatedOrder] = (),
    usual: Order = STANDARD_ORDER,
    shape: Sequence[int] = (0, 0, 0),
) -> StatedOrder:
    """Return the order that the user or the file gives, or else the `usual` one.

    The user's order beats any that is not sure, and prose counts only if nothing else gives one.
    If there is no order and an array's `shape` has one short axis, that axis is the cell's own
    state, since only the cell itself is never the border.

    Raises InputError if the user contradicts a declaration, or if the file contradicts itself and
    the user does not say which statement is right.
    """
    claims: dict[Order, StatedOrder] = {}
    for claim in _strongest(source, stated):
        claims.setdefault(claim.order, claim)
    if source.order in claims:
        return claims[source.order]
    if source.order and (declared := [claim for claim in claims.values() if claim.sure]):
        raise InputError(
            f"line {declared[0].line} gives the order {','.join(declared[0].order)}, but --order "
            f"says {','.join(source.order)}. Leave out --order."
        )
    if claims and not source.order:
        first, *others = by_line = sorted(claims.values(), key=lambda claim: claim.line)
        if not others:
            return first
        both = " but ".join(f"line {claim.line} gives {','.join(claim.order)}" for claim in by_line)
        raise InputError(f"{both}. Say which order is right, with --order.")
    shortest, middle, longest = sorted(shape)
    if source.order or not 0 < shortest < middle == longest:
        return StatedOrder(source.order or usual)
    sides = iter(("left", "right"))
    return StatedOrder(tuple("self" if length == shortest else next(sides) for length in shape))


def _strongest(source: TableSource, stated: Sequence[StatedOrder]) -> list[StatedOrder]:
    """Return the declarations and then what code shows, or failing both, what prose suggests."""
    declared, coded, prose = [], [], []
    for claim in stated:
        text = source.line(claim.line)
        if not claim.sure and not (claim.in_text or _COMMENT_MARK.match(text)):
            coded.append(claim)
        elif claim.sure or declares_order(text):
            declared.append(claim._replace(sure=True))
        elif source.guesses_order:
            prose.append(claim)
    return declared + coded or prose
