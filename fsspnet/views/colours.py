"""A colour for each role, the same from run to run.

The commonest roles have the colours of Okabe and Ito, and of Paul Tol's muted and light schemes,
which were chosen to stay distinct for the colour-blind. The rest lie far from those in CIELAB.
"""

import re
from collections.abc import Mapping
from typing import Final
from zlib import crc32

# No role has one of these three, since words and roles show together.
RIGHTWARD: Final = "#0072B2"
LEFTWARD: Final = "#E69F00"
BOTH_WAYS: Final = "#224422"
WALL: Final = "#5A5A5A"
OTHER: Final = "other states"
PARTLY_FIRED: Final = "partly fired"

_RESERVED: Final = {
    "latent": "#FFFFFF",
    "idle": "#F0F0F0",
    "firing": "#D55E00",
    "crashed": "#000000",
    "stuck": "#EE3377",
    OTHER: "#999999",
    PARTLY_FIRED: "#FFA07A",
}
_BUILT_IN: Final = {
    # Minimal time
    "soldier": "#88CCEE",
    "front": "#117733",
    "waiting": "#DDCC77",
    "echo": "#AA4499",
    "relaying": "#CCAAFF",
    "marker": "#332288",
    "last": "#882255",
    # Given times and compositions
    "survey": "#BBCC33",
    "token": "#44AA99",
    "countdown": "#FFAABB",
    "pause": "#F0E442",
    "courier": "#CC6677",
    "beat": "#6677DD",
    "census": "#665500",
    "pilot": "#770000",
    "mark": "#220055",
    "ringing": "#00FFFF",
    # The 1-bit ring
    "passing": "#A0E8D0",
    "post": "#5533CC",
    "hinge": "#CC1122",
    # Other grids
    "awake": "#BBFFDD",
    "running": "#88BB77",
    "paused": "#8877AA",
    "partly done": "#FFCCAA",
    # Directed graphs
    "visited": "#DDFF99",
    "calling": "#FF88CC",
    "signal": "#663322",
    "synchronizing": "#CCBBDD",
    "ready": "#00BB77",
    # Narrow one-way links
    "streaming": "#553399",
    "timing": "#EEBB44",
    "awaiting notice": "#BB77DD",
    # The paper's signals
    "before": "#FFFFCC",
    "beyond": "#C8D0C0",
    "marked": "#AA7755",
    "target": "#668811",
    "answering": "#88FFAA",
    "counting": "#66AAFF",
    "source": "#117788",
    "relay": "#EEDDFF",
    "top": "#AA8822",
}
_SPARE: Final = list(_BUILT_IN.values())[:15]
"""The colours that the roles of a table or a user's automaton may take, if they are free."""


class Legend:
    """Numbers roles as they appear, and gives each a colour that no other has.

    `roles` and `colours` are indexed by those numbers. `own_colours` override the usual ones.
    """

    def __init__(self, own_colours: Mapping[str, str]) -> None:
        valid = {role: c for role, c in own_colours.items() if re.fullmatch("#[0-9a-fA-F]{6}", c)}
        self._fixed = _RESERVED | {role: colour.upper() for role, colour in valid.items()}
        self.roles: list[str] = []
        self.colours: list[str] = []

    def number(self, role: str) -> int:
        """Return a role's number. A new role for which no colour is left gets that of OTHER."""
        if role not in self.roles:
            colour = self._fixed.get(role) or self._free_colour(role)
            if colour is None:
                return self.number(OTHER)
            self.roles.append(role)
            self.colours.append(colour)
        return self.roles.index(role)

    def _free_colour(self, role: str) -> str | None:
        """Return the role's usual colour if it is free, or else a spare one chosen by its name."""
        first = crc32(role.encode(errors="replace")) % len(_SPARE)
        own = [_BUILT_IN[role]] if role in _BUILT_IN else []
        taken = {*self.colours, *self._fixed.values()}
        return next((c for c in own + _SPARE[first:] + _SPARE[:first] if c not in taken), None)


def rgb(colour: str) -> tuple[int, int, int]:
    red, green, blue = bytes.fromhex(colour[1:])
    return red, green, blue


def lightness(colour: str) -> float:
    red, green, blue = rgb(colour)
    return 0.3 * red + 0.59 * green + 0.11 * blue


def is_dark(colour: str) -> bool:
    return lightness(colour) < 128
