"""What a search has come to, in words, as JSON and as a table."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

import numpy as np

from fsspnet.design.finished import plain_lines, text_of
from fsspnet.design.search.kernels import run_line
from fsspnet.design.search.problem import GENERAL, OPEN, QUIESCENT, SearchProblem
from fsspnet.design.search.workers import Best
from fsspnet.model.records import spans_text


@dataclass(frozen=True)
class SearchResult:
    """What `search` found. Its text is the report that the command prints."""

    outcome: Literal["found", "impossible", "undecided"]
    states: int
    sizes: list[int]
    time: str
    passed: list[int]
    """The sizes that the best table synchronizes, from the smallest up to its first failure."""
    conventions: list[str]
    """What was assumed of a table, and so what `impossible` rules out."""
    seed: int
    seconds: float
    interrupted: bool
    rules: int | None = None
    table: str | None = field(default=None, repr=False)
    """The text of the best table, verified at `passed`. There is none after `impossible`."""
    output: str | None = None

    @property
    def ok(self) -> bool:
        return self.outcome == "found"

    def as_json(self) -> dict[str, Any]:
        return asdict(self)

    def __str__(self) -> str:
        return "\n".join(self._lines())

    def _lines(self) -> Iterator[str]:
        task = f"{self.states} states for n = {spans_text(self.sizes)} in time {self.time}"
        yield f"{self.outcome}: {task}"
        if self.outcome == "impossible":
            yield f"The search was complete, after {self.seconds:.1f} s. It assumed that:"
            yield from (f"  {convention}" for convention in self.conventions)
        elif self.outcome == "undecided":
            why = "Interrupted" if self.interrupted else "Out of time"
            yield f"{why} after {self.seconds:.1f} s, which proves nothing."
        if self.ok:
            yield f"{self.rules} rules, after {self.seconds:.1f} s. Other sizes may fail."
        elif self.passed:
            yield f"best: n = {spans_text(self.passed)}"
        else:
            yield f"best: no table passed n = {self.sizes[0]}"


def conventions(problem: SearchProblem, source: str | None, mirrored: bool) -> list[str]:
    """Return a sentence for each thing that the search assumed of a table."""
    rest, general, firing = (problem.names[at] for at in (QUIESCENT, GENERAL, problem.firing))
    stated = [
        f"the states include the quiescent {rest}, the general {general} and the firing {firing}, "
        "but not the border *",
        "the line starts at time 1, with the general at its left end",
        f"({rest}, {rest}, {rest}) and ({rest}, {rest}, *) give {rest}",
        "every cell fires at exactly the given time, and none before",
    ]
    if source is not None:
        reading = ", mirrored," if mirrored else ""
        stated.append(f"the {len(problem.given)} rules of {source}{reading} stay as they are")
    return stated


def table_text(problem: SearchProblem, best: Best, time: str) -> tuple[str, int]:
    """Return a table of the settled rules and those that the passing sizes use, and their count."""
    sizes = list(problem.times)[: best.passed]
    used, row = problem.settled_rules() != OPEN, np.zeros(sizes[-1] + 2, np.uint8)
    for n in sizes:
        run_line(best.rules, problem.firing, n, problem.times[n], row, used)
    names = [*problem.names, "*"]
    rules = [
        [names[state] for state in (*cells, best.rules[problem.index(cells)])]
        for cells in problem.neighbourhoods()
        if used[problem.index(cells)]
    ]
    roles = {
        "general": names[GENERAL],
        "quiescent": names[QUIESCENT],
        "firing": names[problem.firing],
        "border": names[problem.border],
    }
    title = f"Found by a search for n = {spans_text(sizes)}, in time {time}"
    return text_of(plain_lines(rules, roles, title)), len(rules)
