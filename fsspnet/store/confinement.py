"""A run directory may be a stranger's, so no name in it may lead anywhere else."""

import os
from pathlib import Path

from fsspnet.model.errors import InputError


def inside(run_dir: Path, name: str) -> Path:
    """Return the path of a file in the run directory. The file need not exist.

    Raises InputError if the name leads out of the directory, or to anything but an ordinary file.
    """
    path = run_dir / name
    if "\0" in name or not Path(os.path.realpath(path)).is_relative_to(os.path.realpath(run_dir)):
        raise InputError(f"{run_dir}: {name!r} leads out of the run directory, so it is not read.")
    if os.access(path, os.F_OK) and not path.is_file():  # A pipe or a device might never end.
        raise InputError(f"{path}: is not an ordinary file.")
    return path
