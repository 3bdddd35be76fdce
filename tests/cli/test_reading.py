"""No verdict rests on a silent guess: a reading is shown, and prose gives way."""

import json
from pathlib import Path

import pytest

import fsspnet

ROLES = "# general: G\n# quiescent: L\n# firing: F\n# border: X\n"
RULES = "XGLA GLXA GLLB XABA ABLB BLXB ABBA BBXA XAAF AAAF AAXF LLXL LLLL".split()  # noqa: SIM905
"""They fire two cells at time 3, and three at time 5."""
MIRRORED = [rule[2::-1] + rule[3] for rule in RULES]


def listed(rules=RULES, template="{0} {1} {2} {3}"):
    return "".join(template.format(*rule) + "\n" for rule in rules)


def matrices(rules=RULES):
    results = {rule[:3]: rule[3] for rule in rules}
    return "\n".join(
        f"{own} L G A B X\n"
        + "".join(
            f"{left} {' '.join(results.get(left + own + right, '-') for right in 'LGABX')}\n"
            for left in "LGABX"
        )
        for own in "LGAB"
    )


LAYOUTS = {
    "list": listed,
    "matrices": matrices,
    "sl1": lambda rules=RULES: "SL1rule\n" + listed(rules, "{0} ##{1} ##{2} ->{3}"),
    "program": lambda rules=RULES: f"rules = { ({tuple(rule[:3]): rule[3] for rule in rules}) }",
}
SELF_FIRST = listed(template="{1} {0} {2} {3}")


@pytest.fixture
def verify(cli, write):
    def check(text, flags=""):
        write("t.txt", text)
        return cli(f"verify --rules t.txt --sizes 2..3 --json {flags}").json

    return check


def verdicts(found):
    return [trial["verdict"] for trial in found["results"]]


def test_the_reading_is_shown_and_kept(cli, write):
    write("t.txt", f"# Each line is: self left right next.\n# general: G\n{SELF_FIRST}")
    reading = {
        "layout": "list",
        "order": ["self", "left", "right"],
        "default": None,
        "general": "G",
        "quiescent": "L",
        "firing": "F",
        "border": "X",
        "mirrored": False,
        "guessed": ["layout", "order", "quiescent", "border"],
        "lines": {"order": 1},
        "passed_over": [],
    }
    line = (
        "\nreading: list; order self,left,right; general G, quiescent L, firing F, border X; "
        "not stated, so guessed: layout, order (line 1), quiescent, border\n"
    )
    for command in ("verify --rules t.txt --firing F", "run --rules t.txt --firing F", "run 1"):
        assert line in cli(f"{command} -n 3").out
        assert cli(f"{command} -n 3 --json").json["reading"] == reading
    assert json.loads(Path("runs/latest/run.json").read_text())["reading"] == reading
    assert line in cli("resume runs/latest").out


def test_a_graphs_reading(cli, write):
    write("g.csv", "source,target\na,b\nb,c\n")
    reading = cli("run --topology g.csv --json").json["reading"]
    assert (reading["nodes"], reading["links"], reading["directed"]) == (3, 2, False)
    assert "; 3 nodes, 2 two-way links" in cli("verify --topology g.csv").out
    assert cli("run -n 2 --json").json["reading"] is None


@pytest.mark.parametrize(
    "heading",
    [
        "# order: self, left, right\n" + ROLES,
        "self left right next\nG L F X 0\n",
        "# C,L,R,N\n# commander = G\n# rest: L\n# firing F\n# wall: X (beyond the ends)\n",
    ],
)
def test_what_is_declared_is_no_guess(verify, heading):
    found = verify(heading + SELF_FIRST, "--layout list")
    assert (found["ok"], found["reading"]["guessed"], found["warnings"]) == (True, [], [])


