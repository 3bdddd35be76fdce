"""What a sweep has found, as a value and in words."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from html import escape
from itertools import count
from typing import Any, Final

import numpy as np

from fsspnet.files.keys import read_sizes
from fsspnet.files.scenario import Scenario
from fsspnet.model import limits
from fsspnet.model.formula import ECCENTRICITY, EXPONENTIAL, LOG, ROOT, SPAN, Formula, N, ceil_div
from fsspnet.model.network import Network, node_text
from fsspnet.model.records import Ending, spans_text
from fsspnet.model.verdict import Verdict
from fsspnet.plans.reading import reading_line, reading_of
from fsspnet.plans.sweep import Sweep
from fsspnet.runs.hints import hint_for, hinting
from fsspnet.runs.ranks import ALONE, Ranks
from fsspnet.runs.sweep import Findings, Trial, TrialFromNode, run_sweep

_TOGETHER: Final = {Verdict.SYNCHRONIZED, Verdict.WRONG_TIME}
_FURTHER_TERMS: Final = [
    [],
    [ceil_div(N, 2)],
    [N * N],
    [LOG],
    [N * LOG],
    [N * ROOT],
    [N * N, N * N * N],
    [EXPONENTIAL],
]
"""The shapes of time that are tried, each besides a multiple of n and a constant."""
_WHY_NONE_FIRED: Final = {
    Ending.FIXED_POINT: " (fixed point)",
    Ending.CYCLE: " (cycle)",
    Ending.BUDGET: " (out of budget)",
}
_MEASURES: Final = {
    ECCENTRICITY: "r is the number of links from the general to the farthest node",
    SPAN: "s is the longest way along one axis",
}
_MOST_SIZES_LISTED: Final = 12


@dataclass(frozen=True)
class Verification:
    """The result of `fsspnet.verify`. Its `results` hold a trial for each network that was run.

    >>> import fsspnet
    >>> check = fsspnet.verify(sizes="2..5")
    >>> check.passes_up_to, [trial.fired_at for trial in check.results]
    (5, [3, 5, 7, 9])
    """

    solution: str
    results: list[Trial]
    skipped: list[int]
    """The sizes at which the solution does not claim to work."""
    states_used: int
    rules_used: int
    claimed: Formula = field(repr=False)
    network: str = field(default="", repr=False)
    """The topology and the width of its links, in words."""
    hint: str | None = None
    """What may mend the first failure."""
    layout: str | None = None
    """The reader that read the table, if a table was verified."""
    reading: dict[str, Any] | None = field(default=None, repr=False)
    """How the table's or the graph's file was read, and which of that was guessed."""
    warnings: list[str] = field(default_factory=list, repr=False)
    """The doubts about the table or the graph that was verified."""

    @property
    def ok(self) -> bool:
        """Whether every network that was run synchronized."""
        return all(trial.verdict is Verdict.SYNCHRONIZED for trial in self.results)

    @property
    def first_failure(self) -> int | str | None:
        """The first size that was shown to fail, or None. An undecided size is no failure."""
        return next((trial.n for trial in self.results if trial.verdict.is_failure), None)

    @property
    def undecided(self) -> list[int | str]:
        """The sizes at which no cell had fired when a budget ran out that the user had not set."""
        return self.sizes_with(Verdict.UNDECIDED)

    def sizes_with(self, verdict: Verdict) -> list[int | str]:
        """Return the sizes with this verdict. A size synchronized only if every start did."""
        sizes = dict.fromkeys(trial.n for trial in self.results if trial.verdict is verdict)
        if verdict is not Verdict.SYNCHRONIZED:
            return list(sizes)
        failed = {trial.n for trial in self.results if trial.verdict is not verdict}
        return [n for n in sizes if n not in failed]

    @property
    def passes_up_to(self) -> int | None:
        """The largest N such that every size from 2 to N was run and synchronized."""
        passed = set(self.sizes_with(Verdict.SYNCHRONIZED))
        first_gap = next(n for n in count(2) if n not in passed)
        return first_gap - 1 if first_gap > 2 else None

    @property
    def formula_is_fit(self) -> bool:
        """Whether `formula` was only fitted to the observed times, rather than claimed."""
        return self.formula not in (None, str(self.claimed))

    @cached_property
    def formula(self) -> str | None:
        """The claimed time or else a simple one, if it fits every size that fired together."""
        verdicts = {trial.verdict for trial in self.results}
        if self.claimed.known and verdicts & _TOGETHER == {Verdict.SYNCHRONIZED}:
            return str(self.claimed)
        together = [trial for trial in self.results if trial.verdict in _TOGETHER]
        times = {t.n: t.fired_at for t in together if isinstance(t.n, int) and t.fired_at}
        if any(times.get(t.n) != t.fired_at for t in together if isinstance(t.n, int)):
            return None  # The time depends on the start.
        return _simplest_fit(tuple(times.items()))

    def _repr_html_(self) -> str:
        text = "\n".join(verification_report(self))
        return f"<pre>{escape(text)}</pre>"

    def as_json(self) -> dict[str, Any]:
        """Return what `fsspnet verify --json` prints."""
        return {
            "ok": self.ok,
            "first_failure": self.first_failure,
            "solution": self.solution,
            "formula": self.formula,
            "formula_is_fit": self.formula_is_fit,
            "passes_up_to": self.passes_up_to,
            "undecided": self.undecided,
            "hint": self.hint,
            "states_used": self.states_used,
            "rules_used": self.rules_used,
            "skipped": self.skipped,
            "reading": self.reading,
            "warnings": self.warnings,
            "results": [trial._asdict() | getattr(trial, "__dict__", {}) for trial in self.results],
        }


def _unwatched(_cell_ticks: int) -> AbstractContextManager[Callable[[int], object]]:
    return nullcontext(lambda _: None)


class Verifier:
    """Verifies scenarios at the same sizes, one after another. This is the command `verify`.

    `watch` is given the cell-ticks that this rank expects to run. It returns a context around the
    work, whose value is told the cell-ticks of each batch that ends.
    """

    def __init__(
        self,
        sizes: object,
        *,
        jobs: int | None = None,
        force: bool = False,
        ranks: Ranks = ALONE,
        watch: Callable[[int], AbstractContextManager[Callable[[int], object]]] = _unwatched,
    ) -> None:
        self._sizes, self._threads = read_sizes(sizes), ranks.threads(jobs)
        self._force, self._ranks, self._watch = force, ranks, watch
        self.sweep: Sweep | None = None
        """The plan of the latest scenario."""

    def verify(self, scenario: Scenario, *, with_hint: bool = True) -> Verification:
        """Plan the scenario's sweep, share it among the ranks, and return what they found."""
        ranks = self._ranks
        self.sweep = sweep = ranks.together(lambda: self._plan(scenario, with_hint))
        share = slice(ranks.rank, None, ranks.size)
        with self._watch(sum(sweep.cell_ticks[share])) as show:

            def progress(cell_ticks: int) -> None:
                ranks.stop_if_another_failed()
                show(cell_ticks)

            found = ranks.together(lambda: run_sweep(sweep, self._threads, progress, share))
        return conclude(sweep, found.with_other_ranks(ranks), with_hint=with_hint)

    def _plan(self, scenario: Scenario, with_hint: bool) -> Sweep:
        with hinting(scenario) if with_hint else nullcontext():
            shared = self.sweep.for_table(scenario) if self.sweep else None
            sweep = shared or Sweep(scenario, self._sizes, force=self._force)
        sweep.candidate.show_warnings()
        return sweep


