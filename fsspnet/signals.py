"""The paper's signals, as a kit for building timers on the 1-bit line. Public."""

from fsspnet.solutions.signals.basic import Exp, Mark, Max, Quad, Signal
from fsspnet.solutions.signals.concatenation import concatenate, followed_by, then
from fsspnet.solutions.signals.trace import Trace, trace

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
