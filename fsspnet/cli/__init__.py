"""The command line, which parses arguments, calls one function, and shows its result.

`main` sets up the signals and streams, and `invoke` hands the arguments to the commands that
group.py lists. Each command has a module of its name. options.py makes their flags from the
scenario's keys, output.py prints, and status.py turns an error into a message and an exit status.
ranks.py and containers.py hold what differs under MPI and under Compose. Read run.py first.

Everything is imported late, even click, so that `--help` is quick and a failing import is reported
like any other error.
"""

import gc
import io
import logging
import os
import signal
import sys
import threading

from fsspnet.cli import memory
from fsspnet.cli.containers import flags_advice
from fsspnet.cli.status import Status, report, status_after_output
from fsspnet.cli.streams import guard_streams


def main() -> int:
    """Run the command that this process was started with, and return its exit status."""
    # Termination and a closed terminal save the run as Ctrl-C does, and then change no status.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    endings = [signal.SIGTERM]
    if sys.platform != "win32" and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # nohup's
        endings.append(signal.SIGHUP)
    for ending in endings:
        signal.signal(ending, lambda *_: signal.raise_signal(signal.SIGINT))
    guard_streams()
    memory.guard_loading_of_numpy()
    gc.set_threshold(50_000)  # Cells and their steps live long, and are not worth searching often.
    status = invoke(None)
    for ending in endings:
        signal.signal(ending, signal.SIG_IGN)
    # Python's own clean-up would fail at length without memory, or wait for a step that is blocked.
    if memory.ran_out or (status == Status.INTERRUPTED and _has_busy_threads()):
        os._exit(status_after_output(status))
    gc.freeze()  # The process is ending, and a last collection can take a tenth of a second.
    return status_after_output(status)


def _has_busy_threads() -> bool:
    return sum(not thread.daemon for thread in threading.enumerate()) > 1


def invoke(arguments: list[str] | None) -> int:
    """Run a command, by default the one that this process was started with."""
    try:
        return _run_command(arguments)
    except BaseException as error:
        return report(error)


def _run_command(arguments: list[str] | None) -> int:
    """Call click, and turn each way in which it ends into an exit status."""
    import click

    from fsspnet.cli.consent import Consent
    from fsspnet.cli.group import expand_file_arguments, fsspnet
    from fsspnet.cli.output import Warnings, collecting_warnings
    from fsspnet.files.code_guard import guarded_by

    if arguments is None:
        logging.getLogger("fsspnet").addHandler(Warnings())
        arguments = sys.argv[1:]
        if os.name == "nt":
            arguments = expand_file_arguments(arguments, fsspnet)
    try:
        with collecting_warnings(), guarded_by(Consent()):
            status = fsspnet.main(
                arguments, prog_name="fsspnet", standalone_mode=False, windows_expand_args=False
            )
    except click.ClickException as error:
        shown = io.StringIO()
        error.show(shown)
        click.echo(shown.getvalue().rstrip() + flags_advice(), err=True)
        return Status.BAD_INPUT
    except click.Abort as error:  # click's name for Ctrl-C, but also for any EOFError
        return report(error.__cause__ or KeyboardInterrupt())
    except SystemExit as error:  # click exits after completing a word, and with 1 on any EPIPE
        if isinstance(error.__context__, BrokenPipeError):
            return Status.CLOSED_PIPE
        if "_FSSPNET_COMPLETE" in os.environ:
            return Status.BAD_INPUT if error.code else Status.OK
        raise
    return int(status or 0)


def __getattr__(name: str) -> object:
    if name != "fsspnet":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from fsspnet.cli.group import fsspnet

    return fsspnet
