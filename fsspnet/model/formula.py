"""Firing times as formulas in n, kept as sums of products so that they compare and print well."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from fractions import Fraction
from functools import cached_property
from itertools import groupby
from typing import TypeAlias

from fsspnet.model.errors import InputError
from fsspnet.model.network import Network

Exact: TypeAlias = int | Fraction


class _UndefinedError(ArithmeticError):
    """A logarithm or a root was asked of a number that has none."""


class FactorKind(Enum):
    """What a factor computes, for code that must reason about it or print it."""

    MEASURE = auto()
    """A number that is read off the network, such as n."""
    UNKNOWN = auto()
    LOG = auto()
    ROOT = auto()
    POWER = auto()
    EXACT_QUOTIENT = auto()
    ROUNDED_QUOTIENT = auto()
    OTHER = auto()


@dataclass(frozen=True)
class Factor:
    """What a formula multiplies: a measure of the network, such as n, or a function of others."""

    template: str
    """How it is printed, with {} for each argument."""
    function: Callable[..., Exact] = field(compare=False)
    arguments: tuple[Formula, ...] = ()
    kind: FactorKind = FactorKind.OTHER
    number: int = 0
    """The base of a power, or the divisor of a quotient."""

    def value(self, n: Network | int) -> Exact:
        if not self.arguments:
            return self.function(n)
        return self.function(*(argument.exact(n) for argument in self.arguments))

    def __str__(self) -> str:
        texts = [str(argument) for argument in self.arguments]
        if self.kind in (FactorKind.POWER, FactorKind.ROUNDED_QUOTIENT) and self.arguments != (N,):
            return self.template.format(f"({texts[0]})")
        return self.template.format(*texts)


Product: TypeAlias = tuple[Factor, ...]


@dataclass(frozen=True)
class Formula:
    """A function from a network, or its n, to a whole number. It takes +, - and *, and ints."""

    terms: tuple[tuple[Product, int], ...]
    """Each product of factors with its coefficient, in one canonical order."""

    @staticmethod
    def of(value: Formula | Factor | int) -> Formula:
        if isinstance(value, Factor):
            return Formula((((value,), 1),))
        return value if isinstance(value, Formula) else Formula.collect([((), value)])

    @staticmethod
    def collect(terms: Iterable[tuple[Product, int]]) -> Formula:
        """Return the sum of these terms, with like ones added up and all in canonical order."""
        total: Counter[Product] = Counter()
        for factors, coefficient in terms:
            total[tuple(sorted(factors, key=_factor_order))] += coefficient
        order = sorted(total, key=lambda factors: (-len(factors), [str(f) for f in factors]))
        return Formula(tuple((factors, total[factors]) for factors in order if total[factors]))

    def __call__(self, n: Network | int) -> int:
        """Return its value. Raise InputError if that is unknown, or is not a whole number."""
        if not self.known:
            raise InputError(f"the time {self} has no value, since T was never stated.")
        if (value := self.whole(n)) is None:
            size = n if isinstance(n, int) else n.n
            raise InputError(f"at n = {size}, the time {self} is not a whole number.")
        return value

    def whole(self, n: Network | int) -> int | None:
        """Return its value, or None where it has none that is whole, as 2^(n - 3) at n = 2."""
        try:
            value = self.exact(n)
        except _UndefinedError:
            return None
        return value.numerator if value.denominator == 1 else None

    def estimate(self, n: Network | int) -> int:
        """Return its value rounded up, or 0 if it has none. An unknown time is guessed high."""
        try:
            return math.ceil(self.exact(n))
        except _UndefinedError:
            return 0

    def exact(self, n: Network | int) -> Exact:
        """Return its value unrounded. Raise ArithmeticError if a logarithm or a root has none."""
        return sum(
            coefficient * math.prod(factor.value(n) for factor in factors)
            for factors, coefficient in self.terms
        )

    @property
    def constant(self) -> int | None:
        """Its value, if that does not depend on n."""
        return None if any(factors for factors, _ in self.terms) else self(0)

    @cached_property
    def known(self) -> bool:
        """Whether it has a value, which it lacks if it contains a time that nobody has stated."""
        return all(factor.kind is not FactorKind.UNKNOWN for factor in self.all_factors())

    @property
    def product(self) -> Product:
        """The factors of its first term, which in a formula such as n * n is the only one."""
        return self.terms[0][0]

    def all_factors(self) -> Iterator[Factor]:
        """Yield every factor, including those inside another's arguments."""
        for factors, _ in self.terms:
            for factor in factors:
                yield factor
                for argument in factor.arguments:
                    yield from argument.all_factors()

    def mentions(self, variable: Formula) -> bool:
        return variable.product[0] in self.all_factors()

    def coefficient(self, term: Formula) -> int:
        """Return the number by which this formula multiplies the factors of `term`, such as n."""
        return dict(self.terms).get(term.product, 0)

    def of_size(self, size: Formula) -> Formula:
        """Return this formula with `size` in place of n."""
        total = Formula.of(0)
        for factors, coefficient in self.terms:
            term = Formula.of(coefficient)
            for factor in factors:
                arguments = tuple(argument.of_size(size) for argument in factor.arguments)
                resized = Formula.of(replace(factor, arguments=arguments))
                term *= resized if arguments else size
            total += term
        return total

    def __add__(self, other: Formula | int) -> Formula:
        return Formula.collect(self.terms + Formula.of(other).terms)

    def __sub__(self, other: Formula | int) -> Formula:
        return self + Formula.of(other) * -1

    def __mul__(self, other: Formula | int) -> Formula:
        return Formula.collect(
            (factors + others, coefficient * multiple)
            for factors, coefficient in self.terms
            for others, multiple in Formula.of(other).terms
        )

    __radd__ = __add__
    __rmul__ = __mul__

    def __str__(self) -> str:
        lead = next((term for term in self.terms if term[1] > 0), None)
        signed = (
            f"{'-' if coefficient < 0 else '+'} {_term_text(factors, abs(coefficient))}"
            for factors, coefficient in sorted(self.terms, key=lambda term: term != lead)
        )
        return " ".join(signed).removeprefix("+ ") or "0"

    def __repr__(self) -> str:
        return f"<Formula {self}>"


