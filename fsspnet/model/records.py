"""What the nodes record during a run.

After each tick, the network hands over a `Report` of its cells' events, and of their `Entry`s if a
history is kept. `Records` gathers the events, notes when the run is over, and gives each node's log
as a `NodeRecord`. `Saved` and `Progress` are the two halves of a checkpoint.
"""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import Final, NamedTuple, TypeAlias

from fsspnet.model.automaton import Inbox
from fsspnet.model.graph import GraphNetwork
from fsspnet.model.grid import Grid
from fsspnet.model.network import Network, NodeId
from fsspnet.model.partition import owners

FORWARD: Final = 1
BACKWARD: Final = 2


class Happening(StrEnum):
    WOKE = "woke"
    FIRED = "fired"
    STUCK = "stuck"
    FAULT = "fault"


PackedStrike: TypeAlias = Sequence[str]
"""A `Strike` in a form that msgpack can hold: as text, since a word may exceed 64 bits."""


class Event(NamedTuple):
    """Something that happened to a cell in one tick."""

    cell: int
    what: Happening
    detail: str | PackedStrike = ""
    """The reason why the cell is stuck, or the fault that struck it."""


WordNames: TypeAlias = tuple[str | None, ...]
"""For each port, the name of the word sent there or None. It is empty if no word has a name."""


class _EntryFields(NamedTuple):
    state: str
    role: str
    received: Inbox
    sent: Inbox


class Entry(_EntryFields):
    """One tick of one node's history. A port that faces the border shows None.

    `names` is an attribute and not a fifth item, because users' programs unpack the four items.
    """

    names: WordNames = ()

    def named(self, names: WordNames) -> "Entry":
        """Set the names of the words sent, and return this same entry."""
        self.names = names
        return self

    def directions(self, topology: Grid) -> int:
        """Return FORWARD if it sends a word right or down, plus BACKWARD if left or up."""
        if topology.one_way:
            return FORWARD if any(self.sent) else 0
        forward = FORWARD if any(self.sent[1::2]) else 0
        backward = BACKWARD if any(self.sent[::2]) else 0
        return forward | backward


class SavedCell(NamedTuple):
    """A cell between two ticks, in values that msgpack can hold.

    Its last step is kept as that step's inputs. Taking it again gives the state, the words sent
    and their names, and lets a fixed point be seen on time.
    """

    before: bytes | None
    """The packed state that its last step left.

    It is empty if the cell had crashed, and None if the state cannot be packed.
    """
    read: Sequence[bytes]
    """The frames that it read, one for each input link."""
    waiting: Sequence[bytes]
    """The frames that it will read next."""
    words_sent: int
    words_received: int
    awake: bool


class Saved(NamedTuple):
    """Some or all of the cells, in order, after the tick at this time."""

    time: int
    cells: Sequence[SavedCell]


class Report(NamedTuple):
    """What some or all of the cells did in one tick."""

    time: int
    events: list[Event]
    changed: bool
    entries: list[Entry]
    """An entry for each cell, or none if no history is kept."""
    saved: list[SavedCell] | None = None
    """Every cell after this tick, if a checkpoint was requested."""


class Traffic(NamedTuple):
    """A node's counts.

    Every link carries a frame each tick, and a word is a frame that is not 0.
    """

    frames_sent: int
    frames_received: int
    words_sent: int
    words_received: int


class WordChange(NamedTuple):
    """What a fault made of the word that a cell sent on one of its ports."""

    port: int
    before: int
    after: int
    inferred: bool = False
    """Whether the run did not record this, so that the store had to work it out."""


class _StrikeFields(NamedTuple):
    time: int
    kind: str
    detail: str


