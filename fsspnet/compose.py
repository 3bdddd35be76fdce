"""Making solutions out of solutions. Public."""

from fsspnet.solutions.compose.operations import (
    by_parity,
    by_size,
    cross_product,
    cut_open,
    delayed,
    line_on_square,
    maximum,
    minimum,
    narrow,
    one_way,
    plus_n,
    product,
    repeated,
    sum_of,
    times_n,
)

__all__ = [
    "by_parity",
    "by_size",
    "cross_product",
    "cut_open",
    "delayed",
    "line_on_square",
    "maximum",
    "minimum",
    "narrow",
    "one_way",
    "plus_n",
    "product",
    "repeated",
    "sum_of",
    "times_n",
]
