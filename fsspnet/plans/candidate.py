"""What is to be run and judged, before any size is chosen."""

import logging
import shlex
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Final

from fsspnet.files.topologies import AnyTopology
from fsspnet.model import limits
from fsspnet.model.automaton import Automaton
from fsspnet.model.errors import InputError, KeyName
from fsspnet.model.formula import Formula
from fsspnet.model.graph import Graph
from fsspnet.model.network import Network, Size
from fsspnet.model.records import Records
from fsspnet.model.squad import Squad
from fsspnet.plans.forecast import MARGIN, Forecast
from fsspnet.plans.tables import warnings_about
from fsspnet.solutions.adapters import adapted
from fsspnet.solutions.given import solutions_in_time
from fsspnet.solutions.minimal import lower_bound, one_of_the_six
from fsspnet.solutions.solution import Solution
from fsspnet.tables.settled import SettledTable
from fsspnet.tables.words import WordTable

_LEAST_FOR_A_GRAPH = 500
_MOST_NAMED: Final = 5
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Candidate:
    """An automaton with its topology, start, link width and claimed time, ready for any size."""

    title: str
    solution: Solution
    topology: AnyTopology
    size: Size
    """The size that was asked for, or the largest of a sweep."""
    start: str
    bits: int
    time: Formula
    """The firing time that runs are judged against. It may be UNKNOWN."""
    max_ticks: int | None
    built_in: bool
    table: SettledTable | WordTable | None = field(compare=False, repr=False)
    """The settled table, if the solution was made from one."""
    table_path: Path | None
    logged: tuple[str, ...] = field(default=(), compare=False, repr=False)
    """The warnings that were logged while its files were read and its rules were tabulated."""

    @property
    def layout(self) -> str | None:
        """The name of the reader that read the table, if there is a table."""
        if isinstance(self.table, SettledTable):
            return self.table.rules.layout
        return None if self.table is None else "words"

    @cached_property
    def colours(self) -> dict[str, str]:
        """The colour that a rule table gives each role, if it gives any."""
        if not isinstance(table := self.table, SettledTable):
            return {}
        special = {table.quiescent: "latent", table.firing: "firing"}
        return {special.get(name, name): colour for name, colour in table.rules.colours.items()}

    @cached_property
    def warnings(self) -> list[str]:
        """Every warning about the input on which a verdict rests."""
        return [*self.logged, *self._table_warnings()]

    def _table_warnings(self) -> list[str]:
        table = self.table
        return (
            list(warnings_about(self.table_path, table)) if isinstance(table, SettledTable) else []
        )

    def show_warnings(self) -> None:
        """Log what looks wrong in the table. A command calls this for the table it was given."""
        for warning in self._table_warnings():
            _log.warning(warning)

    @cached_property
    def automaton(self) -> Automaton:
        return adapted(self.solution.automaton, self.solution.topology)

    @cached_property
    def forecast(self) -> Forecast:
        small_start = self.start if self.start in ("last", "ends", "corners") else "one"
        return Forecast(lambda n: self.squad(self.topology.network(n, small_start)))

    def is_planned_like(self, other: "Candidate") -> bool:
        """Tell whether the two differ only in names and rules, which no size or cost depends on."""
        mine, theirs = self.automaton, other.automaton
        if (mine.all_states.bits, mine.new_steps) != (theirs.all_states.bits, theirs.new_steps):
            return False
        own = self.solution
        solution = replace(other.solution, name=own.name, automaton=own.automaton, parts=own.parts)
        return self == replace(other, title=self.title, solution=solution)

    def network(self, size: Size, start: str | None = None) -> Network:
        if isinstance(self.topology, Graph) and size != len(self.topology.nodes):
            raise InputError(
                f"{self.topology} has {len(self.topology.nodes):,} nodes, and takes no size."
            )
        return self.topology.network(size, start or self.start)

    def likely_time(self, network: Network) -> int:
        """Guess the firing time from smaller sizes. A graph has none, and gets that of a search."""
        if isinstance(network.topology, Graph):
            return max(network.cells * network.links, _LEAST_FOR_A_GRAPH)
        return self.forecast.time(network.n)

    def cannot_run(self, network: Network) -> str | None:
        """Return why no automaton could synchronize this network, as when offsets split a line."""
        graph = network.topology
        return (
            unreachable(graph, min(network.generals))
            if isinstance(graph, Graph) and graph.offsets
            else None
        )

    def squad(self, network: Network) -> Squad:
        return Squad(self.automaton, network, self.bits)

    def expected(self, network: Network) -> int | None:
        """Return the time at which the network should fire, or None if none was stated."""
        return self.time(network) if self.time.known else None

    def budget(self, network: Network) -> int:
        """Return enough ticks to tell a late volley from none, or a first try if no time is set."""
        longest = max(self.time.estimate(network), self.solution.time.estimate(network))
        return self.max_ticks or min(2 * longest, limits.TICKS)

    def grown_budget(self, network: Network, most_ticks: int) -> int:
        """Return a budget from what small sizes show, or 0 if `most_ticks` would not be enough."""
        likely = self.likely_time(network)
        return min(MARGIN * likely, most_ticks) if likely <= most_ticks else 0

    def likely_ticks(self, network: Network) -> int:
        """Estimate the ticks that a run takes, for its cost and its progress bar."""
        likely = self.expected(network) or self.solution.time.estimate(network) // 3
        return min(self.budget(network), max(likely, 1))

    def cell_ticks(self, network: Network) -> int:
        return network.cells * self.likely_ticks(network)

    def records(
        self, network: Network, budget: int = 0, *, until_first_firing: bool = False
    ) -> Records:
        """Return empty records for a run, with the usual budget unless one is given."""
        return Records(
            network,
            budget or self.budget(network),
            until_first_firing=until_first_firing,
            deadline=self.built_in or self.time.known or self.max_ticks is not None,
        )

    def check_size(self, network: Network) -> None:
        """Raise InputError for a size at which the time cannot be met, or is out of reach."""
        solution, time, n = self.solution, self.time, network.n
        if (cells := network.cells) > limits.CELLS:  # This comes before computing any 2^n.
            raise InputError(f"{cells:,} cells are more than the limit of {limits.CELLS:,}.")
        if abs(time.estimate(network)) > limits.TICKS:
            raise InputError(
                f"at n = {n}, time {time} is past the limit of 10^18. Choose a smaller n."
            )
        if problem := self.cannot_run(network):
            raise InputError(f"at n = {n}, the {self.topology} cannot synchronize: {problem}.")
        if solution.works_at(n) or n == 1:
            return
        grid = one_of_the_six(solution.topology)
        sizes, bound = f"It works for {solution.sizes()}.", lower_bound(grid)
        if time.known and time(n) < bound(n):
            raise InputError(
                f"at n = {n}, time {time} is {time(n)}, below the {solution.topology}'s lower "
                f"bound of {bound} = {bound(n)}. {sizes}"
            )
        others = solutions_in_time(time, grid, solution.start) if self.built_in else []
        if wider := [other.bits for other in others if other.works_at(n)]:
            sizes = f"It needs --bits {wider[0]} there. Otherwise it works for {solution.sizes()}."
        raise InputError(f"at n = {n}, time {time} is not met with {self.bits}-bit links. {sizes}")


