"""Stopping a user's code that never returns, and finding the line that it had reached.

Python raises KeyboardInterrupt in the main thread alone. Work in another thread can look at a flag
between ticks, but a `step` that loops never gets that far. So `StoppableWork` raises the same
exception inside any of its threads that it finds in the user's code.
"""

import sys
import threading
import time
from collections.abc import Callable, Iterable
from pathlib import PurePath
from traceback import walk_stack, walk_tb
from types import FrameType
from typing import Final, TypeVar

from fsspnet.model.automaton import Automaton

_Made = TypeVar("_Made")

_NOTE: Final = "Your code was at "
_SECONDS_BETWEEN_LOOKS: Final = 0.01
_MOST_ATTEMPTS: Final = 100


class StoppableWork:
    """Work that calls an automaton in other threads, and ends when their owner calls `stop`."""

    def __init__(self) -> None:
        self._threads: set[int] = set()
        self._stopped = False

    def call(self, work: Callable[..., _Made], *arguments: object) -> _Made:
        """Return what `work` does. Each thread calls its work through this."""
        self._threads.add(threading.get_ident())
        try:
            self.check()
            return work(*arguments)
        finally:
            self._threads.discard(threading.get_ident())

    def check(self) -> None:
        """Raise KeyboardInterrupt if the work is to stop. Long work calls this now and then."""
        if self._stopped:
            raise KeyboardInterrupt

    def stop(self, reason: BaseException | None = None) -> None:
        """Wait for the threads to end. If Ctrl-C is the `reason`, note the user's line on it.

        Code that is blocked in a system call cannot be ended, and is left behind after a second.
        """
        self._stopped, attempts = True, 0
        while self._threads and attempts < _MOST_ATTEMPTS:
            frames = sys._current_frames()
            for thread in self._threads & frames.keys():
                if line := _users_line(walk_stack(frames[thread])):
                    if isinstance(reason, KeyboardInterrupt) and not attempts:
                        reason.add_note(line)
                    attempts += 1
                    _interrupt(thread)
            time.sleep(_SECONDS_BETWEEN_LOOKS)


def _interrupt(thread: int) -> None:
    from ctypes import c_ulong, py_object, pythonapi

    pythonapi.PyThreadState_SetAsyncExc(c_ulong(thread), py_object(KeyboardInterrupt))


def where_interrupted(error: BaseException) -> str | None:
    """Return a sentence that names the line of the user's code that Ctrl-C stopped, if any."""
    if isinstance(error, BaseExceptionGroup):
        return next(filter(None, map(where_interrupted, error.exceptions)), None)
    noted = (note for note in getattr(error, "__notes__", ()) if note.startswith(_NOTE))
    return next(noted, None) or _users_line(reversed(list(walk_tb(error.__traceback__))))


def _users_line(innermost_first: Iterable[tuple[FrameType, int | None]]) -> str | None:
    for frame, line in innermost_first:
        if _is_users(frame):
            code = frame.f_code
            name = PurePath(code.co_filename).name
            return f"{_NOTE}{name}, line {line or code.co_firstlineno}, in {code.co_name}."
    return None


def _is_users(frame: FrameType) -> bool:
    """Tell whether a frame runs an automaton's method, or a file that no library has installed."""
    package = str(frame.f_globals.get("__name__")).partition(".")[0]
    file = frame.f_code.co_filename
    if package == "fsspnet" or package in sys.stdlib_module_names:
        return False
    if isinstance(frame.f_locals.get("self"), Automaton):
        return True
    installed = {"site-packages", "dist-packages"} & set(PurePath(file).parts)
    return not (installed or package == "__main__" or file.startswith("<"))