def conclude(sweep: Sweep, found: Findings, *, with_hint: bool = True) -> Verification:
    """Return the verification of a finished sweep, with a hint for its first failure if wanted."""
    trials = [found.trials[at] for at in range(len(sweep.networks))]
    if sweep.every_start:
        trials = list(map(_with_start, trials, sweep.networks))
    failed = [at for at, trial in enumerate(trials) if trial.verdict is not Verdict.SYNCHRONIZED]
    hint = None
    if failed and with_hint:
        networks = [sweep.networks[at] for at in failed]
        hint = hint_for(sweep.scenario, sweep.candidate, networks, trials[failed[0]].fired_at)
    return Verification(
        sweep.candidate.title,
        trials,
        sweep.skipped,
        len(found.states),
        len(found.rules),
        sweep.candidate.time,
        f"{sweep.candidate.topology}, {sweep.candidate.bits}-bit links",
        hint,
        sweep.candidate.layout,
        reading_of(sweep.scenario, sweep.candidate),
        sweep.candidate.warnings,
    )


def _with_start(trial: Trial, network: Network) -> Trial:
    placed = TrialFromNode(*trial)
    placed.start = network.node_id(min(network.generals))
    return placed


@lru_cache(maxsize=64)  # The tables of one file mostly share their times.
def _simplest_fit(times: tuple[tuple[int, int], ...]) -> str | None:
    """Return the simplest formula that gives each of these sizes its time, if there is one."""
    fits = (_fit([N, Formula.of(1), *terms], dict(times)) for terms in _FURTHER_TERMS)
    return next((str(time) for time in fits if time is not None), None)


