"""What a link's first bit carries at each age. With 2 bits, the second is for the pulses alone."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import Annotated, Final

from fsspnet.solutions.minimal.streamed.design import Design


class Slot(Enum):
    FRONT = auto()
    DATA = auto()
    """A bit of the header or of a frame."""
    CLOCK = auto()
    """With 1 bit, a pulse or none."""
    LATENESS = auto()
    """With 1 bit, follows the lap pulse, and says whether that had to wait for an odd age."""
    UNUSED = auto()


class Pace(Enum):
    """What becomes of the next even age."""

    FULL = auto()
    LAPPED = auto()
    """It carries the lateness of the lap pulse, which has just passed."""
    SKIP = auto()
    """It is left unused, since frames go at half speed."""
    TAKE = auto()
    """It carries data, and the one after it is skipped."""


@dataclass(frozen=True, slots=True)
class Beat:
    """Where a cell's next step falls in the timetable."""

    age: Annotated[int, range(6)] = 0
    """The ticks since the front. 4 and 5 stand for all later even and odd ages too."""
    pace: Pace = Pace.FULL


WAKING: Final = Beat()


class Timetable:
    def __init__(self, design: Design) -> None:
        self._bits = design.bits
        self.first_clock_age = design.shape.early_header_bits + 1
        self._pace_after_lap = Pace.SKIP if design.shape.slows_after_lap else Pace.FULL

    def slot(self, beat: Beat) -> Slot:
        """Return what the link's first bit carries on this beat."""
        if beat.age == 0:
            return Slot.FRONT
        if beat.age < self.first_clock_age:
            return Slot.DATA
        if beat.age != 4:
            return Slot.CLOCK
        if beat.pace is Pace.LAPPED:
            return Slot.LATENESS
        return Slot.UNUSED if beat.pace is Pace.SKIP else Slot.DATA

    def after(self, beat: Beat, *, lap: bool = False) -> Beat:
        """Return the next beat. `lap` says that the lap pulse passes on this one."""
        pace = beat.pace
        if lap:
            pace = Pace.LAPPED if self._bits == 1 else self._pace_after_lap
        elif beat.age == 4 and pace is not Pace.FULL:
            pace = Pace.TAKE if pace is Pace.SKIP else self._pace_after_lap
        return Beat(4 if beat.age == 5 else beat.age + 1, pace)

    def may_pulse(self, slot: Slot) -> bool:
        return self._bits == 2 or slot is Slot.CLOCK

    def has_pulse(self, slot: Slot, word: int) -> bool:
        return self.may_pulse(slot) and word >> (self._bits - 1) == 1

    def word(self, first_bit: int, *, pulse: bool) -> int:
        return first_bit | pulse << (self._bits - 1)

    def name_word(self, beat: Beat, word: int) -> str:
        slot = self.slot(beat)
        if slot is Slot.FRONT:
            return "front"
        return "piece" if slot is Slot.DATA and word == 1 else "timing pulse"
