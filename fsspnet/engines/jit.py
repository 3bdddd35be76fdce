"""numba's decorator, with the options that every kernel here wants and with types kept."""

import sys
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar, cast

from numba import config, njit
from numba.core import event

if config.DISABLE_JIT:  # The kernels would crawl, and their hashes overflow.
    raise ImportError("NUMBA_DISABLE_JIT is set")

Kernel = TypeVar("Kernel", bound=Callable[..., object])


class _Notice(event.Listener):  # type: ignore[misc]
    """Says, once, that a kernel is being compiled. Loading one from the cache is no such event."""

    def __init__(self) -> None:
        self.kernels: set[object] = set()
        self._given = False

    def on_start(self, compilation: event.Event) -> None:
        if not self._given and compilation.data["dispatcher"] in self.kernels:
            self._given = True
            with suppress(AttributeError, OSError, ValueError):  # There may be no stderr.
                sys.stderr.write(
                    "Compiling the engine for its first use. This takes some seconds.\n"
                )
                sys.stderr.flush()

    def on_end(self, compilation: event.Event) -> None:
        pass


_notice = _Notice()
event.register("numba:compile", _notice)


def compiled(**options: object) -> Callable[[Kernel], Kernel]:
    """Compile on first use, keep the result on disk where that is possible, and free the GIL."""

    def decorate(function: Kernel) -> Kernel:
        kernel = njit(nogil=True, **options)(function)
        _notice.kernels.add(kernel)
        with suppress(Exception):  # No folder can be written, or numba caches in another way now.
            from fsspnet.engines.kernel_cache import KernelCache

            kernel._cache = KernelCache(function)
        return cast(Kernel, kernel)

    return decorate


def without_refcounts(function: Kernel) -> Kernel:
    """A kernel that makes no arrays. It skips their reference counts, which cost more than it."""
    return compiled(_nrt=False, forceinline=True)(function)
