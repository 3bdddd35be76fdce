"""From a scenario to the automaton that it asks for."""

from dataclasses import replace
from enum import Enum
from typing import Final

from fsspnet.files.automata import load_automaton
from fsspnet.files.keys import READING_KEYS
from fsspnet.files.scenario import Scenario
from fsspnet.files.topologies import AnyTopology, find_topology
from fsspnet.model.automaton import Automaton
from fsspnet.model.errors import InputError, KeyName, fold
from fsspnet.model.expression import parse_time
from fsspnet.model.families import Family, Kind
from fsspnet.model.formula import ECCENTRICITY, SPAN, UNKNOWN, Formula, N
from fsspnet.model.graph import Graph
from fsspnet.model.grid import LINE, Grid
from fsspnet.model.logged import collected_warnings
from fsspnet.model.network import Size, Start, Topology, node_text
from fsspnet.plans.candidate import Candidate, connected
from fsspnet.plans.tables import from_table, word_table_in
from fsspnet.solutions.adapters import check_automaton, is_foreign
from fsspnet.solutions.compose import operations as compose
from fsspnet.solutions.compose.operations import mirrored, narrow
from fsspnet.solutions.given import in_minimal_time, in_time
from fsspnet.solutions.minimal import best_known, is_one_of_the_six, lower_bound
from fsspnet.solutions.solution import Solution
from fsspnet.tables.words import NETWORKS

EVERY_START: Final = "all"


def settle_network(scenario: Scenario) -> Scenario:
    """Return the scenario with its automaton loaded, and its topology and start filled in."""
    _check_keys_agree(scenario)
    with scenario.blame("automaton"):
        own = scenario.automaton
        made = load_automaton(own) if isinstance(own, str) else own
    known = made if isinstance(made, Solution) else word_table_in(scenario)
    topology = scenario.topology or (known and known.topology) or find_topology("line")
    assert isinstance(topology, Grid | Graph | Family)
    start = scenario.start or (known.start if known and known.start != Start.NODE else Start.ONE)
    if isinstance(topology, Family) and topology.kind is Kind.RANDOM and scenario.seed is not None:
        topology = replace(topology, seed=scenario.seed)
    if isinstance(topology, Graph):
        named = scenario.start is not None and not is_every_start(start, topology)
        with scenario.blame("start"):
            general = topology.cell_at(start) if named else topology.general
        if named or scenario.start is None:
            start = node_text(topology.nodes[general].id)
        with collected_warnings() as warnings:
            topology = connected(topology, general, component=bool(scenario.component))
        scenario = replace(scenario, warnings=(*scenario.warnings, *warnings))
    else:
        start = start.casefold()
    return replace(scenario, automaton=made, topology=topology, start=start)


def is_every_start(start: str, topology: AnyTopology) -> bool:
    """Tell whether the start is `all`, and that is not the name of one of the graph's nodes."""
    taken = isinstance(topology, Graph) and topology.cells_named(start)
    return start.casefold() == EVERY_START and not taken


def row_to_repair(scenario: Scenario) -> tuple[Grid, Start, bool]:
    """Return the line or ring, the start that the table sees, and whether it runs as a ring.

    Raise InputError unless the scenario has a table that can be repaired there.
    """
    if scenario.rules is None:
        raise InputError("only a rule table can be repaired. Give one with ", KeyName("rules"), ".")
    if scenario.bits:
        raise InputError(
            "a table is repaired on links as wide as its states. Leave out ", KeyName("bits"), "."
        )
    settled = settle_network(scenario)
    grid, place = settled.topology, str(settled.start)
    if not isinstance(grid, Grid) or grid.dimensions > 1 or grid.one_way:
        raise InputError(
            f"a table is repaired on the line or the ring, not on the {grid}. "
            "Repair it on the line, from which `verify` and `run` carry it over."
        )
    with scenario.blame("start"):
        start = Start.NODE if is_every_start(place, grid) else grid.start_kind(place)
    is_ring = bool(grid.wrapped and scenario.as_is)
    return grid, Start.ONE if grid.wrapped and not is_ring else start, is_ring


def grid_to_minimise(settled: Scenario) -> Grid:
    """Return a settled scenario's grid. Raise InputError unless a table can be written for it."""
    grid = settled.topology
    if not isinstance(grid, Grid) or grid not in NETWORKS.values():
        raise InputError(f"minimise is for the {', '.join(NETWORKS)}, and not for {grid}.")
    return grid


