"""A cell of the firing squad: one trio task that waits, reads, steps and sends.

A cell knows only its last step, which holds its state, and its links. It never learns its own
index, the time or the size of the network. Its log watches it from outside, for the records.
"""

from collections.abc import Sequence

from trio.lowlevel import current_task

from fsspnet.model.automaton import FIRING
from fsspnet.model.errors import NoRuleError
from fsspnet.model.records import Event, Happening, SavedCell
from fsspnet.net.barrier import Barrier
from fsspnet.net.link import Frame, Link, WordTooWideError
from fsspnet.net.steps import Step


async def run_cell(
    step: Step, inputs: Sequence[Link], outputs: Sequence[Link], barrier: Barrier, log: "NodeLog"
) -> None:
    """Take one step of the automaton at each tick, going on from `step`, until the run ends.

    A cell that has no rule, or that sends too wide a word, is logged as stuck. That ends the run
    once the other cells have finished the tick.
    """
    task = current_task()
    while await barrier.next_tick(task):
        # Read the frame that each neighbour sent in the last tick.
        frames: tuple[Frame, ...] = ()
        for link in inputs:
            frames += (link.receive(),)

        try:
            # Step. The automaton is asked only if no cell has taken this step before.
            step = step.successors.get(frames) or step.cache.learn(step, frames)

            # Send each neighbour a frame, for it to read in the next tick.
            for index, frame in step.frames:
                outputs[index].send(frame)
        except NoRuleError as error:
            log.record_stuck(str(error))
        except WordTooWideError as error:
            log.record_stuck(step.explain_too_wide(error.frame))
        except KeyboardInterrupt:
            barrier.close()  # Otherwise the next cell would enter the same endless step.
            raise
        else:
            log.step = step
            if step.eventful:  # Most steps are silent, and leave nothing to count.
                log.record(step)


class NodeLog:
    """Keeps one cell's last step and counts of words, and notes when it wakes, fires or is stuck.

    All the logs of a shard add to one list of `events`, which the shard dates after each tick.
    """

    __slots__ = ("_awake", "_events", "cell", "step", "words_received", "words_sent")

    def __init__(self, cell: int, step: Step, events: list[Event]) -> None:
        self.cell, self.step, self._events = cell, step, events
        self.words_sent = self.words_received = 0
        self._awake = False

    def record(self, step: Step) -> None:
        """Count the words of a completed step, and note whether the cell woke or fired in it."""
        self.words_sent += step.words_sent
        self.words_received += step.words_received
        if step.milestone:
            if not self._awake:
                self._awake = True
                self._events.append(Event(self.cell, Happening.WOKE))
            if step.state is FIRING:
                self._events.append(Event(self.cell, Happening.FIRED))

    def record_stuck(self, reason: str) -> None:
        self._events.append(Event(self.cell, Happening.STUCK, reason))

    def save(self, before: bytes | None, read: Sequence[bytes], links: Sequence[Link]) -> SavedCell:
        """Return the cell for a checkpoint, given its last step's inputs and its input links."""
        waiting = [link.peek() or b"" for link in links]  # A stuck neighbour has sent nothing.
        return SavedCell(before, read, waiting, self.words_sent, self.words_received, self._awake)

    def restore(self, saved: SavedCell) -> None:
        """Take back the counts from a checkpoint, and whether the cell had woken."""
        self.words_sent, self.words_received = saved.words_sent, saved.words_received
        self._awake = saved.awake
