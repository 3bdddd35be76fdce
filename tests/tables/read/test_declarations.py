"""What a file says besides its rules is honoured or refused."""

import pytest
from hypothesis import given, settings

import fsspnet
from fsspnet import InputError
from tests.tables.read.spellings import BASE, ROLES, random_rules, read, rules_of, tables, written


@pytest.mark.parametrize(
    "heading",
    [
        "# general: G\n# quiescent: Q\n# firing: F\n# border: *",
        "// general = G\n// soldier = Q\n// fire = F\n// wall = *",
        "general: G\nquiescent: Q\nfiring: F\nboundary: *",
        "General G\nQuiescent Q\nFiring F\nBorder *",
        "general=G quiescent=Q firing=F border=*",
        "# general: G, quiescent: Q, firing: F, border: *",
        "# Roles: general G; quiescent Q; firing F; border *.",
        "% General state: 'G'\n% Sleeping state: 'Q'\n% Final state: 'F'\n% Border symbol: '*'",
        "# general: G (at the left)\n# the quiescent state is Q.\n/* firing: F */\n# edge -> *",
        "# G = general, Q = quiescent, F is the firing state, * - border",
        "# general: G\n# general: G\nG Q F * 0",
        "Q G A F *\n1 0 3 4 1 1 0",
    ],
)
def test_the_spellings_of_the_roles(heading):
    [table] = tables(f"{heading}\n{written()}")
    assert (rules_of(table), table.roles) == (BASE, ROLES)


@pytest.mark.parametrize("heading", ["k 4", "k 5", "k = 6", "states: 4", "rules 20", "20"])
def test_counts_that_are_right(heading):
    assert read(f"{heading}\n{written()}") == BASE


@pytest.mark.parametrize(
    ("heading", "message"),
    [
        ("# general: G\n# general: A", "line 2: declares general A, but line 1 says G"),
        ("// soldier = A\nG Q F * 0", "line 2: declares quiescent Q, but line 1 says A"),
        ("k 3", "line 1: promises 3 states, but the rules have 4"),
        ("k 4\nk 5", "line 2: declares states 5, but line 1 says 4"),
        ("rules: 21", "line 1: promises 21 rules, but 20 follow"),
        ("# generals: 2", "line 1: declares 2 generals"),
        ("general position: 3", "line 1: a general stands on the left, the right or both ends"),
        ("G Q F * 2", "line 1: puts a general in cell 2"),
        ("Q G A F *\n1 0 3 4 1 1 0,3", "line 2: puts a general in cell 0,3"),
        ("Q G A F *\n1 0 3 4 2 1 0", "line 2: after the four indices come 1 1 0"),
        ("Q G B F *\n1 0 3 4 1 1 0", "line 5: the state 'A' was not declared"),
        ("default: X", "line 1: the default 'X' is no state"),
    ],
)
def test_a_declaration_that_cannot_hold_is_refused(heading, message):
    with pytest.raises(InputError, match=message):
        read(f"{heading}\n{written()}")


def test_a_wrong_count_in_a_comment_is_a_warning():
    [table] = tables(f"# rules: 19\n{written()}")
    assert rules_of(table) == BASE
    assert table.warnings == ["line 1: promises 19 rules, but 20 follow."]


def test_a_default_and_a_wildcard():
    [table] = tables(f"default -> A\nwildcard: _\n{written()}\n_ A _ G")
    found = [table.next_in_row(*cells, border="*") for cells in ("QQQ", "GAG", "GGG")]
    assert found == ["Q", "G", "A"]


def sl1(rules=BASE, generals=("1,1",), kinds=None):
    kinds = kinds or {"Q": "soldier", "G": "general", "A": "others", "F": "firing", "*": "external"}
    return "\n".join(
        [
            f"SL1rule\nstate_number {len(kinds)}",
            *(f"{name:5}@000000,FFFFFF,{kind}" for name, kind in kinds.items()),
            f"general_number {len(generals)}",
            *generals,
            f"rule_number {len(rules)}",
            written("{l:5}##{s:5}##{r:5}->{n:5}", rules),
        ]
    )


@settings(max_examples=10)
@given(random_rules(["Q", "G", "WWW", "B0", "-", ">", "?"]))
def test_a_random_sl1_table_reads_back_the_same(rules):
    assert read(sl1(rules, kinds=dict.fromkeys(rules.values(), "others"))) == rules


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (sl1(generals=["1,1", "3,1"]), "line 10: puts a general at 3,1, of 2 in all"),
        (sl1(generals=["1,1", "1,1"]), "line 10: puts a general at 1,1, of 2 in all"),
        (sl1(generals=["5,1"]), "line 9: puts a general at 5,1"),
        (sl1().replace("general_number 1", "general_number 2"), "promises 2 generals, but 1"),
        (sl1().replace("state_number 5", "state_number 6"), "line 2: promises 6 states, but 5"),
        (sl1().replace("rule_number 20", "rule_number 19"), "promises 19 rules, but 20"),
        (sl1().replace("rule_number 20", "rule_number 21"), "promises 21 rules, but 20"),
        (sl1().replace("others", "firing"), "line 6: declares firing F, but line 5 says A"),
        (sl1().replace("others", "captain"), "line 5: a state is general, soldier"),
        (sl1() + "\n# general: A", "declares general A, but the list of states says G"),
    ],
)
def test_sl1_declarations_that_cannot_hold(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_sl1_takes_an_order_and_several_tables():
    swapped = {(own, left, right): result for (left, own, right), result in BASE.items()}
    found = tables(f"{sl1(swapped)}\n{sl1(swapped)}", order="self,left,right")
    assert [(table.line, rules_of(table)) for table in found] == [(1, BASE), (31, BASE)]


# From the right it is BASE mirrored. From the left the general starts, but nothing ever fires.
EITHER_END = {cells[::-1]: result for cells, result in BASE.items()}
EITHER_END |= {("*", "G", "Q"): "G", ("G", "Q", "Q"): "A"}


@pytest.mark.parametrize(
    "text",
    [
        sl1(EITHER_END, ["-1,1"]),
        "G Q F * -1\n" + written(rules=EITHER_END),
        "# general: G\n# The general is on the right.\n" + written(rules=EITHER_END),
    ],
)
@pytest.mark.parametrize("start", ["one", "last"])
def test_a_general_declared_at_the_far_end(write, text, start):
    assert fsspnet.verify(rules=write("t", text), sizes="2..3", start=start).ok


def test_generals_declared_at_both_ends(write):
    pair = {("*", "G", "G"): "F", ("G", "G", "*"): "F"}
    path = write("t.rul", sl1(pair, ["1,1", "-1,1"]))
    assert fsspnet.run(rules=path, n=2, start="ends").fired_at == 2
    with pytest.raises(InputError, match=r"a general at each end of the line\. Give --start ends"):
        fsspnet.run(rules=path, n=2)
