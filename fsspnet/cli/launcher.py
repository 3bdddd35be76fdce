"""What a launcher such as mpiexec or srun says of this process, read without loading MPI."""

import os
from typing import Final, NamedTuple

OPT_OUT: Final = "FSSPNET_MPI"
_RANK_AND_SIZE: Final = (  # An mpiexec inherits the variables of Slurm, so its own come first.
    ("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"),
    ("MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE"),
    ("PMI_RANK", "PMI_SIZE"),
)
_SET_BY_MPIEXEC: Final = {"MPI_LOCALNRANKS", "PMI_DEBUG"}  # by Hydra, and by gforker


class Launch(NamedTuple):
    rank: int
    size: int | None
    """The number of ranks, or None if the launcher does not say and only MPI can tell."""


ALONE: Final = Launch(0, 1)


def launch() -> Launch:
    """Return this process's rank and the number of ranks, as the launcher's variables give them."""
    if os.environ.get(OPT_OUT) == "0":
        return ALONE
    for rank_variable, size_variable in _RANK_AND_SIZE:
        size = _number(size_variable)
        if size and not (size_variable == "PMI_SIZE" and _is_pmi_of_a_terminal()):
            return Launch(_number(rank_variable) or 0, size)
    if (rank := _number("PMI_ID")) is not None:
        return Launch(rank, None)
    if "SLURM_PTY_PORT" in os.environ:  # Only the first task of `srun --pty` has the terminal.
        return ALONE
    rank, task = _number("PMIX_RANK"), _number("SLURM_PROCID") or 0
    # A batch script runs once, whatever SLURM_NTASKS says. Only srun makes a step of many tasks.
    tasks = _number("SLURM_STEP_NUM_TASKS")
    if tasks or task or rank is not None:
        return Launch(rank or task, tasks or _number("SLURM_NTASKS"))
    return ALONE


def _is_pmi_of_a_terminal() -> bool:
    """Tell whether the PMI variables are those that `srun --mpi=pmi2 --pty` gave to its shell.

    They then repeat Slurm's own numbers. An mpiexec in that shell may happen to give the same ones,
    but it also sets a variable that srun does not.
    """
    if "SLURM_PTY_PORT" not in os.environ or _SET_BY_MPIEXEC & os.environ.keys():
        return False
    tasks = _number("SLURM_STEP_NUM_TASKS") or _number("SLURM_NTASKS")
    return not _number("PMI_RANK") and tasks in (None, _number("PMI_SIZE"))


def speaks_only_pmix() -> bool:
    """Tell whether the launcher offers PMIx, and not the older PMI that MPICH needs."""
    return "PMIX_RANK" in os.environ and not {"PMI_FD", "PMI_PORT"} & os.environ.keys()


def _number(variable: str) -> int | None:
    value = os.environ.get(variable, "")
    return int(value) if value.isdecimal() else None
