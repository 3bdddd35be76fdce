"""What the readers give, as plain data: all that `tests/released` knows of the internals.

When the internals move, change how these functions find their answers, and never the answers.
"""

import hashlib
import inspect
import json
import math
import runpy
from itertools import product
from pathlib import Path
from typing import get_args

from fsspnet import InputError
from fsspnet.files.scenario import FILE_KEYS
from fsspnet.files.text import read_text
from fsspnet.files.topologies import topology_from
from fsspnet.tables.read.layouts import read_tables
from fsspnet.tables.read.source import TableSource, parse_order
from fsspnet.tables.read.words import read_word_table, sends_words
from fsspnet.tables.roles import settle_roles

CORRECTED: dict[str, tuple[str, object]] = {}
"""For a pin that recorded a mistake: its name, and then the reason and the right reading.

The reading has the form of the pin's own `reading`, which for a public table is a digest.
Each tests/corrected_*.py has a `CORRECTED` of the same form, whose entries are added to these.
"""
for _module in sorted(Path(__file__).parent.glob("corrected_*.py")):
    CORRECTED |= runpy.run_path(str(_module))["CORRECTED"]

_MOST_SPELT_OUT = 40
_MOST_TRIED = {3: 6_000, 5: 3_200}
"""By the number of cells in a neighbourhood. If there are more, an even spread is tried."""


def digest(value):
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


def table_reading(text, *, order=None, **roles):
    """A reading for each table in the text. `roles` are the flags that name special symbols."""
    if sends_words(text):
        return [_word_table(read_word_table(text))]
    source = TableSource(text, order and parse_order(order), roles.get("border"))
    return [_table(table, roles) for table in read_tables(source)]


def table_file_reading(path, **flags):
    return table_reading(read_text(path), **flags)


def graph_reading(name, text, *, directed=False):
    """Saves the text or bytes under this name in the current folder, and reads it from there."""
    Path(name).write_bytes(text.encode() if isinstance(text, str) else text)
    graph = topology_from(f"./{name}", Path(), directed=directed)
    return _plain(
        {
            "directed": graph.directed,
            "nodes": [(node.id, node.label, node.position) for node in graph.nodes],
            "links": list(graph.links),  # The sender and its port, then the reader and its port.
            "port_names": graph.port_names,
            "general": graph.general,
        }
    )


def keywords_of(function):
    """The names that it takes as keywords, whether one by one or through `**`."""
    names = set()
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind is parameter.VAR_KEYWORD:
            [keys] = get_args(parameter.annotation)
            names |= keys.__required_keys__ | keys.__optional_keys__
        elif parameter.kind in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY):
            names.add(parameter.name)
    return names


def scenario_keys():
    return set(FILE_KEYS)


def _table(table, given):
    try:
        settled = settle_roles(table, given)
    except InputError:
        settled = None
    reading = {
        "symbols": list(table.symbols),
        "rules": _listed(_behaviour(table)),
        "declared": table.roles,
        "settled": settled,
        "start": table.start,
        "colours": table.colours,
    }
    return _stated(reading)


def _behaviour(table):
    """What each neighbourhood gives. A declared border may be met by wildcards alone."""
    symbols = sorted({*table.symbols, table.roles.get("border", next(iter(table.symbols)))})
    for cells in _neighbourhoods(symbols, 2 * table.dimensions + 1):
        try:
            found = table.match(cells)
        except InputError:  # A rule that reads diagonal neighbours runs only on a line.
            continue
        if found:
            yield f"{' '.join(cells)} -> {found[0]}"


def _neighbourhoods(symbols, width):
    base, total = len(symbols), len(symbols) ** width
    most = 100 if base >= 256 else _MOST_TRIED[width]  # So many states make each match slow.
    if total <= most:
        return product(symbols, repeat=width)
    stride = total // most + 1
    while math.gcd(stride, base) > 1:
        stride += 1
    return (
        tuple(symbols[index // base**place % base] for place in range(width))
        for index in range(0, total, stride)
    )


def _word_table(table):
    rules = (
        f"{state} {list(read)} -> {after} {list(sent)}"
        for (state, read), (after, sent) in table.rules.items()
    )
    reading = {
        "network": str(table.topology),
        "bits": table.bits,
        "symbols": table.states,
        "rules": _listed(sorted(rules)),
        "general": table.general,
        "quiescent": table.quiescent,
        "firing": table.firing,
        "start": table.start,
    }
    return _stated(reading)


def _listed(rules):
    rules = list(rules)
    return rules if len(rules) <= _MOST_SPELT_OUT else f"{len(rules)} with digest {digest(rules)}"


def _stated(reading):
    return _plain({key: value for key, value in reading.items() if value})


def _plain(value):
    return json.loads(json.dumps(value))
