import fcntl
import os
import pty
import re
import struct
import subprocess
import sys
import termios
from contextlib import suppress

import pytest

from fsspnet.views import live

COLOUR = r"\x1b\[[\d;]+m"
TABLE = """Gen Rest Fire Wall 0
Wall Gen Rest {0}
Gen Rest Wall {0}
Wall {0} {0} Fire
{0} {0} Wall Fire
"""


@pytest.fixture(autouse=True)
def no_window(monkeypatch):
    for variable in ("COLUMNS", "LINES", "NO_COLOR"):
        monkeypatch.delenv(variable, raising=False)


def in_a_terminal(flags, columns, lines, **environment):
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", lines, columns, 0, 0))
    program = (
        "import runpy, time; time.sleep = lambda _: None; "
        "runpy.run_module('fsspnet', run_name='__main__')"
    )
    command = [sys.executable, "-c", program, "run", "--show", *flags.split()]
    shown = b""
    with subprocess.Popen(command, stdout=theirs, env=os.environ | {"TERM": "xterm"} | environment):
        os.close(theirs)
        with suppress(OSError):  # That is how a terminal says that its program has ended.
            while chunk := os.read(ours, 1 << 16):
                shown += chunk
    os.close(ours)
    return shown.decode()


def test_the_legend_comes_first_and_has_every_role(cli):
    legend, ticks = cli("run -n 5 --show").out.split("\n\n")
    assert "a  about to fire: fires on the next tick" in legend.splitlines()
    explained = {line[0] for line in legend.splitlines() if line[1:3] == "  "}
    assert explained == {letter for line in ticks.splitlines()[:9] for letter in line[5::2]}


def test_a_role_that_comes_after_the_head_start_is_introduced(cli, monkeypatch):
    monkeypatch.setattr(live, "_HEAD_START_CELL_TICKS", 0)
    assert "F  firing: has fired\n   5 F F F\n" in cli("run -n 3 --show").out


@pytest.mark.parametrize(("symbol", "padded"), [("Aa", "Aa  "), ("兵", "兵  ")])
def test_a_table_shows_its_own_symbols(cli, write, symbol, padded):
    write("long.txt", TABLE.format(symbol))
    shown = cli("run --rules long.txt -n 2 --show").out
    assert f"   1 Gen  Rest\n   2 {padded} {symbol}\n   3 Fire Fire\n" in shown
    assert shown.startswith("Rest  latent: asleep")


def test_a_table_carried_over_to_another_network_stays_plain(cli, write):
    write("long.txt", TABLE.format("Aa"))
    shown = cli("run --rules long.txt -n 2 --topology one-way-ring --show").out
    assert "Gen" in shown
    assert "=" not in shown.partition("one-way-ring")[0]


@pytest.mark.parametrize(
    "flags",
    [
        "-n 30",
        "-n 40",
        "--topology rectangle -n 2x25",
        "--topology box -n 2x1x41",
        "--topology tree -n 30",
        "-n 40 --start 27",
    ],
)
def test_no_line_is_wider_than_the_window(cli, monkeypatch, flags):
    monkeypatch.setenv("COLUMNS", "40")
    *lines, logs = cli(f"run {flags} --show").out.splitlines()
    assert logs.startswith("logs: ")
    assert 30 < max(map(len, lines)) <= 40


def test_cells_that_share_a_column_are_not_said_to_have_all_fired(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "25")
    shown = cli("run -n 40 --show --fault", "crash 0 at 78").out
    assert f"  79 %{'F' * 19}\n" in shown
    assert "\n%  only some" in shown


def test_a_stuck_cell_is_marked(cli, write):
    write("long.txt", TABLE.format("Aa").replace("Aa Aa Wall Fire\n", ""))
    shown = cli("run --rules long.txt -n 2 --show").out
    assert re.search(r"\n   3 Fire \w+ *\?\n", shown)
    assert "stuck: has no rule" in shown.partition("\n\n")[0]


def test_in_a_pipe_it_is_plain_and_keeps_json_clean(cli):
    done = cli("run --topology square -n 2 --show --json")
    assert done.json["fired_at"] == 3
    assert "\n\ntime 1\nf .\n. .\ntime 2\n" in done.err
    assert "\x1b" not in done.err
    assert cli("run -n 500 --show").status == 2


def test_a_terminal_gets_colour():
    assert re.search(COLOUR, in_a_terminal("-n 2", 80, 24, NO_COLOR=""))


def test_a_tall_grid_is_redrawn_within_the_window_and_obeys_no_color():
    shown = in_a_terminal("--topology square -n 8", 60, 6, NO_COLOR="1")
    assert set(re.findall(r"\x1b\[(\d+)F", shown)) == {"5"}
    assert "time 15\r\n" + "F F F F\r\n" * 4 in shown
    assert not re.search(COLOUR, shown)
