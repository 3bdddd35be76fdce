import json
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fsspnet
from fsspnet.model.errors import InputError
from fsspnet.tables.read.programs import entries
from tests.tables.read.program_spellings import (
    ORDERS,
    PROGRAMS,
    layout_of,
    rules_in,
    samples,
    tables_in,
)

CASES = Path(__file__).parent / "program_cases"
CASE_C = (CASES / "program.c").read_text()
ROLES = {"general": "G", "quiescent": "Q", "firing": "F"}
SELF_FIRST = ("self", "left", "right")
ENUM = "enum { Q, G, X, F };\n"
TWO = "t[Q][G][X] = F;\nt[G][Q][Q] = G;\n"
TWO_RULES = {("Q", "G", "X"): "F", ("G", "Q", "Q"): "G"}
CUBE = "int t[2][2][2] = {{{0, 1}, {-1, -1}}, {{1, -1}, {-1, -1}}};\n"


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("nested-array.txt", ROLES),
        ("nested-array.txt", {**ROLES, "order": "self,left,right", "border": "*"}),
        ("assignments.txt", {**ROLES, "order": "self,left,right"}),
        ("dict.txt", ROLES),
        ("rules.json", {}),
        ("strings.json", ROLES),
    ],
)
def test_pieces_of_programs_synchronize(name, flags):
    check = fsspnet.verify(rules=CASES / name, sizes="2..4", **flags)
    assert [trial.fired_at for trial in check.results] == [3, 5, 7]
    assert check.ok


def test_a_whole_c_program():
    result = fsspnet.verify(rules=CASES / "program.c", general="P", sizes="100")
    assert (result.ok, result.results[0].fired_at) == (True, 301)


@pytest.mark.parametrize("spell", PROGRAMS)
@settings(max_examples=2)
@given(samples(), ORDERS)
def test_a_table_reads_back_the_same(spell, sample, order):
    [table] = tables_in(spell(sample, order), order)
    assert {rule.pattern: rule.result for rule in table} == sample.rules
    assert not table.warnings


@settings(max_examples=40)
@given(samples(), st.sampled_from(PROGRAMS), st.randoms(use_true_random=True))
def test_a_damaged_program_gives_tables_or_a_clean_error(sample, spell, random):
    text = spell(sample, SELF_FIRST)
    scraps = [*"{}[]()=,;:'\"\\#-*.\n0", "for ", "enum ", "new ", "/*", "if ", "()", "[]", ""]
    for _ in range(random.randint(1, 4)):
        at = random.randrange(min(len(text), random.choice([200, 10_000])))
        text = text[:at] + random.choice(scraps) + text[at + random.choice([0, 1, 3]) :]
    with suppress(InputError):
        tables = tables_in(text)
        assert all(len(rule.pattern) == 3 for table in tables for rule in table)


@pytest.mark.parametrize(
    "statement",
    [
        "// [self][left][right]",
        "/* indexed by own state, then the left and the right neighbour */",
        "// rows: left neighbour; columns: right neighbour",
        "// (current, left, right) -> next",
        "int f(int l, int c, int r) { return t[c][l][r]; }",
        "int f(int i) { return t[cells[i]][cells[i - 1]][cells[i + 1]]; }",
        "int f(int i) { return t[mine][leftState][rightState]; }",
    ],
)
def test_a_stated_order_is_honoured(statement):
    text = f"{statement}\n{CUBE}"
    assert rules_in(text) == {("0", "0", "0"): "0", ("0", "0", "1"): "1", ("0", "1", "0"): "1"}


def test_the_order_of_a_look_up_yields_to_the_flag():
    text = f"int f(int l, int c, int r) {{ return t[c][l][r]; }}\n{CUBE}"
    assert ("1", "0", "0") in rules_in(text, ("left", "self", "right"))


@pytest.mark.parametrize(
    "text",
    [
        "t = {'GQX': 'F'}\ndef f(l, c, r):\n    return t[c + l + r]",
        "t = {'GQX': 'F'}\ndef f(l, c, r):\n    return t[f'{c}{l}{r}']",
        "t = {(G, Q, X): F}\ndef f(l, c, r):\n    key = (c, l, r)\n    return t.get(key)",
        "t = [(G, Q, X, F)]\nfor own, left, right, new in t:\n    pass",
        "struct rule { char self, left, right, next; };\nstruct rule t[] = {{G, Q, X, F},};",
        'Rule = namedtuple("Rule", "own left right new")\nt = [Rule(G, Q, X, F)]',
        't = [Rule(centre="G", left="Q", right="X", result="F")]',
        '{"order": ["self", "left", "right"], "rules": ["GQX F"]}',
        '[["self", "left", "right", "next"], ["G", "Q", "X", "F"]]',
        '{"self": "G", "left": "Q", "right": "X", "next": "F"}\n',
        'Map<String, String> t = Map.of("Q G X", "F");',
        "t = {}\nt.update({'Q,G,X': 'F'})",
        "#ifndef RULES\n#define RULES\nt[Q][G][X] = F;\n#endif",
        "t = []\nt.append((Q, G, X, F))",
    ],
)
def test_other_ways_to_give_a_rule_and_its_order(text):
    assert rules_in(text) == {("Q", "G", "X"): "F"}


