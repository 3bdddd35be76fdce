"""What a cell of the 1-bit ring does along its axis, once it has read pulse A or the echo.

Behind the echo, each half of the ring falls into stretches, and each stretch runs the 1-bit line:

    general  1  2  3 ... post <-- post <-- hinge   next cell --> far end   (middle)

A post or the hinge *opens* the stretch on its inner side, which is to play the line's general. The
hinge is where the echo meets A. Cells up to it are *inside*, and the rest are *outside*: those
make one stretch, which is opened outward. Each is opened as long before the volley as it takes.
"""

from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Annotated, Final, NamedTuple

from fsspnet.model.automaton import FIRING, LATENT, State
from fsspnet.model.domain import Domain, domain, one_of
from fsspnet.solutions.minimal.one_bit import OneBit, Woken
from fsspnet.solutions.minimal.pulses import Pulses, Stage, Word
from fsspnet.solutions.minimal.segment import Rest, Soldier

_LINE: Final = OneBit(1)
"""Every stretch is this line, with its general on the left."""
_PAST_THE_HINGE: Final = 3
"""The echo reaches the hinge fewer than this many steps after A. It reaches the next cell at most
this many before A."""


class Age(Enum):
    """All that a cell keeps of the number of steps since the front woke it."""

    ONE = auto()
    TWO = auto()
    ODD = auto()
    EVEN = auto()

    @property
    def odd(self) -> bool:
        return self in (Age.ONE, Age.ODD)

    def grown(self) -> "Age":
        if self is Age.ONE:
            return Age.TWO
        return Age.EVEN if self.odd else Age.ODD


class Place(Enum):
    """Where a cell stands in the outside stretch."""

    GENERAL = auto()
    BETWEEN = auto()
    FAR_END = auto()


@dataclass(frozen=True, slots=True)
class First:
    """Position one, the source of the pulses."""

    unsent: Annotated[int, range(4)] = 3


@dataclass(frozen=True, slots=True)
class Inside:
    """Has read A, and awaits the echo."""

    pulses: Pulses
    since_a: Annotated[int, range(1, _PAST_THE_HINGE + 1)] = 1


@dataclass(frozen=True, slots=True)
class Opening:
    """The two 1s, on successive steps, that open a stretch after `wait` more steps."""

    wait: Annotated[int, range(_PAST_THE_HINGE)]
    unsent: Annotated[int, range(3)] = 2

    def step(self) -> tuple["Opening", Word | None]:
        if self.wait:
            return Opening(self.wait - 1), None
        return Opening(0, max(self.unsent - 1, 0)), Word.STRETCH if self.unsent else None


@dataclass(frozen=True, slots=True)
class Post:
    """After the echo: the general of one stretch, and the far end of the next."""

    pulses: Pulses
    opening: Opening
    answered: bool = False


@dataclass(frozen=True, slots=True)
class Hinge:
    """Stops B and C. Its opening waits for B, and then as long as the echo came after A."""

    stage: Stage
    opening: Opening
    expects_c: bool = True


@dataclass(frozen=True, slots=True)
class InsideStretch:
    """Any other inside cell after the echo. It runs the line while B and C pass through it."""

    pulses: Pulses
    line: State = LATENT


@dataclass(frozen=True, slots=True)
class Outside:
    """Has read the echo before A. If A follows soon, it is the cell next to the hinge."""

    place: Place
    early: bool
    """Whether the fronts met in a middle cell. The outside stretch then ends a step early."""
    since_echo: Annotated[int, range(1, _PAST_THE_HINGE + 1)] = 1
    read_a: bool = False


@dataclass(frozen=True, slots=True)
class OutsideStretch:
    place: Place
    early: bool
    line: State = LATENT


class Reply(NamedTuple):
    """A cell's next state, and the 1s that it sends toward the general and away from it."""

    state: State
    inward: Word | None = None
    outward: Word | None = None


def states() -> Domain:
    """Return the states of a cell that follows an axis."""
    stretches = (domain(cell, line=_LINE.all_states) for cell in (InsideStretch, OutsideStretch))
    return one_of(First, Inside, Post, Hinge, Outside, *stretches)


def role(cell: State) -> str:
    match cell:
        case Hinge():
            return "hinge"
        case Post() | Inside(Pulses(post=True)):
            return "post"
        case First() | Inside():
            return "passing"
        case InsideStretch(line=line) | OutsideStretch(line=line) if line is not LATENT:
            return _LINE.role(line)
        case _:
            return "idle"


def begin(age: Age, inner: bool, outer: bool) -> Reply:
    """Answer the first 1 after the front. An inner one is A, and an outer one is the echo."""
    if inner and age is Age.ONE:
        return _first(First(), echo=True) if outer else Reply(First())
    if inner and outer:  # C would reach this hinge just as it fires.
        return Reply(Hinge(Stage.SENDING_A, Opening(0), expects_c=False), inward=Word.ECHO)
    if inner:
        return Reply(Inside(Pulses(Stage.SENDING_A, age.odd)))
    place = Place.FAR_END if age in (Age.ONE, Age.TWO) else Place.BETWEEN
    return Reply(Outside(place, early=not age.odd), inward=Word.ECHO)


