"""Rules given in Python are judged as Python itself would run them, and are saved as a table."""

import itertools
import random
import shlex
from collections import defaultdict
from enum import Enum, IntEnum
from pathlib import Path

import numpy as np
import pytest

import fsspnet
from fsspnet.files.scenario import load_scenario
from fsspnet.model.errors import RunError
from fsspnet.runs.job import accept_job

ROLES = {"general": "G", "quiescent": "Q", "firing": "F", "border": "X"}
FLAGS = "--general G --quiescent Q --firing F --border X"
CHANGES = dict(zip(["GQX", "XGG", "GGX", "GQQ", "AQX", "GAG", "GGG"], "GFFAGGF", strict=True))
"""With every other cell keeping its state, these fire two cells at time 3 and three at time 5."""
KEEPING = f"""CHANGES = {CHANGES}
print("loaded")
def step(left, own, right):
    return CHANGES.get(left + own + right, own)
"""
RAISING = KEEPING.replace("own)\n", "own) if right != 'A' else 1 // 0\n")


def step(left, own, right):
    return CHANGES.get(left + own + right, own)


def spelt(symbols):
    """Return the rules of `step` as a dict, with these symbols for Q, G, A, F and X."""
    new = dict(zip("QGAFX", symbols, strict=True))
    every = itertools.product("QGAFX", "QGA", "QGAFX")
    return {tuple(map(new.get, cells)): new[step(*cells)] for cells in every}


def times(rules, **keys):
    check = fsspnet.verify(rules=rules, sizes="2..3", jobs=1, **keys)
    return [trial.fired_at if trial.verdict == "synchronized" else None for trial in check.results]


def by_python(function, n):
    """Return the time at which a plain loop fires all n cells at once, or None if it does not."""
    row = ["G", *"Q" * (n - 1)]
    for time in range(2, 40):
        row = list(map(function, ["X", *row], row, [*row[1:], "X"]))
        if None in row or "F" in row:
            return time if set(row) == {"F"} else None
    return None


@pytest.mark.parametrize("seed", range(8))
def test_the_verdict_is_what_python_makes_of_the_function(seed):
    draw = random.Random(seed)
    cells = draw.choice([*CHANGES, "XGQ", "XGA", "GAQ", "AGX"])
    rules = spelt("QGAFX") | {tuple(cells): draw.choice([*"QGAF", None])}

    def changed(*cells):
        return rules[cells]

    expected = [by_python(changed, n) for n in (2, 3)]
    assert times(changed, start="one", max_ticks=40, **ROLES) == expected


class Keeping(dict):
    def __missing__(self, cells):
        return cells[1]


NUMBERS = {"quiescent": 0, "general": 1, "firing": 3, "border": 4}
NESTED = np.full((5, 5, 5), -1)
for _cells, _result in spelt(range(5)).items():
    NESTED[_cells] = _result
