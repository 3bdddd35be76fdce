"""From an automaton to a smaller table, with what is known of that table."""

import logging
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Final

from fsspnet.design.finished import check_output, text_of
from fsspnet.design.minimise.merging import Merging
from fsspnet.design.minimise.original import Original
from fsspnet.design.minimise.sat import require_solver
from fsspnet.files.keys import flag_words, read_seconds, read_sizes
from fsspnet.files.scenario import Scenario
from fsspnet.files.text import write_whole
from fsspnet.model.network import Start, plain_size
from fsspnet.runs.verification import Verification, sizes_text

_log = logging.getLogger(__name__)
_JSON_KEYS: Final = (
    "solution",
    "states_before",
    "states",
    "rules",
    "proved",
    "least",
    "at_least",
    "merged_states",
    "merged",
    "interrupted",
    "text",
)


@dataclass(frozen=True)
class Minimisation:
    """What `minimise` made, and what is known of it."""

    solution: str
    states_before: int
    states: int
    """The states of the result, counting the quiescent and firing ones but not the border."""
    rules: int
    proved: bool
    """Whether it is right for every n at which the original is, and not just at the sizes run."""
    merged_states: int
    """How many states were left after merging, and before any remapping."""
    at_least: int
    """No merge of the original's states gives fewer states than this."""
    merged: list[list[str]]
    """In a plain table, the groups of states that became one."""
    interrupted: bool
    text: str = field(repr=False)
    verification: Verification = field(repr=False)
    flags: list[str] = field(repr=False)
    """What `verify` needs beside the table, to check the same thing."""

    @property
    def least(self) -> bool:
        """Tell whether merging is known to have done all that it can."""
        return self.merged_states == self.at_least

    def as_json(self) -> dict[str, Any]:
        sizes = list(dict.fromkeys(trial.n for trial in self.verification.results))
        return {name: getattr(self, name) for name in _JSON_KEYS} | {"sizes": sizes}

    def report(self) -> Iterator[str]:
        yield f"{self.verification.network}: {self.solution}"
        yield f"{self.states_before:,} states become {self.states:,}, with {self.rules:,} rules"
        if self.merged:
            yield f"merged: {'; '.join(' = '.join(group) for group in self.merged)}"
        if self.least:
            yield f"merging: {self.merged_states:,} is the least that it can give"
        else:
            yield (
                f"merging: {self.merged_states:,} is not known to be the least; "
                f"it cannot give fewer than {self.at_least:,}"
            )
        if self.states < self.merged_states:
            yield f"remapping: {self.merged_states - self.states:,} fewer; more time may do better"
        sizes = sizes_text([trial.n for trial in self.verification.results])
        if self.proved:
            yield "proved: right for every n at which the original is"
            yield f"verified: n = {sizes}"
        else:
            yield f"only checked at these sizes, and may fail at any other: n = {sizes}"


def minimise(
    scenario: Scenario,
    sizes: object = None,
    output: Path | None = None,
    seconds: object = None,
    show_best: Callable[[int], None] = lambda _: None,
) -> Minimisation:
    """Merge the automaton's states, verify the smaller table, and write it to `output`.

    With `seconds`, go on to remap, and tell `show_best` each count of states that is reached.
    Ctrl-C ends the work with the best table so far, once there is one.
    """
    listed, allowed = read_sizes(sizes), read_seconds(seconds)
    require_solver()
    check_output(output, *scenario.files_read())
    work = _Work(Original(scenario, listed))
    interrupted = False
    try:
        work.merge()
        if allowed:
            work.remap(allowed, scenario.or_default("seed"), show_best)
    except KeyboardInterrupt:
        interrupted = True
    result = work.conclude(interrupted)
    if output is not None:
        write_whole(output, [result.text])
    return result


class _Work:
    """The tables made so far. `best` may be written at any moment, so that Ctrl-C loses nothing."""

    def __init__(self, original: Original) -> None:
        self.original, self.closure = original, original.closure()
        self.first = original.draft(self.closure.rules if self.closure else original.observed)
        self.resting = self.first.with_quiet_rules(original.networks._replace(start=Start.NODE))
        """The first table with the general's own end kept at rest too, where merging begins.

        That search is narrower and so gets further, but it proves no bound.
        """
        self.best = self.merged = self.first
        self.at_least = 2

    def merge(self) -> None:
        """Merge as far as the effort allows, and take a bound from the rules surely used."""
        merging = Merging(self.resting)
        for draft in merging.smaller_drafts():
            self.best = self.merged = draft
        if self.resting != self.first:
            merging = Merging(self.first)
            while smaller := merging.with_fewer_than(self.merged.size):
                self.best = self.merged = smaller
        # The closure may hold rules that no size uses, and a merge need not keep those.
        used = self.original.draft(self.original.surely_used())
        if used != self.first:
            merging = Merging(used)
            merging.with_fewer_than(self.merged.size)
        self.at_least = merging.at_least

    def remap(self, seconds: float, seed: int, show_best: Callable[[int], None]) -> None:
        from fsspnet.design.minimise.remap import TooManyContextsError, remap  # needs python-sat

        show_best(self.best.size)
        try:
            for draft in remap(self.merged, self.first, self.original.networks, seconds, seed):
                earlier, self.best = self.best, draft
                if draft.size < earlier.size:
                    show_best(draft.size)
        except TooManyContextsError:
            _log.warning("too many of this table's rules may meet, so it was only merged.")

    def conclude(self, interrupted: bool) -> Minimisation:
        """Verify the best table, and return it with all that is known of it."""
        original, name = self.original, self.original.candidate.title
        implied = self.resting.rules.items() - self.first.rules.items()
        needed = dict(rule for rule in self.best.rules.items() if rule not in implied)
        best = replace(self.best, rules=needed)
        scope = "Right for every n at which the original is"
        if self.closure is None:
            scope = f"Only checked at n = {sizes_text(list(map(plain_size, original.sizes)))}"
        title = f"Written by fsspnet: {name}, minimised to {best.size} states. {scope}."
        text = text_of(best.lines(original.networks, title))
        return Minimisation(
            solution=name,
            states_before=self.first.size,
            states=best.size,
            rules=len(best.rules),
            proved=self.closure is not None,
            merged_states=self.merged.size,
            at_least=self.at_least,
            merged=[list(group) for group in best.origins if len(group) > 1],
            interrupted=interrupted,
            text=text,
            verification=original.verify(text),
            flags=flag_words(original.verify_keys()),
        )
