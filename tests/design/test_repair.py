"""Repairs are judged by a plain loop here, which shares no code with the search or the engines."""

import random
import shlex
from itertools import combinations, count, product
from pathlib import Path

import pytest

import fsspnet
from fsspnet.design.repair import tree
from tests.support import ROOT, public_table

HEADER = "# general: G\n# quiescent: L\n# firing: F\n# border: *\n"
ASLEEP = {tuple(cells): "L" for cells in ("LLL", "LL*", "*LL")}
"""What a cell does if the table has no rule for these."""
UNWOKEN = {tuple("LLL"), tuple("LL*")}
"""What cells read before the general's signal comes. The left end is the general's own cell."""
_SMALL = "*GLA GL*A GLLB *AAF AA*F *ABB ABLB BL*B *BBG BBBG BB*G *GGF GGGF GG*F"
SMALL = {tuple(rule[:3]): rule[3] for rule in _SMALL.split()}
"""It synchronizes two and three cells in minimal time."""


def save(rules, header=HEADER):
    Path("t.txt").write_text(header + "".join(f"{' '.join(c)} {to}\n" for c, to in rules.items()))
    return "t.txt"


def firing_time(rules, n, met=None):
    row, rules = ["G"] + ["L"] * (n - 1), ASLEEP | rules
    for time in range(2, 16 * n + 65):
        read = list(zip(["*", *row], row, [*row[1:], "*"], strict=False))
        if met is not None:
            met.update(read)
        row = list(map(rules.get, read))
        if "F" in row or None in row:
            return time if set(row) == {"F"} else None
    return None


def passes(rules, sizes, minimal=True):
    return all((t := firing_time(rules, n)) and (t == 2 * n - 1 or not minimal) for n in sizes)


def edits_of(changes):
    return {(change.left, change.self, change.right): change.new for change in changes}


def published(name):
    """With its border written as *. The first line has the roles."""
    heading, *lines = public_table(f"lines/{name}").read_text().splitlines()
    names = dict(zip(heading.split(), "GLF*", strict=False))
    rules = [[names.get(s, f"s{s}") for s in line.split()] for line in lines if line.strip()]
    return {tuple(rule[:3]): rule[3] for rule in rules}


def corrupted(rules, seed, typos, deleted):
    chance, rules = random.Random(seed), dict(rules)
    states = sorted({*rules.values(), "L"})
    hit = chance.sample([cells for cells in rules if cells not in ASLEEP], typos + deleted)
    for cells in hit[:typos]:
        rules[cells] = chance.choice([state for state in states if state != rules[cells]])
    for cells in hit[typos:]:
        del rules[cells]
    return rules


def brute_force(rules, sizes, minimal):
    states = sorted({symbol for cells, to in rules.items() for symbol in (*cells, to)} - {"*"})
    live = [state for state in states if state != "F"]
    places = product([*live, "*"], live, [*live, "*"])
    present = ASLEEP | rules
    edits = [(c, to) for c in places if c not in UNWOKEN for to in states if present.get(c) != to]
    met = set()  # Edits to other neighbourhoods alone would change no run.
    for n in sizes:
        firing_time(rules, n, met)
    for size in range(3):
        sets = map(dict, combinations(edits, size))
        sets = (one for one in sets if not one or not met.isdisjoint(one))
        found = [one for one in sets if len(one) == size and passes(rules | one, sizes, minimal)]
        if found:
            return {frozenset(one.items()) for one in found}
    raise AssertionError("two edits undo the damage")


@pytest.mark.parametrize(
    "seed", [*range(2), *(pytest.param(seed, marks=pytest.mark.sweep) for seed in range(2, 20))]
)
def test_the_smallest_repairs_are_those_of_brute_force(seed):
    typos, deleted = [(1, 0), (1, 1), (2, 0), (0, 2), (0, 1)][seed % 5]
    rules, minimal = corrupted(SMALL, seed, typos, deleted), seed % 2 == 0
    expected = brute_force(rules, [2, 3], minimal)
    found = fsspnet.repair(save(rules), sizes=[2, 3], **({"time": "minimal"} if minimal else {}))
    repairs = {frozenset(edits_of(one).items()) for one in [found.changes, *found.alternatives]}
    assert found.fewest
    assert repairs <= expected
    assert len(repairs) == min(len(expected), 6)
    assert found.alternatives_complete == (len(expected) < 6)


_WAKING = "*GLL GLLG *LGL LGLL GL*G *LLA LLGL LG*G *ALA ALGA *AAF AAGF AG*F"
WAKING = {tuple(rule[:3]): rule[3] for rule in _WAKING.split()}
"""It synchronizes three cells at time 6, and on the way its left end wakes by itself."""


