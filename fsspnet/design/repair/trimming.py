"""Shrinking a repair by one step. A wrong guess is often made good by further rules."""

from collections.abc import Iterator, Sequence

from fsspnet.design.repair.runs import Case, Edits, Runner
from fsspnet.design.repair.source import Source


def trimmed(edits: Edits, source: Source, runner: Runner, cases: Sequence[Case]) -> Iterator[Edits]:
    """Fewer edits that pass the cases too: without one, or with one altered and others unused."""
    for at, (cells, result) in enumerate(edits):
        if cells in source.table.idle:
            continue
        others = edits[:at] + edits[at + 1 :]
        alterations = [((cells, new),) for new in source.other_results(cells) if new != result]
        for trial in (others, *(others + alteration for alteration in alterations)):
            with runner.edited(trial):
                if any(map(runner.failure, cases)):
                    continue
                used = source.table.idle.union(*map(runner.rules_used, cases))
            if len(needed := tuple(edit for edit in trial if edit[0] in used)) < len(edits):
                yield needed
