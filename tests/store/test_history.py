"""No tick of a damaged history is shown, and damage is not taken for the end of a killed run."""

import gzip
import tracemalloc
import zlib
from contextlib import suppress
from pathlib import Path

import pytest

import fsspnet
from fsspnet.store.members import checked_lines
from tests.runs.resume.interruption import stopped_after


def flipped(data, bit):
    changed = bytearray(data)
    changed[bit // 8] ^= 1 << bit % 8
    return bytes(changed)


def test_no_flipped_bit_invents_a_line_or_passes_for_a_torn_end(write):
    lines = [b"one tick", b"another tick"]
    first, second = (gzip.compress(line + b"\n", mtime=0) for line in lines)
    for bit in range(8 * len(first)):
        read = []
        with suppress(zlib.error):
            read.extend(checked_lines(write("file", flipped(first, bit) + second)))
        assert read in ([], lines)  # Some bits of a header mean nothing.
    for length in range(1, len(second)):
        read = []
        with pytest.raises(EOFError):
            read.extend(checked_lines(write("file", first + second[:length])))
        assert read == lines[:1]


def test_a_large_member_is_checked_first_in_little_memory(write):
    line = b"x" * 99_999
    member = gzip.compress((line + b"\n") * 160, compresslevel=1)
    path = write("file", member + bytes(9) + member[:-8] + bytes(8))
    lines = checked_lines(path)
    tracemalloc.start()
    try:
        assert all(next(lines) == line for _ in range(160))
        assert tracemalloc.get_traced_memory()[1] < 8_000_000
    finally:
        tracemalloc.stop()
    with pytest.raises(zlib.error):
        next(lines)


def test_no_reader_shows_a_tick_that_fails_its_checksum(cli):
    for _ in range(2):
        path = fsspnet.run(out="runs").run_dir / "history.jsonl.gz"
    stored = gzip.compress(gzip.decompress(path.read_bytes()), compresslevel=0)
    path.write_bytes(stored.replace(b"latent", b"lctent", 1))
    for look in ("logs --at 1", "logs --node 7", "diff 1 2", "plot -o a.html"):
        done = cli(look)
        assert (done.status, "is damaged" in done.err, "lctent" in done.out) == (2, True, False)
    with pytest.raises(fsspnet.InputError, match="is damaged"):
        fsspnet.open_run().history(7)


@pytest.mark.parametrize("is_torn", [True, False])
def test_an_aborted_run_tells_damage_from_a_torn_end(cli, caplog, is_torn):
    path = stopped_after(3, Path("runs")) / "history.jsonl.gz"
    member = gzip.compress(b"{}\n", mtime=0)
    path.write_bytes(path.read_bytes() + (member[:-5] if is_torn else member[:-8] + bytes(8)))
    for look in ("logs --node 1", "logs --at 9", "diff 1 1", "plot -o a.html"):
        caplog.clear()
        assert ("is damaged" in cli(look).err + caplog.text) != is_torn, look
    assert cli("logs --at 3").status == 0
