"""Keeping the warnings that are logged, so that a result can list them as well."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from threading import get_ident

_logger = logging.getLogger("fsspnet")


class _Collector(logging.Handler):
    def __init__(self, messages: list[str], thread: int | None) -> None:
        super().__init__(logging.WARNING)
        self._messages, self._thread = messages, thread

    def emit(self, record: logging.LogRecord) -> None:
        if self._thread in (None, get_ident()) and record.getMessage() not in self._messages:
            self._messages.append(record.getMessage())
        # Python prints a warning by itself only if it finds no handler, and ours must not count.
        handlers = [*_logger.handlers, *logging.getLogger().handlers]
        unheard = all(isinstance(handler, _Collector) for handler in handlers)
        if unheard and handlers[:1] == [self] and logging.lastResort:
            logging.lastResort.handle(record)


@contextmanager
def collected_warnings(*, all_threads: bool = False) -> Iterator[list[str]]:
    """Yield a list that gains each distinct warning that this thread, or any, logs meanwhile."""
    messages: list[str] = []
    collector = _Collector(messages, None if all_threads else get_ident())
    _logger.addHandler(collector)
    try:
        yield messages
    finally:
        _logger.removeHandler(collector)