def _factor_order(factor: Factor) -> tuple[bool, str]:
    return bool(factor.arguments), str(factor)


def _term_text(factors: Product, coefficient: int) -> str:
    powers = []
    for factor, repeats in groupby(factors):
        text, power = str(factor), len(list(repeats))
        base = f"({text})" if factor.kind in (FactorKind.POWER, FactorKind.EXACT_QUOTIENT) else text
        powers.append(text if power == 1 else f"{base}^{power}")
    product = "*".join(powers)
    if not product or coefficient == 1:
        return product or str(coefficient)
    is_letter = factors[0].kind is FactorKind.MEASURE and len(str(factors[0])) == 1
    return f"{coefficient}{product}" if is_letter else f"{coefficient}*{product}"


def applied(
    template: str,
    function: Callable[..., Exact],
    *arguments: Formula,
    kind: FactorKind = FactorKind.OTHER,
    number: int = 0,
) -> Formula:
    """Return the formula `function(*arguments)`, which is printed by filling in `template`."""
    return Formula.of(Factor(template, function, arguments, kind, number))


N = applied("n", lambda size: size if isinstance(size, int) else size.n, kind=FactorKind.MEASURE)


def _measure(symbol: str, attribute: str) -> Formula:
    def measured(network: Network | int) -> int:
        if isinstance(network, int):
            raise InputError(f"this time depends on the network's {attribute}, and not just on n.")
        return int(getattr(network, attribute))

    return applied(symbol, measured, kind=FactorKind.MEASURE)


ECCENTRICITY = _measure("r", "eccentricity")
SPAN = _measure("s", "span")
CELLS = _measure("cells", "cells")
LINKS = _measure("links", "links")
UNKNOWN = applied("T({})", lambda n: 8 * n + 32, N, kind=FactorKind.UNKNOWN)
"""A time that nobody has stated. Its estimate is generous for a linear solution."""


def unknown_below(bound: Formula) -> Formula:
    """Return a time that only a run can tell, and for which a run waits until `bound`."""
    return applied("T({})", lambda _n, most: most, N, bound, kind=FactorKind.UNKNOWN)


def ceil_log2(argument: Formula) -> Formula:
    def logarithm(value: int) -> int:
        if value < 1:
            raise _UndefinedError
        return (value - 1).bit_length()

    return applied("ceil(log2({}))", logarithm, argument, kind=FactorKind.LOG)


def ceil_sqrt(argument: Formula) -> Formula:
    def root(value: int) -> int:
        if value < 0:
            raise _UndefinedError
        return math.isqrt(value - 1) + 1 if value else 0

    return applied("ceil(sqrt({}))", root, argument, kind=FactorKind.ROOT)


def exponential(base: int, exponent: Formula) -> Formula:
    return applied(
        f"{base}^{{}}",
        lambda value: base**value if value >= 0 else Fraction(1, base**-value),
        exponent,
        kind=FactorKind.POWER,
        number=base,
    )


LOG, ROOT, EXPONENTIAL = ceil_log2(N), ceil_sqrt(N), exponential(2, N)


def floor_div(dividend: Formula, divisor: int) -> Formula:
    return applied(
        f"floor({{}}/{divisor})",
        lambda value: value // divisor,
        dividend,
        kind=FactorKind.ROUNDED_QUOTIENT,
        number=divisor,
    )


def exact_div(dividend: Formula, divisor: int) -> Formula:
    """Return the quotient, which is never rounded."""
    return applied(
        f"({{}})/{divisor}",
        lambda value: Fraction(value, divisor) if value % divisor else value // divisor,
        dividend,
        kind=FactorKind.EXACT_QUOTIENT,
        number=divisor,
    )


def ceil_div(dividend: Formula, divisor: int) -> Formula:
    return applied(
        f"ceil({{}}/{divisor})",
        lambda value: -(-value // divisor),
        dividend,
        kind=FactorKind.ROUNDED_QUOTIENT,
        number=divisor,
    )
