"""Sets of ports as the bits of a number, so that a hub's state is as quick to file as a leaf's."""

from collections.abc import Iterable
from typing import Final, TypeAlias

PortSet: TypeAlias = int

_MOST_LISTED: Final = 6


def port_sets(ports: int) -> range:
    return range(1 << ports)


def ports_where(conditions: Iterable[object]) -> PortSet:
    """Return the set of ports whose item in `conditions` is true."""
    return sum([1 << port for port, holds in enumerate(conditions) if holds])


def lowest(ports: PortSet) -> int:
    """Return the lowest port in a set that is not empty."""
    return (ports & -ports).bit_length() - 1


def ports_text(ports: PortSet) -> str:
    if ports.bit_count() > _MOST_LISTED:
        return f"[{ports.bit_count()} ports]"
    listed = (str(port) for port in range(ports.bit_length()) if ports >> port & 1)
    return f"[{' '.join(listed)}]"