def unreachable(graph: Graph, general: int) -> str | None:
    """Return a sentence on the nodes that words cannot reach from the general or leave for it.

    A graph can synchronize only if there are none, and then this returns None.
    """
    name, problems = graph.name_of(general), []
    if cut_off := _missing(graph, graph.distances(general)):
        problems.append(f"{cut_off} cannot be reached from the general, {name}")
    if graph.directed and (cut_off := _missing(graph, graph.distances(general, backward=True))):
        problems.append(f"{cut_off} cannot reach the general, {name}")
    return "; ".join(problems) or None


def connected(graph: Graph, general: int, *, component: bool) -> Graph:
    """Return the graph or, with `component`, the part that can synchronize with the general.

    Without `component`, a graph that cannot synchronize raises `InputError`, with advice.
    """
    problem = unreachable(graph, general)
    if problem is None:
        return graph
    cells = graph.distances(general).keys() & graph.distances(general, backward=True).keys()
    if not component:
        raise InputError(
            f"{graph} cannot synchronize: {problem}. The general's own part has {len(cells):,} of "
            f"the {len(graph.nodes):,} nodes.",
            *_advice(graph, len(cells)),
        )
    part = graph.part(sorted(cells), general)
    if len(cells) > 1:
        return part
    alone = InputError(f"{graph.name_of(general)} is alone in its component.", *_advice(graph, 1))
    _log.warning(alone.text("--{}".format))
    return replace(part, links=[], directed=False)


def _advice(graph: Graph, own_part: int) -> list[str | KeyName]:
    """Return a sentence for each way to run more than one node, given the general's part's size."""
    import networkx

    arrows = networkx.DiGraph((sender, reader) for sender, _, reader, _ in graph.links)
    joined = max(networkx.weakly_connected_components(arrows), key=len, default=set())
    largest = joined
    if graph.directed:
        largest = max(networkx.strongly_connected_components(arrows), key=len, default=set())
    advice: list[str | KeyName] = []
    if len(joined) == len(graph.nodes):
        advice += [" With ", KeyName("undirected"), ", links go both ways, and every node runs."]
    if own_part > 1:
        advice += [" With ", KeyName("component"), ", the run takes that part."]
    if len(largest) > own_part:
        advice += [" With ", *_choice_of(graph, largest)]
    if not advice and len(joined) > 1:
        advice += [" With ", KeyName("undirected"), ", ", *_choice_of(graph, joined)]
    return advice or [" No link joins two nodes."]


def _choice_of(graph: Graph, largest: set[int]) -> list[str | KeyName]:
    """Return the end of a sentence, with the keys that choose the graph's largest part."""
    return [
        KeyName("start"),
        f" {shlex.quote(graph.name_of(min(largest)))} and ",
        KeyName("component"),
        f", the run takes the largest part, which has {len(largest):,} nodes.",
    ]


def _missing(graph: Graph, reached: dict[int, int]) -> str:
    cells = [cell for cell in range(len(graph.nodes)) if cell not in reached]
    names = ", ".join(map(graph.name_of, cells[:_MOST_NAMED]))
    if len(cells) > _MOST_NAMED:
        names += f" and {len(cells) - _MOST_NAMED:,} more"
    return f"node {names}" if len(cells) == 1 else names and f"nodes {names}"
