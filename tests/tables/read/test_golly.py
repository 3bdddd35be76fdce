from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fsspnet
from fsspnet.tables.roles import settle_roles, strays
from tests import bgolly
from tests.tables.read.spellings import tables

CASES = Path(__file__).parent / "golly_cases"
TREE = (CASES / "Branch.tree").read_text()
ROLES = "# general: 2\n# quiescent: 1\n# firing: 3\n"
PAIR = "2,0,1,3\n1,2,0,3\n"


def table(rows, neighbourhood="oneDimensional", symmetries="none", states=7):
    settings = f"n_states:{states}\nneighborhood:{neighbourhood}\nsymmetries:{symmetries}\n"
    return f"@RULE Oracle\n{ROLES}@TABLE\n{settings}{rows}\n"


def read(text):
    [rule] = tables(text)
    return rule


@pytest.mark.parametrize(
    ("name", "n", "verdict", "fired_at"),
    [
        ("Sym.rule", 3, "never-fired", None),
        ("Loose.rule", 2, "synchronized", 2),
        ("Constant.rule", 4, "synchronized", 7),
        ("Wide.rule", 4, "synchronized", 7),
        ("Branch.rule", 4, "synchronized", 7),
        ("Branch.tree", 4, "synchronized", 7),
    ],
)
def test_rules_as_people_keep_them(name, n, verdict, fired_at):
    result = fsspnet.run(rules=CASES / name, n=n, general="2", quiescent="1")
    assert (result.verdict, result.fired_at) == (verdict, fired_at)


TWIN = "var a={0,2}\nvar b={a}\n"


@pytest.mark.parametrize(
    ("neighbourhood", "symmetries", "rows", "topology", "fired_at"),
    [
        ("oneDimensional", "none", "1,2,0,2\n2,0,2,3\n2203", "line", 3),
        ("oneDimensional", "reflect", "1,0,2,2\n2,2,0,3", "line", 3),
        ("oneDimensional", "none", "1,2,0,2\n2,a,b,3", "line", 3),
        ("oneDimensional", "none", "1,2,0,2\n2,a,a,3", "line", None),  # a is bound
        ("oneDimensional", "none", "1,2,0,1\n1,a,b,2\n2,a,b,3", "line", None),  # the first wins
        ("vonNeumann", "none", "1,0,0,0,2,2\n2,0,a,0,b,3", "line", 3),
        ("vonNeumann", "rotate4reflect", "1,0,0,1,2,2\n1,2,0,0,2,2\n2,2,2,0,0,3", "square", 3),
    ],
)
def test_small_tables(write, neighbourhood, symmetries, rows, topology, fired_at):
    path = write("twin.rule", table(TWIN + rows, neighbourhood, symmetries))
    assert fsspnet.run(rules=path, n=2, topology=topology).fired_at == fired_at


def test_a_rule_is_mirrored_only_if_its_general_cannot_start_on_the_left(write):
    from_the_right = "2,1,0,3\n1,0,2,3\n1,1,2,5\n"
    assert fsspnet.run(rules=write("right.rule", table(from_the_right)), n=2).fired_at == 2
    slow_from_the_left = table(from_the_right + "2,0,1,4\n4,0,1,3\n1,4,0,3")
    assert fsspnet.run(rules=write("left.rule", slow_from_the_left), n=2).fired_at == 3


def test_a_tree_of_four_neighbours_on_the_square(write):
    def next_state(north, west, east, south, own, _):
        sides = [north, west, east, south]
        return {1: 2 if 2 in sides else 1, 2: 2 if 1 in sides else 3}.get(own, own)

    path = write("tree.rule", ROLES + bgolly.tree_text(4, next_state))
    result = fsspnet.run(rules=path, n=2, topology="square")
    assert [node.fired_at for node in result.nodes] == [3, 4, 4, 4]


