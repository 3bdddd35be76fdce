"""Keywords, members and the keys of scenarios and of `--json` may be added, but never removed."""

import json
from pathlib import Path
from pkgutil import resolve_name

import pytest

import fsspnet
from fsspnet import signals
from tests.readings import keywords_of, scenario_keys

LINES = Path(__file__).with_name("keys-and-members.jsonl").read_text(encoding="utf-8").splitlines()
PINS = [json.loads(line) for line in LINES]

ROLES = "# general: G\n# quiescent: L\n# firing: F\n# border: *\n"
PAIR = ROLES + "* G L G\nG L * G\n* G G F\nG G * F\nL L L L\nL L * L\n"
"""Synchronizes two cells, and no more."""
FILES = {
    "pair.txt": PAIR,
    "faulty.txt": PAIR.replace("G L * G", "G L * L"),
    "two-repairs.txt": PAIR.replace("G L * G", "G L * L") + "* G A F\nG A * F\nA A A A\n",
    "empty.txt": "",
    "labelled.dot": 'graph { a [label="first"]; a -- b }',
}


def first_tick():
    with fsspnet.network(n=2) as network:
        return network.step()


def stepper():
    with fsspnet.network(n=2) as network:
        return network


EXAMPLES = {
    "Automaton": lambda: fsspnet.solve("line").automaton,
    "Result": lambda: fsspnet.run(n=2),
    "Result.history()[]": lambda: fsspnet.run(n=2).history(1)[0],
    "Result.nodes[]": lambda: fsspnet.run(n=2).nodes[0],
    "Result.page()": lambda: fsspnet.run(n=2).page(),
    "Solution": lambda: fsspnet.solve("line"),
    "Tick": first_tick,
    "Tick.nodes[]": lambda: first_tick().nodes[0],
    "Trace": lambda: signals.trace(signals.Max(), 3),
    "Verdict": lambda: fsspnet.Verdict,
    "Verification": lambda: fsspnet.verify(sizes="2..3"),
    "Verification.results[]": lambda: fsspnet.verify(sizes="2..3").results[0],
    "minimise()": lambda: fsspnet.minimise(rules="pair.txt", sizes="2"),
    "network()": stepper,
    "repair()": lambda: fsspnet.repair("faulty.txt", sizes="2"),
    "search()": lambda: fsspnet.search(3, sizes="2", jobs=1),
}


@pytest.fixture
def _tables(write):
    for name, text in FILES.items():
        write(name, text)


def each_pin_of(kind):
    pins = [pin for pin in PINS if pin["kind"] == kind]
    return pytest.mark.parametrize("pin", pins, ids=lambda pin: pin["name"])


def key_paths(value, above=""):
    """Every key at every depth, as in `results[].verdict`."""
    if isinstance(value, list):
        for item in value:
            yield from key_paths(item, f"{above}[]")
    elif isinstance(value, dict):
        for key, item in value.items():
            path = f"{above}.{key}" if above else key
            yield path
            yield from key_paths(item, path)


@each_pin_of("keywords")
def test_a_function_keeps_its_keywords(pin):
    assert set(pin["keys"]) - keywords_of(resolve_name(pin["name"])) == set()


@each_pin_of("scenario")
def test_a_scenario_keeps_its_keys(pin):
    assert set(pin["keys"]) - scenario_keys() == set()


@each_pin_of("members")
@pytest.mark.usefixtures("_tables")
def test_a_class_keeps_its_documented_members(pin):
    example = EXAMPLES[pin["name"]]()
    assert [member for member in pin["keys"] if not hasattr(example, member)] == []


@each_pin_of("json")
@pytest.mark.usefixtures("_tables")
def test_a_command_keeps_its_json_keys(cli, pin):
    for line in pin["commands"]:
        outcome = cli(line)
        assert outcome.out, f"{line}: {outcome.err}"
    assert set(pin["keys"]) - set(key_paths(outcome.json)) == set(), pin["commands"]
