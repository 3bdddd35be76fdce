"""The decorators that compile kernels with numba, and the guarded cache that keeps them on disk.

Importing this module loads numba, which is slow. Ask `compiler.py` first.
"""

import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import TypeVar, cast
from zlib import crc32

from numba import config, njit
from numba.core import event

if config.DISABLE_JIT:  # The kernels would crawl, and their hashes overflow.
    raise ImportError("NUMBA_DISABLE_JIT is set")

_Function = TypeVar("_Function", bound=Callable[..., object])


class _Notice(event.Listener):  # type: ignore[misc]
    """Says once that a kernel is being compiled. Loading one from the cache stays silent."""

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


def compiled(**options: object) -> Callable[[_Function], _Function]:
    """Make a decorator that compiles on first use, caches on disk and frees the GIL."""

    def decorate(function: _Function) -> _Function:
        kernel = njit(nogil=True, **options)(function)
        _notice.kernels.add(kernel)
        with suppress(Exception):  # No folder can be written, or numba has changed how it caches.
            kernel._cache = _cache_class()(function)
        return cast(_Function, kernel)

    return decorate


def without_refcounts(function: _Function) -> _Function:
    """Compile a kernel that makes no arrays, inlined and without counting references to arrays.

    numba would count each array at each call, which costs more than a small kernel's own work.
    """
    return compiled(_nrt=False, forceinline=True)(function)


@cache
def _cache_class() -> type:
    """Return numba's disk cache, extended so that a fault in it costs only a compilation.

    It builds on numba's internals. They are imported here, so that a release which moves them
    loses the cache and not the compiler.
    """
    from numba.core.caching import CompileResultCacheImpl, FunctionCache
    from numba.core.runtime import rtsys
    from numba.core.serialize import dumps

    class _Checksummed(CompileResultCacheImpl):  # type: ignore[misc]
        """Saves a checksum with each kernel, as numba would load damaged code and run it."""

        def reduce(self, kernel: object) -> tuple[int, bytes]:
            content = dumps(super().reduce(kernel))
            return crc32(content), content

        def rebuild(self, context: object, saved: tuple[int, bytes]) -> object:
            checksum, content = saved
            if crc32(content) != checksum:
                raise ValueError("a compiled kernel is damaged")
            return super().rebuild(context, pickle.loads(content))

    class KernelCache(FunctionCache):  # type: ignore[misc]
        _impl_class = _Checksummed

        def load_overload(self, signature: object, context: object) -> object:
            """Return the saved kernel, or None if it is missing or damaged.

            numba would first import all that it can compile, which takes longer than the loading.
            Of that, a kernel here needs only the memory manager.
            """
            try:
                rtsys.initialize(context)
                return self._load_overload(signature, context)
            except Exception:
                with suppress(OSError):
                    self.flush()  # A damaged index would also keep the new kernel from being saved.
                return None

        def save_overload(self, signature: object, kernel: object) -> None:
            with suppress(Exception):
                super().save_overload(signature, kernel)

    return KernelCache
