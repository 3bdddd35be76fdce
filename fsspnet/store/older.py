"""What older run directories do not state, worked out from what they do hold.

Their run.json has no `source`, and their nodes.jsonl tells of a fault on a link only in a sentence.
This module fills both gaps as a run is read, so that no other code needs to know how old a run is.
"""

import logging
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import Any, Final

from fsspnet.model.errors import InputError
from fsspnet.model.glossary import RunSource, SourceKind
from fsspnet.model.network import Network
from fsspnet.model.records import Entry, Strike, WordChange, link_name
from fsspnet.store.history import read_history

_CHANGE: Final = re.compile(r"(\d+) became (\d+) on the link (.*)", re.DOTALL)


def inferred_source(run_dir: Path, keys: Mapping[str, Any]) -> RunSource:
    """Return what ran, given the scenario's keys in run.json. No Python automaton is loaded."""
    if automaton := keys.get("automaton"):
        was_composed = automaton == "<Solution object>"
        return RunSource(SourceKind.BUILT_IN if was_composed else SourceKind.AUTOMATON)
    if not keys.get("rules"):
        return RunSource(SourceKind.BUILT_IN)
    # Only these runs need the planner, which is slow to import.
    from fsspnet.plans.source import source_of
    from fsspnet.store.saved_scenario import plan_for_replay

    try:
        with _without_warnings():
            return source_of(plan_for_replay(run_dir, keys))
    except InputError:  # The table is lost, but a kept history can be shown with numbered words.
        return RunSource(SourceKind.TABLE)


@contextmanager
def _without_warnings() -> Iterator[None]:
    """Hold back warnings about the table, which the run has given and a replay gives again."""
    logger = logging.getLogger("fsspnet")
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        yield
    finally:
        logger.setLevel(level)


class ChangeFinder:
    """Gives an older run's strikes their `change`, by reading the sentence in `detail`.

    The sentence does not say which of several links to one neighbour was struck. The history shows
    that, as the link on which the altered word arrived. Without one, such a strike gets no change.
    """

    def __init__(self, run_dir: Path, network: Network) -> None:
        self._run_dir, self._network = run_dir, network

    def completed(self, cell: int, strikes: Iterable[Strike]) -> Iterator[Strike]:
        taken: set[tuple[int, int]] = set()
        for strike in strikes:
            if strike.change or not (found := _CHANGE.fullmatch(strike.detail)):
                yield strike
                continue
            before, after, ports = int(found[1]), int(found[2]), self._ports_named(cell, found[3])
            if len(ports) > 1:
                free = (port for port in ports if (strike.time, port) not in taken)
                ports = [port for port in free if self._became(strike.time, cell, port) == after]
                taken.update((strike.time, port) for port in ports[:1])
            change = WordChange(ports[0], before, after, inferred=True) if ports else None
            yield strike.with_change(change)

    def _ports_named(self, cell: int, link: str) -> list[int]:
        linked = (port for port, end in enumerate(self._network.targets(cell)) if end)
        return [port for port in linked if link_name(self._network, cell, port) == link]

    def _became(self, time: int, cell: int, port: int) -> int | None:
        """Return the word that arrived, if the history shows that it is not the one sent."""
        end = self._network.targets(cell)[port]
        if end is None or time >= len(self._history):
            return None
        sent = self._history[time - 1][cell].sent[port]
        arrived = self._history[time][end[0]].received[end[1]]
        return None if arrived == sent else arrived

    @cached_property
    def _history(self) -> list[list[Entry]]:
        ticks: list[list[Entry]] = []
        with suppress(InputError):  # What is missing or damaged tells nothing.
            ticks.extend(read_history(self._run_dir, self._network.cells))
        return ticks