@pytest.mark.parametrize("start", ["one", "last"])
@pytest.mark.parametrize("damage", [{"AG*": "A"}, {"*LL": "L"}, {"*LL": "G"}, {"*LL": None}])
def test_the_generals_own_end_may_wake_by_itself(damage, start):
    rules = WAKING | {tuple(cells): to for cells, to in damage.items()}
    rules = {cells: to for cells, to in rules.items() if to}
    found = fsspnet.repair(save(rules), sizes=[3], start=start)
    repairs = {frozenset(edits_of(one).items()) for one in [found.changes, *found.alternatives]}
    assert found.fewest
    assert repairs == brute_force(rules, [3], minimal=False)


def test_an_end_that_starts_far_from_the_general_must_stay_quiescent():
    rules = {cells[::-1]: to for cells, to in SMALL.items()} | {tuple("*LL"): "A"}
    found = fsspnet.repair(save(rules), sizes=[3], start="2")
    assert (edits_of(found.changes), found.fewest) == ({tuple("*LL"): "L"}, True)


def test_a_search_that_is_cut_short_anywhere_rules_out_no_repair_that_exists(cli, monkeypatch):
    """Either both first steps give G, or A beside B is made to fire."""
    rules = {tuple(rule[:3]): rule[3] for rule in ("*GLA", "GL*B", "*GGF", "GG*F")}
    expected = brute_force(rules, [2], minimal=True)
    assert len(expected) == 2
    branch, reports = tree.RepairTree._branch, []
    for last in count():
        calls = count()

        def cut_short(*arguments, calls=calls, last=last):
            if next(calls) == last:
                raise KeyboardInterrupt
            branch(*arguments)

        monkeypatch.setattr(tree.RepairTree, "_branch", cut_short)
        done = cli(f"repair --rules {save(rules)} --sizes 2 --time minimal")
        reports.append(done.out)
        if done.status != 130:
            break
    assert not any("others as small: none\n" in report for report in reports)
    assert any("fewest: proved\nothers as small: none found\n" in report for report in reports)
    assert "others as small: 1;" in reports[-1]


@pytest.mark.parametrize(
    ("name", "typos", "deleted", "seed"),
    [
        ("mazoyer_6_119.txt", 0, 20, 0),
        ("mazoyer_6_119.txt", 1, 2, 1),
        pytest.param("mazoyer_6_119.txt", 1, 5, 1, marks=pytest.mark.sweep),
        ("balzer_8_165.txt", 2, 0, 2),
        *(
            pytest.param(name, typos, deleted, seed, marks=pytest.mark.sweep)
            for name in ("mazoyer_6_119.txt", "balzer_8_165.txt", "noguchi_8_119.txt")
            for typos, deleted in [(1, 0), (2, 0), (0, 10), (1, 3)]
            for seed in (3, 4)
        ),
    ],
)
def test_damage_to_a_published_table_is_undone_with_no_more_edits(name, typos, deleted, seed):
    rules = corrupted(published(name), seed, typos, deleted)
    found = fsspnet.repair(save(rules), sizes="2..30", time="minimal")
    assert len(found.changes) <= typos + deleted
    assert passes(rules | edits_of(found.changes), range(2, 31))


def test_balzers_typo_is_named_with_its_line(cli):
    path = public_table("sl1/balzer.rul")
    done = cli("repair --sizes 2..70 -o mended.txt --rules", path)
    lines = ["".join(line.split()) for line in path.read_text().splitlines()]
    assert f"line {lines.index('R##B##M->Q') + 1}: (R, B, M) must give A, not Q" in done.out
    assert "fewest: proved\nothers as small: none\n" in done.out
    assert done.status == cli("verify --rules mended.txt --sizes 2..70 --time minimal").status == 0


