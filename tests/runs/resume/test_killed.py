"""Real processes, killed at seeded moments."""

import gzip
import json
import random
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import psutil
import pytest

import fsspnet
from fsspnet.store.checkpoint import read_checkpoint
from fsspnet.store.directory import create_run_dir
from tests.runs.resume.interruption import stopped_after
from tests.support import (
    history_has_begun,
    mostly_in_the_sweep,
    posix_only,
    records,
    ticks_kept,
    wait_until,
)

RUN_DIR = Path("runs/0001-ring-n120")
SCENARIO = {"topology": "ring", "n": 120, "time": "n + 400", "history": True}
FLAGS = "--topology ring -n 120 --time n+400 --history"
OFTEN = "--checkpoint-every 0.002"
"""So often that most kills fall within a checkpoint."""

KILLED_WITHIN_A_CHECKPOINT = """
import os, pathlib, signal, sys
from fsspnet.cli import main
replace, count = pathlib.Path.replace, []
def dying(partial, target):
    count.append(target.name)
    if count.count(os.environ["FILE"]) == 4:
        os.kill(os.getpid(), signal.SIGKILL)
    return replace(partial, target)
pathlib.Path.replace = dying
sys.exit(main())
"""


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    return records(fsspnet.run(out=tmp_path_factory.mktemp("undisturbed"), **SCENARIO).run_dir)


def checkpoint_time():
    checkpoint = read_checkpoint(RUN_DIR)
    return checkpoint.time if checkpoint else 0


def assert_readable_up_to_its_checkpoint(undisturbed):
    result, time = fsspnet.open_run(RUN_DIR), checkpoint_time()
    assert result.verdict == "aborted"
    assert 0 < time <= min(result.ticks, len(result.history(0)))
    for node, expected in zip(result.nodes, undisturbed[0], strict=True):
        assert node.woke_at == expected.woke_at or (not node.woke_at and expected.woke_at > time)


def wait_for_progress(chance):
    goal = checkpoint_time() + chance.randint(1, 60)
    wait_until(lambda: checkpoint_time() >= goal)
    time.sleep(chance.random() / 100)


@posix_only
@pytest.mark.parametrize("name", ["nodes.jsonl", "run.json", "checkpoint.msgpack.gz"])
def test_killed_between_the_files_of_a_checkpoint(spawn, monkeypatch, undisturbed, name):
    monkeypatch.setenv("FILE", name)
    assert spawn(f"run {FLAGS} {OFTEN}", program=("-c", KILLED_WITHIN_A_CHECKPOINT)).wait(30) == -9
    assert_readable_up_to_its_checkpoint(undisturbed)
    assert records(fsspnet.resume(checkpoint_every=100).run_dir) == undisturbed
    assert not list(RUN_DIR.glob(".*"))


@pytest.mark.parametrize("seed", mostly_in_the_sweep(range(2), 0))
@pytest.mark.parametrize(
    "workers", mostly_in_the_sweep(["1 2 1", "1 1 1", "2 3 1", "1 2 3"], "1 2 1")
)
def test_killed_again_and_again(spawn, undisturbed, workers, seed):
    chance = random.Random(seed)
    for line, count in zip(
        [f"run {FLAGS} {OFTEN}", "resume", "resume"], workers.split(), strict=True
    ):
        process = spawn(line if (line[:3], count) == ("run", "1") else f"{line} --workers {count}")
        wait_for_progress(chance)
        process.kill()
        process.communicate()
        if fsspnet.open_run().verdict != "aborted":
            break
        assert_readable_up_to_its_checkpoint(undisturbed)
    assert records(fsspnet.resume(workers=1, checkpoint_every=100).run_dir) == undisturbed


@pytest.mark.parametrize("seed", mostly_in_the_sweep(range(2), 0))
def test_a_killed_worker_is_replaced(spawn, undisturbed, seed):
    chance = random.Random(seed)
    process = spawn(f"run {FLAGS} {OFTEN} --workers 2 --retries 1 --fault", "delay 2ms")
    wait_for_progress(chance)
    chance.choice(psutil.Process(process.pid).children()).kill()
    _, err = process.communicate(timeout=60)
    assert process.returncode == 0, err
    assert "retry 1 of 1" in err
    nodes, history = records(RUN_DIR)
    assert [replace(node, faults=()) for node in nodes] == undisturbed[0]
    assert history == undisturbed[1]


def test_a_killed_rank_and_a_resume_on_more_ranks(mpiexec, undisturbed):
    process = mpiexec(2, f"run {FLAGS} {OFTEN}")
    wait_for_progress(random.Random(0))
    psutil.Process(process.pid).children()[-1].kill()
    process.communicate(timeout=60)
    assert_readable_up_to_its_checkpoint(undisturbed)
    out, err = mpiexec(3, "resume --json --checkpoint-every 100").communicate(timeout=60)
    assert json.loads(out)["verdict"] == "synchronized", err
    assert records(RUN_DIR) == undisturbed
    assert {node.worker for node in fsspnet.open_run().nodes} == {0, 1, 2}


def test_killed_before_any_checkpoint(spawn, cli):
    process = spawn("run -n 400 --history --checkpoint-every 1000")
    wait_until(history_has_begun)
    assert "still running" in cli("resume").err
    process.kill()
    process.communicate()
    assert "at time 5 of" in cli("logs --at 5").out
    assert cli("plot -o run.html").status == 0
    outcome = cli("resume --json")
    assert "from its start" in outcome.err
    assert outcome.json["fired_at"] == ticks_kept(fsspnet.open_run()) == 799


@pytest.mark.parametrize("torn", [1, 12, -3])
def test_a_torn_end_of_the_history_is_passed_over(cli, torn):
    path = stopped_after(6, Path("runs")) / "history.jsonl.gz"
    whole = path.read_bytes()
    path.write_bytes(whole + gzip.compress(b'{"time":8,"entr')[:torn])
    assert [tick.time for tick in fsspnet.open_run().history(0)] == [*range(1, 8)]
    assert cli("plot -o run.html").status == 0
    assert records(fsspnet.resume().run_dir) == records(fsspnet.run(out="runs").run_dir)


@pytest.mark.parametrize(
    "error", [MemoryError(), ExceptionGroup("", [MemoryError("of 3 GiB")] * 2)]
)
def test_running_out_of_memory_is_one_message(cli, monkeypatch, error):
    async def step(_):
        raise error

    monkeypatch.setattr("fsspnet.net.shard.Shard.step", step)
    outcome = cli("run")
    assert (outcome.status, outcome.err) == (3, "Error: out of memory\n")
    assert "to finish it: fsspnet resume runs" in outcome.out


def test_runs_started_together_get_distinct_numbers():
    with ThreadPoolExecutor(8) as pool:
        made = list(pool.map(lambda title: create_run_dir(Path("runs"), f"n{title}"), range(100)))
    assert len({path.name[:4] for path in made}) == 100
    assert not list(Path("runs").glob(".*"))
