"""Say which Python code a command loads and, on a terminal, ask first if it came with a run."""

import sys
from contextlib import suppress
from pathlib import Path

import click

from fsspnet.cli.containers import is_composed
from fsspnet.cli.launcher import ALONE, launch
from fsspnet.model.errors import InputError
from fsspnet.views.text import printable


class Consent:
    """The `CodeGuard` of one command. It speaks once of each piece of code."""

    def __init__(self) -> None:
        self._runs: dict[str, Path] = {}
        self._allowed: dict[tuple[str, bytes | None], bool] = {}

    def note_run(self, reference: str, run_dir: Path) -> None:
        self._runs[reference] = run_dir

    def clear(self, reference: str, code: bytes | None, *, trusted: bool) -> None:
        key = reference, code
        if key not in self._allowed:
            self._allowed[key] = trusted or not _can_ask() or self._consents(reference, code)
            if self._allowed[key] and _speaks_for_the_run():
                click.echo(printable(f"Loading Python code: {reference}"), err=True)
        if not self._allowed[key]:
            raise InputError(f"{reference} was not executed, since you do not trust it.")

    def _consents(self, reference: str, code: bytes | None) -> bool:
        """Tell whether the code may run, asking the user if it is a run's and is not trusted."""
        from fsspnet.store.code import is_trusted, run_holding, trust

        run_dir = self._runs.get(reference) or run_holding(reference)
        if run_dir is None or is_trusted(reference, code, run_dir):
            return True
        warning = (
            f"The run {run_dir} brings Python code that you have not run here as it stands:\n"
            f"  {reference}\nIt can do whatever you can, so read it first."
        )
        click.echo(printable(warning), err=True)
        click.echo("Trust it, and execute it? [y/N] ", nl=False, err=True)
        if sys.stdin.readline().strip().lower() not in ("y", "yes"):
            return False
        with suppress(OSError):  # The answer still holds for this command.
            trust(reference, code)
        return True


def _can_ask() -> bool:
    """Tell whether a person would see a question and can answer. A launcher's terminal is none."""
    on_terminal = all(stream and stream.isatty() for stream in (sys.stdin, sys.stderr))
    return on_terminal and launch() is ALONE and not is_composed()


def _speaks_for_the_run() -> bool:
    """Tell whether to give the notice, which other ranks and local workers would only repeat."""
    context = click.get_current_context(silent=True)
    return launch().rank == 0 and not (context and context.params.get("local"))
