"""Settling what the three axes of an array, or of a set of matrices, stand for."""

from collections.abc import Sequence

from fsspnet.model.errors import InputError
from fsspnet.tables.read.columns import Order
from fsspnet.tables.read.source import TableSource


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
