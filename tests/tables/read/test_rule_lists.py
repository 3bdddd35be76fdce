"""Rules in any notation, with any header, and several tables in a file."""

import itertools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fsspnet import InputError
from fsspnet.tables.read.source import parse_order
from tests.tables.read.spellings import (
    BASE,
    ROLES,
    random_rules,
    read,
    renamed,
    rules_of,
    tables,
    written,
)

LETTERS = list("QGAFLCRNqg012*.-<>$_")
NAMES = [*LETTERS, "WWW", "B0", "q_1", "0~0", "A'", "idle", "10", "é"]
NOTATIONS = [
    "{l} {s} {r} {n}",
    "{l}\t{s}\t{r}\t{n}",
    "{l},{s},{r},{n}",
    "{l}; {s}; {r}; {n};",
    '"{l}","{s}","{r}","{n}"',
    "{l} {s} {r} -> {n}",
    "{l} {s} {r} → {n}  // why",
    "{l} {s} {r} {n} # the reason why",
    "{l} {s} {r} : {n}",
    "{l} {s} {r} | {n}",
    "{l},{s},{r} -> {n}",
    "{l},{s},{r},->,{n}",
    "{l}, {s}, {r}: {n}",
    "{l},{s},{r} {n}",
    "({l}, {s}, {r}) => {n}",
    "({l},{s},{r})→{n}",
    "({l} {s} {r}) {n}",
    "({l}, {s}, {r}, {n})",
    "[{l} {s} {r}] --> {n};",
    "<{l},{s},{r}> -> {n}",
    "\uff08{l}\uff0c{s}\uff0c{r}\uff09→{n}",
    "d({l},{s},{r}) = {n}",
    "δ({l}, {s}, {r}) := {n}, # why not",
    "{i} {l} {s} {r} {n}",
    "{i:02}, {l},{s},{r},{n}",
    "{i}. {l} {s} {r} {n}",
    "{i}: ({l}, {s}, {r}) -> {n}",
    "({i}) {l} {s} {r} -> {n}",
    "{i} ({l},{s},{r}) -> {n}",
    "Rule {i}: {l} {s} {r} -> {n}",
]
PACKED = [
    "{l}{s}{r} {n}",
    "{l}{s}{r}{n}",
    "{l}{s}{r} -> {n}",
    "{l}{s}{r}→{n}",
    "{l}{s}{r}:{n}",
    "{l}{s}{r},{n}",
    "{i}: {l}{s}{r} = {n}",
    "{i} {l}{s}{r} {n}",
    "f({l}{s}{r}) = {n}",
]


@pytest.mark.parametrize(
    "rules", [BASE, renamed(dict(zip("QGAF*", "01234", strict=True))), renamed({"*": "#"})]
)
def test_each_notation_with_letters_with_digits_and_with_a_hash_for_the_border(rules):
    for notation in NOTATIONS + PACKED:
        assert read("# Q is the first state\n" + written(notation, rules)) == rules, notation


def test_any_order_by_header_or_by_flag():
    for order in itertools.permutations(["left", "self", "right"]):
        text = written(" ".join(f"{{{column[0]}}}" for column in order) + " {n}")
        assert read(text, order=",".join(order)) == BASE
        assert read(f"{' '.join(order)} next\n{text}") == BASE


@pytest.mark.parametrize(
    "names",
    [
        {"Q": "[0]", "G": "[1]", "A": "q(2)"},
        {"Q": "(", "G": ")", "A": ":", "F": "="},
        {"Q": "->", "G": "<-", "A": "|", "*": "&"},
        {"Q": "[a", "G": "b]", "*": "%"},
        {"Q": "idle", "G": "boss", "A": "wait", "F": "fire", "*": "wall"},
        {"Q": "left", "G": "general", "A": "right", "F": "firing", "*": "border"},
        {"*": "#"},
    ],
)
def test_plain_lines_take_any_name_for_a_state(names):
    assert read(written(rules=renamed(names))) == renamed(names)


@pytest.mark.parametrize(
    ("notation", "between"),
    [
        ("({l},{s},{r})->{n}", ", "),
        ("{l} {s} {r} -> {n}", "   "),
        ("{l}{s}{r}->{n}", " "),
        ("{l}{s}{r} {n}", "\t"),
        ("{l} {s} {r} {n}", "; "),
        ("{l} {s} {r} {n}", " | "),
        ("{l} {s} {r} {n}", "    "),
        ("{l},{s},{r},{n}", ",,"),
        ("{l},{s},{r},{n}", " "),
        ("{i} {l} {s} {r} {n}", "  "),
        ("{i}: {l} {s} {r} -> {n}", "  "),
    ],
)
def test_several_rules_on_a_line(notation, between):
    rules = written(notation).split("\n")
    lines = [between.join(rules[at : at + 3]) for at in range(0, len(rules), 3)]
    assert read("\n".join(lines)) == read(between.join(rules)) == BASE


