"""Tables that list only their next states."""

import random
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fsspnet
from fsspnet import InputError
from tests.support import public_table
from tests.tables.read.spellings import read, rules_of, tables

ORDERS = st.permutations(["left", "self", "right"])


def random_table(k, seed, order=("left", "self", "right"), reduced=False):
    """The rules, in the order in which a flat table lists them."""
    draw, rules = random.Random(seed), {}
    for indices in product(range(k), repeat=3):
        left, own, right = (indices[order.index(column)] for column in ("left", "self", "right"))
        usable = own < k - 2 and k - 2 not in (left, right) and (left, right) != (k - 1, k - 1)
        if usable or not reduced:
            rules[str(left), str(own), str(right)] = str(draw.randrange(k))
    return rules


@settings(max_examples=15)
@given(st.integers(5, 8), st.integers(), ORDERS, st.booleans(), st.data())
def test_a_random_flat_table_reads_back_the_same(k, seed, order, reduced, data):
    rules = random_table(k, seed, order, reduced)
    score = data.draw(st.sampled_from(["", "19 ", "I ", "7\n", "12.5: ", "# mine\n", "My table\n"]))
    between = data.draw(st.sampled_from(["", " ", "\t"]))
    assert read(score + between.join(rules.values()), order=",".join(order)) == rules


@pytest.mark.parametrize(
    ("k", "width"), [(6, 1), (6, 6), (6, 36), (5, 5), (8, 64), (9, 27), (11, 11)]
)
@pytest.mark.parametrize("between", [" ", ","])
def test_one_table_over_many_lines(k, width, between):
    rules = random_table(k, 1)
    entries = list(rules.values())
    lines = [between.join(entries[at : at + width]) for at in range(0, k**3, width)]
    assert read("\n".join(lines)) == rules


@pytest.mark.parametrize(
    ("count", "line", "between", "reduced"),
    [
        (8, "{1}", " ", False),  # as many numbers as one table of 12 states has
        (3, "{0} {1}", " ", False),
        (3, "{0},{1}", ",", False),
        (3, "{0} {1}", "", True),
        (3, "{0}\n{1}", "", True),
        (3, "Solution {0}\n{1}", " ", False),
        (3, "{1}\n", "\n", False),
    ],
)
def test_many_tables(count, line, between, reduced):
    expected = [random_table(6, seed, reduced=reduced) for seed in range(count)]
    lines = [line.format(at, between.join(rules.values())) for at, rules in enumerate(expected)]
    assert list(map(rules_of, tables("\n".join(lines)))) == expected


def test_each_table_knows_its_line_and_a_short_one_is_refused():
    line = "4 " + " ".join(random_table(6, 0).values())
    found = tables(f"# general: 1\n{line}\n\n{line}")
    assert [(table.line, table.roles) for table in found] == [(n, {"general": "1"}) for n in (2, 4)]
    with pytest.raises(InputError, match="line 2: has 212 numbers"):
        tables(f"{line}\n{line[:-10]}\n{line}")
    with pytest.raises(InputError, match="line 3: 7 is not one of the 6 states"):
        tables(f"{line}\n{line}\n{line[:-1]}7")


def test_an_order_in_a_comment():
    rules = random_table(5, 0, ("self", "left", "right"))
    assert read("# order: self, left, right\n" + " ".join(rules.values())) == rules


@pytest.mark.parametrize(
    ("name", "n", "time"), [("digits/solution_5.dat", 6, 7), ("dat/solution_18a.dat", 19, 33)]
)
def test_public_partial_solutions(name, n, time):
    symbols = {"quiescent": 0, "general": 1, "firing": 4, "border": 5}
    check = fsspnet.verify(rules=public_table(name), sizes=f"2..{n}", **symbols)
    assert (check.first_failure, check.results[-1][1:3]) == (n, ("misfired", time))
