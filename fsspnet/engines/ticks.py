"""Showing the cells of a run at chosen times, as entries of a history, by stepping in numpy."""

from collections.abc import Callable, Collection, Iterator, Sequence
from functools import lru_cache
from typing import Final, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fsspnet.engines.forgetful import lookup_for
from fsspnet.engines.transitions import NUMBER, VOID, CellValue, Codes, Stuck, Transitions
from fsspnet.model.automaton import LATENT, Inbox, Move, State
from fsspnet.model.errors import NoRuleError
from fsspnet.model.network import Ports
from fsspnet.model.records import Entry, Traffic
from fsspnet.model.squad import Squad

Shown: TypeAlias = tuple[int, list[Entry], NDArray[np.intp]]
"""A time, some entries, and the index of each cell's entry among them."""

_MOST_REMEMBERED: Final = 1 << 12


def of_all_cells(squad: Squad, times: Collection[int]) -> Iterator[Shown]:
    """Yield every cell's state and the words that it sends, without the words that it read."""
    transitions = Transitions(squad)
    for time, codes, value in _codes_at(transitions, times):
        distinct, indices = np.unique(codes, return_inverse=True)
        yield time, [transitions.entry(value(code)) for code in distinct.tolist()], indices


def of_some_cells(squad: Squad, times: Collection[int], cells: Sequence[int]) -> Iterator[Shown]:
    """Yield all that the emulator would log of these cells, where a stuck cell's entry repeats.

    The arrays keep neither the words read nor their names. So each step of these cells is taken
    again, from the values that they and their senders held a tick earlier.
    """
    network, transitions = squad.network, Transitions(squad)
    sources = [network.sources(cell) for cell in cells]
    seen = sorted({*cells, *(end[0] for ends in sources for end in ends if end)})
    ports = [network.ports(cell) for cell in cells]

    @lru_cache(_MOST_REMEMBERED)
    def entry_after(wired: int, inbox: Inbox, _numbering: int) -> Entry | None:
        """Return None if the cell is stuck. `_numbering` keeps stale numbers out of the cache."""
        own_ports, state = transitions.wired_states[wired]
        if transitions.entry(CellValue(wired, ())).role == LATENT.value:
            state = LATENT
        try:
            entry = _entry(squad, own_ports, state, inbox, squad.next_move(state, inbox))
        except NoRuleError:
            return None
        return None if any(word >> squad.bits for word in entry.sent if word) else entry

    @lru_cache(_MOST_REMEMBERED)
    def first_entry(own: Ports, general: bool) -> Entry:
        return _entry(squad, own, LATENT, own.quiet, squad.first_move(general, len(own.quiet)))

    entries = [
        first_entry(own, cell in network.generals) for cell, own in zip(cells, ports, strict=True)
    ]
    indices = np.arange(len(cells))
    if 1 in times:
        yield 1, entries, indices
    for time, codes, value in _codes_at(transitions, times, ticks_early=1):
        values = dict(zip(seen, map(value, codes[seen].tolist()), strict=True))
        before, entries = entries, []
        for cell, own, ends, last in zip(cells, ports, sources, before, strict=True):
            words = [
                values[end[0]].words[end[1]] if end else quiet
                for end, quiet in zip(ends, own.quiet, strict=True)
            ]
            entry = entry_after(values[cell].wired, tuple(words), transitions.numbering)
            entries.append(entry or last)
        yield time + 1, entries, indices


def traffic_of(squad: Squad, ticks: int) -> list[Traffic]:
    """Return each cell's counts after so many ticks. A stuck cell has not read its last words."""
    network, transitions = squad.network, Transitions(squad)
    cells = network.cells
    links = [(cell, *end) for cell in range(cells) for end in network.sources(cell) if end]
    readers, senders, ports = np.array(links, np.intp).reshape(-1, 3).T
    sent, received, loud = (np.zeros(len(links), np.int64) for _ in range(3))
    for time, codes, value in _codes_at(transitions, range(1, ticks + 1)):
        distinct, indices = np.unique(codes, return_inverse=True)
        values = list(map(value, distinct.tolist()))
        if time == ticks:
            stuck = [isinstance(transitions.wired_states[one.wired].state, Stuck) for one in values]
            received = sent - loud * np.array(stuck)[indices[readers]]
        firsts = np.cumsum([0, *(len(one.words) for one in values)])
        words = np.array([word != 0 for one in values for word in one.words], np.int64)
        loud = words[firsts[indices[senders]] + ports]
        sent += loud
    columns = (
        np.bincount(senders, minlength=cells) * ticks,
        np.bincount(readers, minlength=cells) * (ticks - 1),
        np.bincount(senders, sent, cells),
        np.bincount(readers, received, cells),
    )
    return [Traffic(*row) for row in np.array(columns, np.int64).T.tolist()]


def _codes_at(
    transitions: Transitions, times: Collection[int], ticks_early: int = 0
) -> Iterator[tuple[int, Codes, Callable[[int], CellValue]]]:
    """Yield the time, the cells' codes and their decoder, so many ticks before each of `times`."""
    network, lookup = transitions.squad.network, lookup_for(transitions)
    codes = lookup.encode(np.insert(transitions.start(network) & NUMBER, 0, VOID))
    sources = lookup.wire([network])
    for time in range(1, max(times) + 1 - ticks_early):
        if time > 1:
            codes = lookup.step(codes, sources)
        if time + ticks_early in times:
            yield time, codes[1:] & np.uint32(NUMBER), lookup.value


def _entry(squad: Squad, ports: Ports, before: State, inbox: Inbox, move: Move) -> Entry:
    state, words = move
    sent = tuple(word if on else None for word, on in zip(words, ports.sends, strict=True))
    entry = Entry(*squad.label_and_role(state), inbox, sent)
    return entry.named(squad.word_names(before, inbox, state, sent))