@pytest.mark.parametrize(
    "flags", ["", "--start last", "--topology ring", "--time 2n-1", "--topology square --sizes 2"]
)
def test_verify_points_to_a_repair_that_works_as_typed(cli, flags):
    save(SMALL | {tuple("GGG"): "A"}, header="")
    roles = "--general G --quiescent L --firing F --border *"
    failed = cli(f"verify --rules t.txt {roles} --sizes 2..3 {flags}")
    typed = shlex.split(failed.out.split("repair it: fsspnet ")[1].splitlines()[0])
    done = cli("", *typed, "-o", "new.txt")
    assert done.status == 0
    assert cli("", *shlex.split(done.out.split("check it: fsspnet ")[1])).status == 0
    assert cli(f"verify --rules new.txt --sizes 2..3 {flags}").status == 0


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("wildcard/karr.txt", "--quiescent - --general C --firing F --border B"),
        ("dat/solution_19a.dat", "--quiescent 0 --general 1 --firing 4 --border 5"),
        ("indexed/clergue_0.txt", ""),
    ],
)
def test_a_table_that_passes_is_written_unchanged(cli, name, flags):
    done = cli(f"repair --sizes 2..19 --json -o same.txt {flags} --rules", public_table(name))
    assert (done.status, done.json["outcome"], done.json["changes"]) == (0, "passes", [])
    assert cli("verify --rules same.txt --sizes 2..19 --time minimal").status == 0


def test_a_wildcard_line_gets_an_exception(cli):
    rules = {cells: to for cells, to in SMALL.items() if cells != tuple("GGG")}
    save(rules | {tuple("?G?"): "A"})
    [change] = cli("repair --rules t.txt --sizes 2..3 --time minimal --json").json["changes"]
    cells = {"left": "G", "self": "G", "right": "G"}
    assert change == cells | {"old": "A", "new": "F", "line": 18, "wildcard": True}


def test_a_golly_rule_is_repaired(cli):
    save(SMALL | {tuple("GGG"): "A"})
    cli("export --rules t.txt -o T.rule")
    done = cli("repair --rules T.rule --sizes 2..3 --time minimal --json")
    [change] = done.json["changes"]
    assert Path("T.rule").read_text().splitlines()[change["line"] - 1].endswith(change["old"])


def test_a_rule_that_wakes_a_quiescent_cell_is_repaired():
    found = fsspnet.repair(save(SMALL | {tuple("LLL"): "A"}), sizes=[2, 3])
    assert edits_of(found.changes) == {tuple("LLL"): "L"}


@pytest.mark.parametrize("header", [HEADER, HEADER + "# start: last\n"])
def test_a_table_for_a_general_on_the_right_keeps_its_sides(header):
    rules = {cells[::-1]: to for cells, to in (SMALL | {tuple("GG*"): "A"}).items()}
    found = fsspnet.repair(save(rules, header), sizes=[2, 3], time="minimal")
    assert edits_of(found.changes) == {tuple("*GG"): "F"}
    assert found.fewest


@pytest.mark.parametrize(
    ("keys", "needed"),
    [({"start": "ends"}, {"*GG", "GG*"}), ({"topology": "ring", "as_is": True}, {"LGL", "GLG"})],
)
def test_other_starts_and_uncut_rings(keys, needed):
    found = fsspnet.repair(save({tuple("GGG"): "F", tuple("*GL"): "G"}), sizes=2, time="2", **keys)
    assert edits_of(found.changes) == {tuple(cells): "F" for cells in needed}


def test_three_states_cannot_synchronize_three_cells_too(cli):
    save({tuple("*GL"): "G", tuple("GL*"): "G", tuple("*GG"): "F", tuple("GG*"): "F"})
    done = cli("repair --rules t.txt --sizes 2..3 --time minimal -o new.txt --json")
    assert (done.status, done.json["outcome"]) == (1, "impossible")
    assert not Path("new.txt").exists()


def test_a_time_limit_proves_nothing(cli):
    done = cli(f"repair --rules {save(SMALL)} --sizes 2..40 --seconds 0.05")
    assert done.status == 1
    assert done.out.startswith("undecided: no repair was found")
    assert "The time limit cut the search short" in done.out


def test_ctrl_c_keeps_the_best_so_far(cli, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(tree, "trimmed", interrupt)
    save(corrupted(published("mazoyer_6_119.txt"), 0, 0, 8))
    done = cli("repair --rules t.txt --sizes 2..20 -o new.txt")
    assert done.status == 130
    assert "fewest: not proved" in done.out
    assert cli("verify --rules new.txt --sizes 2..20").status == 0


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("", "Give one with --rules"),
        ("--rules t.txt -o t.txt", "is the file being read"),
        ("--rules t.txt -o nowhere/new.txt", "there is no folder"),
        ("--rules words.txt", "sends words"),
        ("--rules t.txt --seconds 0", "--seconds"),
        ("--rules t.txt --topology torus", "Repair it on the line"),
    ],
)
def test_refusals(cli, flags, message):
    save(SMALL)
    Path("words.txt").write_text((ROOT / "scenarios" / "one-bit-line-19.txt").read_text())
    done = cli(f"repair {flags}")
    assert done.status == 2
    assert message in done.err
