"""Word the refusals and warnings about a text whose format is in doubt. Each names the flag."""

import logging

from fsspnet.files.graph_formats import NetworkFormat
from fsspnet.model.errors import InputError, KeyName

_log = logging.getLogger(__name__)


def refusal(problem: str, *formats: NetworkFormat) -> InputError:
    """Return an error that states the problem, and offers these formats and the edge list."""
    offered = [*formats, NetworkFormat.EDGE_LIST]
    kinds, names = " or ".join(map(_in_words, offered)), " or ".join(offered)
    return InputError(f"{problem} If it is {kinds}, give ", KeyName("graph_format"), f" {names}.")


def warn(doubt: str, taken: NetworkFormat, *others: NetworkFormat) -> None:
    """Log the doubt, the format that is taken all the same, and the flag that would settle it."""
    names = " or ".join([*others, taken])
    _log.warning(
        f"{doubt} The file is read as {_in_words(taken)}. To choose, give --graph-format {names}."
    )


def _in_words(found: NetworkFormat) -> str:
    return f"{'an' if found[0] in 'aeiou' else 'a'} {found.replace('-', ' ')}"
