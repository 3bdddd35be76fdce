"""Every rule that an automaton may need on a grid of any size, from the closure of its windows.

A window is a block of adjacent places, `width` along each axis, each with a cell's state and words
or with the border. A wrapped grid is read as its endless repetition, so a window may be wider than
a ring. Take any run that synchronizes. Its windows at time 1 are among those that we start from.
If all its windows at one time are in the set, so are those at the next: a window's step needs only
the words from just outside it, and each of those is sent within a window that overlaps it.

Such a run has no window that sticks, fires in part, or never comes to fire. Those are dropped, so
the result says nothing about a size at which the automaton fails.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import product, repeat
from math import inf
from typing import Final, NamedTuple, TypeAlias

from fsspnet.model.automaton import Inbox
from fsspnet.model.grid import LEFT, LINE, RIGHT, Grid, GridNetwork
from fsspnet.model.network import Size, Start, node_text
from fsspnet.tables.machine import FIRE, QUIESCENT, Machine, Response, Rules, Situation

MOST_STEPS: Final = 300_000
"""The steps of windows after which a closure is given up: some ten seconds on a line."""

CellWindow: TypeAlias = tuple[Response | None, ...]
"""The places of a window in reading order: a cell's state and words, or None for the border."""
_FaceWords: TypeAlias = tuple[int | None, ...]
"""The words that come in along one side of a window."""


class Networks(NamedTuple):
    """The networks of every size that an automaton is meant for. The grid is two-way or wrapped."""

    grid: Grid
    start: Start = Start.ONE
    equal_sides: bool = True

    def smallest(self, longest_side: int) -> Iterator[GridNetwork]:
        """Yield every network up to this side, with each general that the start allows."""
        sides = range(2, longest_side + 1)
        sizes: Iterable[Size] = sides
        if not self.equal_sides:
            along = [sides if wraps else [1, *sides] for wraps in reversed(self.grid.wraps)]
            sizes = (size for size in product(*along) if max(size) > 1)
        for size in sizes:
            if self.start is not Start.NODE:
                yield self.grid.network(size, self.start)
                continue
            plain = self.grid.network(size)
            for cell in range(plain.cells):
                yield self.grid.network(size, node_text(plain.node_id(cell)))


class Closure(NamedTuple):
    """The result of `close`, with the width and the number of the windows that it took."""

    rules: Rules
    """Every rule that a synchronizing run uses, and perhaps more."""
    width: int
    windows: int


def close(
    machine: Machine, networks: Networks, width: int, most_steps: int = MOST_STEPS
) -> Closure | None:
    """Return the rules that the machine may need, or None if that takes over `most_steps`.

    The width is 2 or more, and a wider window admits fewer rules that no run uses. Dropping the
    windows that never fire may cut off others, so the search is repeated until none is dropped.
    """
    shape = _Shape(networks.grid, width)
    first = shape.first_windows(networks, machine.start)
    closure, allowed = None, None
    while (search := _WindowSearch(machine, shape, allowed)).run(first, most_steps):
        closure = Closure(search.rules, width, len(search.windows))
        allowed, most_steps = search.windows_that_may_fire(), most_steps - search.steps
        if len(allowed) == len(search.windows):
            break
    return closure


def pairs_of_any_run(machine: Machine, start: Start, most_pairs: int) -> list[CellWindow] | None:
    """Return windows of two cells that include those of every run of a line, until it ends.

    Unlike `close`, this keeps the windows that never come to fire, so it also covers the sizes at
    which the automaton fails. Return None if there are more than `most_pairs`.
    """
    shape = _Shape(LINE, width=2)
    first = shape.first_windows(Networks(LINE, start), machine.start)
    search = _PairSearch(machine, shape, allowed=None)
    return list(search.windows) if search.run(first, most_windows=most_pairs) else None


class _Side(NamedTuple):
    """The side of a window from which one port reads, as indices into the window."""

    face: list[int]
    """The places along that side."""
    near: list[int]
    """All but the opposite face: what the window shares with the next one on that side."""
    far: list[int]
    """The same places, as that next window numbers them."""
    facing: int
    """The port on which the words from that side are sent."""


