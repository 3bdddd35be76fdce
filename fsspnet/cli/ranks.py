"""What differs when a command has been started by mpiexec."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from typing import TypeVar

import click

from fsspnet.cli.output import Status, complain
from fsspnet.model.errors import InputError, RunError, missing_extra, reason_for

Made = TypeVar("Made")
_SIZE_VARIABLES = ("PMI_SIZE", "OMPI_COMM_WORLD_SIZE", "MV2_COMM_WORLD_SIZE")


def rank_and_size() -> tuple[int, int]:
    """(0, 1) outside MPI, which is then never loaded."""
    sizes = [int(os.environ[name]) for name in _SIZE_VARIABLES if name in os.environ]
    if max(sizes, default=2 if "PMIX_RANK" in os.environ else 1) == 1:
        return 0, 1
    if find_spec("mpi4py") is None:
        raise missing_extra("Running under mpiexec", "mpi")
    try:
        from fsspnet.net.cluster.mpi import WORLD
    except (ImportError, RuntimeError) as error:
        raise InputError(f"mpi4py found no MPI library. Try: pip install mpich. {error}") from error
    if sizes and WORLD.size != sizes[0]:
        raise InputError("mpi4py uses another MPI than this mpiexec. Use the launcher of its own.")
    return WORLD.rank, WORLD.size


def on_every_rank(prepare: Callable[[], Made]) -> Made:
    """If `prepare` fails on any rank, all stop, and one of them says why."""
    from fsspnet.net.cluster.mpi import WORLD, gather_all

    failure = None
    try:
        made = prepare()
    except (InputError, RunError) as error:
        failure = error
    kinds = gather_all(type(failure).__name__ if failure else "")
    first = next((rank for rank, kind in enumerate(kinds) if kind), None)
    if first is None:
        return made
    if failure and first == WORLD.rank:
        raise failure
    raise click.exceptions.Exit(Status.BROKEN if kinds[first] == "RunError" else Status.BAD_INPUT)


@contextmanager
def ending_all_ranks_on_failure(timeout: float) -> Iterator[None]:
    """A normal exit would wait for every rank, and one of them may be hung."""
    from fsspnet.net.cluster.mpi import WORLD

    try:
        yield
    except (RunError, KeyboardInterrupt) as error:
        if WORLD.rank:
            time.sleep(timeout)  # Rank 0 saves the run and then ends us all, unless it is lost.
        complain(f"Error: {reason_for(error)}")
        sys.stdout.flush()
        WORLD.Abort(Status.BROKEN if isinstance(error, RunError) else Status.INTERRUPTED)
