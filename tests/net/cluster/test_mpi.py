"""Runs and sweeps on real MPI ranks."""

import json
from pathlib import Path

import psutil
import pytest

import fsspnet
from tests.shapes import NAMES
from tests.support import FAILING, has_ended, mostly_in_the_sweep, records, wait_until


@pytest.mark.parametrize("topology", mostly_in_the_sweep(NAMES, "one-way-torus"))
def test_ranks_give_the_same_answer(mpiexec, topology):
    ranks = dict(zip(NAMES, [2, 3, 5, 2, 5, 3], strict=True))[topology]
    process = mpiexec(ranks, f"run --topology {topology} -n 4 --json")
    out, err = process.communicate(timeout=60)
    assert process.returncode == 0, err
    run_dir = json.loads(out)["run_dir"]
    assert records(run_dir) == records(fsspnet.run(topology=topology, n=4, out="alone").run_dir)
    assert fsspnet.open_run(run_dir).nodes[-1].worker > 0


def test_a_failed_synchronization_is_the_exit_status(mpiexec):
    assert mpiexec(2, "run --automaton", f"{FAILING}:Lonely").wait(60) == 1


def test_bad_input_is_reported_once(mpiexec):
    process = mpiexec(2, "run -n 1")
    _, err = process.communicate(timeout=60)
    assert (process.returncode, err.count("n must be at least 2")) == (2, 1)


def test_a_hung_rank_ends_the_run(mpiexec):
    process = mpiexec(2, "run -n 6 --timeout 2 --automaton", f"{FAILING}:Hanging")
    wait_until(lambda: Path("runs").exists())
    ranks = psutil.Process(process.pid).children()
    _, err = process.communicate(timeout=30)
    assert process.returncode == 3
    assert "at tick 6, worker 1 (rank 1) has spent 2 s in one step" in err
    assert fsspnet.open_run().verdict == "aborted"
    wait_until(lambda: all(map(has_ended, ranks)), seconds=10)


def test_verify_spreads_over_the_ranks(mpiexec):
    process = mpiexec(2, "verify halving --sizes 2..40 --time minimal --json")
    out, _ = process.communicate(timeout=60)
    alone = fsspnet.verify("halving", sizes="2..40", time="minimal")
    assert (process.returncode, json.loads(out)) == (1, alone.as_json())
