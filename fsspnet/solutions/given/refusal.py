"""Why a time is refused, and the nearest times that are not."""

from collections.abc import Callable, Iterator
from math import ceil
from typing import Final

from fsspnet.model.formula import ECCENTRICITY, LOG, ROOT, SPAN, FactorKind, Formula, N, exponential
from fsspnet.model.grid import Grid
from fsspnet.model.network import Start
from fsspnet.model.normal_form import NormalForm, normal_form
from fsspnet.solutions.given.linear import built_on, least_constant
from fsspnet.solutions.given.timers import MOST_SMALL_SIZES
from fsspnet.solutions.minimal import lower_bound

_LARGE_N: Final = 10**12 + 1
_LARGE_N_FOR_EXPONENTIALS: Final = 1_001
_MOST_TRIES: Final = 6


def refusal(time: Formula, topology: Grid, start: Start, works: Callable[[Formula], bool]) -> str:
    """Say why `time` is not built, and offer the nearest times that `works` accepts.

    Only a time below the lower bound is called impossible, since the search may miss a composition.
    """
    form, bound = normal_form(time), lower_bound(topology, start)
    if time.mentions(ECCENTRICITY) or time.mentions(SPAN):
        return f"on the {topology}, write the time in terms of n. The least is {bound}."
    if _ends_below(form - normal_form(bound)):
        return (
            f"for large n, time {time} is below the {topology}'s lower bound of {bound}, so no "
            f"automaton keeps it. The nearest time that works is {bound}."
        )
    if start is not Start.ONE:
        return (
            f"from the {start}, fsspnet builds only the minimal time {bound}, or that plus a "
            f"constant, and not {time}."
        )
    nearest = _nearest(time, topology, works)
    offer = "times that work are" if len(nearest) > 1 else "time that works is"
    return (
        f"fsspnet found no composition for time {time} on the {topology}, although an automaton "
        f"may exist: {_obstacle(form)}. The nearest {offer} {' and '.join(map(str, nearest))}."
    )


def _ends_below(margin: NormalForm) -> bool:
    """Tell whether `margin` is sure to be negative for large n.

    It is never sure with a factor such as ceil(n/2), whose size the normal form does not know.
    """
    named = {*LOG.product, *ROOT.product}
    return margin.ends_negative and all(named.issuperset(m.others) for m, _ in margin.terms)


def _obstacle(form: NormalForm) -> str:
    """Name the feature of the time that most likely stopped the search."""
    if form.linear:
        return "a linear time is made of minimal times, and these cannot overlap so far"
    if any(c.denominator > 1 and monomial.base == 1 for monomial, c in form.terms):
        return "its compositions add and multiply, but do not divide"
    if any(len(monomial.others) > monomial.degree for monomial, _ in form.terms):
        return "its timers give a logarithm or a root only with a factor n, and round nothing else"
    if any(c < 0 for _, c in form.terms):
        return (
            "it subtracts only by bringing a timer forward by a linear amount, and only while that "
            f"leaves at most {MOST_SMALL_SIZES:,} sizes to a countdown"
        )
    return "its search did not split this into the times that it has timers for"


def _nearest(time: Formula, topology: Grid, works: Callable[[Formula], bool]) -> list[Formula]:
    """Return the closest simpler time that works on either side, judged at one large size."""
    # Exponentials may have cancelled in the normal form, but `time` would still compute them.
    has_power = any(factor.kind is FactorKind.POWER for factor in time.all_factors())
    n = _LARGE_N_FOR_EXPONENTIALS if has_power else _LARGE_N
    distance = {other: other(n) - time(n) for other in _simpler(time, topology, n)}
    ranked = sorted(distance, key=lambda other: abs(distance[other]))
    earlier = [other for other in ranked if distance[other] < 0][:_MOST_TRIES]
    later = [other for other in ranked if distance[other] >= 0][:_MOST_TRIES]
    found = [next(filter(works, side), None) for side in (earlier, later)]
    return [other for other in found if other] or [lower_bound(topology)]


def _simpler(time: Formula, topology: Grid, n: int) -> Iterator[Formula]:
    """Yield the time's positive terms alone, and multiples of terms that grow about as fast."""
    yield Formula.collect(term for term in time.terms if term[1] > 0)
    leading, coefficient = normal_form(time).terms[0]
    base, power, _ = leading.growth
    if base == 1 and power <= 1:
        yield lower_bound(topology)
        for slope in range(time(n) // n - 1, time(n) // n + 3):
            yield slope * N + least_constant(slope, built_on(topology)) + 1
    scale = exponential(base, N) if base > 1 else Formula.of(1)
    if base > 1:
        yield exponential(base, N - 1)
    for degree in range(ceil(power) + 2):
        for shape in (scale, scale * LOG, scale * ROOT) if degree else (scale,):
            multiple = time(n) // shape(n)
            if multiple > ceil(coefficient):  # which may be so only at this size
                multiple = 0
            yield from (shape * k for k in (multiple, multiple + 1) if k > 0)
        scale *= N
