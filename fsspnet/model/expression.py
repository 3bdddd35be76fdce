"""Reading a firing time as people type it, such as `3n² + 1` or `n*ceil(log2(n))`.

    sum     = product {("+" | "-") product}
    product = power {["*"] power | "/" power}
    power   = atom ["^" power]
    atom    = number | "n" | "r" | "s" | "(" sum ")" | ("log" | "sqrt") ("n" | "(" sum ")")
            | "ceil" "(" a log or a root ")" | ("ceil" | "floor") "(" sum "/" number ")"

A logarithm is to base 2, and it and a root are always rounded up. r is the general's
eccentricity, and s the span of a grid. Outside ceil and floor, a division must be exact.
Nothing else is rounded, so a time is refused at a size where it is not a whole number.
"""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple, NoReturn

from fsspnet.model import formula, limits
from fsspnet.model.errors import InputError
from fsspnet.model.formula import EXPONENTIAL, Formula, N

_SPELLINGS = {
    "^": ["**", "^"],
    "*": ["*", "·", "⋅", "\N{MULTIPLICATION SIGN}"],
    "-": ["-", "\N{MINUS SIGN}", "\N{EN DASH}"],
    "log": ["log_2", "log₂", "log2", "log", "lg"],
    "sqrt": ["sqrt", "√"],
    "ceil": ["ceiling", "ceil"],
    "ceil (": ["⌈"],
    "floor (": ["⌊"],
    "(": ["(", "{"],
    ")": [")", "}", "⌉", "⌋"],
    "^ n": ["ⁿ"],
    **{token: [token] for token in ("floor", "n", "r", "s", "+", "/")},
}
_MEANINGS = {spelling: meant for meant, spellings in _SPELLINGS.items() for spelling in spellings}
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_TOKEN = re.compile(
    f"[0-9]+(?:_[0-9]+)*|[{_SUPERSCRIPTS}]+|{'|'.join(map(re.escape, _MEANINGS))}|\\S",
    re.IGNORECASE | re.ASCII,
)
_ROUNDED_UP = {"log": formula.ceil_log2, "sqrt": formula.ceil_sqrt}


class _Token(NamedTuple):
    text: str
    place: int


def parse_time(text: str) -> Formula:
    """Return the formula that `text` spells, or raise an InputError that points at the mistake."""
    if len(text) > limits.EXPRESSION_CHARACTERS:
        raise InputError(f"a time may be at most {limits.EXPRESSION_CHARACTERS} characters long.")
    parser = _Parser(re.sub(r"\s", " ", text))
    time = parser.sum()
    parser.expect("", "an operator")
    return time


def _seems_to_divide(divisor: int, dividend: Formula) -> bool:
    """Tell whether `divisor` divides each whole value of the formula from n = 2 to 129.

    This only catches a mistake early. A formula refuses any other n at which it is not whole.
    """
    if dividend.mentions(formula.ECCENTRICITY) or dividend.mentions(formula.SPAN):
        return False
    values = map(dividend.whole, range(2, 130))
    return all(value % divisor == 0 for value in values if value is not None)


