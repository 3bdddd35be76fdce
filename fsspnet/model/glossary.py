"""What the built-in solutions' roles and words are called on the screen, and what they mean.

Logs, legends, the page and the manual all take their wording from here. The keys are what
`Automaton.role` returns and a history keeps, so they never change.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Final, NamedTuple


class Term(NamedTuple):
    name: str
    meaning: str
    """One line of explanation. It is empty for a role that a user's automaton has made up."""


def _terms(meanings: dict[str, str], **renamed: str) -> dict[str, Term]:
    return {key: Term(renamed.get(key, key), meaning) for key, meaning in meanings.items()}


COMMON_ROLES: Final = _terms(
    {
        "latent": "asleep: it sends nothing until a word wakes it",
        "idle": "has been woken, but has nothing to do just now",
        "firing": "has fired",
        "crashed": "was stopped by a crash fault",
        "stuck": "has no rule for what it read",
    }
)

BUILT_IN_ROLES: Final = COMMON_ROLES | _terms(
    {
        # Minimal time
        "front": "has just been reached by the wave that wakes the cells",
        "soldier": "passes triggers back towards its general until the echo comes",
        "marker": "marks a half, a quarter, ... of the way that the front has gone",
        "echo": "has just been passed by the wave that returns from the far end",
        "waiting": "waits for the word from a neighbour that lets it go on",
        "last": "fires on the next tick",
        "relaying": "passes on the states of a simulated network",
        # Narrow one-way links
        "streaming": "is the general, and sends the stream of bits that the other cells pass on",
        "timing": "counts the ticks between the slow timing pulse and the fast one",
        "awaiting notice": "knows the firing time up to a period, and waits to learn which period",
        # Given times and compositions
        "survey": "times a first synchronization, to learn where it stands",
        "census": "counts the cells, to tell a small network from a large one",
        "token": "holds one unit of the timer's count",
        "pilot": "carries the timer's signal along the row",
        "ringing": "has heard the timer end, and starts the synchronization next",
        "courier": "carries one bit across the network, to add n ticks",
        "beat": "takes one step of the slower of two multiplied solutions",
        "mark": "holds the slow signal that stops at a half, a quarter, ... of the ring",
        "pause": "waits between two synchronizations",
        "countdown": "counts down a fixed number of ticks, and then fires",
        # The 1-bit ring
        "passing": "passes the pulses A, B and C outward until the echo comes",
        "post": "stands at position 2, 3, 5, 9, ..., where one stretch ends and the next begins",
        "hinge": "stands where the echo met pulse A, two thirds of the way to the middle",
        # Other grids
        "awake": "waits for a front to come back from an end of the line",
        "running": "synchronizes its row and its column",
        "paused": "holds its row or column for a tick, so that those farther out catch up",
        "partly done": "has finished along one axis, and waits for another",
        # Directed graphs
        "visited": "has been reached by the search for ways back to the general",
        "calling": "signals round a cycle, to hand the search back",
        "signal": "holds the slower of the two signals that hand the search back",
        "synchronizing": "runs the one-way ring's solution along its route",
        "ready": "tells the next cell to fire with it on the next tick",
        # The paper's signals
        "before": "lies before the marked cell, and the signal is over here",
        "marked": "is the marked cell, and the signal is over here",
        "beyond": "lies past the marked cell",
        "target": "is the marked cell, and waits for the signal",
        "answering": "is the marked cell, and sends the signal back",
        "counting": "counts the ticks until the echo, to learn whether it is to be marked",
        "source": "is the first cell, which sends the signal out again",
        "relay": "passes the signal on, or sends it back",
        "top": "is the farthest cell that the signal may reach",
    },
    last="about to fire",
    survey="measuring",
    census="counting cells",
    token="timer count",
    pilot="timer signal",
    ringing="timer ended",
    courier="delay signal",
    beat="clock beat",
    signal="slow signal",
)

WORDS: Final = {
    "front": "the wave that wakes the cells",
    "echo": "the wave that returns from the far end, and halves the line again",
    "trigger": "runs back from the front; every second one moves a marker out by a cell",
    "placement": "tells a neighbour of its place: odd or even, row or column, or now a marker",
    "pulse A": "follows the front at half speed, and meets the echo at the hinge",
    "pulse B": "runs from a post at full speed, and catches up with pulse A at the next",
    "pulse C": "follows the front at a third of its speed, and makes each post send pulse B",
    "fire": "tells a neighbour to fire on reading it",
    "state": "a simulated cell's state, passed along",
    "piece": "part of a word that is wider than the link",
    "timing pulse": "one of two pulses whose distance apart tells a cell when to fire",
    "step": "the word of a line that is run inside the cells",
    "pulse": "pauses the lines that it crosses for a tick",
}
"""The meaning of each name that a built-in solution gives a word. Other words go by number."""


def role_term(role: str, *, built_in: bool) -> Term:
    """Return a role's name and meaning. A user's own role borrows neither from a namesake here."""
    return (BUILT_IN_ROLES if built_in else COMMON_ROLES).get(role, Term(role, ""))


class SourceKind(StrEnum):
    BUILT_IN = "built-in"
    """A solution of this package, whether it was chosen for the user or composed in Python."""
    TABLE = "table"
    WORD_TABLE = "word-table"
    AUTOMATON = "automaton"
    """The user's own Python code."""


@dataclass(frozen=True)
class RunSource:
    """What kind of automaton ran, which decides how its roles and words are shown."""

    kind: SourceKind
    symbols: Mapping[int, str] = field(default_factory=dict)
    """The symbol that each word stands for, if a table ran as it is. Otherwise it is empty."""

    @property
    def is_built_in(self) -> bool:
        return self.kind is SourceKind.BUILT_IN

    @property
    def is_table(self) -> bool:
        """Tell whether a table of either kind ran, so that the roles are the table's symbols."""
        return self.kind in (SourceKind.TABLE, SourceKind.WORD_TABLE)
