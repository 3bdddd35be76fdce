"""Find a run by its number, as when a user writes `3` for the directory `runs/0003-line-n8`."""

import re
from pathlib import Path
from typing import Final

from fsspnet.model.errors import InputError

DEFAULT_OUT: Final = Path("runs")


def numbered(out: Path) -> list[tuple[int, Path]]:
    """Return the number and the path of each run in the folder `out`, from the lowest number up."""
    matches = ((re.match(r"(\d{4,9})-", path.name), path) for path in out.glob("*-*"))
    return sorted((int(match[1]), path) for match, path in matches if match)


def is_number(path: Path) -> bool:
    """Tell whether the path ends in a bare number, such as `3` or `FOLDER/3`."""
    return re.fullmatch("[0-9]{1,9}", path.name) is not None


def run_numbered(path: Path) -> Path:
    """Return the run that `3` means in `runs`, or that `FOLDER/3` means in that folder.

    Raise `InputError` unless exactly one run has the number.
    """
    out, wanted = path.parent if path.parent.parts else DEFAULT_OUT, int(path.name)
    found = [run_dir for number, run_dir in numbered(out) if number == wanted]
    if len(found) > 1:
        names = ", ".join(map(str, found))
        raise InputError(f"{len(found)} runs have the number {wanted}. Name one: {names}.")
    if not found:
        raise InputError(f"there is no run {wanted} in {out}. `fsspnet runs` lists those kept.")
    return found[0]
