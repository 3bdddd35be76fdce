"""A run reduced to what a picture can show, in memory that does not grow with the run.

The run is replayed once. Of its ticks, only an even spread is kept, and of each only two small
arrays: the roles, and the ways in which words are sent. `sample_run` is the way in.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import Final, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsspnet.model import limits
from fsspnet.model.errors import InputError, KeyName, blame
from fsspnet.model.graph import GraphNetwork
from fsspnet.model.grid import LINE, GridNetwork
from fsspnet.model.network import Network
from fsspnet.runs.replay import Snapshot, replay
from fsspnet.solutions.signals.trace import Trace
from fsspnet.store.history import as_far_as_kept
from fsspnet.store.summary import Summary
from fsspnet.views.colours import PARTLY_FIRED
from fsspnet.views.facts import Facts, facts_of_run, facts_of_trace, nothing_to_draw
from fsspnet.views.fault_effects import DeliveredTick, FaultEffects
from fsspnet.views.options import Options, Span
from fsspnet.views.places import map_places
from fsspnet.views.raster import HOLE, GraphRaster, GridRaster, Raster, Values
from fsspnet.views.wires import Wires

LOST: Final = 4
"""Stands in an array of ways where a fault removed a word."""

_MOST_CELL_TICKS_WITH_HOPS: Final = 100_000
_MOST_WIRES_WITH_WORDS: Final = 400
_NEVER_HIDDEN: Final = ("crashed", "stuck")


class SampledRun(ABC):
    """Some ticks, each with an array of roles and an array of the ways in which words are sent."""

    def __init__(self, facts: Facts) -> None:
        self.facts, self.legend = facts, facts.legend
        self.times: list[int] = []
        self.roles: list[Values] = []
        self.wires: list[NDArray[np.signedinteger]] = []

    @abstractmethod
    def add(self, tick: DeliveredTick) -> None: ...

    @property
    def every_tick(self) -> bool:
        return len(self.times) == len(self.facts.times)

    @property
    def lost_words(self) -> bool:
        return any((ways == LOST).any() for ways in self.wires)

    def since_last(self, marks: list[tuple[int, int]], index: int) -> list[int]:
        """Return the cells marked after the previous sampled tick, up to the one at `index`."""
        time, since = self.times[index], self.times[index - 1] if index else 0
        return [cell for at, cell in marks if since < at <= time]

    def _roles(self, snapshot: Snapshot) -> Values:
        roles = np.array(list(map(self.legend.meet, snapshot.entries)), np.int16)
        return roles[snapshot.indices]

    def _keep(self, time: int, roles: Values, wires: NDArray[np.signedinteger]) -> None:
        self.times.append(time)
        self.roles.append(roles)
        self.wires.append(wires)
        self.facts.roles_shown.update(np.flatnonzero(np.bincount(roles[roles != HOLE])).tolist())


class Hops(NamedTuple):
    """One tick's words, by their fate. Each row holds the places that a word goes from and to."""

    arrived: NDArray[np.intp]
    lost: NDArray[np.intp]
    changed: NDArray[np.intp]


class SampledRaster(SampledRun):
    """A sampled run whose arrays have a value for each pixel of a raster."""

    def __init__(self, facts: Facts, raster: Raster, first_cell: int = 0) -> None:
        super().__init__(facts)
        self.raster = raster
        self.first_cell = first_cell
        """The number that is shown for cell 0. A signal's cells count from 1."""
        self.hops: list[Hops] = []
        """Each tick's words, if there are few enough to draw as lines."""
        self.symbols: list[Values] = []
        """Each cell's symbol by number, if the run has symbols and each pixel is one cell."""
        self.symbol_numbers = {"": 0}

    def add(self, tick: DeliveredTick) -> None:
        snapshot, raster = tick.arrived, self.raster
        ways = raster.directions(snapshot)
        if tick.lost:
            ways[raster.directions(tick.lost) > 0] = LOST
        self._keep(snapshot.time, self._role_of_each_block(self._roles(snapshot)), ways)
        if not self.legend.source.is_built_in and not raster.merges:
            known = self.symbol_numbers
            texts = (self.legend.symbols[entry.role] for entry in snapshot.entries)
            numbers = np.array([known.setdefault(text, len(known)) for text in texts])
            self.symbols.append(raster.reduce(np.maximum, numbers[snapshot.indices]))
        if ways.ndim == 1 and len(ways) * len(self.facts.times) <= _MOST_CELL_TICKS_WITH_HOPS:
            none = np.zeros((0, 2), np.intp)
            self.hops.append(Hops(*(raster.hops(words) if words else none for words in tick)))

    def _role_of_each_block(self, roles: Values) -> Values:
        """Return for each pixel the role among its cells that is rarest in this tick.

        That keeps thin signals in sight. A pixel shows firing only if all its cells have fired.
        """
        names, reduce = self.legend.roles, self.raster.reduce
        counts = np.bincount(roles, minlength=len(names))
        any_fired = "firing" in names and counts[names.index("firing")] > 0
        counts[[role in _NEVER_HIDDEN for role in names]] = -1
        by_rarity = np.argsort(counts, kind="stable").astype(np.int16)
        rarest = reduce(np.minimum, np.argsort(by_rarity)[roles])
        shown = np.where(rarest == HOLE, rarest, by_rarity[rarest])
        if any_fired:
            fired = roles == names.index("firing")
            if (partly := reduce(np.maximum, fired) != reduce(np.minimum, fired)).any():
                shown[partly] = self.legend.number(PARTLY_FIRED)
        return shown

    @property
    def whole(self) -> bool:
        """Whether every cell and tick that was asked for is shown."""
        return self.every_tick and not self.raster.scaled


