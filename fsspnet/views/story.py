"""What nodes did, in words: one node from tick to tick, or many nodes at one time."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from operator import add
from typing import Final, NamedTuple

from fsspnet.model.automaton import Inbox
from fsspnet.model.glossary import WORDS, SourceKind
from fsspnet.model.graph import GraphNetwork
from fsspnet.model.grid import GridNetwork
from fsspnet.model.network import node_text
from fsspnet.model.records import Strike, Traffic, WordNames, change_text, link_name
from fsspnet.model.regions import counted
from fsspnet.runs.history import History, NodeTick
from fsspnet.views.columns import Note, clip, flowing_table, one_line, pad, wide_table, width, wrap
from fsspnet.views.places import repeat_marks

_MOST_WORDS: Final = 4
_MOST_PORTS: Final = 4
_MOST_NOTES: Final = 4
_LONGEST_NAME: Final = 24
_LONGEST_STATE: Final = 32
_LONGEST_NUMBER: Final = 12
_HEADER: Final = ("role", "heard", "sent")


class TickText(NamedTuple):
    """One node's tick, as it is shown."""

    columns: tuple[str, ...]
    notes: tuple[str, ...]


class Narrator:
    """Puts ticks into words, and remembers the roles and words used, for `key` to explain.

    With `full`, nothing is folded, clipped or left out.
    """

    def __init__(self, history: History, *, full: bool = False) -> None:
        self._history, self._result, self._full = history, history.result, full
        self._network = history.result.network
        self._symbols = self._result.source.symbols
        self._own_automaton = self._result.source.kind is SourceKind.AUTOMATON
        self._unlinked = "border" if isinstance(self._network, GridNetwork) else "unlinked"
        self._meanings: dict[str, str] = {}
        self._words_used: set[str] = set()
        self._port_names = lru_cache(1)(self._names_of_ports)
        self._link_marks = lru_cache(1)(self._marks_of_links)
        self._strikes = lru_cache(1)(self._strikes_by_time)
        self.header = (*_HEADER, "state") if full else _HEADER

    def introduction(self, cell: int) -> Iterator[str]:
        """Yield the heading of a story: when the node woke and fired, and its borders."""
        name, label = self._network.name_of(cell), self._network.label(cell)
        title, facts = f"node {name}", []
        if record := self._history.records.get(cell):
            if label:
                title = f"node {node_text(record.node)} ({clip(label, 2 * _LONGEST_NAME)})"
            facts.append(f"woke at {record.woke_at}" if record.woke_at else "did not wake")
            facts.append(f"fired at {record.fired_at}" if record.fired_at else "did not fire")
            if self._full:
                facts.append(f"worker {record.worker}")
            if self._full and record.traffic:
                facts.append(traffic_text(record.traffic))
        if cell in self._network.generals:
            facts.insert(0, "a general" if len(self._network.generals) > 1 else "the general")
        ports = zip(self._network.input_names(cell), self._network.ports(cell).quiet, strict=True)
        borders = [name for name, quiet in ports if quiet is None and name != "unused"]
        border = f"; border: {_listed(borders)}" if borders else ""
        yield from wrap(f"{title}: {', '.join(facts) or 'no record'}{border}")

    def story(self, cell: int, ticks: Iterable[NodeTick]) -> Iterator[str]:
        """Return a table of one node's ticks, in which those that read alike share a row."""
        digits = len(str(self._result.ticks))
        rows = self._folded(cell, ticks)
        if self._full:
            return wide_table(("time", *self.header), rows, digits)
        return flowing_table(("time", *self.header), rows, 2 * digits + 2)

    def moment(self, cells: Sequence[int], ticks: Sequence[NodeTick]) -> Iterator[str]:
        """Return a table of what these cells did at one time."""

        def rows() -> Iterator[Sequence[str] | Note]:
            for cell, tick in zip(cells, ticks, strict=True):
                told = self.tell(cell, tick)
                yield self._name(self._network.name_of(cell)), *told.columns
                yield from map(Note, told.notes)

        widest = max(width(self._name(self._network.name_of(cell))) for cell in cells)
        return (wide_table if self._full else flowing_table)(("node", *self.header), rows(), widest)

    def key(self) -> Iterator[str]:
        """Yield the meanings of the roles and words that have been told so far."""
        meanings = list(self._meanings.items())
        if not self._own_automaton and not self._symbols:
            meanings += [(f"{w} (word)", WORDS[w]) for w in WORDS if w in self._words_used]
        widest = max((width(name) for name, _ in meanings), default=0)
        for name, meaning in meanings:
            yield from wrap(f"{pad(name, widest)}  {meaning}", indent=" " * (widest + 2))

    def _folded(self, cell: int, ticks: Iterable[NodeTick]) -> Iterator[Sequence[str] | Note]:
        def lines(told: TickText | None, first: int, last: int) -> Iterator[Sequence[str] | Note]:
            if told:
                yield str(first) if first == last else f"{first}..{last}", *told.columns
                yield from map(Note, told.notes)

        held, first, last = None, 0, 0
        for tick in ticks:
            told = self.tell(cell, tick)
            if told != held or self._full:
                yield from lines(held, first, last)
                held, first = told, tick.time
            last = tick.time
        yield from lines(held, first, last)

    def tell(self, cell: int, tick: NodeTick) -> TickText:
        """Return the columns for one tick of one node, with notes on faults and on being stuck."""
        inputs, outputs = self._port_names(cell)
        notes = [self._fault_text(cell, fault) for fault in self._strikes(cell).get(tick.time, ())]
        if len(notes) > _MOST_NOTES and not self._full:
            notes[_MOST_NOTES - 1 :] = [counted(len(notes) - _MOST_NOTES + 1, "more fault")]
        if tick.disturbed:
            senders = _listed([inputs[port] for port in tick.disturbed])
            notes.insert(0, f"a fault changed what it heard from {senders}")
        if self._history.stuck_at(cell) == tick.time:
            notes.append(f"stuck: {self._history.records[cell].stuck}")
            return TickText(("stuck", *[""] * len(self.header[1:])), tuple(notes))
        words = self._every_port if self._full else self._words
        heard = words(tick.received, tick.received_names, inputs, "from")
        sent = words(tick.sent, tick.sent_names, outputs, "to")
        state = (tick.state,) if self._full else ()
        return TickText((self._role(tick), heard, sent, *state), tuple(notes))

    def _fault_text(self, cell: int, fault: Strike) -> str:
        if (change := fault.change) is None:
            return f"{fault.kind}: {fault.detail}"
        before, after = (
            self._symbols.get(word) or self._number(word) for word in (change.before, change.after)
        )
        link = link_name(self._network, cell, change.port) + self._link_marks(cell)[change.port]
        return f"{fault.kind}: {change_text(before, after, link)}"

    def _role(self, tick: NodeTick) -> str:
        """Return the role's name, with the state if a user or a table has named that."""
        name, meaning = self._result.role_term(tick.role)
        if meaning:
            self._meanings.setdefault(name, meaning)
        if self._full or not (self._own_automaton or self._symbols):
            return self._name(name)
        if tick.state == name or tick.state.startswith(f"{name}("):
            return clip(tick.state, _LONGEST_STATE)
        return f"{clip(tick.state, _LONGEST_NAME)} ({self._name(name)})"

    def _words(self, words: Inbox, names: WordNames, ports: Sequence[str], way: str) -> str:
        """Describe the words on a node's ports, naming together the ports that carry the same."""
        carrying: dict[str, list[str]] = defaultdict(list)
        for word, name, port in zip(words, names, ports, strict=False):
            if word:
                carrying[self._name(name) if name else self._number(word)].append(port)
        shown = list(carrying)[:_MOST_WORDS]
        self._words_used.update(WORDS.keys() & shown)
        parts = [f"{word} {way} {_listed(carrying.pop(word))}" for word in shown]
        if carrying:
            parts.append(counted(sum(map(len, carrying.values())), "more word"))
        return "; ".join(parts)

    def _every_port(self, words: Inbox, names: WordNames, ports: Sequence[str], _: str) -> str:
        parts = []
        for word, name, port in zip(words, names, ports, strict=False):
            if word is None:
                parts.append(f"{port}={self._unlinked}")
            elif name and self._symbols:
                parts.append(f"{port}={name}")
            else:
                parts.append(f"{port}={word}({name})" if name else f"{port}={word}")
        self._words_used.update(name for name in names if name in WORDS)
        return " ".join(parts)

    def _number(self, word: int) -> str:
        digits = str(word)
        if self._full or len(digits) <= _LONGEST_NUMBER:
            return digits
        return f"{digits[:4]}...{digits[-5:]}"

    def _name(self, name: str) -> str:
        return one_line(name) if self._full else clip(name, _LONGEST_NAME)

    def _names_of_ports(self, cell: int) -> tuple[list[str], list[str]]:
        network = self._network
        inputs = list(map(self._name, network.input_names(cell)))
        outputs = list(map(self._name, network.output_names(cell)))
        if isinstance(network, GraphNetwork) and not network.topology.port_names:
            inputs = list(map(add, inputs, repeat_marks(network, network.sources(cell))))
            outputs = list(map(add, outputs, self._link_marks(cell)))
        return inputs, outputs

    def _marks_of_links(self, cell: int) -> list[str]:
        return repeat_marks(self._network, self._network.targets(cell))

    def _strikes_by_time(self, cell: int) -> dict[int, list[Strike]]:
        strikes = defaultdict(list)
        if record := self._history.records.get(cell):
            for fault in record.faults:
                strikes[fault.time].append(fault)
        return strikes


def traffic_text(traffic: Traffic) -> str:
    frames = f"{traffic.frames_received:,} in and {traffic.frames_sent:,} out"
    return f"frames {frames}, words {traffic.words_received:,} in and {traffic.words_sent:,} out"


def _listed(names: Sequence[str]) -> str:
    """Join names of ports. A number gets "node" before it, since words may go by numbers too."""
    text = ", ".join(names)
    if len(names) > _MOST_PORTS:
        text = f"{', '.join(names[:2])} and {len(names) - 2:,} more"
    if not names[0].partition(" #")[0].isdecimal():
        return text
    return f"node {text}" if len(names) == 1 else f"nodes {text}"
