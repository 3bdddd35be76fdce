"""The Python code that a run directory holds, and whether the user trusts it.

Trust is recorded outside every run, under ~/.fsspnet/trusted. Each reference to an automaton, such
as `mine.py:Mine`, has a folder there. That holds a file for each trusted version of the code, which
is named by the code's hash and gives the folder that the code imports from.
"""

import os
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Final

from fsspnet.files.automata import (
    CODE_FILE,
    HASH_FILE,
    anchor,
    code_hash,
    import_folder,
    load_automaton,
    names_python_file,
    source_code,
    split_reference,
)
from fsspnet.files.scenario import FILE_KEYS, SCENARIO_FILE, is_run_dir
from fsspnet.files.text import read_text, write_whole
from fsspnet.files.values import read_toml, text
from fsspnet.model.automaton import Automaton
from fsspnet.model.errors import InputError, blame
from fsspnet.solutions.solution import Solution
from fsspnet.store.confinement import inside

_NO_SOURCE: Final = "unhashed"
VARIABLE: Final = "FSSPNET_TRUSTED"


def keep_code(run_dir: Path, automaton: object) -> None:
    """Copy a Python automaton into the run, and trust it, since the user has chosen to run it."""
    if not isinstance(automaton, str):
        return
    if (code := source_code(automaton)) is not None:
        write_whole(run_dir / CODE_FILE, code)
        write_whole(run_dir / HASH_FILE, [f"{sha256(code).hexdigest()}  {CODE_FILE}\n"])
    with suppress(OSError):  # A container has no home. Replays then need `fsspnet trust`.
        trust(automaton, code)


def trust(reference: str, code: bytes | None) -> None:
    """Record that the user has chosen to run this code. Raises OSError if that cannot be kept."""
    digest = _NO_SOURCE if code is None else sha256(code).hexdigest()
    record_trust(reference, digest, import_folder(reference))


def is_trusted(reference: str, code: bytes | None, run_dir: Path) -> bool:
    """Tell whether the user has run or allowed this code, which came with this run.

    A module has no `code`, and is trusted only in a folder from which it was imported before.
    """
    versions = trusted_versions(reference)
    if code is None:
        return import_folder(reference) in versions.values()
    source, name = split_reference(reference)
    if Path(source) == run_dir.resolve() / CODE_FILE:  # The copy stands in for its original.
        with suppress(InputError):
            original = saved_automaton(run_dir)
            if original and split_reference(original)[1] == name:
                versions |= trusted_versions(original)
    return sha256(code).hexdigest() in versions


def run_holding(reference: str) -> Path | None:
    """Return the run in whose directory the reference's file lies, if there is one."""
    if not names_python_file(reference):
        return None
    return next(filter(is_run_dir, Path(split_reference(reference)[0]).parents), None)


def saved_automaton(run_dir: Path) -> str | None:
    """Return the reference to the run's Python automaton, as it was where the run was made."""
    path = inside(run_dir, SCENARIO_FILE)
    named = read_toml(path, FILE_KEYS).get("automaton")
    with blame(f"{path}, key 'automaton'"):
        return None if named is None else anchor(text(named), run_dir)


def kept_code(run_dir: Path) -> bytes | None:
    """Return the run's copy of its code, or None if it has none.

    Raises InputError if the copy does not match the hash that was kept with it.
    """
    path = inside(run_dir, CODE_FILE)
    if not path.exists():
        return None
    try:
        code = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from error
    if read_text(inside(run_dir, HASH_FILE)).split()[:1] != [sha256(code).hexdigest()]:
        raise InputError(f"{path}: has been changed since the run, and does not match {HASH_FILE}.")
    return code


def allow_code(run_dir: Path, reference: str) -> str:
    """Trust the run's code without running it, and return the name of that file or module."""
    source, _ = split_reference(reference)
    is_file, copy = names_python_file(reference), kept_code(run_dir)
    original = code_hash(reference) if is_file else None
    digest = original if copy is None else sha256(copy).hexdigest()
    if is_file and digest is None:
        raise InputError(f"there is no file {source}, and {run_dir} kept no copy of it.")
    folder = import_folder(reference) if original == digest else Path.cwd()
    try:
        record_trust(reference, digest or _NO_SOURCE, folder)
    except OSError as error:
        raise InputError(f"cannot record trust: {error}. Set {VARIABLE} to a folder.") from error
    return str(run_dir / CODE_FILE) if is_file and copy is not None else source


def load_trusted(run_dir: Path, reference: str) -> Automaton | Solution:
    """Load the run's automaton. Raises InputError unless the user trusts that very code.

    The run directory is never searched for imports, and the bytes that were hashed are those run.
    """
    versions, code = trusted_versions(reference), kept_code(run_dir)
    is_file = names_python_file(reference)
    shown = run_dir / CODE_FILE if is_file and code is not None else split_reference(reference)[0]
    if code is None and is_file and versions:
        code = source_code(reference)
    if code is not None:
        folder = versions.get(sha256(code).hexdigest())
    else:
        folder = None if is_file else next(reversed(versions.values()), None)
    if folder is None:
        raise InputError(
            f"a replay would execute {shown}, which you have not run here. If you have read that "
            f"Python code and trust it, allow it with: fsspnet trust {run_dir}"
        )
    return load_automaton(reference, code, folder)


def record_trust(reference: str, digest: str, import_folder: Path) -> None:
    records = _records(reference)
    records.mkdir(parents=True, exist_ok=True)
    write_whole(records / digest, bytes(import_folder))


def trusted_versions(reference: str) -> dict[str, Path]:
    """Return the import folder of each trusted hash of this automaton, with the latest last."""
    try:
        records = sorted(_records(reference).glob("[!.]*"), key=lambda path: path.stat().st_mtime)
        return {path.name: Path(os.fsdecode(path.read_bytes())) for path in records}
    except OSError:
        return {}


def _records(reference: str) -> Path:
    try:
        root = Path(os.environ.get(VARIABLE) or Path.home() / ".fsspnet" / "trusted")
    except RuntimeError as error:
        raise FileNotFoundError("there is no home folder") from error
    return root / sha256(os.fsencode(reference)).hexdigest()
