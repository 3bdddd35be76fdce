"""Standard output and error that note a failed write instead of raising.

An exception from a `print` would cut a run short, or be taken for a fault of the automaton.
"""

import io
import os
import sys
from contextlib import suppress
from typing import TYPE_CHECKING, TextIO

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

failures: dict[str, OSError] = {}
"""What stopped 'stdout' or 'stderr'. All that is written there afterwards is dropped."""


class _Guarded(io.FileIO):
    def write(self, data: "ReadableBuffer", /) -> int:
        if self.name not in failures:
            try:
                return super().write(data)
            except OSError as error:
                failures[str(self.name)] = error
        return memoryview(data).nbytes


def guard_streams() -> None:
    """Replace standard output and error by streams that note a failed write in `failures`."""
    sys.stdout, sys.stderr = _guard(sys.stdout, "stdout"), _guard(sys.stderr, "stderr")


def flush_streams() -> None:
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError, ValueError):
            stream.flush()


def _guard(stream: TextIO | None, name: str) -> TextIO:
    errors = "backslashreplace"  # for an encoding that lacks a letter
    if stream is None:  # It was closed before the process began, so nothing is wanted there.
        return open(os.devnull, "w", errors=errors)  # noqa: PTH123
    if not isinstance(stream, io.TextIOWrapper):
        return stream
    stream.reconfigure(errors=errors)
    if not isinstance(getattr(stream.buffer, "raw", stream.buffer), io.FileIO):
        return stream  # such as a Windows console
    raw = _Guarded(stream.fileno(), "w", closefd=False)
    raw.name = name
    by_line = stream.line_buffering or stream.write_through
    return io.TextIOWrapper(io.BufferedWriter(raw), stream.encoding, errors, line_buffering=by_line)
