"""Turn a user's file into text, and save files so that a failure leaves no half of one."""

import codecs
import locale
import logging
import os
import re
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from fsspnet.files.packed import unpacked
from fsspnet.model import limits
from fsspnet.model.errors import InputError, blame

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it begins with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# An XML declaration of any UTF is ignored. One that can be read as ASCII is not in UTF-16, whatever
# it says, and editors leave "UTF-8" standing when they save in a code page.
_XML_ENCODING = re.compile(
    rb"""\s*<\?xml[^>]{0,80}encoding\s*=\s*["'](?!utf)([\w.-]{1,40})""", re.I
)
# No-break spaces become plain ones. Byte order marks, zero-width spaces and DOS's end-of-file
# character are dropped.
_INVISIBLE = str.maketrans("\u00a0\u202f", "  ", "\ufeff\u200b\x1a")
_REPLACE_PAUSES = (0.01, 0.02, 0.05, 0.1, 0.2, 0.4, 0.6, 0.6)
_log = logging.getLogger(__name__)


def read_text(path: Path, most_bytes: int = limits.FILE_BYTES) -> str:
    """Return the file's text with Unix line ends, in whatever encoding it was saved.

    A file compressed with gzip, bzip2 or xz is unpacked. Raise `InputError` if the file cannot be
    read, is not text, or is larger than `most_bytes` before or after unpacking.
    """
    try:
        with path.open("rb") as file:
            data = file.read(most_bytes + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: cannot be read: {reason}.") from error
    if len(data) > most_bytes:
        raise InputError(f"{path}: is larger than the limit of {most_bytes >> 20} MiB.")
    with blame(str(path)):
        data = unpacked(data, most_bytes)
    text = _decode(data, path)
    if "\0" in text:
        raise InputError(f"{path}: is not a text file. Save it as plain text, in UTF-8.")
    text = text.translate(_INVISIBLE)
    if "\r\r" in text:
        return re.sub(r"\r+\n|\r", "\n", text)
    return text.replace("\r\n", "\n").replace("\r", "\n")


def write_whole(
    path: Path, content: bytes | Iterable[str | bytes], *, durable: bool = False
) -> None:
    """Replace the file in one step, or leave it as it was.

    Only a new file is written to, so a link or a pipe of this name is replaced and not followed.
    With `durable`, the content reaches the disk first, so that it outlasts even a power cut.
    """
    partial = path.with_name(f".{path.name}.partial")
    partial.unlink(missing_ok=True)
    try:
        with partial.open("xb") as file:
            file.writelines(map(_encode, [content] if isinstance(content, bytes) else content))
            if durable:
                file.flush()
                os.fsync(file.fileno())
        _replace(path, partial)
    finally:
        partial.unlink(missing_ok=True)


def _replace(path: Path, new: Path) -> None:
    """Rename `new` to `path`, trying for two seconds, as Windows refuses while it is being read."""
    for pause in _REPLACE_PAUSES:
        with suppress(PermissionError):
            new.replace(path)
            return
        time.sleep(pause)
    new.replace(path)


def spelled_out(text: str) -> str:
    """Return the text with backslash escapes for what UTF-8 cannot hold, so that it can be saved.

    Such characters come from file names that are not UTF-8.
    """
    return _encode(text).decode()


def _encode(text: str | bytes) -> bytes:
    return text if isinstance(text, bytes) else text.encode(errors="backslashreplace")


def _decode(data: bytes, path: Path) -> str:
    """Decode by the byte order mark, the zero bytes of UTF-16, or an XML declaration.

    Without any of these, try UTF-8, and then fall back on a code page with a warning.
    """
    stated = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if stated is None and b"\0" in data[:2]:
        stated = "utf-16-be" if data[0] == 0 else "utf-16-le"
    if stated is None and (declared := _XML_ENCODING.match(data)):
        stated = declared[1].decode()
    try:
        return data.decode(stated or "utf-8")
    except LookupError:
        raise InputError(f"{path}: its encoding, {stated}, is unknown. Save it in UTF-8.") from None
    except UnicodeError:
        if stated:
            raise InputError(f"{path}: is not valid {stated}. Save it again, in UTF-8.") from None
    # A wrong guess at the code page misspells names, but keeps them distinct.
    for code_page in (locale.getencoding(), "cp1252", "latin-1"):
        with suppress(UnicodeDecodeError):
            text = data.decode(code_page)
            break
    if "\0" not in text:
        _log.warning(f"{path}: is not UTF-8, and is read as {code_page}. Names may be misspelt.")
    return text
