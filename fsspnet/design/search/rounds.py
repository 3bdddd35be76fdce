"""Sharing a search among threads and ranks.

All work goes in rounds of a fixed number of cells, after each of which the workers compare notes.
So the clock decides only when a search stops, and never what it finds.
"""

import json
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from enum import StrEnum
from itertools import count
from typing import Final, NamedTuple

import numpy as np

from fsspnet.design.search.circuit import build_circuit
from fsspnet.design.search.jit import IS_COMPILED
from fsspnet.design.search.problem import SearchProblem
from fsspnet.design.search.workers import Backtracker, Best, Climber
from fsspnet.model.errors import InputError
from fsspnet.runs.ranks import Ranks

_ROUND_CELLS: Final = 10_000_000 if IS_COMPILED else 50_000
_CYCLE: Final = 16
"""The rounds over which the two methods take their turns."""


class Method(StrEnum):
    AUTO = "auto"
    EXHAUSTIVE = "exhaustive"
    LOCAL = "local"


class Standing(NamedTuple):
    """What all the workers have come to, which is the same on every rank."""

    best: Best
    is_exhausted: bool
    is_interrupted: bool
    is_late: bool


def rounds(
    problem: SearchProblem,
    method: Method,
    seed: int,
    threads: int,
    ranks: Ranks,
    is_interrupted: Callable[[], bool],
    is_late: Callable[[], bool],
) -> Iterator[Standing]:
    """Yield the standing after each round, for as long as the caller goes on."""
    first, workers = _place_among_workers(threads, ranks, repr((problem, method, seed)))
    circuit, mine = build_circuit(problem), range(first, first + threads)
    backtrackers = [Backtracker(problem, circuit, worker, workers) for worker in mine]
    climbers = [Climber(problem, circuit, worker, seed) for worker in mine]
    turns = _exhaustive_turns(problem, method) if climbers[0].can_move else _CYCLE
    best = Best(0, problem.settled_rules())
    with ThreadPoolExecutor(threads) as pool:
        for turn in count():
            active = backtrackers if turn % _CYCLE < turns else climbers
            list(pool.map(lambda worker: worker.work(_ROUND_CELLS), active))
            found = max((worker.best for worker in active), key=lambda one: one.passed)
            note = {
                "passed": found.passed,
                "rules": found.rules.tolist() if found.passed > best.passed else None,
                "exhausted": all(worker.is_exhausted for worker in backtrackers),
                "interrupted": is_interrupted(),
                "late": is_late(),
            }
            notes = list(map(json.loads, ranks.gather(json.dumps(note))))
            leader = max(notes, key=lambda one: one["passed"])
            if leader["passed"] > best.passed:
                best = Best(leader["passed"], np.array(leader["rules"], np.int8))
            yield Standing(
                best,
                is_exhausted=all(one["exhausted"] for one in notes),
                is_interrupted=any(one["interrupted"] for one in notes),
                is_late=any(one["late"] for one in notes),
            )


def _place_among_workers(threads: int, ranks: Ranks, task: str) -> tuple[int, int]:
    """Return the number of this rank's first worker, and how many there are on all ranks."""
    told = list(map(json.loads, ranks.gather(json.dumps([threads, task]))))
    if any(theirs != task for _, theirs in told):  # Their shares would not make up one search.
        raise InputError("the ranks have different flags or files. Give every host the same ones.")
    counts = [theirs for theirs, _ in told]
    return sum(counts[: ranks.rank]), sum(counts)


def _exhaustive_turns(problem: SearchProblem, method: Method) -> int:
    """Return how many rounds of a cycle go to backtracking: more, the likelier it is to finish."""
    if method is not Method.AUTO:
        return _CYCLE if method is Method.EXHAUSTIVE else 0
    if problem.states <= 4:
        return _CYCLE - 1
    return _CYCLE // 2 if problem.given else 1
