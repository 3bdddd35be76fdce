"""The compositions, on solutions. Each result knows its time, link width, sizes and state bound.

An operand is a `Solution`, or a user's automaton or its class. Operands must share a topology and a
start. One that does not fit, or a number out of range, raises InputError.
"""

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
    """Run `first` and `second` at once, and fire when both have fired.

    Each has its own bits of the links, so the result is as wide as the two together.

    >>> from fsspnet import compose, run, solve
    >>> both = compose.cross_product(solve("line"), solve("line", "3n"))
    >>> both.bits, run(automaton=both, n=4).fired_at
    (2, 12)
    """
    return _side_by_side("cross product", max, all, *as_parts(first, second))


def maximum(first: Operand, second: Operand) -> Solution:
    """Fire at the later of the times of `first` and `second`. This is their cross product.

    >>> from fsspnet import compose, solve
    >>> later = compose.maximum(solve("line", "3n"), solve("line", "2n + 5"))
    >>> later.time(4), later.time(6)
    (13, 18)
    """
    return _side_by_side("the later of two", max, all, *as_parts(first, second))


def minimum(first: Operand, second: Operand) -> Solution:
    """Fire at the earlier of the times of `first` and `second`, on links as wide as both.

    >>> from fsspnet import compose, solve
    >>> earlier = compose.minimum(solve("line", "3n"), solve("line", "2n + 5"))
    >>> earlier.time(4), earlier.time(6)
    (12, 17)
    """
    return _side_by_side("the earlier of two", min, any, *as_parts(first, second))


def by_size(h: int, small: Operand, large: Operand) -> Solution:
    """Fire with `small` where n <= `h`, and with `large` elsewhere.

    Both run until the cells have counted themselves, which takes about log h more bits. They need
    one of the paper's six networks with one general, and `h` must be at least 2.

    >>> from fsspnet import compose, run, solve
    >>> either = compose.by_size(3, solve("line"), solve("line", "3n"))
    >>> [run(automaton=either, n=n).fired_at for n in (3, 4)]
    [5, 12]
    """
    _at_least(h, 2, "h")
    return _selected(f"{{0}} <= {h}", h, lambda n: n <= h, *as_parts(small, large))


