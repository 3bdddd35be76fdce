"""The search for the smallest repair.

A variant is the table with some edits. If it fails, the failing run rests on a few rules, and every
repair must change or add one of them. A failing variant therefore has a child for each other result
of each such rule, and each child keeps the rules before its own as they are. So the variants form a
tree that holds every smallest repair just once. What is proved can be read off the variants that
are still open, in whatever order they were taken.
"""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import combinations, count
from math import inf, log2
from typing import Final, NamedTuple

from fsspnet.design.repair.problem import RepairProblem
from fsspnet.design.repair.runs import Case, Edits, Failure, OutOfTimeError, Runner
from fsspnet.design.repair.source import FaultyTable
from fsspnet.model.verdict import Verdict
from fsspnet.runs.verification import Verification
from fsspnet.tables.settled import Triple

MOST_REPAIRS: Final = 6
"""Once this many repairs of the same size are known, only smaller ones are looked for."""
_ORDERS: Final = 5
_MOST_OPEN_VARIANTS: Final = 1_000_000
_LARGEST_FIRST_CASE: Final = 20
"""Larger networks are left to `verify`, until one of them fails a variant."""
_WORK_OF_A_BRANCHING: Final = 300
_FURTHER_WORK: Final = {3: 30_000_000, 8: 5_000_000, inf: 600_000}
"""The work that an impatient search goes on for, by the size of its best repair.

The smaller a repair is, the likelier it is that more work proves it or finds a better one.
"""
_VOTE: Final = {1: 0.05, 2: 1.0}
"""How much a rule counts towards another's result, by the number of symbols that they share."""
_VOTE_FOR_ANY: Final = 0.1


class Stop(StrEnum):
    """Why a search ended before it was complete."""

    TIME = "time"
    EFFORT = "effort"
    MEMORY = "memory"
    INTERRUPT = "interrupt"


class Found(NamedTuple):
    """A repair that `verify` has passed, with the text of the repaired table."""

    edits: Edits
    text: str
    check: Verification


class Variant(NamedTuple):
    """The table with some edits. It stands for all the repairs that go on from it."""

    edits: Edits
    kept: int
    """A mask with a bit for each rule that those repairs must leave as it is here."""
    mirrored: bool
    changed: int
    """How many of the edits change a rule, rather than add one."""
    surprise: float
    """How unlike the table's other rules the edits are."""


@dataclass(slots=True, eq=False)
class FailingVariant:
    """A variant with the case that it fails. It is open until its children have been made."""

    variant: Variant
    case: int
    failure: Failure
    adds: bool
    """Whether the next edit is to add the rule that the run lacks, and not to change one."""
    reach: float
    """How far it got: the size at which it failed, and a fraction for the time."""
    is_open: bool = True

    @property
    def size(self) -> int:
        """Return the fewest edits that a repair which goes on from here can have."""
        return len(self.variant.edits) + 1

    @property
    def changed(self) -> int:
        """Return the fewest of the file's own rules that such a repair must change."""
        return self.variant.changed + (0 if self.adds else 1)


def _priorities(failing: FailingVariant) -> tuple[float, ...]:
    """Return the variant's priority in each of the queues, which take turns with equal work.

    The first queue takes the smallest variants first, and so proves the bound. The others follow
    likely tables that get far, and so find repairs too large to reach by trying all smaller ones.
    Two of them put added rules far ahead of changed ones. No one weighting suits all tables.
    """
    surprise, changed, reach = failing.variant.surprise, failing.changed, failing.reach
    doublings = log2(reach)
    return (
        failing.size + 1 / reach,
        1000 * changed + surprise - 4 * reach,
        1000 * changed + surprise - 16 * doublings,
        8 * changed + surprise - 24 * doublings,
        changed + failing.size / 3 - 4 * doublings,
    )


class Likeness:
    """A guess at a rule's result from the rules like it. It only sets the order of the search."""

    def __init__(self, rules: Mapping[Triple, str], states: Sequence[str]) -> None:
        self._states = states
        self._results: dict[tuple[tuple[int, str], ...], Counter[str]] = defaultdict(Counter)
        self._known: dict[Triple, dict[str, float]] = {}
        for cells, result in rules.items():
            for part in _parts(cells):
                self._results[part][result] += 1

    def surprise(self, cells: Triple) -> dict[str, float]:
        """Return how unexpected each result would be for this neighbourhood, in bits."""
        if cells not in self._known:
            votes = dict.fromkeys(self._states, _VOTE_FOR_ANY)
            for part in _parts(cells):
                for result, rules in self._results[part].items():
                    votes[result] += rules * _VOTE[len(part)]
            total = sum(votes.values())
            self._known[cells] = {result: log2(total / vote) for result, vote in votes.items()}
        return self._known[cells]


