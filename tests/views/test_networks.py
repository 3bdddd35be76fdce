"""Pictures and the live view of rectangles, boxes, maps and graphs."""

import io
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from PIL import Image

import fsspnet
from fsspnet.model import limits
from fsspnet.views.sampled_run import sample_run
from tests.support import mostly_in_the_sweep
from tests.views.test_pictures import FIRING, share_of

KITE = nx.MultiGraph([("a", "b"), ("a", "b"), ("b", "c"), ("c", "c"), ("b", "d"), ("c", "d")])
NETWORKS = {
    "rectangle": {"topology": "rectangle", "n": "3x5", "start": "1,2"},
    "column": {"topology": "rectangle", "n": "4x1"},
    "box": {"topology": "box", "n": "2x2x3"},
    "map": {"topology": "holed.map"},
    "offsets": {"topology": "offsets", "n": 6},
    "graph": {"topology": KITE},
    "directed": {"topology": nx.DiGraph([(0, 1), (1, 1), (1, 0)])},
    "lone": {"topology": nx.empty_graph(1)},
}
WITH_LEGEND = {"map", "graph"}
"""A legend is slow to lay out, so only one network of each kind of panel gets one."""


@pytest.fixture(autouse=True)
def _a_map(write):
    write("holed.map", ".G.\n.#.\n")


def names(sampled):
    return np.array([*sampled.legend.roles, "#"])[sampled.roles].tolist()


@pytest.mark.parametrize("name", NETWORKS)
def test_a_replay_shows_what_the_history_would(name):
    def samples(**settings):
        fsspnet.run(out="runs", **NETWORKS[name], **settings)
        found = filter(None, sample_run(fsspnet.open_run(), snapshots=99, rows=99))
        return [(names(sampled), np.array(sampled.wires).tolist()) for sampled in found]

    assert samples(engine="array") == samples(history=True)


@pytest.mark.parametrize("name", mostly_in_the_sweep(NETWORKS, "box", "map", "directed"))
def test_an_animation_ends_in_the_firing(name, monkeypatch):
    monkeypatch.setattr("fsspnet.views.plot._ANIMATION_FRAMES", 2)
    fsspnet.plot(
        fsspnet.run(**NETWORKS[name]),
        "run.gif",
        view="both",
        title=False,
        legend=name in WITH_LEGEND,
    )
    with Image.open("run.gif") as gif:
        before = share_of(gif, FIRING)
        gif.seek(gif.n_frames - 1)
        assert share_of(gif, FIRING) > before


def test_a_rectangle_is_rows_by_columns_with_its_general_and_faults_in_place():
    result = fsspnet.run(**NETWORKS["rectangle"], faults="crash 2,4 at 2")
    axes = fsspnet.figure(result, times="..2").axes[1]
    assert (axes.get_xlim(), axes.get_ylim()) == ((-0.5, 4.5), (2.5, -0.5))
    marks = {line.get_marker(): line.get_xydata().tolist() for line in axes.lines}
    assert marks == {"o": [[2, 1]], "X": [[4, 2]]}


def test_a_boxs_layers_stand_side_by_side():
    result = fsspnet.run(topology="box", n="3x2x4", start="2,1,0")
    axes = fsspnet.figure(result, times="1").axes[0]
    frames = [patch.get_bbox().extents for patch in axes.patches if not patch.get_fill()]
    lefts, bottoms, rights, _ = zip(*frames, strict=True)
    assert (len(set(bottoms)), rights[0] < lefts[1], rights[1] < lefts[2]) == (1, True, True)
    assert axes.lines[0].get_xydata().tolist() == [pytest.approx([lefts[2] + 0.5, 1])]


def test_a_map_keeps_its_holes_and_its_diagram_goes_by_distance():
    shaped, by_time = sample_run(fsspnet.run(topology="holed.map"), snapshots=99, rows=99)
    assert names(shaped)[-1] == [["firing"] * 3, ["firing", "#", "firing"]]
    assert [row.index("front") for row in names(by_time)[:3]] == [0, 1, 2]


def test_words_are_drawn_on_the_links_that_carry_them():
    sampled, _ = sample_run(fsspnet.run(topology=KITE, start="d"), snapshots=99)
    busy = sampled.wires[0] != 0
    ends = zip(sampled.wiring.senders[busy], sampled.wiring.readers[busy], strict=True)
    assert sorted("abcd"[sender] + "abcd"[reader] for sender, reader in ends) == ["db", "dc"]
    axes = fsspnet.figure(fsspnet.run(topology=KITE, start="d"), view="wires", times="1").axes[1]
    assert sorted(text.get_text() for text in axes.texts) == ["1", "1", "a", "b", "c", "d"]


def test_a_graphs_labels_stay_text():
    graph = nx.path_graph(["$\\bad{--></svg>$", "Zürich"])
    fsspnet.plot(fsspnet.run(topology=graph), "run.svg", times="1")
    assert ElementTree.parse("run.svg").getroot().tag.endswith("svg")
    assert ">Zürich<" in Path("run.svg").read_text("utf-8")


def test_a_graph_too_large_to_lay_out_gets_its_diagram_even_in_a_notebook(monkeypatch):
    monkeypatch.setattr(limits, "DRAWN_NODES", 3)
    result = fsspnet.run(topology=KITE)
    assert share_of(Image.open(io.BytesIO(result._repr_png_())), FIRING) > 0.02
    with pytest.raises(fsspnet.InputError, match=r"Draw a \.png"):
        fsspnet.plot(result, "run.gif")


@pytest.mark.parametrize(
    ("flags", "ending"),
    [
        ("--topology rectangle -n 2x3 --start 1,1", "F F F\nF F*F\n"),
        ("--topology box -n 2x1x2", "layer 0  layer 1\nF F      F F\n"),
        ("--topology holed.map", "F F*F\nF # F\n"),
        ("--topology tree -n 4", "   8 F | F F | F\n"),
        ("--topology star -n 50", "   5 F F\n"),
    ],
)
def test_show_draws_each_network_in_its_shape(cli, flags, ending):
    assert ending in cli(f"run {flags} --show").out


def test_show_names_a_graphs_nodes_and_marks_the_general(cli):
    shown = cli("run --topology tree -n 4 --start 1 --show").out
    assert "   0: 1\n   1: 0, 3\n   2: 2\n\n     *\n   1 f>| . . | .\n" in shown
    assert cli("run --topology star -n 3000 --show").status == 2
