"""Where the scenarios and topologies that go by name are kept."""

from pathlib import Path
from typing import Literal

from fsspnet.model.errors import fold

_PACKAGE = Path(__file__).parent.parent


def named_files(kind: Literal["scenarios", "topologies"], suffix: str = ".toml") -> dict[str, Path]:
    """The shipped files, and those in a folder of the same name here, which take precedence."""
    folders = (shipped_folder(kind), Path(kind))
    paths = [path for folder in folders for path in sorted(folder.glob(f"*{suffix}"))]
    return {fold(path.stem): path for path in paths}


def shipped_folder(kind: Literal["scenarios", "topologies"]) -> Path:
    installed = _PACKAGE / "shipped" / kind
    return installed if installed.is_dir() else _PACKAGE.parent / kind


def is_path(reference: str, base: Path) -> bool:
    """Whether the user means a file rather than a name."""
    try:
        return (base / reference).is_file() or Path(reference).name != reference
    except (OSError, ValueError):
        return True
