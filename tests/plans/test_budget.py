"""With no time stated, a slow automaton is waited for, or called undecided; never failed."""

import pytest

import fsspnet
from fsspnet import compose
from tests import automata
from tests.support import mostly_in_the_sweep

TIMES = {
    "n^2": (lambda n: n * n, [2, 3, 19, 20, 90]),
    "5n + 100": (lambda n: 5 * n + 100, [2, 3, 4, 50]),
    "2n + 9000": (lambda n: 2 * n + 9000, [2, 7]),
    "n^3": (lambda n: n**3, [9, 14]),
    "2^n": (lambda n: 2**n, [8, 12]),
    "2^n + 500": (lambda n: 2**n + 500, [12]),
}


def unclaimed(time, topology="line"):
    return fsspnet.solve(topology, time).automaton


@pytest.mark.parametrize("text", mostly_in_the_sweep(TIMES, "n^2"))
def test_verify_waits_for_a_slow_automaton(text):
    time, sizes = TIMES[text]
    check = fsspnet.verify(automaton=unclaimed(text), sizes=sizes)
    assert [trial[:3] for trial in check.results] == [(n, "synchronized", time(n)) for n in sizes]


@pytest.mark.parametrize(
    "settings", [{}, {"engine": "array"}, {"workers": 2}, {"bits": 1}], ids=str
)
def test_so_does_run(cli, settings):
    cli("export --time 5n+100 --sizes 2..3 -o slow.txt")
    result = fsspnet.run(rules="slow.txt", n=3, **settings)
    slowdown = 1 if "bits" not in settings else fsspnet.solve(rules="slow.txt").bits + 1
    assert (result.verdict, result.fired_at) == ("synchronized", 114 * slowdown + 1)


def test_in_two_dimensions_and_when_stepping():
    assert fsspnet.run(automaton=unclaimed("n^3", "torus"), topology="torus", n=6).fired_at == 216
    with fsspnet.network(automaton=unclaimed("n^2"), n=25) as network:
        *_, last = network
    assert last.result.fired_at == 625


@pytest.mark.sweep
def test_a_time_that_depends_on_parity():
    mixed = compose.by_parity(fsspnet.solve(), fsspnet.solve("line", "n^3")).automaton
    assert fsspnet.verify(automaton=mixed, sizes="12,13").results[1].fired_at == 13**3


@pytest.mark.sweep
def test_a_size_past_the_cost_limit_is_undecided():
    check = fsspnet.verify(automaton=unclaimed("2^n"), sizes="10,60")
    assert [trial.verdict for trial in check.results] == ["synchronized", "undecided"]
    assert (check.ok, check.first_failure, check.undecided) == (False, None, [60])
    assert fsspnet.run(automaton=unclaimed("2^n"), n=40).verdict == "undecided"


@pytest.mark.parametrize("command", ["verify --sizes 9", "run -n 9"])
def test_undecided_is_no_failure_of_the_automaton(cli, write, monkeypatch, command):
    monkeypatch.setattr("fsspnet.plans.forecast.Forecast.time", lambda *_: 10**15)
    slow = write("slow.py", "import fsspnet\nslow = fsspnet.solve('line', '2n + 9000').automaton\n")
    done = cli(f"{command} --automaton {slow}:slow")
    assert (done.status, "undecided" in done.out, "never-fired" in done.out) == (3, True, False)


def test_the_users_own_budget_is_kept():
    result = fsspnet.run(automaton=automata.Restless(), max_ticks=50)
    assert (result.verdict, result.ticks) == ("never-fired", 50)


def test_only_a_formula_that_nobody_claimed_is_a_fit():
    claimed = fsspnet.verify(automaton=automata.Correct(), time="2n - 1", sizes="2..9")
    fitted = fsspnet.verify(automaton=automata.Correct(), sizes="2..9")
    assert (claimed.formula, claimed.formula_is_fit) == ("2n - 1", False)
    assert (fitted.formula, fitted.formula_is_fit) == ("2n - 1", True)
