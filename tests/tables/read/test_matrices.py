from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fsspnet
from fsspnet.model.errors import InputError
from tests.tables.read.program_spellings import (
    MATRICES,
    ORDERS,
    latex_as_in_papers,
    layout_of,
    rules_in,
    samples,
    tables_in,
    text_stacked,
)

CASES = Path(__file__).parent / "program_cases"
TEXT = (CASES / "matrices.txt").read_text()
USUAL, MIRRORED = ("self", "left", "right"), ("self", "right", "left")
SAMPLES = st.one_of(
    samples(border="*"),
    samples(names=("Q", "A0", "A1", "b", "B"), border="#"),
    samples(names=("0", "1", "2", "3", "4"), border="5"),
)


@pytest.mark.parametrize("name", ["matrices.txt", "matrices.csv", "matrix.tex"])
def test_matrices_synchronize(name):
    check = fsspnet.verify(rules=CASES / name, sizes="2..4", general="G")
    assert [trial.fired_at for trial in check.results] == [3, 5, 7]
    assert check.ok


@pytest.mark.parametrize("spell", MATRICES)
@settings(max_examples=4)
@given(SAMPLES, ORDERS)
def test_a_table_reads_back_the_same(spell, sample, order):
    assert rules_in(spell(sample, USUAL)) == sample.rules
    if len(sample.axes(order)[2]) > 3:  # Three full columns would be rules.
        assert rules_in(spell(sample, order), order) == sample.rules


@settings(max_examples=4)
@given(SAMPLES, st.sampled_from([USUAL, MIRRORED]))
def test_the_words_beside_a_papers_matrices_give_the_order(sample, order):
    assert rules_in(latex_as_in_papers(sample, order)) == sample.rules


@settings(max_examples=30)
@given(SAMPLES, st.sampled_from(MATRICES), st.randoms(use_true_random=True))
def test_damaged_matrices_give_tables_or_a_clean_error(sample, spell, random):
    text = spell(sample, USUAL)
    for _ in range(random.randint(1, 4)):
        at = random.randrange(len(text))
        scrap = random.choice([*'{}|&,;"\\#-*$%\n\t Q', "\\\\", "Left State", "L/R", ""])
        text = text[:at] + scrap + text[at + random.choice([0, 1, 9]) :]
    with suppress(InputError):
        tables = tables_in(text)
        assert all(len(rule.pattern) == 3 for table in tables for rule in table)


@pytest.mark.parametrize(
    "statement", ["# rows: right neighbour, columns: left neighbour", "# order: self,right,left"]
)
def test_a_stated_order_is_honoured_and_cannot_be_overruled(statement):
    mirrored = {cells[::-1]: result for cells, result in rules_in(TEXT).items()}
    assert rules_in(f"{statement}\n{TEXT}") == mirrored
    with pytest.raises(InputError, match="line 1 gives the order"):
        rules_in(f"{statement}\n{TEXT}", USUAL)


@pytest.mark.parametrize(
    ("caption", "corner", "cells"),
    [
        ("State {}", "L\\R", ("A", "Q", "*")),
        ("Table 1: the rules for state {}", "right/left", ("*", "Q", "A")),
        ("left = {}", "", ("Q", "A", "*")),
        ("{}    Right State", "", ("A", "Q", "*")),
        ("{}    Left State", "", ("*", "Q", "A")),
    ],
)
def test_captions_and_corners_name_the_axes(caption, corner, cells):
    head = f"{corner:11}Q G A *\n"
    rows = "Q          - - - -\nG          - - - -\nA          - - - {}\n*          - - - -\n"
    text = "".join(
        f"{caption.format(state)}\n{head}{rows.format(result)}"
        for state, result in ("QF", "G-", "A-")
    )
    assert rules_in(text) == {cells: "F"}


@settings(max_examples=5)
@given(samples(names=("Q", "-", "A"), border="*"))
def test_a_dash_may_be_a_state(sample):
    text = "".join(
        ",".join([block, *sample.inputs])
        + "\n"
        + "".join(
            ",".join([row, *(sample.rules.get((row, block, c), "") for c in sample.inputs)]) + "\n"
            for row in sample.inputs
        )
        for block in sample.inputs[:-1]
    )
    assert rules_in(text) == sample.rules


@settings(max_examples=5)
@given(samples())
def test_a_second_set_of_matrices_is_a_second_table(sample):
    text = text_stacked(sample, USUAL)
    assert [len(table) for table in tables_in(f"{text}\n{text}")] == [len(sample.rules)] * 2


@pytest.mark.parametrize(
    ("right", "wrong", "complaint"),
    [
        ("A | F - - -", "A | F - - - Q", "line 19"),
        ("A | F - - -", "A |F - -", "line 19"),
        ("A | F - - -", "G | F - - -", "line 19"),
        ("A | Q G A *", "G | Q G A *", "line 15: a second matrix for G"),
        ("A | Q G A *", "  | Q G A *", "line 15: nothing says which state"),
    ],
)
def test_a_row_or_matrix_that_does_not_fit_is_refused(right, wrong, complaint):
    with pytest.raises(InputError, match=complaint):
        rules_in(TEXT.replace(right, wrong))


@pytest.mark.parametrize(
    "text",
    [
        "Q Q G A\nQ Q Q Q\nG Q Q G\nA Q Q A\nG Q G A\nQ G Q Q\nG G Q G\nA G Q A",
        "Q,Q,G,A\nQ,Q,Q,Q\nG,Q,Q,G\nA,Q,Q,A\nG,Q,G,A\nQ,G,Q,Q\nG,G,Q,G\nA,G,Q,A",
        "0 1 2\n0 1 1\n1 2 0\n2 0 0\n1 1 2\n0 1 2\n1 0 0\n2 2 2\n0 0 1",
    ],
)
def test_rules_and_flat_tables_are_left_to_their_readers(text):
    assert layout_of(text) != "matrices"


@settings(max_examples=30)
@given(
    SAMPLES,
    ORDERS,
    st.sampled_from(["{} {} {} {}", "{} {} {} -> {}", "{},{},{},{}", "| {} | {} | {} | {} |"]),
    st.randoms(use_true_random=True),
)
def test_no_list_of_rules_is_taken_for_matrices(sample, order, form, random):
    rules = sample.listed(order)
    text = "\n".join(form.format(*rule) for rule in random.sample(rules, len(rules) // 2))
    assert layout_of(text) != "matrices"


def test_a_declared_default_fills_the_blanks():
    [table] = tables_in(f"# default: G\n{TEXT}")
    results = [table.next_in_row(*cells, border="*") for cells in ("AAA", "AAQ")]
    assert results == ["G", "F"]


def test_a_row_of_a_long_table_may_repeat_the_heads():
    rows = [f"{left} & {own} & Q & G & A & B \\\\" for own in "QGAB" for left in "QGAB"]
    rules = rules_in("\n".join([" & & Q & G & A & B \\\\", *rows]))
    assert (len(rules), rules["G", "A", "B"]) == (64, "B")
