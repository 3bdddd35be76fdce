"""The verdict, drawn from the nodes' records alone."""

from collections import Counter
from collections.abc import Sequence
from enum import StrEnum
from typing import Final

from fsspnet.model import limits
from fsspnet.model.faults import Crash, Fault, LinkFault, Verb, first_time
from fsspnet.model.records import Ending, Records
from fsspnet.model.regions import counted, in_a_row, nodes_text

_MOST_TIMES_IN_A_ROW: Final = 5
_MOST_TIMES_ELSEWHERE: Final = 3


class Verdict(StrEnum):
    """How a run came out. Each member is also a string, such as 'wrong-time'.

    SYNCHRONIZED is the only success. UNDECIDED and ABORTED say nothing of the automaton, and
    `is_failure` is true of the other four.

    >>> from fsspnet import run
    >>> verdict = run(n=4).verdict
    >>> verdict == "synchronized", verdict.is_failure
    (True, False)
    """

    SYNCHRONIZED = "synchronized"
    """All nodes first fired at the same time, which was the expected one if there was any."""
    WRONG_TIME = "wrong-time"
    """All nodes fired together, but not when expected."""
    MISFIRED = "misfired"
    """Some nodes fired before the others, or without them."""
    NEVER_FIRED = "never-fired"
    """No node fired by the deadline, or the network came to rest or cycled without firing."""
    STUCK = "stuck"
    """No rule applies, or a word is too wide."""
    UNDECIDED = "undecided"
    """None had fired when a budget ran out that the user had not set."""
    ABORTED = "aborted"
    """The run was stopped from outside before it had a result."""

    @property
    def is_failure(self) -> bool:
        """Whether the automaton has been shown to fail."""
        return self not in (Verdict.SYNCHRONIZED, Verdict.UNDECIDED, Verdict.ABORTED)


def judge(records: Records, expected: int | None) -> Verdict:
    """Return the verdict on a run. The first thing to go wrong decides.

    Only a node's first firing counts. If `expected` is None, the nodes may fire at any one time.
    """
    first = records.first_firing
    if records.ending in (None, Ending.ABORTED):
        return Verdict.ABORTED
    if records.stuck and first in (None, records.time):
        return Verdict.STUCK
    if first is None:
        may_yet = records.ending is Ending.BUDGET and not records.deadline
        return Verdict.UNDECIDED if may_yet else Verdict.NEVER_FIRED
    if records.first_volley < records.network.cells:
        return Verdict.MISFIRED
    return Verdict.SYNCHRONIZED if expected in (None, first) else Verdict.WRONG_TIME


def explain(records: Records, expected: int | None, faults: Sequence[Fault] = ()) -> str:
    """Say in a sentence who fired when, or what stopped them."""
    strikes = Counter(fault.kind for struck in records.faults.values() for fault in struck)
    logged = ", ".join(f"{count:,} {kind}" for kind, count in sorted(strikes.items()))
    outcome = _outcome(records, expected, faults)
    return f"{outcome}; faults logged: {logged}" if logged else outcome


def _outcome(records: Records, expected: int | None, faults: Sequence[Fault]) -> str:
    verdict, first, network = judge(records, expected), records.first_firing, records.network
    if verdict in (Verdict.SYNCHRONIZED, Verdict.WRONG_TIME) and first is not None:
        who = "the only node" if network.cells == 1 else f"all {network.cells:,} nodes"
        steps = "1 step" if first == 2 else f"{first - 1} steps"
        together = f"{who} fired at time {first} ({steps})"
        if expected is None or expected == first:
            return together
        side = "early" if first < expected else "late"
        return f"{together}, {abs(first - expected)} {side}: time {expected} was expected"
    parts = _who_fired_when(records) if first else []
    if records.stuck:
        cell, *others = sorted(records.stuck)
        who = nodes_text(network, [cell])
        parts.append(f"at time {records.time}, {who}: {records.stuck[cell]}")
        if others:
            parts.append(f"stuck too: {nodes_text(network, others)}")
    elif first is None:
        parts.append(_why_none_fired(records, expected, faults))
    return "; ".join(parts)


def _who_fired_when(records: Records) -> list[str]:
    network, volleys = records.network, records.volleys()
    unfired = volleys.pop(0, [])
    times = list(volleys)
    if in_a_row(network):
        listed = _MOST_TIMES_IN_A_ROW
    else:  # Regions take more words than spans, so of many only the first is placed.
        listed = len(times) if len(times) <= _MOST_TIMES_ELSEWHERE else 1
    parts = [f"{nodes_text(network, volleys[at])} fired at time {at}" for at in times[:listed]]
    if later := times[listed:]:
        more = sum(len(volleys[time]) for time in later)
        when = f"by time {later[-1]}"
        if not in_a_row(network):
            when = f"at {counted(len(later), 'time')} from {later[0]} to {later[-1]}"
        parts.append(f"{more:,} more {when}")
    if unfired:
        parts.append(f"{nodes_text(network, unfired)} had not fired by time {records.time}")
    return parts


def _why_none_fired(records: Records, expected: int | None, faults: Sequence[Fault]) -> str:
    if records.ending is Ending.FIXED_POINT:
        reason = f"by time {records.time} the network was in a fixed point, so none ever will"
    elif records.cycle:
        earlier, later = records.cycle
        reason = f"at time {later:,} the network repeats time {earlier:,}, so none ever will"
    else:
        reason = f"the budget ran out at time {records.time:,}{_outlook(records, expected, faults)}"
    tracked = not records.until_first_firing
    asleep = [cell for cell, time in enumerate(records.woke_at) if tracked and not time]
    if asleep:
        reason += f"; {nodes_text(records.network, asleep)} never woke"
    return f"no node fired: {reason}"


def _outlook(records: Records, expected: int | None, faults: Sequence[Fault]) -> str:
    """Say what a longer run could do, and advise one only if it could synchronize."""
    struck = [fault for fault in faults if first_time(fault) <= records.time]
    if crashed := sorted({fault.cell for fault in struck if isinstance(fault, Crash)}):
        return f", and {nodes_text(records.network, crashed)} crashed and can never fire"
    if any(map(_is_cut_for_good, struck)):
        return ", with a link cut for good"
    if not records.deadline:
        return "; give --time or --max-ticks to go on"
    if expected is not None and expected > records.time:
        return f", before the expected time {expected:,}; raise --max-ticks to go on"
    return ", so what comes later is undecided"


def _is_cut_for_good(fault: Fault) -> bool:
    return isinstance(fault, LinkFault) and fault.verb is Verb.CUT and limits.TICKS in fault.times