class Strike(_StrikeFields):
    """A fault, in the log of the node that it struck, or whose word it struck.

    `detail` is a sentence for people. Code reads `change`, which is None for a crash or a delay.
    It is an attribute and not a fourth item, because users' programs unpack the three items.
    """

    change: WordChange | None = None

    def with_change(self, change: WordChange | None) -> "Strike":
        strike = Strike(*self)
        strike.change = change
        return strike

    def packed(self) -> PackedStrike:
        return tuple(map(str, (*self, *(self.change[:3] if self.change else ()))))

    @staticmethod
    def unpacked(packed: PackedStrike) -> "Strike":
        time, kind, detail, *numbers = packed
        strike = Strike(int(time), kind, detail)
        if not numbers:
            return strike
        port, before, after = map(int, numbers)
        return strike.with_change(WordChange(port, before, after))


def link_name(network: Network, cell: int, port: int) -> str:
    """Return what a log calls the link on which a cell sends: "right", or in a graph "to Denver".

    Links between the same two nodes share a name, so only the port tells them apart.
    """
    end = network.targets(cell)[port]
    if isinstance(network, GraphNetwork) and end:
        return f"to {network.name_of(end[0])}"
    return network.output_names(cell)[port]


def change_text(before: object, after: object, link: str) -> str:
    return f"{before} became {after} on the link {link}"


class Ending(StrEnum):
    FIRED = "fired"
    STUCK = "stuck"
    FIXED_POINT = "fixed-point"
    CYCLE = "cycle"
    BUDGET = "budget"
    ABORTED = "aborted"


@dataclass(frozen=True, slots=True)
class NodeRecord:
    """One node's log. Times count configurations, and are None for what never happened."""

    node: NodeId
    woke_at: int | None
    fired_at: int | None
    worker: int
    traffic: Traffic | None
    stuck: str | None = None
    faults: tuple[Strike, ...] = ()
    label: str | None = None


class Progress(NamedTuple):
    """The records of a run that is going on, in values that msgpack can hold."""

    time: int
    budget: int
    woke_at: Sequence[int]
    fired_at: Sequence[int]
    faults: Sequence[tuple[int, Sequence[PackedStrike]]]


