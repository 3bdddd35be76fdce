"""The command line. Each command imports what it needs when it runs, to keep --help quick."""

import gc
import io
import logging
import signal
import sys

import click

from fsspnet.cli.coordinator import coordinator
from fsspnet.cli.export import export
from fsspnet.cli.listing import list_command
from fsspnet.cli.logs import logs
from fsspnet.cli.output import Status, Warnings, complain
from fsspnet.cli.plot import plot
from fsspnet.cli.run import run
from fsspnet.cli.verify import verify
from fsspnet.cli.worker import worker
from fsspnet.model.errors import InputError, RunError
from fsspnet.version import __version__


@click.group(
    commands=[run, logs, plot, verify, export, list_command, coordinator, worker],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="fsspnet")
def fsspnet() -> None:
    """Run the firing squad as a real network: identical finite-state cells, woken by one general,
    that must all fire at the same instant.

    \b
      fsspnet run --topology one-way-ring -n 16
      fsspnet logs --node 5

    \b
    Exit status: 0 done, 1 the automaton did not synchronize, 2 bad input,
    3 the run broke, 130 interrupted.
    """


def main() -> int:
    # A request to terminate saves the run just as Ctrl-C does, and then cannot change its status.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGTERM, lambda *_: signal.raise_signal(signal.SIGINT))
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # for a console that lacks a letter
    logging.getLogger("fsspnet").addHandler(Warnings())
    status = invoke(None)
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    gc.freeze()  # The process is ending, and a last collection can take a tenth of a second.
    return status


def invoke(arguments: list[str] | None) -> int:
    try:
        return int(fsspnet.main(arguments, prog_name="fsspnet", standalone_mode=False) or 0)
    except click.ClickException as error:
        error.show()
        return Status.BAD_INPUT
    except InputError as error:
        complain(f"Error: {error}")
        return Status.BAD_INPUT
    except (RunError, OSError, MemoryError) as error:
        complain(f"Error: {str(error) or 'out of memory'}")
        return Status.BROKEN
    except (click.Abort, KeyboardInterrupt):
        complain("Interrupted.")
        return Status.INTERRUPTED
