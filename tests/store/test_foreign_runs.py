"""Looking at a run executes nothing that came with it, and reads nothing outside it."""

import os
import re
import shutil
from hashlib import sha256
from pathlib import Path

import pytest

import fsspnet
from tests.support import FAILING, ROOT, posix_only

MARKING = FAILING.read_text() + "\nopen('executed', 'w').close()\n"
LOOKS = [
    "plot theirs -o out.html",
    "plot theirs -n 5 -o out.html",
    "plot theirs/scenario.toml -o out.html",
    "logs theirs --at 1",
]


def executed():
    found = Path("executed").exists()
    Path("executed").unlink(missing_ok=True)
    return found


def rewrite(key, value):
    path = Path("theirs/scenario.toml")
    path.write_text(f'{key} = "{value}"\n' + re.sub(f"(?m)^{key} = .*\n", "", path.read_text()))


@pytest.fixture
def mine(write):
    write("code/mine.py", MARKING)
    result = fsspnet.run(automaton="code/mine.py:Correct", n=4, history=False, out="runs")
    assert executed()
    return result.run_dir


@pytest.fixture
def theirs(mine):
    shutil.rmtree(os.environ["FSSPNET_TRUSTED"])
    return shutil.copytree(mine, Path("theirs"))


def test_a_run_keeps_its_code_and_says_which_it_loads(cli, write):
    path = write("mine.py", MARKING).resolve()
    assert f"Loading Python code: {path}:Correct" in cli("run --automaton mine.py:Correct").err
    assert Path("runs/latest/automaton.py").read_bytes() == path.read_bytes()
    digest = sha256(path.read_bytes()).hexdigest()
    assert Path("runs/latest/automaton.sha256").read_text() == f"{digest}  automaton.py\n"
    path.unlink()
    again = cli("run runs/latest")
    assert (again.status, "automaton.py:Correct" in again.err) == (0, True)


def test_resume_says_which_code_it_loads(cli, mine):
    summary = mine / "run.json"
    summary.write_text(summary.read_text().replace('"synchronized"', '"aborted"'))
    Path("code/mine.py").unlink()
    resumed = cli("resume")
    assert f"Loading Python code: {mine.resolve() / 'automaton.py'}:Correct" in resumed.err
    assert resumed.status == 0


@pytest.mark.parametrize("kept_a_copy", [True, False])
def test_a_strangers_code_runs_only_once_it_is_trusted(cli, theirs, kept_a_copy):
    if not kept_a_copy:
        (theirs / "automaton.py").unlink()
    for look in LOOKS:
        refused = cli(look)
        assert (refused.status, "fsspnet trust theirs" in refused.err) == (2, True)
    for look in ("logs theirs --node 1", "diff theirs theirs", "runs", "trust theirs"):
        assert cli(look).status == 0
    assert not executed()
    for look in LOOKS:
        assert (cli(look).status, executed()) == (0, True)


def test_python_refuses_too(theirs):
    result = fsspnet.open_run(theirs)
    for look in (result.page, lambda: result.history(1), lambda: fsspnet.plot(theirs, "a.html")):
        with pytest.raises(fsspnet.InputError, match="fsspnet trust"):
            look()
    assert not executed()


def test_kept_history_needs_no_trust(cli, write):
    write("mine.py", MARKING)
    cli("run --automaton mine.py:Correct")
    shutil.rmtree(os.environ["FSSPNET_TRUSTED"])
    assert executed()
    assert (cli("plot -o out.html").status, executed()) == (0, False)


def test_ones_own_run_replays_from_its_copy(cli, mine, write):
    write("code/mine.py", "raise ValueError")
    assert cli("plot -o out.html").status == 0


@pytest.mark.parametrize("automaton", ["automaton.py:Correct", "../code/mine.py:Lonely", "this:s"])
def test_trust_is_for_one_path_and_name(cli, mine, automaton):
    shutil.copytree(mine, "theirs")
    rewrite("automaton", automaton)
    assert ("fsspnet trust" in cli(LOOKS[0]).err, executed()) == (True, False)


def test_trust_is_for_one_content(cli, mine, write):
    other = (MARKING + "# changed\n").encode()
    write(mine / "automaton.py", other)
    assert "has been changed" in cli("plot -o out.html").err
    write(mine / "automaton.sha256", sha256(other).hexdigest())
    assert ("fsspnet trust" in cli("plot -o out.html").err, executed()) == (True, False)


def test_trusted_code_imports_nothing_from_the_run(cli, write):
    optional = "\ntry:\n    import extras_of_mine\nexcept ImportError:\n    pass\n"
    write("code/mine.py", FAILING.read_text() + optional)
    cli("run --no-history --automaton code/mine.py:Correct")
    write("runs/latest/extras_of_mine.py", MARKING)
    assert (cli("plot -o out.html").status, executed()) == (0, False)


def test_a_scenario_cannot_pose_as_a_run(cli, theirs, write):
    write("sent/latest", 'automaton = "../code/mine.py:Correct"')
    shutil.copytree(theirs, "sent/run.toml", ignore=shutil.ignore_patterns("run.json"))
    assert [cli("plot -o out.html", path).status for path in Path("sent").iterdir()] == [2, 2]
    assert not executed()


@pytest.fixture
def table_run():
    shutil.copytree(ROOT / "tests/released/format-1/table", "outside")
    return shutil.copytree("outside", Path("theirs"))


@pytest.mark.parametrize(("key", "name"), [("rules", "rules.txt"), ("topology", "topology.toml")])
def test_a_path_may_not_lead_outside(cli, table_run, key, name):
    for path in (f"../outside/{name}", Path("outside", name).resolve().as_posix()):
        rewrite(key, path)
        for look in LOOKS:
            refused = cli(look)
            assert (refused.status, f"key '{key}'" in refused.err) == (2, True)


@posix_only
@pytest.mark.parametrize(
    "name",
    ["run.json", "nodes.jsonl", "history.jsonl.gz", "scenario.toml", "topology.toml", "rules.txt"],
)
def test_a_link_may_not_lead_outside_nor_a_pipe_stand_for_a_file(cli, table_run, name):
    (table_run / name).unlink(missing_ok=True)
    (table_run / name).symlink_to(f"../outside/{name}")
    assert "leads out of the run directory" in cli(LOOKS[0]).err
    if name != "run.json":
        (table_run / name).unlink()
        os.mkfifo(table_run / name)
        assert "not an ordinary file" in cli(LOOKS[0]).err


@posix_only
@pytest.mark.parametrize("rules", ["../outside/rules.txt", "../pipe", ".pipe"])
def test_resume_reads_no_table_from_outside_nor_from_a_pipe(cli, table_run, rules):
    summary = table_run / "run.json"
    summary.write_text(re.sub(r'"verdict": ".*"', '"verdict": "aborted"', summary.read_text()))
    for pipe in ("pipe", "theirs/.pipe"):
        os.mkfifo(pipe)
    rewrite("rules", rules)
    refused = cli("resume theirs")
    assert (refused.status, "key 'rules'" in refused.err) == (2, True)
    rewrite("rules", "rules.txt")
    assert "Resuming theirs from its start" in cli("resume theirs").err


def test_a_resumed_run_keeps_the_code_that_finished_it(cli, mine, write):
    summary = mine / "run.json"
    summary.write_text(summary.read_text().replace('"synchronized"', '"aborted"'))
    mended = write("code/mine.py", MARKING + "# mended\n").read_bytes()
    assert cli("resume").status == 0
    assert (mine / "automaton.py").read_bytes() == mended
    assert cli("logs --at 2").status == 0