class _Parser:
    """A recursive descent, with a method for each rule of the grammar above."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._tokens = [_Token("", len(text)), *reversed(list(self._scan()))]
        self._depth = 0

    def _scan(self) -> Iterator[_Token]:
        for match in _TOKEN.finditer(self._text):
            found = match[0].lower()
            if found[0] in _SUPERSCRIPTS:
                meant = "^ " + found.translate(str.maketrans(_SUPERSCRIPTS, "0123456789"))
            elif found[0] in "0123456789":
                meant = found.replace("_", "")
            elif (meant := _MEANINGS.get(found, "")) == "":
                known = "n, whole numbers, + - * / ^, log (base 2), sqrt, ceil and floor"
                self.fail(
                    f"a time is 'minimal' or 'fastest', or is written with {known}", match.start()
                )
            yield from (_Token(word, match.start()) for word in meant.split())

    @property
    def next(self) -> _Token:
        return self._tokens[-1]

    def take(self, *texts: str) -> str | None:
        return self._tokens.pop().text if self.next.text in texts else None

    def expect(self, text: str, wanted: str) -> None:
        if self.take(text) is None:
            division = self.next.text == "/"
            self.fail("divide inside ceil() or floor()" if division else f"expected {wanted}")

    def fail(self, problem: str, place: int | None = None) -> NoReturn:
        column = self.next.place if place is None else place
        raise InputError(f"{problem}, at column {column + 1}:\n  {self._text}\n  {' ' * column}^")

    def sum(self) -> Formula:
        total = self.product()
        while sign := self.take("+", "-"):
            place = self.next.place
            total = self._bounded(total + self.product() * (1 if sign == "+" else -1), place)
        return total

    def product(self) -> Formula:
        total = self._multiplied(self.power())
        while self.next.text == "/":
            place = self._tokens.pop().place
            total = self._multiplied(self._divided(total, self.power().constant, place))
        return total

    def _multiplied(self, total: Formula) -> Formula:
        while self.take("*") or self._factor_follows():
            place = self.next.place
            total = self._bounded(total * self.power(), place)
        return total

    def _divided(self, dividend: Formula, divisor: int | None, place: int) -> Formula:
        if divisor is None or divisor < 1:
            self.fail("a time can be divided only by a positive number", place)
        if all(coefficient % divisor == 0 for _, coefficient in dividend.terms):
            return Formula.collect((factors, c // divisor) for factors, c in dividend.terms)
        if not _seems_to_divide(divisor, dividend):
            self.fail("this is not always whole: divide inside ceil() or floor()", place)
        return formula.exact_div(dividend, divisor)

    def _factor_follows(self) -> bool:
        """Tell whether a factor follows with no * before it.

        A bare number may not, since `n2` could mean 2n or n^2. A power such as 2^n may.
        """
        if self.next.text.isdigit():
            return self._tokens[-2].text == "^"
        return self.next.text in ("n", "r", "s", "(", "ceil", "floor", *_ROUNDED_UP)

    def power(self) -> Formula:
        self._depth += 1
        if self._depth > limits.EXPRESSION_DEPTH:
            self.fail(f"a time may be nested at most {limits.EXPRESSION_DEPTH} deep")
        base = self._atom()
        if self.take("^"):
            first = self.next
            exponent = self.power()
            if first.text.isdigit() and self.next == ("n", first.place + len(first.text)):
                self.fail("write the exponent in parentheses, or a * before this n")
            base = self._raised(base, exponent, first.place)
        self._depth -= 1
        return base

    def _atom(self) -> Formula:
        place = self.next.place
        if self.next.text.isdigit():
            return self._bounded(Formula.of(int(self._tokens.pop().text)), place)
        if self.take("n"):
            return N
        if measure := self.take("r", "s"):
            return formula.ECCENTRICITY if measure == "r" else formula.SPAN
        if name := self.take(*_ROUNDED_UP):
            if self.next.text == "(":
                return self._folded(_ROUNDED_UP[name](self._linear(self._atom(), place)))
            self.expect("n", f"n or a parenthesis after {name}")
            if self.next.text == "^":
                self.fail(f"write ({name} n)^k or {name}(n^k), to say which")
            return _ROUNDED_UP[name](N)
        rounding = self.take("ceil", "floor")
        self.expect("(", "a parenthesis" if rounding else "a number, n or a parenthesis")
        inside = self._rounded(rounding, place) if rounding else self.sum()
        self.expect(")", "a closing parenthesis")
        return inside

    def _rounded(self, rounding: str, place: int) -> Formula:
        if rounding == "ceil" and self.next.text in _ROUNDED_UP:
            return self._atom()
        dividend = self._linear(self._multiplied(self.power()), place)
        if not self.take("/") or not (divisor := self._atom().constant) or divisor < 0:
            self.fail(f"write {rounding}(n/2), ceil(log2(n)) or ceil(sqrt(n))", place)
        divide = formula.ceil_div if rounding == "ceil" else formula.floor_div
        return self._folded(divide(dividend, divisor))

    def _raised(self, base: Formula, exponent: Formula, place: int) -> Formula:
        """Return base^exponent, with a power of 2, 4, 8 or 16 put in terms of 2^n if it can be."""
        factors = [base]
        if exponent.constant is not None:
            count = exponent.constant
        elif base.constant is None or not 2 <= base.constant <= 16:
            self.fail("only a number from 2 to 16 can have n in its exponent", place)
        else:
            slope, offset = self._linear(exponent, place).coefficient(N), exponent(0)
            if not 0 < slope <= limits.DEGREE or abs(offset) > 60:
                self.fail("this exponent is out of range", place)
            if base.constant.bit_count() > 1 or offset < 0:
                return formula.exponential(base.constant, exponent)
            doublings = base.constant.bit_length() - 1
            factors, count = [EXPONENTIAL] * slope + [Formula.of(2)] * offset, doublings
        if not 0 <= count <= 64:
            self.fail(f"an exponent must be from 0 to {limits.DEGREE}", place)
        total = Formula.of(1)
        for factor in factors * count:
            total = self._bounded(total * factor, place)
        return total

    def _linear(self, argument: Formula, place: int) -> Formula:
        if (argument - N * argument.coefficient(N)).constant is None:
            self.fail("only something like n or 2n - 1 can stand inside this", place)
        return argument

    @staticmethod
    def _folded(application: Formula) -> Formula:
        """Return a function of a constant as the number that it is, and any other unchanged."""
        [factor] = application.product
        return application if factor.arguments[0].constant is None else Formula.of(application(0))

    def _bounded(self, time: Formula, place: int) -> Formula:
        """Return `time`, after refusing it if it passes a limit on terms, degree or numbers."""
        if len(time.terms) > limits.TERMS:
            self.fail(f"a time may have at most {limits.TERMS} terms", place)
        for factors, coefficient in time.terms:
            if len(factors) > limits.DEGREE:
                self.fail(f"the degree may be at most {limits.DEGREE}", place)
            if abs(coefficient) > limits.COEFFICIENT:
                self.fail(f"a number may be at most 10^{math.log10(limits.COEFFICIENT):.0f}", place)
        return time