def test_the_doubled_braces_of_cpp_are_one_level():
    text = "Table t{{ {{ {{0, 1}}, {{-1, -1}} }}, {{ {{1, -1}}, {{-1, -1}} }} }};"
    assert rules_in(text) == {("0", "0", "0"): "0", ("0", "0", "1"): "1", ("1", "0", "0"): "1"}


def test_a_flat_arrays_order_is_in_its_index():
    text = "int t[] = {0, 1, -1, -1, 1, -1, -1, -1};\nint f() { return t[r + K * (l + K * c)]; }"
    assert rules_in(text) == {("0", "0", "0"): "0", ("0", "0", "1"): "1", ("0", "1", "0"): "1"}


def test_a_file_that_contradicts_itself_needs_the_order():
    text = f"// [left][self][right]\n{CUBE}int f() {{ return t[own][left][right]; }}"
    with pytest.raises(InputError, match="Say which order"):
        rules_in(text)
    assert ("0", "1", "0") in rules_in(text, SELF_FIRST)


@pytest.mark.parametrize(
    "statement",
    [
        "for (int i = 0; i < 3; i++) t[i][G][X] = F;",
        "if (fast) { t[G][G][G] = F; }",
        "t[Q][Q][pick()] = F;",
        "t = mirrored(t);",
        "t[Q][Q][Q] = t[G][Q][Q];",
        "void set(int a, int b, int c) { t[a][b][c] = Q; }",
        "for (i=0;i<3;i++) for (j=0;j<3;j++) for (k=0;k<3;k++) t[i][j][k] = Q;",
    ],
)
def test_what_only_running_would_tell_is_refused_with_its_line(statement):
    with pytest.raises(InputError, match=r"^line 4\b"):
        rules_in(ENUM + TWO + statement)


@pytest.mark.parametrize(
    "statement",
    [
        "t[Q][G][X] += 1;",
        "x = (t[Q][Q][Q] = G) + 1;",
        "t[Q][Q][Q], y = G, 1",
        "t[Q].clear();",
        "row = t[Q][G]; row[Q] = F;",
        "full = {**t, (G, G, G): F}",
        '#include "more_rules.h"',
    ],
)
def test_an_unknown_mention_gets_a_warning_with_its_line(statement):
    [table] = tables_in(ENUM + TWO + statement)
    [warning] = table.warnings
    assert warning.startswith("line 4: ")
    assert "about the table as written, and not about the program" in warning


@pytest.mark.parametrize(
    ("name", "line"),
    [("write-helper", 23), ("unrun-aliased", 2), ("unrun-never-called", 16)],
)
def test_a_warning_gives_the_way_out(name, line):
    text = (CASES / f"{name}.txt").read_text()
    [[warning]] = (table.warnings for table in tables_in(text))
    assert warning.startswith(f"line {line}: ")
    assert ("print its rules" if "#include" in text else "--rules FILE.py:NAME") in warning


@pytest.mark.parametrize("text", ["def step(l, c, r):\n    return c", "t = {(Q, G, X): pick()}"])
def test_a_refusal_of_python_gives_the_way_out(text):
    with pytest.raises(InputError, match=r"--rules FILE\.py:NAME"):
        tables_in(text)


@pytest.mark.parametrize(
    "name", ["lookup-padded", "default-comprehension", "state-then-pair", "language-pseudocode"]
)
def test_plain_programs_synchronize_without_a_warning(name):
    path = CASES / f"{name}.txt"
    roles = {**ROLES, "border": "X"} if name == "state-then-pair" else {}
    assert fsspnet.verify(rules=path, sizes="2..3", **roles).ok
    assert not tables_in(path.read_text())[0].warnings


def test_no_other_state_fires_in_place_of_a_constant_that_no_rule_gives():
    check = fsspnet.verify(rules=CASES / "unrun-if-0.txt", sizes="2..3")
    assert [trial.fired_at for trial in check.results] == [None, None]


