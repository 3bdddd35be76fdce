"""A file past a limit is refused, and a file at the limit is read."""

from itertools import islice, product

import pytest

from fsspnet import InputError
from fsspnet.model import limits
from tests.tables.read.spellings import tables

GOLLY = "@RULE R\n@TABLE\nn_states:20\nneighborhood:oneDimensional\nsymmetries:none\n"
LISTS = [("left,self,right,next\n", "{},{},{},{}"), ("SL1rule\n", "{} ##{} ##{} ->{}")]


@pytest.fixture(autouse=True)
def _low_limits(monkeypatch):
    for name, limit in [("RULES", 600), ("RULES_WITH_VARIABLES", 100), ("TABLE_STATES", 150)]:
        monkeypatch.setattr(limits, name, limit)


def plain_rules(count):
    return [(*cells, cells[0]) for cells in islice(product(range(9), repeat=3), count)]


def with_states(count):
    return plain_rules(100) + [(f"s{state}", 0, 0, 0) for state in range(count - 9)]


def with_wildcards(count):
    return plain_rules(100) + [("?", *rule[1:]) for rule in plain_rules(count)]


def spelt(heading, line, rules):
    return heading + "".join(line.format(*rule) + "\n" for rule in rules)


def assert_limit_is_between(at_limit, past_it):
    assert tables(at_limit)
    with pytest.raises(InputError, match="limit"):
        tables(past_it)


@pytest.mark.parametrize(("heading", "line"), LISTS)
@pytest.mark.parametrize(
    ("rules", "limit"), [(plain_rules, 600), (with_states, 150), (with_wildcards, 100)]
)
def test_lists(heading, line, rules, limit):
    assert_limit_is_between(*(spelt(heading, line, rules(n)) for n in (limit, limit + 1)))


def test_golly():
    assert_limit_is_between(*(spelt(GOLLY, "{},{},{},{}", plain_rules(n)) for n in (600, 601)))
    texts = (spelt(GOLLY + "var a={0,1}\n", "{},{},{},{}", with_wildcards(n)) for n in (100, 101))
    assert_limit_is_between(*(text.replace("?", "a") for text in texts))


@pytest.mark.parametrize("table", ["17 " + "0 1 2 3 " * 24 + "\n", "17 " + "0123" * 24 + "\n"])
def test_flat_tables(table):
    assert_limit_is_between(table * 6, table * 8)


def test_matrices():
    matrix = "{} | L G A B\n" + "".join(f"{left} | L L G A\n" for left in "LGAB") + "\n"
    table = "".join(map(matrix.format, "LGAB"))
    assert_limit_is_between(table * 9, table * 10)


@pytest.mark.parametrize("heading", ["left self right next\n", "Table 1 of 2\n", "# Table 1\n"])
def test_states_and_wildcards_are_counted_for_each_table(heading):
    rules = [("?", state, state, state) for state in range(90)]
    text = "".join(spelt(heading, f"{{}} {x}{{}} {x}{{}} {x}{{}}", rules) for x in "ab")
    assert list(map(len, tables(text))) == [90, 90]


def test_a_long_line_of_json_is_refused_for_its_tokens(monkeypatch):
    monkeypatch.setattr(limits, "PROGRAM_TOKENS", 500)
    with pytest.raises(InputError, match="limit of 500 tokens"):
        tables(str(list(map(list, plain_rules(60)))))


def test_blank_lines_do_not_count_but_comments_do(monkeypatch):
    monkeypatch.setattr(limits, "TABLE_LINES", 50)
    text = spelt("", "{} {} {} {}\n \n", plain_rules(50))
    assert_limit_is_between(text, "# A remark\n" + text)