MARKUP = [
    ("| self | left | right | next |\n|---|---|---|:-:|\n", "| {s} | {l} | {r} | {n} |", ""),
    ("# Mine\n\nSome prose.\n\nL | C | R | N\n--|--|--|--\n", "{l} | {s} | {r} | {n}", "\nMore."),
    (
        "| No. | Next | Left | Self | Right |\n|--|--|--|--|--|\n",
        "| {i} | **{n}** | `{l}` | `{s}` | `{r}` |",
        "",
    ),
    ("| Cells | Next |\n|---|---|\n", "| ({l}, {s}, {r}) | {n} |", ""),
    (
        "\\begin{tabular}{ccc|c} \\hline\n$x_i$ & $x_{i-1}$ & $x_{i+1}$ & $x_i'$ \\\\ \\hline\n",
        "${s}$ & \\texttt{{{l}}} & {r} & \\textbf{{{n}}} \\\\ % rule {i}",
        "\n\\hline\n\\end{tabular}\n\\caption{Mine}",
    ),
    ("", "{l} & {s} & {r} & $\\to$ & {n} \\\\", ""),
    ("\\begin{align*}\n", "\\delta({l}, {s}, {r}) &= {n} \\\\", "\n\\end{align*}"),
]


@pytest.mark.parametrize(("before", "row", "after"), MARKUP)
def test_markdown_and_latex(before, row, after):
    assert read(before + written(row) + after) == BASE


@settings(max_examples=30)
@given(
    st.tuples(random_rules(NAMES), st.sampled_from([("", row, "") for row in NOTATIONS]))
    | st.tuples(random_rules(LETTERS), st.sampled_from([("", row, "") for row in PACKED]))
    | st.tuples(random_rules(list("QGAFBxy012*")), st.sampled_from(MARKUP))
)
def test_a_random_table_reads_back_the_same(case):
    rules, (before, row, after) = case
    assert read(before + written(row, rules) + after) == rules


@pytest.mark.parametrize(
    "header",
    [
        "Current state,Left neighbor,Right neighbor,Next state",
        "C,L,R,N",
        "c,l,r,new",
        "C,W,E,C'",
        "state,left_state,right_state,new_state",
        "currentState,leftNeighbour,rightNeighbour,nextState",
        "CENTRE,LEFT,RIGHT,RESULT",
        "x_i,x_{i-1},x_{i+1},x_i'",
        "s[i],s[i-1],s[i+1],next",
        "q_i^t,q_{i-1}^t,q_{i+1}^t,q_i^{t+1}",
        "Own state,State of the left cell,State of the right cell,Output",
    ],
)
def test_headers(header):
    for marker, delimiter in [("", ","), ("", "\t"), ("# ", ";")]:
        text = f"{marker}{header}\n" + written("{s},{l},{r},{n}")
        assert read(text.replace(",", delimiter)) == BASE


@pytest.mark.parametrize(
    "header",
    [
        "c l r new",
        "Current state  Left neighbor  Right neighbor  Next state",
        "current state left neighbor right neighbor next state",
        "self left right -> next",
        "(self, left, right) -> next",
        "CLR N",
        "# self left right next",
        "// state left right next",
        "% C L R -> N",
        "/* Rules:\n   self, left, right, next */",
        "# order: self,left,right",
        "order = centre left right",
        "# Order: CLR",
        "# in the order self, left and right",
        "# Each line is: self left right next.",
        "# Format: <state> <left> <right> <new state>",
        "# My rules (self, left, right) -> next, of last week",
        "# delta(c, l, r) = n",
        "# [self][left][right]",
    ],
)
def test_an_order_in_words(header):
    assert read(f"{header}\n" + written("{s} {l} {r} {n}")) == BASE


@pytest.mark.parametrize(
    "comment",
    [
        "# A cell's left and right neighbours give its next state",
        "# The next state depends on the cell and on its left and right neighbours.",
        "# signals run from right to left",
        "# order: alphabetical",
        "# the position of the general: A cell at one end",
        "# final: yes",
        "Mazoyer six state solution",
        "Table 1",
        "Solution by A. Waksman (1966)",
    ],
)
def test_prose_changes_nothing(comment):
    [table] = tables(f"{comment}\n{written()}")
    assert (rules_of(table), table.roles) == (BASE, {})


def test_further_columns_are_left_out():
    assert read("n,self,left,right,next,note\n" + written("{i},{s},{l},{r},{n},why")) == BASE
    assert read("C L R N\n" + written("{i} {s} {l} {r} {n}")) == BASE


def test_states_that_are_really_called_l_c_r_and_n():
    rules = {("C", "L", "R"): "N"} | renamed(dict(zip("QGAF", "LCRN", strict=True)))
    assert read(written(rules=rules)) == rules
    assert "line 1: C L R N is read as a rule" in tables(written(rules=rules))[0].warnings[0]
    assert read("# C L R N\n# states: C L R\n" + written(rules=rules)) == rules
    three = renamed(dict(zip("QGA", "LCR", strict=True)))
    assert read("C L R N\n" + written("{s} {l} {r} {n}", three)) == three


