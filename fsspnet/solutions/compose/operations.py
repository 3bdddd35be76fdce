"""The compositions, on solutions. Each result knows its time, link width, sizes and state bound."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from fsspnet.model.automaton import Automaton
from fsspnet.model.errors import InputError
from fsspnet.model.formula import UNKNOWN, Formula, N, applied
from fsspnet.model.graph import Graph
from fsspnet.model.grid import LINE, Grid
from fsspnet.model.network import Start
from fsspnet.solutions.adapters import Mirrored
from fsspnet.solutions.compose.alarm import AfterTimer, OneLap, Waves
from fsspnet.solutions.compose.chain import Chain
from fsspnet.solutions.compose.cut import CutOpen
from fsspnet.solutions.compose.diagonals import Antidiagonals
from fsspnet.solutions.compose.mark import WithMark
from fsspnet.solutions.compose.narrow import Narrow, NarrowOnGraph
from fsspnet.solutions.compose.operands import Operand, as_part, as_parts, checked
from fsspnet.solutions.compose.paced import Looping, Paced
from fsspnet.solutions.compose.parallel import Census, Cross, Select
from fsspnet.solutions.compose.plus_n import AcrossTheSquare, AlongTheLine, RoundTrip
from fsspnet.solutions.compose.promises import beginning_as, check_floods
from fsspnet.solutions.compose.row_clock import CutRowClock, RowClock
from fsspnet.solutions.compose.selection import Selected, Subset, as_test, claimed_condition
from fsspnet.solutions.drift import Drift
from fsspnet.solutions.minimal import minimal, one_of_the_six
from fsspnet.solutions.solution import EVERY_SIZE, Solution


def cross_product(first: Operand, second: Operand) -> Solution:
    """Both at once, on links as wide as theirs together. It fires when both have."""
    return _side_by_side("cross product", max, all, *as_parts(first, second))


def maximum(first: Operand, second: Operand) -> Solution:
    """Fires at the later of the two times."""
    return _side_by_side("the later of two", max, all, *as_parts(first, second))


def minimum(first: Operand, second: Operand) -> Solution:
    """Fires at the earlier of the two times."""
    return _side_by_side("the earlier of two", min, any, *as_parts(first, second))


def by_size(h: int, small: Operand, large: Operand) -> Solution:
    """`small` where n <= h, and `large` elsewhere."""
    _at_least(h, 2, "h")
    return _selected(f"{{0}} <= {h}", h, lambda n: n <= h, *as_parts(small, large))


def by_parity(even: Operand, odd: Operand) -> Solution:
    """`even` where n is even, and `odd` elsewhere."""
    return _selected("{0} is even", 0, lambda n: n % 2 == 0, *as_parts(even, odd))


def by_selector(
    selector: Operand,
    first: Operand,
    second: Operand,
    *,
    first_states: Subset,
    second_states: Subset,
    first_if: Callable[[int], bool] | None = None,
) -> Solution:
    """`first` where `selector` settles in `first_states`, and `second` where in `second_states`.

    It must have settled, in every cell, when the earlier of the two fires. `first_if(n)` is a claim
    about which it selects. No cell sees it: it only gives the time by which a run is judged.
    """
    first, second, selector = as_parts(first, second, selector)
    subsets = (
        as_test(first_states, selector.automaton, "first_states"),
        as_test(second_states, selector.automaton, "second_states"),
    )
    automaton = Selected(selector.automaton, (first.automaton, second.automaton), subsets)
    name = f"selected by {selector.name}"
    chosen = _composed(name, automaton, UNKNOWN, [first, second, selector])
    if first_if is None:
        return chosen
    condition = claimed_condition(first_if)
    time = applied(
        "({1} if {0} else {2})",
        lambda holds, then, otherwise: then if holds else otherwise,
        condition,
        first.time,
        second.time,
    )
    excluded = {n for n in chosen.excluded if not (first if condition(n) else second).works_at(n)}
    return replace(chosen, time=time, excluded=selector.excluded | excluded)


def with_mark(solution: Operand, halvings: int) -> Solution:
    """The same time on the one-way ring, with cell ceil(n / 2^halvings) - 1 marked by 2n - 1."""
    solution = as_part(solution)
    _at_least(halvings, 0, "halvings")
    topology = _with_one_general(solution)
    if not topology.one_way or topology.dimensions != 1:
        raise InputError(f"this takes a solution for the one-way ring, not the {topology}.")
    automaton = WithMark(solution.automaton, divisor=2**halvings)
    return _composed(f"marking cell ceil(n/2^{halvings}) - 1", automaton, solution.time, [solution])


def sum_of(first: Operand, *others: Operand, delay: int = 0) -> Solution:
    """One after another, `delay` steps apart. With -1, each starts as the last one fires."""
    _at_least(delay, -1, "delay")
    parts = as_parts(first, *others)
    _on_a_grid(parts[0], "a sum")
    automaton = Chain([part.automaton for part in parts], gap=delay + 1)
    time = sum((part.time + delay for part in parts[1:]), parts[0].time)
    return beginning_as(parts[0], _composed("sum", automaton, time, parts))


def repeated(solution: Operand, times: int, delay: int = 0) -> Solution:
    """The sum of so many copies, with a counter in place of the copies."""
    solution = as_part(solution)
    _on_a_grid(solution, "a sum")
    _at_least(times, 1, "times")
    _at_least(delay, -1, "delay")
    automaton = Chain([solution.automaton], rounds=times, gap=delay + 1)
    time = (solution.time + delay) * times - delay
    if times == 1:
        return solution
    return beginning_as(solution, _composed(f"{times} times over", automaton, time, [solution]))


def delayed(solution: Operand, steps: int) -> Solution:
    """Fires so many steps later."""
    solution = as_part(solution)
    _at_least(steps, 0, "steps")
    automaton, time = Chain([solution.automaton], tail=steps), solution.time + steps
    if steps == 0:
        return solution
    return beginning_as(solution, _composed(f"delayed by {steps}", automaton, time, [solution]))


def product(first: Operand, second: Operand) -> Solution:
    """A whole run of `first` for each step of `second`, on links no wider than either needs."""
    first, second = as_parts(first, second)
    _on_a_grid(first, "a product")
    automaton = Paced(Looping(first.automaton), second.automaton, first.topology.ports)
    time = first.time * second.time
    return beginning_as(first, _composed("product", automaton, time, [first, second]))


def plus_n(solution: Operand) -> Solution:
    """Fires n steps later. Two-way links need be no wider."""
    solution = as_part(solution)
    topology, inner = _with_one_general(solution), solution.automaton
    automaton: Automaton
    if topology.one_way:
        automaton = AfterTimer(OneLap(), inner, topology.ports)
    elif topology.wrapped:
        automaton = RoundTrip(inner, topology.ports)
    elif topology == LINE:
        automaton = Chain([AlongTheLine(inner)], tail=1)
    else:
        automaton = AcrossTheSquare(inner)
    later = _composed("plus n", automaton, solution.time + N, [solution])
    # At n = 2 the far end's first word must pass for the survey's echo.
    surveys = topology == LINE and solution.bits == 1
    return replace(later, floods=topology.bordered, surveys_up_to=2 if surveys else 0)


def times_n(solution: Operand) -> Solution:
    """Fires at n times its time. Two-way links need be no wider."""
    solution = as_part(solution)
    topology, inner = _with_one_general(solution), solution.automaton
    if topology.one_way:
        lead = finale_laps(topology)
        timed = after_laps(
            "times n", Waves(inner, topology.ports, lead), topology, solution.time * N
        )
        return replace(timed, excluded=solution.excluded.union(range(2, lead)), parts=(solution,))
    clock = (CutRowClock if topology.wrapped else RowClock)(topology.dimensions)
    automaton = Paced(clock, inner, topology.ports)
    paced = _composed("times n", automaton, solution.time * N, [solution])
    surveys_up_to = EVERY_SIZE if topology == LINE else 0  # The line's clock opens with a survey.
    return replace(paced, floods=topology.bordered, surveys_up_to=surveys_up_to)


def finale_laps(topology: Grid) -> int:
    """Count the laps that a one-way timer must leave for the finale: 2 on a ring, 3 on a torus."""
    return topology.dimensions + 1


def after_laps(name: str, timer: Automaton, topology: Grid, time: Formula) -> Solution:
    """A timer that goes off with 2 laps of a ring to go, or 3 of a torus, and then the finale."""
    finale = minimal(topology)
    automaton = AfterTimer(timer, finale.automaton, topology.ports, lag=topology.dimensions == 2)
    return Solution(name, automaton, topology, time, parts=(finale,))


def line_on_square(solution: Operand) -> Solution:
    """A line's solution in time T(n) becomes a square's in T(2n - 1)."""
    solution = as_part(solution)
    if _with_one_general(solution) != LINE:
        raise InputError(f"this takes a solution for the line, not the {solution.topology}.")
    return Solution(
        "a line on the antidiagonals",
        Antidiagonals(solution.automaton),
        Grid((False, False)),
        solution.time.of_size(2 * N - 1),
        excluded=frozenset((size + 1) // 2 for size in solution.excluded if size % 2),
        parts=(solution,),
    )


def cut_open(solution: Operand) -> Solution:
    """A line's solution on a ring, or a square's on a torus, in the same time.

    A square's solution needs one more bit, unless it is one of the built-in ones.
    """
    solution = as_part(solution)
    topology = _with_one_general(solution)
    if not topology.bordered:
        raise InputError(f"this takes a solution for the line or square, not the {topology}.")
    if solution.floods and topology.dimensions == 2:
        check_floods(solution)
    automaton = CutOpen(solution.automaton, topology.dimensions, floods=solution.floods)
    cut = _composed("cut open", automaton, solution.time, [solution])
    return replace(cut, topology=Grid((True,) * topology.dimensions))


def one_way(solution: Operand) -> Solution:
    """A two-way solution on the one-way ring, in 2T - 1, or on the one-way torus, in 3T - 2."""
    solution = as_part(solution)
    topology = _with_one_general(solution)
    if topology.one_way:
        raise InputError(f"this takes a two-way solution, not one for the {topology}.")
    wrapped = solution if topology.wrapped else cut_open(solution)
    automaton = Drift(wrapped.automaton, topology.dimensions)
    time = (wrapped.time - 1) * (topology.dimensions + 1) + 1
    simulated = _composed("simulated on one-way links", automaton, time, [wrapped])
    return replace(simulated, topology=Grid((True,) * topology.dimensions, one_way=True))


def narrow(solution: Operand, bits: int) -> Solution:
    """The same solution over links of `bits`, slower by the number of pieces in a word."""
    solution = as_part(solution)
    _at_least(bits, 1, "bits")
    if solution.bits <= bits:
        return solution
    kind = NarrowOnGraph if isinstance(solution.topology, Graph) else Narrow
    automaton = kind(solution.automaton, solution.topology.ports, bits)
    time = (solution.time - 1) * automaton.slowdown + 1
    name = f"each word in {automaton.slowdown} pieces"
    return _composed(name, automaton, time, [solution])


def mirrored(solution: Solution) -> Solution:
    """A solution from the first cell of a two-way grid, turned to start from the last."""
    solution = checked(solution)
    turned = replace(solution, automaton=Mirrored(solution.automaton), start=Start.LAST)
    return replace(turned, floods=False, surveys_up_to=0)


def with_countdown(solution: Solution, sizes: Iterable[int]) -> Solution:
    """Make it work at these few sizes too, on wider links, by counting from the minimal time."""
    topology = _with_one_general(solution)
    earliest = minimal(topology)
    delays = {n: solution.time(n) - earliest.time(n) for n in sizes}
    census = Census(topology.ports, topology.one_way, max(delays))
    automaton = Select(
        census, (earliest.automaton, solution.automaton), delays.__contains__, delays
    )
    repaired = _composed(f"countdown for n <= {max(delays)}", automaton, solution.time, [solution])
    return replace(repaired, excluded=solution.excluded.difference(delays), floods=solution.floods)


def _side_by_side(
    name: str, pick: Callable[..., int], fires: Callable[[Iterable[bool]], bool], *parts: Solution
) -> Solution:
    time = applied(f"{pick.__name__}({{}}, {{}})", pick, *(part.time for part in parts))
    both = _composed(name, Cross([part.automaton for part in parts], fires), time, parts)
    return replace(both, floods=parts[0].floods)


def _selected(
    condition: str, h: int, holds: Callable[[int], bool], first: Solution, second: Solution
) -> Solution:
    topology = _with_one_general(first)
    census = Census(topology.ports, topology.one_way, max(h, 1))
    automaton = Select(census, (first.automaton, second.automaton), holds, {})
    time = applied(
        f"({{1}} if {condition} else {{2}})",
        lambda n, then, otherwise: then if holds(n) else otherwise,
        N,
        first.time,
        second.time,
    )
    name = f"selected by whether {condition.format(N)}"
    chosen = _composed(name, automaton, time, [first, second])
    excluded = {n for n in chosen.excluded if not (first if holds(n) else second).works_at(n)}
    return replace(chosen, excluded=frozenset(excluded), floods=first.floods and second.floods)


def _composed(
    name: str, automaton: Automaton, time: Formula, parts: Iterable[Solution]
) -> Solution:
    """A solution that works where all its parts do, and that promises nothing."""
    first, *others = parts
    for other in others:
        if (other.topology, other.start) != (first.topology, first.start):
            raise InputError(
                f"solutions must share a topology and a start, but one is for the {first.topology} "
                f"(start '{first.start}') and one for the {other.topology} (start '{other.start}')."
            )
    excluded = first.excluded.union(*(other.excluded for other in others))
    equal_sides = any(part.equal_sides for part in (first, *others))
    return Solution(
        name, automaton, first.topology, time, first.start, excluded, (first, *others), equal_sides
    )


def _with_one_general(solution: Solution) -> Grid:
    topology = one_of_the_six(solution.topology)
    if solution.start is not Start.ONE:
        raise InputError(f"this takes a solution with one general, not start '{solution.start}'.")
    return topology


def _on_a_grid(solution: Solution, what: str) -> None:
    """A general that starts again must know how many ports it has."""
    if not isinstance(solution.topology, Grid):
        raise InputError(f"{what} takes solutions for a grid, not for {solution.topology}.")


def _at_least(value: int, least: int, name: str) -> None:
    if not isinstance(value, int) or value < least:
        raise InputError(f"{name} must be a whole number, at least {least}, not {value!r}.")