@pytest.mark.parametrize(
    ("layout", "prose"),
    [
        ("list", "# rules are sorted by current state, left, right"),
        ("list", "Rules grouped by current state, left, right"),
        ("sl1", "# sorted by current state, left, right"),
        ("program", "# the keys are in the order of own state, left, right when printed"),
        ("matrices", "# Top row: right neighbour. First column: left neighbour."),
        ("list", "# left, right, self: the next state"),
        ("list", "# A is the general"),
        ("list", "# general: A, B and G are all generals"),
        ("list", "# final A"),
        ("matrices", "# the firing state is B"),
    ],
)
def test_prose_yields_to_a_plain_reading_that_works(verify, layout, prose):
    roles = "# quiescent: L\n# border: X\n"
    rules = [*RULES, "LGXA", "XLGA"] if "Top" in prose else RULES  # It starts from either end.
    found = verify(f"{prose}\n{roles}{LAYOUTS[layout](rules)}")
    assert (found["ok"], found["reading"]["passed_over"]) == (True, [1])


@pytest.mark.parametrize(
    "text",
    [
        f"# In the figure,\n# the general is on the right.\n{listed()}",
        f"{listed(RULES[:6])}# Sorted by current state, left, right\n{listed(RULES[6:])}",
        f"{listed()}# sorted by current state, left, right",
        f"# order: by left neighbour\n{listed()}",
        f"# sorted by left, current state, right\nself left right next\n{SELF_FIRST}",
        f"# order: self, left, right\n# sorted by right, current state, left\n{SELF_FIRST}",
        f"# rest: A\n# idle: B\n# the general is A\n{listed()}",
    ],
)
def test_prose_gets_no_table_refused(verify, text):
    assert verify(ROLES + text)["ok"]


def test_a_flag_beats_a_guess(verify):
    prose = "# sorted by right, current state, left\n# G is the quiescent state\n"
    reading = verify(prose + SELF_FIRST, "--order self,left,right --general G")["reading"]
    assert (reading["order"], reading["quiescent"]) == (["self", "left", "right"], "L")
    found = verify(f"# Each line is: self left right next.\n{ROLES}{SELF_FIRST}", "--order lcr")
    assert not found["ok"]


def test_what_a_programs_code_says_never_yields(verify):
    code = "\ndef step(left, own, right):\n    return rules[own, left, right]\n"
    assert not verify(ROLES + LAYOUTS["program"]() + code)["ok"]


@pytest.mark.parametrize("layout", ["list", "matrices", "sl1"])
def test_only_a_declaration_gives_a_default(verify, layout):
    table = ROLES + LAYOUTS[layout]([rule for rule in RULES if rule != "BBXA"])
    for prose in ("otherwise A", "else: A", "default A", "The default is A.", "Note: default: A"):
        found = verify(f"# {prose}\n{table}")
        assert (verdicts(found), found["reading"]["default"]) == (["synchronized", "stuck"], None)
        assert "write `default: A`" in found["hint"]
    found = verify(f"# default: A\n{table}")
    assert (found["ok"], found["reading"]["default"]) == (True, "A")


@pytest.mark.parametrize(
    "text",
    [
        *(f"# general on the left\n{write(MIRRORED)}" for write in LAYOUTS.values()),
        f"# The general stands at the left end.\n{listed(MIRRORED)}",
        f"G L F X 0\n{listed(MIRRORED)}",
        LAYOUTS["sl1"](MIRRORED).replace("\n", "\ngeneral_number 1\n1,1\n", 1),
    ],
)
def test_a_table_is_not_mirrored_against_its_word(verify, text):
    found = verify(ROLES + text)
    assert (verdicts(found), found["reading"]["mirrored"]) == (["stuck", "stuck"], False)
    assert "--start last" in found["hint"]


@pytest.mark.parametrize("flags", ["", "--topology ring", "--bits 1"])
def test_mirroring_on_a_guess_is_shown(verify, flags):
    found = verify(ROLES + listed(MIRRORED), flags)
    assert (found["ok"], found["reading"]["mirrored"]) == (True, True)
    assert "mirrored" in found["reading"]["guessed"]


