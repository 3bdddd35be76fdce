"""The point at which the command line may announce, or refuse, Python code that is about to run.

`automata` calls `clear_code` before it runs anything. A reference does not show who gave it, so
`load_scenario` calls `note_run` for those that it finds in a run's directory. Without a guard, as
in the Python API, neither does anything.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Protocol


class CodeGuard(Protocol):
    def note_run(self, reference: str, run_dir: Path) -> None:
        """Remember that this reference was read from this run's scenario."""

    def clear(self, reference: str, code: bytes | None, *, trusted: bool) -> None:
        """Raise InputError unless the code may run. A module has no `code`, as it is not read."""


_guards: list[CodeGuard] = []  # Not a context variable, since code is loaded in threads too.


@contextmanager
def guarded_by(guard: CodeGuard) -> Iterator[None]:
    _guards.append(guard)
    try:
        yield
    finally:
        _guards.pop()


def note_run(reference: str, run_dir: Path) -> None:
    if _guards:
        _guards[-1].note_run(reference, run_dir)


def clear_code(reference: str, code: bytes | None, *, trusted: bool = False) -> None:
    if _guards:
        _guards[-1].clear(reference, code, trusted=trusted)
