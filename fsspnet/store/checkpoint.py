"""checkpoint.msgpack.gz: all that is needed to go on with a run from the end of one tick."""

import gzip
import zlib
from pathlib import Path
from typing import Final, NamedTuple, TypeAlias

import msgpack

from fsspnet.files.text import write_whole
from fsspnet.model.errors import InputError
from fsspnet.model.records import Progress, SavedCell
from fsspnet.store.history import HistoryMark

CHECKPOINT_FILE: Final = "checkpoint.msgpack.gz"
_FORMAT: Final = 1

Fingerprint: TypeAlias = dict[str, str]
"""A hash for each thing that decides how the run goes, by the name that a message gives it."""


class Checkpoint(NamedTuple):
    """A run between two ticks. At time 0 it has no cells, and only pins what the run began with."""

    fingerprint: Fingerprint
    force: bool
    progress: Progress | None = None
    cells: tuple[SavedCell, ...] = ()
    history: HistoryMark = HistoryMark()

    @property
    def time(self) -> int:
        return self.progress.time if self.progress else 0


def write_checkpoint(run_dir: Path, checkpoint: Checkpoint) -> None:
    packed = msgpack.packb({"format": _FORMAT} | checkpoint._asdict())
    content = gzip.compress(packed, compresslevel=1, mtime=0)
    write_whole(run_dir / CHECKPOINT_FILE, content, durable=checkpoint.time > 0)


def read_checkpoint(run_dir: Path) -> Checkpoint | None:
    """Return the run's checkpoint, or None if it has none.

    Raises InputError if it has another format, or is damaged, which gzip's checksum shows.
    """
    path = run_dir / CHECKPOINT_FILE
    if not path.exists():
        return None
    try:
        saved = msgpack.unpackb(gzip.decompress(path.read_bytes()), use_list=False)
        if saved["format"] == _FORMAT:
            return Checkpoint(
                fingerprint=dict(saved["fingerprint"]),
                force=bool(saved["force"]),
                progress=saved["progress"] and Progress(*saved["progress"]),
                cells=tuple(map(SavedCell._make, saved["cells"])),
                history=HistoryMark(*saved["history"]),
            )
        problem = "was written by another version of fsspnet"
    except (OSError, EOFError, zlib.error, ValueError, LookupError, TypeError) as error:
        problem = f"is damaged ({error})"
    raise InputError(f"{path}: {problem}. Delete it, and the run will resume from its start.")
