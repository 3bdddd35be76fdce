"""What `minimise` calls proved or least, for small random tables, against a plain loop."""

import random
from itertools import product
from pathlib import Path

import pytest

import fsspnet
from fsspnet.model.grid import LINE
from fsspnet.model.network import Start
from fsspnet.tables.read.layouts import read_tables
from fsspnet.tables.read.source import TableSource
from fsspnet.tables.settled import settle

HEADER = "# general: G\n# quiescent: L\n# firing: F\n# border: *\n"
QUIET = [tuple("LLL"), tuple("*LL"), tuple("LL*")]
GENERALS = {"one": [0], "last": [-1], "ends": [0, -1]}
MAY_WAKE = {"one": QUIET[1:2], "last": QUIET[2:], "ends": QUIET[1:]}
LEFT_END = (
    "*LLA *LGL *LAF LLGL LLAL LLBG GL*A GLLG GLGG GLBB AL*F ALLA ALGL ALAF BL*A *GLL LG*A LGLG "
    "LGGL LGAA GG*B GGLA GGGB GGAG AGLG *ALL LA*F LALF LAGG LAAL LABA GA*L AA*G BAAG LB*L LBAL ABLL"
)
"""It synchronizes 2 to 6 cells, and from 4 on it needs its first rule."""
WITH_A_SPARE_STATE = "*GLB GLLG *BGB BGLL GL*G *BLA BLGL LG*G *ALA ALGA *AAF AAGF AG*F"
"""Only the left end holds B. With L in its place, (*, L, L) gives A."""


def text(rules):
    return HEADER + "".join(f"{' '.join(cells)} {to}\n" for cells, to in rules.items())


def rules_in(table):
    lines = (line.split() for line in table.splitlines() if not line.startswith("#"))
    return {tuple(line[:3]): line[3] for line in lines}


def firing_time(rules, n, start, met=None):
    row, rules = ["L"] * n, dict.fromkeys(QUIET, "L") | rules
    for general in GENERALS[start]:
        row[general] = "G"
    for time in range(2, 60):
        read = list(zip(["*", *row], row, [*row[1:], "*"], strict=False))
        if met is not None:
            met.update(read)
        row = list(map(rules.get, read))
        if "F" in row or None in row:
            return time if set(row) == {"F"} else None
    return None


def random_table(seed, start):
    """It synchronizes three cells, and some size that it synchronizes wakes an end unprompted."""
    chance, places = random.Random(seed), list(product("LGA*", "LGA", "LGA*"))
    while True:
        rules = {cells: chance.choice("LLGAF") for cells in places} | dict.fromkeys(QUIET, "L")
        rules |= {cells: chance.choice("GA") for cells in MAY_WAKE[start]}
        # The general wakes its neighbour at once, as it must for its end to be recognized.
        rules |= {tuple(cells): chance.choice("GA") for cells in ("GLL", "LLG")}
        met = set()
        if firing_time(rules, 3, start, met) and not met.isdisjoint(MAY_WAKE[start]):
            return rules


def check_proof(rules, start, sizes):
    Path("t.txt").write_text(text(rules))
    result = fsspnet.minimise(rules="t.txt", start=start, sizes=sizes, seconds=0.1)
    assert result.proved
    for n in range(2, 9):
        if time := firing_time(rules, n, start):
            assert firing_time(rules_in(result.text), n, start) == time


@pytest.mark.parametrize("start", GENERALS)
@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(seed, marks=pytest.mark.sweep) for seed in range(1, 20))]
)
def test_a_proved_table_fires_wherever_the_original_does(seed, start):
    check_proof(random_table(seed, start), start, [3])


@pytest.mark.parametrize("start", ["one", "last"])
def test_a_waking_rule_that_only_larger_sizes_use_is_kept(start):
    step = 1 if start == "one" else -1
    check_proof({tuple(rule[:3])[::step]: rule[3] for rule in LEFT_END.split()}, start, [2, 3])


def test_a_state_may_merge_with_the_quiescent_one_at_the_generals_own_end():
    rules = {tuple(rule[:3]): rule[3] for rule in WITH_A_SPARE_STATE.split()}
    Path("t.txt").write_text(text(rules))
    result = fsspnet.minimise(rules="t.txt", sizes=[3])
    assert (result.states, result.least, result.merged) == (4, True, [["L", "B"]])


def test_a_table_whose_runs_hold_no_quiescent_cell():
    Path("t.txt").write_text(HEADER + "* G G F\nG G * F\nL L L L\n")
    result = fsspnet.minimise(rules="t.txt", start="ends", sizes=[2], seconds=0.05)
    assert firing_time(rules_in(result.text), 2, "ends") == 2


@pytest.mark.parametrize("start", GENERALS)
def test_tables_and_grids_agree_on_which_cells_must_stay_quiescent(start):
    [table] = read_tables(TableSource(HEADER + "* G G F\nG G * F\nL L L L\n"))
    expected = set(QUIET) - set(MAY_WAKE[start])
    inboxes = LINE.unwoken_inboxes(Start(start))
    symbol = {None: "*", 0: "L"}
    assert {(symbol[left], "L", symbol[right]) for left, right in inboxes} == expected
    assert set(settle(table, {}).must_stay_idle(Start(start), wrapped=False)) == expected


@pytest.mark.parametrize("layout", ["table", "words"])
def test_export_keeps_a_waking_rule(cli, layout):
    Path("t.txt").write_text(text({tuple(rule[:3]): rule[3] for rule in LEFT_END.split()}))
    assert cli(f"export --rules t.txt --format {layout} -o out.txt").status == 0
    assert cli("verify --rules out.txt --sizes 2..6 --time minimal").status == 0
