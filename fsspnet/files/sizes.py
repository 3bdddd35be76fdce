"""Read the sizes of networks as people type them: `8`, `4x6`, or a list such as `2..300,1000`."""

import math
import re
from itertools import product
from typing import Final

from fsspnet.files.values import whole_number
from fsspnet.model import limits
from fsspnet.model.errors import InputError
from fsspnet.model.network import Size

_BY: Final = re.compile("[xX*\N{MULTIPLICATION SIGN}]")


def parse_size(value: object) -> Size:
    """Return the one size that is written as a number, or as sides: `4x6` or [4, 6]."""
    sides = _BY.split(value) if isinstance(value, str) else value
    if isinstance(sides, list | tuple) and len(sides) > 1:
        try:
            return tuple(whole_number(side, 1) for side in sides)
        except InputError:
            raise InputError(f"must be a number, or sides as in 4x6, not {value!r}.") from None
    n = whole_number(value, -(10**18))
    if n < 2:
        raise InputError(f"n must be at least 2: with n = {n} there is no squad to synchronize.")
    return n


def parse_sizes(text: str) -> list[Size]:
    """Return the sizes in `2..300,1000` or `4x6,2..5x9`, with the smallest network first.

    A grid of one cell, such as the 1x1 in `1..3x1..3`, is left out unless it is the only size.
    """
    sizes: set[Size] = set()
    for part in text.split(","):
        sides = _BY.split(part)
        spans = [_span(side, part, least=2 if len(sides) == 1 else 1) for side in sides]
        if len(sizes) + math.prod(map(len, spans)) > limits.SIZES:
            raise InputError(f"at most {limits.SIZES:,} sizes can be checked at once.")
        sizes.update(product(*spans) if len(spans) > 1 else spans[0])
    if len(set(map(type, sizes))) > 1:
        raise InputError(
            "a single number promises equal sides, and gets another automaton. "
            "Write every size with its sides, as in 4x4,4x6."
        )
    ordered = sorted(sizes, key=lambda n: (n, ()) if isinstance(n, int) else (math.prod(n), n))
    return [n for n in ordered if isinstance(n, int) or max(n) > 1] or ordered


def _span(text: str, part: str, least: int) -> range:
    """Return the range that `5`, `2..9` or `2-9` means. Errors quote `part`, which contains it."""
    ends = re.fullmatch(r"\s*([0-9_]{1,18}?)\s*(?:(?:\.\.|-)\s*([0-9_]{1,18}))?\s*", text)
    if not ends or not all(end.strip("_") for end in ends.groups("0")):
        raise InputError(
            f"{part.strip()!r} is not a size or a range. Write, say, 2..300,1000 or 4x2..9."
        )
    first, last = (int(end.replace("_", "")) for end in ends.groups(ends[1]))
    if first < least or last < first:
        raise InputError(
            f"in {part.strip()!r}, sizes must run upward and n must be at least {least}."
        )
    return range(first, last + 1)
