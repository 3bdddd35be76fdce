"""The decorator for the search's kernels, which run as plain Python where numba is missing."""

from collections.abc import Callable
from typing import TypeVar

Kernel = TypeVar("Kernel", bound=Callable[..., object])

try:
    from fsspnet.engines.jit import without_refcounts
except ImportError:
    IS_COMPILED = False
else:
    IS_COMPILED = True


def kernel(function: Kernel) -> Kernel:
    return without_refcounts(function) if IS_COMPILED else function
