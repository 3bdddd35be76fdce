"""`fsspnet logs`, which shows a run's records or its nodes' ticks, as text, CSV or JSON."""

import json
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, Final

import click

from fsspnet.cli.containers import message_of
from fsspnet.cli.options import json_option
from fsspnet.cli.output import complain, prints_to_stderr, say, say_json
from fsspnet.model.errors import InputError

if TYPE_CHECKING:
    from fsspnet.model.records import NodeRecord
    from fsspnet.runs.history import History, NodeTick
    from fsspnet.store.summary import Summary

_TICK_KEYS: Final = ("time", "state", "role", "received", "sent")
_NODE_KEYS: Final = ("node", "label", "woke_at", "fired_at", "worker", "traffic", "stuck", "faults")
_TICKS_AT_ONCE: Final = 256


@click.command(short_help="Show what the nodes of a run did.")
@click.argument("run", required=False)
@click.option(
    "--node",
    "nodes",
    metavar="ID",
    multiple=True,
    help="Tell this node's story: 3, 2,5 (row,column), or a graph's id or label. May be repeated.",
)
@click.option(
    "--at", metavar="TIME", type=click.IntRange(min=1), help="Show what the nodes did at one time."
)
@click.option("--failed", is_flag=True, help="Only nodes that are stuck or did not fire on time.")
@click.option(
    "--sort",
    metavar="COLUMN",
    help="node, label, woke, fired, worker, words-in, words-out, faults.",
)
@click.option("--reverse", is_flag=True, help="List the nodes in the opposite order.")
@click.option("--full", is_flag=True, help="Give every tick and field, however wide.")
@click.option("--csv", "as_csv", is_flag=True, help="Print the nodes' records for a spreadsheet.")
@json_option
def logs(
    run: str | None,
    nodes: tuple[str, ...],
    at: int | None,
    failed: bool,
    sort: str | None,
    reverse: bool,
    full: bool,
    as_csv: bool,
    as_json: bool,
) -> None:
    """Show when each node woke and fired, or what some nodes did tick by tick.

    RUN is a run's number, its directory, or a folder of runs. Default: the latest in ./runs. For
    --node and --at, a run that kept no history is run again, with its Python automaton if it had
    one.
    """
    from fsspnet.runs.history import History
    from fsspnet.runs.selection import failed_cells, sorted_cells
    from fsspnet.store.directory import node_records, open_run
    from fsspnet.store.history import as_far_as_kept

    if as_csv and as_json:
        raise InputError("give --csv or --json, not both.")
    result = open_run(run) if at is None else as_far_as_kept(open_run(run))
    cells = list(dict.fromkeys(map(result.network.cell_of, nodes)))
    records = node_records(result, cells) if nodes else dict(enumerate(result.nodes))
    cells = cells or list(records)
    if sort is not None:
        cells = sorted_cells(records, sort) or cells
    if failed:
        cells = list(filter(failed_cells(result).__contains__, cells))
    if reverse:
        cells.reverse()
    history = History(result, records)
    ticks = None if at is None else _moment(history, at, cells)
    if as_csv:
        _show_csv(history, cells, ticks)
    elif as_json:
        _show_json(history, cells, ticks, with_history=bool(nodes))
    else:
        _show_text(history, cells, ticks, stories=bool(nodes), full=full, filtered=failed)


def _moment(history: "History", time: int, cells: list[int]) -> list["NodeTick"]:
    from fsspnet.store.history import check_undamaged
    from fsspnet.views.terminal import end_text

    last = history.result.ticks
    with prints_to_stderr():
        ticks = history.at(time, cells) if cells and time <= last else []
    if not ticks and (cells or time > last):
        check_undamaged(history.result)
        raise InputError(f"--at: the run {end_text(history.result)}, before time {time}.")
    return ticks


