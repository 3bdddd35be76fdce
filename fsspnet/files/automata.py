"""Load a user's own automaton from Python code.

A *reference* says where the code is, in one of three forms:

    mine.py               the only automaton that the file defines
    mine.py:Halving       a name in a file
    package.mine:Halving  a name in a module that can be imported

Only `load_automaton` and `load_name` run the code, and only once `code_guard` has cleared it. The
other functions can look at a stranger's reference safely.
"""

import importlib
import importlib.util
import inspect
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from hashlib import sha256
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import Final
from urllib.parse import quote, unquote_to_bytes

from fsspnet.files.code_guard import clear_code
from fsspnet.model.automaton import Automaton
from fsspnet.model.errors import InputError, suggest
from fsspnet.model.squad import crash_text
from fsspnet.solutions.solution import Solution

CODE_FILE: Final = "automaton.py"
"""The name under which a run directory keeps a copy of its automaton's file."""
HASH_FILE: Final = "automaton.sha256"
_ESCAPED = "file://"


def is_python_path(text: str) -> bool:
    return text.lower().endswith(".py")


def split_reference(reference: str) -> tuple[str, str]:
    """Return the file or module, and the name in it, which is "" after a bare file."""
    if is_python_path(reference):
        return reference, ""
    source, colon, name = reference.rpartition(":")
    if not (colon and source and name.isidentifier()):
        raise InputError(f"{reference!r} must be file.py, file.py:name or module:name.")
    return source, name


def names_python_file(reference: str) -> bool:
    return is_python_path(reference) or is_python_path(reference.rpartition(":")[0])


def anchor(reference: str, base: Path) -> str:
    """Return the reference with its file's path made absolute, starting from `base`.

    This also undoes the escaping of `storable`.
    """
    source, name = split_reference(reference)
    if not is_python_path(source):
        return reference
    if source.startswith(_ESCAPED):
        source = os.fsdecode(unquote_to_bytes(source.removeprefix(_ESCAPED)))
    path = (base / source).resolve()
    return f"{path}:{name}" if name else str(path)


def storable(reference: str) -> str:
    """Return the reference as TOML can hold it: a path that is not UTF-8 becomes a file: URL."""
    try:
        reference.encode()
    except UnicodeEncodeError:
        return _ESCAPED + quote(os.fsencode(reference), safe="/:")
    return reference


def or_kept_copy(reference: str, folder: Path) -> str:
    """Return the reference, or one to the copy in the run directory `folder` if its file is gone.

    The file may have been deleted, or have existed only in a container.
    """
    source, name = split_reference(reference)
    is_gone = is_python_path(source) and not os.access(source, os.R_OK)
    if is_gone and _is_kept_copy(folder / CODE_FILE):
        return anchor(f"{CODE_FILE}:{name}" if name else CODE_FILE, folder)
    return reference


def _is_kept_copy(path: Path) -> bool:
    """Tell whether this is a run directory's copy of an automaton, which has its hash beside it."""
    return path.name == CODE_FILE and path.is_file() and path.with_name(HASH_FILE).is_file()


def import_folder(reference: str) -> Path:
    """Return the folder in which the code's imports are looked for, after the installed packages.

    This is the file's own folder. For a module or a run directory's copy, it is the current one.
    """
    path = Path(split_reference(reference)[0])
    return path.parent if is_python_path(path.name) and not _is_kept_copy(path) else Path.cwd()


def source_code(reference: str) -> bytes | None:
    """Return the bytes of the Python file that the reference names, or None if there is none.

    A module's file is known only once the module has been imported.
    """
    source, _ = split_reference(reference)
    if not is_python_path(source):
        source = getattr(sys.modules.get(source), "__file__", None) or ""
    try:
        is_python_file = is_python_path(source) and Path(source).is_file()
        return Path(source).read_bytes() if is_python_file else None
    except OSError as error:
        raise InputError(f"{source}: cannot be read: {error.strerror}.") from error


