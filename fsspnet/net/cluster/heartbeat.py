"""Telling a slow process from one that is dead or hung.

A tick may take any time, so no tick has a deadline. Each process instead sends heartbeats from a
thread, which runs even while the cells keep trio busy. A beat also says whether the process is
progressing, which it is unless one call of the automaton has lasted since the beat before.

The listener times the silence with a `Watchdog`, which counts only time that the listener was awake
for. A process that was itself stopped, asleep or busy thus does not blame its peer.
"""

import os
import signal
import sys
import threading
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import asynccontextmanager, contextmanager
from types import FrameType
from typing import Final

import trio

from fsspnet.model.squad import Squad
from fsspnet.net.nursery import open_plain_nursery

_SLICES: Final = 20


@contextmanager
def heartbeat(seconds: float, beat: Callable[[bool], None]) -> Iterator[None]:
    """Call `beat(progressing)` from a thread at this interval, until the block ends.

    The thread that entered the block is progressing unless it is still in the same call of the
    automaton as at the last beat. Looking at its stack tells that at no cost to the cells.
    """
    watched, done = threading.get_ident(), threading.Event()

    def keep_beating() -> None:
        last_call = None
        while not done.wait(seconds):
            call = _automaton_call(watched)
            beat(call is None or call is not last_call)
            last_call = call

    thread = threading.Thread(target=keep_beating, name="fsspnet heartbeat", daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def _automaton_call(thread: int) -> FrameType | None:
    """Return the stack frame of the call of the automaton that a thread is in, if any.

    Every such call goes through `Squad`, so this is the outermost frame of that module.
    """
    frame, found = sys._current_frames().get(thread), None
    while frame is not None:
        if frame.f_globals.get("__name__") == Squad.__module__:
            found = frame
        frame = frame.f_back
    return found


async def announce_suspensions(tell: Callable[[str], None]) -> None:
    """Tell the peers of each Ctrl-Z before it takes effect, so that they wait for us."""
    if sys.platform != "win32" and threading.current_thread() is threading.main_thread():
        with trio.open_signal_receiver(signal.SIGTSTP) as requests:
            async for _ in requests:
                tell("suspended")
                os.kill(os.getpid(), signal.SIGSTOP)
                tell("resumed")


class Watchdog:
    """A timer that can be reset, and that does not count time while this process is not running.

    It sleeps in slices, and a slice counts once however late the process wakes from it. While
    `held` is true, as it is for a peer that announced a Ctrl-Z, the count stays at zero.
    """

    def __init__(self, seconds: float) -> None:
        self.seconds = seconds
        self.held = False
        self._slices = 0

    def reset(self) -> None:
        self._slices = 0

    async def expired(self) -> None:
        """Return once `seconds` have passed without a reset."""
        while self._slices <= _SLICES:
            await trio.sleep(self.seconds / _SLICES)
            self._slices = 0 if self.held else self._slices + 1


@asynccontextmanager
async def move_on_after_awake(seconds: float) -> AsyncIterator[trio.CancelScope]:
    """Do as `trio.move_on_after`, but count only time during which this process is running."""

    async def cancel_in_time() -> None:
        await Watchdog(seconds).expired()
        scope.cancel()

    scope = trio.CancelScope()
    async with open_plain_nursery() as nursery:
        nursery.start_soon(cancel_in_time)
        with scope:
            yield scope