@pytest.mark.parametrize(
    ("start", "is_filled"),
    [
        ("int t[3][3][3];", True),
        ("int[][][] t = new int[3][3][3];", True),
        ("t = np.zeros((3, 3, 3), int)", True),
        ("t = [[[Q] * 3 for _ in range(3)] for _ in range(3)]", True),
        ("for (i=0;i<3;i++) for (j=0;j<3;++j) for (k=0;k<=2;k++) t[i][j][k] = Q;", True),
        ("t = [[[None] * 3 for _ in range(3)] for _ in range(3)]", False),
        ("t = np.full((3, 3, 3), -1)", False),
        (
            "int t[3][3][3]; for (i=0;i<n;i++) for (j=0;j<n;j++) for (k=0;k<n;k++) t[i][j][k]=-1;",
            False,
        ),
        (
            "int[][][] t = new int[3][3][3]; for (var a : t) for (var b : a) Arrays.fill(b, -1);",
            False,
        ),
    ],
)
def test_a_default_that_is_a_state_holds_as_it_does_in_the_program(start, is_filled):
    rules = rules_in(f"{ENUM}{start}\n{TWO}t[Q][Q][Q] = Q;")
    assert rules.items() >= TWO_RULES.items()
    assert rules.get(("X", "G", "G")) == ("Q" if is_filled else None)


def test_a_look_up_may_keep_the_state():
    text = "t = {'QGX': 'F', 'GQQ': 'G'}\ndef f(l, c, r):\n    return t.get(l + c + r, c)"
    rules = rules_in(text)
    assert (rules["Q", "G", "X"], rules["X", "G", "Q"], rules["Q", "Q", "X"]) == ("F", "G", "Q")


def test_designated_initializers_leave_zeros():
    array = "{[Q][G][X] = F, [G] = {[Q] = {[Q] = G, F}}, [Q][Q][Q] = Q}"
    rules = rules_in(f"{ENUM}int t[3][3][3] = {array};")
    assert rules.items() >= {**TWO_RULES, ("G", "Q", "G"): "F", ("X", "G", "X"): "Q"}.items()


def test_a_later_assignment_wins_but_a_repeated_key_is_refused():
    assert rules_in(TWO + "t[Q][G][X] = G;")["Q", "G", "X"] == "G"
    with pytest.raises(InputError, match=r"line 2: .* on line 1"):
        rules_in('{"QGX": "F",\n"QGX": "G"}')


def test_constants_name_the_roles():
    names = "QUIET, GENERAL, BORDER, FIRE = range(4)\n"
    [table] = tables_in(names + "t = {(BORDER, GENERAL, QUIET): FIRE}")
    assert table.roles == {
        "quiescent": "QUIET",
        "general": "GENERAL",
        "border": "BORDER",
        "firing": "FIRE",
    }
    [table] = tables_in("#define GENERAL 1\n#define N 2\n" + CUBE)
    assert (table.roles, list(table.symbols)) == ({"general": "1"}, ["0", "1"])


def test_a_result_out_of_range_is_the_firing_state_or_no_rule():
    rules = rules_in("int t[2][2][2] = {{{0, 1}, {2, 99}}, {{99, 99}, {0, 99}}};")
    assert sorted(rules.values()) == ["0", "0", "1", "2"]


def test_other_arrays_are_passed_over_and_several_tables_are_kept():
    rules = ", ".join(f"({a}, {b}, {c}, {a})" for a in "012" for b in "01" for c in "012")
    palette = "COLOURS = [(0, 0, 0, 255), (255, 0, 0, 255), (0, 0, 0, 0)]\nSIZES = [*range(8)]\n"
    tables = tables_in(f"{palette}first = [{rules}]\nsecond = [{rules}, (0, 2, 0, 1)]")
    assert [(table.line, len(table)) for table in tables] == [(3, 18), (4, 19)]


