"""When a table fails, finding another way to read it, or naming the guesses that it fails on."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Final

from fsspnet.files.scenario import Scenario
from fsspnet.model.errors import InputError, RunError
from fsspnet.model.network import Network, Start
from fsspnet.model.records import spans_text
from fsspnet.model.verdict import Verdict
from fsspnet.plans.candidate import Candidate
from fsspnet.plans.choice import steps_as_time
from fsspnet.plans.reading import guess_text, reading_of
from fsspnet.plans.sweep import Sweep
from fsspnet.plans.variants import on_the_line, other_readings
from fsspnet.tables.prose import sizes_passed
from fsspnet.tables.settled import SettledTable
from fsspnet.tables.table import ROLES

_SMALL_SIZES: Final = range(2, 7)
_LARGEST_SIZE_TRIED: Final = 40


def other_reading(scenario: Scenario, asked: Sequence[int] = ()) -> str | None:
    """Return a sentence that names a flag, if the table fails at once and does better with it."""
    plain = on_the_line(scenario)
    if plain is None:
        return None
    sizes = sorted({*_SMALL_SIZES, *(n for n in asked if n <= _LARGEST_SIZE_TRIED)})
    as_given = _synchronized(plain, sizes)
    if as_given[:2] == sizes[:2]:
        return None
    found = {flag: _synchronized(other, sizes) for flag, other in other_readings(plain)}
    flag = max(found, key=lambda flag: len(found[flag]))
    if len(found[flag]) <= len(as_given):
        return None
    return f"with {flag}, this table synchronizes the line at n = {spans_text(found[flag])}"


def hint_for(
    scenario: Scenario, candidate: Candidate, failed: Sequence[Network], fired_at: int | None
) -> str | None:
    """Return what may mend the first of these failures, in which a cell fired at `fired_at`."""
    expected = candidate.expected(failed[0])
    if expected is not None and fired_at == expected + 1 and not candidate.built_in:
        return steps_as_time(candidate.time)
    better = other_reading(scenario, [network.n for network in failed[:3]])
    doubts = list(_doubts(scenario, candidate))
    if fired_at is None and scenario.rules and (code := scenario.rules.code) and code.has_gaps:
        doubts.append(
            f"where {code.name} has no entry there is no rule, whatever the code around it does. "
            "To include a fallback, give a function of (left, self, right) as the rules"
        )
    return better or "; ".join(doubts) or None


def _doubts(scenario: Scenario, candidate: Candidate) -> Iterator[str]:
    """Yield what was guessed about a table that has failed, with the flags that override it.

    A guess that no line suggested is named only if it may be at fault. A table that synchronizes
    some short line has shown its roles to be right, and `other_reading` tries the orders if it can.
    """
    table, reading = candidate.table, reading_of(scenario, candidate)
    if not isinstance(table, SettledTable) or reading is None:
        return
    rules = table.rules
    if (default := rules.declared.get("default")) and not default.sure:
        yield (
            f"line {default.line} is prose, and gives no default. "
            f"To declare one, write `default: {default.value}`"
        )
    if rules.start is Start.ENDS and candidate.start != Start.ENDS:
        yield f"line {rules.declared['start'].line} suggests --start ends"
    untried = ROLES if on_the_line(scenario) else ("order", *ROLES)
    inferred = () if sizes_passed(table) else untried
    guessed = [
        fact
        for fact in reading["guessed"]
        if fact in inferred or (fact in reading["lines"] and fact != "mirrored")
    ]
    if guessed:
        facts = ", ".join(guess_text(reading, fact) for fact in guessed)
        flags = " or ".join(f"--{fact}" for fact in guessed)
        yield f"this rests on a guess of the {facts}. If that is wrong, give {flags}"
    if reading["mirrored"] and "mirrored" in reading["guessed"]:
        end = Start.LAST if table.general_end is Start.LAST else Start.ONE
        yield f"the table was mirrored on a guess. To run it as written, give --start {end}"


@contextmanager
def hinting(scenario: Scenario) -> Iterator[None]:
    """Add the hint to a refusal, which a table that is read in the wrong order may well get."""
    try:
        yield
    except InputError as error:
        if hint := other_reading(scenario):
            raise InputError(*error.args, f" Hint: {hint}.") from error
        raise


def _synchronized(scenario: Scenario, sizes: list[int]) -> list[int]:
    """Return the sizes that synchronize, which are none if the scenario is refused."""
    from fsspnet.runs.sweep import run_sweep  # numpy is slow to load, and seldom needed here

    try:
        trials = run_sweep(Sweep(scenario, sizes), jobs=1).trials.values()
    except (InputError, RunError):
        return []
    return sorted(int(trial.n) for trial in trials if trial.verdict is Verdict.SYNCHRONIZED)
