"""Functions that make solutions out of solutions, such as one that fires at a product of times.

Each takes solutions from `fsspnet.solve`, or automata of your own, and returns a `Solution` that
can be run or composed further. Parts must share a topology and a start, and InputError is raised
for one that does not fit. docs/composing.md lists each function's time and link width.

>>> from fsspnet import compose, run, solve
>>> line = solve("line")
>>> ring = compose.cut_open(compose.product(line, line))
>>> run(automaton=ring, n=3).fired_at
25
"""

from fsspnet.solutions.compose.operations import (
    by_parity,
    by_selector,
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
    with_mark,
)

__all__ = [
    "by_parity",
    "by_selector",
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
    "with_mark",
]