class _Shape:
    """The places of a window of one width on one grid, and which of them lie along each side."""

    def __init__(self, grid: Grid, width: int) -> None:
        self._width = width
        self._places = list(product(range(width), repeat=grid.dimensions))
        self.centre = self._places.index((width // 2,) * grid.dimensions)
        self.sides = [
            self._side(axis, step, grid.facing(port))
            for port, (axis, step) in enumerate(grid.network(2).reading)
        ]

    def _side(self, axis: int, step: int, facing: int) -> _Side:
        edge = 0 if step < 0 else self._width - 1
        along = [place[axis] for place in self._places]
        return _Side(
            face=[index for index, at in enumerate(along) if at == edge],
            near=[index for index, at in enumerate(along) if at != self._width - 1 - edge],
            far=[index for index, at in enumerate(along) if at != edge],
            facing=facing,
        )

    def first_windows(self, networks: Networks, general: Response) -> list[CellWindow]:
        """Return every window that holds a cell of one of these networks at time 1."""
        small = networks.smallest(self._width + 2)  # A longer side only repeats their windows.
        return [window for network in small for window in self._windows_in(network, general)]

    def _windows_in(self, network: GridNetwork, general: Response) -> Iterator[CellWindow]:
        resting = QUIESCENT, (0,) * len(self.sides)
        cells = {
            network.coordinates(cell)[::-1]: general if cell in network.generals else resting
            for cell in range(network.cells)
        }
        sides, wraps = network.sides, network.topology.wraps
        for corner in product(*(range(1 - self._width, side) for side in sides)):
            axes = (
                [at % side if wrapped else at for at in range(first, first + self._width)]
                for first, side, wrapped in zip(corner, sides, wraps, strict=True)
            )
            yield tuple(map(cells.get, product(*axes)))


class _WindowSearch:
    """A search for the windows that the first ones lead to, by way of allowed ones only."""

    def __init__(self, machine: Machine, shape: _Shape, allowed: set[CellWindow] | None) -> None:
        self._machine, self._shape, self._allowed = machine, shape, allowed
        self.rules: Rules = {}
        self.steps = 0
        self.windows: dict[CellWindow, list[CellWindow]] = {}
        """Each window found, with the windows that may come just before it."""
        self._firing: list[CellWindow] = []
        self._fresh: list[CellWindow] = []
        self._heard: dict[tuple[int, CellWindow], list[_FaceWords]] = defaultdict(list)
        """By port and overlap, the words that may come from beyond the overlap."""
        self._hearing: dict[tuple[int, CellWindow], list[CellWindow]] = defaultdict(list)
        """By port and overlap, the windows that have a cell there to read those words."""

    def run(
        self, first: Iterable[CellWindow], most_steps: float = inf, most_windows: float = inf
    ) -> bool:
        """Find all the windows, and tell whether that was done within the limits."""
        for window in first:
            self._admit(window)
        for fresh in self._fresh:  # It grows as we go.
            for window, outside in self._new_surroundings(fresh):
                self._step(window, outside)
                if self.steps > most_steps or len(self.windows) > most_windows:
                    return False
        return True

    def windows_that_may_fire(self) -> set[CellWindow]:
        """Return the windows from which some series of steps fires all their cells."""
        found, pending = set(self._firing), list(self._firing)
        while pending:
            earlier = set(self.windows[pending.pop()]) - found
            found |= earlier
            pending += earlier
        return found

    def _admit(self, window: CellWindow) -> bool:
        """Add the window if it is new, and tell whether it is allowed."""
        if self._allowed is not None and window not in self._allowed:
            return False
        if window not in self.windows:
            self.windows[window] = []
            self._fresh.append(window)
        return True

    def _new_surroundings(
        self, fresh: CellWindow
    ) -> Iterator[tuple[CellWindow, Sequence[_FaceWords]]]:
        """Yield the steps that a new window makes possible: its neighbours', and then its own."""
        for port, side in enumerate(self._shape.sides):
            overlap, words = (port, _part(fresh, side.far)), _sent(fresh, side.face, side.facing)
            if words not in self._heard[overlap]:
                self._heard[overlap].append(words)
                for window in self._hearing[overlap]:
                    choices = self._choices(window)
                    choices[port] = [words]
                    yield from zip(repeat(window), self._outsides(window, choices))
        for port, side in enumerate(self._shape.sides):
            if any(_part(fresh, side.face)):
                self._hearing[port, _part(fresh, side.near)].append(fresh)
        yield from zip(repeat(fresh), self._outsides(fresh, self._choices(fresh)))

    def _outsides(
        self, window: CellWindow, choices: list[list[_FaceWords]]
    ) -> Iterable[Sequence[_FaceWords]]:
        """Return the surroundings in which to step the window: each choice for each side."""
        return product(*choices)

    def _choices(self, window: CellWindow) -> list[list[_FaceWords]]:
        """Return, for each side, the words that are known to come from beyond it."""
        return [
            self._heard[port, _part(window, side.near)]
            if any(_part(window, side.face))
            else [(None,) * len(side.face)]
            for port, side in enumerate(self._shape.sides)
        ]

    def _step(self, window: CellWindow, outside: Sequence[_FaceWords]) -> None:
        """Step a window that reads these words from outside, and note what it becomes."""
        self.steps += 1
        situations = self._situations(window, outside)
        after = tuple([one and self._machine.step(*one) for one in situations])
        if after.count(None) > window.count(None):
            return
        firing = {cell[0] == FIRE for cell in after if cell}
        if firing == {True}:
            self._firing.append(window)
        elif firing == {False} and self._admit(after):
            self.windows[after].append(window)
        else:
            return
        # Every cell is the centre of one window, and there its surroundings are best known.
        # A narrow window may put a cell among borders alone, which no network does.
        situation, response = situations[self._shape.centre], after[self._shape.centre]
        if situation and response and any(word is not None for word in situation[1]):
            self.rules[situation] = response

    def _situations(
        self, window: CellWindow, outside: Sequence[_FaceWords]
    ) -> list[Situation | None]:
        """Return the state and the inbox at each place, or None for the border."""
        heard = []
        for side, words in zip(self._shape.sides, outside, strict=True):
            # The cell at far[i] has the one at near[i] as its neighbour on this side.
            read = dict(zip(side.face, words, strict=True))
            read.update(zip(side.far, _sent(window, side.near, side.facing), strict=True))
            heard.append(map(read.get, range(len(window))))
        inboxes = zip(*heard, strict=True)
        return [cell and (cell[0], inbox) for cell, inbox in zip(window, inboxes, strict=True)]


class _PairSearch(_WindowSearch):
    """The same search for a line's pairs alone, without their rules or what comes before them.

    Each cell of a pair reads from only one side, so the two can be stepped apart. That matters
    where nearly any states may meet, as in a faulty table: k states make k^4 surroundings.
    Exporting a table of 25 states with random rules takes 3 s this way, and 14 s without.
    """

    def _outsides(
        self, window: CellWindow, choices: list[list[_FaceWords]]
    ) -> Iterable[Sequence[_FaceWords]]:
        """Return only the surroundings that lead to a pair which is not known yet."""
        left, right = window
        to_right, to_left = left and left[1][RIGHT], right and right[1][LEFT]
        lefts = self._successors(left, ((word, to_left) for [word] in choices[LEFT]))
        rights = self._successors(right, ((to_right, word) for [word] in choices[RIGHT]))
        new = (pair for pair in product(lefts, rights) if pair not in self.windows)
        return (((lefts[one][LEFT],), (rights[other][RIGHT],)) for one, other in new)

    def _successors(
        self, cell: Response | None, inboxes: Iterable[Inbox]
    ) -> dict[Response | None, Inbox]:
        """Return what the cell may become without ending the run, each with an inbox for it."""
        if cell is None:
            return {None: (None, None)}
        found = ((self._machine.step(cell[0], inbox), inbox) for inbox in inboxes)
        return {after: inbox for after, inbox in found if after and after[0] != FIRE}


def _part(window: CellWindow, places: list[int]) -> CellWindow:
    return tuple([window[place] for place in places])


def _sent(window: CellWindow, places: list[int], port: int) -> _FaceWords:
    return tuple([None if (cell := window[place]) is None else cell[1][port] for place in places])
