"""A table written as LaTeX matrices reads back as itself."""

import random
from itertools import product
from pathlib import Path

import pytest

import fsspnet
from fsspnet.files.text import read_text
from fsspnet.model.errors import InputError
from fsspnet.tables.matrices import matrices_of
from fsspnet.tables.read.layouts import read_tables
from fsspnet.tables.read.source import TableSource
from fsspnet.tables.roles import settle_roles
from fsspnet.tables.settled import SettledTable
from fsspnet.tables.table import RIGHT_BORDER, ROLES, Rule, Table
from fsspnet.tables.usage import Usage
from fsspnet.tables.write.latex import Captions, EntryPaint, latex_document
from tests.support import mostly_in_the_sweep, public_table

AWKWARD = [
    *"_#$%&<>~^\\{}*-.?|\"'`[]()=:;/\u03b1\u00e9\u2192",
    *["--", "-1", "->", "\\\\", "a b", "a_1", "0~0", "*/", "left", "state", "\\hline", "\\NoRule"],
    *["@RULE", "\\#", "{-}", "2.0", "\x1b", "a", "A"],
]
NUMBERED = {"quiescent": "0", "general": "1", "firing": "4", "border": "5"}
OPEN_ROLES = {
    "karr": {"general": "C"},
    "gerken7_105": {"general": "2", "quiescent": "0"},
    "umeo6_3n": {"general": "P"},
    "four_state_5-9": {"general": "G"},
    "five_state_2-21": {"general": "G"},
}
PAIR = "# general: G\n# quiescent: L\n# firing: F\n* G L G\nG L * G\n* G G F\nG G * F\nG L G L\n"


def read(path):
    (table,) = read_tables(TableSource(read_text(Path(path))))
    return table


def rules_of(table):
    return {rule.pattern: rule.result for rule in table}


def random_document(seed):
    chance = random.Random(seed)
    symbols = chance.sample(AWKWARD, chance.randint(5, 7))
    roles = dict(zip((*ROLES, RIGHT_BORDER)[: chance.choice([4, 5])], symbols, strict=False))
    table = Table()
    table.declare(*symbols)
    for cells in chance.sample(list(product(symbols, repeat=3)), chance.randint(1, 60)):
        table.add(Rule(cells, chance.choice(symbols), 1))
    borders = roles["border"], roles.get(RIGHT_BORDER, roles["border"])
    matrices = matrices_of(SettledTable(table, *symbols[:3], borders))
    usage = Usage(matrices)
    usage.run(4, {0}, 20)
    paints = dict.fromkeys(symbols, EntryPaint("#FFFFFF", "#000000"))
    captions = Captions(" ".join(symbols), [], symbols)
    return table, roles, "\n".join(latex_document(matrices, usage, paints, captions))


def test_random_tables_with_awkward_symbols():
    for seed in range(60):
        table, roles, text = random_document(seed)
        (back,) = read_tables(TableSource(text))
        assert rules_of(back) == rules_of(table), seed
        if right := roles.pop(RIGHT_BORDER, None):
            roles["border"] += f",{right}"
        assert back.roles == roles, seed
        assert text.isascii()


@pytest.mark.parametrize(
    "folder",
    mostly_in_the_sweep(
        ["csv", "dat", "digits", "indexed", "lines", "sl1", "wildcard"], "csv", "dat", "wildcard"
    ),
)
def test_public_tables(cli, folder):
    for path in public_table(folder).iterdir():
        given = NUMBERED if path.suffix == ".dat" else OPEN_ROLES.get(path.stem, {})
        flags = " ".join(f"--{role} {symbol}" for role, symbol in given.items())
        assert cli(f"export --rules {path} {flags} --sizes 2..8 -o t.tex").status == 0
        table, back = read(path), read("t.tex")
        assert settle_roles(back, {}) == settle_roles(table, given)
        if folder != "wildcard":
            assert rules_of(back) == rules_of(table)
        assert outcomes("t.tex") == outcomes(path, **given)


def outcomes(path, **settings):
    results = fsspnet.verify(rules=str(path), sizes="2..23", **settings).results
    return [(result.verdict, result.fired_at) for result in results]


def matrix_of_l(text):
    """The rows, with each state's colour left out."""
    body = text.split("\\begin{RuleMatrix}")[1].split("\\end")[0]
    cells = [row.split(" \\\\")[0].split(" & ") for row in body.splitlines()[1:]]
    return [
        [cell.split("{")[0][1:] + cell.partition("}{")[2][:-1] for cell in row] for row in cells
    ]


def test_unused_rules_differ_from_missing_ones(cli):
    Path("pair.txt").write_text(PAIR)
    cli("export --rules pair.txt --sizes 2..3 -o pair.tex")
    text = Path("pair.tex").read_text()
    assert matrix_of_l(text) == [
        ["StateL", "StateL", "StateG", "State{*}"],
        ["StateL", "NoRule", "NoRule", "ImpliedL"],
        ["StateG", "NoRule", "UnusedL", "StateG"],
        ["State{*}", "NoRule", "NoRule", "NoRule"],
    ]
    assert "rules never used: 1 " in text
    assert "The sizes run were n = 2..3." in text
    assert "does not synchronize at n = 3." in text


def test_a_table_that_starts_from_the_right_is_written_as_it_is(cli):
    Path("right.txt").write_text("# quiescent: L\nL G > G\n< L G G\nG G > F\n< G G F\nL L G G\n")
    cli("export --rules right.txt --sizes 2 -o right.tex")
    text = Path("right.tex").read_text()
    assert rules_of(read("right.tex")) == rules_of(read("right.txt"))
    assert "% left border: <\n% right border: >" in text
    assert "rules used: 4 " in text
    assert "The general stands at the right end." in text
    assert fsspnet.verify(rules="right.tex", sizes="2").ok


def test_a_border_that_is_a_state(cli):
    Path("wall.txt").write_text("L G L G\nG L L G\nL G G F\nG G L F\n")
    cli("export --rules wall.txt --border L --quiescent L --general G --sizes 2 -o wall.tex")
    assert matrix_of_l(Path("wall.tex").read_text())[0] == ["StateL", "StateL", "StateG"]
    assert fsspnet.verify(rules="wall.tex", sizes="2").ok


def test_a_golly_rule_and_an_automaton(cli):
    cli("export --rules halving -o Halving.rule")
    assert cli("export --rules Halving.rule --sizes 2..9 -o golly.tex").status == 0
    assert outcomes("golly.tex") == outcomes("halving")
    assert cli("export --format latex --sizes 2..4 -o few.txt").status == 0
    assert fsspnet.verify(rules="few.txt", sizes="2..4", time="2n - 1").ok
    assert "too many to print as matrices" in cli("export -o all.tex").err
    assert not Path("all.tex").exists()


def test_edits_are_read_or_refused(cli):
    Path("pair.txt").write_text(PAIR)
    cli("export --rules pair.txt --sizes 2 -o pair.tex")
    text = Path("pair.tex").read_text()
    (table,) = read_tables(TableSource(text.replace(r"& \NoRule", "& G", 1)))
    assert table.match(("L", "L", "L"))[0] == "G"
    for edit, message in [("", "then 3 entries"), (r"& \emph{G}", "is not one state")]:
        with pytest.raises(InputError, match=message):
            read_tables(TableSource(text.replace(r"& \NoRule", edit, 1)))
