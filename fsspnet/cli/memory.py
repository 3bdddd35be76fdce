"""Running out of memory with enough left to save the run and to say so, once."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Final

from fsspnet.model.errors import is_out_of_memory

_RESERVE_BYTES: Final = 1 << 25
_NUMPY_BYTES: Final = 96 << 20
"""The address space that loading numpy takes with one thread of OpenBLAS, and a margin."""

ran_out = False


def guard_loading_of_numpy() -> None:
    """Have an import of numpy raise MemoryError if there is no room for it.

    numpy loads OpenBLAS, which ends the process with status 1 if it cannot get its buffers. It
    wants one for each of its threads, and no engine has a use for those.
    """
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    sys.meta_path.insert(0, _RoomForNumpy())


class _RoomForNumpy:
    """An import hook that finds no module, but tries for numpy's memory before numpy does."""

    def find_spec(self, name: str, *_: object) -> None:
        if name == "numpy":
            bytes(_NUMPY_BYTES)


@contextmanager
def memory_in_reserve(save: Callable[[BaseException], None]) -> Iterator[None]:
    """Hold some memory back, and if the block runs out, free it and call `save`.

    The reserve is never touched, so it takes address space and no real memory.
    """
    global ran_out
    ran_out = False
    reserve, usual_hook = [bytes(_RESERVE_BYTES)], sys.unraisablehook

    def report_unraisable(unraisable: "sys.UnraisableHookArgs") -> None:
        if not ran_out and not isinstance(unraisable.exc_value, MemoryError):
            usual_hook(unraisable)

    sys.unraisablehook = report_unraisable
    try:
        yield
    except BaseException as error:
        reserve.clear()
        ran_out = is_out_of_memory(error)
        if ran_out:
            save(error)
        raise
    finally:
        if not ran_out:
            sys.unraisablehook = usual_hook
