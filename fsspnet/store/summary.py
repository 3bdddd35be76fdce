"""The outcome of one run."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Final

from fsspnet.model.errors import InputError
from fsspnet.model.glossary import RunSource, Term, role_term
from fsspnet.model.network import Network
from fsspnet.model.records import NodeRecord
from fsspnet.model.squad import Squad
from fsspnet.model.verdict import Verdict
from fsspnet.version import __version__

FORMAT: Final = 1
"""The version of the run directory's format."""
RUNNING: Final = "running"
"""What is shown in place of `aborted` while a process is still at work on the run."""


@dataclass(frozen=True)
class Summary:
    """What is known of a run, whether it has just ended or was opened from its directory.

    The nodes' logs can be large, so `read_nodes` is called only once `nodes` is asked for.
    """

    verdict: Verdict
    fired_at: int | None
    """The first time at which any node fired."""
    expected: int | None
    detail: str
    """Who fired when, or what stopped them, in words."""
    ticks: int
    bits: int
    scenario: dict[str, Any] = field(repr=False)
    """The resolved scenario's keys."""
    run_dir: Path | None
    solution: str = field(repr=False)
    """The name of what ran."""
    network: Network = field(repr=False)
    colours: dict[str, str] = field(repr=False)
    """The colours that a rule table gives its own roles."""
    squad: Squad | None = field(repr=False, compare=False)
    """The automaton and its network, if the run was made in this process."""
    read_nodes: Callable[[], Iterable[NodeRecord]] = field(repr=False, compare=False)
    read_source: Callable[[], RunSource] = field(repr=False, compare=False)
    reading: dict[str, Any] | None = field(default=None, repr=False)
    """How the table's or the graph's file was read, and which of that was guessed."""
    warnings: list[str] = field(default_factory=list, repr=False)
    """The doubts about the table that ran."""
    version: str | None = field(default=__version__, repr=False)
    """The version of fsspnet that made the run, or None if the run does not say."""
    is_running: bool = field(default=False, repr=False, compare=False)
    """Whether the run was still going on when it was opened. Its verdict is then `aborted`."""

    @cached_property
    def source(self) -> RunSource:
        """What kind of automaton ran. It is read on demand, as an older run's table is reread."""
        return self.read_source()

    @property
    def cells(self) -> int:
        return self.network.cells

    def role_term(self, role: str) -> Term:
        """Return the name and meaning by which a role of this run is shown."""
        return role_term(role, built_in=self.source.is_built_in)

    @cached_property
    def nodes(self) -> list[NodeRecord]:
        """Each node's log, in node order."""
        nodes = list(self.read_nodes())
        self.check_logged(len(nodes))
        return nodes

    def check_logged(self, count: int) -> None:
        """Raise InputError unless every node is logged, or the run was killed and logs none."""
        killed = self.verdict is Verdict.ABORTED and not count
        if count != self.cells and not killed:
            raise InputError(f"{self.run_dir}: is damaged: it logs {count} of {self.cells} nodes.")

    def as_json(self) -> dict[str, Any]:
        """Return the content of run.json."""
        return {
            "format": FORMAT,
            "version": self.version,
            "verdict": self.verdict,
            "fired_at": self.fired_at,
            "expected": self.expected,
            "detail": self.detail,
            "ticks": self.ticks,
            "nodes": self.cells,
            "bits": self.bits,
            "solution": self.solution,
            "source": {"kind": self.source.kind, "symbols": list(self.source.symbols.values())},
            "run_dir": self.run_dir and str(self.run_dir),
            "scenario": self.scenario,
            "colours": self.colours,
            "reading": self.reading,
            "warnings": self.warnings,
        }


def ran_an_object(keys: Mapping[str, object]) -> bool:
    """Tell whether a run's saved keys name a Python object as its automaton, as `<Mine object>`."""
    return str(keys.get("automaton")).startswith("<")