def _ticks_of(history: "History", cell: int) -> "Iterator[NodeTick] | None":
    """Return a stream of the node's ticks. If they cannot be had, say why and return None.

    They are fetched in batches, so that what a replayed automaton prints goes to standard error
    while the log itself does not.
    """
    from fsspnet.store.history import NoReplayError

    ticks = history.of(cell)

    def some() -> list["NodeTick"]:
        with prints_to_stderr():
            return list(islice(ticks, _TICKS_AT_ONCE))

    try:
        first = some()
    except NoReplayError as error:
        complain(f"The node's ticks cannot be shown: {message_of(error)}")
        return None
    return chain(first, chain.from_iterable(iter(some, [])))


def _tick_json(tick: "NodeTick") -> dict[str, Any]:
    return {key: getattr(tick, key) for key in _TICK_KEYS}


def _show_csv(history: "History", cells: list[int], ticks: "list[NodeTick] | None") -> None:
    from fsspnet.store.directory import node_json
    from fsspnet.views.nodes import csv_lines

    network, records = history.result.network, history.records
    labelled = any(network.label(cell) is not None for cell in range(network.cells))
    header = [key for key in _NODE_KEYS if labelled or key != "label"]
    rows: Iterable[dict[str, Any]] = (node_json(records[cell]) for cell in cells if records)
    if ticks is not None:
        header += _TICK_KEYS
        rows = (row | _tick_json(tick) for row, tick in zip(rows, ticks, strict=False))
    say(csv_lines(header, rows))


def _show_json(
    history: "History", cells: list[int], ticks: "list[NodeTick] | None", *, with_history: bool
) -> None:
    from fsspnet.store.directory import node_json

    nodes = [node_json(history.records[cell]) for cell in cells if history.records]
    if ticks is not None:
        say_json([n | {"history": [_tick_json(t)]} for n, t in zip(nodes, ticks, strict=False)])
    elif with_history and nodes:
        say(_streamed_json(history, cells, nodes))
    else:
        say_json(nodes)


def _streamed_json(
    history: "History", cells: list[int], nodes: list[dict[str, Any]]
) -> Iterator[str]:
    """Yield the JSON of nodes with their histories line by line, since those can be long."""
    for cell, node in zip(cells, nodes, strict=True):
        ticks = _ticks_of(history, cell)
        yield "[\n  {" if cell == cells[0] else "  },\n  {"
        yield from (f'    "{key}": {json.dumps(value)},' for key, value in node.items())
        if ticks is None:
            yield '    "history": null'
            continue
        yield '    "history": ['
        yield from _with_commas(f"      {json.dumps(_tick_json(tick))}" for tick in ticks)
        yield "    ]"
    yield "  }\n]"


def _with_commas(lines: Iterator[str]) -> Iterator[str]:
    if (held := next(lines, None)) is None:
        return
    for line in lines:
        yield f"{held},"
        held = line
    yield held


def _show_text(
    history: "History",
    cells: list[int],
    ticks: "list[NodeTick] | None",
    *,
    stories: bool,
    full: bool,
    filtered: bool,
) -> None:
    from fsspnet.views.columns import wrap
    from fsspnet.views.nodes import node_table
    from fsspnet.views.story import Narrator
    from fsspnet.views.terminal import headline

    result, narrator = history.result, Narrator(history, full=full)
    say(wrap(headline(result)))
    if not cells or (ticks is None and not stories):
        _show_records(result, [history.records[cell] for cell in cells], full, filtered)
        return
    if ticks:
        say([f"at time {ticks[0].time} of {result.ticks}:"])
        say(narrator.moment(cells, ticks))
    else:
        for cell in cells:
            say(["", *narrator.introduction(cell)])
            if story := _ticks_of(history, cell):
                say(narrator.story(cell, story))
            elif cell in history.records:
                say(node_table([history.records[cell]], full=full))
    if key := list(narrator.key()):
        say(["", *key])


def _show_records(
    result: "Summary", records: Sequence["NodeRecord"], full: bool, filtered: bool
) -> None:
    from fsspnet.views.columns import wrap
    from fsspnet.views.nodes import firing_summary, node_table
    from fsspnet.views.terminal import outcome

    say(firing_summary(result))
    say("None went wrong." if filtered and not records else node_table(records, full=full))
    say(wrap(outcome(result)))
