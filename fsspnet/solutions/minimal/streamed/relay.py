"""A position along the stream, other than the general's, and how it finds the time to fire.

The slow pulse sets out first, and the lap pulse gains on it, so the wait between them tells a cell
how many ticks are left. It knows a short wait exactly, and counts down. It knows a long one only
modulo a period, so its count goes round and round until the simulated line gives notice.
"""

from dataclasses import dataclass
from typing import Annotated, Final, TypeAlias

from fsspnet.model.domain import domain, one_of
from fsspnet.solutions.minimal.streamed.columns import NOTHING_READ, Column, Columns, Reader
from fsspnet.solutions.minimal.streamed.design import Design
from fsspnet.solutions.minimal.streamed.timetable import WAKING, Beat, Slot, Timetable

_LONGEST_SHORT_WAIT: Final = 100
"""The simulated line is cut short, and may give no notice to cells that wait less than this."""
_WAIT_MODULUS: Final = 128


@dataclass(frozen=True, slots=True)
class Timing:
    """A position that has read the slow pulse, and counts the ticks until the lap pulse."""

    wait: Annotated[int, range(_WAIT_MODULUS)]
    long: bool
    holding: bool
    """Whether it has still to pass the slow pulse on."""


@dataclass(frozen=True, slots=True)
class Counting:
    """A position that has read both pulses, and counts down modulo the period."""

    left: int
    long: bool
    """Whether the wait was too long to know exactly, so that it fires only after notice."""


Timer: TypeAlias = Timing | Counting | None


@dataclass(frozen=True, slots=True)
class Position:
    """The state of one position. The defaults are for one that the front is about to reach."""

    beat: Beat = WAKING
    reader: Reader = NOTHING_READ
    timer: Timer = None

    @property
    def awaits_notice(self) -> bool:
        has_notice = isinstance(self.reader, Column) and self.reader.notice
        return isinstance(self.timer, Counting) and self.timer.long and not has_notice

    @property
    def fires(self) -> bool:
        return isinstance(self.timer, Counting) and self.timer.left == 0 and not self.awaits_notice

    @property
    def role(self) -> str:
        if isinstance(self.timer, Counting):
            return "awaiting notice" if self.awaits_notice else "countdown"
        if self.beat.age == 1:
            return "front"
        return "timing" if self.timer else "relaying"


class Relay:
    def __init__(self, design: Design) -> None:
        self._design = design
        self.timetable, self._columns = Timetable(design), Columns(design.shape)
        timers = one_of(None, Timing, domain(Counting, left=range(design.shape.period)))
        self.states = domain(Position, reader=self._columns.states, timer=timers)

    def step(self, position: Position | None, word: int) -> tuple[Position | None, int]:
        """Return the position's next state and word. None is one that the front has not reached."""
        if position is None and not word & 1:
            return None, 0
        position = position or Position()
        beat, reader, timer = position.beat, position.reader, position.timer
        slot = self.timetable.slot(beat)
        first_bit = word & 1 if slot in (Slot.FRONT, Slot.LATENESS) else 0
        if slot is Slot.DATA:
            reader, first_bit = self._columns.read(reader, word & 1)

        pulse, lap = self.timetable.has_pulse(slot, word), False
        match timer:
            case None if pulse:
                timer = self._on_slow_pulse(beat.age, reader.x % 4)
                pulse = not timer.holding
            case Timing() if slot is Slot.LATENESS:
                timer = self._count(timer, reader.x % 4, lateness=first_bit)
            case Timing():
                lap, released = pulse, timer.holding and self.timetable.may_pulse(slot)
                pulse, timer = lap or released, _waited(timer, released=released)
                if lap and self._design.bits == 2:
                    timer = self._count(timer, reader.x % 4, lateness=0)
            case Counting(left, long):
                timer = Counting((left - 1) % self._design.shape.period, long)
        after = Position(self.timetable.after(beat, lap=lap), reader, timer)
        return after, self.timetable.word(first_bit, pulse=pulse)

    def _on_slow_pulse(self, age: int, x: int) -> Timing:
        if age == 0:  # Only position 1 reads it so early, before the header has told it so.
            x = 1
        # On a 1-bit ring the pulse belongs at age 1, which the header has taken.
        overdue = self._design.bits == 1 and age == 2
        return Timing(int(overdue), long=False, holding=x in self._design.holders)

    def _count(self, timer: Timing, x: int, lateness: int) -> Counting:
        left = self._design.ticks_left(timer.wait, x, lateness)
        return Counting(left % self._design.shape.period, timer.long)


def _waited(timer: Timing, *, released: bool) -> Timing:
    wait = timer.wait + 1
    long = timer.long or wait > _LONGEST_SHORT_WAIT
    return Timing(wait % _WAIT_MODULUS, long, holding=timer.holding and not released)
