"""What holds in every layout alike: its name, and what a declaration does."""

import json

import pytest

from fsspnet import InputError
from fsspnet.tables.read.source import LAYOUTS
from fsspnet.tables.read.words import read_word_table, sends_words
from tests.tables.read.spellings import BASE, read, renamed, rules_of, tables, written

RULES = renamed(dict(zip("*QGAF", "01234", strict=True)))
LISTED = written(rules=RULES)
ARRAY = [[*cells, result] for cells, result in RULES.items()]
WORDS = "network: line\nbits: 1\ngeneral: g 0 1\nquiescent: q\nfiring: f\ng * 0 f 0 0\n"
ROLE_WORDS = {
    "general": "general commander initiator",
    "quiescent": "quiescent soldier sleeping sleep asleep latent dormant idle quiet rest resting "
    "repos",
    "firing": "firing fire fired final feu",
    "border": "border borders wall walls boundary boundaries external edge outside sentinel bord",
}


def matrices(before, row, after):
    def matrix(own):
        lines = [[left, *(RULES.get((left, own, at), "") for at in "01234")] for left in "01234"]
        return before + "".join(row.format(*line) for line in [[own, *"01234"], *lines]) + after

    return "".join(map(matrix, "123"))


# Each has its layout's name, and a way to declare something in it.
FILES = {
    "list": ("list", "{}: {}\n", LISTED),
    "list with comments": ("list", "# {}: {}\n", LISTED),
    "flat": ("flat", "# {}: {}\n", "01234" * 25),
    "sl1": ("sl1", "# {}: {}\n", "SL1rule\n" + written("{l} ##{s} ##{r} ->{n}", RULES)),
    "matrices": ("matrices", "# {}: {}\n", matrices("", "{},{},{},{},{},{}\n", "\n")),
    "typeset": (
        "matrices",
        "% {}: {}\n",
        matrices("\\begin{RuleMatrix}{5}\n", "{}&{}&{}&{}&{}&{}\\\\\n", "\\end{RuleMatrix}\n"),
    ),
    "python": ("program", "# {}: {}\n", f"rules = {RULES}"),
    "json": ("program", '{{"{}": "{}",\n', f'"rules": {json.dumps(ARRAY)}}}'),
    "golly": ("golly", "# {}: {}\n", "n_states:5\nneighborhood:oneDimensional\n2,0,1,3"),
}


def declaring(name, key, value):
    _, declaration, text = FILES[name]
    [table] = tables(declaration.format(key, value) + text)
    return table


@pytest.mark.parametrize("name", FILES)
def test_every_word_for_a_role_declares_it(name):
    for role, words in ROLE_WORDS.items():
        for word in words.split():
            table = declaring(name, word, "3")
            assert (table.roles.get(role), table.declared[role].line) == ("3", 1), word


@pytest.mark.parametrize("name", FILES)
def test_the_start_and_one_ends_border_can_be_declared(name):
    assert declaring(name, "start", "last").start == "last"
    assert declaring(name, "left border", "0").declared["border"][:3] == ("border", "0", 1)


def test_every_word_for_a_state_declares_it_in_a_table_that_sends_words():
    for role in ("general", "quiescent", "firing"):
        for word in ROLE_WORDS[role].split():
            table = read_word_table(WORDS.replace(role, word))
            assert (table.general[0], table.quiescent, table.firing) == ("g", "q", "f")


def test_a_table_tells_declarations_from_guesses():
    [table] = tables("# Mine\ngeneral: G\n# the quiescent state is Q\nC L R N\n" + written())
    assert [fact[:4] for fact in table.declared.values()] == [
        ("general", "G", 2, True),
        ("quiescent", "Q", 3, False),
        ("order", "self,left,right", 4, True),
    ]
    [table] = tables(written(), order="self,left,right")
    assert (table.order, table.declared) == (("self", "left", "right"), {})


@pytest.mark.parametrize("name", FILES)
def test_a_file_reads_the_same_when_its_layout_is_named(name):
    layout, declaration, text = FILES[name]
    text = declaration.format("general", "2") + text
    [sniffed], [named] = tables(text), tables(text, layout=layout)
    assert (sniffed.layout, named.layout) == (layout, layout)
    assert rules_of(named) == rules_of(sniffed)


@pytest.mark.parametrize(
    ("layout", "message"),
    [
        ("flat", "line 1: a flat table is numbers"),
        ("sl1", "not in the layout sl1"),
        ("matrices", "not in the layout matrices"),
        ("program", "no table is written out"),
        ("golly", "not in the layout golly"),
        ("words", "is said to send words"),
        ("lsit", "there is no layout 'lsit'.*list"),
    ],
)
def test_a_file_that_is_not_in_the_named_layout_is_refused(layout, message):
    with pytest.raises(InputError, match=message):
        tables("Q Q Q Q\nQ G Q F", layout=layout)


def test_a_named_layout_is_not_sniffed():
    three_columns = "Q Q G *\nQ Q Q Q\nG F G G\n* Q Q Q\n\nG Q G *\nQ G G G\nG G F F\n* G F G\n"
    assert read(three_columns, layout="matrices")["G", "Q", "Q"] == "F"
    assert read(written(), layout="list") == BASE
    assert [layout for layout in LAYOUTS if sends_words(WORDS, layout)] == ["words"]
