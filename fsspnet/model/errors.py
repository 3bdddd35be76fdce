"""The errors a user can meet, told apart by whose fault they are."""

import os
import re
import sys
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from typing import NamedTuple, Self

_EXTRAS = {
    "fast": ["numba"],
    "plot": ["matplotlib", "pillow"],
    "mpi": ["mpi4py"],
    "search": ["python-sat"],
}


class KeyName(NamedTuple):
    """A key or option that a message names. Python, the command line and Compose each spell it."""

    key: str

    def __str__(self) -> str:
        return self.key


class SpeltError(Exception):
    """An error whose arguments are the parts of its message: pieces of text, and `KeyName`s."""

    tick: int | None = None
    """The tick at which a run broke, if that is known."""

    @property
    def keys(self) -> list[str]:
        return [part.key for part in self.args if isinstance(part, KeyName)]

    def at_tick(self, tick: int) -> Self:
        """Note the tick, unless one is noted already, and return this error."""
        if self.tick is None:
            self.tick = tick
        return self

    def text(self, name_of: Callable[[str], str]) -> str:
        """Return the message, with each key as `name_of` writes it."""
        parts = (name_of(p.key) if isinstance(p, KeyName) else str(p) for p in self.args)
        return ("" if self.tick is None else f"at tick {self.tick}, ") + "".join(parts)

    def __str__(self) -> str:
        return self.text(str)


class InputError(SpeltError, ValueError):
    """Bad input, or a request that is impossible. The message says how to mend it.

    >>> import fsspnet
    >>> try:
    ...     fsspnet.run(bits=0)
    ... except fsspnet.InputError as error:
    ...     print(error)
    bits: must be at least 1.
    """


class DeclarationError(InputError):
    """A part of a composition is not what it was declared to be. No verdict can be drawn."""


class RunError(SpeltError, RuntimeError):
    """The run broke for a reason outside the automaton, such as a lost worker or a full disk.

    It is no verdict. If the run has a directory, `resume` can finish it.

    >>> print(RunError("worker 1 was lost").at_tick(7))
    at tick 7, worker 1 was lost
    """


class NoRuleError(Exception):
    """Raised by an automaton that has no move for what a cell has read."""


def suggest(word: str, choices: Iterable[str], most: int | None = None) -> str:
    """Return advice for a name that is not among `choices`: the nearest one, or a list of them."""
    names = list(choices)
    if close := get_close_matches(word, names, n=1):
        return f"Did you mean {close[0]!r}?"
    if most is not None and len(names) > most:
        return f"Choose from: {', '.join(names[:most])}, and {len(names) - most:,} more."
    return f"Choose from: {', '.join(names)}."


def missing_extra(feature: str, extra: str) -> InputError:
    return InputError(f"{feature} needs the extra '{extra}': {install_command(extra)}")


def install_command(extra: str) -> str:
    """Return the command that installs an extra into this very Python, which `pip` may not."""
    import platform
    import shlex
    from importlib import metadata, util

    try:
        metadata.version("fsspnet")
        wanted = [f"fsspnet[{extra}]"]
    except metadata.PackageNotFoundError:  # pip would look for us in a package index.
        wanted = _EXTRAS[extra]
    if extra == "fast" and (sys.platform, platform.machine()) == ("darwin", "x86_64"):
        wanted = ["--only-binary", ":all:", "numba"]  # Only its older releases have wheels there.
    words = [sys.executable, "-m", "pip", "install", *wanted]
    if util.find_spec("pip") is None:
        words = ["uv", "pip", "install", "--python", sys.executable, *wanted]
    if os.name == "nt":
        return " ".join(f'"{word}"' if " " in word or "[" in word else word for word in words)
    return shlex.join(words)


def reason_for(error: BaseException) -> str:
    """Return what stopped a run or a command, in a few words."""
    if isinstance(error, KeyboardInterrupt):
        return "interrupted"
    if is_out_of_memory(error):
        return "out of memory"
    return str(error) or type(error).__name__


def is_out_of_memory(error: BaseException) -> bool:
    """Tell whether memory ran out, even if trio has wrapped the MemoryError in another."""
    if isinstance(error, BaseExceptionGroup):
        return any(map(is_out_of_memory, error.exceptions))
    cause = None if isinstance(error, InputError | RunError) else error.__cause__
    return isinstance(error, MemoryError) or (cause is not None and is_out_of_memory(cause))


@contextmanager
def blame(place: str | KeyName) -> Iterator[None]:
    """Begin any InputError from the block with `place`, which is a file, a line or a key."""
    try:
        yield
    except InputError as error:
        raise InputError(*([place, ": "] if place else []), *error.args) from error.__cause__


def fold(name: str) -> str:
    """Return a name without its letter case or its choice of separator."""
    return re.sub(r"[\s_-]+", "-", unicodedata.normalize("NFKC", name).strip().casefold())
