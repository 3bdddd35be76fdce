"""What is run and printed under Compose, tested without containers."""

from pathlib import Path

import pytest

from fsspnet.cli import running
from fsspnet.cli.output import Status
from fsspnet.runs.job import accept_job, describe_job
from tests.support import FAILING, ROOT


@pytest.fixture(autouse=True)
def _under_compose(monkeypatch):
    monkeypatch.setenv("FSSPNET_COMPOSE", "1")


@pytest.mark.parametrize(
    ("flags", "advice"),
    [
        ("--workers many", "Error: FSSPNET_WORKERS: "),
        ("--workers 2 --topology nowhere", "Error: FSSPNET_TOPOLOGY: "),
        ("--workers 2 --max-ticks soon", "Flags go in FSSPNET_FLAGS"),
        ("--workers 2 --no-such-flag", "Flags go in FSSPNET_FLAGS"),
    ],
)
def test_advice_names_the_variable(cli, flags, advice):
    refused = cli(f"coordinator --listen 127.0.0.1:0 {flags}")
    assert (refused.status, advice in refused.err) == (2, True), refused.err


def test_a_misspelt_automaton_is_found_before_any_worker_is_awaited(cli, monkeypatch):
    monkeypatch.setenv("FSSPNET_AUTOMATON", "mien.py")
    refused = cli("coordinator --listen 127.0.0.1:0 --workers 2")
    assert (refused.status, "FSSPNET_AUTOMATON: there is no file" in refused.err) == (2, True)


RULES = """
def step(left, me, right):
    return "F" if me == "G" else me
"""
ROLES = "--general G --quiescent Q --firing F --border B"


@pytest.fixture
def coordinate(cli, write, monkeypatch):
    """Gives the coordinator's outcome, and the plans that it would have run."""
    write("mine.py", FAILING.read_text())
    write("copy.py", FAILING.read_text())
    write("mine.toml", 'n = 5\nautomaton = "mine.py:Correct"')
    write("mine.txt", (ROOT / "scenarios" / "halving.txt").read_text())
    write("rules.py", RULES)
    write("cities.txt", "Oslo Bergen\nBergen Bodo\n")
    plans = []
    monkeypatch.setattr("fsspnet.runs.runner.Run", lambda plan, *_: plans.append(plan))
    monkeypatch.setattr(running, "run_and_report", lambda *_: Status.OK)

    def start(variables, flags):
        for pair in variables.split():
            monkeypatch.setenv(*f"FSSPNET_{pair}".split("="))
        given = "coordinator --workers 3 --listen 127.0.0.1:0 --secret-file secret"
        return cli(f"{given} {flags}"), plans

    return start


@pytest.mark.parametrize(
    ("variables", "flags", "cells", "automaton"),
    [
        ("", "", 81, None),
        ("", "-n 4", 16, None),
        ("", "line -n 4", 4, None),
        ("SCENARIO=square", "-n 3", 9, None),
        ("TOPOLOGY=cities.txt", "", 3, None),
        ("", "--topology cities.txt", 3, None),
        ("", "--topology one-way-ring", 8, None),
        ("TOPOLOGY=ring", "--topology ring", 8, None),
        ("", "--rules mine.txt", 8, None),
        ("", f"--rules rules.py:step {ROLES}", 8, None),
        ("AUTOMATON=mine.py:Correct", "", 8, "mine.py:Correct"),
        ("AUTOMATON=mine.py:Correct SCENARIO=line", "-n 4", 4, "mine.py:Correct"),
        ("AUTOMATON=copy.py:Correct SCENARIO=mine.toml", "", 5, "mine.py:Correct"),
        ("", "--automaton mine.py:Correct", 8, "mine.py:Correct"),
        ("SCENARIO=mine.toml", "", 5, "mine.py:Correct"),
        ("SCENARIO=mine.py:Correct", "", 8, "mine.py:Correct"),
    ],
)
def test_what_is_named_once_reaches_the_workers(coordinate, variables, flags, cells, automaton):
    done, plans = coordinate(variables, flags)
    assert done.status == 0, done.err
    shared = Path("secret.automaton")
    allowed = shared.read_text() if shared.exists() else None
    assert allowed == (automaton and str(Path.cwd() / automaton))
    assert plans[0].candidate.built_in == (not automaton and "--rules" not in flags)
    assert accept_job(describe_job(plans[0]), allowed).squad.network.cells == cells


@pytest.mark.parametrize(
    ("variables", "flags"),
    [
        ("SCENARIO=line", "ring"),
        ("TOPOLOGY=line", "--topology ring"),
        ("RETRIES=1", "--retries 2"),
        ("WORKERS=3", "--workers 2"),
        ("AUTOMATON=mine.py:Lonely", "--automaton mine.py:Correct"),
        ("AUTOMATON=mine.py:Lonely", "--rules mine.txt"),
        ("AUTOMATON=mine.py:Lonely SCENARIO=mine.toml", ""),
        ("AUTOMATON=mine.py:Lonely SCENARIO=mine.py:Correct", ""),
        ("AUTOMATON=mine.py:Lonely SCENARIO=halving", ""),
    ],
)
def test_a_contradiction_is_refused(coordinate, variables, flags):
    refused, plans = coordinate(variables, flags)
    assert (refused.status, plans) == (2, [])
    assert f"FSSPNET_{variables.split()[0]} contradicts" in refused.err


def test_workers_among_the_flags_start_no_containers(coordinate, caplog):
    coordinate("", "--workers 5")
    assert "set FSSPNET_WORKERS" in caplog.text


@pytest.mark.parametrize(("owner", "empty"), [(0, True), (0, False), (1000, True)])
def test_a_folder_that_docker_may_have_made_is_pointed_out(
    cli, write, monkeypatch, caplog, owner, empty
):
    monkeypatch.setenv("FSSPNET_DIR", "./dtaa")
    monkeypatch.setattr("os.getuid", lambda: owner)
    if not empty:
        write("mine.txt", "")
    cli("coordinator --workers 3 absent.toml")
    assert ("./dtaa is empty" in caplog.text) == (owner == 0 and empty)
