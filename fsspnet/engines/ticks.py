"""Following some cells through the array engine, with all that the emulator would log of them."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Final

import numpy as np

from fsspnet.engines.forgetful import lookup_for
from fsspnet.engines.transitions import NUMBER, VOID, CellValue, Transitions
from fsspnet.model.automaton import LATENT, Inbox, Move, State
from fsspnet.model.errors import NoRuleError
from fsspnet.model.network import Ports
from fsspnet.model.records import Entry
from fsspnet.model.squad import Squad

_MOST_REMEMBERED: Final = 1 << 12


def follow(squad: Squad, cells: Sequence[int], times: range) -> Iterator[tuple[int, list[Entry]]]:
    """These cells' entries at each of these times. As in the emulator, a stuck cell's repeats."""
    network, transitions = squad.network, Transitions(squad)
    sources = [network.sources(cell) for cell in cells]
    seen = sorted({*cells, *(end[0] for ends in sources for end in ends if end)})
    ports = [network.ports(cell) for cell in cells]

    @lru_cache(_MOST_REMEMBERED)
    def entry_after(wired: int, inbox: Inbox, _numbering: int) -> Entry | None:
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
    if 1 in times:
        yield 1, entries
    for time, values in _values(transitions, seen, range(times.start - 1, times.stop - 1)):
        before, entries = entries, []
        for cell, own, ends, last in zip(cells, ports, sources, before, strict=True):
            words = [
                values[end[0]].words[end[1]] if end else quiet
                for end, quiet in zip(ends, own.quiet, strict=True)
            ]
            entry = entry_after(values[cell].wired, tuple(words), transitions.numbering)
            entries.append(entry or last)
        yield time + 1, entries


def _values(
    transitions: Transitions, cells: list[int], times: range
) -> Iterator[tuple[int, dict[int, CellValue]]]:
    squad = transitions.squad
    lookup = lookup_for(transitions)
    codes = lookup.encode(np.insert(transitions.start(squad.network) & NUMBER, 0, VOID))
    sources, places = lookup.wire([squad.network]), np.array(cells) + 1
    for time in range(1, times.stop):
        if time > 1:
            codes = lookup.step(codes, sources)
        if time in times:
            values = map(lookup.value, (codes[places] & NUMBER).tolist())
            yield time, dict(zip(cells, values, strict=True))


def _entry(squad: Squad, ports: Ports, before: State, inbox: Inbox, move: Move) -> Entry:
    state, words = move
    sent = tuple(word if on else None for word, on in zip(words, ports.sends, strict=True))
    entry = Entry(*squad.label_and_role(state), inbox, sent)
    return entry.named(squad.word_names(before, inbox, state, sent))
