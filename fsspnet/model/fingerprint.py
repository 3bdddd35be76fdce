"""Fingerprints, by which two processes, or a run and its checkpoint, know that they agree.

A fingerprint has a digest for each file, so that a refusal can name the one that differs. Neither
names nor digests depend on where the files lie, or on their line ends. This module has the part for
fsspnet's own code, and runs/fingerprint.py adds the user's code and the scenario.
"""

import os
from collections.abc import Iterator, Mapping
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Final, TypeAlias

Fingerprint: TypeAlias = Mapping[str, str]
"""A digest of each thing that decides how a run goes, under the name that a message gives it."""

_PACKAGE: Final = Path(__file__).parent.parent
_CODE_ENDINGS: Final = (".py", ".js", ".css", ".html")
_NOT_CODE: Final = ("__pycache__", "shipped")  # A checkout has its shipped files elsewhere.
_MOST_NAMED: Final = 3


def content_digest(content: bytes) -> str:
    """Return the SHA-256 of a file's content, as it would be with Unix line ends."""
    return sha256(content.replace(b"\r\n", b"\n")).hexdigest()


@cache
def own_code() -> Fingerprint:
    """Return the fingerprint of fsspnet's files, as they were when this process first asked."""
    return dict(_code_in(_PACKAGE, "fsspnet"))


def _code_in(folder: Path, shown: str) -> Iterator[tuple[str, str]]:
    for entry in os.scandir(folder):
        if entry.name.startswith(".") or entry.name in _NOT_CODE:
            continue
        if entry.is_dir():
            yield from _code_in(Path(entry), f"{shown}/{entry.name}")
        elif entry.name.endswith(_CODE_ENDINGS):
            yield f"{shown}/{entry.name}", content_digest(Path(entry).read_bytes())


def difference(
    expected: Fingerprint, found: Fingerprint, shown_as: Mapping[str, str] | None = None
) -> str:
    """Return in words what differs, is missing or is extra in `found`, or "" if nothing does.

    `shown_as` gives better names for some of the entries.
    """
    changed = [name for name in expected if name in found and expected[name] != found[name]]
    kinds = {
        "differs": changed,
        "is missing": expected.keys() - found.keys(),
        "is extra": found.keys() - expected.keys(),
    }
    clauses = [
        f"{(shown_as or {}).get(name, name)} {kind}"
        for kind, names in kinds.items()
        for name in sorted(names)
    ]
    more = len(clauses) - _MOST_NAMED
    return ", ".join(clauses[:_MOST_NAMED]) + (f", and {more} more" if more > 0 else "")
