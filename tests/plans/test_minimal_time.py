"""Only a lower bound is called minimal, and `--time minimal` judges by nothing else."""

from pathlib import Path

import pytest

import fsspnet
from fsspnet.model.errors import InputError


class Silent(fsspnet.Automaton):
    states = ("on",)

    def start(self):
        return "on", 1

    def step(self, state, inbox):
        return state, 0


@pytest.mark.parametrize(
    ("topology", "n", "start", "time"),
    [
        ("line", 5, "one", 9),
        ("line", 5, "last", 9),
        ("line", 5, "1", 8),
        ("line", 5, "ends", 5),
        ("ring", 5, "3", 6),
        ("torus", 3, "1,2", 4),
        ("one-way-ring", 5, "2", 10),
        ("one-way-torus", 3, "last", 8),
        ("square", 4, "0,3", 7),
        ("square", 4, "3,0", 7),
        ("square", 4, "corners", 4),
        ("cube", 3, "0,2,0", 7),
        ("rectangle", "4x6", "one", 14),
        ("square", "4x4", "one", 10),
    ],
)
def test_a_users_automaton_is_judged_by_the_lower_bound(topology, n, start, time):
    settings = {"topology": topology, "n": n, "start": start, "bits": 1}
    assert fsspnet.run(automaton=Silent(), time="minimal", **settings).expected == time


@pytest.mark.parametrize(
    ("topology", "n", "start"),
    [
        ("square", 4, "1,1"),
        ("square", 4, "0,2"),
        ("square", 4, "all"),
        ("square", "3x4", "corners"),
        ("cube", 3, "1,0,0"),
        ("cube", 3, "corners"),
        ("cylinder", 4, "one"),
        ("one-way-torus", "3x4", "one"),
        ("star", 4, "one"),
    ],
)
def test_it_is_refused_where_no_bound_is_known(topology, n, start):
    with pytest.raises(InputError, match=r"minimal time of .* is not known"):
        fsspnet.verify(
            automaton=Silent(), time="minimal", topology=topology, sizes=str(n), start=start
        )


@pytest.mark.parametrize(
    "settings",
    [
        {"topology": "ring"},
        {"topology": "torus"},
        {"start": "ends"},
        {"topology": "square", "start": "corners"},
        {"start": "1"},
        {"topology": "rectangle"},
        {"topology": "cube"},
    ],
    ids=str,
)
def test_a_solution_that_one_bit_slows_is_not_called_minimal(settings):
    assert "minimal" not in fsspnet.solve(bits=1, **settings).name


def test_nor_is_one_that_the_user_passes_to_narrower_links():
    result = fsspnet.run(automaton=fsspnet.solve("ring"), bits=1, n=3)
    assert (result.fired_at, "minimal" in result.solution) == (10, False)


def test_a_saved_run_that_was_judged_without_a_known_bound_still_replays(cli):
    flags = "--topology square --start 1,1 -n 4 --engine array --time r+s+1"
    Path("box.py").write_text("import fsspnet\nbox = fsspnet.solve('rectangle').automaton\n")
    assert cli(f"run --automaton box.py:box {flags}").status == 0
    [saved] = Path("runs").glob("0001-*/scenario.toml")
    saved.write_text(saved.read_text().replace('"r+s+1"', '"minimal"'))
    assert '"minimal"' in saved.read_text()
    done = cli("logs 1 --node 0,0")
    assert (done.status, "cannot be shown" in done.out) == (0, False)
