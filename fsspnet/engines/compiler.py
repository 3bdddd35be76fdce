"""Whether numba can be used. Only loading it tells for sure, which small runs must not wait for."""

import logging
from functools import cache
from importlib import import_module
from importlib.util import find_spec

from fsspnet.model.errors import InputError, missing_extra

_log = logging.getLogger(__name__)


def may_compile() -> bool:
    """Tell, without loading numba, whether it is installed and not yet known to be broken."""
    return can_compile() if _why_broken.cache_info().currsize else _is_installed()


@cache
def can_compile() -> bool:
    """Load numba, and tell whether that worked. Warn once if it is installed but broken."""
    if not _is_installed():
        return False
    if reason := _why_broken():
        _log.warning(f"{reason}. Using numpy instead, which is slower.")
    return reason is None


def require_compiler(feature: str) -> None:
    """Raise InputError, naming the feature, unless numba can be loaded."""
    if not _is_installed():
        raise missing_extra(feature, "fast")
    if reason := _why_broken():
        raise InputError(f"{feature} cannot run: {reason}. Reinstall it, or use --engine array.")


@cache
def _is_installed() -> bool:
    try:
        return find_spec("numba") is not None
    except Exception:  # An import hook refuses it, and loading it will tell why.
        return True


@cache
def _why_broken() -> str | None:
    """Import the one module that imports numba, and return the reason if that fails."""
    try:
        import_module("fsspnet.engines.jit")
    except (Exception, SystemExit) as error:
        return f"numba is installed but cannot be imported ({type(error).__name__}: {error})"
    return None