class SampledGraph(SampledRun):
    """A sampled run whose arrays have a role for each node, and a direction for each wire."""

    def __init__(self, facts: Facts, network: GraphNetwork, wiring: Wires) -> None:
        super().__init__(facts)
        self.network, self.wiring = network, wiring
        self.words: list[list[int | None]] = []
        """The word on each wire at each tick, if there are few enough wires to write them out."""

    def add(self, tick: DeliveredTick) -> None:
        snapshot = tick.arrived
        ways = self.wiring.directions(snapshot)
        if tick.lost:
            ways[self.wiring.directions(tick.lost) > 0] = LOST
        self._keep(snapshot.time, self._roles(snapshot), ways)
        if len(self.wiring) <= _MOST_WIRES_WITH_WORDS:
            self.words.append(self.wiring.words(snapshot))


def sample_run(
    subject: Summary | Trace, options: Options | None = None, *, snapshots: int = 0, rows: int = 0
) -> tuple[SampledRun | None, SampledRaster | None]:
    """Return the run sampled twice: in the network's own shape, and as a space-time diagram.

    The first has up to `snapshots` ticks, and the second up to `rows`. Either is None if no ticks
    are asked for, or if this network cannot be drawn in that way.
    """
    options = options or Options()
    if isinstance(subject, Trace):
        facts = facts_of_trace(subject, options)
        shaped_trace = _sample_trace(subject, facts, options, snapshots)
        return shaped_trace, _sample_trace(subject, facts, options, rows)
    subject = as_far_as_kept(subject)
    effects = FaultEffects(subject)
    facts = facts_of_run(subject, effects.stuck, options)
    with blame(KeyName("cells")):
        shaped, diagram = _empty_samples(subject.network, facts, options.cells)
    notable = [subject.fired_at, *(time for time, _ in facts.faults[:1])]
    wanted = {
        sampled: _spread(facts.times, count, notable)
        for sampled, count in ((shaped, snapshots), (diagram, rows))
        if sampled and count
    }

    def add(snapshot: Snapshot) -> None:
        tick = effects.tick(snapshot)
        for sampled, times in wanted.items():
            if snapshot.time in times:
                sampled.add(tick)

    if wanted:
        replay(subject, set[int]().union(*wanted.values()), add, words_read=False)
    if not all(sampled.times for sampled in wanted):
        raise nothing_to_draw()
    return shaped if snapshots else None, diagram if rows else None


def is_too_large_to_lay_out(network: Network) -> bool:
    """Tell whether this is a graph that can be drawn only as a space-time diagram."""
    if not isinstance(network, GraphNetwork) or map_places(network.topology):
        return False
    return network.cells > limits.DRAWN_NODES or len(network.topology.links) > limits.DRAWN_LINKS


def _empty_samples(
    network: Network, facts: Facts, cells: Sequence[Span]
) -> tuple[SampledRun | None, SampledRaster | None]:
    if isinstance(network, GridNetwork):
        raster = GridRaster(network.topology, network.shape, cells)
        flat = len(network.shape) == 1
        return SampledRaster(facts, raster), SampledRaster(facts, raster) if flat else None
    assert isinstance(network, GraphNetwork)
    wires, graph = Wires(network), network.topology
    if places := map_places(graph):
        the_map = GraphRaster(wires, places, cells)
        return SampledRaster(facts, the_map), SampledRaster(facts, GraphRaster(wires))
    if cells and not graph.offsets:
        raise InputError("a graph's nodes stand in no row, so it is drawn whole.")
    diagram = SampledRaster(facts, GraphRaster(wires, spans=cells))
    if is_too_large_to_lay_out(network):
        return None, diagram
    return SampledGraph(facts, network, wires), diagram


def _sample_trace(trace: Trace, facts: Facts, options: Options, ticks: int) -> SampledRaster | None:
    if not ticks:
        return None
    cells = len(trace.history[0])
    with blame(KeyName("cells")):
        chosen = [span.within(range(1, cells + 1), "cell") for span in options.cells]
        raster = GridRaster(LINE, (cells,), [Span(some[0] - 1, some[-1] - 1) for some in chosen])
    sampled = SampledRaster(facts, raster, first_cell=1)
    for time in sorted(_spread(facts.times, ticks, [])):
        sampled.add(DeliveredTick(Snapshot.of(time, trace.history[time - 1])))
    return sampled


def _spread(among: range, count: int, notable: Iterable[int | None]) -> set[int]:
    """Return up to `count` evenly spaced times, with the nearest moved onto each notable one."""
    times = np.linspace(among[0], among[-1], min(count, len(among))).round().astype(int)
    pinned = {among[0], among[-1]}
    for time in (time for time in notable if time and time in among):
        movable = [index for index, kept in enumerate(times) if kept == time or kept not in pinned]
        if movable:
            times[min(movable, key=lambda index: abs(times[index] - time))] = time
            pinned.add(time)
    return set(times.tolist())
