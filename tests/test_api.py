import threading

import pytest

import fsspnet


def test_from_plain_code():
    result = fsspnet.run(topology="ring", n=6)
    assert (result.verdict, result.fired_at, result.run_dir) == ("synchronized", 7, None)
    assert [node.woke_at for node in result.nodes] == [1, 2, 3, 4, 3, 2]


async def test_from_trio():
    assert (await fsspnet.run_async("square", n=3)).fired_at == 5


def test_stepping_from_plain_code():
    threads = threading.active_count()
    with fsspnet.network(n=4) as network:
        first, *rest = network.step(), *network
        with pytest.raises(RuntimeError, match="ended at time 7"):
            network.step()
    assert (first.time, first.result, first.nodes[0].sent) == (1, None, (None, 1))
    assert {entry.state for entry in rest[-1].nodes.values()} == {"firing"}
    assert rest[-1].result.nodes == fsspnet.run(n=4).nodes
    assert threading.active_count() <= threads


async def test_stepping_from_trio():
    async with fsspnet.open_network(topology="torus", n=3) as network:
        ticks = [tick async for tick in network]
    assert [tick.time for tick in ticks] == [1, 2, 3, 4]
    assert ticks[1].nodes[2, 2].state == "latent"


def test_bad_settings_raise_from_every_entry():
    with pytest.raises(fsspnet.InputError, match="Did you mean 'topology'"):
        fsspnet.run(topolgy="ring")
    with pytest.raises(fsspnet.InputError, match="at least 2"), fsspnet.network(n=1):
        pass


def test_every_public_name_exists():
    assert all(getattr(fsspnet, name) is not None for name in fsspnet.__all__)


def test_keys_that_would_be_ignored_are_refused():
    for attempt in (
        lambda: fsspnet.verify(sizes=5, workers=2),
        lambda: fsspnet.solve(n=5),
        lambda: fsspnet.run(history=True),
    ):
        with pytest.raises(fsspnet.InputError):
            attempt()


def test_a_time_that_nobody_stated_has_no_value():
    with pytest.raises(fsspnet.InputError, match="never stated"):
        fsspnet.solve(rules="halving").time(10)


async def test_a_page_can_be_made_inside_trio(tmp_path):
    fsspnet.plot(await fsspnet.run_async(n=3), "run.html")
    assert "all 3 nodes fired" in (tmp_path / "run.html").read_text("utf-8")
