"""Finding a rule table's file."""

from dataclasses import dataclass, field
from pathlib import Path

from fsspnet.files.catalogue import is_path, named_files
from fsspnet.files.text import read_text
from fsspnet.model.errors import InputError, fold, suggest


@dataclass(frozen=True)
class TableFile:
    path: Path
    text: str = field(repr=False)

    def __str__(self) -> str:
        return str(self.path)


def find_table(reference: str, base: Path) -> TableFile:
    """The file at this path from `base`, or the shipped table with this name."""
    path = base / reference
    if not is_path(reference, base):
        named = named_files("scenarios", ".txt")
        if fold(reference) not in named:
            raise InputError(
                f"there is no file or table {reference!r}. {suggest(reference, named)}"
            )
        path = named[fold(reference)]
    return TableFile(path, read_text(path))
