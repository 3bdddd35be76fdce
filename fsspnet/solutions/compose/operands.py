"""What a composition may be given: solutions, or bare automata."""

from collections.abc import Sized
from dataclasses import replace
from typing import Final, TypeAlias

from fsspnet.model.automaton import Automaton
from fsspnet.model.errors import InputError
from fsspnet.model.formula import UNKNOWN
from fsspnet.model.grid import LINE, Grid
from fsspnet.model.network import Start
from fsspnet.model.squad import crash_text
from fsspnet.solutions.adapters import CheckedPart, adapted, check_automaton, is_foreign
from fsspnet.solutions.compose.history import without_history_countdown
from fsspnet.solutions.solution import Solution

Operand: TypeAlias = Solution | Automaton | type[Automaton]

_BY_PORTS: Final = {1: Grid((True,), one_way=True), 2: LINE, 4: Grid((False, False))}


def as_parts(*operands: Operand) -> list[Solution]:
    """Return the operands as checked solutions. Raise InputError for anything else.

    A bare automaton is taken to be for the network of a solution among the operands. If there is
    none, its number of ports decides.
    """
    beside = next((operand for operand in operands if isinstance(operand, Solution)), None)
    solutions = (o if isinstance(o, Solution) else _unclaimed(o, beside) for o in operands)
    return [checked(without_history_countdown(solution)) for solution in solutions]


def as_part(operand: Operand) -> Solution:
    return as_parts(operand)[0]


def _unclaimed(given: object, beside: Solution | None) -> Solution:
    """Wrap a bare automaton, or its class, in a solution whose time is unknown."""
    try:
        automaton = given() if isinstance(given, type) and issubclass(given, Automaton) else given
        words = automaton.start()[1] if isinstance(automaton, Automaton) else ()
        ports = len(words) if isinstance(words, Sized) else 2
    except Exception as error:
        raise InputError(f"starting {given!r} raised {crash_text(error)}.") from error
    if not isinstance(automaton, Automaton):
        raise InputError(f"a composition takes solutions or automata, not {given!r}.")
    topology = beside.topology if beside else _BY_PORTS.get(ports, LINE)
    check_automaton(automaton, topology)
    start = beside.start if beside else Start.ONE
    return Solution(type(automaton).__name__, automaton, topology, UNKNOWN, start)


def checked(solution: Solution) -> Solution:
    """Adapt the solution's automaton, and have each step checked if it is a user's."""
    automaton = adapted(solution.automaton, solution.topology)
    if is_foreign(solution.automaton):
        automaton = CheckedPart(automaton)
    return solution if automaton is solution.automaton else replace(solution, automaton=automaton)
