"""Everything that the page's script knows about a run: its ticks, its nodes and its shape.

Each distinct entry is listed once, and the history is an array of their numbers, with a row for
each tick. Lengths are in the drawing's own units, with y downward.
"""

from base64 import b64encode
from collections.abc import Sequence
from typing import Final

import numpy as np
from numpy.typing import NDArray

from fsspnet.model import limits
from fsspnet.model.automaton import Inbox
from fsspnet.model.errors import InputError
from fsspnet.model.faults import Verb
from fsspnet.model.glossary import WORDS
from fsspnet.model.graph import GraphNetwork
from fsspnet.model.grid import Grid, GridNetwork
from fsspnet.model.network import Network
from fsspnet.model.records import Entry, Strike, WordNames
from fsspnet.model.verdict import Verdict
from fsspnet.runs.replay import Snapshot, replay
from fsspnet.store.history import as_far_as_kept
from fsspnet.store.summary import Summary
from fsspnet.views.colours import BOTH_WAYS, LEFTWARD, RIGHTWARD
from fsspnet.views.fault_effects import silent
from fsspnet.views.layout import layout_of
from fsspnet.views.layout.labels import labels_of
from fsspnet.views.places import (
    SQUARE,
    columns_of,
    full_name,
    layers_across,
    map_places,
    repeat_marks,
    short_name,
)
from fsspnet.views.roles import RoleLegend
from fsspnet.views.terminal import headline, outcome
from fsspnet.views.wires import Wires

_GAP: Final = 64
"""The distance between neighbours in a grid."""
_RADIUS: Final = 15
_CLOSEST: Final = 50
"""The least distance between two nodes of a graph."""
_LINK_LENGTH: Final = 110
_FONT_SIZES: Final = (11, 14)
"""The size of a name inside its node, and of one beside it. They must match page.css."""


def check_page_size(network: Network, ticks: int) -> None:
    """Raise InputError if a run of so many ticks is more than a page holds."""
    links = 0
    if isinstance(network, GraphNetwork) and not map_places(network.topology):
        links = len(network.topology.links)
    for count, most, unit in (
        (network.cells, limits.PAGE_CELLS, "nodes"),
        (links, limits.PAGE_LINKS, "links"),
        (network.cells * ticks, limits.PAGE_CELL_TICKS, "cell-ticks"),
    ):
        if count > most:
            raise InputError(
                f"a page holds {most:,} {unit}, and this run needs {count:,}. Draw a .png instead."
            )


def data_of(result: Summary) -> dict[str, object]:
    result = as_far_as_kept(result)
    network = result.network
    cells = result.cells
    check_page_size(network, result.ticks)
    shape = _shape_of(network)
    numbers: dict[tuple[Entry, WordNames], int] = {}
    rows: list[NDArray[np.uint32]] = []

    def keep(snapshot: Snapshot) -> None:
        renumbered = [
            numbers.setdefault((entry, entry.names), len(numbers)) for entry in snapshot.entries
        ]
        rows.append(np.array(renumbered, "<u4")[snapshot.indices])

    if result.ticks:
        replay(result, range(1, result.ticks + 1), keep, words_read=True)
    if not rows or len(result.nodes) != cells:
        raise InputError("this run ended before anything was kept, so there is nothing to show.")
    replayed = [entry for entry, _ in numbers]
    for cell, node in enumerate(result.nodes):
        if node.stuck:  # A history repeats its last entry, but it sent nothing more.
            entry = silent(replayed[rows[-1][cell]])
            rows[-1][cell] = numbers.setdefault((entry, entry.names), len(numbers))
    entries = [entry for entry, _ in numbers]
    roles = _roles(result, entries)
    role_numbers = {role: number for number, role in enumerate(roles)}
    return {
        "title": headline(result),
        "outcome": outcome(result),
        "shape": shape,
        "isTable": result.source.is_table,
        "generals": sorted(network.generals),
        "entries": [
            [e.state, role_numbers[e.role], _words(e.received), _words(e.sent), e.names]
            for e in entries
        ],
        "roles": list(roles.values()),
        "words": _word_meanings(result, entries),
        "wireColours": {"right": RIGHTWARD, "left": LEFTWARD, "several": BOTH_WAYS},
        "history": b64encode(np.array(rows, "<u4").tobytes()).decode(),
        "nodes": [
            {
                "name": full_name(network, cell),
                "wokeAt": node.woke_at,
                "firedAt": node.fired_at,
                "worker": node.worker,
                "stuck": node.stuck,
                "faults": _faults(network, cell, node.faults),
                "altered": _altered(node.faults),
                "sources": [end and end[0] for end in network.sources(cell)],
                "sourcePorts": [end and end[1] for end in network.sources(cell)],
                "targets": [end and end[0] for end in network.targets(cell)],
            }
            for cell, node in enumerate(result.nodes)
        ],
        "troubles": _troubles(result),
    }


def _roles(result: Summary, entries: list[Entry]) -> dict[str, dict[str, str]]:
    legend = RoleLegend(result.source, result.colours)
    for entry in entries:
        legend.meet(entry)
    return {
        role: legend.term_of_letter(role)._asdict()
        | {"key": role, "letter": letter, "colour": legend.colour(role)}
        for role, letter in legend.letters.items()
    }


def _word_meanings(result: Summary, entries: list[Entry]) -> list[tuple[str, str]]:
    """Return the meanings of the words used. A user's own words borrow none from a namesake."""
    if not result.source.is_built_in:
        return []
    used = {name for entry in entries for name in entry.names}
    return [(name, meaning) for name, meaning in WORDS.items() if name in used]


