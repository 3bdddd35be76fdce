"""Figures for a paper: vector files, the lettered grid of a table, and the options."""

from collections import defaultdict
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

import fsspnet
from fsspnet.views.options import Span, read_options
from tests.support import ROOT
from tests.views.figures import colours_at, legend_names
from tests.views.test_pictures import FIRING

SVG = "{http://www.w3.org/2000/svg}"


@pytest.fixture(scope="module")
def line():
    """It fires at time 11."""
    return fsspnet.run(n=6)


def halving_rows(n):
    """Worked out from the table's file alone."""
    lines = (ROOT / "scenarios/halving.txt").read_text().splitlines()
    rules = [line.split() for line in lines if line and not line.startswith("#")]
    table = {tuple(rule[:3]): rule[3] for rule in rules}
    rows = [["N", *"." * (n - 1)]]
    while "F" not in rows[-1]:
        padded = ["*", *rows[-1], "*"]
        rows.append([table[tuple(padded[cell : cell + 3])] for cell in range(n)])
    return rows


def letters_in(path):
    """Row by row, as they stand on the page."""
    rows = defaultdict(list)
    for text in ElementTree.parse(path).find(f".//{SVG}g[@id='letters_1']").iter(f"{SVG}text"):
        x, y = map(float, text.get("transform").removeprefix("translate(").strip(")").split())
        nearest = next((row for row in rows if abs(row - y) < 4), y)
        rows[nearest].append((x, text.text))
    return [[letter for _, letter in sorted(rows[y])] for y in sorted(rows)]


@pytest.mark.parametrize("scenario", ["line", "square"])
def test_an_svg_has_real_text_and_no_raster(scenario):
    fsspnet.plot(fsspnet.run(scenario, n=3), "run.svg", title="Three", times="..2")
    svg = ElementTree.parse("run.svg")
    assert "Three" in [text.text for text in svg.iter(f"{SVG}text")]
    assert list(svg.iter(f"{SVG}image")) == []


def test_a_pdf_has_a_truetype_font_and_no_raster(line):
    fsspnet.plot(line, "run.pdf", view="states", legend=False)
    pdf = Path("run.pdf").read_bytes()
    assert all(part in pdf for part in (b"%PDF", b"/FontFile2", b"/ToUnicode"))
    assert not any(part in pdf for part in (b"/Subtype /Image", b"/Type3", b"/CreationDate"))


def test_a_tables_figure_has_the_symbol_of_every_cell():
    fsspnet.plot(fsspnet.run("halving", n=5), "table.svg", legend=False)
    assert letters_in("table.svg") == halving_rows(5)


def test_a_table_on_a_ring_has_symbols_for_its_quiescent_and_firing_cells_too():
    fsspnet.plot(fsspnet.run(rules="halving", topology="ring", n=4), "ring.svg", legend=False)
    first, *_, last = letters_in("ring.svg")
    assert list(first[1:]) == [".", ".", "."]
    assert list(last) == ["F", "F", "F", "F"]


def test_a_range_of_steps_and_cells(cli):
    assert (
        cli("plot halving -n 7 -o part.svg --steps --times 2..6 --cells 1..3 --no-legend").status
        == 0
    )
    assert letters_in("part.svg") == [row[1:4] for row in halving_rows(7)[2:7]]


def test_the_axis_counts_times_from_1_or_steps_from_0(line):
    for steps, expected in ((False, ("time", 1, 11)), (True, ("step", 0, 10))):
        axes = fsspnet.figure(line, steps=steps, view="states", legend=False).axes[0]
        assert (axes.get_ylabel(), axes.get_yticks()[0], axes.get_yticks()[-1]) == expected


def test_a_grid_takes_a_range_for_each_axis():
    axes = fsspnet.figure(fsspnet.run("square", n=5), cells="1..2,2..", times="3").axes[0]
    assert (axes.get_ylim(), axes.get_xlim()) == ((2.5, 0.5), (1.5, 4.5))


def test_title_legend_and_size(line):
    usual = fsspnet.figure(line)
    assert "fired at time 11" in usual.get_suptitle()
    assert "front" in legend_names(usual)
    bare = fsspnet.figure(line, title=False, legend=False, size="254x127mm")
    assert (bare.get_suptitle(), bare.legends, bare.get_size_inches().tolist()) == ("", [], [10, 5])


def test_chosen_colours(line):
    figure = fsspnet.figure(line, view="states", colours={"firing": "navy", "latent": "#123456"})
    assert colours_at(figure, [(3, 11), (5, 1)]) == ["#000080", "#123456"]


def test_greyscale_has_no_colour(cli):
    assert cli("plot flipped-bit -o grey.png --greyscale --size 4x3 --no-title").status == 0
    pixels = np.array(Image.open("grey.png").convert("RGB"))
    assert np.ptp(pixels, axis=2).max() == 0
    assert len(np.unique(pixels)) > 5


def test_with_no_path_there_is_a_figure_to_edit(line):
    figure = fsspnet.plot(line, view="states", legend=False)
    assert isinstance(figure, Figure)
    assert colours_at(figure, [(0, 11)]) == [FIRING]
    figure.axes[0].set_xlabel("soldier no.")
    figure.savefig("edited.svg")
    assert ">soldier no.<" in Path("edited.svg").read_text("utf-8")


@pytest.mark.parametrize(
    ("written", "span"),
    [
        ("5..20", (5, 20)),
        ("5..", (5, None)),
        ("..9", (None, 9)),
        (7, (7, 7)),
        (range(2, 5), (2, 4)),
    ],
)
def test_ways_to_write_a_range(written, span):
    assert read_options({"times": written}).times == Span(*span)


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [
        ("--times 0..3", "To count from 0, add --steps"),
        ("--times 9..", "there is no time 9. Choose from 1..5"),
        ("--times 4..2", "Write 2..4"),
        ("--cells 3..", "Choose from 0..2"),
        ("--size big", "--size: must be the picture's width and height"),
        ("--size 500x2", "1 to 100 inches"),
        ("--colours firing=blurple", "'blurple' is not a solid colour"),
        ("--colours frnt=red", "has no 'frnt'"),
        ("--title A --no-title", "contradict"),
        ("-o run.html --steps", "--steps: applies to"),
        ("-o nowhere/run.png", "there is no folder nowhere"),
    ],
)
def test_a_bad_option_is_refused_and_nothing_is_written(cli, flags, complaint):
    done = cli(f"plot line -n 3 {flags}")
    assert (done.status, list(Path().iterdir())) == (2, [])
    assert complaint in done.err
