"""The faults that a user can inject, and how they are written."""

import re
from contextlib import suppress
from dataclasses import dataclass
from enum import StrEnum
from typing import Final

from fsspnet.model import limits
from fsspnet.model.errors import InputError, suggest
from fsspnet.model.network import End, Network


class Verb(StrEnum):
    DROP = "drop"
    FLIP = "flip"
    CUT = "cut"
    CRASH = "crash"
    DELAY = "delay"


@dataclass(frozen=True)
class LinkFault:
    """Strikes the words that are sent from these ends at these times."""

    verb: Verb
    senders: tuple[End, ...]
    times: range
    bit: int = 0


@dataclass(frozen=True)
class Crash:
    """From this time on, the cell takes no step and its links read 0."""

    cell: int
    time: int


@dataclass(frozen=True)
class Noise:
    """Strikes each frame on each link with this probability."""

    verb: Verb
    chance: float


@dataclass(frozen=True)
class Delay:
    """Holds each frame back for a random wall-clock time of at most `seconds`."""

    seconds: float


Fault = LinkFault | Crash | Noise | Delay


def first_time(fault: Fault) -> int:
    """Return the earliest time at which the fault can strike."""
    if isinstance(fault, LinkFault):
        return fault.times.start
    return fault.time if isinstance(fault, Crash) else 1


_NUMBER: Final = r"(\d{1,18})"
_DECIMAL: Final = r"(\d{1,9}\.?\d{0,12}(?:e-\d\d?)?|\.\d{1,12})"
_EXAMPLES: Final = {
    Verb.DROP: "'drop 3 right at 7', 'drop 3 -> 4 at 7' or 'drop 1%'",
    Verb.FLIP: "'flip 3 right at 7', 'flip 3 right at 7 bit 1' or 'flip 1%'",
    Verb.CUT: "'cut 3 right from 7 to 12', or 'cut 3 right from 7' for good",
    Verb.CRASH: "'crash 3 at 7'",
    Verb.DELAY: "'delay 5ms' or 'delay 0.1s'",
}


def parse_fault(text: str, network: Network, bits: int) -> Fault:
    """Read a fault such as 'drop 3 right at 7' for this network, whose links carry `bits`.

    Raise InputError, with examples of the verb, if the text is not understood.
    """
    first, _, rest = " ".join(text.split()).partition(" ")
    if first.lower() not in list(Verb):
        raise InputError(f"{text!r} is not a fault. {suggest(first.lower(), map(str, Verb))}")
    verb = Verb(first.lower())
    strikes_one_word = verb in (Verb.DROP, Verb.FLIP)

    def written(pattern: str) -> re.Match[str] | None:
        return re.fullmatch(pattern, rest, re.IGNORECASE)

    if verb is Verb.DELAY and (found := written(rf"{_DECIMAL} ?(m?s)")):
        seconds = float(found[1]) / (1000 if found[2].lower() == "ms" else 1)
        if seconds > limits.DELAY_SECONDS:
            raise InputError(f"{text!r}: a delay may be at most {limits.DELAY_SECONDS} s.")
        return Delay(seconds)
    if strikes_one_word and (found := written(rf"{_DECIMAL} ?%")):
        if float(found[1]) > 100:
            raise InputError(f"{text!r}: a chance is at most 100%.")
        return Noise(verb, float(found[1]) / 100)
    if verb is Verb.CRASH and (found := written(rf"(.+) at {_NUMBER}")):
        return Crash(cell_named(network, found[1]), _times(text, found[2], found[2]).start)
    if verb is Verb.CUT and (found := written(rf"(.+) from {_NUMBER}(?: to {_NUMBER})?")):
        times = _times(text, found[2], found[3] or limits.TICKS)
        return LinkFault(verb, links_named(network, found[1]), times)
    bit_clause = rf"(?: bit {_NUMBER})?" if verb is Verb.FLIP else "()"
    if strikes_one_word and (found := written(rf"(.+) at {_NUMBER}{bit_clause}")):
        if (bit := int(found[3] or 0)) >= bits:
            raise InputError(f"{text!r}: these links carry only bits 0 to {bits - 1}.")
        return LinkFault(
            verb, links_named(network, found[1]), _times(text, found[2], found[2]), bit
        )
    raise InputError(f"{text!r} is not understood. Write, say, {_EXAMPLES[verb]}.")


def _times(text: str, first: str, last: str | int) -> range:
    if not 1 <= int(first) <= int(last):
        raise InputError(f"{text!r}: times start at 1, and a span must run forward.")
    return range(int(first), int(last) + 1)


_BOTH_WAYS: Final = ("<->", "↔", "--", "and")
_JOINT: Final = re.compile(r" ?(<->|↔|--|->|→|>|-) ?| (to|and) | ", re.IGNORECASE)
_MOST_CHARACTERS: Final = 500


def cell_named(network: Network, text: str) -> int:
    """Return the cell that a user means, with or without quotes or the word 'node'."""
    with suppress(InputError):
        return network.cell_of(text)
    return network.cell_of(re.sub("^node ", "", text, flags=re.IGNORECASE).strip("'\""))


def links_named(network: Network, text: str) -> tuple[End, ...]:
    """Return the sending end of each link that is meant. Two nodes mean all links between them.

    A node's name may have spaces or hyphens in it, so every way to cut the text in two is tried.
    """
    text = re.sub("^(link|between) ", "", text[:_MOST_CHARACTERS], flags=re.IGNORECASE)
    text = re.sub(r" port (\d+)$", r" port\1", text, flags=re.IGNORECASE)
    readings: set[tuple[End, ...]] = set()
    problems: list[InputError] = []
    for joint in _JOINT.finditer(text):
        try:
            sender = cell_named(network, text[: joint.start()])
        except InputError as error:
            problems.append(error)
            continue
        try:
            both_ways = joint[0].strip().lower() in _BOTH_WAYS
            readings.add(_links(network, sender, text[joint.end() :], both_ways=both_ways))
        except InputError as error:
            problems.insert(0, error)
    if len(readings) > 1:
        raise InputError(f"{text!r} could mean several links. Name the nodes by their ids.")
    if not readings and problems:
        raise problems[0]
    if not readings:
        raise InputError(f"{text!r} is not a link. Write, say, '3 right' or '3 -> 4'.")
    return readings.pop()


def _links(network: Network, sender: int, name: str, *, both_ways: bool) -> tuple[End, ...]:
    """Return the sender's links that `name` means, which is a port or else a neighbour."""
    linked = [port for port, end in enumerate(network.targets(sender)) if end]
    for port in linked:
        if network.topology.output_names[port] == name.lower():
            return ((sender, port),)
    found: tuple[End, ...] = ()
    with suppress(InputError):
        reader = cell_named(network, name)
        found = _between(network, sender, reader)
        if both_ways and reader != sender:
            found += _between(network, reader, sender)
    if not found:
        names = network.output_names(sender)
        offered = dict.fromkeys(names[port] for port in linked)
        raise InputError(
            f"node {network.name_of(sender)} sends on no link {name!r}. "
            + suggest(name, offered, most=12)
        )
    return found


def _between(network: Network, sender: int, reader: int) -> tuple[End, ...]:
    ends = enumerate(network.targets(sender))
    return tuple((sender, port) for port, end in ends if end and end[0] == reader)
