"""A time built term by term, which serves where no term is negative.

It is tried before the search, because saved runs replay through these very automata.
"""

from collections import Counter
from functools import reduce

from fsspnet.model.formula import EXPONENTIAL, LOG, ROOT, Formula, N, Product
from fsspnet.model.grid import Grid
from fsspnet.solutions.compose import operations as compose
from fsspnet.solutions.given.named import SQUARED, named
from fsspnet.solutions.minimal import minimal
from fsspnet.solutions.solution import Solution


def sum_of_terms(time: Formula, topology: Grid) -> Solution | None:
    """Return the sum of a solution for each term, or None if some term is out of reach."""
    parts = []
    for factors, coefficient in time.terms:
        if factors not in ((), N.product):
            term = _term(factors, topology)
            if term is None or coefficient < 0:
                return None
            parts.append(compose.repeated(term, coefficient))
    unit = minimal(topology)
    copies, single_ns = divmod(time.coefficient(N), unit.time.coefficient(N))
    if copies > 0:
        parts.append(compose.repeated(unit, copies, delay=-1))
    if copies < 0 or not parts:
        return None
    total = compose.sum_of(*parts) if len(parts) > 1 else parts[0]
    for _ in range(single_ns):
        total = compose.plus_n(total)
    return padded(total, time)


def _term(factors: Product, topology: Grid) -> Solution | None:
    """Build a product of the named times and at most one more n. Return None for any other."""
    powers = Counter(Formula.of(factor) for factor in factors)
    logs, roots, exponentials = (powers.pop(factor, 0) for factor in (LOG, ROOT, EXPONENTIAL))
    squares, odd = divmod(powers.pop(N, 0) - logs - roots, 2)
    if powers or squares < 0:
        return None
    times = (
        [N * LOG] * logs + [N * ROOT] * roots + [EXPONENTIAL] * exponentials + [SQUARED] * squares
    )
    first, *others = (named(time, topology) for time in times)
    return reduce(compose.product, others, compose.times_n(first) if odd else first)


def padded(solution: Solution, time: Formula) -> Solution | None:
    """Delay `solution` to fire at `time`. Return None unless that is a constant later, or equal."""
    steps = (time - solution.time).constant
    return None if steps is None or steps < 0 else compose.delayed(solution, steps)
