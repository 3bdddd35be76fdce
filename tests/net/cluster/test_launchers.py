"""Starting and ending under MPICH, Open MPI, and the variables that Slurm sets."""

import json
import signal
from pathlib import Path

import psutil
import pytest

import fsspnet
from fsspnet.cli.launcher import launch
from tests.net.cluster.processes import slow_run, wait_for_ticks
from tests.support import FAILING, has_ended, mostly_in_the_sweep, records, wait_until

TERMINAL = "SLURM_PTY_PORT=4000 SLURM_PROCID=0 SLURM_STEP_NUM_TASKS=2 PMI_FD=9 PMI_JOBID=7.0"
RANK = "import os\nRANK = int(os.environ.get('PMI_RANK') or os.environ['OMPI_COMM_WORLD_RANK'])\n"


@pytest.fixture(params=["mpiexec", pytest.param("open_mpi", marks=pytest.mark.sweep)])
def any_mpi(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def variables(monkeypatch):
    def set_all(text):
        for assignment in text.split():
            monkeypatch.setenv(*assignment.split("="))

    return set_all


@pytest.mark.parametrize(
    ("given", "rank", "size"),
    [
        ("", 0, 1),
        ("PMIX_RANK=0 SLURM_PROCID=0 SLURM_NTASKS=1", 0, 1),
        ("PMIX_RANK=0 SLURM_PROCID=0 SLURM_NTASKS=8 SLURM_STEP_NUM_TASKS=1", 0, 1),
        ("SLURM_PROCID=0 SLURM_NTASKS=8", 0, 1),  # a batch script
        ("SLURM_PROCID=0 SLURM_STEP_NUM_TASKS=8 SLURM_PTY_PORT=4000", 0, 1),
        ("SLURM_PROCID=0 SLURM_NTASKS=8 SLURM_STEP_NUM_TASKS=4", 0, 4),
        ("PMIX_RANK=3 SLURM_PROCID=3 SLURM_NTASKS=8", 3, 8),
        ("PMI_RANK=5 PMI_SIZE=6 SLURM_PROCID=1 SLURM_STEP_NUM_TASKS=2", 5, 6),
        ("OMPI_COMM_WORLD_RANK=0 OMPI_COMM_WORLD_SIZE=1 PMIX_RANK=0 SLURM_NTASKS=8", 0, 1),
        (f"{TERMINAL} PMI_RANK=0 PMI_SIZE=2", 0, 1),
        (f"{TERMINAL} PMI_RANK=0 PMI_SIZE=2 MPI_LOCALNRANKS=2", 0, 2),  # mpiexec in that shell
        (f"{TERMINAL} PMI_RANK=1 PMI_SIZE=2", 1, 2),
        (f"{TERMINAL} PMI_RANK=0 PMI_SIZE=3", 0, 3),
        (f"{TERMINAL} PMI_SIZE=2 OMPI_COMM_WORLD_RANK=0 OMPI_COMM_WORLD_SIZE=2", 0, 2),
        ("PMIX_RANK=2", 2, None),
        ("PMI_SIZE=many", 0, 1),
        ("PMI_RANK=1 PMI_SIZE=2 FSSPNET_MPI=0", 0, 1),
    ],
)
def test_what_the_launcher_says(variables, given, rank, size):
    variables(given)
    assert launch() == (rank, size)


@pytest.mark.usefixtures("mpiexec")
@pytest.mark.parametrize("given", ["SLURM_PROCID=0 SLURM_STEP_NUM_TASKS=2", "PMIX_RANK=1"])
def test_ranks_that_cannot_see_each_other_make_no_run(spawn, variables, given):
    variables(given)
    process = spawn("run")
    _, err = process.communicate(timeout=60)
    assert (process.returncode, "cannot see each other" in err) == (2, True), err
    assert not Path("runs").exists()


def test_an_mpiexec_counts_in_the_terminal_of_srun(mpiexec, variables):
    variables(f"{TERMINAL} PMI_RANK=0 PMI_SIZE=2")
    process = mpiexec(2, "run -n 4")
    _, err = process.communicate(timeout=60)
    assert process.returncode == 0, err
    assert fsspnet.open_run().nodes[-1].worker == 1


def test_open_mpi_gives_the_same_answer(open_mpi):
    process = open_mpi(2, "run torus --json")
    out, err = process.communicate(timeout=60)
    assert process.returncode == 0, err
    run_dir = json.loads(out)["run_dir"]
    assert records(run_dir) == records(fsspnet.run("torus", out="alone").run_dir)
    assert fsspnet.open_run(run_dir).nodes[-1].worker == 1


@pytest.mark.parametrize(
    ("place", "error", "status", "message"),
    [
        ("sweep.run_sweep", "KeyboardInterrupt", 130, "nterrupted"),
        pytest.param(
            "verification.conclude", "OSError('disk gone')", 3, "disk gone", marks=pytest.mark.sweep
        ),
    ],
)
def test_verify_ends_if_one_rank_fails(any_mpi, write, place, error, status, message):
    breaking = f"""
import fsspnet.runs.sweep, fsspnet.runs.verification
def fail(*_, **__):
    raise {error}
if RANK == 1:
    fsspnet.runs.{place}.__code__ = fail.__code__
"""
    write("mine.py", FAILING.read_text() + RANK + breaking)
    process = any_mpi(2, "verify --sizes 2..9 --automaton mine.py:Correct")
    _, err = process.communicate(timeout=40)
    assert (process.returncode, err.count(message)) == (status, 1), err


def test_verify_ends_if_one_rank_fails_while_another_is_hung(any_mpi, write):
    write("mine.py", RANK + "import time\ntime.sleep(100 * (1 - RANK))\nraise ValueError('mine')")
    process = any_mpi(2, "verify mine.py")
    _, err = process.communicate(timeout=40)
    assert (process.returncode, err.count("ValueError")) == (2, 1), err


@pytest.mark.parametrize("victim", mostly_in_the_sweep(["launcher", 0, 1], 1))
def test_a_stopped_job_keeps_its_records_and_resumes(any_mpi, victim):
    process = any_mpi(2, "run", *slow_run(3))
    wait_for_ticks()
    ranks = sorted(psutil.Process(process.pid).children(), key=lambda rank: rank.pid)
    if victim == "launcher":
        process.send_signal(signal.SIGINT)
    else:
        ranks[victim].kill()
    process.communicate(timeout=40)
    if "openmpi" in str(process.args[0]):  # MPICH's gforker gives 0 for a rank that was killed.
        assert process.returncode != 0
    wait_until(lambda: all(map(has_ended, ranks)), seconds=10)
    stopped = fsspnet.open_run()
    assert (stopped.verdict, stopped.nodes[1].woke_at) == ("aborted", 2)
    assert any_mpi(2, "resume").wait(60) == 0
    assert fsspnet.open_run().fired_at == 2 * 15 - 1
