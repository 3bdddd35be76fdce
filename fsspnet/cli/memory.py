"""Running out of memory with enough left to save the run and to say so, once."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Final

from fsspnet.model.errors import is_out_of_memory

_RESERVE_BYTES: Final = 1 << 25

ran_out = False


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
