"""A cell: one task that holds its state and its ports, and the log that watches it."""

import types
from collections.abc import Sequence

from trio.lowlevel import current_task

from fsspnet.model.automaton import FIRING
from fsspnet.model.errors import NoRuleError
from fsspnet.model.records import Event, Happening, SavedCell
from fsspnet.net.barrier import GO, Barrier, Party
from fsspnet.net.link import Frame, Link, WordTooWideError, decode
from fsspnet.net.steps import Step


class NodeLog:
    """Knows which node it is, as the automaton may not. The shard dates its events."""

    __slots__ = ("_awake", "_events", "cell", "step", "words_received", "words_sent")

    def __init__(self, cell: int, step: Step, events: list[Event]) -> None:
        self.cell, self.step, self._events = cell, step, events
        self.words_sent = self.words_received = 0
        self._awake = False

    def record(self, step: Step) -> None:
        self.step = step
        self.words_sent += step.words_sent
        self.words_received += step.words_received
        if step.milestone:
            if not self._awake:
                self._awake = True
                self._events.append(Event(self.cell, Happening.WOKE))
            if step.state is FIRING:
                self._events.append(Event(self.cell, Happening.FIRED))

    def save(self, before: bytes | None, read: Sequence[bytes], links: Sequence[Link]) -> SavedCell:
        waiting = [link.peek() or b"" for link in links]  # A stuck neighbour has sent nothing.
        return SavedCell(before, read, waiting, self.words_sent, self.words_received, self._awake)

    def restore(self, saved: SavedCell) -> None:
        self.words_sent, self.words_received = saved.words_sent, saved.words_received
        self._awake = saved.awake

    def record_stuck(self, reason: str) -> None:
        self._events.append(Event(self.cell, Happening.STUCK, reason))


async def run_cell(
    step: Step,
    inputs: Sequence[Link],
    outputs: Sequence[Link],
    barrier: Barrier,
    log: NodeLog,
    resumed: bool,
) -> None:
    await _take_steps(step, inputs, outputs, barrier, log, resumed)


@types.coroutine
def _take_steps(
    step: Step,
    inputs: Sequence[Link],
    outputs: Sequence[Link],
    barrier: Barrier,
    log: NodeLog,
    has_sent: bool,
) -> Party:
    """A resumed cell sent the frames of `step` before the checkpoint. A new one has yet to."""
    task, arrive, sleep = current_task(), barrier.arrive, barrier.sleep
    reads_two = len(inputs) == 2
    frames: tuple[Frame, ...]
    arrive(task)
    while (yield sleep) is GO:
        try:
            if has_sent:
                if reads_two:  # as on a line, where the loop would cost a twentieth of the run
                    frames = inputs[0].receive(), inputs[1].receive()
                else:
                    received = []
                    for link in inputs:  # faster than a comprehension, which is a call
                        received.append(link.receive())
                    frames = tuple(received)
                step = step.successors.get(frames) or step.cache.learn(step, frames)
            has_sent = True
            for port, frame in step.frames:
                outputs[port].send(frame)
            log.step = step
            if step.eventful:
                log.record(step)
        except NoRuleError as error:  # This ends the run, once the others have finished the tick.
            log.record_stuck(str(error))
        except WordTooWideError as error:
            word = decode(error.frame)
            log.record_stuck(step.cache.squad.too_wide(step.sent.index(word), word))
        arrive(task)
