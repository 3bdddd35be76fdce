import errno
import json
import signal
from pathlib import Path

import pytest

import fsspnet
from fsspnet.store import writer
from tests.support import ROOT, history_has_begun, posix_only, ticks_kept, wait_until


def test_a_run_opens_again_as_it_was():
    result = fsspnet.run("torus", out="runs")
    again = fsspnet.open_run(result.run_dir)
    assert again == result
    assert again.nodes == result.nodes
    assert ticks_kept(again) == 10


def test_a_run_is_never_overwritten_and_the_latest_is_found():
    first, second = (fsspnet.run(n=4, out="runs").run_dir for _ in range(2))
    assert first != second
    assert fsspnet.open_run().run_dir == second
    assert fsspnet.open_run(first).verdict == "synchronized"


def test_the_saved_scenario_needs_no_other_file(write):
    write("mine.toml", 'dimensions = 2\nwrap = true\ndirection = "one-way"')
    result = fsspnet.run(topology="mine.toml", n=3, out="runs")
    Path("mine.toml").unlink()
    assert fsspnet.run(result.run_dir).nodes == result.nodes


def test_history_is_kept_for_small_runs_and_on_request(monkeypatch):
    monkeypatch.setattr("fsspnet.model.limits.HISTORY_BY_DEFAULT_CELL_TICKS", 100)
    runs = [{"n": 4}, {"n": 10}, {"n": 10, "history": True}]
    kept = [(fsspnet.run(out="runs", **run).run_dir / "history.jsonl.gz").exists() for run in runs]
    assert kept == [True, False, True]


def assert_aborted_whole(nodes):
    result = fsspnet.open_run()
    assert result.verdict == "aborted"
    assert len(result.nodes) == nodes
    assert result.nodes[1].woke_at == 2
    assert 0 < ticks_kept(result) <= result.ticks
    assert not list(result.run_dir.glob(".*"))


@posix_only
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_an_interrupted_run_is_kept(spawn, name):
    process = spawn("run -n 3000 --history --json")
    wait_until(history_has_begun)
    process.send_signal(getattr(signal, name))
    out, err = process.communicate(timeout=30)
    assert (process.returncode, json.loads(out)["verdict"]) == (130, "aborted")
    assert "Traceback" not in err
    assert_aborted_whole(3000)


@posix_only
@pytest.mark.usefixtures("untraced")
def test_a_history_that_cannot_grow_aborts_the_run(spawn):
    import resource

    def cap_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (150_000, 150_000))

    process = spawn("run -n 600 --history", preexec_fn=cap_files)
    _, err = process.communicate(timeout=60)
    assert process.returncode == 3
    assert "cannot write to" in err
    assert_aborted_whole(600)


def test_a_disk_that_fills_at_the_very_end_is_no_success(monkeypatch):
    attempt_write = writer.write_nodes

    def full_disk(run_dir, nodes, **_):
        if list(nodes):
            raise OSError(errno.ENOSPC, "No space left on device")
        attempt_write(run_dir, [])

    monkeypatch.setattr(writer, "write_nodes", full_disk)
    with pytest.raises(fsspnet.RunError, match="No space left"):
        fsspnet.run(out="runs")
    assert fsspnet.open_run().verdict == "aborted"


@pytest.mark.parametrize(
    ("content", "message"),
    [("{", "is damaged"), ("[]", "is damaged"), ('{"format": 99}', "Upgrade")],
)
def test_a_summary_that_cannot_be_read(content, message):
    (fsspnet.run(out="runs").run_dir / "run.json").write_text(content)
    with pytest.raises(fsspnet.InputError, match=message):
        fsspnet.open_run()


def test_missing_nodes_are_not_passed_over(cli):
    (fsspnet.run(out="runs").run_dir / "nodes.jsonl").write_text("")
    assert "logs 0 of 8 nodes" in cli("logs").err


def test_a_run_names_the_version_that_made_it():
    saved = json.loads((fsspnet.run(out="runs").run_dir / "run.json").read_text())
    assert saved["version"] == fsspnet.open_run().version == fsspnet.__version__
    assert fsspnet.open_run(ROOT / "tests/released/format-1/table").version is None


@posix_only
@pytest.mark.usefixtures("untraced")
def test_a_run_whose_files_fit_a_limit_on_size_is_made(spawn):
    import resource

    def cap_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (45_000, 45_000))  # less than the spare space

    process = spawn("run -n 150 --history", preexec_fn=cap_files)
    process.communicate(timeout=60)
    assert (process.returncode, ticks_kept(fsspnet.open_run())) == (0, 299)
