"""The errors a user can meet, told apart by whose fault they are."""

import os
import re
import sys
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

_EXTRAS = {
    "fast": ["numba"],
    "plot": ["matplotlib", "pillow"],
    "mpi": ["mpi4py"],
    "search": ["python-sat"],
}


class InputError(ValueError):
    """Bad input, or a request that is impossible. The message says how to mend it."""


class DeclarationError(InputError):
    """A part of a composition is not what it was declared to be. No verdict can be drawn."""


class RunError(RuntimeError):
    """The run broke for a reason outside the automaton: a lost worker, a full disk."""


class NoRuleError(Exception):
    """Raised by an automaton that has no move for what a cell has read."""


def suggest(word: str, choices: Iterable[str], most: int | None = None) -> str:
    """The mend for a name that is not among `choices`."""
    names = list(choices)
    if close := get_close_matches(word, names, n=1):
        return f"Did you mean {close[0]!r}?"
    if most is not None and len(names) > most:
        return f"Choose from: {', '.join(names[:most])}, and {len(names) - most:,} more."
    return f"Choose from: {', '.join(names)}."


def missing_extra(feature: str, extra: str) -> InputError:
    return InputError(f"{feature} needs the extra '{extra}': {install_command(extra)}")


def install_command(extra: str) -> str:
    """For this very Python, which a bare `pip` may not be, and in this system's quotes."""
    import shlex
    from importlib import metadata, util

    try:
        metadata.version("fsspnet")
        wanted = [f"fsspnet[{extra}]"]
    except metadata.PackageNotFoundError:  # pip would look for us in a package index.
        wanted = _EXTRAS[extra]
    words = [sys.executable, "-m", "pip", "install", *wanted]
    if util.find_spec("pip") is None:
        words = ["uv", "pip", "install", "--python", sys.executable, *wanted]
    if os.name == "nt":
        return " ".join(f'"{word}"' if " " in word or "[" in word else word for word in words)
    return shlex.join(words)


def reason_for(error: BaseException) -> str:
    if isinstance(error, KeyboardInterrupt):
        return "interrupted"
    if is_out_of_memory(error):
        return "out of memory"
    return str(error) or type(error).__name__


def is_out_of_memory(error: BaseException) -> bool:
    """trio wraps a MemoryError that strikes its own code, or several tasks at once."""
    if isinstance(error, BaseExceptionGroup):
        return any(map(is_out_of_memory, error.exceptions))
    cause = None if isinstance(error, InputError | RunError) else error.__cause__
    return isinstance(error, MemoryError) or (cause is not None and is_out_of_memory(cause))


@contextmanager
def blame(place: str) -> Iterator[None]:
    """Put `place` in front of any InputError."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}" if place else str(error)) from error.__cause__


def fold(name: str) -> str:
    """A name without its letter case or its choice of separator."""
    return re.sub(r"[\s_-]+", "-", unicodedata.normalize("NFKC", name).strip().casefold())
