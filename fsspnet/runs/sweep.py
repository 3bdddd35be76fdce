"""Running a sweep's networks in batches on threads, and judging each at its first firing."""

import json
from ast import literal_eval
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Final, NamedTuple

from fsspnet.engines.cycles import close_cycles
from fsspnet.engines.simulator import Simulator
from fsspnet.model.automaton import Inbox
from fsspnet.model.engine import Engine
from fsspnet.model.interruption import StoppableWork
from fsspnet.model.network import NodeId, plain_size
from fsspnet.model.records import Ending, Records
from fsspnet.model.verdict import Verdict, explain, judge
from fsspnet.plans.candidate import Candidate
from fsspnet.plans.forecast import MARGIN
from fsspnet.plans.sweep import Sweep
from fsspnet.runs.ranks import Ranks

_CELLS_IN_A_BATCH: Final = 40_000
_CELL_TICKS_WORTH_THREADS: Final = 200_000
"""If the budgets allow less in all, the runs are over about as soon as threads have started."""
_SIZES_IN_A_BATCH: Final = 16
_SIZES_WORTH_A_BATCH: Final = 1_000


class Trial(NamedTuple):
    """One size, run up to its first firing."""

    n: int | str
    verdict: Verdict
    fired_at: int | None
    ending: Ending
    detail: str
    """What went wrong, in words. It is empty if the size synchronized."""


class TrialFromNode(Trial):
    """One of the trials of a size, when every node is tried as the general."""

    start: NodeId


@dataclass(frozen=True)
class Findings:
    """What some or all of a sweep's networks gave. MPI ranks exchange theirs as JSON."""

    trials: dict[int, Trial]
    """Each network's trial, by the index of the network in its sweep."""
    states: set[int]
    rules: set[str]
    """The states and rules used, in a form that is the same in every process."""

    @staticmethod
    def joined(parts: Sequence["Findings"]) -> "Findings":
        """Return the findings of all the parts. For a network run twice, the later trial counts."""
        trials = {at: trial for part in parts for at, trial in part.trials.items()}
        states = set[int]().union(*(part.states for part in parts))
        return Findings(trials, states, set[str]().union(*(part.rules for part in parts)))

    def with_other_ranks(self, ranks: Ranks) -> "Findings":
        """Return these findings joined with those of the other ranks, which must call this too."""
        if ranks.is_alone:
            return self
        return Findings.joined(list(map(Findings.from_json, ranks.gather(self.to_json()))))

    def steps(self) -> Iterator[tuple[int, Inbox]]:
        """Yield each rule used, as its packed state and the words that it reads."""
        for rule in sorted(self.rules):
            state, inbox = rule.split(" ", 1)
            yield int(state, 16), literal_eval(inbox)

    def to_json(self) -> str:
        return json.dumps([list(self.trials.items()), list(self.states), list(self.rules)])

    @staticmethod
    def from_json(text: str) -> "Findings":
        rows, states, rules = json.loads(text)
        trials = {
            at: Trial(n, Verdict(verdict), fired_at, Ending(ending), detail)
            for at, (n, verdict, fired_at, ending, detail) in rows
        }
        return Findings(trials, set(states), set(rules))


def run_sweep(
    sweep: Sweep,
    jobs: int,
    progress: Callable[[int], object] = lambda _: None,
    share: slice = slice(None),
) -> Findings:
    """Run the networks in `share` on `jobs` threads, and return what they gave.

    Those left undecided are run once more if a forecast gives them a longer budget, and then
    searched for a cycle. `progress` is told the cell-ticks of each batch that ends.
    """
    networks = sweep.networks
    budgets = {at: sweep.first_budgets[at] for at in range(len(networks))[share]}
    first = _run(sweep, budgets, sum(sweep.cell_ticks[share]), jobs, progress)
    undecided = [at for at, trial in first.trials.items() if trial.verdict is Verdict.UNDECIDED]
    if not undecided:
        return first
    longer = zip(undecided, sweep.grown_budgets([networks[at] for at in undecided]), strict=True)
    grown = {at: budget for at, budget in sorted(longer) if budget > budgets[at]}
    cell_ticks = sum(networks[at].cells * budget for at, budget in grown.items()) // MARGIN
    second = _run(sweep, grown, cell_ticks, jobs, progress)
    found = Findings.joined([first, second])
    left = {
        at: grown.get(at, budgets[at])
        for at in sorted(undecided)
        if found.trials[at].verdict is Verdict.UNDECIDED
    }
    return replace(found, trials=found.trials | _in_cycles(sweep, left))


