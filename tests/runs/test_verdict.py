import sys
from dataclasses import make_dataclass
from itertools import product

import pytest

import fsspnet
from fsspnet.model.grid import Grid
from fsspnet.model.regions import nodes_text
from tests import automata


@pytest.mark.parametrize(
    ("automaton", "verdict", "fired_at", "detail"),
    [
        (automata.Correct, "synchronized", 9, "all 5 nodes fired at time 9 (8 steps)"),
        (automata.Lonely, "misfired", 5, "node 4 fired at time 5; nodes 0..3 had not fired"),
        (automata.Spreading, "misfired", 2, "node 0 fired at time 2; node 1 fired at time 3"),
        (automata.Wave, "never-fired", None, "fixed point"),
        (automata.Restless, "never-fired", None, "at time 10 the network repeats time 8"),
        (automata.Shouting, "stuck", None, "time 5, node 4: sent the 2-bit word 2 on port 'left'"),
        (automata.Forgetful, "stuck", None, "no rule for latent reading left 1, right border"),
        (automata.Crashing, "stuck", None, "ZeroDivisionError: division by zero (automata.py"),
        (automata.Impatient, "stuck", None, "must stay latent and silent until it is woken"),
        (automata.Undeclared, "stuck", None, "'stowaway' is not one of the declared states"),
    ],
)
def test_each_failure_is_told_apart(automaton, verdict, fired_at, detail):
    result = fsspnet.run(automaton=automaton(), n=5)
    assert (result.verdict, result.fired_at) == (verdict, fired_at)
    assert detail in result.detail


def test_firing_together_at_another_time():
    late = fsspnet.run(automaton=automata.Correct(), topology="ring", time="minimal", n=5)
    assert (late.verdict, late.fired_at, late.expected) == ("wrong-time", 7, 6)
    assert "1 late" in late.detail


def test_a_wide_word_is_fine_on_a_wider_link():
    assert fsspnet.run(automaton=automata.Shouting(), bits=2).verdict == "never-fired"


def test_a_short_budget_names_the_nodes_that_never_woke():
    result = fsspnet.run(topology="square", n=3, max_ticks=3)
    assert (result.verdict, result.ticks) == ("never-fired", 3)
    assert "nodes (1,2), (2,1), (2,2) never woke" in result.detail


@pytest.mark.parametrize(
    ("shape", "chosen", "text"),
    [
        ((4, 6), lambda row, column: row in (1, 2), "12 nodes in rows 1..2"),
        ((4, 6), lambda row, column: column == 5, "4 nodes in column 5"),
        ((4, 6), lambda row, column: row > 1 < column, "8 nodes in columns 2..5 of rows 2..3"),
        ((4, 6), lambda row, column: row in (0, 3), "12 nodes in row 0 and row 3"),
        ((4, 6), lambda row, column: (row, column) != (2, 3), "all nodes but (2,3)"),
        ((4, 6), lambda row, column: row == column, "4 nodes within columns 0..3"),
        ((4, 6), lambda row, column: (row + column) % 2, "12 of the 24 nodes"),
        ((2, 3, 4), lambda layer, row, column: layer, "12 nodes in layer 1"),
        ((2, 3, 4), lambda layer, row, column: row == 2, "8 nodes in row 2"),
    ],
)
def test_nodes_of_a_grid_are_told_as_regions(shape, chosen, text):
    places = product(*map(range, shape))
    cells = [cell for cell, place in enumerate(places) if chosen(*place)]
    assert nodes_text(Grid((False,) * len(shape)).network(shape), cells) == text


@pytest.mark.parametrize(
    ("settings", "advice"),
    [
        ({"faults": "cut 1 right from 9 to 12"}, {"--time", "--max-ticks"}),
        ({"faults": "crash 3 at 7"}, set()),
        ({"faults": "cut 1 right from 9"}, set()),
        ({"time": "3n"}, set()),
        ({"time": "3n", "max_ticks": 9}, {"--max-ticks"}),
        ({"time": "3n", "max_ticks": 9, "faults": "crash 3 at 7"}, set()),
    ],
)
def test_advice_is_given_only_where_it_can_help(settings, advice):
    detail = fsspnet.run(automaton=automata.Restless(), n=5, **settings).detail
    assert "the budget ran out" in detail
    assert {word for word in detail.split() if word.startswith("--")} == advice


def test_a_run_that_cycles_gets_no_advice_to_run_longer():
    result = fsspnet.run(automaton=automata.Restless(), n=5)
    assert (result.verdict, "--" in result.detail) == ("never-fired", False)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"step": lambda self, state, inbox: ("awake", (0, 0))}, "must return .LATENT"),
        ({"step": lambda self, state, inbox: (state, (1, 0))}, "must send 0"),
        ({"start": lambda self: ("awake", (1,))}, "sends 1 word.*a cell has 2 port"),
        ({"states": int}, "not a finite set"),
        ({"states": make_dataclass("Loose", [("on", bool)])}, "frozen=True"),
        ({"label": lambda self, state: state.upper()}, "naming the state .* raised AttributeError"),
        ({"start": lambda self: sys.exit(0)}, "raised SystemExit"),
        ({"bits": 0}, "1 or more"),
    ],
)
def test_an_automaton_that_breaks_the_rules_is_refused(changes, message):
    with pytest.raises(fsspnet.InputError, match=message):
        fsspnet.run(automaton=type("Broken", (automata.Wave,), changes)(), out="runs")
