"""A time apart from its spelling: a sum of terms c * b^n * n^d * (logarithms, roots and so on).

Formulas keep the shape in which they were typed, for printing. Here `4^n/2` and `2^(2n - 1)` are
equal, which takes fractions as coefficients.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from fsspnet.model.formula import Factor, FactorKind, Formula, N, Product, ceil_log2


class Monomial(NamedTuple):
    """The product base^n * n^degree * others, which is a term without its coefficient."""

    base: int = 1
    degree: int = 0
    others: Product = ()

    @property
    def growth(self) -> tuple[int, float, int]:
        """A key that orders monomials by growth. A factor such as ceil(n/2) counts as n."""
        kinds = Counter(factor.kind for factor in self.others)
        logs, roots = kinds.pop(FactorKind.LOG, 0), kinds.pop(FactorKind.ROOT, 0)
        return self.base, self.degree + roots / 2 + kinds.total(), logs

    def times(self, other: Monomial) -> Monomial:
        others = tuple(sorted(self.others + other.others, key=str))
        return Monomial(self.base * other.base, self.degree + other.degree, others)

    def over(self, other: Monomial) -> Monomial | None:
        """Return this divided by `other`, or None if the quotient is no monomial."""
        mine, theirs = Counter(self.others), Counter(other.others)
        if self.base % other.base or self.degree < other.degree or theirs - mine:
            return None
        left = tuple((mine - theirs).elements())
        return Monomial(self.base // other.base, self.degree - other.degree, left)


@dataclass(frozen=True)
class NormalForm:
    terms: tuple[tuple[Monomial, Fraction], ...]
    """Each monomial with its coefficient, the fastest growing first."""

    @staticmethod
    def collect(terms: Iterable[tuple[Monomial, Fraction | int]]) -> NormalForm:
        total: defaultdict[Monomial, Fraction] = defaultdict(Fraction)
        for monomial, coefficient in terms:
            total[monomial] += coefficient
        order = sorted(total, key=lambda m: (m.growth, list(map(str, m.others))), reverse=True)
        return NormalForm(tuple((m, total[m]) for m in order if total[m]))

    @staticmethod
    def of(value: NormalForm | Fraction | int) -> NormalForm:
        return value if isinstance(value, NormalForm) else NormalForm.collect([(Monomial(), value)])

    def coefficient(self, degree: int) -> Fraction:
        """Return the coefficient of the plain power n^degree."""
        return dict(self.terms).get(Monomial(degree=degree), Fraction())

    @property
    def linear(self) -> tuple[int, int] | None:
        """The pair (a, b) if this is an + b with whole numbers, and otherwise None."""
        plain = (Monomial(), Monomial(degree=1))
        if any(monomial not in plain or c.denominator > 1 for monomial, c in self.terms):
            return None
        return int(self.coefficient(1)), int(self.coefficient(0))

    @property
    def ends_negative(self) -> bool:
        """Whether all its fastest growing terms are negative."""
        fastest = [c for monomial, c in self.terms if monomial.growth == self.terms[0][0].growth]
        return bool(fastest) and max(fastest) < 0

    def __add__(self, other: NormalForm | int) -> NormalForm:
        return NormalForm.collect(self.terms + NormalForm.of(other).terms)

    def __sub__(self, other: NormalForm | int) -> NormalForm:
        return self + NormalForm.of(other) * -1

    def __mul__(self, other: NormalForm | Fraction | int) -> NormalForm:
        return NormalForm.collect(
            (mine.times(theirs), coefficient * multiple)
            for mine, coefficient in self.terms
            for theirs, multiple in NormalForm.of(other).terms
        )

    def __divmod__(self, divisor: NormalForm) -> tuple[NormalForm, NormalForm]:
        """Return the quotient and the remainder of a long division.

        The quotient's coefficients are whole, except that an exponential may take a fraction that
        only shifts its exponent, as in 2^n / 4 = 2^(n - 2).
        """
        leading, unit = divisor.terms[0]
        quotient, rest, kept = NormalForm(()), self, []
        while rest.terms:
            monomial, coefficient = rest.terms[0]
            if (part := monomial.over(leading)) is not None:
                exact = coefficient / unit
                fits = part.base > 1 and shift_to_whole(exact, part.base) is not None
                share = NormalForm.collect([(part, exact if fits else math.floor(exact))])
                quotient, rest = quotient + share, rest - share * divisor
            kept += [term for term in rest.terms if term[0] == monomial]
            rest = NormalForm(tuple(term for term in rest.terms if term[0] != monomial))
        return quotient, NormalForm.collect(kept)


def shift_to_whole(coefficient: Fraction, base: int) -> int | None:
    """Return the least j for which coefficient * base^j is whole, or None if there is none."""
    shifts = range(coefficient.denominator.bit_length())
    return next((j for j in shifts if base**j % coefficient.denominator == 0), None)


def normal_form(time: Formula, aliases: Mapping[Formula, Formula] | None = None) -> NormalForm:
    """Multiply `time` out, after replacing each factor that is a key of `aliases` by its value."""
    total = NormalForm(())
    for factors, coefficient in time.terms:
        term = NormalForm.of(coefficient)
        for factor in factors:
            term *= _factor(factor, aliases or {})
        total += term
    return total


def _factor(factor: Factor, aliases: Mapping[Formula, Formula]) -> NormalForm:
    alone = Formula.of(factor)
    if alone == N:
        return NormalForm.collect([(Monomial(degree=1), 1)])
    if alone in aliases:
        return normal_form(aliases[alone])
    if factor.kind is FactorKind.EXACT_QUOTIENT:
        return normal_form(factor.arguments[0], aliases) * Fraction(1, factor.number)
    slope, offset = (factor.arguments and normal_form(factor.arguments[0]).linear) or (0, 0)
    if slope > 0 and factor.kind is FactorKind.POWER:
        base = factor.number
        return NormalForm.collect([(Monomial(base=base**slope), Fraction(base) ** offset)])
    if slope > 0 and factor.kind is FactorKind.LOG and slope % 2 == offset % 2 == 0:
        # Rounded up, the logarithm of 2x is one more than that of x.
        return normal_form(ceil_log2(N * (slope // 2) + offset // 2) + 1, aliases)
    return NormalForm.collect([(Monomial(others=(factor,)), 1)])