def test_a_failure_on_a_guess_names_the_flag(verify):
    broken = [rule for rule in RULES if rule != "XAAF"]
    assert "--general" in verify(listed(broken))["hint"]
    assert verify(f"left self right next\n{ROLES}{listed(broken)}")["hint"] is None


def test_a_wildcard_that_hides_a_rule_is_warned_of_with_every_verdict(cli, verify):
    assert verify(f"{ROLES}{listed()}? A ? F")["warnings"] == []
    [warning] = verify(f"{ROLES}? A ? F\n{listed()}")["warnings"]
    assert "line 5: its wildcard hides the rule on line 9," in warning
    for command in ("run --rules t.txt -n 2", "run runs/latest", "resume runs/latest"):
        [warning] = cli(f"{command} --json").json["warnings"]
        assert "line 5: its wildcard hides" in warning
    assert fsspnet.open_run().warnings == [warning]


def test_any_warning_reaches_json_and_only_that_commands(cli):
    [warning] = cli("run -n 2 --engine array --retries 1 --json").json["warnings"]
    assert "takes no checkpoints" in warning
    assert cli("diff 1 1 --json").json["warnings"] == []
    assert isinstance(cli("logs --json").json, list)


def test_an_older_run_that_reads_otherwise_today_is_not_replayed(cli, write):
    table = ROLES + listed(rule for rule in RULES if rule != "BBXA")
    run_dir = fsspnet.run(
        rules=write("t.txt", f"# default: A\n{table}"), n=3, history=False, out="runs"
    ).run_dir
    (run_dir / "settled.json").unlink()
    (run_dir / "rules.txt").write_text(f"# otherwise A\n{table}")
    assert fsspnet.open_run(run_dir).fired_at == 5
    shown = cli("logs --node 2", run_dir)
    assert "the replay differs from the run" in shown.out + shown.err


def test_a_graphs_warnings_reach_python_and_the_run_directory(write):
    write("g.txt", "# Directed graph\n0 1\n1 2\n")
    result = fsspnet.run(topology="g.txt", out="kept")
    [warning] = result.warnings
    assert "--directed" in warning
    assert json.loads(Path(result.run_dir, "run.json").read_text())["warnings"] == [warning]
    assert fsspnet.verify(topology="g.txt").warnings == [warning]
    assert fsspnet.run(n=2).warnings == []


def test_a_general_that_waits_on_the_right_is_not_held_to_the_left(verify):
    waiting = ["LGXW", "LLGL", "XLGL", *(rule.replace("G", "W") for rule in MIRRORED)]
    text = ROLES + listed([*waiting, "XGLA", "GLLB"])  # The last two only seem to start it.
    assert "--start last" in verify(text)["hint"]
    assert verify(text, "--start last")["ok"]
    assert verify("# start: last\n" + text)["ok"]


def test_a_mapping_is_reported_without_lines_and_with_its_gaps():
    rules = {tuple(rule[:3]): rule[3] for rule in RULES if rule != "XABA"}
    keys = {"general": "G", "quiescent": "L", "firing": "F", "border": "X", "sizes": [3]}
    check = fsspnet.verify(rules=rules | {("A", "Z", "A"): "A"}, **keys)
    assert "has no entry" in check.hint
    assert ["a rule reads 'Z'" in warning for warning in check.warnings] == [True]
    with pytest.raises(fsspnet.InputError, match=r"object>: \(L, L, L\) gives A"):
        fsspnet.verify(rules=rules | {("L", "L", "L"): "A"}, **keys)


@pytest.mark.parametrize("prose", ["# firing: simultaneous", "Sorted by state, left, right"])
def test_prose_that_the_first_release_passed_over(verify, prose):
    assert verify(f"{prose}\n{ROLES}{listed()}")["ok"]


def test_a_lone_general_is_among_the_warnings(write):
    write("g.gv", "graph { a; b -- c }")
    [warning] = fsspnet.verify(topology="g.gv", component=True).warnings
    assert "a is alone" in warning
