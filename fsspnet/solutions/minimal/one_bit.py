"""The paper's times over 1-bit links, on every two-way network and from every start.

In two dimensions each cell of a diagonal is the general of the row and the column beyond it. A
cell learns which of the two it follows from the bits that trail the front. Where two fronts meet
between cells, both act as if a far end stood there, which costs the odd step that 2 bits save.

With one general, a line or square fires at 2n - 1, when the echo is home. Each cell of the diagonal
wakes two steps after the one before, and its lines are one cell shorter, so all end together.
"""

from dataclasses import dataclass

from fsspnet.model.automaton import LATENT, Inbox, Move, Sending, State, silent
from fsspnet.model.domain import domain, one_of
from fsspnet.solutions.minimal.segment import Count, Halving, Rest


@dataclass(frozen=True, slots=True)
class Woken:
    """A cell at age 0, which the front reached on the ports `inner`. A general has none."""

    inner: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Placing:
    """A cell at age 1. `inner` has narrowed to one port if it knows which axis it follows."""

    inner: tuple[int, ...]
    first: bool
    """Whether it stands at position one, next to a general."""
    met: bool
    """Whether it has read a bit from the outer side, which is the other front or the echo."""


class OneBit(Halving):
    loud = 1

    def __init__(self, dimensions: int) -> None:
        super().__init__(dimensions)
        inner = self.inner_ports()
        self.states = one_of(
            domain(Woken, inner=inner), domain(Placing, inner=inner), self.segment_states()
        )

    def start(self) -> Move:
        return Woken(()), self._outward(())

    def role(self, state: State) -> str:
        return "front" if isinstance(state, Woken | Placing) else super().role(state)

    def name_word(self, sending: Sending) -> str | None:
        if isinstance(sending.before, Woken):
            return "placement"
        return "front" if isinstance(sending.after, Woken) else super().name_word(sending)

    def step(self, state: State, inbox: Inbox) -> Move:
        match state:
            case Woken(inner):
                return self._at_age_one(inner, inbox)
            case Placing():
                return self._at_age_two(state, inbox)
            case _ if state is not LATENT:
                return super().step(state, inbox)
            case _ if any(inbox):
                inner = tuple(port for port in self.ports if inbox[port])
                return self.far_end(inbox) or (Woken(inner), self._outward(inner))
            case _:
                return LATENT, silent(inbox)

    def _outward(self, inner: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(int(port not in inner) for port in self.ports)

    def _at_age_one(self, inner: tuple[int, ...], inbox: Inbox) -> Move:
        """Find out whether the cell is a general or next to one. A general repeats its bit."""
        repeated = tuple(port for port in inner if inbox[port])
        if not inner or len(repeated) == 2:
            return Rest.WAITING, self._outward(inner)
        met = any(inbox[port] for port in self.ports if port not in inner)
        if not repeated:
            return Placing(inner, first=False, met=met), self.say(dict.fromkeys(inner, 1))
        # Position one. Its bit across the axis helps to make the next cell of the diagonal.
        across = dict.fromkeys(self._across(repeated[0], inner), 1)
        return Placing(repeated, first=True, met=met), self.say(across)

    def _at_age_two(self, cell: Placing, inbox: Inbox) -> Move:
        """Read the cell's axis and the parity of its position from the inner bits, and enlist."""
        bits_agree = inbox[cell.inner[0]] == inbox[cell.inner[-1]]
        inward = cell.inner[0] if bits_agree else cell.inner[-1]
        position = Count.ONE if cell.first else Count.EVEN if inbox[inward] else Count.ODD
        state, words = self.enlist(inward ^ 1, position, echoed=cell.met or bool(inbox[inward ^ 1]))
        # The cross bit makes a cell's two inner bits agree in a row, and differ in a column.
        if position is (Count.ODD if inward < 2 else Count.EVEN):
            words = self.say(
                dict(enumerate(words)) | dict.fromkeys(self._across(inward, cell.inner), 1)
            )
        return state, words

    def _across(self, own_port: int, inner: tuple[int, ...]) -> list[int]:
        """List the outward ports of the other axis."""
        return [port for port in self.ports if port // 2 != own_port // 2 and port not in inner]
