"""Finding a rule table's file."""

from dataclasses import dataclass, field
from functools import cached_property
from hashlib import sha256
from pathlib import Path

from fsspnet.files.catalogue import is_path, named_files
from fsspnet.files.text import read_text
from fsspnet.model.errors import InputError, fold, suggest
from fsspnet.tables.kept import KeptTable


@dataclass(frozen=True)
class TableFile:
    """A rule table's text, which is read once so that a run saves just what it ran."""

    path: Path
    text: str = field(repr=False)
    kept: KeptTable | None = field(default=None, repr=False, compare=False)
    """What the text was once settled as. `Scenario.kept_table` tells whether that still holds."""

    @cached_property
    def digest(self) -> str:
        return sha256(self.text.encode(errors="backslashreplace")).hexdigest()

    def __str__(self) -> str:
        return str(self.path)


def find_table(reference: str, base: Path) -> TableFile:
    """Read the file at this path from `base`, or else the shipped table with this name."""
    path = base / reference
    if not is_path(reference, base):
        named = named_files("scenarios", ".txt")
        if fold(reference) not in named:
            raise InputError(
                f"there is no file or table {reference!r}. {suggest(reference, named)}"
            )
        path = named[fold(reference)]
    return TableFile(path, read_text(path))