BY_STATE = {
    own: {(a, b): step(a, own, b) for a in "QGAX" for b in "QGAX"} for own in ("Q", "G", "A")
}
State = Enum("State", list("QGAFX"))
FORMS = {
    "function": (step, ROLES),
    "another order": (lambda c, r, a: step(a, c, r), ROLES | {"order": "self,right,left"}),
    "dict": (spelt("QGAFX"), ROLES),
    "packed keys": ({"".join(cells): to for cells, to in spelt("QGAFX").items()}, ROLES),
    "rows": ([(*cells, to) for cells, to in spelt("QGAFX").items()], ROLES),
    "__missing__": (Keeping({tuple(cells): to for cells, to in CHANGES.items()}), ROLES),
    "state and pair": (BY_STATE, ROLES | {"order": "self,left,right"}),
    "nested list": (NESTED.tolist(), NUMBERS),
    "array": (NESTED, NUMBERS),
    "enum": (spelt(State), {role: State[name] for role, name in ROLES.items()}),
    "odd names": (spelt([".", "G", "a b", "F", "#"]), ROLES | {"quiescent": ".", "border": "#"}),
    "two borders": (
        lambda a, c, b: step(a.replace("<", "X"), c, b.replace(">", "X")),
        ROLES | {"border": "<,>"},
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_times(form, caplog):
    rules, keys = FORMS[form]
    assert times(rules, **keys) == [3, 5]
    assert caplog.messages == []


@pytest.mark.parametrize(
    ("symbols", "flags"),
    [
        (range(5), "0 1 3 4"),
        ("01234", "0 1 3 4"),
        ([0, 1, 2, 3, None], "0 1 3 None"),
        ([0, 1, 2, 3, "*"], "0 1 3 *"),
        ([0, 1, 2, 3, -1], "0 1 3 -1"),
        (State, "Q G F X"),
        (State, "State.Q State.G State.F State.X"),
        (IntEnum("Numbered", list("QGAFX")), "1 2 4 5"),
        ([(0, 0), (0, 1), (1, 0), (1, 1), " "], "QUIET GENERAL FIRE BORDER"),
    ],
)
def test_a_flag_finds_the_value_that_a_function_uses(symbols, flags, caplog):
    quiet, general, _, fire, border = symbols
    names = {"QUIET": quiet, "GENERAL": general, "FIRE": fire, "BORDER": border}
    function = eval("lambda *cells: RULES.get(cells)", names | {"RULES": spelt(symbols)})
    assert times(function, **dict(zip(NUMBERS, flags.split(), strict=True))) == [3, 5]
    assert caplog.messages == []


def test_a_default_counts_and_leaves_the_mapping_as_it_was():
    listed = {cells: to for cells, to in spelt("QGAFX").items() if to != "G"}
    rules = defaultdict(lambda: "G", listed)
    assert times(rules, **ROLES) == [3, 5]
    assert rules == listed
    assert times(listed, **ROLES) == [None, None]


@pytest.mark.parametrize(
    ("rules", "keys", "message"),
    [
        (step, {"general": "G"}, "Give quiescent, firing, border"),
        (lambda row: row, ROLES, r"takes \(row\), but must be a function of"),
        (lambda a, c, b: c + 5, NUMBERS, "do not close"),
        (lambda a, c, b, calls=itertools.count(): "QG"[next(calls) > 9], ROLES, "not pure"),  # noqa: B008
        (lambda a, c, b: [c], ROLES, "gives a list"),
        (lambda a, c, b: a.absent, ROLES, r"no rule at all.*AttributeError.*line \d"),
        (BY_STATE, ROLES, "Say which is which with order"),
        ([[["G"]]], ROLES, "states are its indices"),
        ({("G", "Q"): "G"}, ROLES, "indexed by three states"),
        ([[*"XGQG"], [*"XGQF"]], ROLES, "two different rules"),
        (spelt("QGAF?"), ROLES | {"border": "?"}, "cannot hold the names"),
        ({1, 2}, ROLES, "not a set"),
        (2.5, ROLES, "^rules: give a table's file"),
    ],
)
def test_what_cannot_be_tabulated_is_refused(rules, keys, message):
    with pytest.raises(fsspnet.InputError, match=message):
        times(rules, **keys)


@pytest.mark.parametrize(
    ("rules", "keys", "doubt"),
    [
        (lambda own, left, right: step(own, left, right), ROLES, "--order self,left,right"),
        (lambda *cells: None if cells == tuple("QQQ") else step(*cells), ROLES, "(Q, Q, Q)"),
        (
            lambda a, c, b: step(*("X" if cell == 0 else cell for cell in (a, c, b))),
            ROLES | {"border": "0"},
            "but could mean",
        ),
    ],
)
def test_what_was_assumed_is_said(rules, keys, doubt, caplog):
    assert times(rules, **keys) == [3, 5]
    assert doubt in caplog.text


def test_a_file_runs_once_with_notice_and_prints_to_stderr(cli, write):
    path = write("mine.py", KEEPING).resolve()
    outcome = cli(f"verify --rules mine.py:step {FLAGS} --sizes 2..4 --json")
    assert [trial["fired_at"] for trial in outcome.json["results"][:2]] == [3, 5]
    assert outcome.err == f"Loading Python code: {path}:step\nloaded\n"


def test_the_printed_commands_work_and_the_run_says_why_a_rule_is_missing(cli, write, caplog):
    write("my rules.py", RAISING)
    report = cli(f"verify {FLAGS} --sizes 2..3 --rules", "my rules.py:step").out
    assert "ZeroDivisionError" in caplog.text
    commands = [line.split(": fsspnet ")[1] for line in report.splitlines() if " it: " in line]
    assert [cli("", *shlex.split(command)).status for command in commands] == [0, 1]
    kept = (fsspnet.open_run().run_dir / "rules.txt").read_text()
    [why] = [line for line in kept.splitlines() if "no rule for (X, G, A)" in line]
    assert "ZeroDivisionError" in why
    assert "line 4" in why


def test_verify_goes_on_after_a_file_that_raises(cli, write):
    write("bad.py", "\nraise SystemExit(0)")
    write("a:b/mine.py", KEEPING)
    write("plain.py:step", "".join(f"{' '.join(c)} {to}\n" for c, to in spelt("QGAFX").items()))
    files = "bad.py:step a:b/mine.py:step a:b/mine.py:stop plain.py:step"
    outcome = cli(f"verify --rules {files} {FLAGS} --sizes 2 --json")
    bad, mine, misspelt, plain = outcome.json["tables"]
    assert (outcome.status, mine["ok"], plain["ok"]) == (2, True, True)
    assert "bad.py, line 2" in bad["error"]
    assert "Did you mean 'step'" in misspelt["error"]


def test_a_saved_run_and_its_workers_need_no_code(cli, write):
    source = write("sub/mine.py", KEEPING)
    keys = "".join(f'{role} = "{symbol}"\n' for role, symbol in ROLES.items())
    write("sub/mine.toml", f'rules = "mine.py:step"\nn = 3\nhistory = false\n{keys}')
    assert cli("run sub/mine.toml").status == 0
    job = {"files": load_scenario("sub/mine.toml", {}).files()}
    source.unlink()
    assert fsspnet.open_run().history(2)[-1].time == 5
    assert fsspnet.run("1").fired_at == 5
    assert accept_job(job, None).squad.network.cells == 3


def test_looking_at_what_others_wrote_runs_no_code(cli, write):
    marker = Path("ran").resolve()
    code = f"open({str(marker)!r}, 'w').close()\n{KEEPING}"
    run_dir = fsspnet.run(rules=step, n=2, history=False, out="runs", **ROLES).run_dir
    saved = (run_dir / "scenario.toml").read_text().replace("rules.txt", "mine.py:step")
    write(run_dir / "scenario.toml", saved)
    write(run_dir / "mine.py", code)
    assert "no file 'mine.py:step'" in cli("logs 1 --node 0").err
    (run_dir / "mine.py:step").mkdir()
    assert "not an ordinary file" in cli("logs 1 --node 0").err

    scenario = f"rules = '{write('mine.py', code).resolve()}:step'\ndescription = 'Of mine'"
    write("scenarios/mine.toml", scenario)
    assert "Of mine" in cli("list").out
    assert "with Python code" in cli("plot -o a.html", write("newest", scenario)).err
    with pytest.raises(RunError, match="must send their table"):
        accept_job({"files": {"scenario.toml": scenario}}, None)
    assert not marker.exists()


def test_every_function_takes_the_object(write):
    assert fsspnet.run(rules=step, n=3, **ROLES).fired_at == 5
    assert fsspnet.solve(rules=step, **ROLES).bits == 2
    assert fsspnet.repair(step, sizes="2..3", **ROLES).ok
    assert fsspnet.minimise(rules=step, sizes="2..3", **ROLES).states <= 4
    with fsspnet.network(rules=step, n=2, **ROLES) as network:
        assert [tick.time for tick in network] == [1, 2, 3]
    fsspnet.plot_rules(step, write("step.tex", ""), **ROLES)
    assert "tabular" in Path("step.tex").read_text()
    fsspnet.export(rules=step, output="step.txt", **ROLES)
    assert times("step.txt") == [3, 5]


def test_a_result_never_replaces_the_code(cli, write):
    source = write("mine.py", KEEPING)
    for command in ("export", "repair", "minimise"):
        assert cli(f"{command} --rules mine.py:step {FLAGS} --sizes 2 -o mine.py").status == 2
    assert source.read_text() == KEEPING
