"""The SAT solver, run so that its effort is limited and Ctrl-C still reaches Python."""

from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from importlib.util import find_spec
from typing import Final

from fsspnet.model.errors import missing_extra

_CONFLICTS_AT_A_TIME: Final = 1_000


class OutOfEffortError(Exception):
    """A search has ended with neither an answer nor a proof that there is none."""


def require_solver() -> None:
    """Raise an error that names the extra to install, if python-sat is missing."""
    if find_spec("pysat") is None:
        raise missing_extra("minimise", "search")


def satisfy(clauses: Iterable[list[int]], most_conflicts: int) -> set[int] | None:
    """Return the variables that are true in a solution, or None if there is no solution.

    Raise OutOfEffortError if neither is known after `most_conflicts`.
    """
    from pysat.solvers import Solver

    # On the main thread, python-sat would take Ctrl-C itself, by jumping out of the solver's code.
    with Solver(name="cadical153", bootstrap_with=clauses) as solver, ThreadPoolExecutor(1) as pool:
        for _ in range(0, most_conflicts, _CONFLICTS_AT_A_TIME):
            solver.conf_budget(_CONFLICTS_AT_A_TIME)
            satisfiable = pool.submit(solver.solve_limited).result()
            if satisfiable is not None:
                return {one for one in solver.get_model() if one > 0} if satisfiable else None
    raise OutOfEffortError
