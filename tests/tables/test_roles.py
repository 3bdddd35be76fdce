"""The special symbols, the two ends of the line, and the end at which the general stands."""

import pytest

import fsspnet
from fsspnet import InputError
from tests.tables.read.spellings import BASE, ROLES, renamed, written

MIRRORED = {cells[::-1]: result for cells, result in BASE.items()}


def with_borders(left, right, rules=BASE):
    return {
        (a.replace("*", left), own, b.replace("*", right)): result
        for (a, own, b), result in rules.items()
    }


def times(write, rules, heading="", sizes="2..4", **settings):
    path = write("t.txt", heading + written(rules=rules))
    check = fsspnet.verify(rules=path, sizes=sizes, **settings)
    return [trial.fired_at if trial.verdict == "synchronized" else None for trial in check.results]


@pytest.mark.parametrize("rules", [BASE, MIRRORED])
@pytest.mark.parametrize(
    ("borders", "heading", "flag"),
    [
        ("<>", "", "<,>"),
        ("<>", "", "<, >"),
        ("<>", "", "<"),
        ("<>", "", None),
        ("#$", "", "#,$"),
        ("#$", "", None),
        ("<>", "# border: <,>\n", None),
        ("<>", "# borders: < and >\n", None),
        ("<>", "left border = <\nright border = >\n", None),
    ],
)
def test_two_borders(write, rules, borders, heading, flag):
    flags = {"border": flag} if flag else {}
    assert times(write, with_borders(*borders, rules), heading, general="G", **flags) == [3, 5, 7]


@pytest.mark.parametrize(
    ("border", "message"),
    [(">,<", "the left border comes first. Give --border '<,>'"), ("<,]", "']' is not in the")],
)
def test_two_borders_that_cannot_be_meant(write, border, message):
    with pytest.raises(InputError, match=message):
        times(write, with_borders("<", ">"), general="G", border=border)


# Two cells pass through A and B together, and only the border tells the left one from the right.
PAIR = {"*GQ": "A", "GQ*": "A", "*AA": "B", "AA*": "B", "*BB": "F", "BB*": "F"}


@pytest.mark.parametrize("border", "GQBF")
def test_a_border_that_is_also_a_state(write, border):
    rules = renamed({"*": border}, PAIR)
    assert times(write, rules, sizes="2", **ROLES | {"border": border}) == [4]


def test_the_other_roles_stay_apart(write):
    with pytest.raises(InputError, match="one symbol cannot play two roles"):
        times(write, BASE, general="Q", quiescent="Q")


def test_the_candidates_for_every_open_role_are_listed(write):
    rules = BASE | {"X*X": "*", "AAA": "A", "GAA": "G", "*GA": "E", "XGA": "A", "XGQ": "A"}
    with pytest.raises(InputError) as refusal:
        times(write, rules)
    assert str(refusal.value).endswith(
        "Give --border (* or X), --firing (F or E), --quiescent (Q or A), --general (Q or G)."
    )


def test_where_no_symbol_fits_all_that_are_free_are_listed(write):
    with pytest.raises(InputError, match=r"Give --firing \(A or F\)\.$"):
        times(write, BASE | {"FFF": "Q"}, general="G")


@pytest.mark.parametrize("rules", [BASE, MIRRORED])
@pytest.mark.parametrize("start", ["one", "last"])
def test_a_table_starts_from_either_end(write, rules, start):
    assert times(write, rules, start=start, **ROLES) == [3, 5, 7]


def test_a_table_that_can_start_at_both_ends_is_not_mirrored(write):
    rules = MIRRORED | {("*", "G", "Q"): "F", ("G", "Q", "Q"): "A"}
    assert times(write, rules, sizes="2", start="last", **ROLES) == [3]
    assert times(write, rules, sizes="2", **ROLES) == [None]


def test_a_ring_is_cut_open_wherever_its_general_stands(write):
    assert times(write, BASE, start="last", topology="ring", **ROLES) == [3, 5, 7]


@pytest.mark.parametrize(
    ("cells", "start", "refused"),
    [
        ("QQ*", "one", True),
        ("*QQ", "one", False),
        ("*QQ", "last", True),
        ("QQ*", "last", False),
        ("QQ*", "ends", False),
        ("QQQ", "ends", True),
    ],
)
def test_only_an_end_without_a_general_must_stay_quiescent(write, cells, start, refused):
    rules = {"*GQ": "F", "QG*": "F", "GQ*": "F", "*QG": "F", "*GG": "F", "GG*": "F", cells: "G"}
    if refused:
        with pytest.raises(InputError, match="a quiescent cell must stay so"):
            times(write, rules, sizes="2", start=start, **ROLES)
    else:
        assert times(write, rules, sizes="2", start=start, **ROLES) == [2]
