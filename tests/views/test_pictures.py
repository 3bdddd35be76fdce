import io
import tracemalloc
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image, ImageSequence

import fsspnet
from fsspnet.views.colours import OTHER, Legend, rgb
from fsspnet.views.sampled_run import sample_run
from tests.automata import Correct
from tests.support import FAILING, public_table

FIRING, SOLDIER, RIGHTWARD = "#D55E00", "#88CCEE", "#0072B2"


def sampled_of(result, ticks):
    return sample_run(result, snapshots=ticks)[0]


def share_of(image, colour):
    return (np.array(image.convert("RGB")) == rgb(colour)).all(axis=2).mean()


def test_the_two_views_of_a_diagram(cli):
    cli("run -n 20")
    for view in ("states", "wires"):
        assert (
            cli(f"plot -o {view}.png --view {view} --size 2x3 --no-title --no-legend").status == 0
        )
    states, wires = Image.open("states.png"), Image.open("wires.png")
    assert share_of(states, SOLDIER) > 0.05 > share_of(wires, SOLDIER) == 0
    assert share_of(wires, RIGHTWARD) > share_of(states, RIGHTWARD) == 0
    assert min(share_of(states, FIRING), share_of(wires, FIRING)) > 0.001


def test_an_svg_is_the_same_each_time_and_names_its_roles():
    for name in ("a.svg", "b.svg"):
        fsspnet.plot(fsspnet.run("flipped-bit"), name, view="states")
    text = Path("a.svg").read_text()
    assert text == Path("b.svg").read_text()
    assert all(f">{word} " in text for word in ("marker", "firing", "fault"))


def test_an_animation_runs_from_the_start_to_the_firing():
    fsspnet.plot(fsspnet.run(topology="square", n=3), "run.gif")
    with Image.open("run.gif") as gif:
        shares = [share_of(frame, FIRING) for frame in ImageSequence.Iterator(gif)]
    assert len(shares) == 5
    assert max(shares[:-1]) < 0.01 < 0.3 < shares[-1]


def test_a_sheet_includes_the_start_and_the_first_firing():
    result = fsspnet.run(topology="square", n=10, faults="crash 9,9 at 3")
    times = sampled_of(result, 12).times
    assert (len(times), {1, 3, 19, result.ticks} <= set(times)) == (12, True)
    fsspnet.plot(result, "sheet.png", times="18..19", legend=False)
    assert share_of(Image.open("sheet.png"), FIRING) > 0.03


@pytest.mark.parametrize(
    "settings", [{}, {"topology": "one-way-torus"}, {"faults": "flip 3%", "seed": 4}]
)
def test_a_replay_shows_what_the_history_would(settings):
    def sampled(history):
        fsspnet.run(n=6, history=history, out="runs", **settings)
        found = sampled_of(fsspnet.open_run(), 1000)
        return np.array(found.legend.roles)[found.roles].tolist(), np.array(found.wires).tolist()

    assert sampled(history=False) == sampled(history=True)


def test_a_replay_that_would_mislead_is_refused(write):
    # The run keeps a copy of the code, but not of a file that the code reads.
    write("mine.py", FAILING.read_text() + "\nwith open('choice') as f: Mine = globals()[f.read()]")
    write("choice", "Lonely")
    fsspnet.run(automaton="mine.py:Mine", history=False, out="runs")
    write("choice", "Restless")
    with pytest.raises(fsspnet.InputError, match="differs from the run"):
        fsspnet.plot(fsspnet.open_run(), "x.png")
    fsspnet.run(automaton=Correct(), history=False, out="runs")
    with pytest.raises(fsspnet.InputError, match="was a Python object"):
        fsspnet.plot(fsspnet.open_run(), "x.png")


@pytest.mark.sweep
def test_a_large_run_is_scaled_down_in_bounded_memory():
    result = fsspnet.run(n=3000, engine="array")
    tracemalloc.start()
    sampled = sampled_of(result, 1000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (np.shape(sampled.roles), sampled.times[0], sampled.times[-1]) == ((1000, 500), 1, 5999)
    assert peak < 3000 * 5999 / 3


def test_thousands_of_states_are_a_few_roles_in_fixed_colours():
    small, large = (sampled_of(fsspnet.run(n=n, time="n log n"), 300).legend for n in (20, 40))
    assert len(large.roles) < 15
    colours = dict(zip(large.roles, large.colours, strict=True))
    assert all(
        colours[role] == colour for role, colour in zip(small.roles, small.colours, strict=True)
    )


def test_no_two_roles_share_a_colour():
    legend = Legend({})
    for number in range(40):
        legend.number(f"role {number}")
    assert (len(set(legend.colours)), legend.roles[-1]) == (len(legend.roles), OTHER)


def test_a_tables_own_colours():
    fsspnet.run(rules=public_table("sl1/mazoyer.rul"), out="runs")
    fsspnet.plot(fsspnet.open_run(), "table.png", view="states")
    assert share_of(Image.open("table.png"), "#00FFFF") > 0.02


def test_state_names_stay_text(write):
    name = "$\\bad{--></svg>\x1b$"
    rules = write("odd.txt", f"{name} L F * 0\n* {name} L F\n{name} L * F")
    fsspnet.plot(fsspnet.run(rules=rules, n=2), "odd.svg")
    assert ElementTree.parse("odd.svg").getroot().tag.endswith("svg")


def test_a_notebook_gets_a_picture():
    assert share_of(Image.open(io.BytesIO(fsspnet.run("ring")._repr_png_())), FIRING) > 0


def test_an_unknown_kind_of_file(cli):
    cli("run")
    assert "must end in .png" in cli("plot -o run.bmp").err
