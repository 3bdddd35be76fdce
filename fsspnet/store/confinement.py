"""A run directory may be a stranger's, so no name in it may lead anywhere else.

A file is read by way of `inside`. It is written either by `write_whole`, which makes a new file and
renames it, or by way of `open_in_place`.
"""

import os
from collections.abc import Iterator
from contextlib import suppress
from io import FileIO
from pathlib import Path
from stat import S_ISREG
from typing import Final

from fsspnet.files.text import write_whole
from fsspnet.model.errors import InputError

_NO_LINK_OR_WAIT: Final = getattr(os, "O_NOFOLLOW", 0) | getattr(os, "O_NONBLOCK", 0)


def inside(run_dir: Path, name: str) -> Path:
    """Return the path of a file in the run directory. The file need not exist.

    Raises InputError if the name leads out of the directory, or to anything but an ordinary file.
    """
    path = run_dir / name
    if "\0" in name or not Path(os.path.realpath(path)).is_relative_to(os.path.realpath(run_dir)):
        raise InputError(f"{run_dir}: {name!r} leads out of the run directory, so it is not read.")
    _check_ordinary(path)
    return path


def refuse_pipes(run_dir: Path) -> None:
    """Raise InputError if one of the run's visible files is a pipe or a device."""
    for path in run_dir.glob("[!.]*"):
        with suppress(OSError):  # What cannot be looked at cannot be opened either.
            if not path.is_dir():
                _check_ordinary(path)


def check_in_place(path: Path) -> None:
    """Raise InputError unless the name is free, or is that of an ordinary file and not a link."""
    if path.is_symlink():
        raise InputError(f"{path}: is a link, and a run is never written through one. Remove it.")
    _check_ordinary(path)


def open_in_place(path: Path, mode: str) -> FileIO:
    """Open the very file of this name, unbuffered. Raises InputError as `check_in_place` does."""
    check_in_place(path)
    return FileIO(
        path, mode, opener=lambda _, flags: os.open(path, flags | _NO_LINK_OR_WAIT, 0o666)
    )


def cut_to(path: Path, length: int) -> None:
    """Keep only so many bytes of a file that is to grow again, and make it if it is missing.

    A file with a hard link is replaced by a copy, so that its other name keeps what it holds.
    """
    with open_in_place(path, "ab") as file:
        if os.fstat(file.fileno()).st_nlink <= 1:
            file.truncate(length)
            return
    write_whole(path, _first_bytes(path, length), durable=True)


def _first_bytes(path: Path, length: int) -> Iterator[bytes]:
    with open_in_place(path, "rb") as file:
        while block := file.read(min(length, 1 << 20)):
            length -= len(block)
            yield block


def _check_ordinary(path: Path) -> None:
    """Refuse what is there but is no file, since a pipe or a device might never end."""
    with suppress(OSError):
        if not S_ISREG(path.stat().st_mode):
            raise InputError(f"{path}: is not an ordinary file.")