def _in_cycles(sweep: Sweep, budgets: dict[int, int]) -> dict[int, Trial]:
    """Return a trial for each of these undecided networks that is proved to go round a cycle."""
    candidate, networks = sweep.candidate, sweep.networks
    records = {
        at: candidate.records(networks[at], budget, until_first_firing=True)
        for at, budget in budgets.items()
    }
    if records:
        close_cycles(candidate.squad(networks[-1]), records.values())
    return {at: _judge(candidate, each) for at, each in records.items() if each.cycle}


def _run(
    sweep: Sweep,
    budgets: dict[int, int],
    cell_ticks: int,
    jobs: int,
    progress: Callable[[int], object],
) -> Findings:
    """Run the networks whose indices `budgets` lists, each for at most its ticks."""
    candidate, networks, work = sweep.candidate, sweep.networks, StoppableWork()
    squad, sharers = candidate.squad(networks[-1]), max(min(jobs, len(budgets)), 1)
    simulator = Simulator(squad, cell_ticks=cell_ticks, memory=sweep.memory, sharers=sharers)

    def attempt(batch: list[int]) -> dict[int, Trial]:
        records = [
            candidate.records(networks[at], budgets[at], until_first_firing=True) for at in batch
        ]
        threads = jobs if len(budgets) == 1 else 1
        engine = sweep.engine_for(networks[batch[0]])
        simulator.run(engine, records, lambda _: work.check(), threads=threads)
        return {at: _judge(candidate, each) for at, each in zip(batch, records, strict=True)}

    most_work = sum(networks[at].cells * budget for at, budget in budgets.items())
    trials: dict[int, Trial] = {}
    pool = ThreadPoolExecutor(jobs)
    try:
        batches = _batches(sweep, list(budgets))
        if most_work < _CELL_TICKS_WORTH_THREADS:
            results: Iterator[dict[int, Trial]] = map(attempt, batches)
        else:
            futures = [pool.submit(work.call, attempt, batch) for batch in batches]
            results = (future.result() for future in as_completed(futures))
        for done in results:
            trials |= done
            progress(sum(sweep.cell_ticks[at] for at in done))
    except BaseException as error:
        work.stop(error)
        pool.shutdown(wait=False, cancel_futures=True)
        raise
    pool.shutdown()
    states, steps = simulator.usage()
    return Findings(trials, states, {f"{state:x} {inbox}" for state, inbox in steps})


def _batches(sweep: Sweep, indices: list[int]) -> Iterator[list[int]]:
    """Yield batches that share an engine, largest first so that the threads finish together."""
    for engine, alike in groupby(
        reversed(indices), lambda at: sweep.engine_for(sweep.networks[at])
    ):
        most_cells = _CELLS_IN_A_BATCH
        if engine is Engine.MEMO:  # Sizes that are close share the most tiles.
            most_cells = _CELLS_IN_A_BATCH * len(indices) // _SIZES_WORTH_A_BATCH
        batch: list[int] = []
        for at in alike:
            batch.append(at)
            cells = sweep.networks[batch[0]].cells * len(batch)
            if cells >= most_cells or len(batch) == _SIZES_IN_A_BATCH:
                yield batch
                batch = []
        if batch:
            yield batch


def _judge(candidate: Candidate, records: Records) -> Trial:
    expected = candidate.expected(records.network)
    verdict = judge(records, expected)
    detail = "" if verdict is Verdict.SYNCHRONIZED else explain(records, expected)
    ending = records.ending or Ending.ABORTED
    return Trial(plain_size(records.network.size), verdict, records.first_firing, ending, detail)