def code_hash(reference: str) -> str | None:
    """Return the SHA-256 of `source_code` in hexadecimal, or None if there is no source."""
    code = source_code(reference)
    return None if code is None else sha256(code).hexdigest()


def load_automaton(
    reference: str, code: bytes | None = None, folder: Path | None = None
) -> Automaton | Solution:
    """Run the user's code, and return the automaton or solution that the reference names.

    A class or a function is called, without arguments. If given, `code` is run in place of the
    file's content. Code that is known to be trusted comes with the `folder` that replaces its
    `import_folder`. Whatever error the code raises, even an exit, becomes an `InputError`.
    """
    source, name = split_reference(reference)
    with _loading(reference):
        module = _load(reference, code, folder)
        found = _defined(module, source, name or _only_automaton(module, source))
        made = found() if callable(found) else found
    if not isinstance(made, Automaton | Solution):
        raise InputError(f"{reference} is not an automaton. Subclass fsspnet.Automaton.")
    return made


def load_name(reference: str) -> tuple[object, dict[str, object]]:
    """Run the file of `file.py:name`, and return that name's value and all the file's names.

    Errors are as for `load_automaton`.
    """
    source, name = split_reference(reference)
    with _loading(reference):
        module = _load(reference)
        return _defined(module, source, name), vars(module)


def _load(reference: str, code: bytes | None = None, folder: Path | None = None) -> ModuleType:
    """Run a user's file or import their module. All of their code is loaded here."""
    source, _ = split_reference(reference)
    is_file = is_python_path(source)
    if is_file and code is None and (code := source_code(reference)) is None:
        raise InputError(f"there is no file {source}.")
    clear_code(reference, code, trusted=folder is not None)
    _search_in(folder or import_folder(reference))
    return _execute(Path(source), code or b"") if is_file else importlib.import_module(source)


@contextmanager
def _loading(reference: str) -> Iterator[None]:
    """Turn whatever the user's code raises into an InputError that names its line."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        raise InputError(f"loading {reference} raised {crash_text(error)}.") from error


def _defined(module: ModuleType, source: str, name: str) -> object:
    if not hasattr(module, name):
        public = [each for each in vars(module) if not each.startswith("_")]
        raise InputError(f"{source} does not define {name!r}. {suggest(name, public)}")
    return getattr(module, name)


def _only_automaton(module: ModuleType, source: str) -> str:
    """Return the name of the module's one automaton, or raise `InputError` if it has not just one.

    A class and an instance of it count as one automaton, which is the instance.
    """
    public = {name: value for name, value in vars(module).items() if not name.startswith("_")}
    made = {name for name, value in public.items() if isinstance(value, Automaton | Solution)}
    used = {type(getattr(public[name], "automaton", public[name])) for name in made}
    classes = {
        name
        for name, value in public.items()
        if isinstance(value, type) and issubclass(value, Automaton) and value not in used
        if value.__module__ == module.__name__ and not inspect.isabstract(value)
    }
    names = [name for name in public if name in made | classes]
    if not names:
        raise InputError(f"{source} defines no automaton. Subclass fsspnet.Automaton there.")
    if len(names) > 1:
        example = f"{Path(source).name}:{names[-1]}"
        raise InputError(f"{source} defines {', '.join(names)}. Name one, as in {example}.")
    return names[0]


def _execute(path: Path, code: bytes) -> ModuleType:
    """Run `code` as a new module, without cached bytecode, which may not match the hashed code."""
    name = f"fsspnet_user_{sha256(bytes(path)).hexdigest()[:12]}"
    loader = SourceFileLoader(name, str(path))  # Python picks no loader for a `.PY` file.
    spec = importlib.util.spec_from_file_location(name, path, loader=loader)
    assert spec is not None
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    exec(compile(code, path, "exec", dont_inherit=True), vars(module))
    return module


def _search_in(folder: Path) -> None:
    if str(folder) not in sys.path:
        sys.path.append(str(folder))