SPELLINGS = {
    "signs and tails": table("+2,-0,1st,3.0\n1,2,0,3"),
    "spare commas": table(",2,,0 ,\t1,3,\n1,2,0,3"),
    "spare entries": table("2,0,1,3,4 why\n1203 and why"),
    "packed": table("2013\n12034"),
    "no braces": table("VAR a 1 4\nvar b = { 2 , 2 }\nb,0,a,3\n1 2 0 3"),
    "a variable named as a state": table("var 4={1,5}\n2,0,4,3\n1,2,0,3"),
    "a variable defined again": table("var a={1}\n2,0,a,3\nvar a={2}\n1,a,0,3"),
    "a variable that grows": table("var a={4}\nvar a={a,1}\n2,0,a,3\n1,2,0,3"),
    "a tab in a list": table("var a={5\t1}\n2,0,a,4\n" + PAIR),
    "symmetries given last": table("2,1,0,3\n1,0,2,3\nSYMMETRIES: reflect"),
    "states given again": table("n_states: +7 in all\n" + PAIR, states=2),
    "a heading in the prose": "@TREE is below\n @TABLE\n" + table(PAIR),
    "a tree after it": table(PAIR) + "@TREE\n" + TREE,
    "other sections": table(PAIR) + "@COLORS\n1 0 0 255\n@ICONS\ncircles\n",
}


@pytest.mark.parametrize("text", SPELLINGS.values(), ids=SPELLINGS)
def test_spellings_that_bgolly_loads(write, text):
    assert bgolly.step(text, {(4, 4): 2, (5, 4): 1}) == {(4, 4): 3, (5, 4): 3}
    result = fsspnet.run(rules=write("pair.rule", text), n=2)
    assert (result.verdict, result.fired_at) == ("synchronized", 2)


@pytest.mark.parametrize(
    "text",
    [
        "n_states:4\nneighborhood:oneDimensional\nsymmetries:none\n" + PAIR,
        "neighborhood:oneDimensional\nsymmetries:none\nn_states:4\n" + PAIR,
        "@table\nn_states : 4\nneighborhood : ONEDIMENSIONAL\n2 0 1 3\n1 2 0 3",
    ],
)
def test_bare_and_loose_tables(write, text):
    assert fsspnet.run(rules=write("pair.table", ROLES + text), n=2).fired_at == 2


def test_what_golly_ignores_is_pointed_out():
    [rule] = tables(table("2,0,1,3,4") + "@TREE\n")
    too_long, unused = rule.warnings
    assert "as on line 9, are ignored" in too_long
    assert "@TREE on line 10 is not used" in unused


def test_a_variable_that_hides_a_row_is_pointed_out():
    head = "n_states:4\nneighborhood:oneDimensional\nvar a={0,1}\n"
    [hiding] = tables(head + "2,a,1,3\n2,0,1,1")
    [plain] = tables(head + "2,0,1,1\n2,a,1,3")
    assert hiding.warnings[0].startswith("line 4: its wildcard hides the rule on line 5,")
    assert plain.warnings == []


def test_bound_variables_are_not_written_out():
    everything = ",".join(map(str, range(255, -1, -1)))
    variables = "".join(f"var {name}={{{everything}}}\n" for name in "abcde")
    rule = read(table(variables + "e,a,a,b,b,c,c,d,e,d", "Moore", "permute", states=256))
    assert rule.match(("7", "7", "9", "0", "0"))[0] == "9"


