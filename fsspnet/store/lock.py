"""The lock by which one process at a time writes a run, and by which others see that it is live."""

import errno
import os
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Final

from fsspnet.model.errors import InputError
from fsspnet.store.confinement import open_in_place

LOCK_FILE: Final = ".lock"
_HELD: Final = (errno.EAGAIN, errno.EACCES)
_PAUSES: Final = (0.01, 0.04, 0.15, 0.3)


class RunLock:
    """A writer's hold on a run. The system lifts it if the process dies.

    Making one raises InputError if another process holds it.
    """

    def __init__(self, run_dir: Path) -> None:
        self._path = run_dir / LOCK_FILE
        for pause in (0, *_PAUSES):  # `is_locked` holds the lock too, but only for an instant.
            time.sleep(pause)
            self._file = open_in_place(self._path, "ab")
            if self._take():
                return
            self._file.close()
        raise InputError(f"{run_dir} is still running in another process. Wait, or stop that.")

    def _take(self) -> bool:
        try:
            _lock(self._file.fileno(), shared=False)
            # The last holder may have removed the file since it was opened here.
            return os.path.samestat(os.fstat(self._file.fileno()), self._path.stat())
        except OSError as error:  # Any other error means that this file system has no locks.
            return error.errno not in (*_HELD, errno.ENOENT)

    def release(self) -> None:
        if self._file.closed:
            return
        if sys.platform == "win32":  # An open file cannot be removed there.
            self._file.close()
        with self._file, suppress(OSError):
            self._path.unlink()


def is_locked(run_dir: Path) -> bool:
    """Tell whether some process is writing this run. No file is made or changed."""
    with suppress(OSError, InputError), open_in_place(run_dir / LOCK_FILE, "rb") as file:
        try:
            _lock(file.fileno(), shared=True)
        except OSError as error:
            return error.errno in _HELD
    return False


def _lock(descriptor: int, *, shared: bool) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        if shared:  # Windows has no shared lock here, and is slow to lift one when a file closes.
            msvcrt.locking(descriptor, msvcrt.LK_UNLCK, 1)
    else:
        import fcntl

        fcntl.flock(descriptor, (fcntl.LOCK_SH if shared else fcntl.LOCK_EX) | fcntl.LOCK_NB)
