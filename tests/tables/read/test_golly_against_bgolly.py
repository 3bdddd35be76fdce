"""Seeded random rules must do here what they do in bgolly."""

from itertools import product
from pathlib import Path
from random import Random

import pytest

import fsspnet
from fsspnet.model.errors import NoRuleError
from fsspnet.tables.read.layouts import read_tables
from fsspnet.tables.read.source import TableSource
from tests import bgolly

CONSTANT = (Path(__file__).parent / "golly_cases/Constant.rule").read_text().replace("fire", "4")
SOLUTION = [tuple(map(int, row.split(","))) for row in CONSTANT.split("}")[1].split()]
"""Own, west, east and next state. It synchronizes n = 2..4."""
ROLES = {"quiescent": "1", "general": "2", "firing": "4"}
TREES = [("tree", 4), ("tree", 8)]


def random_rule(random, kind, detail):
    if kind != "tree":
        return bgolly.table_text(kind, detail, bgolly.random_rows(random, kind, 14))

    def next_state(*inputs):
        if any(inputs) and random.random() < (0.7 if inputs[4] else 0.1):
            return random.randrange(bgolly.STATES)
        return inputs[4]

    return bgolly.tree_text(detail, next_state)


def patch(rows, border, framed):
    """The cells of a network, and the pattern that stands for it in Golly."""
    cells = {(x, y): state for y, row in enumerate(rows) for x, state in enumerate(row)}
    ys = range(-1, len(rows) + 1) if framed else [0]
    return cells, dict.fromkeys(product(range(-1, len(rows[0]) + 1), ys), border) | cells


def step_each(rule, patterns):
    """One call of bgolly for all of them, set far enough apart."""
    together = {}
    for index, pattern in enumerate(patterns):
        left, top = 14 * (index % 16) + 7, 10 * (index // 16) + 6
        together |= {(left + x, top + y): state for (x, y), state in pattern.items()}
    after = [{} for _ in patterns]
    for (x, y), state in bgolly.step(rule, together).items():
        (column, x), (row, y) = divmod(x - 3, 14), divmod(y - 3, 10)
        after[16 * row + column][x - 4, y - 3] = state
    return after


def outside_changed(cells, before, after):
    places = (before.keys() | after.keys()) - cells.keys()
    return any(before.get(place, 0) != after.get(place, 0) for place in places)


def objects(table, neighbourhood, border):
    try:
        table.check_border(neighbourhood, str(border))
    except NoRuleError:
        return True
    return False


@pytest.mark.parametrize("border", [0, 5])
@pytest.mark.parametrize(("kind", "detail"), bgolly.KINDS + TREES)
@pytest.mark.sweep
def test_a_step_of_every_short_line_and_of_some_squares(kind, detail, border):
    framed = kind == "vonNeumann" or detail == 4
    states = [state for state in range(bgolly.STATES) if state != border]
    for seed in range(2):
        random = Random(f"{kind} {detail} {border} {seed}")
        rule = random_rule(random, kind, detail)
        [table] = read_tables(TableSource(rule))
        networks = [[row] for n in (2, 3) for row in product(states, repeat=n)]
        if framed:
            networks += [[random.choices(states, k=3) for _ in range(3)] for _ in range(100)]
        patches = [patch(rows, border, framed) for rows in networks]
        results = step_each(rule, [before for _, before in patches])
        sides = [(-1, 0), (0, 0), (1, 0), (0, -1), (0, 1)][: 1 + 2 * table.dimensions]
        for (cells, before), after in zip(patches, results, strict=True):
            read = {
                (x, y): tuple(str(cells.get((x + dx, y + dy), border)) for dx, dy in sides)
                for x, y in cells
            }
            ours = {place: int(table.match(around)[0]) for place, around in read.items()}
            assert ours == {place: after.get(place, 0) for place in cells}, (rule, cells)
            objected = any(objects(table, around, border) for around in read.values())
            assert objected == outside_changed(cells, before, after), (rule, cells)


def altered_solution(random, kind, detail):
    """The solution with a few random rules. Quiescent cells stay quiescent, as they must."""
    if kind == "tree":
        known = {(0, west, east, 0, own, 0): result for own, west, east, result in SOLUTION}

        def next_state(*inputs):
            idle = inputs[4] == 1 and max(inputs) == 1
            if any(inputs) and not idle and random.random() < 0.04:
                return random.randrange(bgolly.STATES)
            return known.get(inputs, inputs[4])

        return bgolly.tree_text(detail, next_state)
    west, east = {"oneDimensional": (1, 2), "vonNeumann": (4, 2), "hexagonal": (5, 2)}.get(
        kind, (7, 3)
    )
    rows = []
    for own, left, right, result in sorted(SOLUTION, key=lambda row: max(row) > 1):
        inputs = [own, *[0] * (bgolly.WIDTHS[kind] - 1)]
        inputs[west], inputs[east] = left, right
        rows.append(",".join(map(str, [*inputs, result])))
    *variables, first, second = bgolly.random_rows(random, kind, 2)
    for row in (first, second):
        rows.insert(random.randint(5, len(rows)), row)
    return bgolly.table_text(kind, detail, variables + rows)


def verdicts_in_bgolly(rule, sizes, ticks):
    cells, patterns = zip(*(patch([[2] + [1] * (n - 1)], 0, False) for n in sizes), strict=True)
    verdicts = {}
    for time in range(2, ticks + 1):
        patterns = step_each(rule, patterns)
        for index, (n, pattern) in enumerate(zip(sizes, patterns, strict=True)):
            fired = list(pattern.values()).count(4)
            if n not in verdicts and pattern.keys() != cells[index].keys():
                verdicts[n] = ("stuck", None)
            elif n not in verdicts and fired:
                verdicts[n] = ("synchronized" if fired == n else "misfired", time)
            if n in verdicts:
                patterns[index] = {}
        if len(verdicts) == len(sizes):
            break
    return [verdicts.get(n, ("no firing", None)) for n in sizes]


def outcome(result):
    if result.verdict in ("synchronized", "misfired"):
        return result.verdict, result.fired_at
    return "stuck" if result.verdict == "stuck" else "no firing", None


@pytest.mark.parametrize(
    ("kind", "detail"),
    [(kind, "none") for kind in bgolly.WIDTHS] + [("oneDimensional", "reflect"), *TREES],
)
@pytest.mark.parametrize("seeds", [[0, 1], pytest.param([2, 3, 4, 5], marks=pytest.mark.sweep)])
def test_verdicts_and_times(write, kind, detail, seeds):
    sizes, ticks = [2, 3, 4, 5], 10
    for seed in seeds:
        rule = altered_solution(Random(f"{kind} {detail} {seed}"), kind, detail)
        expected = verdicts_in_bgolly(rule, sizes, ticks)
        settings = {"rules": write("Mine.rule", rule), "max_ticks": ticks, **ROLES}
        assert list(map(outcome, fsspnet.verify(sizes=sizes, **settings).results)) == expected, rule
        assert outcome(fsspnet.run(n=4, **settings)) == expected[2], rule
