"""Rules in Python, and the keys that say how a graph's file is read, stay as they were released."""

import pytest

import fsspnet
from fsspnet.cli import fsspnet as commands
from tests.readings import keywords_of, scenario_keys

GRAPH_KEYS = {"undirected", "graph_format"}
ROLES = {"general": "G", "quiescent": "Q", "firing": "F", "border": "X"}
CODE = """
RULES = {("X", "G", "Q"): "G", ("G", "Q", "X"): "G", ("X", "G", "G"): "F", ("G", "G", "X"): "F"}
def step(left, own, right):
    return RULES.get((left, own, right), own)
"""


@pytest.mark.parametrize("command", ["run", "coordinator", "verify", "export", "minimise"])
def test_a_command_keeps_the_flags_for_a_graph(command):
    offered = {flag for option in commands.commands[command].params for flag in option.opts}
    assert {"--undirected", "--graph-format"} <= offered


@pytest.mark.parametrize(
    "name", ["run", "run_async", "network", "open_network", "verify", "solve", "export", "minimise"]
)
def test_a_function_keeps_the_keywords_for_a_graph(name):
    assert keywords_of(getattr(fsspnet, name)) >= GRAPH_KEYS


def test_a_scenario_keeps_the_keys_for_a_graph():
    assert scenario_keys() >= GRAPH_KEYS


@pytest.mark.parametrize("name", ["step", "RULES"])
def test_rules_in_python_are_taken_by_name_and_as_objects(name, cli, write):
    write("pair.py", CODE)
    keys = "".join(f'{role} = "{symbol}"\n' for role, symbol in ROLES.items())
    flags = " ".join(f"--{role} {symbol}" for role, symbol in ROLES.items())
    defined = {}
    exec(CODE, defined)
    assert cli(f"run --rules pair.py:{name} {flags} -n 2 --json").json["fired_at"] == 3
    assert fsspnet.run(write("pair.toml", f'rules = "pair.py:{name}"\n{keys}'), n=2).fired_at == 3
    assert fsspnet.run(rules=defined[name], n=2, **ROLES).fired_at == 3
