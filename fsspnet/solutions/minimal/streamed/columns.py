"""The data in the stream: a header that numbers the cells, then frames that simulate the line.

A frame is a word bit and a 7-bit state of the line. Column j has the positions above
(j - 1) * width, up to j * width. In each frame f with j + f even, it takes cell (j - f) / 2 of the
line to time (j + f) / 2. The three things that this needs have all gone by:

    the cell's state        from column j - 1, in frame f - 1
    the word from its left  from column j - 2, in frame f
    the word from its right from column j itself, in frame f - 2

Every cell of a column works this out, but only the last sends the result. The others pass on what
they read, and so all of them read the same.
"""

from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Annotated, Final, TypeAlias

from fsspnet.model.automaton import FIRING, Move, State
from fsspnet.model.domain import domain, one_of
from fsspnet.solutions.minimal.one_bit import OneBit
from fsspnet.solutions.minimal.segment import Rest
from fsspnet.solutions.minimal.streamed.design import Shape

_STATE_BITS: Final = 7
FRAME_BITS: Final = 1 + _STATE_BITS


class End(Enum):
    """A general of the line, before it starts and at time 1. With no border, it faces one way."""

    LEFT_SEED = auto()
    RIGHT_SEED = auto()
    LEFT = auto()
    RIGHT = auto()


_MOVES_OF_ENDS: Final[dict[State, Move]] = {
    End.LEFT_SEED: (End.LEFT, (0, 1)),
    End.RIGHT_SEED: (End.RIGHT, (1, 0)),
    End.LEFT: (Rest.WAITING, (0, 1)),
    End.RIGHT: (Rest.WAITING, (1, 0)),
    FIRING: (FIRING, (0, 0)),
}


@dataclass(frozen=True, slots=True)
class Header:
    """A cell that reads its position, lowest bit first, and sends that plus one."""

    read: int = 0
    x: int = 0


@dataclass(frozen=True, slots=True)
class Column:
    """A cell that has read its header, and plays its column's cell of the line."""

    x: Annotated[int, range(4)]
    """All that the pulses need of the position."""
    sends: bool
    """Whether it is the last cell of its column, which sends the result on."""
    advances: bool
    """Whether it takes a step of the line in this frame."""
    read: Annotated[int, range(FRAME_BITS)] = 0
    register: Annotated[int, range(1 << _STATE_BITS)] = 0
    """States shift through it, and so leave one frame after they came."""
    from_right: Annotated[int, range(2)] = 0
    notice: bool = False
    """Whether it has seen the line fire."""


Reader: TypeAlias = Header | Column
NOTHING_READ: Final = Header()


class Columns:
    """The rules by which a position reads the header and the frames."""

    def __init__(self, shape: Shape) -> None:
        self._shape, self._line = shape, OneBit(1)
        self._line_states = one_of(self._line.all_states, End)
        assert self._line_states.bits <= _STATE_BITS
        length = shape.header_bits
        self.states = one_of(domain(Header, read=range(length), x=range(1 << length - 1)), Column)

    def read(self, reader: Reader, bit: int) -> tuple[Reader, int]:
        """Take in one data bit, and return the new reader and the bit to send."""
        if isinstance(reader, Header):
            return self._read_header(reader, bit)
        column, result = self._read_state(reader, bit) if reader.read else self._begin(reader, bit)
        return column, result if column.sends else bit

    def planted(self, column: Column, seed: End) -> Column:
        """Return the column with a general of the line in place of the state that it held."""
        return replace(column, register=self._line_states.pack(seed))

    def _read_header(self, header: Header, bit: int) -> tuple[Reader, int]:
        carry = int(header.x + 1 == 1 << header.read)
        x = header.x | bit << header.read
        if header.read + 1 < self._shape.header_bits:
            return Header(header.read + 1, x), bit ^ carry
        # The top bit stays set, so that no later column takes itself for the left general's.
        return self._column_at(x), bit | carry

    def _column_at(self, x: int) -> Column:
        width = self._shape.column_width
        number = (x + width - 1) // width
        column = Column(x % 4, sends=x % width == 0, advances=number % 2 == 0)
        if number == self._shape.left_general_column:
            return self.planted(column, End.LEFT_SEED)
        return column

    def _begin(self, column: Column, word: int) -> tuple[Column, int]:
        """Read a frame's first bit, which is a word, and step the line if it is this one's turn."""
        if not column.advances:
            return replace(column, read=1), word
        state, (leftward, rightward) = self._step_line(column.register, word, column.from_right)
        number, notice = self._line_states.pack(state), column.notice or state is FIRING
        column = replace(column, read=1, register=number, from_right=leftward, notice=notice)
        return column, rightward

    def _read_state(self, column: Column, bit: int) -> tuple[Column, int]:
        read = (column.read + 1) % FRAME_BITS
        advances = column.advances if read else not column.advances
        register = column.register >> 1 | bit << _STATE_BITS - 1
        after = Column(
            column.x, column.sends, advances, read, register, column.from_right, column.notice
        )
        return after, column.register & 1

    def _step_line(self, number: int, from_left: int, from_right: int) -> Move:
        # Beyond the point where the pulses merge, frames are misread. No cell there fires by them.
        state = self._line_states.unpack(number if number < self._line_states.size else 0)
        return _MOVES_OF_ENDS.get(state) or self._line.step(state, (from_left, from_right))