class Records:
    """The logs of all the nodes, by column, and how the run ended. Time 0 stands for never."""

    def __init__(
        self,
        network: Network,
        budget: int,
        *,
        until_first_firing: bool = False,
        deadline: bool = True,
    ) -> None:
        cells = network.cells
        self.network, self.budget = network, budget
        self.until_first_firing = until_first_firing
        self.deadline = deadline
        """Whether the budget comes from the user, so that not firing within it is a failure."""
        self.time = 0
        self.ending: Ending | None = None
        self.first_firing: int | None = None
        self.first_volley = 0
        """How many cells fired at the time of the first firing."""
        self.cycle: tuple[int, int] | None = None
        """Two times at which all states and words were the same, if the run ended for that."""
        self.stuck: dict[int, str] = {}
        self.faults: dict[int, list[Strike]] = {}
        self.traffic: list[Traffic] = []
        self.blocks: list[Sequence[int]] = [range(cells)]
        """The cells of each worker."""
        self._unfired = cells

    @cached_property
    def woke_at(self) -> "array[int]":
        return array("q", [0]) * self.network.cells

    @cached_property
    def fired_at(self) -> "array[int]":
        """Each cell's firing time.

        The array is made when first read, so that a verdict from `fire_all` costs nothing for each
        cell.
        """
        together = self.first_volley == self.network.cells
        return array("q", [self.time if together else 0]) * self.network.cells

    def fire_all(self, time: int) -> None:
        """Note that every cell fired at this time, and none before."""
        vars(self).pop("fired_at", None)
        self.close_tick(time, self.network.cells, changed=True)

    def add(self, report: Report) -> None:
        """Take in the whole network's next tick."""
        fired = 0
        for cell, what, detail in report.events:
            match what:
                case Happening.WOKE:
                    self.woke_at[cell] = report.time
                case Happening.FIRED:
                    self.fired_at[cell] = report.time
                    fired += 1
                case Happening.STUCK:
                    self.stuck[cell] = str(detail)
                case Happening.FAULT:
                    self.faults.setdefault(cell, []).append(Strike.unpacked(detail))
        self.close_tick(report.time, fired, changed=report.changed)

    def close_tick(self, time: int, fired: int, *, changed: bool) -> None:
        """Note that so many cells fired at this time, and end the run if nothing is left to see."""
        self.time = time
        self._unfired -= fired
        if fired and self.first_firing is None:
            self.first_firing, self.first_volley = time, fired
        if self.stuck:
            self.ending = Ending.STUCK
        elif not self._unfired or (fired and self.until_first_firing):
            self.ending = Ending.FIRED
        elif not changed:
            self.ending = Ending.FIXED_POINT
        elif time >= self.budget:
            self.ending = Ending.BUDGET

    def close_in_cycle(self, earlier: int, later: int) -> None:
        """Note that no cell can ever fire, as the whole network is the same at these two times."""
        self.ending, self.cycle = Ending.CYCLE, (earlier, later)

    def progress(self) -> Progress:
        """Return what a checkpoint must keep, from which `restore` goes on."""
        faults = [
            (cell, list(map(Strike.packed, strikes))) for cell, strikes in self.faults.items()
        ]
        woke_at, fired_at = self.woke_at.tolist(), self.fired_at.tolist()
        return Progress(self.time, self.budget, woke_at, fired_at, faults)

    def restore(self, progress: Progress) -> None:
        self.time, self.budget = progress.time, progress.budget
        self.woke_at, self.fired_at = array("q", progress.woke_at), array("q", progress.fired_at)
        self.faults = {
            cell: list(map(Strike.unpacked, strikes)) for cell, strikes in progress.faults
        }
        self._unfired = self.fired_at.count(0)
        self.first_firing = min(filter(None, self.fired_at), default=None)
        self.first_volley = self.fired_at.count(self.first_firing) if self.first_firing else 0

    def volleys(self) -> dict[int, list[int]]:
        """Return the cells that fired at each time, in order. Those that never did are at 0."""
        cells: dict[int, list[int]] = defaultdict(list)
        for cell, time in enumerate(self.fired_at):
            cells[time].append(cell)
        return dict(sorted(cells.items()))

    def __iter__(self) -> Iterator[NodeRecord]:
        for cell, worker in enumerate(owners(self.blocks)):
            yield NodeRecord(
                node=self.network.node_id(cell),
                woke_at=self.woke_at[cell] or None,
                fired_at=self.fired_at[cell] or None,
                worker=worker,
                traffic=self.traffic[cell] if self.traffic else None,
                stuck=self.stuck.get(cell),
                faults=tuple(self.faults.get(cell, ())),
                label=self.network.label(cell),
            )


def spans(numbers: Iterable[int]) -> list[range]:
    """Gather ascending numbers into ranges of consecutive ones."""
    found: list[list[int]] = []
    for number in numbers:
        if found and found[-1][1] == number:
            found[-1][1] += 1
        else:
            found.append([number, number + 1])
    return [range(*span) for span in found]


def palette(entries: list[Entry]) -> tuple[list[Entry], list[int]]:
    """Return the distinct entries in order of appearance, and each entry's index among them."""
    numbers: dict[tuple[Entry, WordNames], int] = {}
    by_identity = {  # Cells share entries, so few need to be compared.
        identity: numbers.setdefault((entry, entry.names), len(numbers))
        for identity, entry in dict(zip(map(id, entries), entries, strict=True)).items()
    }
    return [entry for entry, _ in numbers], list(map(by_identity.__getitem__, map(id, entries)))


def spans_text(numbers: Iterable[int]) -> str:
    """Write ascending numbers briefly, as in "2..5, 9"."""
    return ", ".join(f"{run[0]}..{run[-1]}" if run[1:] else str(run[0]) for run in spans(numbers))
