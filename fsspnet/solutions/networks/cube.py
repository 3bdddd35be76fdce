"""The cube from a corner, in Shinahr's minimal time 3n - 2, over 7-bit links.

The cube is peeled into shells of three square faces, which meet in a cell of the main diagonal.
Each face runs the rectangle's solution, which takes 3m - 2 on a side of m. A signal walks down the
diagonal at three ticks a cell, and starts each shell just so much later that all fire together.

A link lies in two planes, and carries a word for the face in each, and a bit for that signal.
"""

from dataclasses import dataclass
from typing import Final

from fsspnet.model.automaton import FIRING, LATENT, Automaton, Inbox, Move, Outbox, State, silent
from fsspnet.model.domain import domain, one_of, tuple_of
from fsspnet.solutions.networks.box import Box

X: Final = 0
Y: Final = 1
Z: Final = 2
_BACKWARD: Final = (0, 2, 4)
_FORWARD: Final = (1, 3, 5)
"""For each axis, the port toward the general's corner, and the one away from it."""

_FACE_WORD: Final = (1 << Box.bits) - 1
_DIAGONAL: Final = 1 << 2 * Box.bits
_FIELDS: Final = tuple(
    (
        (_BACKWARD[first], 0),
        (_FORWARD[first], 0),
        (_BACKWARD[second], Box.bits),
        (_FORWARD[second], Box.bits),
    )
    for first, second in ((X, Y), (Y, Z), (Z, X))
)
"""For each plane, and each port of the rectangle in it: the cube's port, and the word's shift."""


@dataclass(frozen=True, slots=True)
class Face:
    """A cell's part in the face of its shell in one plane."""

    state: State
    at_edge: tuple[bool, bool]
    """For each of its two axes, whether the cell behind belongs to an earlier shell."""


@dataclass(frozen=True, slots=True)
class Shell:
    faces: tuple[Face | None, ...]


class Cube(Automaton):
    bits = 2 * Box.bits + 1

    def __init__(self) -> None:
        self._rectangle = Box(wraps=(False, False))
        face = one_of(None, domain(Face, state=self._rectangle.states))
        self.states = domain(Shell, faces=tuple_of(face, face, face))

    def start(self) -> Move:
        corner = _within_edges(self._rectangle.start(), at_edge=(True, True))
        return _joined([corner] * len(_FIELDS), diagonal=X)

    def label(self, state: State) -> str:
        if not isinstance(state, Shell):
            return super().label(state)
        planes = zip(("xy", "yz", "zx"), state.faces, strict=True)
        return " ".join(
            f"{plane}[{self._rectangle.label(face.state)}]" for plane, face in planes if face
        )

    def role(self, state: State) -> str:
        if isinstance(state, Shell):
            return self._rectangle.role(next(face.state for face in state.faces if face))
        return super().role(state)

    def step(self, state: State, inbox: Inbox) -> Move:
        along = next(
            (axis for axis in (X, Y, Z) if (inbox[_BACKWARD[axis]] or 0) & _DIAGONAL), None
        )
        if along == Z:
            return (FIRING, silent(inbox)) if inbox[_FORWARD[Z]] is None else self.start()
        faces = state.faces if isinstance(state, Shell) else (None,) * len(_FIELDS)
        moves = [
            self._step_face(face, _words_in(plane, inbox))
            for face, plane in zip(faces, _FIELDS, strict=True)
        ]
        if not any(face for face, _ in moves):
            return LATENT, silent(inbox)
        if any(face and face.state is FIRING for face, _ in moves):
            return FIRING, silent(inbox)
        return _joined(moves, diagonal=None if along is None else along + 1)

    def _step_face(self, face: Face | None, read: Inbox) -> tuple[Face | None, Outbox]:
        if face is None and not any(read):
            return None, silent(read)
        left, right, up, down = read
        face = face or Face(LATENT, at_edge=(not left, not up))
        read = (None if face.at_edge[0] else left, right, None if face.at_edge[1] else up, down)
        return _within_edges(self._rectangle.step(face.state, read), face.at_edge)


def _words_in(plane: tuple[tuple[int, int], ...], inbox: Inbox) -> Inbox:
    """Return the inbox of the rectangle that lies in this plane."""
    return tuple((word := inbox[port]) and word >> shift & _FACE_WORD for port, shift in plane)


def _within_edges(move: Move, at_edge: tuple[bool, bool]) -> tuple[Face | None, Outbox]:
    """Keep a face's move, but silence its words toward an earlier shell."""
    state, (left, right, up, down) = move
    return Face(state, at_edge), (0 if at_edge[0] else left, right, 0 if at_edge[1] else up, down)


def _joined(moves: list[tuple[Face | None, Outbox]], diagonal: int | None) -> Move:
    """Combine the three faces' moves, and send the signal forward along the axis `diagonal`."""
    words = [0] * len(_BACKWARD + _FORWARD)
    for (_, sent), plane in zip(moves, _FIELDS, strict=True):
        for word, (port, shift) in zip(sent, plane, strict=True):
            words[port] |= word << shift
    if diagonal is not None:
        words[_FORWARD[diagonal]] |= _DIAGONAL
    return Shell(tuple(face for face, _ in moves)), tuple(words)
