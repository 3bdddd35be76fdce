"""The one-way ring in time 2n over 2 bits, and in 2n + 2 over 1 bit.

Cell x is position x of the stream. The general closes the ring of columns: it feeds the frames
that come back into column 0. It needs no count, since the slow pulse returns just in time.
"""

from dataclasses import dataclass, replace

from fsspnet.model.automaton import FIRING, LATENT, Automaton, Inbox, Move, NewSteps, Sending, State
from fsspnet.model.domain import domain, one_of, tuples_up_to
from fsspnet.solutions.minimal.streamed.columns import FRAME_BITS
from fsspnet.solutions.minimal.streamed.design import RING
from fsspnet.solutions.minimal.streamed.relay import Position, Relay
from fsspnet.solutions.minimal.streamed.source import Head, Source
from fsspnet.solutions.minimal.streamed.timetable import WAKING, Beat, Slot


@dataclass(frozen=True, slots=True)
class Tail:
    """The end of the stream, as the general reads it."""

    beat: Beat = WAKING
    dropped: int = 0
    """How many bits of the returning header it has thrown away."""
    queue: tuple[int, ...] = ()
    """Bits of frames, which wait for column 0 to begin a frame of its own."""
    flowing: bool = False
    slow_pulse: bool = False


@dataclass(frozen=True, slots=True)
class General:
    head: Head
    tail: Tail


class StreamedRing(Automaton):
    new_steps = NewSteps(per_side=0.2, unshared=0.2, most=75_000)

    def __init__(self, bits: int) -> None:
        self.bits, design = bits, RING[bits]
        self._source, self._relay = Source(design), Relay(design)
        self._timetable, self._header_bits = self._relay.timetable, design.shape.header_bits
        # Frame 0 must come back as frame ceil(n / 16). With 1 bit, the lateness bit has by then
        # put column 0's frames back by one data bit, so they wait for one more.
        self._least_queue = 1 if bits == 2 else 2
        queues = tuples_up_to(FRAME_BITS + self._least_queue, range(2))
        tails = domain(Tail, dropped=range(self._header_bits + 1), queue=queues)
        generals = domain(General, head=self._source.states, tail=tails)
        self.states = one_of(self._relay.states, generals)

    def start(self) -> Move:
        head, word = self._source.step(Head())
        return General(head, Tail()), (word,)

    def role(self, state: State) -> str:
        return state.role if isinstance(state, Position) else "streaming"

    def name_word(self, sending: Sending) -> str | None:
        sender = sending.before.head if isinstance(sending.before, General) else sending.before
        beat = sender.beat if isinstance(sender, Head | Position) else WAKING
        return self._timetable.name_word(beat, sending.word)

    def step(self, state: State, inbox: Inbox) -> Move:
        word = inbox[0] or 0
        if isinstance(state, General):
            return self._general(state, word)
        position, word = self._relay.step(state if isinstance(state, Position) else None, word)
        if position is None:
            return LATENT, (0,)
        return (FIRING, (0,)) if position.fires else (position, (word,))

    def _general(self, general: General, word: int) -> Move:
        head, tail = general.head, self._read_back(general.tail, word)
        at_once = self.bits == 2 and tail.slow_pulse
        at_next_odd_age = general.tail.slow_pulse and head.beat.age % 2 == 1
        if at_once or at_next_odd_age:
            return FIRING, (0,)
        fed, column = 0, self._source.column_to_feed(head)
        if column and column.read == 0 and len(tail.queue) >= self._least_queue:
            tail = replace(tail, flowing=True)
        if column and tail.flowing and tail.queue:
            fed, tail = tail.queue[0], replace(tail, queue=tail.queue[1:])
        head, word = self._source.step(head, fed=fed, front_is_back=tail.beat.age > 0)
        return General(head, tail), (word,)

    def _read_back(self, tail: Tail, word: int) -> Tail:
        """Take in a word that has come round: queue a frame's bit, and note the slow pulse."""
        slot = self._timetable.slot(tail.beat)
        if slot is Slot.FRONT and not word & 1:
            return tail
        if slot is Slot.DATA and tail.dropped < self._header_bits:
            tail = replace(tail, dropped=tail.dropped + 1)
        elif slot is Slot.DATA:
            tail = replace(tail, queue=(*tail.queue, word & 1))
        slow_pulse = tail.slow_pulse or self._timetable.has_pulse(slot, word)
        return replace(tail, beat=self._timetable.after(tail.beat), slow_pulse=slow_pulse)