def by_parity(even: Operand, odd: Operand) -> Solution:
    """Fire with `even` where n is even, and with `odd` elsewhere.

    This takes 3 bits more than the two together, on one of the six networks with one general.

    >>> from fsspnet import compose, run, solve
    >>> either = compose.by_parity(solve("line"), solve("line", "3n"))
    >>> [run(automaton=either, n=n).fired_at for n in (4, 5)]
    [7, 15]
    """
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
    """Fire with `first` or with `second`, as the automaton `selector` decides.

    All three run side by side. `first_states` and `second_states` are disjoint groups of the
    selector's states, each given as a set or as a function of a state. The selector must have
    settled in one of them, in every cell, when the earlier of the two solutions fires.

    `first_if(n)` is a claim of the sizes at which `first` is selected. No cell sees it: it only
    gives the time by which a run is judged. Without it, any time will do.

    >>> from fsspnet import LATENT, Automaton, compose, run, solve
    >>> class Always(Automaton):
    ...     states = ["yes", "no"]
    ...     def start(self):
    ...         return "yes", (1, 1)
    ...     def step(self, state, inbox):
    ...         return self.start() if state is LATENT and any(inbox) else (state, (0, 0))
    >>> slow, fast = solve("line", "3n"), solve("line")
    >>> chosen = compose.by_selector(Always, slow, fast, first_states={"yes"}, second_states={"no"})
    >>> run(automaton=chosen, n=4).fired_at
    12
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
    """Run a one-way ring's `solution`, and mark cell ceil(n / 2^halvings) - 1 beside it.

    The time is unchanged, and the links are 2 bits wider. From time 2n - 1 until the firing, that
    cell alone has the role 'mark'.

    >>> from fsspnet import compose, network, solve
    >>> with network(automaton=compose.with_mark(solve("one-way-ring"), 1), n=6) as ticks:
    ...     *_, before_firing, _ = ticks
    >>> [cell for cell, node in before_firing.nodes.items() if node.role == "mark"]
    [2]
    """
    solution = as_part(solution)
    _at_least(halvings, 0, "halvings")
    topology = _with_one_general(solution)
    if not topology.one_way or topology.dimensions != 1:
        raise InputError(f"this takes a solution for the one-way ring, not the {topology}.")
    automaton = WithMark(solution.automaton, divisor=2**halvings)
    return _composed(f"marking cell ceil(n/2^{halvings}) - 1", automaton, solution.time, [solution])


def sum_of(first: Operand, *others: Operand, delay: int = 0) -> Solution:
    """Run `first` and then each of `others` on a grid, so that their times add up.

    Each of `others` adds `delay` steps as well. The least is -1, with which a solution starts in
    the very step in which the one before would fire. The links are as wide as the widest part's.

    >>> from fsspnet import compose, solve
    >>> print(compose.sum_of(solve("line"), solve("line", "n^2"), delay=2).time)
    n^2 + 2n + 1
    """
    _at_least(delay, -1, "delay")
    parts = as_parts(first, *others)
    _on_a_grid(parts[0], "a sum")
    automaton = Chain([part.automaton for part in parts], gap=delay + 1)
    time = sum((part.time + delay for part in parts[1:]), parts[0].time)
    return beginning_as(parts[0], _composed("sum", automaton, time, parts))


def repeated(solution: Operand, times: int, delay: int = 0) -> Solution:
    """Run `solution` so many `times` in a row, with `delay` as in `sum_of`.

    A counter takes the place of the copies, so a large number costs only its bits.

    >>> from fsspnet import compose, solve
    >>> print(compose.repeated(solve("line"), 3, delay=-1).time)
    6n - 5
    """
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
    """Fire so many `steps` later than `solution`, by counting down in every cell.

    >>> from fsspnet import compose, solve
    >>> print(compose.delayed(solve("line"), 4).time)
    2n + 3
    """
    solution = as_part(solution)
    _at_least(steps, 0, "steps")
    automaton, time = Chain([solution.automaton], tail=steps), solution.time + steps
    if steps == 0:
        return solution
    return beginning_as(solution, _composed(f"delayed by {steps}", automaton, time, [solution]))


def product(first: Operand, second: Operand) -> Solution:
    """Fire at the product of the times, by running all of `first` for each step of `second`.

    Both must be for a grid. They take turns on the links, which are only as wide as the wider
    needs.

    >>> from fsspnet import compose, solve
    >>> print(compose.product(solve("line"), solve("line")).time)
    4n^2 - 4n + 1
    """
    first, second = as_parts(first, second)
    _on_a_grid(first, "a product")
    automaton = Paced(Looping(first.automaton), second.automaton, first.topology.ports)
    time = first.time * second.time
    return beginning_as(first, _composed("product", automaton, time, [first, second]))


def plus_n(solution: Operand) -> Solution:
    """Fire n steps later than `solution`, which is for one of the six networks and one general.

    Two-way links need be no wider, and one-way links need one more bit.

    >>> from fsspnet import compose, solve
    >>> print(compose.plus_n(solve("ring")).time)
    2n + 1
    """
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
    """Fire at n times the time of `solution`, on one of the six networks with one general.

    Two-way links need be no wider. One-way links must be much wider, and the one-way torus loses
    the size n = 2.

    >>> from fsspnet import compose, solve
    >>> print(compose.times_n(solve("line")).time)
    2n^2 - n
    """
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
    """Follow a one-way `timer` by the minimal-time solution, and claim `time` for the two.

    The timer must go off at `time` - `finale_laps` * n + 1.
    """
    finale = minimal(topology)
    automaton = AfterTimer(timer, finale.automaton, topology.ports, lag=topology.dimensions == 2)
    return Solution(name, automaton, topology, time, parts=(finale,))


def line_on_square(solution: Operand) -> Solution:
    """Turn a line's `solution` in time T(n) into a square's in T(2n - 1), on the same links.

    >>> from fsspnet import compose, solve
    >>> square = compose.line_on_square(solve("line"))
    >>> print(square.topology, square.time, sep=": ")
    square: 4n - 3
    """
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
    """Run a line's `solution` on a ring, or a square's on a torus, in the same time.

    The cells treat the links that wrap round as borders. A square's solution needs one more bit for
    that, unless it promises `Solution.floods`, as most built-in ones do.

    >>> from fsspnet import compose, solve
    >>> ring = compose.cut_open(solve("line"))
    >>> print(ring.topology, ring.time, sep=": ")
    ring: 2n - 1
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
    """Simulate a two-way `solution` of time T on one-way links, which carry whole states.

    A line's or ring's fires on the one-way ring at 2T - 1, and a square's or torus's on the one-way
    torus at 3T - 2.

    >>> from fsspnet import compose, solve
    >>> simulated = compose.one_way(solve("line"))
    >>> print(simulated.topology, simulated.time, sep=": ")
    one-way-ring: 4n - 3
    """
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
    """Run `solution` over links of only so many `bits`, by sending each word in pieces.

    A word of c bits takes k = ceil((c + 1) / bits) pieces, and time T becomes k(T - 1) + 1. A
    solution that already fits keeps its time.

    >>> from fsspnet import compose, solve
    >>> ring = solve("ring")
    >>> print(ring.bits, ring.time, compose.narrow(ring, 1).time, sep=" | ")
    2 | n + 1 | 3n + 1
    """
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
    """Turn a solution from the first cell of a two-way grid so that it starts from the last."""
    solution = checked(solution)
    turned = replace(solution, automaton=Mirrored(solution.automaton), start=Start.LAST)
    return replace(turned, floods=False, surveys_up_to=0)


def with_countdown(solution: Solution, sizes: Iterable[int]) -> Solution:
    """Make `solution` work at these few sizes too, on wider links.

    The minimal-time solution runs beside it. At these sizes the cells count down from that one.
    """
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
    """Run the parts at once, and fire when `fires`, which is any or all, of them have."""
    time = applied(f"{pick.__name__}({{}}, {{}})", pick, *(part.time for part in parts))
    both = _composed(name, Cross([part.automaton for part in parts], fires), time, parts)
    return replace(both, floods=parts[0].floods)


def _selected(
    condition: str, h: int, holds: Callable[[int], bool], first: Solution, second: Solution
) -> Solution:
    """Fire with `first` where `holds(n)`, and with `second` elsewhere.

    Above h, `holds` may depend only on the parity of n. `condition` prints it, with {0} for n.
    """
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
    """Return a solution that works where all its parts do, and that promises nothing."""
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
    """Return the solution's topology, or refuse all but the six networks with start 'one'."""
    topology = one_of_the_six(solution.topology)
    if solution.start is not Start.ONE:
        raise InputError(f"this takes a solution with one general, not start '{solution.start}'.")
    return topology


def _on_a_grid(solution: Solution, what: str) -> None:
    """Refuse a graph, on which a general that starts again would not know its ports."""
    if not isinstance(solution.topology, Grid):
        raise InputError(f"{what} takes solutions for a grid, not for {solution.topology}.")


def _at_least(value: int, least: int, name: str) -> None:
    if not isinstance(value, int) or value < least:
        raise InputError(f"{name} must be a whole number, at least {least}, not {value!r}.")
