"""What `fsspnet diff` prints about a comparison, as text or as JSON."""

from collections.abc import Iterator, Sequence
from typing import Any

from fsspnet.model.network import node_text
from fsspnet.model.regions import counted, nodes_text
from fsspnet.runs.comparison import Comparison, Divergence, events
from fsspnet.runs.history import History
from fsspnet.store.summary import Summary
from fsspnet.views.columns import Note, flowing_table, wrap
from fsspnet.views.story import Narrator, traffic_text
from fsspnet.views.terminal import end_text, headline, verdict_text

_NAMES = ("A", "B")


def difference_json(runs: Sequence[Summary], found: Comparison) -> dict[str, Any]:
    divergence = found.ticks or found.records
    return {
        "same": found.same,
        "same_nodes": found.same_nodes,
        "time": divergence and divergence.time,
        "node": divergence and runs[0].nodes[divergence.cells[0]].node,
        "ticks_compared": found.same_nodes and not found.not_compared,
    }


def difference_report(runs: Sequence[Summary], found: Comparison) -> Iterator[str]:
    alike = headline(runs[0]) == headline(runs[1])
    if alike:
        yield from wrap(headline(runs[0]))
    for name, run in zip(_NAMES, runs, strict=True):
        yield from wrap(f"{name}: {run.run_dir} ({verdict_text(run)})")
        if not alike:
            yield from wrap(f"   {headline(run)}", indent="     ")
    if not found.same_nodes:
        yield from wrap(f"different networks: {_unshared_nodes(runs)}")
    elif found.same:
        yield f"same: the logs of {counted(runs[0].cells, 'node')} agree"
    elif found.ticks:
        yield from _divergence("different: they part", runs[0], found.ticks)
        yield from _ticks(runs, found.ticks)
        if found.records and found.records.time < found.ticks.time:
            yield from _divergence("before that, their records differ", runs[0], found.records)
            yield from _records(runs, found.records)
    elif found.records:
        yield from _divergence("different: their records part", runs[0], found.records)
        yield from _records(runs, found.records)
        if not found.not_compared:
            yield "Every node's states and words are the same."
    if found.not_compared:
        yield from wrap(f"Only the records were compared, not each tick: {found.not_compared}")


def _unshared_nodes(runs: Sequence[Summary]) -> str:
    ids = [[node_text(node.node) for node in run.nodes] for run in runs]
    sizes = f"A has {counted(len(ids[0]), 'node')} and B has {len(ids[1]):,}"
    for name, own, others in zip(_NAMES, ids, map(set, reversed(ids)), strict=True):
        for node in own:
            if node not in others:
                return f"{sizes}; node {node} is only in {name}"
    return "they have the same nodes, in another order"


def _divergence(opening: str, run: Summary, divergence: Divergence) -> list[str]:
    first, *others = divergence.cells
    also = f", and also at {nodes_text(run.network, others)}" if others else ""
    return wrap(f"{opening} at time {divergence.time}, at node {run.network.name_of(first)}{also}")


def _ticks(runs: Sequence[Summary], divergence: Divergence) -> Iterator[str]:
    """Yield a table of the node's tick in each run.

    It is brief, unless that hides the difference.
    """
    time, cell = divergence.time, divergence.cells[0]
    histories = [History(run, {cell: run.nodes[cell]}) for run in runs]
    ticks = [history.at(time, [cell]) for history in histories]
    for full in (False, True):
        narrators = [Narrator(history, full=full) for history in histories]
        told = [
            narrator.tell(cell, found[0]) if found else None
            for narrator, found in zip(narrators, ticks, strict=True)
        ]
        if told[0] != told[1]:
            break
    header = narrators[0].header
    rows: list[Sequence[str] | Note] = []
    for name, run, one in zip(_NAMES, runs, told, strict=True):
        if one:
            rows += [(name, *one.columns), *map(Note, one.notes)]
        else:
            rows.append((name, end_text(run), *[""] * len(header[1:])))
    yield from flowing_table(("run", *header), rows)


def _records(runs: Sequence[Summary], divergence: Divergence) -> Iterator[str]:
    """Yield what each run's record says of the node at the time at which they differ."""
    nodes = [run.nodes[divergence.cells[0]] for run in runs]
    logged = [events(node, run.ticks) for node, run in zip(nodes, runs, strict=True)]
    for name, node, own in zip(_NAMES, nodes, logged, strict=True):
        texts = sorted(text for time, text in own if time == divergence.time)
        if logged[0] == logged[1] and node.traffic:
            texts = [traffic_text(node.traffic)]
        yield from wrap(f"{name}: {'; '.join(texts) or 'nothing is logged then'}")
