"""The two lines that sum up a run: what ran on which network, and how it ended."""

from fsspnet.model.graph import Graph
from fsspnet.model.network import Network, Start, size_text
from fsspnet.model.regions import counted
from fsspnet.store.summary import RUNNING, Summary


def headline(result: Summary) -> str:
    solution = solution_text(result.solution, result.bits)
    return f"{_network_text(result.network)}, {result.bits}-bit links: {solution}"


def solution_text(name: str, bits: int) -> str:
    """Return a solution's name, without its bits if they repeat the links' capacity."""
    return name.removesuffix(f", {counted(bits, 'bit')}")


def _network_text(network: Network) -> str:
    topology, general = network.topology, network.name_of(min(network.generals))
    if isinstance(topology, Graph):
        return f"{topology}, from {general}, {counted(network.cells, 'node')}"
    start, size = topology.start_kind(network.start), f"n = {size_text(network.size)}"
    if start is Start.ONE:
        return f"{topology}, {size}"
    origin = f"its {start}" if start.several else f"node {general}"
    return f"{topology}, from {origin}, {size}"


def outcome(result: Summary) -> str:
    return f"{verdict_text(result)}: {result.detail}"


def verdict_text(result: Summary) -> str:
    return RUNNING if result.is_running else result.verdict


def end_text(result: Summary) -> str:
    """Return the words that say how far a run got, such as "ended at time 7"."""
    return f"{'has only reached' if result.is_running else 'ended at'} time {result.ticks}"
