"""Hashes of all that decides how a run goes. A checkpoint is good only while they stay the same."""

import ast
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Final

from fsspnet.files.automata import is_python_path, split_reference
from fsspnet.files.scenario import FILE_NAMES
from fsspnet.plans.plan import Plan
from fsspnet.store.checkpoint import Fingerprint
from fsspnet.version import __version__

_PACKAGE: Final = Path(__file__).parent.parent
_DECIDING_LAYERS: Final = ("model", "solutions", "net", "tables", "files", "plans")
NO_FILE: Final = sha256().hexdigest()
"""The digest of a file that is not there."""


def fingerprint(plan: Plan, run_dir: Path) -> Fingerprint:
    """Return a digest of each thing that decides the run, under the name that an error gives it."""
    found = scenario_fingerprint(run_dir) | {"fsspnet's own code": _own_code()}
    if reference := plan.scenario.automaton_reference:
        found["the automaton's code"] = _digest(_user_files(reference))
    automaton = plan.squad.automaton
    return found | {"the automaton's set of states": f"{automaton.all_states.size:x}"}


def scenario_fingerprint(run_dir: Path) -> Fingerprint:
    return {name: _digest([run_dir / name]) for name in sorted(FILE_NAMES)}


@cache
def _own_code() -> str:
    files = (file for layer in _DECIDING_LAYERS for file in (_PACKAGE / layer).rglob("*.py"))
    return f"{__version__} {_digest(files)}"


def _digest(files: Iterable[Path]) -> str:
    """Hash the files' contents alone, since paths and line ends differ from host to host."""
    contents = (file.read_bytes().replace(b"\r\n", b"\n") for file in files if file.is_file())
    return sha256(b"".join(sorted(sha256(content).digest() for content in contents))).hexdigest()


def _user_files(reference: str) -> set[Path]:
    """Return the automaton's file and all that it imports, apart from installed libraries."""
    source, _ = split_reference(reference)
    installed = (sys.prefix, sys.base_prefix)
    folders = [Path(entry).resolve() for entry in sys.path]
    roots = [folder for folder in folders if not any(map(folder.is_relative_to, installed))]
    if is_python_path(source):
        waiting = [Path(source)]
        roots.append(Path(source).parent)
    else:
        waiting = list(_module_files(source, folders))
        roots += [folder for folder in folders if any(_module_files(source, [folder]))]
    found: set[Path] = set()
    while waiting:
        file = waiting.pop()
        if file not in found:
            found.add(file)
            waiting += _imported_files(file, roots)
    return found


def _imported_files(file: Path, roots: list[Path]) -> Iterator[Path]:
    with suppress(OSError, SyntaxError, ValueError, IndexError):  # Nor could Python import it.
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                for alias in node.names:
                    yield from _module_files(alias.name, roots)
            elif isinstance(node, ast.ImportFrom):
                folders = [file.parents[node.level - 1]] if node.level else roots
                for alias in node.names:
                    yield from _module_files(f"{node.module or ''}.{alias.name}", folders)


def _module_files(name: str, folders: list[Path]) -> Iterator[Path]:
    """Yield the files of this module and of the packages above it, unless it is one of ours."""
    if name.partition(".")[0] == "fsspnet":
        return
    for folder in folders:
        path = folder
        for part in filter(str.isidentifier, name.split(".")):
            path /= part
            yield from filter(Path.is_file, (path.with_suffix(".py"), path / "__init__.py"))
