"""A bit that runs to and fro, a little further each time. The signals and the timers share it."""

from enum import Enum, auto
from typing import Final

from fsspnet.model.automaton import Outbox

QUIET: Final = (0, 0)


def toward(port: int) -> Outbox:
    """Return the words of a line's cell that sends a 1 on this port alone."""
    return (0, 1) if port else (1, 0)


class Zigzag(Enum):
    """Every cell reflects the bit on its first visit. They differ in what it does after that."""

    QUAD = auto()
    """It always passes the bit on, so cell k is reached after about k^2 steps."""
    EXP = auto()
    """It passes and reflects by turns, so cell k is reached after about 2^k steps."""

    def reflects_next(self, reflected: bool) -> bool:
        """Tell whether a cell turns the bit back next time, given whether it did this time."""
        return self is Zigzag.EXP and not reflected
