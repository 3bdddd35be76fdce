"""Finding the fewest changed or added rules with which a table passes.

source.py spells a settled table out rule by rule, and problem.py turns the sizes into cases that it
must pass. tree.py searches among the edits, using the quick runs of runs.py to learn which rules a
failure rests on, and asks `verify` about each table that passes them. `repair_table` here turns
what was found, and what was left unsearched, into the `Repair` of result.py. Read tree.py first.
"""

from dataclasses import replace
from math import inf
from pathlib import Path
from time import monotonic
from typing import Final

from fsspnet.design.finished import check_output
from fsspnet.design.repair.problem import SLOWEST, RepairProblem
from fsspnet.design.repair.result import Change, Repair, RepairOutcome
from fsspnet.design.repair.runs import Edits
from fsspnet.design.repair.source import FaultyTable
from fsspnet.design.repair.tree import MOST_REPAIRS, Found, RepairTree
from fsspnet.files.keys import read_seconds, read_sizes
from fsspnet.files.scenario import Scenario
from fsspnet.files.text import write_whole
from fsspnet.model.errors import RunError
from fsspnet.runs.hints import hinting

DEFAULT_SECONDS: Final = 30


def repair_table(
    scenario: Scenario,
    sizes: object,
    output: Path | None,
    seconds: object,
    force: bool = False,
) -> Repair:
    """Search for the smallest repair of the scenario's table, and write it to `output`.

    Ctrl-C during the search is not raised. The result says so, and holds the best so far.
    """
    listed, allowed = read_sizes(sizes), read_seconds(seconds)
    check_output(output, *scenario.files_read())
    with hinting(scenario):
        problem = RepairProblem(scenario, listed, force)
    if problem.before and problem.before.ok:
        found = _unchanged(problem)
    else:
        found = _search(problem, allowed)
    if found.table is None or output is None:
        return found
    write_whole(output, [found.table])
    return replace(found, output=output, renamed=problem.source.renamed())


def _unchanged(problem: RepairProblem) -> Repair:
    text = problem.source.text((), f"Written by fsspnet: {problem.name}, unchanged")
    if not (check := problem.verify(text)).ok:
        raise RunError(f"{problem.name} passes, but not as a plain table, so none was written.")
    return Repair(RepairOutcome.PASSES, table=text, verification=check)


def _search(problem: RepairProblem, seconds: float | None) -> Repair:
    """Run the search, and claim only what the variants that are still open cannot refute."""
    title = f"Written by fsspnet: {problem.name}, repaired"
    tree = RepairTree(problem, title, monotonic() + (seconds or DEFAULT_SECONDS))
    stopped = tree.search(patient=seconds is not None)
    bounds = set(tree.open_bounds())
    least_open = min((size for size, _ in bounds), default=inf)
    assumption = None
    if tree.runner.gave_up and problem.max_ticks is None:
        assumption = f"a run that has not fired by time {SLOWEST} fails"
    hint = problem.before.hint if problem.before else None
    unrepaired = Repair(RepairOutcome.IMPOSSIBLE, stopped=stopped, assumption=assumption, hint=hint)
    if not tree.best and not bounds:
        return replace(unrepaired, at_least=None)
    if not tree.best:
        least = int(least_open)
        return replace(
            unrepaired, outcome=RepairOutcome.UNDECIDED, at_least=least, alternatives_complete=False
        )
    best, *others = sorted(tree.best.values(), key=lambda one: _preference(one, problem.source))
    size = len(best.edits)
    return replace(
        unrepaired,
        outcome=RepairOutcome.REPAIRED,
        changes=_changes(best.edits, problem.source),
        alternatives=[_changes(other.edits, problem.source) for other in others],
        # An open variant of this very size cannot hide a smaller repair, but may hide an equal one.
        alternatives_complete=least_open > size and len(tree.best) < MOST_REPAIRS,
        at_least=int(min(size, least_open)),
        smaller_must_change=min((changed for least, changed in bounds if least < size), default=0),
        table=best.text,
        verification=best.check,
    )


def _preference(found: Found, source: FaultyTable) -> tuple[int, int]:
    """Rank repairs of one size: first the one that overrules the file least, then the fastest."""
    changed = sum(cells in source.rules for cells, _ in found.edits)
    return changed, sum(trial.fired_at or 0 for trial in found.check.results)


def _changes(edits: Edits, source: FaultyTable) -> list[Change]:
    changes = []
    for cells, result in edits:
        old, line, shared = source.rules.get(cells, (None, 0, False))
        changes.append(Change(*cells, old, result, line or None, shared and line > 0))
    return sorted(changes, key=lambda one: (one.line or inf, one.self, one.left, one.right))
