"""What differs when a command has been started by mpiexec."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from typing import Final, TypeVar

import click

from fsspnet.cli.launcher import OPT_OUT, Launch, launch, speaks_only_pmix
from fsspnet.cli.output import complain
from fsspnet.cli.status import Status, abort_ranks, is_bug, report, report_bug, status_for
from fsspnet.model.errors import InputError, missing_extra, reason_for

Made = TypeVar("Made")
_GRACE_SECONDS: Final = 5


class _AnotherRankError(Exception):
    """This rank's work is of no use any more."""


def rank_and_size() -> tuple[int, int]:
    """(0, 1) outside MPI, which is then never loaded."""
    told = launch()
    if told.size == 1:
        return 0, 1
    if find_spec("mpi4py") is None:
        raise missing_extra("Running under mpiexec or srun", "mpi")
    try:
        started = _start_mpi()
    except Exception as error:
        raise InputError(
            f"mpi4py cannot be imported ({type(error).__name__}: {error}). If it found no MPI "
            "library, try: pip install mpich. Otherwise reinstall it."
        ) from error
    if not started:
        raise InputError(_cut_off(told, 1))
    from fsspnet.net.cluster.mpi import WORLD

    if WORLD.size != (told.size or WORLD.size) or WORLD.size <= told.rank:
        raise InputError(_cut_off(told, WORLD.size))
    return WORLD.rank, WORLD.size


def _start_mpi() -> bool:
    """Not if it is the MPICH from pip under a launcher that speaks only PMIx: that would abort."""
    import mpi4py

    mpi4py.rc(initialize=False, finalize=True)
    from mpi4py import MPI

    if MPI.Is_initialized():
        return True
    if speaks_only_pmix():
        from importlib import metadata

        vendor, version = MPI.get_vendor()
        from_pip = [found.version for found in metadata.distributions(name="mpich")]
        if vendor == "MPICH" and ".".join(map(str, version)) in from_pip:
            return False
    MPI.Init_thread()
    return True


def _cut_off(told: Launch, seen: int) -> str:
    from mpi4py import MPI

    return (
        f"the ranks cannot see each other: this is rank {told.rank} of {told.size or 'several'}, "
        f"but {MPI.get_vendor()[0]} counts {seen}. mpi4py uses another MPI than this launcher. Use "
        "the mpiexec of its own, give srun --mpi=pmix or --mpi=pmi2, or name the launcher's "
        f"library in MPI4PY_LIBMPI. For separate runs, set {OPT_OUT}=0."
    )


def on_every_rank(prepare: Callable[[], Made]) -> Made:
    """If `prepare` fails on any rank, all stop, and one of them says why."""
    from fsspnet.net.cluster.mpi import WORLD, gather_statuses

    failure = None
    try:
        made = prepare()
    except _AnotherRankError:
        pass
    except BaseException as error:
        failure = error
    if failure is None:
        statuses = gather_statuses(Status.OK)
    else:
        statuses = gather_statuses(status_for(failure), _GRACE_SECONDS + WORLD.rank / WORLD.size)
    if failure and statuses is None:  # The others are hung, or too busy to notice.
        abort_ranks(report(failure))
    assert statuses is not None
    first = next((rank for rank, status in enumerate(statuses) if status), None)
    if first is None:
        return made
    if failure and first == WORLD.rank:
        report(failure)
    raise click.exceptions.Exit(statuses[first])


def stop_if_another_rank_failed() -> None:
    """For long work inside `on_every_rank` to call now and then."""
    from fsspnet.net.cluster.mpi import is_alarm_raised

    if is_alarm_raised():
        raise _AnotherRankError


@contextmanager
def ending_all_ranks_on_failure(timeout: float) -> Iterator[None]:
    """A normal exit would wait for every rank, and one of them may be hung."""
    from fsspnet.net.cluster.mpi import WORLD

    try:
        yield
    except click.exceptions.Exit:  # The ranks have agreed on it.
        raise
    except BaseException as error:
        if is_bug(error):
            report_bug(error)
        if WORLD.rank:
            time.sleep(timeout)  # Rank 0 saves the run and then ends us all, unless it is lost.
        if not is_bug(error):
            complain(f"Error: {reason_for(error)}")
        abort_ranks(status_for(error))
