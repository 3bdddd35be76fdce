"""The three pulses that follow the front of the 1-bit ring, and mark its posts.

They are single 1s in the order A, B, C, which a cell tells apart by counting. A takes two steps
to cross a cell and C takes three. B takes one, but starts again from each post with C. So B from
the post at position p catches up with A at 2p - 1, and that is the next post.
"""

from dataclasses import dataclass
from enum import Enum, StrEnum, auto


class Word(StrEnum):
    """What a 1 means to the cell that sends it. On the link they are all the same."""

    FRONT = "front"
    PLACEMENT = "placement"
    ECHO = "echo"
    A = "pulse A"
    B = "pulse B"
    C = "pulse C"
    STRETCH = "step"
    FIRE = "fire"


class Stage(Enum):
    SENDING_A = auto()
    AWAITING_B = auto()
    AWAITING_C = auto()
    EARLY_C = auto()
    """Has read C a step before it was due."""
    HOLDING_C = auto()
    SENDING_C = auto()
    OVER = auto()


@dataclass(frozen=True, slots=True)
class Pulses:
    """How far the pulses have got through a cell that has read A."""

    stage: Stage
    odd_age: bool
    post: bool = False

    @property
    def awaited(self) -> bool:
        """Whether B or C is still to come."""
        return self.stage in (Stage.SENDING_A, Stage.AWAITING_B, Stage.AWAITING_C)

    def step(self, heard: bool, *, hurry: bool = False) -> tuple["Pulses", Word | None]:
        """Return the next stage and the pulse sent outward. With `hurry`, C goes a step early.

        C is due at an even age, so the next cell can tell that it is early, and makes up for it.
        """
        odd_age = not self.odd_age
        stage, post = self.stage, self.post
        sent = None
        match stage:
            case Stage.SENDING_A if heard:  # B has caught up, and goes no farther.
                stage, sent, post = Stage.AWAITING_C, Word.A, True
            case Stage.SENDING_A:
                stage, sent = Stage.AWAITING_B, Word.A
            case Stage.AWAITING_B if heard:
                stage, sent = Stage.AWAITING_C, Word.B
            case Stage.AWAITING_C if heard and odd_age:
                stage = Stage.EARLY_C
            case Stage.AWAITING_C if heard:
                stage, sent = Stage.HOLDING_C, Word.B if post else None
            case Stage.EARLY_C:
                stage, sent = Stage.HOLDING_C, Word.B if post else None
            case Stage.HOLDING_C if not hurry:
                stage = Stage.SENDING_C
            case Stage.HOLDING_C | Stage.SENDING_C:
                stage, sent = Stage.OVER, Word.C
        return Pulses(stage, odd_age and stage is not Stage.OVER, post), sent
