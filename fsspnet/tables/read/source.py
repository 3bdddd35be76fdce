"""What a reader is given, and how the file and the user settle the order of a rule's inputs.

This module imports no reader, so a command can name the layouts without loading them.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Final, NamedTuple

from fsspnet.model.errors import InputError
from fsspnet.tables.read.vocabulary import STANDARD_ORDER, Order, order_named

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


@dataclass(frozen=True)
class TableSource:
    """A file's text, and what the user has said about it."""

    text: str
    order: Order | None = None
    border: str | None = None
    layout: str | None = None
    """One of LAYOUTS. Without it, the layout is told from the text."""

    @cached_property
    def lines(self) -> list[tuple[int, str]]:
        """The lines that are not blank, stripped, each with its number."""
        numbered = enumerate(self.text.split("\n"), 1)
        return [(number, line) for number, raw in numbered if (line := raw.strip())]


class StatedOrder(NamedTuple):
    """An order of a rule's inputs, and where the file gives it."""

    order: Order
    line: int = 0
    """It is 0 if the file does not state the order."""
    sure: bool = False
    """True for a header row or a key, and False if it was made out from prose or from code."""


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
    """Return the order that the file states, or else the user's, or else the `usual` one.

    If neither gives one and an array's `shape` has one short axis, that axis is the cell's own
    state, since only the cell itself is never the border.

    Raises InputError if the user contradicts the file, or if the file contradicts itself and the
    user does not say which statement is right.
    """
    claims: dict[Order, StatedOrder] = {}
    for claim in stated:
        claims.setdefault(claim.order, claim)
    if source.order in claims:
        return claims[source.order]
    if len(claims) > 1:
        by_line = sorted(claims.values(), key=lambda claim: claim.line)
        both = " but ".join(f"line {line} gives {','.join(order)}" for order, line, _ in by_line)
        raise InputError(f"{both}. Say which order is right, with --order.")
    if stated and source.order:
        raise InputError(
            f"line {stated[0].line} gives the order {','.join(stated[0].order)}, but --order says "
            f"{','.join(source.order)}. Leave out --order."
        )
    if stated:
        return stated[0]
    shortest, middle, longest = sorted(shape)
    if source.order or not 0 < shortest < middle == longest:
        return StatedOrder(source.order or usual)
    sides = iter(("left", "right"))
    return StatedOrder(tuple("self" if length == shortest else next(sides) for length in shape))
