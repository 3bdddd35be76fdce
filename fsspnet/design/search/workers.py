"""One thread's part in each of the two methods."""

from typing import Final, NamedTuple

import numpy as np

from fsspnet.design.search import kernels
from fsspnet.design.search.circuit import FIRST_POSITION, Circuit, build_circuit
from fsspnet.design.search.problem import GENERAL, OPEN, RuleArray, SearchProblem

_MOST_STATES_TO_CLIMB: Final = 8
"""With many more, random changes hardly ever bring about a row of generals."""


class Best(NamedTuple):
    """The best table that a worker has found."""

    passed: int
    """How many of the sizes it passes, from the smallest up."""
    rules: RuleArray


class Backtracker:
    """An exhaustive search of the share of all tables that falls to one of several workers."""

    def __init__(self, problem: SearchProblem, circuit: Circuit, worker: int, workers: int) -> None:
        self._circuit, self._share = circuit, (worker, workers)
        rules = problem.settled_rules()
        counters = np.zeros(16, np.int64)
        counters[kernels.POSITION] = FIRST_POSITION
        counters[kernels.LAST_IN_USE] = problem.last_named
        choices = np.zeros((len(rules), 3), np.int64)
        self._tree = kernels.TreePosition(
            rules, rules.copy(), circuit.blank_cells(), circuit.blank_row(), choices, counters
        )

    def work(self, cells: int) -> None:
        kernels.backtrack(self._circuit, self._tree, *self._share, cells)

    @property
    def is_exhausted(self) -> bool:
        return bool(self._tree.counters[kernels.DEPTH] == kernels.EXHAUSTED)

    @property
    def tables(self) -> int:
        """Return how many tables have passed every size. Rules that no size uses do not count."""
        return int(self._tree.counters[kernels.TABLES])

    @property
    def best(self) -> Best:
        return Best(int(self._tree.counters[kernels.MOST_PASSED]), self._tree.best)


class Climber:
    """A local search. Where it can, it lets only a row of generals fire, which gets further."""

    def __init__(self, problem: SearchProblem, circuit: Circuit, worker: int, seed: int) -> None:
        self._circuit = circuit
        rules = problem.settled_rules()
        fires_from_generals = _fire_from_generals(problem, rules)
        outcomes = problem.firing if fires_from_generals else problem.states
        if fires_from_generals:
            outcomes = min(outcomes, max(_MOST_STATES_TO_CLIMB - 1, problem.last_named + 1))
        symbols = {*range(outcomes), problem.border}
        met = (cells for cells in problem.neighbourhoods() if symbols.issuperset(cells))
        indices = np.array(list(map(problem.index, met)), np.int64)
        changeable = indices[rules[indices] == OPEN]
        generator = np.random.default_rng([seed, worker])
        rules[changeable] = generator.integers(outcomes, size=len(changeable))
        self._walk = kernels.Walk(
            rules=rules,
            home=rules.copy(),
            best=rules.copy(),
            changeable=changeable,
            outcomes=outcomes,
            cells=circuit.blank_cells(),
            trial_cells=circuit.blank_cells(),
            row=circuit.blank_row(),
            first_use=np.full(len(rules), circuit.end, np.int64),
            random=generator.integers(1, 2**32, size=4, dtype=np.int64),
            counters=np.zeros(16, np.int64),
        )

    @property
    def can_move(self) -> bool:
        return len(self._walk.changeable) > 0

    def work(self, cells: int) -> None:
        kernels.climb(self._circuit, self._walk, cells)

    @property
    def best(self) -> Best:
        return Best(int(self._walk.counters[kernels.BEST_PASSED]), self._walk.best)


def load_kernels() -> None:
    """Compile the loops if need be, so that this is not taken out of a search's time."""
    problem = SearchProblem(("L", "G", "F"), {2: 3}, {})
    circuit = build_circuit(problem)
    Backtracker(problem, circuit, worker=0, workers=1).work(0)
    Climber(problem, circuit, worker=0, seed=0).work(0)


def _fire_from_generals(problem: SearchProblem, rules: RuleArray) -> bool:
    """Add the rules by which a row of generals fires, and return True.

    If the given rules fire in another way, add nothing and return False.
    """
    sides = [(problem.border, GENERAL), (GENERAL, GENERAL), (GENERAL, problem.border)]
    row = [(left, GENERAL, right) for left, right in sides]
    if any((after == problem.firing) != (cells in row) for cells, after in problem.given.items()):
        return False
    rules[[problem.index(cells) for cells in row]] = problem.firing
    return True