@pytest.mark.parametrize("engine", ["tasks", "array"])
@pytest.mark.parametrize(
    ("neighbourhood", "row", "reason"),
    [
        ("oneDimensional", "0,0,2,1", "0 into 1 to the left of (0, 2, 1)"),
        ("oneDimensional", "0,1,0,1", "0 into 1 to the right of (2, 1, 0)"),
        ("oneDimensional", "0,0,0,4", "0 into 4 in empty space"),
        ("oneDimensional", "2,0,1,0", "into the border"),
        ("vonNeumann", "0,0,0,1,0,4", "0 into 4 above (2, 1, 0)"),
        ("Moore", "0,0,2,0,0,0,0,0,0,4", "0 into 4 below and to the left of (0, 2, 1)"),
    ],
)
def test_a_rule_that_changes_state_0_is_stuck(write, engine, neighbourhood, row, reason):
    pair = {
        "oneDimensional": PAIR,
        "vonNeumann": "2,0,1,0,0,3\n1,0,0,0,2,3",
        "Moore": "2,0,0,1,0,0,0,0,0,3\n1,0,0,0,0,0,0,2,0,3",
    }[neighbourhood]
    path = write("grows.rule", table(f"{row}\n{pair}", neighbourhood))
    result = fsspnet.run(rules=path, n=2, engine=engine)
    assert (result.verdict, reason in result.detail) == ("stuck", True), result.detail


def test_a_line_that_grows_is_no_firing_squad():
    assert fsspnet.run(rules=CASES / "Grows.rule", n=2).verdict == "stuck"


@pytest.mark.parametrize("engine", ["tasks", "array"])
def test_state_0_may_change_beside_cells_that_still_sleep(write, engine):
    above_three_quiescent = "0,0,0,0,1,1,1,0,0,3\n"
    wide = (CASES / "Wide.rule").read_text() + above_three_quiescent
    path = write("wide.rule", wide)
    verdicts = [fsspnet.run(rules=path, n=n, engine=engine).verdict for n in (2, 3, 4, 40)]
    assert verdicts == ["synchronized", "synchronized", "stuck", "stuck"]


def test_state_0_may_change_where_the_run_never_comes(write):
    path = write("pair.rule", table("0,4,0,1\n0,3,0,1\n" + PAIR))
    assert fsspnet.run(rules=path, n=2).verdict == "synchronized"


@pytest.mark.parametrize(
    ("row", "verdict"),
    [("", "synchronized"), ("5,0,2,4", "stuck"), ("0,5,0,4", "stuck"), ("5,0,4,4", "synchronized")],
)
def test_a_wall_of_another_state(write, row, verdict):
    path = write("walls.rule", table(f"2,5,1,3\n1,2,5,3\n{row}"))
    assert fsspnet.run(rules=path, n=2, border="5").verdict == verdict


def test_state_0_as_the_quiescent_state(write):
    text = table("2,5,0,3\n0,2,5,3").replace("quiescent: 1", "quiescent: 0")
    assert fsspnet.run(rules=write("walls.rule", text), n=2, border="5").fired_at == 2
    with pytest.raises(fsspnet.InputError, match="--border"):
        fsspnet.run(rules="walls.rule", n=2)
    with pytest.raises(fsspnet.InputError, match="both quiescent and the border"):
        fsspnet.run(rules=write("walls.rule", table("2,5,0,3\n0,2,5,3")), n=2, quiescent="0")


def test_a_border_that_could_change_takes_no_other_role():
    rule = read((CASES / "Wide.rule").read_text() + "0,4,4,4,4,4,4,4,4,1")
    assert settle_roles(rule, {"general": "2"})["quiescent"] == "1"


@pytest.mark.parametrize("topology", ["square", "torus", "one-way-torus"])
def test_diagonal_neighbours_are_refused_in_two_dimensions(topology):
    with pytest.raises(fsspnet.InputError, match="reads diagonal neighbours"):
        fsspnet.run(rules=CASES / "Wide.rule", topology=topology, n=2)


def test_a_moore_rule_on_a_ring():
    assert fsspnet.run(rules=CASES / "Wide.rule", topology="ring", n=4).fired_at == 7


def test_the_order_cannot_be_chosen(cli):
    done = cli("verify --order self,left,right --rules", CASES / "Branch.rule")
    assert (done.status, "Leave out --order" in done.err) == (2, True)


