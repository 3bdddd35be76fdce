"""What has been released must keep working. The files beside this one are never edited."""

import inspect
import json
from pathlib import Path
from pkgutil import resolve_name

import pytest

import fsspnet
from fsspnet.cli import fsspnet as commands

HERE = Path(__file__).parent
INTERFACE = json.loads((HERE / "interface.json").read_text())


@pytest.mark.parametrize(("name", "parameters"), INTERFACE["names"].items())
def test_a_public_name_keeps_its_parameters(name, parameters):
    found = resolve_name(":".join(name.rsplit(".", 1)))
    if parameters:
        assert list(inspect.signature(found).parameters)[: len(parameters)] == parameters


@pytest.mark.parametrize(("command", "flags"), INTERFACE["flags"].items())
def test_a_command_keeps_its_flags(command, flags):
    options = commands.commands[command].params
    assert {flag for option in options for flag in option.opts + option.secondary_opts} >= set(
        flags
    )


@pytest.mark.parametrize("run_dir", sorted(HERE.glob("format-*/*")), ids=lambda path: path.name)
def test_a_saved_run_opens_whole_and_runs_again(cli, run_dir):
    lines = (run_dir / "nodes.jsonl").read_text().splitlines()
    for saved, shown in zip(map(json.loads, lines), cli("logs --json", run_dir).json, strict=True):
        assert saved.items() <= shown.items()
    assert cli("plot -o run.html", run_dir).status == 0
    saved, again = fsspnet.open_run(run_dir), fsspnet.run(run_dir)
    assert again.verdict == saved.verdict
    assert [node.woke_at for node in again.nodes] == [node.woke_at for node in saved.nodes]
