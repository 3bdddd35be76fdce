from pathlib import Path

from PIL import Image

import fsspnet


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
