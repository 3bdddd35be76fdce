"""Finding a rule table: in a file, or in Python code that is yet to be run."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from hashlib import sha256
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fsspnet.files.automata import is_python_path, split_reference
from fsspnet.files.catalogue import is_path, named_files
from fsspnet.files.text import read_text
from fsspnet.files.values import text as as_text
from fsspnet.model.errors import InputError, fold, suggest
from fsspnet.tables.kept import KeptTable
from fsspnet.tables.table import ROLES

if TYPE_CHECKING:
    from fsspnet.files.python_rules.source import PythonRules


class _TableText:
    """The field that holds a table's text. For rules in Python, reading it runs their code.

    So a scenario can be loaded and looked at safely, and faulty code is refused where a faulty
    text is, which lets `verify` go on to its other files.
    """

    def __get__(self, table: "TableFile | None", _owner: type) -> str:
        if table is None:  # This is how a dataclass asks for the field's default.
            return ""
        return table.code.text() if table.code else str(vars(table)["text"])

    def __set__(self, table: "TableFile", text: str) -> None:
        vars(table)["text"] = text


@dataclass(frozen=True, repr=False)
class TableFile:
    """A rule table's text, which is read once so that a run saves just what it ran."""

    path: Path
    text: _TableText = _TableText()
    kept: KeptTable | None = field(default=None, compare=False)
    """What the text was once settled as. `Scenario.kept_table` tells whether that still holds."""
    code: "PythonRules | None" = field(default=None, compare=False)
    """The Python rules from which the text is tabulated, if it is."""

    @cached_property
    def digest(self) -> str:
        return sha256(self.text.encode(errors="backslashreplace")).hexdigest()

    def __str__(self) -> str:
        return str(self.code or self.path)

    def with_keys(self, read: Mapping[str, Any], given: Mapping[str, Any]) -> "TableFile":
        """Return Python rules with the roles and the order by which they are to be tabulated.

        `read` has the scenario's keys, and `given` the same before they were turned into text.
        """
        from fsspnet.files.python_rules.symbols import Role

        assert self.code is not None
        roles = {role: Role(read[role], given[role]) for role in ROLES if role in read}
        return TableFile(self.path, code=replace(self.code, roles=roles, order=read.get("order")))


def table_from(value: object, base: Path) -> TableFile:
    """Return the table that a text names, or that a Python object is. No code is run."""
    if isinstance(value, str | int | Path):
        return find_table(as_text(value), base)
    if not (callable(value) or isinstance(value, Collection)):
        raise InputError(
            "give a table's file or name, a function, a mapping or a nested list, "
            f"not a {type(value).__name__}."
        )
    from fsspnet.files.python_rules.source import PythonRules

    code = PythonRules(getattr(value, "__name__", type(value).__name__).strip("<>"), value=value)
    return TableFile(Path(str(code)), code=code)


def find_table(reference: str, base: Path) -> TableFile:
    """Read the file at this path from `base`, or else the shipped table with this name.

    `file.py:name` stands for rules in Python, unless a file has that whole name.
    """
    path = base / reference
    if is_python_path(reference.rpartition(":")[0]) and not _is_file(path):
        from fsspnet.files.python_rules.source import PythonRules

        source, name = split_reference(reference)
        if not _is_file(base / source):
            raise InputError(f"there is no file {base / source}.")
        return TableFile(base / source, code=PythonRules(name, base / source))
    if not is_path(reference, base):
        named = named_files("scenarios", ".txt")
        if fold(reference) not in named:
            raise InputError(
                f"there is no file or table {reference!r}. {suggest(reference, named)}"
            )
        path = named[fold(reference)]
    return TableFile(path, read_text(path))


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:  # The name is too long, or is not one that this system allows.
        return False
