"""On a terminal, no command executes the Python of someone else's run without asking."""

import os
import shutil
import sys
from pathlib import Path

import pytest

import fsspnet
from tests.runs.resume.interruption import stopped_after
from tests.support import FAILING, posix_only

pytestmark = posix_only
MARK = "\nopen('executed', 'w').close()\n"
QUESTION = "[y/N]"
COMMANDS = [
    "run theirs",
    "run theirs/scenario.toml",
    "run theirs/automaton.py:Correct",
    "resume theirs",
    "verify theirs --sizes 2",
    "export theirs -o out.txt",
    "minimise theirs --sizes 2",
]


@pytest.fixture
def theirs(write):
    write("code/mine.py", FAILING.read_text() + MARK)
    stopped_after(2, Path("runs"), n=3, automaton="code/mine.py:Correct").rename("theirs")
    Path("executed").unlink()
    shutil.rmtree(os.environ["FSSPNET_TRUSTED"])
    return Path("theirs")


@pytest.fixture
def at_terminal(cli, monkeypatch):
    """Runs a command that reads its answer from a pty, and tells whether it asked and executed."""
    import pty

    def run(line, answer):
        keyboard, terminal = pty.openpty()
        with os.fdopen(terminal) as stdin, monkeypatch.context() as patch:
            patch.setattr(sys, "stdin", stdin)
            patch.setattr(sys.stderr, "isatty", lambda: True)
            os.write(keyboard, answer.encode() + b"n\n" * 9)
            done = cli(line)
        os.close(keyboard)
        executed = Path("executed").exists()
        Path("executed").unlink(missing_ok=True)
        assert executed or done.status == 2
        return done.err.count(QUESTION), executed

    return run


def test_every_command_asks_once_and_takes_only_yes(theirs, at_terminal):
    for line in COMMANDS:
        assert at_terminal(line, "\n") == (1, False), line
    assert at_terminal(COMMANDS[0], "\x04") == (1, False)
    assert at_terminal("resume theirs", "y\n") == (1, True)
    assert at_terminal("run theirs", "") == (0, True)


def test_a_module_and_rules_in_python_are_asked_about_too(theirs, at_terminal, write):
    write("code/rules.py", MARK)
    write("theirs/rules.py", MARK)
    write("stranger.py", MARK)
    assert at_terminal("run --rules theirs/rules.py:step", "n\n") == (1, False)
    for key in ('rules = "../code/rules.py:step"', 'automaton = "stranger:Mine"'):
        write(theirs / "scenario.toml", key)
        assert at_terminal("run theirs", "n\n") == (1, False)


def test_trust_covers_the_copy_but_not_other_code(theirs, at_terminal, cli, write):
    cli("trust theirs")
    write("code/mine.py", MARK)
    assert at_terminal("run theirs", "n\n") == (1, False)
    Path("code/mine.py").unlink()
    assert at_terminal("run theirs", "") == (0, True)


def test_ones_own_file_is_not_asked_about(theirs, at_terminal):
    assert at_terminal("run theirs --automaton code/mine.py:Correct", "") == (0, True)


@pytest.mark.parametrize("variable", ["FSSPNET_COMPOSE", "PMI_SIZE"])
def test_nobody_is_asked_under_a_launcher(theirs, at_terminal, monkeypatch, variable):
    monkeypatch.setenv(variable, "1")
    assert at_terminal("export theirs -o out.txt", "") == (0, True)


def test_a_script_gets_the_notice_and_python_nothing(theirs, cli, capsys):
    fsspnet.run(theirs)
    assert not capsys.readouterr().err
    cli("trust theirs")
    for line in ("export theirs -o out.txt", "plot theirs/scenario.toml -o out.html"):
        assert cli(line).err.count("Loading Python code: ") == 1


def test_a_real_process_asks_on_its_terminal(theirs):
    import pty
    import subprocess

    keyboard, terminal = pty.openpty()
    os.write(keyboard, b"n\n")
    command = [sys.executable, "-m", "fsspnet", "resume", "theirs"]
    done = subprocess.run(command, stdin=terminal, stderr=terminal, timeout=60, check=False)
    shown = os.read(keyboard, 1 << 16).decode()
    os.close(terminal)
    os.close(keyboard)
    assert (done.returncode, QUESTION in shown, Path("executed").exists()) == (2, True, False)
