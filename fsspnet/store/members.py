"""Read a series of gzip members, and give out nothing of one before its checksum has been seen.

A member's checksum comes at its end. The `gzip` module hands out data as it goes, so a reader that
stops early would take a flipped bit for the truth.
"""

import os
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO, Final

_GZIP_FORMAT: Final = 16 + zlib.MAX_WBITS
_HEADER: Final = b"\x1f\x8b\x08\0\0\0\0\0"  # Deflated, with no name and no time, as ours are.
_READ_BYTES: Final = 1 << 14
_BLOCK_BYTES: Final = 1 << 18
_MOST_HELD_BYTES: Final = 1 << 22


def checked_lines(path: Path) -> Iterator[bytes]:
    """Yield the lines that the file holds, without their ends.

    Raises EOFError if the last member is unfinished, and zlib.error if a member is damaged.
    """
    pieces: list[bytes] = []
    with path.open("rb") as file:
        for block in _checked_blocks(file):
            *ends, rest = block.split(b"\n")
            for end in ends:
                yield b"".join([*pieces, end])
                pieces.clear()
            pieces.append(rest)
    if any(pieces):
        yield b"".join(pieces)


def _checked_blocks(file: BinaryIO) -> Iterator[bytes]:
    """Yield each member's content. One that is too large to be held is unpacked a second time."""
    while _skip_padding(file):
        start, size, held = file.tell(), 0, []
        for block in _member(file):
            size += len(block)
            if size <= _MOST_HELD_BYTES:
                held.append(block)
        if size <= _MOST_HELD_BYTES:
            yield from held
        else:
            file.seek(start)
            yield from _member(file)


def _skip_padding(file: BinaryIO) -> bool:
    """Pass over zero bytes, which a power cut may leave, and tell whether anything follows."""
    while data := file.read(_READ_BYTES):
        if rest := data.lstrip(b"\0"):
            file.seek(-len(rest), os.SEEK_CUR)
            return True
    return False


def _member(file: BinaryIO) -> Iterator[bytes]:
    """Yield the content of the member that begins here, and leave the file at its end."""
    start, inflater = file.tell(), zlib.decompressobj(_GZIP_FORMAT)
    while not inflater.eof:
        data = inflater.unconsumed_tail or file.read(_READ_BYTES)
        block = inflater.decompress(data, _BLOCK_BYTES)
        if not (data or block or inflater.eof):
            if _has_header(file, start + 1, file.tell()):
                raise zlib.error("a member runs on into the next")
            raise EOFError("it ends in the middle of a member")
        yield block
    file.seek(-len(inflater.unused_data), os.SEEK_CUR)


def _has_header(file: BinaryIO, start: int, stop: int) -> bool:
    """Tell whether a member begins between these offsets, which no torn write would explain."""
    for offset in range(start, stop, _READ_BYTES):
        file.seek(offset)
        if _HEADER in file.read(min(_READ_BYTES + len(_HEADER), stop - offset)):
            return True
    return False