@pytest.mark.parametrize(
    ("first", "message"),
    [
        ("a b c d", "no header that is known"),
        ("in1,in2,in3,result", "no header that is known"),
        ("vasen keski oikea uusi", "no header that is known"),
        ("left neighbour, right neighbour, outcome", "no header that is known"),
        ("left self right what", "a header names"),
        ("left left right next", "a header names"),
        ("# self left left next", "a header names"),
        ("# order: self,left", "an order names"),
        ("Q Q G", "a rule is"),
        ("Q X Y", "a rule is"),
        ("QQ*A", "a rule is"),
        ("(Q, Q) -> A", "a rule is"),
        ("Q Q Q Q Q Q", "a rule is"),
        ("symmetries: reflect", "is not understood"),
        ("blank = Q", "is not understood"),
    ],
)
def test_a_first_line_is_never_skipped_unless_it_is_a_title(first, message):
    for below in ("", "left self right next\n"):
        with pytest.raises(InputError, match=f"line 1: .*{message}"):
            read(f"{first}\n{below}{written()}")


@pytest.mark.parametrize(
    "line", ["(Q, Q) => A", "(Q, Q, Q, G) => A", "A <- (Q, G, A)", "Q G => Q A", "Q (G, A) => A"]
)
def test_a_line_that_breaks_the_notation_is_refused(line):
    with pytest.raises(InputError, match="line 21: a rule is"):
        read(written("({l}, {s}, {r}) => {n}") + f"\n{line}")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (written("{l},{s},{r},{n}") + "\n#REF!,A,A,F", "line 21: starts with the spreadsheet's"),
        (written("{i},{l},{s},{r}"), "line 1: after its number, a rule has four symbols"),
        (written('"({l}"," {s}"," {r}) => {n}"'), "line 1: "),
    ],
)
def test_what_a_spreadsheet_has_damaged_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_the_flag_may_not_contradict_the_file():
    text = "C,L,R,N\n" + written("{s},{l},{r},{n}")
    assert read(text, order="self,left,right") == BASE
    with pytest.raises(InputError, match="line 1 gives the order self,left,right, but --order"):
        read(text, order="left,self,right")
    with pytest.raises(InputError, match="line 2: gives the order self,left,right, but line 1"):
        read("# order: left self right\n" + text)
    assert read(text.replace("C,L,R,N", "a,b,c,d"), order="clr") == BASE


@pytest.mark.parametrize(
    "text", ["self,left,right", "Centre, Left, Right", "own left right", "c,l,r", "CLR", "c w e"]
)
def test_the_spellings_of_an_order(text):
    assert parse_order(text) == ("self", "left", "right")


@pytest.mark.parametrize("text", ["", "left,right", "l,l,r", "left,self,right,up", "1,2,3"])
def test_what_is_no_order(text):
    with pytest.raises(InputError, match="must name left, self and right"):
        parse_order(text)


OTHER = BASE | {("A", "G", "G"): "A"}


@pytest.mark.parametrize(
    "heading",
    ["left self right next", "G Q F * 0", "k 4", "# general: G", "# Table {}", "Solution {}:"],
)
def test_several_tables_in_a_file(heading):
    parts = [BASE, OTHER, BASE]
    found = tables(
        "\n".join(f"{heading.format(at)}\n{written(rules=rules)}" for at, rules in enumerate(parts))
    )
    assert list(map(rules_of, found)) == parts
    assert [table.line for table in found] == [1, 22, 43]


def test_each_table_has_its_own_order_and_roles():
    lower = renamed({"G": "g"})
    first, second = tables(
        f"# general: G\n# firing: F\n{written()}\n"
        f"Another\nC L R N\n# general: g\n{written('{s} {l} {r} {n}', lower)}"
    )
    assert (rules_of(first), first.roles) == (BASE, {"general": "G", "firing": "F"})
    assert (rules_of(second), second.roles) == (lower, {"general": "g", "firing": "F"})


def test_a_header_repeated_after_a_page_break_starts_no_table():
    pages = [dict(itertools.islice(BASE.items(), at, at + 10)) for at in (0, 10)]
    text = "".join(f"C L R N\n{written('{s} {l} {r} {n}', page)}\n" for page in pages)
    assert read(text) == BASE
    with pytest.raises(InputError, match="line 11: gives another order"):
        read(text.removeprefix("C L R N\n"))


def test_what_follows_the_rules_counts_too():
    footer = "".join(f"\n# {role}: {symbol}" for role, symbol in ROLES.items())
    [table] = tables(written("{s} {l} {r} {n}") + footer + "\n# order: self, left, right")
    assert (rules_of(table), table.roles) == (BASE, ROLES)
