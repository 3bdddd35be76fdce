"""Compressed files, whole and damaged, and the archives that are refused."""

import bz2
import gzip
import lzma
import shutil
import tracemalloc
import zlib
from pathlib import Path
from random import Random

import pytest

from fsspnet import InputError
from fsspnet.files.text import read_text

each_packing = pytest.mark.parametrize(
    "pack",
    [gzip.compress, lambda data: bz2.compress(data, 1), lambda data: lzma.compress(data, preset=0)],
    ids=["gzip", "bzip2", "xz"],
)


def text_of(data, *limit):
    Path("file").write_bytes(data)
    return read_text(Path("file"), *limit)


@each_packing
def test_every_stream_is_unpacked_and_then_decoded(pack):
    long = Random(0).randbytes(20_000).hex()
    streams = [pack(text.encode("utf-16-le")) for text in ("\ufeffé b\r\n", "", long)]
    assert text_of(b"".join(streams) + bytes(8)) == "é b\n" + long


@each_packing
def test_a_compressed_graph_runs(cli, pack):
    Path("net").write_bytes(pack(b"a b\nb c\n"))
    assert cli("run --json --topology net").json["fired_at"] == 3 * 2 + 2


@each_packing
def test_damage_is_refused_in_any_stream(pack):
    whole = pack(b"a b\nb c\n" * 9)
    flipped = whole[:-6] + bytes([whole[-6] ^ 255]) + whole[-5:]
    for before in (b"", whole):
        with pytest.raises(InputError, match=r"^file: .* is cut short"):
            text_of(before + whole[:-3])
        with pytest.raises(InputError, match="is damaged"):
            text_of(before + flipped)
    with pytest.raises(InputError, match="is damaged"):
        text_of(whole + b"?" + whole[1:])


@each_packing
def test_unpacking_stops_at_the_limit(pack):
    assert len(text_of(pack(b"a" * 1000), 1000)) == 1000
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        text_of(pack(b"a" * 500) + pack(b"a" * 501), 1000)
    large = pack(b"a" * 2**22)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="unpacks to more than the limit"):
            text_of(large, 2**14)
        assert tracemalloc.get_traced_memory()[1] < 2**21
    finally:
        tracemalloc.stop()


def test_an_xz_header_cannot_claim_gigabytes():
    data = bytearray(lzma.compress(b"a b", preset=0))
    data[16] = 40  # The block's header asks for a dictionary of 4 GiB, and its checksum follows.
    data[20:24] = zlib.crc32(data[12:20]).to_bytes(4, "little")
    with pytest.raises(InputError, match="Memory usage limit"):
        text_of(data)


@pytest.mark.parametrize(("kind", "named"), [("zip", "zip"), ("tar", "tar"), ("gztar", "tar")])
def test_an_archive_is_refused_by_name(kind, named):
    Path("net.txt").write_text("a b")
    with pytest.raises(InputError, match=f"packed with {named}"):
        read_text(Path(shutil.make_archive("all", kind, base_dir="net.txt")))


def test_zstd_and_double_packing_are_refused_but_text_that_begins_alike_is_not():
    with pytest.raises(InputError, match="packed with zstd"):
        text_of(bytes.fromhex("28b52ffd0458190000612062"))
    with pytest.raises(InputError, match="packed with gzip"):
        text_of(gzip.compress(gzip.compress(b"a b")))
    assert text_of(b"BZh1 PK") == "BZh1 PK"
