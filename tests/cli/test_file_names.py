"""File names that are not UTF-8, and wildcards where no shell expands them."""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import click.core
import pytest

import fsspnet.cli
from fsspnet.files.keys import shell_line
from tests.support import FAILING, ROOT

ODD = "caf\udce9 %41"
any_bytes = pytest.mark.skipif(sys.platform != "linux", reason="needs names of any bytes")


@pytest.fixture
def odd_folder(write):
    write(f"{ODD}/{ODD}.py", FAILING.read_bytes())
    write(f"{ODD}/{ODD}.txt", (ROOT / "scenarios" / "halving.txt").read_bytes())
    write(f"{ODD}/{ODD}.toml", 'dimensions = 1\nwrap = false\ndirection = "two-way"')
    write(f"{ODD}/mine.py", FAILING.read_bytes())
    write(f"{ODD}/s{ODD}.toml", 'automaton = "mine.py:Correct"')
    return Path(ODD).resolve()


@any_bytes
@pytest.mark.parametrize(
    "arguments",
    [
        [f"s{ODD}.toml", "--no-history"],
        ["--automaton", f"{ODD}.py:Correct", "--workers", "2"],
        ["--rules", f"{ODD}.txt"],
        ["--topology", f"{ODD}.toml", "--workers", "2"],
    ],
    ids=["scenario", "automaton", "table", "topology"],
)
def test_a_run_among_names_that_are_not_utf8(cli, odd_folder, monkeypatch, arguments):
    monkeypatch.chdir(odd_folder)
    first = cli("run -n 4 --json --out", ODD, *arguments)
    complaints = [line for line in first.err.splitlines() if not line.startswith("Loading ")]
    assert (first.status, complaints) == (0, [])
    run_dir = Path(first.json["run_dir"]).resolve()
    monkeypatch.chdir(odd_folder.parent)
    assert cli("logs --node 1", run_dir).status == 0
    for suffix in ("svg", "html"):
        assert cli("plot", run_dir, "-o", f"{ODD}.{suffix}").status == 0
        assert Path(f"{ODD}.{suffix}").stat().st_size
    again = cli("run --json", run_dir)
    assert (again.status, again.json["fired_at"]) == (0, first.json["fired_at"])


@any_bytes
def test_a_table_with_such_a_name_is_verified_and_exported(cli, odd_folder):
    assert cli("export --rules", odd_folder / f"{ODD}.txt", "-o", f"{ODD}.txt").status == 0
    assert cli("verify --sizes 2..9 --rules", f"{ODD}.txt").status == 0


@any_bytes
@pytest.mark.skipif(not shutil.which("bash"), reason="needs bash")
def test_a_command_with_such_a_name_can_be_pasted():
    line = shell_line(["printf", "%s", "it's\\" + ODD])
    assert subprocess.check_output(["bash", "-c", line.encode()]) == b"it's\\caf\xe9 %41"


@pytest.fixture
def on_windows(monkeypatch, capsys):
    """Runs the process's own arguments, with both click and fsspnet told that this is Windows."""
    windows = SimpleNamespace(**vars(os) | {"name": "nt"})
    monkeypatch.setattr(click.core, "os", windows)
    monkeypatch.setattr(fsspnet.cli, "os", windows)
    monkeypatch.setattr(fsspnet.cli.logging.getLogger("fsspnet"), "handlers", [])

    def run(line):
        monkeypatch.setattr(sys, "argv", ["fsspnet", *line.split()])
        return fsspnet.cli.invoke(None), capsys.readouterr().out

    return run


def test_on_windows_only_file_arguments_are_expanded(on_windows, write):
    table = "# general: G\n# quiescent: L\n# firing: F\n* G L A\nG L * A\n* A A F\nA A * F\n"
    for name in ("one.rul", "two.rul", "noon"):
        write(name, table)
    assert on_windows("run --time n*n -n 5")[0] == 0
    assert fsspnet.open_run().fired_at == 25
    assert on_windows("logs runs/0001*")[0] == 0
    status, out = on_windows("verify --rules *.rul --border * --sizes 2")
    assert (status, "one.rul" in out, "two.rul" in out, "noon" in out) == (0, True, True, False)
