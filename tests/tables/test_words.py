"""Tables that send words."""

import random
from itertools import product
from pathlib import Path

import pytest

import fsspnet
from fsspnet.files.scenario import load_scenario
from fsspnet.model.grid import LINE
from fsspnet.plans.choice import choose_candidate
from fsspnet.tables.closure import Networks
from fsspnet.tables.machine import Machine
from tests.design.side_by_side import fire_together
from tests.support import ROOT

NINETEEN = (ROOT / "scenarios/one-bit-line-19.txt").read_text()
HEAD = "# network: line\n# bits: 1\n# quiescent: s0\n# firing: F\n# general: s1 1 1\n"


def machine_of(**settings):
    candidate = choose_candidate(load_scenario(None, settings))
    return Machine.of(candidate.squad(candidate.network(8)))


def fires_with_the_line(rules):
    """A failing table would take all the steps that it is given."""
    line, table = machine_of(bits=1), machine_of(rules=rules)
    return fire_together(line, table, Networks(LINE), width=3, most_steps=10_000)


def edited(old, new):
    assert old in NINETEEN
    return NINETEEN.replace(old, new, 1)


def test_the_shipped_table_fires_with_the_built_in_line_at_every_n():
    check = fsspnet.verify(rules="one-bit-line-19", sizes="2..60", time="2n - 1")
    assert (check.ok, check.states_used, check.rules_used) == (True, 19, 76)
    assert fires_with_the_line("one-bit-line-19")


@pytest.mark.parametrize("rule", ["", "s13 0 1 F 0 0\n"])
def test_the_proof_fails_for_a_table_that_fails(write, rule):
    path = write("wrong.txt", edited("s13 0 1 s0 0 0\n", rule))
    assert not fsspnet.verify(rules=path, sizes="2..60", time="2n - 1").ok
    assert not fires_with_the_line(path)


def test_a_missing_rule_is_stuck(write):
    path = write("short.txt", edited("s1 * 1 F 0 0\n", ""))
    [trial] = fsspnet.verify(rules=path, sizes=2).results
    assert trial.verdict == "stuck"
    assert "no rule for s1 reading * 1" in trial.detail


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("s0 0 1 s2 0 0", "s0 0 1 s2 0 0\ns0 0 1 s2 0 1", "but line 9 says s2 0 0"),
        ("s0 0 1 s2 0 0", "s0 0 1 s2 0 2", "line 9: the word 2 needs 2 bits"),
        ("s0 0 1 s2 0 0", "s0 0 1 s2 0", "line 9: has 5 field(s), not 6"),
        ("s0 0 1 s2 0 0", "s0 0 x s2 0 0", "line 9: a word is a whole number"),
        ("s0 0 1 s2 0 0", "F 0 1 s2 0 0", "takes no more steps"),
        ("s0 0 0 s0 0 0", "s0 0 0 s0 0 1", "line 8: a quiescent cell"),
        ("# bits: 1", "# bit: 1", "Did you mean 'bits'?"),
        ("# bits: 1", "# bits: 1\n# time: 2n", "line 4: 'time' is no declaration"),
        ("# bits: 1", "# bits: 1\n# bits: 2", "but line 3 says 1"),
        ("# network: line\n", "", "does not declare `network`"),
        ("network: line", "network: lime", "Did you mean 'line'?"),
        ("network: line", "network: ring", "the ring has none"),
        ("network: line", "network: square", "the 4 word(s) that it sends, not 2"),
        ("network: line", "network: line\n# start: corners", "is for the square"),
    ],
)
def test_a_faulty_file_is_refused(cli, write, old, new, message):
    done = cli("verify --sizes 2..4 --rules", write("bad.txt", edited(old, new)))
    assert done.status == 2
    assert message in done.err


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("verify --topology ring", "declares the network line"),
        ("verify --topology square --as-is", "declares the network line"),
        ("verify --general s2", "has general s1, not s2"),
        ("verify --order CLR", "Leave out --order"),
        ("repair --sizes 2..4", "sends words"),
        ("plot -o rules.tex", "give a size n"),
    ],
)
def test_what_does_not_fit_the_table_is_refused(cli, line, message):
    done = cli(f"{line} --rules one-bit-line-19")
    assert done.status == 2
    assert message in done.err


