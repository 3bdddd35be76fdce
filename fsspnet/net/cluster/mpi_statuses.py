"""How MPI ranks that work apart, as in `verify`, learn that one of them has failed.

Each rank ends its work by gathering everyone's exit status. One that has failed first sends every
rank an empty message, the alarm, so that those still working can stop early and join it.
"""

import math
import time
from array import array
from typing import Final

from mpi4py import MPI

_RANKS: Final = MPI.COMM_WORLD
_ALARM_TAG: Final = 100
_NAP_SECONDS: Final = 0.002
_unfinished: list[object] = []  # MPI keeps writing to the buffers of a gathering that timed out.


def is_alarm_raised() -> bool:
    """Tell whether some rank has failed, and is waiting in `gather_statuses`."""
    return _RANKS.Iprobe(MPI.ANY_SOURCE, _ALARM_TAG)


def gather_statuses(mine: int, within: float = math.inf) -> list[int] | None:
    """Return every rank's exit status, or None if some do not come `within` so many seconds.

    If `mine` is not 0, this raises the alarm. It polls, since a blocking MPI call could be neither
    timed out nor interrupted.
    """
    deadline = time.monotonic() + within
    sent, statuses = array("i", [mine]), array("i", [0] * _RANKS.size)
    alarms = [_RANKS.Isend(b"", rank, _ALARM_TAG) for rank in range(_RANKS.size) if mine]
    gathering = _RANKS.Iallgather(sent, statuses)
    _unfinished.append((sent, statuses))
    while not gathering.Test():
        if time.monotonic() > deadline:
            return None
        time.sleep(_NAP_SECONDS)
    _unfinished.pop()
    for rank, status in enumerate(statuses):
        if status:
            _RANKS.Recv(bytearray(), rank, _ALARM_TAG)
    MPI.Request.Waitall(alarms)
    return list(statuses)
