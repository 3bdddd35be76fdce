"""Unpack gzip, bzip2 and xz, which are told by their first bytes, and refuse other archives.

`bz2.open` and `lzma.open` are not used. They take a damaged second stream for the end of the file,
and so would give half a graph without a word.
"""

import re
import zlib
from collections.abc import Callable
from functools import partial
from typing import Any, Final

from fsspnet.model.errors import InputError

_UNPACKED: Final = {
    "gzip": rb"\x1f\x8b",
    "bzip2": rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)",
    "xz": rb"\xfd7zXZ\0",
}
_REFUSED: Final = {
    "zip": rb"PK(?:\x03\x04|\x05\x06)",
    "tar": rb"(?s:.{257})ustar *\0",
    "zstd": rb"\x28\xb5\x2f\xfd",
    "7z": rb"7z\xbc\xaf\x27\x1c",
    "rar": rb"Rar!\x1a\x07",
}
_NOT_ZERO: Final = re.compile(rb"[^\0]")
_CHUNK_BYTES: Final = 2**14
_XZ_MEMORY_BYTES: Final = 2**28  # `xz -9` needs 65 MiB, but a header can ask for 4 GiB.


def unpacked(data: bytes, most_bytes: int) -> bytes:
    """Return what compressed data holds, or other data as it is.

    Raise `InputError` for damage, for an archive, and as soon as the result passes `most_bytes`.
    """
    if kind := _kind_of(data, _UNPACKED):
        data = _decompress(data, kind, most_bytes)
    if kind := _kind_of(data, _UNPACKED | _REFUSED):
        raise InputError(
            f"is not a text file, but is packed with {kind}. Unpack it first. Only one file, "
            "compressed once with gzip, bzip2 or xz, is read as it is."
        )
    return data


def _kind_of(data: bytes, beginnings: dict[str, bytes]) -> str | None:
    return next((kind for kind, beginning in beginnings.items() if re.match(beginning, data)), None)


def _decompress(data: bytes, kind: str, most_bytes: int) -> bytes:
    """Return the content of all the streams in `data`, which zero bytes may separate."""
    new_stream, failure = _decompressor(kind)
    content, at = bytearray(), 0
    while at < len(data):
        stream = new_stream()
        while not stream.eof:
            if not (chunk := data[at : at + _CHUNK_BYTES]):
                raise InputError(f"its {kind} data is cut short. Copy or download it again.")
            at += len(chunk)
            try:
                content += stream.decompress(chunk, most_bytes + 1 - len(content))
            except failure as error:
                raise InputError(
                    f"its {kind} data is damaged ({error}). Copy or download it again."
                ) from error
            if len(content) > most_bytes:
                raise InputError(f"unpacks to more than the limit of {most_bytes >> 20} MiB.")
        following = _NOT_ZERO.search(data, at - len(stream.unused_data))
        at = following.start() if following else len(data)
    return bytes(content)


def _decompressor(kind: str) -> tuple[Callable[[], Any], type[Exception]]:
    """Return what makes a decompressor for one stream, and the error that it raises on damage."""
    try:
        if kind == "bzip2":
            import bz2

            return bz2.BZ2Decompressor, OSError
        if kind == "xz":
            import lzma

            return partial(lzma.LZMADecompressor, memlimit=_XZ_MEMORY_BYTES), lzma.LZMAError
    except ImportError:
        raise InputError(f"this Python was built without {kind}. Unpack the file first.") from None
    return partial(zlib.decompressobj, wbits=16 + zlib.MAX_WBITS), zlib.error  # 16 means gzip.
