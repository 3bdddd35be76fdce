"""The head of the stream: position 0, which is a column by itself and sends both pulses."""

from dataclasses import dataclass

from fsspnet.model.domain import domain, one_of
from fsspnet.solutions.minimal.streamed.columns import (
    NOTHING_READ,
    Column,
    Columns,
    End,
    Reader,
)
from fsspnet.solutions.minimal.streamed.design import Design
from fsspnet.solutions.minimal.streamed.timetable import WAKING, Beat, Slot, Timetable


@dataclass(frozen=True, slots=True)
class Head:
    beat: Beat = WAKING
    reader: Reader = NOTHING_READ
    frames: int = 0
    """The frames that have begun, counted only until the right general is planted."""
    past_n: int | None = None
    """The ticks since age n, counted only until the lap pulse and its lateness have gone."""


class Source:
    def __init__(self, design: Design) -> None:
        self._design = design
        self.timetable, self._columns = Timetable(design), Columns(design.shape)
        self._most_past_n = design.lap_delay + 2
        self.states = domain(
            Head,
            reader=self._columns.states,
            frames=range(design.shape.right_general_frame + 2),
            past_n=one_of(None, range(self._most_past_n + 1)),
        )

    def column_to_feed(self, head: Head) -> Column | None:
        """Return column 0 if the next step takes in a bit of a frame, and otherwise None."""
        is_data = self.timetable.slot(head.beat) is Slot.DATA
        return head.reader if is_data and isinstance(head.reader, Column) else None

    def step(self, head: Head, *, fed: int = 0, front_is_back: bool = False) -> tuple[Head, int]:
        """Return the head's next state and word.

        Column 0 reads the bit `fed`. `front_is_back` is true from age n on, when the front has come
        round.
        """
        reader, frames, design = head.reader, head.frames, self._design
        if head.past_n is None:
            past_n = 0 if front_is_back else None
        else:
            past_n = min(head.past_n + 1, self._most_past_n)

        column = self.column_to_feed(head)
        if column and column.read == 0 and frames <= design.shape.right_general_frame:
            if frames == design.shape.right_general_frame:
                reader = self._columns.planted(column, End.RIGHT_SEED)
            frames += 1

        slot = self.timetable.slot(head.beat)
        if slot is Slot.DATA:
            reader, first_bit = self._columns.read(reader, fed)
        elif slot is Slot.LATENESS:
            first_bit = int(head.past_n != design.lap_delay)
        else:
            first_bit = int(slot is Slot.FRONT)

        if design.bits == 2:
            slow, lap = head.beat.age == 0, past_n == design.lap_delay
        else:
            slow = head.beat.age == self.timetable.first_clock_age
            lap = head.beat.age % 2 == 1 and past_n in (design.lap_delay, design.lap_delay + 1)
        after = Head(self.timetable.after(head.beat, lap=lap), reader, frames, past_n)
        return after, self.timetable.word(first_bit, pulse=slow or lap)
