"""Pictures show what happened, in the view that suits the automaton."""

from pathlib import Path

import matplotlib
import numpy as np
import pytest
from PIL import Image, ImageSequence

import fsspnet
from fsspnet.views.colours import rgb
from tests.automata import Forgetful, Lonely
from tests.views.figures import colours_at, legend_names, lines_labelled, marks
from tests.views.test_pictures import FIRING

FRONT = "#117733"


def test_firing_is_painted_only_on_the_cells_that_fired():
    figure = fsspnet.figure(fsspnet.run(automaton=Lonely(), n=4), view="wires")
    painted = colours_at(figure, [(cell + 0.3, 4) for cell in range(4)])
    assert [colour == FIRING for colour in painted] == [False, False, False, True]


def test_a_long_runs_firing_line_crosses_only_the_cells_that_fired():
    result = fsspnet.run(automaton=Lonely(), n=260, engine="array")
    axes = fsspnet.figure(result, view="wires").axes[0]
    assert lines_labelled(axes, "firing") == [[258.5, 260, 259.5, 260]]


@pytest.mark.parametrize(
    ("fault", "label", "line"),
    [("flip 2 right at 3", "lost", [2, 3, 3, 4]), ("flip 4 left at 2", "changed", [4, 2, 3, 3])],
)
def test_a_flipped_bit_shows_on_its_link(fault, label, line):
    """The front leaves cell 2 at time 3, and cell 4 is still silent at time 2."""
    figure = fsspnet.figure(fsspnet.run(n=6, faults=fault), view="wires")
    assert lines_labelled(figure.axes[0], label) == [line]
    assert marks(figure.axes[0], "X") == [line[:2]]
    assert f"word {label}" in legend_names(figure)


def test_a_stuck_cell_is_marked_in_both_views():
    figure = fsspnet.figure(fsspnet.run(automaton=Forgetful(), n=4), view="both")
    assert [marks(axes, "D") for axes in figure.axes] == [[[3, 4]], [[3, 4]]]
    assert "stuck" in legend_names(figure)


def test_a_matplotlibrc_changes_nothing(write):
    settings = ["image.origin: lower", "text.usetex: True", "svg.fonttype: path", "font.size: 30"]
    settings += ["savefig.bbox: tight", "axes.grid: True", "axes.facecolor: black"]
    result = fsspnet.run(n=3)
    fsspnet.plot(result, "plain.svg", view="states", legend=False)
    with matplotlib.rc_context(fname=write("matplotlibrc", "\n".join(settings))):
        fsspnet.plot(result, "styled.svg", view="states", legend=False)
        assert matplotlib.rcParams["font.size"] == 30
    assert Path("styled.svg").read_bytes() == Path("plain.svg").read_bytes()


@pytest.mark.parametrize(
    ("settings", "states", "wires"),
    [
        ({}, True, True),
        ({"rules": "halving"}, True, False),
        ({"time": "n^2", "bits": 1}, False, True),
        ({"topology": "square"}, True, False),
    ],
)
def test_each_automaton_opens_in_its_own_view(settings, states, wires):
    names = legend_names(fsspnet.figure(fsspnet.run(n=3, **settings), times="1"))
    assert any("latent" in name for name in names) == states
    assert any(name.startswith("word sent") for name in names) == wires


def pixels_of(frame, colour):
    return (np.array(frame.convert("RGB")) == rgb(colour)).all(axis=2)


def test_a_rings_animation_is_round_and_its_diagram_grows():
    result = fsspnet.run("ring", n=6)
    fsspnet.plot(result, "ring.gif", view="states", legend=False, title=False)
    with Image.open("ring.gif") as gif:
        frames = [frame.copy() for frame in ImageSequence.Iterator(gif)]
    middle = frames[0].width // 2
    fronts = [pixels_of(frame, FRONT)[:, middle:].sum() for frame in frames]
    assert (len(frames), frames[0].convert("RGB").getpixel((0, 0))) == (7, (255, 255, 255))
    assert 0 < fronts[0] < fronts[1] < fronts[2] <= fronts[-1]

    rows, columns = np.nonzero(pixels_of(frames[-1], FIRING)[:, : middle - 10])
    radii = np.hypot(rows - rows.mean(), columns - columns.mean())
    assert np.ptp(rows) == pytest.approx(np.ptp(columns), abs=3)
    assert radii.min() > 0.6 * radii.max()
