"""Find or make the secret that a coordinator and its workers share."""

import os
import secrets
import time
from pathlib import Path
from typing import Final

from fsspnet.files.text import read_text
from fsspnet.model.errors import InputError

VARIABLE: Final = "FSSPNET_SECRET"
_LEAST_CHARACTERS: Final = 8


def new_secret() -> str:
    return secrets.token_hex(32)


def load_secret(path: Path | None) -> bytes:
    """Return the secret in `path`, or else in $FSSPNET_SECRET, or else in ~/.fsspnet/secret.

    A missing file is made, with a new secret. A secret that is too short raises `InputError`.
    """
    if path is None and os.environ.get(VARIABLE):
        secret, origin = os.environ[VARIABLE].strip(), VARIABLE
    else:
        path = path or Path.home() / ".fsspnet" / "secret"
        _create_if_missing(path)
        secret, origin = read_text(path).strip(), str(path)
    if len(secret) < _LEAST_CHARACTERS:
        raise InputError(f"{origin}: a secret needs at least {_LEAST_CHARACTERS} characters.")
    return secret.encode(errors="surrogateescape")


def _create_if_missing(path: Path) -> None:
    """Write a new secret that only this user can read, unless the file exists.

    Several processes may try at once. The one that creates the file writes the secret, and the
    others wait until the file is not empty.
    """
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600)
    except FileExistsError:
        deadline = time.monotonic() + 2
        while path.is_file() and not path.stat().st_size and time.monotonic() < deadline:
            time.sleep(0.01)
    except OSError as error:
        raise InputError(f"{path}: cannot be made: {error.strerror}. Set {VARIABLE}.") from error
    else:
        with os.fdopen(descriptor, "w") as file:
            print(new_secret(), file=file)
