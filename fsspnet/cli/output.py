"""What commands print, and the status they end with."""

import json
import logging
import os
import shlex
import subprocess
import sys
from collections.abc import Iterable
from contextlib import AbstractContextManager, redirect_stdout
from enum import IntEnum
from typing import TYPE_CHECKING, NoReturn

import click

from fsspnet.views.text import printable

if TYPE_CHECKING:
    from tqdm import tqdm


class Status(IntEnum):
    OK = 0
    NOT_SYNCHRONIZED = 1
    BAD_INPUT = 2
    BROKEN = 3
    INTERRUPTED = 130


def say(lines: str | Iterable[str]) -> None:
    for line in [lines] if isinstance(lines, str) else lines:
        click.echo(printable(line))


def shell_line(words: list[str]) -> str:
    """A command that the user can paste."""
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def complain(message: str) -> None:
    click.echo(printable(message), err=True)


class Warnings(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        complain(f"Warning: {record.getMessage()}")


def say_json(value: object) -> None:
    click.echo(json.dumps(value, indent=2))


def prints_to_stderr() -> AbstractContextManager[object]:
    """A user's automaton may print, and standard output is for the result."""
    return redirect_stdout(sys.stderr)


def progress_bar(total: int, unit: str, *, hidden: bool = False) -> "tqdm[NoReturn]":
    """Shows on a terminal's standard error, and only once the work has taken a second."""
    from tqdm import tqdm

    return tqdm(
        total=total, unit=f" {unit}", unit_scale=True, delay=1, leave=False, disable=hidden or None
    )
