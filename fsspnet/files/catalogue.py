"""Find the scenarios and topologies that a user can ask for by name, such as `torus`."""

from pathlib import Path
from typing import Literal

from fsspnet.model.errors import fold

_PACKAGE = Path(__file__).parent.parent


def named_files(kind: Literal["scenarios", "topologies"], suffix: str = ".toml") -> dict[str, Path]:
    """Return the path of each file of this kind, under its folded name.

    A file in `./scenarios` or `./topologies` takes the place of a shipped one with the same name.
    """
    folders = (shipped_folder(kind), Path(kind))
    paths = [path for folder in folders for path in sorted(folder.glob(f"*{suffix}"))]
    return {fold(path.stem): path for path in paths}


def shipped_folder(kind: Literal["scenarios", "topologies"]) -> Path:
    """Return the folder of shipped files, inside the package, or beside it in a checkout."""
    installed = _PACKAGE / "shipped" / kind
    return installed if installed.is_dir() else _PACKAGE.parent / kind


def bare_name(path: Path) -> str:
    """Return the file's name without its endings: `roads.csv.gz` gives `roads`."""
    return Path(path.stem).stem if path.suffix.lower() in (".gz", ".bz2", ".xz") else path.stem


def is_path(reference: str, base: Path) -> bool:
    """Tell whether the user means a file rather than a name: it exists, or has a folder part."""
    try:
        return (base / reference).is_file() or Path(reference).name != reference
    except (OSError, ValueError):
        return True
