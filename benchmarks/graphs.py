"""The emulator on a random graph beside the torus; reading graphs; a hub. In CPU time."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from time import process_time

import fsspnet
from benchmarks.measure import FSSPNET, Cost, command, figure, race, target
from fsspnet.files.graphs.dot import parse_dot
from fsspnet.files.graphs.gml import parse_gml
from fsspnet.model.families import Family, Kind
from fsspnet.model.graph import Graph

NODES, SIDE, DEGREE = 10_000, 100, 4
LOADED = (25_000, 100_000)
HUB = 1_000


def main() -> None:
    with TemporaryDirectory() as out:
        _hub(out)  # The commands go first, since their peak memory starts from their parent's.
        _loading(Path(out))
        _rates(out)
    _formats()


def _hub(out: str) -> None:
    star = [*FSSPNET, "run", "--topology", "star", "-n", HUB + 1, "--out", out]
    for flags in ([], ["--bits", "1"], ["--engine", "array"]):
        label = " ".join([f"a hub of degree {HUB:,}", *flags])
        print(f"{label:58} {_cpu_cost([*star, *flags])}")


def _cpu_cost(arguments: list[object], status: int = 0) -> Cost:
    before = os.times()
    cost, after = command(arguments, status), os.times()
    user = after.children_user - before.children_user
    return cost._replace(seconds=user + after.children_system - before.children_system)


def _rates(out: str) -> None:
    sizes = {"random": NODES, "torus": SIDE}
    rates = race({name: partial(_frames_a_second, name, n, out) for name, n in sizes.items()})
    for name, rate in rates.items():
        figure(f"{name}, {NODES:,} nodes of degree {DEGREE}", rate, "frames a CPU second")
    target("random / torus", rates["random"] / rates["torus"], least=0.5)


def _frames_a_second(topology: str, n: int, out: str) -> float:
    began = process_time()
    result = fsspnet.run(topology=topology, n=n, out=out, history=False)
    seconds = process_time() - began
    assert result.verdict == "synchronized"
    assert result.fired_at is not None
    return NODES * DEGREE * result.fired_at / seconds


def _formats() -> None:
    graph = Family(Kind.RANDOM, degree=DEGREE).at(NODES)
    dot = "".join(f"{one} -- {other}\n" for one, _, other, _ in graph.links)
    readings = {"DOT": (parse_dot, f"graph {{\n{dot}}}"), "GML": (parse_gml, _as_gml(graph))}
    rates = race({name: partial(_links_a_second, *reading) for name, reading in readings.items()})
    for name, rate in rates.items():
        figure(f"reading {name}, {len(graph.links):,} links", rate, "links a CPU second")
    target("DOT / GML", rates["DOT"] / rates["GML"], least=0.5)


def _links_a_second(parse: Callable[[str, str], Graph], content: str) -> float:
    began = process_time()
    return len(parse(content, "graph").links) / (process_time() - began)


def _as_gml(graph: Graph) -> str:
    entries = [f"node [ id {node} ]" for node in range(len(graph.nodes))]
    entries += [f"edge [ source {one} target {other} ]" for one, _, other, _ in graph.links]
    return "\n".join(["graph [", *entries, "]"])


def _loading(out: Path) -> None:
    costs = [_load(nodes, out) for nodes in LOADED]
    for nodes, cost in zip(LOADED, costs, strict=True):
        print(f"a GML file of {nodes:,} nodes, read and run for 3 ticks".ljust(58), cost)
    (small, large), growth = costs, LOADED[1] / LOADED[0]
    # A linear cost gives 1, and a quadratic one gives `growth`.
    target("time a link, large / small", large.seconds / small.seconds / growth, most=1.5)
    target("memory a link, large / small", large.peak_bytes / small.peak_bytes / growth, most=1.5)


def _load(nodes: int, out: Path) -> Cost:
    path, graph = out / f"{nodes}.gml", Family(Kind.RANDOM, degree=DEGREE).at(nodes)
    path.write_text(_as_gml(graph))
    run = [*FSSPNET, "run", "--topology", path, "--max-ticks", 3, "--no-history", "--out", out]
    return _cpu_cost(run, status=1)
