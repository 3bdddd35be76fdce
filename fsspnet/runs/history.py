"""Some nodes' ticks, with their words named: from the history that was kept, or from a replay."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from fsspnet.model.automaton import FIRING, LATENT, Adapter, Inbox, Sending
from fsspnet.model.errors import RunError
from fsspnet.model.network import End
from fsspnet.model.records import Entry, NodeRecord, WordNames
from fsspnet.model.verdict import Verdict
from fsspnet.store.history import CHANGED, NoReplayError, is_kept, kept_ticks
from fsspnet.store.summary import Summary

if TYPE_CHECKING:
    from fsspnet.model.squad import Squad


class Tick(NamedTuple):
    """One node at one time. Words and their names go by port; a port at the border has None."""

    time: int
    state: str
    role: str
    received: Inbox
    sent: Inbox
    received_names: WordNames
    sent_names: WordNames
    disturbed: tuple[int, ...]
    """The ports on which a fault changed the word received."""


class History:
    """`records` has the logs of the nodes that will be asked for, to check a replay against."""

    def __init__(self, result: Summary, records: Mapping[int, NodeRecord]) -> None:
        self.result, self.records = result, records
        self.kept = is_kept(result)

    @cached_property
    def symbols(self) -> dict[int, str]:
        """For a table that ran as it is, the symbol that each word stands for."""
        if not self.result.scenario.get("rules"):
            return {}
        from fsspnet.tables.automaton import TableAutomaton

        try:
            automaton = self._squad.automaton
        except NoReplayError:
            return {}
        while isinstance(automaton, Adapter) and type(automaton).name_word is Adapter.name_word:
            automaton = automaton.inner
        if not isinstance(automaton, TableAutomaton):
            return {}
        sendings = (Sending(LATENT, (), LATENT, 0, word) for word in range(1 << automaton.bits))
        return {one.word: name for one in sendings if (name := automaton.name_word(one))}

    @cached_property
    def _squad(self) -> "Squad":
        from fsspnet.runs.rebuild import squad_of  # Reading what was kept needs none of that.

        return squad_of(self.result)

    def of(self, cell: int) -> Iterator[Tick]:
        return (tick for [tick] in self._ticks([cell], 1, None))

    def at(self, time: int, cells: Sequence[int]) -> list[Tick]:
        """These cells at one time, or nothing if the run did not get so far."""
        return next(self._ticks(cells, time, time), [])

    def _ticks(self, cells: Sequence[int], first: int, last: int | None) -> Iterator[list[Tick]]:
        """A word is named by its sender, so the senders are followed too, from a tick earlier."""
        sources = [self.result.network.sources(cell) for cell in cells]
        followed = sorted({*cells, *(end[0] for ends in sources for end in ends if end)})
        before: dict[int, Entry] = {}
        for time, entries in self._entries(followed, max(first - 1, 1), last):
            now = dict(zip(followed, entries, strict=True))
            if time >= first:
                yield [
                    self._tick(time, cell, now[cell], ends, before)
                    for cell, ends in zip(cells, sources, strict=True)
                ]
            before = now

    def _tick(
        self,
        time: int,
        cell: int,
        entry: Entry,
        sources: Sequence[End | None],
        before: dict[int, Entry],
    ) -> Tick:
        stuck = self.stuck_at(cell) == time
        if not self.kept and not stuck:
            self._check(time, cell, entry.role)
        heard: list[str | None] = [None] * len(entry.received)
        disturbed = []
        for port, (end, word) in enumerate(zip(sources, entry.received, strict=False)):
            if end and before and not stuck:
                sender = before[end[0]]
                if sender.sent[end[1]] != word:
                    disturbed.append(port)
                elif names := self._names(sender):
                    heard[port] = names[end[1]]
        said = self._names(entry) or (None,) * len(entry.sent)
        if self.symbols:  # They name silence too, and words that a fault has made.
            heard, said = [*self._as_symbols(entry.received)], self._as_symbols(entry.sent)
        return Tick(time, *entry, tuple(heard), said, tuple(disturbed))

    def _names(self, entry: Entry) -> WordNames:
        """A table that is carried over to another network has no state left to name its last."""
        if entry.role == FIRING.value and not entry.names and self.result.scenario.get("rules"):
            return tuple(entry.role if word else None for word in entry.sent)
        return entry.names

    def _as_symbols(self, words: Inbox) -> WordNames:
        return tuple(None if word is None else self.symbols.get(word) for word in words)

    def stuck_at(self, cell: int) -> int | None:
        """A stuck node ends the run. It takes no step in that tick, so its last entry repeats."""
        record = self.records.get(cell)
        return self.result.ticks if record and record.stuck else None

    def _check(self, time: int, cell: int, role: str) -> None:
        if role == "crashed" or self.result.verdict is Verdict.ABORTED:
            return
        record, never = self.records[cell], time + 1
        woke_at, fired_at = record.woke_at or never, record.fired_at or never
        wakes_otherwise = time <= woke_at and (role == LATENT.value) != (time < woke_at)
        if wakes_otherwise or (role == FIRING.value) != (time >= fired_at):
            raise NoReplayError(CHANGED)

    def _entries(
        self, cells: list[int], first: int, last: int | None
    ) -> Iterator[tuple[int, list[Entry]]]:
        if not self.kept:
            ticks = self.result.ticks
            yield from self._replayed(cells, range(first, min(last or ticks, ticks) + 1))
            return
        for time, entries in kept_ticks(self.result):
            if time >= first:
                yield time, [entries[cell] for cell in cells]

    def _replayed(self, cells: list[int], times: range) -> Iterator[tuple[int, list[Entry]]]:
        from fsspnet.engines.ticks import follow
        from fsspnet.runs.rebuild import check_replay

        if not times:
            return
        squad, done = self._squad, times.start - 1
        if not squad.faults:
            check_replay(squad, times[-1], emulated=False)
            with suppress(RunError):  # Too many states to tabulate: the emulator takes over.
                for done, entries in follow(squad, cells, times):
                    yield done, entries
                return
        from fsspnet.runs.emulation import emulate

        check_replay(squad, times[-1], emulated=True)
        for time, entries in emulate(squad, range(done + 1, times.stop)):
            yield time, [entries[cell] for cell in cells]
