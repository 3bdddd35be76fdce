"""The secret that a coordinator and its workers share."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Final

from fsspnet.files.text import read_text
from fsspnet.model.errors import InputError

VARIABLE: Final = "FSSPNET_SECRET"
_LEAST_CHARACTERS: Final = 8


def new_secret() -> str:
    return secrets.token_hex(32)


def load_secret(path: Path | None) -> bytes:
    """From `path`, else the environment, else the user's own file. A missing file is made."""
    if path is None and os.environ.get(VARIABLE):
        secret, origin = os.environ[VARIABLE].strip(), VARIABLE
    else:
        path = path or Path.home() / ".fsspnet" / "secret"
        if not path.exists():
            _create(path)
        secret, origin = read_text(path).strip(), str(path)
    if len(secret) < _LEAST_CHARACTERS:
        raise InputError(f"{origin}: a secret needs at least {_LEAST_CHARACTERS} characters.")
    return secret.encode(errors="surrogateescape")


def _create(path: Path) -> None:
    """Appear whole and private, or not at all: several processes may be doing this at once."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft:
            print(new_secret(), file=draft, flush=True)
            with suppress(FileExistsError):
                path.hardlink_to(draft.name)
    except OSError as error:
        raise InputError(f"{path}: cannot be made: {error.strerror}. Set {VARIABLE}.") from error
