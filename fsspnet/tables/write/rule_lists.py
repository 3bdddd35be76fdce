"""Writing a flattened automaton as a plain table, or as a Golly rule and its start pattern."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from fsspnet.model.errors import InputError
from fsspnet.model.grid import LEFT, RIGHT
from fsspnet.model.network import Network
from fsspnet.tables.flatten import BORDER, FIRE, GENERAL, QUIESCENT, Flattened
from fsspnet.tables.read.golly import MOST_STATES


def state_names(flat: Flattened) -> list[str]:
    """Return a name for each state: its own if all are short and distinct, and else a number."""
    labels = flat.labels()
    if len(set(labels)) == len(labels) and all(re.fullmatch(r"\w{1,5}", x) for x in labels[1:]):
        return ["*", *labels[1:]]
    return ["*", "L", "G", "F", *map(str, range(4, len(labels)))]


def plain_table(flat: Flattened, title: str) -> Iterator[str]:
    """Yield the lines of a list of rules, each of which is left, self, right and next."""
    names = state_names(flat)
    yield from _header(title, names)
    yield "# order: left, self, right"
    if names[1:] != flat.labels()[1:]:
        yield from _key(flat, names)
    for cells, result in sorted(flat.rules.items(), key=lambda rule: (rule[0][1], rule[0])):
        yield " ".join(names[state] for state in (*cells, result))


def golly_rule(flat: Flattened, title: str, name: str) -> Iterator[str]:
    """Yield the lines of a .rule file. Raise InputError if Golly cannot hold so many states.

    Neighbours that send the same word share a variable, so one row serves them all.
    """
    if len(flat.moves) > MOST_STATES:
        raise InputError(
            f"the automaton is too large for Golly: {len(flat.moves):,} states with the border, "
            f"where Golly allows {MOST_STATES}. Try --format table, or a short --sizes."
        )
    numbers = list(map(str, range(len(flat.moves))))
    yield from (f"@RULE {name}", "", *_header(title, numbers), *_key(flat, numbers), "", "@TABLE")
    yield from (f"n_states:{len(numbers)}", "neighborhood:oneDimensional", "symmetries:none")
    terms: dict[tuple[int, int | None], str] = {}
    for side, prefix in ((LEFT, "w"), (RIGHT, "e")):
        senders = defaultdict(list)
        for state in range(len(numbers)):
            if state != FIRE:
                senders[flat.word(state, side ^ 1)].append(numbers[state])
        for word, states in senders.items():
            terms[side, word] = f"{prefix}{word}" if states[1:] else states[0]
            if states[1:]:
                yield f"var {prefix}{word}={{{','.join(states)}}}"
    for (state, (west, east)), result in sorted(flat.steps.items(), key=str):
        if result not in (None, state):
            yield f"{state},{terms[LEFT, west]},{terms[RIGHT, east]},{result}"
    yield from ("", "@COLORS", f"{QUIESCENT} 96 96 96", f"{GENERAL} 86 180 233", f"{FIRE} 213 94 0")


def golly_pattern(line: Network, name: str) -> Iterator[str]:
    """Yield the lines of an .rle file that holds this line at time 1."""
    general, rest = (chr(ord("A") + state - 1) for state in (GENERAL, QUIESCENT))
    edges = [-1, *sorted(line.generals), line.cells]
    soldiers = (after - before - 1 for before, after in pairwise(edges))
    yield f"x = {line.cells}, y = 1, rule = {name}"
    yield general.join(f"{count}{rest}" if count else "" for count in soldiers) + "!"


def _header(title: str, names: Sequence[str]) -> Iterator[str]:
    yield f"# {one_line(title)}"
    roles = {"general": GENERAL, "quiescent": QUIESCENT, "firing": FIRE, "border": BORDER}
    yield from (f"# {role}: {names[state]}" for role, state in roles.items())


def _key(flat: Flattened, names: Sequence[str]) -> Iterator[str]:
    for name, label, (_, words) in list(zip(names, flat.labels(), flat.moves, strict=True))[1:]:
        yield f"# State {name} is {one_line(label)}, sending {words}."


def one_line(text: str) -> str:
    """Replace what is not printable, so that a user's text cannot break out of its comment."""
    return "".join(char if char.isprintable() else " " for char in text)
