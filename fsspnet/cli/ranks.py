"""What differs when a command has been started by mpiexec."""

import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from importlib.util import find_spec
from typing import TYPE_CHECKING, Final

import click

from fsspnet.cli.containers import message_of
from fsspnet.cli.launcher import OPT_OUT, Launch, launch, speaks_only_pmix
from fsspnet.cli.output import complain
from fsspnet.cli.status import Status, abort_ranks, is_bug, report, report_bug, status_for
from fsspnet.model.errors import InputError, KeyName, missing_extra
from fsspnet.runs.ranks import ALONE, Made, Ranks

if TYPE_CHECKING:
    from fsspnet.runs.runner import Opener

RANK_0_SECONDS: Final = 2
"""How long a rank that has failed leaves rank 0 to print what is finished."""
_GRACE_SECONDS: Final = 5


class _AnotherRankError(Exception):
    """Raised to end this rank's work, because another rank has failed."""


def current_ranks() -> Ranks:
    """Return the MPI world if a launcher started several ranks, or else this process alone.

    MPI is loaded only in the first case. Raise InputError if it cannot join the ranks.
    """
    told = launch()
    if told.size == 1:
        return ALONE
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
    return MpiRanks()


def _start_mpi() -> bool:
    """Initialize MPI, and tell whether that was possible.

    The MPICH from pip would abort under a launcher that speaks only PMIx, so it is not started.
    """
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
    """Return the message for a rank whose MPI counts other ranks than its launcher does."""
    from mpi4py import MPI

    return (
        f"the ranks cannot see each other: this is rank {told.rank} of {told.size or 'several'}, "
        f"but {MPI.get_vendor()[0]} counts {seen}. mpi4py uses another MPI than this launcher. Use "
        "the mpiexec of its own, give srun --mpi=pmix or --mpi=pmi2, or name the launcher's "
        f"library in MPI4PY_LIBMPI. For separate runs, set {OPT_OUT}=0."
    )


class MpiRanks(Ranks):
    """The MPI world. `Ranks` says what each method is for."""

    def __init__(self) -> None:
        from fsspnet.net.cluster import mpi

        self._mpi, self.rank, self.size = mpi, mpi.WORLD.rank, mpi.WORLD.size

    def gather(self, text: str) -> list[str]:
        return self._mpi.gather_all(text)

    def together(self, work: Callable[[], Made]) -> Made:
        failure = None
        try:
            made = work()
        except _AnotherRankError:
            pass
        except BaseException as error:
            failure = error
        if failure is None:
            statuses = self._mpi.gather_statuses(Status.OK)
        else:
            grace = _GRACE_SECONDS + self.rank / self.size
            statuses = self._mpi.gather_statuses(status_for(failure), grace)
        if failure and statuses is None:  # The others are hung, or too busy to notice.
            abort_ranks(report(failure))
        assert statuses is not None
        first = next((rank for rank, status in enumerate(statuses) if status), None)
        if first is None:
            return made
        if failure and first == self.rank:
            report(failure)
        raise click.exceptions.Exit(statuses[first])

    def stop_if_another_failed(self) -> None:
        if self._mpi.is_alarm_raised():
            raise _AnotherRankError

    @contextmanager
    def ending_all_on_failure(self, grace: float) -> Iterator[None]:
        try:
            yield
        except click.exceptions.Exit:  # The ranks have agreed on it.
            raise
        except BaseException as error:  # A normal exit would wait for a rank that may be hung.
            if is_bug(error):
                report_bug(error)
            if self.rank:
                time.sleep(grace)  # Rank 0 saves the run and then ends us all, unless it is lost.
            if not is_bug(error):
                complain(f"Error: {message_of(error)}")
            abort_ranks(status_for(error))

    def run_keys(self, flags: Mapping[str, object]) -> Mapping[str, object]:
        if flags["workers"] not in (None, str(self.size)):
            raise InputError(
                KeyName("workers"),
                f": under mpiexec the {self.size} ranks are the workers. Drop it.",
            )
        return {**flags, "workers": self.size}

    def opener(self) -> "Opener":
        from fsspnet.runs.over_mpi import open_ranks

        return open_ranks
