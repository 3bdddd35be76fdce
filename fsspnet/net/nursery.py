"""A nursery for background tasks, whose errors come out as themselves rather than in a group."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import trio


@asynccontextmanager
async def open_plain_nursery(*, cancel_at_exit: bool = True) -> AsyncIterator[trio.Nursery]:
    """Open a nursery that raises its first failure alone, and not in an ExceptionGroup.

    Tasks that are still running when the block ends are cancelled. With `cancel_at_exit=False` they
    are waited for, as in trio's own nursery.
    """
    try:
        async with trio.open_nursery() as nursery:
            yield nursery
            if cancel_at_exit:
                nursery.cancel_scope.cancel()
    except BaseExceptionGroup as group:
        # The first failure cancels the rest, so it is the cause. Ctrl-C outranks it.
        error: BaseException = group.subgroup(KeyboardInterrupt) or group
        while isinstance(error, BaseExceptionGroup):
            real = (each for each in error.exceptions if not isinstance(each, trio.Cancelled))
            error = next(real, error.exceptions[0])
        raise error from error.__cause__
