"""The facts that every picture of a run states, whichever ticks it shows."""

from dataclasses import dataclass, field
from functools import partial
from typing import Final

from fsspnet.model.errors import InputError, blame
from fsspnet.model.faults import Verb
from fsspnet.model.glossary import BUILT_IN_ROLES, role_term
from fsspnet.model.records import Entry
from fsspnet.solutions.signals.trace import Trace
from fsspnet.store.summary import Summary
from fsspnet.views.colours import Legend
from fsspnet.views.options import Options, Span
from fsspnet.views.places import marked_generals
from fsspnet.views.role_letters import table_symbol
from fsspnet.views.terminal import headline, outcome

_LONGEST_ROLE_AS_SYMBOL: Final = 3


class Symbols:
    """What a picture writes in a cell. Where the terminal needs a letter, colour may do here."""

    def __init__(self, result: Summary) -> None:
        self.of_a_table = result.source.is_table
        self._special = {
            role: result.scenario.get(key)
            for role, key in (("latent", "quiescent"), ("firing", "firing"))
        }
        self.of_role: dict[str, str] = {}
        self.numbers = {"": 0}

    def number(self, entry: Entry) -> int:
        if entry.role not in self.of_role:
            self.of_role[entry.role] = self._symbol(entry)
        return self.numbers.setdefault(self.of_role[entry.role], len(self.numbers))

    def _symbol(self, entry: Entry) -> str:
        role = entry.role
        if not self.of_a_table:
            return role if len(role) <= _LONGEST_ROLE_AS_SYMBOL else ""
        if role in self._special:
            return str(self._special[role] or table_symbol(entry))
        from_a_composition = role in BUILT_IN_ROLES and role != entry.state
        return "" if from_a_composition or role in ("crashed", "stuck") else role


@dataclass
class Facts:
    title: str
    legend: Legend
    times: range
    """Those that the picture covers."""
    steps: bool
    """Whether they are to be shown as steps, which count from 0."""
    fired_at: int | None = None
    faults: list[tuple[int, int]] = field(default_factory=list)
    """The time and cell of each."""
    stuck: list[tuple[int, int]] = field(default_factory=list)
    generals: list[int] = field(default_factory=list)
    """Those that get a mark."""
    symbols: Symbols | None = None
    roles_shown: set[int] = field(default_factory=set)
    """By their numbers in the legend."""

    @property
    def unit(self) -> str:
        return "step" if self.steps else "time"

    @property
    def shift(self) -> int:
        """From a time to the number that is shown for it."""
        return -1 if self.steps else 0

    @property
    def of_a_table(self) -> bool:
        return self.symbols is not None and self.symbols.of_a_table

    def symbol(self, role: str) -> str:
        return self.symbols.of_role.get(role, "") if self.symbols else ""


def facts_of_run(result: Summary, stuck: list[int], options: Options) -> Facts:
    times = _times(result.ticks, options)
    title = f"{headline(result)}\n{outcome(result)}"
    if options.steps:
        time = result.fired_at or result.ticks
        title += f"\n(steps count from 0, so time {time:,} is step {time - 1:,})"
    return Facts(
        title=title,
        legend=Legend({**result.colours, **options.colours}, result.role_term),
        times=times,
        steps=options.steps,
        fired_at=result.fired_at,
        faults=[(time, cell) for time, cell in _marked_faults(result) if time in times],
        stuck=[(result.ticks, cell) for cell in stuck if result.ticks in times],
        generals=marked_generals(result.network),
        symbols=None if result.source.is_built_in else Symbols(result),
    )


def facts_of_trace(trace: Trace, options: Options) -> Facts:
    legend = Legend(options.colours, partial(role_term, built_in=True))
    times = _times(len(trace.history), options)
    return Facts(f"a signal of length {trace.length}", legend, times, options.steps)


def _marked_faults(result: Summary) -> list[tuple[int, int]]:
    """Return each fault's time and cell, in order. Delays change no word, so they get no mark."""
    nodes = result.nodes if result.scenario.get("faults") else []
    return sorted(
        (fault.time, cell)
        for cell, node in enumerate(nodes)
        for fault in node.faults
        if fault.kind != Verb.DELAY
    )


def nothing_to_draw() -> InputError:
    return InputError("this run ended before its first tick was kept, so there is nothing to draw.")


def _times(ticks: int, options: Options) -> range:
    if not ticks:
        raise nothing_to_draw()
    span = options.times or Span()
    with blame(options.spell("times")):
        if options.steps:
            steps = span.within(range(ticks), "step")
            return range(steps.start + 1, steps.stop + 1)
        if span.first == 0:
            raise InputError(f"times start at 1. To count from 0, add {options.spell('steps')}.")
        return span.within(range(1, ticks + 1), "time")
