"""A directed link, which is a bounded channel, and the msgpack frames that it carries.

A word is a non-negative integer of at most c bits, and 0 is silence. A frame is the encoding of one
word. Frames are cached, so the cells mostly pass the same few objects around.
"""

from functools import lru_cache
from typing import Final

import msgpack


class Frame(bytes):
    """The msgpack encoding of one word, which remembers how many bits that word takes."""

    width: int


@lru_cache(maxsize=1 << 16)
def encode(word: int) -> Frame:
    """Return the frame that holds this word."""
    width = word.bit_length()
    # msgpack's integers stop at 64 bits, so a wider word goes as big-endian bytes.
    frame = Frame(msgpack.packb(word if width <= 64 else word.to_bytes((width + 7) // 8)))
    frame.width = width
    return frame


def decode(frame: bytes) -> int:
    """Return the word in a frame. Raises ValueError if the bytes hold anything else."""
    value = msgpack.unpackb(frame)
    if isinstance(value, bytes):
        return int.from_bytes(value)
    if type(value) is not int or value < 0:
        raise ValueError(f"a frame holds a word, not {type(value).__name__} data")
    return value


@lru_cache(maxsize=1 << 16)
def adopt(data: bytes) -> Frame:
    """Return the `Frame` for bytes from another process or a checkpoint, or raise ValueError."""
    return encode(decode(data))


SILENCE: Final = encode(0)
"""The frame of a cell that has nothing to say."""


class WordTooWideError(Exception):
    """A frame was sent whose word has more bits than its link carries."""

    def __init__(self, frame: Frame) -> None:
        self.frame = frame


class Link:
    """A channel with two slots, since a cell may send this tick's frame before the last is read.

    The barrier guarantees a frame to read and room to send, so neither call ever has to wait.
    """

    __slots__ = ("_fitting", "_newer", "_older", "bits")

    def __init__(self, bits: int) -> None:
        self.bits = bits
        self._fitting: Frame | None = None
        self._older: Frame | None = None
        self._newer: Frame | None = None

    def send(self, frame: Frame) -> None:
        """Add a frame. Raises WordTooWideError if its word has more than `bits` bits."""
        if frame is not self._fitting:  # Most frames are the very one that was checked last.
            if frame.width > self.bits:
                raise WordTooWideError(frame)
            self._fitting = frame
        if self._older is None:
            self._older = frame
        elif self._newer is None:
            self._newer = frame
        else:
            raise RuntimeError("the link is full: its sender has run ahead of the barrier")

    def peek(self) -> Frame | None:
        """Return the frame that will be read next, if there is one, and leave it on the link."""
        return self._older

    def receive(self) -> Frame:
        """Take the oldest frame off the link."""
        frame = self._older
        if frame is None:
            raise RuntimeError("the link is empty: its reader has run ahead of the barrier")
        self._older = self._newer
        self._newer = None
        return frame
