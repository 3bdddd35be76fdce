"""checkpoint.msgpack.gz: all that is needed to go on with a run from the end of one tick."""

import gzip
import re
import zlib
from pathlib import Path
from typing import Final, NamedTuple

import msgpack

from fsspnet.files.text import write_whole
from fsspnet.model.errors import InputError
from fsspnet.model.fingerprint import Fingerprint
from fsspnet.model.records import Progress, SavedCell
from fsspnet.store.confinement import inside
from fsspnet.store.history import HistoryMark
from fsspnet.version import __version__

CHECKPOINT_FILE: Final = "checkpoint.msgpack.gz"
_FORMAT: Final = 2
_UNSTATED_VERSION: Final = "0.1.0"  # Format 1 does not say which release wrote it.


class Checkpoint(NamedTuple):
    """A run between two ticks. At time 0 it has no cells, and only pins what the run began with."""

    fingerprint: Fingerprint
    force: bool
    progress: Progress | None = None
    cells: tuple[SavedCell, ...] = ()
    history: HistoryMark = HistoryMark()
    version: str = __version__

    @property
    def is_outdated(self) -> bool:
        """Whether an earlier release wrote it. Then only `force` and `version` have been read."""
        return _numbers(self.version) < _numbers(__version__)

    @property
    def time(self) -> int:
        return self.progress.time if self.progress else 0


def write_checkpoint(run_dir: Path, checkpoint: Checkpoint) -> None:
    packed = msgpack.packb({"format": _FORMAT} | checkpoint._asdict())
    content = gzip.compress(packed, compresslevel=1, mtime=0)
    write_whole(run_dir / CHECKPOINT_FILE, content, durable=checkpoint.time > 0)


def read_checkpoint(run_dir: Path) -> Checkpoint | None:
    """Return the run's checkpoint, or None if it has none.

    Raises InputError if a later release wrote it, or if it is damaged, which gzip's checksum shows.
    """
    path = inside(run_dir, CHECKPOINT_FILE)
    if not path.exists():
        return None
    try:
        saved = msgpack.unpackb(gzip.decompress(path.read_bytes()), use_list=False)
        version = _UNSTATED_VERSION if saved["format"] == 1 else str(saved["version"])
        header = Checkpoint({}, bool(saved.get("force")), version=version)
        if header.is_outdated:
            return header
        if (saved["format"], version) == (_FORMAT, __version__):
            return Checkpoint(
                fingerprint=dict(saved["fingerprint"]),
                force=header.force,
                progress=saved["progress"] and Progress(*saved["progress"]),
                cells=tuple(map(SavedCell._make, saved["cells"])),
                history=HistoryMark(*saved["history"]),
            )
        problem = f"was written by fsspnet {version}, and this is {__version__}"
    except (OSError, EOFError, zlib.error, ValueError, LookupError, TypeError) as error:
        problem = f"is damaged ({error})"
    raise InputError(f"{path}: {problem}. Delete it, and the run will resume from its start.")


def _numbers(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)]
