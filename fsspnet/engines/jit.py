"""numba's decorator, with the options that every kernel here wants and with types kept."""

from collections.abc import Callable
from typing import TypeVar, cast

import numba

Kernel = TypeVar("Kernel", bound=Callable[..., object])


def compiled(**options: object) -> Callable[[Kernel], Kernel]:
    """Compile on first use, keep the result on disk where that is possible, and free the GIL."""

    def decorate(function: Kernel) -> Kernel:
        try:
            return cast(Kernel, numba.njit(nogil=True, cache=True, **options)(function))
        except RuntimeError:  # No folder to cache in can be written.
            return cast(Kernel, numba.njit(nogil=True, **options)(function))

    return decorate


def borrowing(function: Kernel) -> Kernel:
    """A kernel that makes no arrays. It skips their reference counts, which cost more than it."""
    return compiled(_nrt=False, forceinline=True)(function)
