"""A table among many gets the answer that it gets alone, and that the emulator gives."""

import random
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fsspnet
from fsspnet.engines import short_lines
from tests.engines.kernels import on_kernel

ROLES = "# general: G\n# quiescent: L\n# firing: F\n# border: *\n"
PAIR = {"*GL": "G", "GL*": "G", "*GG": "F", "GG*": "F"}
SLOW = {"*GL": "A", "GL*": "G", "*AG": "B", "AG*": "G", "*BG": "G", "BG*": "G"} | PAIR


def random_table(seed, states="LGAB"):
    """It may fire anywhere or never, lack rules, settle, cycle or wander."""
    chance = random.Random(seed)
    fires, gaps, rests = (chance.choice([0, 0, 0.02, most]) for most in (0.1, 0.1, 0.8))
    rules = {}
    for cells in map("".join, product(states + "*", states, states + "*")):
        if chance.random() >= gaps:
            result = cells[1] if chance.random() < rests else chance.choice(states)
            rules[cells] = "F" if chance.random() < fires else result
    rules |= {"LLL": "L", "LL*": "L", "GLL": "G", "FFF": "F"} | chance.choice([{}, PAIR, SLOW])
    return "".join(f"{' '.join(cells)} {result}\n" for cells, result in rules.items())


def file_of(tables):
    return ROLES + "".join(f"Table {at}\n{table}" for at, table in enumerate(tables, 1))


@pytest.mark.parametrize(
    "flags",
    ["", "--time 2n-1", "--max-ticks 37", "--start last", "--start all", "--topology ring"],
)
@settings(max_examples=2)
@given(seeds=st.lists(st.integers(0, 10**6), min_size=5, max_size=5))
@pytest.mark.sweep
def test_each_table_gets_what_it_gets_alone(cli, write, flags, seeds):
    alphabets = ["LGAB", "LGAB", "LGABC", "LGABCDE", "LGAB"]
    tables = list(map(random_table, seeds, alphabets))
    limit = " --max-ticks 300" * (flags in ("--start all", "--topology ring"))
    command = f"verify --json --sizes 2..5 {flags}{limit} --rules"
    together = cli(command, write("t.txt", file_of(tables))).json["tables"]
    assert len(together) == len(tables)
    for at, (table, found) in enumerate(zip(tables, together, strict=True), 1):
        done = cli(command, write("t.txt", ROLES + table))
        if "error" in found:
            assert done.status == 2
            continue
        alone = done.json | {"rules": "t.txt", "table": at}
        alone["solution"] = alone["solution"].replace("t.txt", f"t.txt, table {at}")
        assert found == alone | ({"hint": None} if at > 1 else {})


@settings(max_examples=25)
@given(
    seed=st.integers(0, 10**6),
    states=st.sampled_from(["LGAB", "LGABC"]),
    start=st.sampled_from(["one", "last", "ends"]),
    n=st.integers(2, 12),
    max_ticks=st.integers(1, 70),
)
def test_short_lines_agree_with_numpy_and_the_emulator(write, seed, states, start, n, max_ticks):
    rules = write("t.txt", file_of([random_table(seed, states), random_table(0)]))
    asked = {"rules": rules, "table": 1, "start": start, "max_ticks": max_ticks}
    try:
        emulated = fsspnet.run(n=n, engine="tasks", **asked)
    except fsspnet.InputError:  # It wakes an end that has no general.
        return
    short = fsspnet.verify(sizes=[n], **asked)
    with on_kernel("numpy"):
        array = fsspnet.verify(sizes=[n], **asked)
    [trial] = short.results
    times = [node.fired_at for node in emulated.nodes if node.fired_at]
    assert (trial.verdict, trial.fired_at) == (emulated.verdict, min(times, default=None))
    assert (short.states_used, short.rules_used) == (array.states_used, array.rules_used)
    if trial.ending != "fixed-point":  # numpy looks for one only now and then.
        assert short.results == array.results


def test_tables_that_need_links_of_different_widths(cli, write):
    pair = "* G L G\nG L * G\n* G G F\nG G * F\n"
    unused = "".join(f"S{at} S{at} S{at} S{at}\n" for at in range(40))
    rules = write("t.txt", file_of([pair, pair + unused]))
    asked = "verify --json --sizes 2 --bits 1 --rules"
    alone = [cli(asked, rules, "--table", at).json["results"] for at in (1, 2)]
    assert alone[0] != alone[1]
    assert [table["results"] for table in cli(asked, rules).json["tables"]] == alone


def test_a_fixed_point_is_seen_on_time(write):
    rules = write("t.txt", ROLES + "? G ? G\nG L ? G\nF F F F\n* L L L")
    [trial] = fsspnet.verify(rules=rules, sizes=[7]).results
    assert "by time 8 the network was in a fixed point" in trial.detail


def test_a_long_run_goes_on_in_another_kernel(write, monkeypatch):
    monkeypatch.setattr(short_lines, "_MOST_TICKS", 2)
    check = fsspnet.verify(rules=write("t.txt", ROLES + "* G L G\nG L * G\n? G ? F"), sizes=[2])
    assert (check.ok, check.results[0].fired_at) == (True, 3)