def test_a_plain_table_may_mention_its_network(write):
    halving = (ROOT / "scenarios/halving.txt").read_text()
    path = write("plain.txt", "# network: line\n# bits: 4\n" + halving)
    assert fsspnet.verify(rules=path, sizes="2..9").ok


def test_it_is_mirrored_for_the_other_end():
    assert fsspnet.verify(rules="one-bit-line-19", start="last", time="2n - 1", sizes="2..20").ok


def test_a_saved_run_has_its_table(cli):
    assert cli("run --rules one-bit-line-19 -n 6").status == 0
    assert "fired at time 11" in cli("run 1").out
    assert "s3" in cli("logs 1 --node 1").out


def plain_run(rules, n, ticks):
    """When a cell first fires, and whether all do. It shares no code with fsspnet."""
    cells = [("s1", 1, 1)] + [("s0", 0, 0)] * (n - 1)
    for time in range(2, ticks + 1):
        lefts = ["*", *(right for _, _, right in cells[:-1])]
        rights = [*(left for _, left, _ in cells[1:]), "*"]
        cells = [rules[own[0], *read] for own, *read in zip(cells, lefts, rights, strict=True)]
        if any(fired := [state == "F" for state, _, _ in cells]):
            return time, all(fired)
    return None, False


@pytest.mark.parametrize("seed", range(25))
def test_woken_cells_may_return_to_the_quiescent_state(write, seed):
    """There they may send words, and the general's cell may leave it with nothing to read."""
    chance = random.Random(seed)
    rules = {
        situation: (chance.choice(["s0", "s1", "s2"] * 3 + ["F"]), *chance.choices((0, 1), k=2))
        for situation in product(["s0", "s1", "s2"], (0, 1, "*"), (0, 1, "*"))
    }
    rules["s0", 0, 0] = rules["s0", 0, "*"] = "s0", 0, 0
    lines = (" ".join(map(str, (*situation, *move))) for situation, move in rules.items())
    path = write("random.txt", HEAD + "\n".join(lines))
    for trial in fsspnet.verify(rules=path, sizes="2..6", max_ticks=40).results:
        time, together = plain_run(rules, trial.n, 40)
        assert (trial.fired_at, trial.verdict == "synchronized") == (time, together)


def test_a_cell_that_was_never_woken_may_not_wake_itself(write):
    path = write("early.txt", edited("s0 0 * s0 0 0", "s0 0 * s2 1 0"))
    assert fsspnet.verify(rules=path, sizes=5).results[0].verdict == "stuck"


@pytest.mark.parametrize(
    ("flags", "time"),
    [
        ("", "2n - 1"),
        pytest.param("--start last", "2n - 1", marks=pytest.mark.sweep),
        ("--start ends", "n"),
        ("--topology ring", "n + 1"),
        ("--topology square --sizes 2..7", "2n - 1"),
        ("--topology square --start corners --sizes 2..7", "n"),
        ("--topology torus --sizes 2..7", "n + 1"),
        ("--topology one-way-ring --sizes 2..7", "2n"),
        pytest.param("--topology torus", "n + 1", marks=pytest.mark.sweep),
    ],
)
def test_an_exported_table_brings_its_network_and_start(cli, flags, time):
    assert cli(f"export --format words -o out.txt {flags}").status == 0
    sizes = "2..7" if "--sizes" in flags else "2..60"
    assert fsspnet.verify(rules="out.txt", sizes=sizes, time=time).ok


def test_a_table_is_exported_as_it_is(cli):
    cli("export --rules one-bit-line-19 -o copy.txt")
    assert Path("copy.txt").read_text().splitlines()[1:] == NINETEEN.splitlines()[1:]
