"""`fsspnet diff`, which shows where two runs first differ."""

import logging
from typing import Final

import click

from fsspnet.cli.options import json_option
from fsspnet.cli.output import Status, prints_to_stderr, say, say_json

_DIFFERENT: Final = 1
_log = logging.getLogger(__name__)


@click.command()
@click.argument("runs", nargs=2, metavar="RUN RUN")
@json_option
def diff(runs: tuple[str, str], as_json: bool) -> int:
    """Show the first tick and node at which two runs part.

    Each RUN is a run's number or directory. The exit status is 0 if the nodes' logs are the same,
    whichever engine and workers ran them, and otherwise 1. A run that kept no history is run
    again, but never with Python code that you have neither run nor allowed with `fsspnet trust`.
    """
    from fsspnet.runs.comparison import compare
    from fsspnet.store.directory import open_run
    from fsspnet.store.history import check_undamaged
    from fsspnet.views.difference import difference_json, difference_report

    results = [open_run(run) for run in runs]
    for result in results:
        check_undamaged(result)  # Otherwise the runs would seem to part where the damage begins.
        if result.is_running:
            _log.warning(f"{result.run_dir} is still running, so only its beginning is compared.")
    with prints_to_stderr():
        found = compare(*results)
        lines = [] if as_json else list(difference_report(results, found))
    if as_json:
        say_json(difference_json(results, found))
    say(lines)
    return Status.OK if found.same else _DIFFERENT
