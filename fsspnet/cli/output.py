"""How commands print: results on standard output, and all else on standard error."""

import json
import logging
import sys
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, redirect_stdout
from itertools import chain
from typing import TYPE_CHECKING, NoReturn

import click

from fsspnet.cli.status import Status as Status
from fsspnet.cli.streams import failures
from fsspnet.views.text import printable

if TYPE_CHECKING:
    from tqdm import tqdm


def say(lines: str | Iterable[str]) -> None:
    """Print lines with their control characters escaped, and stop if the output is closed."""
    for line in [lines] if isinstance(lines, str) else lines:
        if "stdout" in failures:
            break
        click.echo(printable(line))


def stop_if_unread() -> None:
    """End the command if its output is closed. It suits one that has nothing to save."""
    if "stdout" in failures:
        raise click.exceptions.Exit(Status.CLOSED_PIPE)


def complain(message: str) -> None:
    click.echo(printable(message), err=True)


class Warnings(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        prefix = "Warning: " if record.levelno >= logging.WARNING else ""
        complain(prefix + record.getMessage())


_given: list[list[str]] = []
"""The warnings of each command that is running. The last is that of the innermost."""


@contextmanager
def collecting_warnings() -> Iterator[None]:
    """Keep the warnings that are logged in this context, so that `say_json` can include them."""
    from fsspnet.model.logged import collected_warnings

    with collected_warnings(all_threads=True) as warnings:
        _given.append(warnings)
        try:
            yield
        finally:
            _given.pop()


def say_json(value: object) -> None:
    """Print the value. To an object's own `warnings`, add all that the command has given."""
    if isinstance(value, dict):
        warnings = dict.fromkeys(chain(*_given[-1:], value.get("warnings", ())))
        value = value | {"warnings": list(warnings)}
    click.echo(json.dumps(value, indent=2))


def prints_to_stderr() -> AbstractContextManager[object]:
    """Return a context in which `print` goes to standard error.

    A user's automaton may print, and standard output is for the result.
    """
    return redirect_stdout(sys.stderr)


def progress_bar(total: int, unit: str, *, hidden: bool = False) -> "tqdm[NoReturn]":
    """Return a bar that shows on a terminal's standard error once the work has taken a second."""
    from tqdm import tqdm

    return tqdm(
        total=total, unit=f" {unit}", unit_scale=True, delay=1, leave=False, disable=hidden or None
    )
