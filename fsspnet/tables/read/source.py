"""What every layout's reader is given."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Final

from fsspnet.model.errors import InputError
from fsspnet.tables.read.vocabulary import STANDARD_ORDER, Order, order_named

__all__ = ["LAYOUTS", "STANDARD_ORDER", "Order", "TableSource", "parse_order"]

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

    def agreed_order(self, stated: Order | None, line: int = 0) -> Order:
        """The order that the file states on this line, or the user's. They must not differ."""
        if stated and self.order and stated != self.order:
            where = f"line {line}" if line else "the file"
            raise InputError(
                f"{where} gives the order {','.join(stated)}, but --order says "
                f"{','.join(self.order)}. Leave out --order."
            )
        return stated or self.order or STANDARD_ORDER


def parse_order(text: str) -> Order:
    """From such as `self,left,right`, `centre left right` or `CLR`."""
    for names in (text.split(","), re.findall(r"\w+", text), text.strip()):
        if order := order_named(names):
            return order
    raise InputError(f"must name left, self and right, as in self,left,right, not {text!r}.")


def settle_order(
    stated: Sequence[tuple[Order, int]], shape: Sequence[int], source: TableSource, usual: Order
) -> Order:
    """From what the file states on which lines, else from the user, else from the axes' lengths.

    Where the file contradicts itself, the user may say which statement is right.
    """
    lines = dict(reversed(stated))
    if source.order and source.order in lines:
        return source.order
    if len(lines) > 1:
        claims = " but ".join(f"line {line} gives {','.join(o)}" for o, line in lines.items())
        raise InputError(f"{claims}. Say which order is right, with --order.")
    if stated:
        return source.agreed_order(*stated[0])
    shortest, middle, longest = sorted(shape)
    if source.order or not 0 < shortest < middle == longest:
        return source.order or usual
    sides = iter(("left", "right"))  # Only the cell itself is never the border.
    return tuple("self" if length == shortest else next(sides) for length in shape)