def choose_candidate(scenario: Scenario, size: Size | None = None) -> Candidate:
    """Return what the scenario asks to run: its table, its automaton, or a built-in solution.

    Of the size, the automaton learns only whether the sides are equal, and a graph's largest
    degree.
    """
    scenario = settle_network(scenario)
    source, place, made = scenario.topology, scenario.start, scenario.automaton
    assert source is not None
    assert place is not None
    assert not isinstance(made, str)
    size = size or scenario.n or source.default_size
    topology, start = _topology_and_start(scenario, source, size, place)
    equal_sides, table, asked = isinstance(size, int), None, asked_time(scenario)
    named = None if isinstance(asked, Pace) else asked
    if scenario.rules is not None:
        solution, table = from_table(scenario, topology, start)
        solution = _narrowed(solution, scenario.bits)
    elif made is not None:
        solution = _users_solution(scenario, made, topology, start, equal_sides)
    else:
        with scenario.blame("time" if named else "start" if start.several else "topology"):
            solution = built_in(topology, start, equal_sides, asked, scenario.bits)
    is_own, time = made is not None or scenario.rules is not None, solution.time
    with scenario.blame("time"):
        if is_own and scenario.time:
            time = named or _minimal_time(topology, start, size, place)
        _check_time_fits(time, equal_sides)
    return Candidate(
        title=f"composed for time {time}" if named and not is_own else solution.name,
        solution=solution,
        topology=source,
        size=size,
        start=place,
        bits=scenario.bits or solution.bits,
        time=time,
        max_ticks=scenario.max_ticks,
        built_in=not is_own,
        table=table,
        table_path=scenario.rules.path if scenario.rules else None,
        logged=_logged_about(scenario),
    )


def _logged_about(scenario: Scenario) -> tuple[str, ...]:
    """Return the warnings about a settled scenario, and about its Python rules once tabulated."""
    code = scenario.rules.code if scenario.rules else None
    return (*scenario.warnings, *(code.warnings if code else ()))


def _topology_and_start(
    scenario: Scenario, source: AnyTopology, size: Size, place: str
) -> tuple[Topology, Start]:
    """Return the topology at this size, and the kind of start that `place` is on it."""
    with scenario.blame("n"):
        topology = source.at(size) if isinstance(source, Family) else source
        if isinstance(topology, Grid):
            topology.network(size)  # This refuses sides that do not fit the grid.
    with scenario.blame("start"):
        return topology, Start.NODE if is_every_start(place, source) else topology.start_kind(place)


def _check_time_fits(time: Formula, equal_sides: bool) -> None:
    if time.known and time.mentions(N) and not equal_sides:
        raise InputError("with unequal sides there is no n. Give the time as a number.")


def with_time_as_judged(saved: Scenario) -> Scenario:
    """Return a saved run's scenario, with a time in place of a `minimal` that would be refused.

    On a grid whose lower bound is not known, a release took the built-in solution's time for it.
    """
    is_own = saved.automaton is not None or saved.rules is not None
    if not (is_own and saved.time and isinstance(asked_time(saved), Pace)):
        return saved
    settled = settle_network(saved)
    try:
        choose_candidate(settled)
    except InputError:  # Any other cause is raised again when the run is planned.
        if isinstance(settled.topology, Grid):
            return replace(saved, time=None if settled.topology.one_way else "r + s + 1")
    return saved


def _minimal_time(topology: Topology, start: Start, size: Size, place: str) -> Formula:
    """Return the least time of any automaton on this network. Raise InputError if it is unknown.

    A single number for the size promises equal sides, on which an automaton may rely.
    """
    equal_sides = isinstance(size, int)
    if is_one_of_the_six(topology) and equal_sides and (topology.wrapped or start != Start.NODE):
        return lower_bound(topology, start if start.several else Start.ONE)
    if isinstance(topology, Grid) and not topology.one_way and not start.several:
        if topology == LINE:
            return N + ECCENTRICITY
        if not equal_sides:
            return ECCENTRICITY + SPAN + 1
        if topology.dimensions <= 3 and _is_at_a_corner(topology, size, place):
            return topology.dimensions * (N - 1) + 1  # The far corner only wakes then.
    if not isinstance(topology, Grid):
        raise InputError(f"the minimal time of {topology} is not known. Give a number or 3r + 2.")
    sides = "equal" if equal_sides else "any"
    raise InputError(
        f"the minimal time of the {topology} with {sides} sides and start '{place}' is not known. "
        "Give a number, or a formula such as r + s + 1."
    )


def _is_at_a_corner(grid: Grid, size: Size, place: str) -> bool:
    """Tell whether a grid with borders has its general in a corner.

    The size is a sweep's largest, so a smaller one has that node in the same corner or not at all.
    """
    if not grid.bordered or is_every_start(place, grid):
        return False
    network = grid.network(size, place)
    return all(at in (0, network.n - 1) for at in network.coordinates(min(network.generals)))


def _users_solution(
    scenario: Scenario,
    made: Automaton | Solution,
    topology: Topology,
    start: Start,
    equal_sides: bool,
) -> Solution:
    """Return what the user made as a solution for this network and these links."""
    with scenario.blame("automaton"):
        if isinstance(made, Solution):
            return _narrowed(_fitted(made, topology, start, equal_sides), scenario.bits)
        check_automaton(made, topology)  # It is not narrowed, and sticks if its words do not fit.
        return Solution(type(made).__name__, made, topology, UNKNOWN, start, equal_sides=False)


