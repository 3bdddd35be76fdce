"""One process at a time writes a run. The system lifts the lock when its holder dies."""

import errno
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Final

from fsspnet.model.errors import InputError

LOCK_FILE: Final = ".lock"
_TAKEN: Final = (errno.EAGAIN, errno.EACCES, errno.ENOENT)


class RunLock:
    """The lock on a run directory. Making one raises InputError if another process holds it."""

    def __init__(self, run_dir: Path) -> None:
        self._path = run_dir / LOCK_FILE
        self._file = self._path.open("ab")
        try:
            _lock(self._file.fileno())
            # The last holder may have removed the file since it was opened here.
            taken = not os.path.samestat(os.fstat(self._file.fileno()), self._path.stat())
        except OSError as error:
            taken = error.errno in _TAKEN  # Otherwise this file system has no locks.
        if taken:
            self._file.close()
            raise InputError(f"{run_dir} is still running in another process. Wait, or stop that.")

    def release(self) -> None:
        if self._file.closed:
            return
        if sys.platform == "win32":  # An open file cannot be removed there.
            self._file.close()
        with self._file, suppress(OSError):
            self._path.unlink()


def _lock(descriptor: int) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
