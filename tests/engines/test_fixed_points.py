"""A network at rest ends the run, whatever the budget. One in a cycle does not."""

import re

import pytest

import fsspnet
from tests import automata
from tests.engines.kernels import on_kernel

pytestmark = pytest.mark.xdist_group("compiled")
ENDLESS = 10**12
SPREADING = "# general: G\n# quiescent: L\n# firing: F\n# border: *\n? G ? G\nG L ? G\nF F F F\n"


@pytest.fixture(params=["numpy", "compiled", "strips", "memo"])
def engine(request):
    is_memo = request.param == "memo"
    with on_kernel("compiled" if is_memo else request.param):
        yield "memo" if is_memo else "array"


def noticed_at(detail):
    return int(re.search(r"by time (\d+) the network was in a fixed point", detail)[1])


@pytest.mark.parametrize("n", [2, 5, 100, 1100])
@pytest.mark.parametrize("topology", ["line", "ring"])
def test_a_wave_that_dies(engine, topology, n):
    # The last cell wakes and sends, is silent a tick later, and is the same a tick after that.
    truth = (n if topology == "line" else n // 2 + 1) + 2
    settings = {"automaton": automata.Wave(), "topology": topology, "max_ticks": ENDLESS}
    result = fsspnet.run(n=n, engine=engine, force=True, **settings)
    assert result.verdict == "never-fired"
    assert truth <= noticed_at(result.detail) <= truth + (0 if engine == "memo" else 32)


@pytest.mark.parametrize(("topology", "last_woken"), [("square", 79), ("torus", 41)])
def test_in_two_dimensions(engine, topology, last_woken):
    settings = {"automaton": automata.Wave(4), "topology": topology, "max_ticks": ENDLESS}
    result = fsspnet.run(n=40, engine="array", force=True, **settings)
    assert last_woken + 2 <= noticed_at(result.detail) <= last_woken + 34


def test_a_cycle_is_not_taken_for_one(engine):
    result = fsspnet.run(automaton=automata.Restless(), n=64, engine=engine, max_ticks=1000)
    assert result.ticks == 1000
    assert "fixed point" not in result.detail


@pytest.mark.parametrize("flags", ["", "--engine array", "--engine memo"])
def test_a_long_line_from_the_command_line(cli, write, flags):
    table = write("spreading.txt", SPREADING)
    status, out, _ = cli(f"verify --rules {table} --sizes 20000 --max-ticks {ENDLESS} {flags}")
    assert status == 1
    assert 20_000 < noticed_at(out) <= 20_033
