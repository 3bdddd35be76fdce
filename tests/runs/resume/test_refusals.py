"""What cannot be resumed is refused in one message, and stays as it was."""

import gzip
from pathlib import Path

import pytest

import fsspnet
from fsspnet.model.fingerprint import own_code
from fsspnet.runs.resume import plan_again, take_up
from fsspnet.store.checkpoint import read_checkpoint, write_checkpoint
from tests.runs.resume.interruption import a_new_process, stopped_after

OUT = Path("runs")
CHECKPOINT = "checkpoint.msgpack.gz"


def assert_refused(cli, run_dir, message):
    before = {path: path.read_bytes() for path in run_dir.iterdir()}
    outcome = cli("resume", run_dir)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err
    assert {path: path.read_bytes() for path in run_dir.iterdir()} == before


def append(path, text):
    path.write_text(path.read_text() + text)


@pytest.mark.parametrize("name", ["scenario.toml", "topology.toml", "rules.txt", "settled.json"])
def test_a_changed_scenario(cli, name):
    run_dir = stopped_after(3, OUT, rules="halving")
    append(run_dir / name, "seed = 1\n")
    assert_refused(cli, run_dir, f"{name} differs")


@pytest.mark.parametrize("changed", ["code/mine.py", "code/delays.py", "code/deeper/more.py"])
def test_changed_code_of_the_users(cli, write, changed):
    write(
        "code/mine.py", "from delays import LAG\nfrom tests.lookalikes import Pair\nit = Pair()\n"
    )
    write("code/delays.py", "LAG = 1\ndef later():\n    from deeper import more\n")
    write("code/deeper/more.py", "")
    run_dir = stopped_after(2, OUT, automaton="code/mine.py:it", n=2)
    append(Path(changed), "LAG = 2\n")
    a_new_process(Path.cwd())
    assert_refused(cli, run_dir, f"{changed.removeprefix('code/')} differs")
    a_new_process(Path.cwd())


def test_changed_code_of_our_own(cli, monkeypatch):
    run_dir = stopped_after(3, OUT)
    monkeypatch.setitem(own_code(), "fsspnet/runs/runner.py", "another digest")
    assert_refused(cli, run_dir, "fsspnet/runs/runner.py differs")


def test_a_checkpoint_of_a_later_release(cli):
    run_dir = stopped_after(3, OUT)
    write_checkpoint(run_dir, read_checkpoint(run_dir)._replace(version="0.10.0"))
    assert_refused(cli, run_dir, "was written by fsspnet 0.10.0")


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[:-5],
        lambda data: data[:40] + bytes([data[40] ^ 1]) + data[41:],
        lambda data: gzip.compress(b"\x01"),
    ],
)
def test_a_damaged_checkpoint_can_be_deleted(cli, damage):
    path = stopped_after(3, OUT) / CHECKPOINT
    path.write_bytes(damage(path.read_bytes()))
    assert_refused(cli, path.parent, f"{CHECKPOINT}: is damaged")
    path.unlink()
    assert fsspnet.resume().fired_at == 15


def test_a_history_that_does_not_reach_the_checkpoint(cli):
    path = stopped_after(3, OUT) / "history.jsonl.gz"
    path.write_bytes(path.read_bytes()[:100])
    assert_refused(cli, path.parent, "history.jsonl.gz is damaged")


def test_a_run_that_another_holds(cli):
    run_dir = stopped_after(3, OUT)
    holder = take_up(run_dir, plan_again(run_dir, {}))
    assert_refused(cli, run_dir, "still running in another process")
    holder._writer.close()
    assert cli("resume").status == 0


@pytest.mark.parametrize(("line", "status"), [("run", 0), ("run --max-ticks 3", 1)])
def test_a_finished_run_says_so_and_keeps_its_status(cli, line, status):
    first, again = cli(line), cli("resume 1")
    assert (again.status, again.out) == (status, first.out)
    assert "has already finished" in again.err
    assert fsspnet.resume() == fsspnet.open_run()


@pytest.mark.parametrize("flag", ["--retries -1", "--checkpoint-every 0", "--workers none"])
def test_bad_flags(cli, flag):
    stopped_after(3, OUT)
    outcome = cli(f"resume {flag}")
    assert outcome.status == 2
    assert flag.split()[0] in outcome.err
