from pathlib import Path

import pytest
from PIL import Image

import fsspnet
from fsspnet.model import limits


def test_a_scenario_is_run_and_its_picture_replaces_no_file(cli, write):
    write("line.png", "mine")
    done = cli("plot line -n 3 --view states")
    assert done.out.endswith("fired at time 5 (4 steps)\nwrote line-2.png\n")
    assert sorted(path.name for path in Path().iterdir()) == ["line-2.png", "line.png"]
    with Image.open("line-2.png") as picture:
        assert (Path("line.png").read_text(), picture.format) == ("mine", "PNG")


def test_a_run_goes_by_its_number(cli):
    cli("run -n 3")
    cli("run -n 4")
    assert cli("plot 1 -o first.svg --view states").status == 0
    assert "n = 3" in Path("first.svg").read_text("utf-8")
    assert "n = 3" in fsspnet.figure(1).get_suptitle()
    assert "there is no run 7" in cli("plot 7").err


def test_without_matplotlib_the_latest_run_becomes_a_page(cli, monkeypatch):
    monkeypatch.setattr("fsspnet.views.plot.find_spec", lambda name: None)
    cli("run -n 3")
    done = cli("plot")
    (page,) = Path().glob("0001-*.html")
    assert done.out == f"wrote {page}\n"
    assert "Writing the page instead" in done.err


def test_advice_that_plot_cannot_take_names_the_command_that_can(cli, write):
    write("apart.txt", "a b\nc d\n")
    write("apart.toml", 'topology = "apart.txt"')
    assert "For --component, make the run with `fsspnet run`" in cli("plot apart.toml").err
    assert "fsspnet run" not in cli("plot line -n 0").err


@pytest.fixture
def _nothing_runs(monkeypatch):
    monkeypatch.setattr("fsspnet.runs.named.Run", lambda *_: pytest.fail("the network was run"))


@pytest.mark.usefixtures("_nothing_runs")
@pytest.mark.parametrize(
    ("arguments", "problem"),
    [
        ("line -n 5000 -o x.html", "a page holds 4,096 nodes, and this run needs 5,000"),
        ("line -n 50000 -o x.html", "a page holds 4,096 nodes"),
        ("line -n 1001 -o x.html", "2,000,000 cell-ticks, and this run needs 2,003,001"),
        ("--rules halving -n 2000 -o x.html", "a page holds 2,000,000 cell-ticks"),
        ("line -o x.html --greyscale", "--greyscale: applies to a .png"),
        ("star.toml -o x.html", "a page holds 3 links, and this run needs 4"),
        ("star.toml -o x.gif", "an animation draws up to"),
        ("line -n 50000", "limit of ten minutes. Draw a smaller network"),
        ("square -n 1001", "emulator's 1,000,000. Draw a smaller network"),
        ("array.toml -n 3000", "too many to replay"),
    ],
)
def test_a_limit_is_met_before_the_network_runs(cli, write, monkeypatch, arguments, problem):
    for limit in ("PAGE_LINKS", "DRAWN_LINKS"):
        monkeypatch.setattr(limits, limit, 3)
    if "array" in arguments:
        monkeypatch.setattr(limits, "REPLAY_COST", 1_000_000)
    write("star.toml", 'topology = "star"\nn = 5')
    write("array.toml", 'engine = "array"')
    refused = cli(f"plot {arguments}")
    assert (refused.status, problem in refused.err) == (2, True), refused.err
    assert not any(flag in refused.err for flag in ("--engine", "--force", "--workers", "--max"))


@pytest.mark.usefixtures("_nothing_runs")
def test_python_refuses_a_page_before_the_network_runs(write):
    write("long.toml", "n = 5000")
    with pytest.raises(fsspnet.InputError, match="a page holds 4,096 nodes"):
        fsspnet.plot("long.toml", "x.html")
