"""From a scenario to the automaton that it asks for, before any n is chosen."""

from dataclasses import dataclass, replace

from fsspnet.files.automata import load_automaton
from fsspnet.files.scenario import Scenario
from fsspnet.files.topologies import find_topology
from fsspnet.files.values import fold
from fsspnet.model.automaton import Automaton
from fsspnet.model.errors import InputError
from fsspnet.model.formula import Formula
from fsspnet.model.squad import Squad, check_automaton
from fsspnet.model.topology import Start, Topology
from fsspnet.solutions.minimal import lower_bound, minimal
from fsspnet.solutions.solution import Solution


@dataclass(frozen=True)
class Model:
    scenario: Scenario
    """With the topology, the start and the link width filled in."""
    name: str
    automaton: Automaton
    topology: Topology
    start: Start
    bits: int
    time: Formula | None
    """When it should fire, if that is known."""

    def squad(self, n: int) -> Squad:
        return Squad(self.automaton, self.topology, n, self.bits, self.start)

    def expected(self, n: int) -> int | None:
        return None if self.time is None else self.time(n)

    def budget(self, n: int) -> int:
        """Long enough to tell a late volley from none, and for the usual linear-time solutions."""
        return self.scenario.max_ticks or max(2 * (self.expected(n) or 0), 16 * n + 64)


def build_model(scenario: Scenario) -> Model:
    with scenario.blame("automaton"):
        own = scenario.automaton
        made = load_automaton(own) if isinstance(own, str) else own
    known = made if isinstance(made, Solution) else None
    topology = scenario.topology or (known.topology if known else find_topology("line"))
    start = scenario.start or (known.start if known else Start.ONE)
    with scenario.blame("start"):
        topology.check_start(start)
    time: Formula | None
    if made is None:
        made = _built_in(scenario, topology, start)
        scenario = replace(scenario, time=scenario.time or "minimal")
        name, automaton, time = made.name, made.automaton, made.time
    else:
        automaton = made.automaton if isinstance(made, Solution) else made
        name = known.name if known else type(automaton).__name__
        with scenario.blame("automaton"):
            check_automaton(automaton, topology)
        with scenario.blame("time"):
            time = _time_to_check(scenario.time, known, topology, start)
    bits = scenario.bits or automaton.bits
    resolved = replace(scenario, topology=topology, start=start, bits=bits)
    return Model(resolved, name, automaton, topology, start, bits, time)


def _built_in(scenario: Scenario, topology: Topology, start: Start) -> Solution:
    with scenario.blame("topology"):
        solution = minimal(topology, scenario.bits, start)
    with scenario.blame("time"):
        _time_to_check(scenario.time, solution, topology, start)
    with scenario.blame("bits"):
        if solution.bits > (scenario.bits or solution.bits):
            raise InputError(f"the {topology} needs links of {solution.bits} bits.")
    return solution


def _time_to_check(
    text: str | None, known: Solution | None, topology: Topology, start: Start
) -> Formula | None:
    if text is None:
        return known.time if known else None
    if fold(text) != "minimal":
        raise InputError(f"{text!r} is not known. Use 'minimal'.")
    return lower_bound(topology, start)