def _faults(network: Network, cell: int, strikes: Sequence[Strike]) -> list[tuple[int, str, str]]:
    """Return each strike's time, kind and detail. A repeated link gets its number."""
    marks = repeat_marks(network, network.targets(cell)) if strikes else []
    return [
        (
            strike.time,
            strike.kind,
            strike.detail + (marks[strike.change.port] if strike.change else ""),
        )
        for strike in strikes
    ]


def _altered(strikes: Sequence[Strike]) -> dict[str, str]:
    """Return what arrived in place of each word that a fault struck, keyed by "time port"."""
    return {f"{s.time} {s.change.port}": str(s.change.after) for s in strikes if s.change}


def _words(words: Inbox) -> list[str | None]:
    """Return the words as text, since JavaScript's numbers stop at 53 bits."""
    return [None if word is None else str(word) for word in words]


def _troubles(result: Summary) -> list[tuple[int, int, str]]:
    """Return the time, cell and nature of the first fault and of the first sign of failure."""
    if result.verdict is Verdict.SYNCHRONIZED:
        return []
    faults = [
        (time, cell, f"{kind}: {detail}")
        for cell, node in enumerate(result.nodes)
        for time, kind, detail in _faults(result.network, cell, node.faults)
        if kind != Verb.DELAY
    ]
    return sorted(min(found) for found in (faults, _signs_of_failure(result)) if found)


def _signs_of_failure(result: Summary) -> list[tuple[int, int, str]]:
    nodes = list(enumerate(result.nodes))
    how = "without the others" if result.verdict is Verdict.MISFIRED else "at the wrong time"
    signs = [(node.fired_at, cell, f"fired {how}") for cell, node in nodes if node.fired_at]
    signs += [(result.ticks, cell, node.stuck) for cell, node in nodes if node.stuck]
    if result.verdict is Verdict.STUCK:
        signs = [sign for sign in signs if result.nodes[sign[1]].stuck]
    if not signs or result.verdict is Verdict.ABORTED:
        due = min(result.expected or result.ticks, result.ticks)
        asleep = [(due, cell, "had never woken") for cell, node in nodes if not node.woke_at]
        signs = asleep or [(due, 0, "had not fired")]
    return signs


def _shape_of(network: Network) -> dict[str, object]:
    if isinstance(network, GridNetwork):
        return _grid(network)
    assert isinstance(network, GraphNetwork)
    places = map_places(network.topology)
    shape = _lattice(SQUARE, "map", places) if places else _graph(network)
    return shape | {"axis": "node", "rows": [_by_column(network)]}


def _lattice(grid: Grid, kind: str, places: list[tuple[int, int]]) -> dict[str, object]:
    return {
        "kind": kind,
        "gap": _GAP,
        "radius": _RADIUS,
        "places": [(_GAP * column, _GAP * row) for row, column in places],
        "oneWay": grid.one_way,
        "reads": grid.input_names,
        "sends": grid.output_names,
    }


def _grid(network: GridNetwork) -> dict[str, object]:
    grid, dimensions = network.topology, len(network.shape)
    layers, rows, columns = (1, 1, *network.shape)[-3:]
    across = layers_across(layers, rows, columns)
    corners = [(at // across * (rows + 2), at % across * (columns + 1)) for at in range(layers)]
    places = [(top + r, left + c) for top, left in corners for r, c in np.ndindex(rows, columns)]
    kind = ("ring" if grid.wrapped else "line", "grid", "box")[dimensions - 1]
    titles = [
        ("Space and time", f"Row {row} in time", f"Layer {layer}, row {row} in time")[
            dimensions - 1
        ]
        for layer, row in np.ndindex(layers, rows)
    ]
    return _lattice(grid, kind, places) | {
        "sides": [layers, rows, columns],
        "axis": "cell" if dimensions == 1 else "column",
        "rows": [
            {"title": title, "cells": list(range(at * columns, (at + 1) * columns))}
            for at, title in enumerate(titles)
        ],
    }


def _graph(network: GraphNetwork) -> dict[str, object]:
    graph = network.topology
    layout, wires = layout_of(graph), Wires(network)
    scale = max(_CLOSEST, _LINK_LENGTH / layout.link_length) * np.array([1, -1])
    places = layout.places * scale
    tracks: list[dict[int, object]] = [{} for _ in graph.nodes]
    points = (layout.tracks * scale).round(1).tolist()
    for sender, port, track in zip(wires.senders, wires.ports.tolist(), points, strict=True):
        tracks[sender][port] = track
    names = [short_name(network, cell) for cell in range(network.cells)]
    for font_size in _FONT_SIZES:
        labels = labels_of(names, places, _RADIUS, font_size, first=min(network.generals))
        if labels and labels[0].inside:
            break
    return {
        "kind": "graph",
        "gap": _CLOSEST,
        "radius": _RADIUS,
        "places": places.round(1).tolist(),
        "tracks": tracks,
        "labels": {cell: (text, *map(round, at), inside) for cell, text, at, inside in labels},
        "oneWay": graph.directed,
    }


def _by_column(network: GraphNetwork) -> dict[str, object]:
    """Return a graph's one row of the space-time diagram: its title, and its cells in order."""
    in_a_row = bool(network.topology.offsets)
    return {
        "title": "Space and time" if in_a_row else "Nodes in time, nearest the general first",
        "cells": sorted(range(network.cells), key=columns_of(network).of_cell.__getitem__),
    }
