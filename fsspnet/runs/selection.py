"""Choosing and ordering the nodes of a run."""

from collections import Counter
from collections.abc import Callable, Mapping
from typing import Any, Final

from fsspnet.model.errors import InputError, KeyName, suggest
from fsspnet.model.records import NodeRecord
from fsspnet.model.verdict import Verdict
from fsspnet.store.summary import Summary

_ORDERS: Final[dict[str, Callable[[int, NodeRecord], Any]]] = {
    "node": lambda cell, _: cell,
    "label": lambda _, node: node.label.casefold() if node.label else None,
    "woke": lambda _, node: node.woke_at,
    "fired": lambda _, node: node.fired_at,
    "worker": lambda _, node: node.worker,
    "words-in": lambda _, node: node.traffic and node.traffic.words_received,
    "words-out": lambda _, node: node.traffic and node.traffic.words_sent,
    "faults": lambda _, node: len(node.faults),
}
_ALSO_SPELT: Final = {
    "woke-at": "woke",
    "fired-at": "fired",
    "words-received": "words-in",
    "words-sent": "words-out",
}


def failed_cells(result: Summary) -> set[int]:
    """Return the cells that are stuck, or did not fire on time.

    That is the expected time if there is one, and otherwise the time at which most fired. A cell
    that never fired is left out if the run ended before it had to.
    """
    times = Counter(node.fired_at for node in result.nodes if node.fired_at)
    due = result.expected or max(sorted(times), key=times.__getitem__, default=None)
    had_to_fire = result.verdict in (Verdict.MISFIRED, Verdict.NEVER_FIRED)
    return {
        cell
        for cell, node in enumerate(result.nodes)
        if node.stuck or (node.fired_at != due if node.fired_at else had_to_fire)
    }


def sorted_cells(records: Mapping[int, NodeRecord], order: str) -> list[int]:
    """Return the cells in the order of a column. Those that have no value there come last."""
    name = order.strip().lower().replace("_", "-").replace(" ", "-")
    value_of = _ORDERS.get(_ALSO_SPELT.get(name, name))
    if value_of is None:
        raise InputError(KeyName("sort"), f": {order!r} is not a column. {suggest(name, _ORDERS)}")
    values = {cell: value_of(cell, node) for cell, node in records.items()}
    return sorted(values, key=lambda cell: (values[cell] is None, values[cell]))
