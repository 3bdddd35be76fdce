"""`fsspnet worker`, which runs a share of a coordinator's cells."""

import math
import os
import signal
import sys
import threading
from functools import partial
from pathlib import Path

import click

from fsspnet.cli.options import (
    DEFAULT_ADDRESS,
    address_from,
    key_option,
    scenario_from,
    secret_option,
)
from fsspnet.cli.output import Status, complain


@click.command()
@click.option(
    "--connect",
    default=DEFAULT_ADDRESS,
    metavar="HOST:PORT",
    help=f"The coordinator. Default: {DEFAULT_ADDRESS}.",
)
@click.option(
    "--listen",
    metavar="HOST:PORT",
    help="Where other workers call. Default: a free port, on the way to the coordinator.",
)
@key_option(
    "automaton", metavar="FILE.py:NAME", help="The one Python automaton that a run may load here."
)
@click.option("--local", is_flag=True, hidden=True, help="Started by the coordinator itself.")
@key_option("join_timeout")
@secret_option
def worker(
    connect: str,
    listen: str | None,
    automaton: str | None,
    local: bool,
    join_timeout: str | None,
    secret_file: Path | None,
) -> None:
    """Run a share of a coordinator's cells, then exit. It may be started first."""
    import trio

    from fsspnet.cli.progress import print_progress
    from fsspnet.files.automata import load_automaton
    from fsspnet.files.secret import load_secret
    from fsspnet.model.fingerprint import own_code
    from fsspnet.net.cluster.rendezvous import TcpWorker
    from fsspnet.runs.fingerprint import user_code
    from fsspnet.runs.job import accept_job

    if not local:
        print_progress()
    own = scenario_from(None, {"automaton": automaton or None, "join_timeout": join_timeout})
    allowed = own.settings().get("automaton")
    if allowed:
        with own.blame("automaton"):
            load_automaton(allowed)  # Find a mistake now, not when the others are waiting.
    # Hash the code as it was loaded, since its files may be replaced while this process waits.
    own_code()
    user_code(allowed)
    if local:
        _exit_with_parent()  # Not sooner: on Windows, importing numpy hangs while stdin is read.
    tcp_worker = TcpWorker(
        address_from("--connect", connect),
        load_secret(secret_file),
        partial(accept_job, allowed=allowed),
        math.inf if local else own.or_default("join_timeout"),
        address_from("--listen", listen, default_port=0) if listen else None,
        patient=local,
        exit_process=_exit_now,
    )
    trio.run(tcp_worker.work)


def _exit_with_parent() -> None:
    """Make this process end when its parent does.

    The parent never writes to our standard input, so that becomes readable only when it dies.
    """

    def wait_and_exit() -> None:
        os.read(stdin, 1)
        os._exit(Status.BROKEN)

    # The pipe is moved away from standard input, where a later import could still stumble on it.
    stdin = os.dup(sys.stdin.fileno())
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), sys.stdin.fileno())
    threading.Thread(target=wait_and_exit, daemon=True).start()
    if sys.platform == "linux":  # The kernel can also end a process that no thread can run in.
        import fcntl

        fcntl.fcntl(stdin, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(stdin, fcntl.F_SETSIG, signal.SIGKILL)
        fcntl.fcntl(stdin, fcntl.F_SETFL, os.O_ASYNC)


def _exit_now(reason: str) -> None:
    """End the process from another thread, since the main one may be busy or hung."""
    try:
        complain(f"Error: {reason}")
    finally:
        os._exit(Status.BROKEN)
