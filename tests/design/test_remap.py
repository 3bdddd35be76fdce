import time
from pathlib import Path
from signal import SIGINT

import pytest

import fsspnet
from fsspnet.design.minimise import minimisation
from fsspnet.files.scenario import load_scenario


def remapped(states, seconds=300, **settings):
    """Stops as Ctrl-C would, at so many states, and so does not depend on the machine's speed."""

    def stop_if_small(reached):
        if reached <= states:
            raise KeyboardInterrupt

    scenario = load_scenario(None, settings)
    return minimisation.minimise(scenario, range(2, 41), Path("small.txt"), seconds, stop_if_small)


def times(**settings):
    return [(one.verdict, one.fired_at) for one in fsspnet.verify(**settings).results]


@pytest.mark.parametrize(
    ("settings", "states"),
    [
        ({"rules": "halving"}, 13),
        pytest.param({"rules": "halving"}, 9, marks=pytest.mark.sweep),
        pytest.param({"bits": 1}, 36, marks=pytest.mark.sweep),
        pytest.param({"topology": "ring"}, 32, marks=pytest.mark.sweep),
    ],
)
def test_remapping_goes_below_merging_and_holds_at_other_sizes(settings, states):
    result = remapped(states, **settings)
    assert result.states <= states < result.merged_states
    assert result.proved
    sizes = "2..70,257"
    assert times(rules="small.txt", sizes=sizes) == times(sizes=sizes, **settings)


@pytest.mark.sweep
def test_the_seed_settles_the_result():
    first, again, other = (remapped(13, rules="halving", seed=seed).text for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.sweep
def test_ctrl_c_keeps_the_best_so_far(spawn):
    process = spawn("minimise --rules halving --seconds 600 -o small.txt")
    assert any("14 states" in line for line in process.stderr)
    time.sleep(0.3)
    process.send_signal(SIGINT)
    assert process.wait(30) == 130
    check = fsspnet.verify(rules="small.txt", sizes="2..60")
    assert check.ok
    assert check.states_used <= 14


def test_the_time_must_be_a_number(cli):
    done = cli("minimise --seconds soon")
    assert (done.status, "--seconds" in done.err) == (2, True)
