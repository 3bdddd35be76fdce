"""Finding the files of a user's automaton: its own, and all that it imports, directly or not.

Imports are read from the source, so that one inside `step` counts before it has run. Each is looked
up as Python would look it up, but nothing is executed. A module whose name is computed is found if
the loaded code holds it, or a class or function of it, in a global name. `sys.modules` as a whole
would not do, since it also has whatever else this process happens to have imported.

Installed libraries are left out, apart from the package that a `module:name` reference names.
"""

import ast
import logging
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec, resolve_name
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any, Final

from fsspnet.files.automata import import_folder, is_python_path, source_code, split_reference

AUTOMATON_FILE: Final = "the automaton's file"
"""Stands for the name of the file in `file.py:name`, which a copy of it need not keep."""
_LIBRARY_FOLDERS: Final = frozenset({"site-packages", "dist-packages"})
_NEVER_TRUE: Final = ("__name__ == '__main__'", "TYPE_CHECKING", "typing.TYPE_CHECKING")

_log = logging.getLogger(__name__)
_first_read: dict[str, tuple[ModuleSpec, bytes]] = {}
"""The content of each imported module when it was first read. A reload makes a new spec."""


def user_files(reference: str) -> dict[str, bytes]:
    """Return the content of each file, under its path in its package, such as `squad/delays.py`.

    The automaton should have been loaded, since loading may add folders to `sys.path`.
    """
    source, _ = split_reference(reference)
    files: dict[str, bytes] = {}
    waiting, own_package = [source], source.partition(".")[0]
    if is_python_path(source):
        waiting, own_package = [], ""
        if (code := source_code(reference)) is not None:
            files[AUTOMATON_FILE] = code
            waiting = [*_imports_in(code, ""), *_held_by(_loaded_from(source))]
    folder, seen = import_folder(reference), set[str]()
    while waiting:
        for name, spec in _modules_along(waiting.pop(), folder, own_package):
            if name not in seen and spec.has_location:
                seen.add(name)
                file, code, package = _read(name, spec)
                code = files[file] = _as_imported(name, file, code)
                waiting += [*_imports_in(code, package), *_held_by(sys.modules.get(name))]
    return files


def _modules_along(name: str, folder: Path, own_package: str) -> Iterator[tuple[str, ModuleSpec]]:
    """Yield the user's modules that importing `a.b.c` would load: `a`, `a.b` and `a.b.c`."""
    name, *parts = name.split(".")
    if name in ("", "fsspnet", "__main__") or name.startswith("fsspnet_user_"):
        return
    try:
        spec = find_spec(name) or PathFinder.find_spec(name, [str(folder)])
    except (ImportError, ValueError):  # It was put into sys.modules by hand, and has no file.
        return
    while spec and (name == own_package or name.startswith(f"{own_package}.") or _is_users(spec)):
        yield name, spec
        if not (parts and spec.submodule_search_locations):
            return
        part = parts.pop(0)
        name = f"{name}.{part}"
        spec = PathFinder.find_spec(part, list(spec.submodule_search_locations))


def _is_users(spec: ModuleSpec) -> bool:
    """Tell whether a module lies outside the standard library and the installed packages."""
    path = Path(spec.origin or "")
    is_standard = spec.name in sys.stdlib_module_names and (
        path.is_relative_to(sys.base_prefix) or path.is_relative_to(Path(os.__file__).parent)
    )
    return not is_standard and _LIBRARY_FOLDERS.isdisjoint(path.parts)


def _read(name: str, spec: ModuleSpec) -> tuple[str, bytes, str]:
    """Return a module's path in its package, its content, and where its relative imports start."""
    loader: Any = spec.loader  # It can also read from a zip file.
    package = name if spec.submodule_search_locations else name.rpartition(".")[0]
    file = "/".join(filter(None, [*package.split("."), Path(spec.origin or "").name]))
    try:
        return file, loader.get_data(spec.origin), package
    except (OSError, AttributeError):  # It has gone since it was imported.
        return file, b"", package


def _as_imported(name: str, file: str, code: bytes) -> bytes:
    """Return the content that this process runs, which an edit after the import does not change."""
    spec = getattr(sys.modules.get(name), "__spec__", None)
    if spec is None:
        return code
    if name not in _first_read or _first_read[name][0] is not spec:
        _first_read[name] = spec, code
    _, first = _first_read[name]
    if first != code:
        _log.warning(f"{file} has changed since it was imported. Restart this process to use it.")
    return first


def _imports_in(code: bytes, package: str) -> Iterator[str]:
    """Yield the full name of everything that this code may import. Some are not modules."""
    try:
        nodes: list[ast.AST] = [ast.parse(code)]
    except (SyntaxError, ValueError):  # It is a compiled module, or Python could not import it.
        return
    while nodes:
        node = nodes.pop()
        for name in _imported_by(node):
            with suppress(ImportError):  # It is relative, and reaches above the package.
                yield resolve_name(name, package)
        is_skipped = isinstance(node, ast.If) and ast.unparse(node.test) in _NEVER_TRUE
        nodes += getattr(node, "orelse", []) if is_skipped else ast.iter_child_nodes(node)


def _imported_by(node: ast.AST) -> list[str]:
    match node:
        case ast.Import(names):
            return [alias.name for alias in names]
        case ast.ImportFrom(module, names, level):
            start = "." * level + (f"{module}." if module else "")
            return [start + alias.name for alias in names]
        case ast.Call(ast.Name(called) | ast.Attribute(_, called), [ast.Constant(str(name)), *_]):
            return [name] if called in ("import_module", "__import__") else []
    return []


def _loaded_from(file: str) -> ModuleType | None:
    """Return the module as which fsspnet has run this file, if it has."""
    ours = (module for name, module in sys.modules.copy().items() if "fsspnet_user_" in name)
    return next((module for module in ours if module.__file__ == file), None)


def _held_by(module: ModuleType | None) -> Iterator[str]:
    """Yield the modules that a loaded module's global names hold, or hold something of."""
    for key, value in list(getattr(module, "__dict__", {}).items()):
        if not isinstance(value, ModuleType):
            yield str((value if isinstance(value, type | FunctionType) else type(value)).__module__)
        elif module and value.__name__ != f"{module.__name__}.{key}":
            yield value.__name__  # A package also holds the submodules that others have imported.
