"""Rectangles, cylinders, tori and boxes from any cell, in time r + s + 1, over 3-bit links.

Every row and every column synchronizes by itself, and a cell fires when all its lines have. Rows
near the general start early, so each is paused once for every row by which it is nearer than the
farthest. The longest axis then finishes everywhere at once, and the others no later.

Pulses count those rows. A cell that has woken a neighbour sends a pulse the opposite way, which
runs on past the general until it meets one from the other side. Each cell on its way pauses its
lines along the other axes for a tick.

A pause spreads outward along a line at the speed at which the line was woken. So the outer
neighbour of a paused cell is one step ahead, and its word is saved until the cell can use it.

The time is that of Beyer and of Shinahr from a corner, and Szwerinski's from anywhere.
"""

from dataclasses import dataclass
from typing import Final, TypeAlias

from fsspnet.model.automaton import (
    FIRING,
    LATENT,
    Automaton,
    Inbox,
    Move,
    Outbox,
    Sending,
    State,
    silent,
)
from fsspnet.model.domain import Domain, domain, one_of, tuple_of
from fsspnet.solutions.minimal.two_bit import TwoBit
from fsspnet.solutions.networks.line import LineFromAnyCell

MOST_AXES: Final = 3
"""With more axes, pulses would come faster than a line can pause for them."""

LINE_WORD: Final = 0b011
PULSE: Final = 0b100
_LINE_NAMES: Final = ("row", "column", "depth")

Sides: TypeAlias = tuple[bool, bool]
"""A flag for each of the two ports on an axis."""


@dataclass(frozen=True, slots=True)
class Line:
    """A cell's part in its line along one axis, until that has fired."""

    state: State
    sent: Outbox
    """Its last words, which it repeats while it is paused."""
    outer: Sides
    """The ports on which the cell was not woken."""
    saved: Outbox | None = None
    """While it is paused: what the outer ports read when the pause began."""
    owes_a_pause: bool = False


@dataclass(frozen=True, slots=True)
class Cell:
    lines: tuple[Line | None, ...]
    """Its part in the line along each axis, or None once that line has fired."""
    new: bool = False
    """Whether it has just woken."""


class Box(Automaton):
    bits = 3

    def __init__(self, wraps: tuple[bool, ...]) -> None:
        self._axes = [TwoBit(dimensions=1) if wrapped else LineFromAnyCell() for wrapped in wraps]
        self.states = domain(Cell, lines=tuple_of(*map(_line_states, self._axes)))

    def start(self) -> Move:
        return self._wake((0, 0) * len(self._axes))

    def label(self, state: State) -> str:
        if not isinstance(state, Cell):
            return super().label(state)
        axes = zip(_LINE_NAMES, self._axes, state.lines, strict=False)
        return "; ".join(f"{name}: {_line_text(automaton, line)}" for name, automaton, line in axes)

    def role(self, state: State) -> str:
        match state:
            case Cell(new=True):
                return "front"
            case Cell(lines) if any(line and line.saved for line in lines):
                return "paused"
            case Cell(lines):
                return "running" if all(lines) else "partly done"
        return super().role(state)

    def name_word(self, sending: Sending) -> str | None:
        if sending.before is LATENT:
            return "front"
        return "pulse" if sending.word & PULSE else "step"

    def step(self, state: State, inbox: Inbox) -> Move:
        if not isinstance(state, Cell):
            return self._wake(inbox) if any(inbox) else (LATENT, silent(inbox))
        reads = _by_axis(inbox)
        pulses = [
            _pulses(read, line.outer if line and state.new else (False, False))
            for line, read in zip(state.lines, reads, strict=True)
        ]
        pulsed_axes = sum(map(any, pulses))
        lines, words = [], list[int]()
        for automaton, line, read, pulsed in zip(
            self._axes, state.lines, reads, pulses, strict=True
        ):
            after = line and _advance(automaton, line, read, pauses=pulsed_axes - any(pulsed))
            lines.append(after)
            words += _passing_on(pulsed, after.sent if after else (0, 0))
        return (Cell(tuple(lines)), tuple(words)) if any(lines) else (FIRING, silent(inbox))

    def _wake(self, inbox: Inbox) -> Move:
        """Join the line along each axis that woke the cell, and start one along each other axis."""
        lines, words = [], list[int]()
        for automaton, read in zip(self._axes, _by_axis(inbox), strict=True):
            heard = _without_pulses(read)
            state, sent = automaton.step(LATENT, heard) if any(heard) else automaton.start()
            lines.append(Line(state, sent, outer=(not heard[0], not heard[1])))
            words += sent
        return Cell(tuple(lines), new=True), tuple(words)


def _line_states(automaton: Automaton) -> Domain:
    words = tuple_of(range(LINE_WORD + 1), range(LINE_WORD + 1))
    return one_of(None, domain(Line, state=automaton.states, sent=words, saved=one_of(None, words)))


def _line_text(automaton: Automaton, line: Line | None) -> str:
    if line is None:
        return "done"
    text = automaton.label(line.state)
    return f"{text}, paused" if line.saved else text


def _by_axis(inbox: Inbox) -> list[Inbox]:
    return [inbox[port : port + 2] for port in range(0, len(inbox), 2)]


def _without_pulses(read: Inbox) -> Inbox:
    return tuple(word and word & LINE_WORD for word in read)


def _pulses(read: Inbox, just_called: Sides) -> Sides:
    """Tell on which sides a pulse has come.

    A neighbour that is silent when first called is farther away, which counts as a pulse.
    """
    before, after = (
        (called and word == 0) or bool((word or 0) & PULSE)
        for word, called in zip(read, just_called, strict=True)
    )
    return before, after


def _passing_on(pulsed: Sides, words: Outbox) -> Outbox:
    """Add a lone pulse to the word for the opposite side."""
    match pulsed:
        case (True, False):
            return words[0], words[1] | PULSE
        case (False, True):
            return words[0] | PULSE, words[1]
    return words  # Two pulses that meet go no farther.


def _advance(automaton: Automaton, line: Line, read: Inbox, pauses: int) -> Line | None:
    """Take a line through one tick, in which it gets so many more pauses. None means it fired."""
    fresh, owed = _without_pulses(read), pauses + line.owes_a_pause
    if owed:
        ports = zip(fresh, line.outer, strict=True)
        saved = line.saved or tuple((word or 0) if outer else 0 for word, outer in ports)
        return Line(line.state, line.sent, line.outer, saved, owes_a_pause=owed > 1)
    if line.saved:
        fresh = tuple(
            kept if outer and word is not None else word
            for word, kept, outer in zip(fresh, line.saved, line.outer, strict=True)
        )
    state, sent = automaton.step(line.state, fresh)
    return None if state is FIRING else Line(state, sent, line.outer)
