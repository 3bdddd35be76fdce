"""The facts that every picture of a run states, whichever ticks it shows."""

from dataclasses import dataclass, field

from fsspnet.model.errors import InputError, KeyName, blame
from fsspnet.model.faults import Verb
from fsspnet.model.glossary import RunSource, SourceKind
from fsspnet.solutions.signals.trace import Trace
from fsspnet.store.summary import Summary
from fsspnet.views.options import Options, Span
from fsspnet.views.places import marked_generals
from fsspnet.views.roles import RoleLegend
from fsspnet.views.terminal import headline, outcome


@dataclass
class Facts:
    title: str
    legend: RoleLegend
    times: range
    """The times that the picture covers."""
    steps: bool
    """Whether times are shown as steps, which count from 0."""
    fired_at: int | None = None
    faults: list[tuple[int, int]] = field(default_factory=list)
    """The time and cell of each fault that gets a mark."""
    stuck: list[tuple[int, int]] = field(default_factory=list)
    """The time and cell of each node that got stuck."""
    generals: list[int] = field(default_factory=list)
    """The generals that get a mark."""
    roles_shown: set[int] = field(default_factory=set)
    """The numbers in the legend of the roles that are in sight. Sampling fills it."""

    @property
    def unit(self) -> str:
        return "step" if self.steps else "time"

    @property
    def shift(self) -> int:
        """What to add to a time to get the number that is shown for it."""
        return -1 if self.steps else 0

    @property
    def of_a_table(self) -> bool:
        return self.legend.source.is_table


def facts_of_run(result: Summary, stuck: list[int], options: Options) -> Facts:
    times = _times(result.ticks, options)
    title = f"{headline(result)}\n{outcome(result)}"
    if options.steps:
        time = result.fired_at or result.ticks
        title += f"\n(steps count from 0, so time {time:,} is step {time - 1:,})"
    symbols = {"latent": result.scenario.get("quiescent"), "firing": result.scenario.get("firing")}
    return Facts(
        title=title,
        legend=RoleLegend(result.source, {**result.colours, **options.colours}, symbols),
        times=times,
        steps=options.steps,
        fired_at=result.fired_at,
        faults=[(time, cell) for time, cell in _marked_faults(result) if time in times],
        stuck=[(result.ticks, cell) for cell in stuck if result.ticks in times],
        generals=marked_generals(result.network),
    )


def facts_of_trace(trace: Trace, options: Options) -> Facts:
    legend = RoleLegend(RunSource(SourceKind.BUILT_IN), options.colours)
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
    with blame(KeyName("times")):
        if options.steps:
            steps = span.within(range(ticks), "step")
            return range(steps.start + 1, steps.stop + 1)
        if span.first == 0:
            raise InputError("times start at 1. To count from 0, add ", KeyName("steps"), ".")
        return span.within(range(1, ticks + 1), "time")