def _fit(terms: list[Formula], times: dict[int, int]) -> Formula | None:
    """Return the sum of these terms, with whole coefficients, that matches every time exactly.

    Return None if there is none, or unless there are two sizes more than it takes to fix the
    coefficients.
    """
    if len(times) < len(terms) + 2 or (EXPONENTIAL in terms and max(times) > 60):
        return None
    sample = list(times)[:: len(times) // 200 + 1] + list(times)[:20]
    matrix = np.array([[term(n) for term in terms] for n in sample], float)
    coefficients = np.linalg.lstsq(matrix, np.array([times[n] for n in sample], float), rcond=None)[
        0
    ]
    time = sum(
        (term * round(c) for term, c in zip(terms, coefficients.tolist(), strict=True)),
        Formula.of(0),
    )
    return time if all(time(n) == fired_at for n, fired_at in times.items()) else None


def verification_report(check: Verification) -> Iterator[str]:
    """Yield the lines that `fsspnet verify` prints."""
    yield f"{check.network}: {check.solution}"
    yield from _sizes_by_verdict(check)
    passed = [trial for trial in check.results if trial.verdict is Verdict.SYNCHRONIZED]
    if isinstance(check.results[0], TrialFromNode):
        yield f"starts: every node, {len(passed):,} of {len(check.results):,} synchronized"
    if check.formula_is_fit:
        yield f"time: {check.formula} (a fit to the times observed)"
    elif check.formula:
        meanings = [text for measure, text in _MEASURES.items() if check.claimed.mentions(measure)]
        yield f"time: {check.formula}" + (f", where {' and '.join(meanings)}" if meanings else "")
    elif passed:
        yield f"time: {passed[-1].fired_at} at {_case(passed[-1])}"
    at_least = "at least " if check.states_used >= limits.TABULATED_STATES else ""
    yield f"used: {at_least}{check.states_used:,} states, {check.rules_used:,} rules"
    if check.reading:
        yield reading_line(check.reading)
    failure = next((trial for trial in check.results if trial.verdict.is_failure), None)
    if failure:
        yield f"first failure, {_case(failure)}: {failure.detail}"
    elif check.undecided:
        yield "To decide the rest, give --time or --max-ticks, or lift the cost limit with --force."
    if check.hint:
        yield f"hint: {check.hint}"


def _sizes_by_verdict(check: Verification) -> Iterator[str]:
    sizes = {"synchronized": check.sizes_with(Verdict.SYNCHRONIZED)}
    for trial in check.results:
        if trial.verdict is not Verdict.SYNCHRONIZED:
            why = _WHY_NONE_FIRED.get(trial.ending, "") if trial.fired_at is None else ""
            sizes.setdefault(f"{trial.verdict}{why}", []).append(trial.n)
    sizes["skipped, as outside its sizes"] = list(check.skipped)
    yield from (f"{verdict}: n = {sizes_text(ns)}" for verdict, ns in sizes.items() if ns)


def _case(trial: Trial) -> str:
    start = f" from node {node_text(trial.start)}" if isinstance(trial, TrialFromNode) else ""
    return f"n = {trial.n}{start}"


def sizes_text(sizes: Sequence[int | str]) -> str:
    """Return the sizes in brief: numbers as spans, and unequal sides as the first few."""
    sizes = list(dict.fromkeys(sizes))
    if isinstance(sizes[0], int):
        return spans_text(map(int, sizes))
    listed = ", ".join(map(str, sizes[:_MOST_SIZES_LISTED]))
    more = len(sizes) - _MOST_SIZES_LISTED
    return f"{listed} and {more:,} more, up to {sizes[-1]}" if more > 0 else listed