def step(cell: State, inner: bool, outer: bool) -> Reply:
    """Take a step, given whether a 1 has come from the inner side and from the outer side."""
    match cell:
        case First():
            return _first(cell, echo=outer)
        case Inside() if outer:
            return _on_echo(cell, inner)._replace(inward=Word.ECHO)
        case Inside(pulses, since_a):
            pulses, pulse = pulses.step(inner)
            return Reply(Inside(pulses, min(since_a + 1, _PAST_THE_HINGE)), outward=pulse)
        case Post():
            return _post(cell, inner, outer)
        case Hinge():
            return _hinge(cell, inner)
        case InsideStretch():
            return _inside_stretch(cell, inner, outer)
        case Outside():
            return _outside(cell, inner)
        case _:
            assert isinstance(cell, OutsideStretch)
            return _outside_stretch(cell, inner, outer)


def _first(cell: First, *, echo: bool) -> Reply:
    """Send A, B and C on successive steps, unless the echo has come, which is nearly home."""
    if echo:
        return Reply(Rest.LAST, inward=Word.ECHO, outward=Word.FIRE)
    pulse = (None, Word.C, Word.B, Word.A)[cell.unsent]
    return Reply(First(max(cell.unsent - 1, 0)), outward=pulse)


def _on_echo(cell: Inside, inner: bool) -> Reply:
    """Make the cell a hinge, a post or part of a stretch, and step it without the echo."""
    pulses = cell.pulses
    if cell.since_a < _PAST_THE_HINGE:
        wait = 1 if pulses.post else cell.since_a  # A post has read B already, a step ago.
        return _hinge(Hinge(pulses.stage, Opening(wait)), inner)
    part = Post(pulses, Opening(1)) if pulses.post else InsideStretch(pulses)
    return step(part, inner, outer=False)


def _post(cell: Post, inner: bool, outer: bool) -> Reply:
    if inner and not cell.pulses.awaited:
        return Reply(FIRING)
    pulses, pulse = cell.pulses.step(inner)
    opening, inward = cell.opening.step()
    answer = Word.STRETCH if outer and not cell.answered else None
    return Reply(Post(pulses, opening, cell.answered or outer), inward, answer or pulse)


def _hinge(cell: Hinge, inner: bool) -> Reply:
    outward = Word.A if cell.stage is Stage.SENDING_A else None
    match cell.stage:
        case Stage.SENDING_A | Stage.AWAITING_B if not inner:
            return Reply(replace(cell, stage=Stage.AWAITING_B), outward=outward)
        case Stage.SENDING_A | Stage.AWAITING_B:
            stage = Stage.AWAITING_C if cell.expects_c else Stage.OVER
        case Stage.OVER if inner:
            return Reply(FIRING)
        case _:
            stage = Stage.OVER if inner else cell.stage
    opening, inward = cell.opening.step()
    return Reply(Hinge(stage, opening), inward, outward)


def _inside_stretch(cell: InsideStretch, inner: bool, outer: bool) -> Reply:
    """Step the stretch's line and the pulses, which share the link that leads outward.

    The line's triggers come at odd ages of the line, so C is sent at even ones.
    """
    trigger_is_due = isinstance(cell.line, Soldier) and not cell.line.odd_age
    is_pulse = inner and cell.pulses.awaited and not trigger_is_due
    line, (outward, inward) = _LINE.step(cell.line, (int(outer), int(inner and not is_pulse)))
    if line is FIRING:
        return Reply(FIRING)
    even_line_age = isinstance(line, Woken) or (isinstance(line, Soldier) and not line.odd_age)
    pulses, pulse = cell.pulses.step(is_pulse, hurry=even_line_age)
    return Reply(InsideStretch(pulses, line), _word(inward), _word(outward) or pulse)


def _outside(cell: Outside, inner: bool) -> Reply:
    if cell.read_a and cell.place is Place.FAR_END:  # The stretch is this cell alone.
        return _finish(cell)
    if cell.read_a:
        general, _ = _LINE.start()
        return Reply(OutsideStretch(Place.GENERAL, cell.early, general), outward=Word.STRETCH)
    if inner:
        return Reply(Outside(cell.place, cell.early, read_a=True))
    if cell.since_echo < _PAST_THE_HINGE:
        return Reply(replace(cell, since_echo=cell.since_echo + 1))
    return Reply(OutsideStretch(cell.place, cell.early))


def _outside_stretch(cell: OutsideStretch, inner: bool, outer: bool) -> Reply:
    left = None if cell.place is Place.GENERAL else int(inner)
    right = None if cell.place is Place.FAR_END else int(outer)
    line, (inward, outward) = _LINE.step(cell.line, (left, right))
    if line is FIRING:
        return _finish(cell)
    return Reply(
        replace(cell, line=line),
        inward=None if left is None else _word(inward),
        outward=None if right is None else _word(outward),
    )


def _finish(cell: Outside | OutsideStretch) -> Reply:
    """Fire, or if the stretch ended a step early, use that step to tell the middle cell."""
    if not cell.early:
        return Reply(FIRING)
    return Reply(Rest.LAST, outward=Word.FIRE if cell.place is Place.FAR_END else None)


def _word(bit: int) -> Word | None:
    return Word.STRETCH if bit else None
