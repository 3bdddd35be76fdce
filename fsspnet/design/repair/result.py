"""What a search for a repair found, and how much of it is proved."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path
from typing import Any, Final, NamedTuple

from fsspnet.design.repair.tree import Stop
from fsspnet.model.regions import counted
from fsspnet.runs.verification import Verification, verification_report

_WHY_STOPPED: Final = {
    Stop.TIME: "The time limit cut the search short. Raise --seconds to go on.",
    Stop.EFFORT: "The search was cut short soon after this repair. Give --seconds to go on.",
    Stop.MEMORY: "The search was cut short, as it held as many tables as it may.",
    Stop.INTERRUPT: "The search was interrupted.",
}


class RepairOutcome(StrEnum):
    PASSES = "passes"
    REPAIRED = "repaired"
    IMPOSSIBLE = "impossible"
    UNDECIDED = "undecided"


class Change(NamedTuple):
    """One rule of a repair, with the line of the file that it overrules."""

    left: str
    self: str
    right: str
    old: str | None
    """The result that the file gives, or None for a rule that is added."""
    new: str
    line: int | None
    wildcard: bool
    """Whether that line may serve other neighbourhoods too, which keep their result."""

    def __str__(self) -> str:
        rule = f"({self.left}, {self.self}, {self.right}) must give {self.new}"
        if self.old is None:
            return f"add: {rule}"
        place = f"line {self.line}" if self.line else "by default"
        exception = ", as an exception to that line" if self.wildcard else ""
        return f"{place}: {rule}, not {self.old}{exception}"


@dataclass(frozen=True)
class Repair:
    """What `repair` found. Its text is the report that the command prints."""

    outcome: RepairOutcome
    changes: list[Change] = field(default_factory=list)
    alternatives: list[list[Change]] = field(default_factory=list)
    """Other repairs that are as small."""
    alternatives_complete: bool = True
    """Whether it is proved that there are no further repairs of this size."""
    at_least: int | None = 0
    """No repair has fewer rules than this. It is None if there is no repair at all."""
    smaller_must_change: int = 0
    """How many of the file's own rules a smaller repair would have to change, at least."""
    stopped: Stop | None = None
    assumption: str | None = None
    hint: str | None = None
    renamed: dict[str, str] = field(default_factory=dict)
    output: Path | None = None
    table: str | None = field(default=None, repr=False)
    """The text of the table that passes."""
    verification: Verification | None = field(default=None, repr=False)

    @property
    def ok(self) -> bool:
        """Tell whether there is a table that passes, with or without changes."""
        return self.outcome in (RepairOutcome.PASSES, RepairOutcome.REPAIRED)

    @property
    def fewest(self) -> bool:
        """Tell whether it is proved that no repair is smaller."""
        return self.ok and self.at_least == len(self.changes)

    def as_json(self) -> dict[str, Any]:
        return {
            "outcome": self.outcome,
            "ok": self.ok,
            "changes": [change._asdict() for change in self.changes],
            "fewest": self.fewest,
            "at_least": self.at_least,
            "smaller_must_change": self.smaller_must_change,
            "alternatives": [[one._asdict() for one in other] for other in self.alternatives],
            "alternatives_complete": self.alternatives_complete,
            "stopped": self.stopped,
            "assumption": self.assumption,
            "hint": self.hint,
            "renamed": self.renamed,
            "formula": self.verification and self.verification.formula,
            "output": self.output and str(self.output),
        }

    def __str__(self) -> str:
        return "\n".join(self.lines())

    def lines(self) -> Iterator[str]:
        if self.outcome is RepairOutcome.PASSES:
            yield "nothing to repair: the table passes as it is"
        elif self.outcome is RepairOutcome.IMPOSSIBLE:
            yield "impossible: no table with these states passes these sizes"
        elif self.outcome is RepairOutcome.UNDECIDED:
            least = f"; any has at least {counted(self.at_least, 'rule')}" if self.at_least else ""
            yield f"undecided: no repair was found{least}"
        elif self.changes:
            yield from self._changes_lines()
        else:
            yield "repaired: no cell's rule is at fault, and as a plain table it passes"
        if self.stopped:
            yield _WHY_STOPPED[self.stopped]
        if self.assumption:
            yield f"assumed: {self.assumption}"
        if self.hint:
            yield f"hint: {self.hint}"
        if self.verification:
            report = verification_report(self.verification)
            shown = "synchronized", "skipped", "time"
            yield from (line for line in report if line.startswith(shown))

    def _changes_lines(self) -> Iterator[str]:
        added = sum(change.old is None for change in self.changes)
        counts = {"changed": len(self.changes) - added, "added": added}
        done = (f"{counted(number, 'rule')} {verb}" for verb, number in counts.items() if number)
        yield f"repaired: {' and '.join(done)}"
        yield from (f"  {change}" for change in self.changes)
        if self.fewest:
            yield "fewest: proved"
        else:
            least = counted(self.at_least or 0, "rule")
            yield f"fewest: not proved; any repair has at least {least}"
            if self.smaller_must_change:
                changed = self.smaller_must_change
                yield f"  A smaller one would have to change {changed} or more of the file's rules."
        if not self.alternatives:
            yield f"others as small: {'none' if self.alternatives_complete else 'none found'}"
            return
        at_least = "" if self.alternatives_complete else "at least "
        yield f"others as small: {at_least}{len(self.alternatives)}; more sizes may tell them apart"
        for other in self.alternatives:
            yield f"  or {'; '.join(str(one) for one in other if one not in self.changes)}"
            shared = [one for one in other if one in self.changes]
            if shared:
                dropped = (one for one in self.changes if one not in shared)
                places = ", ".join(f"({', '.join(one[:3])})" for one in dropped)
                yield f"     instead of the above for {places}"