def _parts(cells: Triple) -> Iterator[tuple[tuple[int, str], ...]]:
    for shared in _VOTE:
        yield from combinations(enumerate(cells), shared)


class RepairTree:
    """The state of one search: the best repairs so far, and the variants that are still open."""

    def __init__(self, problem: RepairProblem, title: str, deadline: float) -> None:
        self._problem, self._source, self._title = problem, problem.source, title
        rules = {cells: rule.result for cells, rule in self._source.rules.items()}
        self._fixed = {mirrored: problem.fixed(mirrored) for mirrored in problem.mirrorings}
        self.runner = Runner(rules, self._source.table.firing, deadline)
        self._likeness = Likeness(rules, self._source.table.states)
        self.best: dict[frozenset[tuple[Triple, str]], Found] = {}
        """The smallest repairs so far, each of which `verify` has passed."""
        self.best_size = inf
        self._queues: list[list[tuple[float, int, FailingVariant]]] = [[] for _ in range(_ORDERS)]
        self._serials = count()
        self._bits: dict[Triple, int] = {}
        self._cases: dict[bool, list[Case]] = {mirrored: [] for mirrored in problem.mirrorings}
        self._indices: set[int] = set()
        self._unjudged: list[Edits] = [()]
        """Tables that are known neither to pass nor to fail. At first, that is the table itself."""
        self._work_at_best = 0
        for index, network in enumerate(problem.networks):
            if index == 0 or network.cells <= _LARGEST_FIRST_CASE:
                self._add_case(index)

    def open_bounds(self) -> Iterator[tuple[int, int]]:
        """Yield, for each part left unsearched, a repair's fewest edits and changes there."""
        yield from ((len(edits), 0) for edits in self._unjudged)
        yield from (
            (failing.size, failing.changed) for *_, failing in self._queues[0] if failing.is_open
        )

    def search(self, *, patient: bool) -> Stop | None:
        """Search, and return why it stopped early, or None if it was complete.

        Unless it is patient, it does only a fixed amount of further work once it has a repair.
        """
        try:
            for mirrored in self._cases:
                forced = self._problem.forced_edits(self._fixed[mirrored])
                with self.runner.edited(forced):
                    self._try(Variant(forced, 0, mirrored, len(forced), 0), first_case=0)
            del self._unjudged[0]
            return self._take_turns(patient)
        except OutOfTimeError:
            return Stop.TIME
        except KeyboardInterrupt:
            return Stop.INTERRUPT

    def _take_turns(self, patient: bool) -> Stop | None:
        spent = [0] * _ORDERS
        while True:
            turn = spent.index(min(spent))
            if (failing := self._next_in(self._queues[turn])) is None:
                return None
            if self.best and not patient and self.runner.work > self._work_allowed():
                return Stop.EFFORT
            if max(map(len, self._queues)) > _MOST_OPEN_VARIANTS:
                return Stop.MEMORY
            before, size_before = self.runner.work, self.best_size
            self.runner.work += _WORK_OF_A_BRANCHING
            with self.runner.edited(failing.variant.edits):
                self._branch(failing)
            failing.is_open = False  # Only now, so that a search cut short claims too little.
            spent[turn] += self.runner.work - before
            while self.best_size < size_before:
                size_before = self.best_size
                self._trim(next(iter(self.best.values())).edits, failing.variant.mirrored)

    def _trim(self, edits: Edits, mirrored: bool) -> None:
        """Try to shrink a new repair at once, which is quicker than finding a smaller one anew."""
        fixed, cases = self._fixed[mirrored], self._cases[mirrored]
        for fewer in trimmed(edits, fixed, self._source, self.runner, cases):
            self._fails_a_new_case(fewer)
            if self.best_size < len(edits):
                return

    def _work_allowed(self) -> int:
        further = next(work for size, work in _FURTHER_WORK.items() if self.best_size <= size)
        return self._work_at_best + further

    def _is_wanted(self, size: int) -> bool:
        best = self.best_size
        return size < best or (size == best and len(self.best) < MOST_REPAIRS)

    def _next_in(self, queue: list[tuple[float, int, FailingVariant]]) -> FailingVariant | None:
        """Return the queue's first variant that is worth branching, and drop those before it."""
        while queue:
            failing = queue[0][-1]
            if failing.is_open and self._is_wanted(failing.size):
                return failing
            heapq.heappop(queue)
        return None

    def _branch(self, failing: FailingVariant) -> None:
        """Try each child of a failing variant, whose edits the runner must have."""
        variant, lacking = failing.variant, failing.failure.stuck_on
        if failing.adds and lacking:
            variant = self._keeping(variant, lacking)
            self._vary(variant, lacking, failing.case, resume=failing.failure)
            self._push(FailingVariant(variant, failing.case, failing.failure, False, failing.reach))
            return
        cases, first_use = self._cases[variant.mirrored], dict[Triple, int]()
        for at in reversed(range(failing.case)):
            first_use |= dict.fromkeys(self.runner.rules_used(cases[at]), at)
        for cells in self.runner.causes(cases[failing.case], failing.failure):
            if not variant.kept & self._bit(cells) and cells not in self._fixed[variant.mirrored]:
                variant = self._keeping(variant, cells)
                self._vary(variant, cells, first_use.get(cells, failing.case))

    def _keeping(self, variant: Variant, cells: Triple) -> Variant:
        return variant._replace(kept=variant.kept | self._bit(cells))

    def _vary(
        self, variant: Variant, cells: Triple, first_case: int, resume: Failure | None = None
    ) -> None:
        """Try the variant with each other result for one rule."""
        edits, kept, mirrored, changed, surprise = variant
        changed += cells in self._source.rules
        surprises = self._likeness.surprise(cells)
        for result in self.runner.each_result(cells, self._source.other_results(cells)):
            longer = (*edits, (cells, result))
            child = Variant(longer, kept, mirrored, changed, surprise + surprises[result])
            self._try(child, first_case, resume)

    def _try(self, variant: Variant, first_case: int, resume: Failure | None = None) -> None:
        """Run the variant from `first_case` on. Queue it if it fails, and keep it if not."""
        cases = self._cases[variant.mirrored]
        at = first_case
        while not (failure := self.runner.failure(cases[at], resume)):
            at, resume = at + 1, None
            if at == len(cases) and not self._fails_a_new_case(variant.edits):
                return
        if self._is_wanted(len(variant.edits) + 1):
            lacking, n = failure.stuck_on, len(cases[at].first_row)
            is_gap = lacking not in self._source.rules
            adds = lacking is not None and is_gap and not variant.kept & self._bit(lacking)
            self._push(
                FailingVariant(variant, at, failure, adds, n + min(failure.time / (2 * n), 0.99))
            )

    def _fails_a_new_case(self, edits: Edits) -> bool:
        """Ask `verify` about a table that passes all the cases, and tell whether that added a case.

        If `verify` passes the table, it is kept as a repair.
        """
        if not self._is_wanted(len(edits)) or frozenset(edits) in self.best:
            return False
        text = self._source.text(edits, self._title)
        check = self._problem.verify(text)
        if check.ok:
            found = Found(edits, text, check)
            if len(edits) < self.best_size:
                self.best = {frozenset(edits): found}
                self.best_size, self._work_at_best = len(edits), self.runner.work
            self.best[frozenset(edits)] = found
            return False
        verdicts = enumerate(trial.verdict for trial in check.results)
        index = next(at for at, verdict in verdicts if verdict is not Verdict.SYNCHRONIZED)
        if index not in self._indices:
            self._add_case(index)
            return True
        # `verify` gave up sooner than the runner, or takes the general to be at the other end.
        self._unjudged.append(edits)
        return False

    def _add_case(self, index: int) -> None:
        self._indices.add(index)
        for mirrored, cases in self._cases.items():
            cases.append(self._problem.case(index, mirrored))

    def _push(self, failing: FailingVariant) -> None:
        serial = next(self._serials)
        for priority, queue in zip(_priorities(failing), self._queues, strict=True):
            heapq.heappush(queue, (priority, serial, failing))

    def _bit(self, cells: Triple) -> int:
        return 1 << self._bits.setdefault(cells, len(self._bits))


def trimmed(
    edits: Edits,
    fixed: frozenset[Triple],
    source: FaultyTable,
    runner: Runner,
    cases: Sequence[Case],
) -> Iterator[Edits]:
    """Yield fewer edits that pass the cases too.

    Each edit in turn is dropped or altered, and those that are then unused are dropped too. A wrong
    guess is often made good by further edits, which the right guess makes needless. The edits
    of `fixed` neighbourhoods are in every repair.
    """
    for at, (cells, result) in enumerate(edits):
        if cells in fixed:
            continue
        others = edits[:at] + edits[at + 1 :]
        alterations = [((cells, new),) for new in source.other_results(cells) if new != result]
        for trial in (others, *(others + alteration for alteration in alterations)):
            with runner.edited(trial):
                if any(map(runner.failure, cases)):
                    continue
                used = fixed.union(*map(runner.rules_used, cases))
            if len(needed := tuple(edit for edit in trial if edit[0] in used)) < len(edits):
                yield needed
