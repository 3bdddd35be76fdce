"""Finding a composition for a time, from its normal form.

The time is divided by an atom, which is a time that one automaton keeps. The quotient and the
remainder are then searched for in turn, and give a product and a sum. A remainder that is out of
reach, as a negative one is, borrows from the quotient: n^3 - 1 is n(n^2 - 2) + (2n - 1). When the
quotient is just a number, the atom's own timer is brought forward instead.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache, partial
from itertools import product
from typing import Final

from fsspnet.model.formula import LOG, ROOT, Formula, N, exponential
from fsspnet.model.grid import LINE, Grid
from fsspnet.model.normal_form import NormalForm, normal_form, shift_to_whole
from fsspnet.solutions.compose import operations as compose
from fsspnet.solutions.compose.folded import Folded
from fsspnet.solutions.given.linear import can_add, linear, plus_linear
from fsspnet.solutions.given.named import SQUARED
from fsspnet.solutions.given.timers import MOST_SMALL_SIZES, counted, fewer_crossings
from fsspnet.solutions.minimal import lower_bound, minimal
from fsspnet.solutions.solution import Solution, up_to

_MOST_TARGETS: Final = 100
_MOST_BORROWED: Final = 4
"""How many amounts of borrowing are tried. Each may start a search of its own."""
_MOST_OVERLAPPED: Final = 4
_DOUBLED: Final = 2 * N - 1
_DOUBLED_LOG: Final = LOG.of_size(_DOUBLED)
_ALIASES: Final[tuple[dict[Formula, Formula], ...]] = (
    {},
    {LOG: _DOUBLED_LOG - 1},
    {_DOUBLED_LOG: LOG + 1},
)
"""Spellings of a logarithm to try. As 2n - 1 is no power of two, its log rounds up to log 2n."""
_COMPARED_UP_TO: Final = 64


@dataclass(frozen=True)
class _Atom:
    """A time that one automaton keeps, and by which the search may divide."""

    time: Formula
    build: Callable[[int, int], Solution | None]
    """Given k and c, returns a solution that fires k * `crossing` + c steps before `time`."""
    crossing: Formula | None = None
    """The steps that each crossing left out saves, or None if it cannot be brought forward."""
    any_constant: bool = False
    """Whether c may be other than 0."""


@lru_cache(maxsize=64)
def search(time: Formula, topology: Grid) -> Solution | None:
    """Return a composition for `time` on the line, the square or a one-way network, or None.

    It may exclude some small sizes.
    """
    targets = dict.fromkeys(normal_form(time, aliases) for aliases in _ALIASES)
    for target, n_first in product(targets, (False, True)):
        if found := _Search(topology, n_first).reach(target):
            # At the smallest sizes one spelling may have no value, as log(n - 2) has none at 2.
            differing = {n for n in up_to(_COMPARED_UP_TO) if found.time.whole(n) != time.whole(n)}
            return replace(found, time=time, excluded=found.excluded | differing)
    return None


class _Search:
    """One depth-first search, which remembers its targets and gives up after _MOST_TARGETS.

    The order of the atoms therefore matters. `n_first` divides by n before the timers, not after.
    """

    def __init__(self, topology: Grid, n_first: bool) -> None:
        self._topology, self._unit, self._n_first = topology, lower_bound(topology), n_first
        self._found: dict[NormalForm, Solution | None] = {}
        bordered = Grid((False,) * topology.dimensions)
        self._two_way = _Search(bordered, n_first) if topology.one_way else None

    def reach(self, target: NormalForm) -> Solution | None:
        """Return a solution that fires at `target`, or None if none was found."""
        if target not in self._found and len(self._found) < _MOST_TARGETS:
            self._found[target] = None  # so that no target is sought by way of itself
            self._found[target] = next(filter(None, self._attempts(target)), None)
        return self._found.get(target)

    def _attempts(self, target: NormalForm) -> Iterator[Solution | None]:
        if target.ends_negative:
            return
        if target.linear:
            yield linear(*target.linear, self._topology)
        else:
            yield from self._factored(target)
            yield from (self._divided(target, atom) for atom in self._atoms(target))
        yield self._simulated(target)

    def _factored(self, target: NormalForm) -> Iterator[Solution]:
        """Yield products with the factor k * b^n - (k - 1), which is k overlapping copies of b^n.

        Dividing by b^n and borrowing would not find these.
        """
        bases = sorted({monomial.base for monomial, _ in target.terms} - {1})
        for base, copies in product(bases, range(2, _MOST_OVERLAPPED + 1)):
            factor = normal_form(exponential(base, N) * copies - copies + 1)
            quotient, remainder = divmod(target, factor)
            exact = not remainder.terms
            if exact and (second := self.reach(quotient)) and (first := self.reach(factor)):
                yield compose.product(first, second)

    def _atoms(self, target: NormalForm) -> Iterator[_Atom]:
        """Yield the atoms that are worth trying as divisors of `target`, in order."""
        topology, just_n = self._topology, _Atom(N, lambda _k, _c: None)
        if self._n_first:
            yield just_n
        if any(monomial.others for monomial, _ in target.terms):
            for time in (N * LOG, N * ROOT):
                yield _Atom(time, partial(_crossing_timer, time, topology), N)
                if not topology.one_way:
                    build = partial(_at_double_size, time, topology)
                    yield _Atom(time.of_size(_DOUBLED), build, _DOUBLED)
        for base in sorted({monomial.base for monomial, _ in target.terms} - {1}, reverse=True):
            shift = max(shift_to_whole(c, base) or 0 for m, c in target.terms if m.base == base)
            counter = partial(_counting_timer, base, shift, topology)
            yield _Atom(exponential(base, N - shift), counter, N, any_constant=True)
        yield _Atom(SQUARED, partial(_crossing_timer, SQUARED, topology), N)
        if not self._n_first:
            yield just_n
        yield _Atom(self._unit, lambda _k, _c: minimal(topology))

    def _divided(self, target: NormalForm, atom: _Atom) -> Solution | None:
        """Build `target` as atom * quotient + remainder, borrowing from the quotient if need be."""
        divisor = normal_form(atom.time)
        quotient, remainder = divmod(target, divisor)
        stranded = _without_their_n(quotient)
        quotient, remainder = quotient - stranded, remainder + stranded * divisor
        if not quotient.terms or quotient.ends_negative:
            return None
        slope, constant = quotient.linear or (None, 0)
        if slope == 0 and remainder.linear:
            return self._brought_forward(atom, constant, *remainder.linear)
        borrowings = list(range(_MOST_BORROWED))
        if remainder.linear and divisor.linear:
            least = self._least_borrowed(remainder.linear, divisor.linear)
            borrowings = [least + more for more in borrowings]
        if slope == 0:
            borrowings = [borrowed for borrowed in borrowings if borrowed < constant]
        elif slope and constant > 0:  # leaving a plain multiple of n
            borrowings.append(constant)
        for borrowed in borrowings:
            rest = remainder + divisor * borrowed
            if not (can_add(*rest.linear, self._topology) if rest.linear else self._later(rest)):
                continue
            if head := self._product(atom, quotient - borrowed):
                return self._sum(head, rest)
            if slope is None:  # A smaller quotient would be no easier.
                break
        return None

    def _least_borrowed(self, rest: tuple[int, int], each: tuple[int, int]) -> int:
        """Count the copies of `each` that make the linear remainder `rest` possible to add."""
        enough = (
            copies
            for copies in range(MOST_SMALL_SIZES)
            if can_add(rest[0] + copies * each[0], rest[1] + copies * each[1], self._topology)
        )
        return next(enough, 0)

    def _brought_forward(
        self, atom: _Atom, copies: int, slope: int, constant: int
    ) -> Solution | None:
        """Build copies * atom + slope * n + constant, by ending one copy early if need be."""
        if atom.crossing is None:
            return None
        step, offset = atom.crossing.coefficient(N), atom.crossing(0)
        early = max(-constant, 0) if atom.any_constant else 0
        least = max(-(slope // step), 0)
        for crossings in range(least, least + MOST_SMALL_SIZES):
            rest = slope + crossings * step, constant + early + crossings * offset
            # Single ns would go before the timer's survey, which serves the small sizes.
            if can_add(*rest, self._topology) and not 0 < rest[0] < self._unit.coefficient(N):
                break
        else:
            return None
        head = atom.build(crossings, early)
        if head and copies > 1 and (plain := atom.build(0, 0)):
            head = compose.sum_of(head, compose.repeated(plain, copies - 1))
        return head and plus_linear(head, *rest, self._topology)

    def _product(self, atom: _Atom, quotient: NormalForm) -> Solution | None:
        if atom.time == N:
            other = self.reach(quotient)
            return other and compose.times_n(other)
        if (solution := atom.build(0, 0)) is None:
            return None
        match quotient.linear:
            case (0, copies):
                return compose.repeated(solution, copies)
            case (copies, 0):
                return compose.repeated(compose.times_n(solution), copies)
        other = self.reach(quotient)
        return other and compose.product(solution, other)

    def _later(self, rest: NormalForm) -> tuple[Solution, int] | None:
        """Return a solution that adds `rest` to a sum, and the delay with which it does."""
        return next(((s, delay) for delay in (0, -1) if (s := self.reach(rest - delay))), None)

    def _sum(self, head: Solution, rest: NormalForm) -> Solution | None:
        if rest.linear:
            return plus_linear(head, *rest.linear, self._topology)
        later = self._later(rest)
        return later and compose.sum_of(head, later[0], delay=later[1])

    def _simulated(self, target: NormalForm) -> Solution | None:
        """Build `target` on one-way links from a two-way time T, which there takes k(T - 1) + 1."""
        if self._two_way is None:
            return None
        slowdown = self._topology.dimensions + 1
        delay = int(target.coefficient(0) - 1) % slowdown
        found = self._two_way.reach((target - delay - 1) * Fraction(1, slowdown) + 1)
        return found and compose.delayed(compose.one_way(found), delay)


def _without_their_n(time: NormalForm) -> NormalForm:
    """Return the terms with more logarithms and roots than factors n, which no timer gives."""
    return NormalForm(
        tuple(
            (monomial, coefficient)
            for monomial, coefficient in time.terms
            if sum(factor.arguments == (N,) for factor in monomial.others) > monomial.degree
        )
    )


def _crossing_timer(time: Formula, topology: Grid, fewer: int, _steps: int) -> Solution | None:
    return fewer_crossings(time, fewer, topology)


def _counting_timer(
    base: int, shift: int, topology: Grid, crossings: int, steps: int
) -> Solution | None:
    return counted(base, shift, crossings * N + steps, topology)


def _at_double_size(time: Formula, topology: Grid, fewer: int, _steps: int) -> Solution | None:
    """Build the line's timer at size 2n - 1, laid over the square or folded onto the line."""
    if (on_line := fewer_crossings(time, fewer, LINE)) is None:
        return None
    on_square = compose.line_on_square(on_line)
    if topology != LINE:
        return on_square
    name, automaton = "a line of 2n - 1, folded in two", Folded(on_line.automaton)
    return replace(on_square, name=name, automaton=automaton, topology=LINE, floods=False)
