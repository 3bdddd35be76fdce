"""How a command ends. Python and click both exit with 1 on an error, which here is a verdict."""

import errno
import os
import sys
import time
from contextlib import suppress
from enum import IntEnum

from fsspnet.cli.containers import message_of
from fsspnet.cli.streams import failures, flush_streams
from fsspnet.model.errors import InputError, RunError, is_out_of_memory
from fsspnet.version import __version__
from fsspnet.views.text import printable


class Status(IntEnum):
    OK = 0
    NOT_SYNCHRONIZED = 1
    BAD_INPUT = 2
    BROKEN = 3
    INTERRUPTED = 130
    CLOSED_PIPE = 141


def status_for(error: BaseException) -> Status:
    if isinstance(error, BaseExceptionGroup) and error.subgroup(KeyboardInterrupt):
        return Status.INTERRUPTED
    if isinstance(error, KeyboardInterrupt):
        return Status.INTERRUPTED
    return Status.BAD_INPUT if isinstance(error, InputError) else Status.BROKEN


def is_bug(error: BaseException) -> bool:
    """Tell whether the error is none of those that bad input or the machine can cause."""
    foreseen = isinstance(error, RunError | OSError) or is_out_of_memory(error)
    return status_for(error) is Status.BROKEN and not foreseen


def report(error: BaseException) -> Status:
    """Say what has stopped the command, and return its status. A bug ends every MPI rank."""
    status = status_for(error)
    if status is Status.INTERRUPTED:
        from fsspnet.model.interruption import where_interrupted

        _tell(f"Interrupted. {where_interrupted(error) or ''}".rstrip())
    elif is_bug(error):
        report_bug(error)
        abort_ranks(status)
    else:
        _tell(f"Error: {message_of(error)}")
    return status


def report_bug(error: BaseException) -> None:
    import traceback

    _tell(
        "".join(traceback.format_exception(error))
        + f"Error: this is a bug in fsspnet {__version__}, or a broken installation, and no "
        "verdict. Please report it with the traceback above."
    )


def abort_ranks(status: Status) -> None:
    """End every MPI rank, if there are several. A normal exit would wait for them all."""
    world = getattr(sys.modules.get("fsspnet.net.cluster.mpi"), "WORLD", None)
    if world is not None and world.size > 1:
        flush_streams()
        time.sleep(0.5)  # mpiexec drops whatever it has not yet passed on, from any rank.
        world.Abort(status)


def status_after_output(status: int) -> int:
    """Return the command's own status, or a failure if what it printed has been lost."""
    flush_streams()
    if status == Status.INTERRUPTED:  # Ctrl-C ends the reader of a pipe too.
        return status
    if any(map(_is_closed_pipe, failures.values())):
        return Status.CLOSED_PIPE
    if "stdout" in failures:
        _tell(f"Error: cannot write to standard output: {failures['stdout'].strerror}")
        return Status.BROKEN
    return status


def _is_closed_pipe(error: OSError) -> bool:
    return isinstance(error, ConnectionError) or (os.name == "nt" and error.errno == errno.EINVAL)


def _tell(message: str) -> None:
    with suppress(OSError, ValueError):
        print(printable(message), file=sys.stderr, flush=True)