@settings(max_examples=2)
@given(samples(), samples())
def test_a_list_of_tables(first, second):
    lists = [sample.listed(("left", "self", "right")) for sample in (first, second)]
    named = {name: {"".join(r[:3]): r[3] for r in lists[at]} for at, name in enumerate("ab")}
    for document in (lists, named, {"tables": [{"rules": rules} for rules in lists]}):
        tables = tables_in(json.dumps(document))
        read = [{rule.pattern: rule.result for rule in table} for table in tables]
        assert read == [first.rules, second.rules]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ('{"rules": ["QGX F"],\n"symmetric": true}', "line 2: the key 'symmetric'"),
        ('{"rules": ["QGX F", "GQQ G",\n"QG F"]}', "line 2"),
        ('{"order": "up,down", "rules": ["QGX F"]}', "line 1"),
        ('{"states": ["Q", "F"], "rules": ["QGX F"]}', "G is not among the states"),
        ('{"rules": [["Q", "G", "X", "F"]', "never closed"),
        ("{{{Q, G}, {G, Q}}, {{Q, F}, {G, G}}}", "nothing says which state"),
        ("t = [[[0, 1], [1, 0]],\n[[0, 1], [1]]]", "line 2 has 1 entries"),
        ("t = [[[0, 1], [1, 0]],\n[[0, 1], [1, W]]]", "line 2: W .* not defined"),
        (CUBE + "int f() { return t[own - 1][left][right]; }", "line 2: .* shifted"),
        ("#ifdef FAST\nt[G][G][G] = F;\n#endif\n" + TWO, "line 2"),
        (CASE_C + "// rows and columns: P, Q, R, Z, M, EDGE", "line 57 lists the rows"),
        ("t = {(ANY, G, X): F}", "any state"),
        ("def step(left, own, right):\n    return own", "no table"),
        ("import os\nt = " + "[" * 100_000, "nest"),
    ],
)
def test_refusals(text, complaint):
    with pytest.raises(InputError, match=complaint):
        rules_in(text)


def test_names_that_multiply_a_literal_do_not_multiply_the_work(monkeypatch):
    monkeypatch.setattr(entries, "_MOST_STEPS", 5_000)
    levels = "".join(f"a{at + 1} = [{f'a{at}, ' * 200}]\n" for at in range(6))
    with pytest.raises(InputError, match="limit"):
        rules_in(f"import os\na0 = [0, 1]\n{levels}")


@pytest.mark.parametrize(
    "text",
    [
        "{ [ ( a\n} ] ) b\n= = = =",
        "rules[left][self][right] = next\nQ Q Q Q\nQ G Q F",
        "# t[Q][Q][Q] = Q;\n#define the rules\nQ Q Q Q",
        "(Q, Q, Q) => Q\n(Q, G, Q) => F",
        "f(Q, Q, Q) = Q\nf(Q, G, Q) = F",
        '"Q","Q","Q","Q"\n"[","[","Q","F"',
    ],
)
def test_a_rule_on_each_line_is_left_to_its_reader(text):
    assert layout_of(text) == "list"


def test_comments_declare_roles_and_a_default():
    [table] = tables_in(f"// general: G\n/* default: G */\n{TWO}")
    assert (table.roles, table.next_in_row(*"QQX", border="X")) == ({"general": "G"}, "G")
    with pytest.raises(InputError, match="line 1: no wildcard"):
        tables_in(f"// wildcard: X\n{TWO}")


@pytest.mark.parametrize(
    "prose",
    [
        "In order to step, a cell reads its own state and its left and right neighbours.",
        "A cell sees its own state and those to its left and right. The format is plain.",
    ],
)
def test_mere_prose_states_no_order(prose):
    assert rules_in(f"/* {prose} */\n{TWO}") == TWO_RULES


def test_a_markdown_fence_is_passed_over():
    assert rules_in('```json\n{"QGX": "F", "GQQ": "G"}\n```\n') == TWO_RULES


def test_what_the_preprocessor_drops_is_no_table():
    assert rules_in(f"#if 0\nt[G][G][G] = F;\n#else\n{TWO}#endif") == TWO_RULES


def test_a_flag_may_give_a_named_state_by_its_number():
    numbers = {"quiescent": "0", "general": "1", "border": "5", "firing": "6"}
    check = fsspnet.verify(rules=CASES / "program.c", sizes="100", **numbers)
    assert (check.ok, check.results[0].fired_at) == (True, 301)


def test_a_fallback_after_a_test_for_the_key_is_the_default(write):
    path = write("t.py", (CASES / "keep-if.txt").read_text())
    roles = {"general": "G", "quiescent": "Q", "firing": "F", "border": "X"}
    check = fsspnet.verify(rules=path, sizes="2..3", **roles)
    assert [trial.fired_at for trial in check.results] == [3, 5]
    [table] = tables_in(path.read_text())
    assert (table.declared["default"].value, table.warnings) == ("keep", [])


def test_the_firing_state_is_offered_as_the_border(write):
    path = write("t.c", (CASES / "shared-index.txt").read_text())
    with pytest.raises(InputError, match=r"--border \(F\b"):
        fsspnet.verify(rules=path, sizes="2..3")
    check = fsspnet.verify(rules=path, sizes="2..3", border="F")
    assert [trial.fired_at for trial in check.results] == [3, 5]
