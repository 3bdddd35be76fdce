"""Whatever must list the keys agrees with files/keys.py, and each caller spells them its way."""

import json
import re
from dataclasses import fields
from pathlib import Path

import pytest

import fsspnet
from fsspnet import settings
from fsspnet.cli.run import run
from fsspnet.files.keys import KEYS, PROCESS_KEYS, READING_KEYS
from fsspnet.files.scenario import Scenario
from tests.test_manual_is_complete import rows, section

PAIR = "# general: G\n# quiescent: L\n# firing: F\n# border: *\n"
PAIR += "* G L G\nG L * G\n* G G F\nG G * F\n"


def test_a_scenario_has_a_field_for_each_key():
    assert {field.name for field in fields(Scenario)} == {*KEYS, "origins", "warnings"}


def test_python_and_the_command_line_take_each_key():
    assert {*settings.Settings.__annotations__, "description"} == set(KEYS)
    assert set(settings.TableSettings.__annotations__) == set(READING_KEYS)
    assert set(settings.ProcessSettings.__annotations__) == set(PROCESS_KEYS)
    assert set(KEYS) - {option.name for option in run.params} == {"description"}


def test_the_reference_gives_each_key_and_its_default():
    table = rows(section("reference.md", "Scenario keys"))
    defaults = {key: row[2].strip() for row in table for key in re.findall(r"`(\w+)`", row[0])}
    assert set(defaults) == {*KEYS, "defaults", "format"}
    numbers = {name: str(key.default) for name, key in KEYS.items() if isinstance(key.default, int)}
    assert numbers.items() <= defaults.items()


def test_an_error_names_a_key_as_its_caller_does(cli, write):
    with pytest.raises(fsspnet.InputError, match=r"^max_ticks: must") as refusal:
        fsspnet.run(max_ticks=0)
    assert refusal.value.keys == ["max_ticks"]
    assert cli("run --max-ticks 0").err.startswith("Error: --max-ticks: must")
    assert "key 'max_ticks': must" in cli("run", write("a.toml", "max_ticks = 0")).err


def test_the_layout_is_reported_saved_and_obeyed(cli, write):
    write("pair.txt", PAIR)
    assert "\nreading: list; " in cli("verify --rules pair.txt -n 2").out
    assert "\nreading: list; " in cli("run --rules pair.txt -n 2 --layout list").out
    assert fsspnet.open_run().scenario["layout"] == "list"
    assert "layout" not in cli("run -n 2").out
    for command in ("run", "verify", "repair", "plot"):
        refused = cli(f"{command} --rules pair.txt -n 2 --layout golly")
        assert (refused.status, "not in the layout golly" in refused.err) == (2, True), refused.err
    assert "Did you mean 'list'" in cli("run --rules pair.txt --layout lists").err


def test_undirected_is_obeyed_and_the_saved_network_speaks_for_itself(cli, write):
    write("chain.dot", "digraph { a -> b; b -> a; c -> b }")
    assert cli("run --topology chain.dot").status == 2
    assert cli("run --topology chain.dot --undirected --graph-format dot").status == 0
    first = fsspnet.open_run()
    assert (first.network.topology.directed, len(first.network.topology.links)) == (False, 2)
    assert "directed" not in (saved := (first.run_dir / "scenario.toml").read_text())
    assert "graph_format" not in saved
    assert fsspnet.run("1").fired_at == first.fired_at


def test_the_keys_for_a_graphs_file_yield_to_flags_and_refuse_what_cannot_hold(cli, write):
    write("chain.txt", "a b\nb c\n")
    write("a.toml", "topology = 'chain.txt'\ndirected = true\ngraph_format = 'edge-list'")
    assert cli("run a.toml --undirected").status == 0
    assert cli("run a.toml --topology ring").status == 0
    assert "contradicts --directed" in cli("run a.toml --directed --undirected").err
    assert "Did you mean 'gml'" in cli("run a.toml --graph-format gmll").err
    assert cli("run a.toml --undirected --graph-format graphml").status == 2


def test_one_text_that_was_settled_in_two_ways_is_replayed_by_diff(cli, write):
    write("pair.txt", PAIR)
    for _ in range(2):
        run_dir = fsspnet.run(rules="pair.txt", n=2, history=False, out="runs").run_dir
    assert cli("diff 1 2").status == 0
    settled = Path(run_dir, "settled.json")
    settled.write_text(json.dumps(json.loads(settled.read_text())).replace('"G"', '"H"'))
    assert cli("diff 1 2").status == 1
