"""States whose names would otherwise begin a comment."""

from itertools import permutations

import pytest

from fsspnet.tables.read.layouts import read_tables
from fsspnet.tables.read.source import TableSource

PLAIN = ["L L L L", "G L L G", "G G L F"]


def rules_read(lines):
    (table,) = read_tables(TableSource("\n".join(lines)))
    return {" ".join((*rule.pattern, rule.result)) for rule in table}


@pytest.mark.parametrize("separator", [" ", "\t", ","])
@pytest.mark.parametrize(
    "marked",
    [
        ["% # L G", "# G L L", "L G # L"],
        ["% G L #", "# G L L"],
        ["# G L %", "% # G L"],
        ["% G L L", "# % L G", "# L % G"],
        ["L L # %", "% G L A", "# A L G"],
        ["L G % L", "% G L #1", "#1 G L L"],
        ["L /* L G", "/* G L L", "G G G F"],
    ],
)
def test_no_rule_is_taken_for_a_comment(marked, separator):
    for lines in permutations(marked):
        rules = [*PLAIN, *lines]
        assert rules_read(rule.replace(" ", separator) for rule in rules) == set(rules)


@pytest.mark.parametrize(
    "comment",
    [
        "# L G L G",
        "% L G L G",
        "% from the paper",
        "# # # #\n# # # #",
        "/* see the paper\nL G L G\n*/",
    ],
)
def test_a_comment_stays_one(comment):
    assert rules_read([comment, *PLAIN]) == set(PLAIN)


def test_comments_among_rules_over_their_marks():
    rules = [*PLAIN, "# G L %", "% # G L"]
    assert rules_read(["# the rules follow", "% L G L G", *rules]) == set(rules)