def _fitted(made: Solution, topology: Topology, start: Start, equal_sides: bool) -> Solution:
    """Return the solution for this network, mirrored if need be. Refuse one for another."""
    home = made.topology
    if isinstance(home, Graph) and isinstance(topology, Graph):
        if home.directed == topology.directed and home.ports >= topology.ports:
            return made
    elif home == topology and (equal_sides or not made.equal_sides):
        assert isinstance(topology, Grid)
        anywhere = made.start is Start.NODE or topology.wrapped or is_foreign(made.automaton)
        if made.start is start or (anywhere and not start.several and not made.start.several):
            return replace(made, topology=topology)
        if (made.start, start) == (Start.ONE, Start.LAST) and not topology.one_way:
            return mirrored(made)
    sides = " and equal sides" if home == topology and made.equal_sides and not equal_sides else ""
    raise InputError(
        f"this solution is for the {home} with start '{made.start}'{sides}. Leave topology "
        "and start out, or carry it over with fsspnet.compose. To say what a bare automaton is "
        "for, wrap it before composing: fsspnet.solve(topology, automaton=...)."
    )


def _narrowed(solution: Solution, bits: int | None) -> Solution:
    """Return the solution, slowed down if its words are wider than the links."""
    if bits is None or solution.bits <= bits:
        return solution
    slower = narrow(solution, bits)
    return replace(slower, name=f"{_name_when_slowed(solution)}, {slower.name}")


def _name_when_slowed(solution: Solution) -> str:
    """Return the solution's name without its claim to the minimal time."""
    return solution.name.removeprefix("minimal time, ")


def _check_keys_agree(scenario: Scenario) -> None:
    if scenario.rules is not None and scenario.automaton is not None:
        raise InputError("rules and automaton each say what to run. Give only one.")
    for key in (*READING_KEYS, "as_is"):
        if scenario.rules is None and getattr(scenario, key) is not None:
            with scenario.blame(key):
                raise InputError(
                    "this is about a rule table. Give one with ", KeyName("rules"), "."
                )


class Pace(Enum):
    """A time that is asked for by a word, and not by a formula."""

    MINIMAL = "minimal"
    """The paper's solution for the link width."""
    FASTEST = "fastest"
    """The best that is known for the link width."""


def asked_time(scenario: Scenario) -> Formula | Pace:
    """Return the time that the scenario names, which is the minimal one if it names none."""
    paces, text = {pace.value: pace for pace in Pace}, scenario.time or Pace.MINIMAL.value
    with scenario.blame("time"):
        return paces.get(fold(text)) or parse_time(text)


def built_in(
    topology: Topology, start: Start, equal_sides: bool, time: Formula | Pace, bits: int | None
) -> Solution:
    """Return the built-in solution that fires at `time`. Raise InputError if there is none."""
    if is_one_of_the_six(topology) and equal_sides:
        if topology.wrapped:  # where every cell is like the first
            return _on_the_six(topology, Start.ONE, time, bits)
        if start is Start.LAST:
            return compose.mirrored(_on_the_six(topology, Start.ONE, time, bits))
        if start is not Start.NODE:
            return _on_the_six(topology, start, time, bits)
    from fsspnet.solutions.networks import solution_for  # loaded late, for a quick start

    solution = solution_for(topology, start, equal_sides=equal_sides)
    if bits is not None and bits < solution.bits:
        slower = compose.narrow(solution, bits)
        slowdown = f"{slower.time.coefficient(solution.time)} times as many steps"
        then = f"time {slower.time}" if slower.time.known else slowdown
        name = _name_when_slowed(solution)
        solution = replace(slower, name=f"{name}; with {slower.name}, {then}")
    if isinstance(time, Pace):
        return solution
    delay = (time - solution.time).constant
    if delay is None or delay < 0:
        known = f"the time is {solution.time}, or that plus a constant"
        offer = known if solution.time.known else "only a run can tell the time"
        raise InputError(
            f"no solution in time {time} is built for this shape and start. Here {offer}: leave ",
            KeyName("time"),
            " out. Named times need one of the paper's six networks, with a single number "
            "for n and the general at an end or a corner.",
        )
    return compose.delayed(solution, delay)


def _on_the_six(grid: Grid, start: Start, time: Formula | Pace, bits: int | None) -> Solution:
    if time is Pace.FASTEST:
        return best_known(grid, bits, start)
    if time is Pace.MINIMAL:
        return in_minimal_time(grid, bits, start)
    if time + 1 == lower_bound(grid, start):
        raise InputError(f"that is below the {grid}'s lower bound: {steps_as_time(time)}.")
    return in_time(time, grid, bits, start)


def steps_as_time(steps: Formula) -> str:
    return f"the start counts as time 1, so {steps} steps are time {steps + 1}"
