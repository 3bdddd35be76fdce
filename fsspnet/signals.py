"""The paper's signals, as a kit for building timers on the 1-bit line.

`Max`, `Mark`, `Quad` and `Exp` each keep a bit moving for a known number of ticks. `concatenate`
and `then` join them, `trace` measures the result, and `followed_by` starts a solution when it is
over. Cells are counted from 1 here, as in the paper. docs/composing.md has the whole story.
"""

from fsspnet.notebook import picture_of
from fsspnet.solutions.signals import trace as tracing
from fsspnet.solutions.signals.basic import Exp, Mark, Max, Quad, Signal
from fsspnet.solutions.signals.concatenation import concatenate, followed_by, then

__all__ = [
    "Exp",
    "Mark",
    "Max",
    "Quad",
    "Signal",
    "Trace",
    "concatenate",
    "followed_by",
    "then",
    "trace",
]


class Trace(tracing.Trace):
    """What `trace` found. In a notebook, it shows its picture.

    A cell is active when it sends a bit, reads one, or has just changed its state. `rear` and
    `front` map each cell to the first and the last time at which it was, and `length` spans them
    all.

    >>> from fsspnet.signals import Quad, trace
    >>> trace(Quad(), 6, marked=4).front
    {1: 15, 2: 14, 3: 13, 4: 12}
    """

    def _repr_png_(self) -> bytes | None:
        return picture_of(self)


def trace(signal: Signal, n: int, *, marked: int | None = None) -> Trace:
    """Run `signal` on a line of `n` cells until it is over, and return when each was active.

    Cell `marked` is marked beforehand, and is the far end by default. Raise InputError if n is
    outside 2 to 1,000 or too small for the signal, or if the signal gets stuck or does not end.

    >>> from fsspnet.signals import Max, trace
    >>> trace(Max(), 6).length, trace(Max(), 6, marked=4).length
    (6, 4)
    """
    found = tracing.trace(signal, n, marked=marked)
    return Trace(found.rear, found.front, found.history)