@pytest.mark.parametrize("name", ["Branch.tree", "Constant.rule", "Wide.rule"])
def test_the_border_and_the_firing_state_are_inferred(name):
    rule = read((CASES / name).read_text())
    roles = settle_roles(rule, {"general": "2", "quiescent": "1"})
    assert (roles["border"], roles["firing"], strays(rule, roles)) == ("0", "4", {})


def test_a_state_that_no_rule_produces():
    roles = {"general": "2", "quiescent": "1", "firing": "3", "border": "0"}
    assert strays(read(table(PAIR + "1,5,0,3")), roles) == {"5": 11}
    tree = bgolly.tree_text(4, lambda *inputs: {5: 3}.get(inputs[4], inputs[4]))
    assert list(strays(read(tree), roles)) == ["5"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table("1", "Margolus"), "line 7: unknown neighborhood 'Margolus'"),
        (table("1", "hexagonal", "rotate4"), "line 8: unknown symmetries 'rotate4'"),
        (table("1,2,9,1"), "line 9: '9' is neither"),
        (table("1,2,-1,1"), "line 9: '-1' is neither"),
        (table("1,2,1"), "line 9: a rule here has 4 entries, not 3"),
        (table("var a={}"), "line 9: a variable has a name and states"),
        (table("var a={1,2}\n1,1,1,a"), "line 10: the result 'a' must have one value"),
        (table(PAIR + "n_states:3"), "line 11: n_states must be from 4 to 256"),
        (table(PAIR + "neighborhood:Moore"), "line 11: the neighborhood cannot change"),
        (table(PAIR, states=257), "line 6: n_states must be"),
        (table(""), "holds no rules"),
        ("@TABLE\n2,0,1,3", "line 2: n_states and neighborhood must come before"),
        ("@RULE Icons\n@COLORS\n1 2 3 4", "neither a @TABLE nor a @TREE"),
        (TREE.replace("nodes=27", "nodes=28"), "num_nodes is 28, but the tree has 27"),
        (TREE.replace("neighbors=4", "neighbors=6"), "line 4: a tree begins with"),
        (TREE.replace("neighbors=4", "neighbors=8"), "must end with its root, of level 9"),
        (TREE.replace("1 0 1 2 3 4", "1 0 1 2 3 5"), "line 4: 5 is not a state"),
        (TREE.replace("1 0 1 2 3 4", "1 0 1 2 3"), "line 4: a node is a level"),
        (TREE.replace("3 1 3 5 7 1", "3 0 3 5 7 1"), "line 12: 0 is not .* node of level 2"),
    ],
)
def test_a_bad_rule_is_reported_with_its_line(write, text, message):
    with pytest.raises(fsspnet.InputError, match=message):
        fsspnet.run(rules=write("bad.rule", text))


@pytest.mark.parametrize("text", ["num_states = 6\nT = []", "N_STATES = 6", "n_states: int = 6"])
def test_a_programs_constant_is_not_taken_for_golly(text):
    [program] = tables(f"{text}\nrules = {{'QGX': 'F', 'GQQ': 'G'}}")
    assert program.layout == "program"


PIECES = [*"0129,{}= \t\n#@a-²٣", "var ", "9" * 5000, "\nn_states:", "\nnum_states=", "\n@TREE\n"]
PIECES += ["\nneighborhood:Moore\n", "\nsymmetries:permute\n", "\nnum_neighbors=8\n"]


@settings(max_examples=30)
@given(st.sampled_from(sorted(CASES.iterdir())), st.data())
def test_a_damaged_rule_is_read_or_refused_cleanly(path, data):
    text = path.read_text()
    for _ in range(data.draw(st.integers(1, 3))):
        start = data.draw(st.integers(0, len(text)))
        end = start + data.draw(st.integers(0, 12))
        text = text[:start] + data.draw(st.sampled_from(PIECES)) + text[end:]
    try:
        for rule in tables(text, layout="golly"):
            assert rule.next_in_row("1", "1", "0", border="0") in rule.symbols
            assert len(settle_roles(rule, {})) == 4
    except fsspnet.InputError:
        pass
