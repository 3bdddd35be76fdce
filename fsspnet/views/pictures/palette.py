"""How one picture paints its roles and words: in their colours, in the user's, or in greys."""

from itertools import cycle
from typing import Final, NamedTuple

import numpy as np

from fsspnet.model.errors import InputError, KeyName, fold, suggest
from fsspnet.model.glossary import BUILT_IN_ROLES
from fsspnet.views import colours
from fsspnet.views.facts import Facts
from fsspnet.views.options import Options

OUTCOMES: Final = ("firing", colours.PARTLY_FIRED, "crashed", "stuck")
"""The roles that the wires view shows too."""


class Fill(NamedTuple):
    colour: str
    hatch: str | None = None

    @property
    def ink(self) -> str:
        """The colour of what is written or hatched on this fill."""
        return "white" if colours.is_dark(self.colour) else "black"


_NO_WORD: Final = Fill("#FFFFFF")
_LOST_WORD: Final = Fill("#E4E4E4", "xxxxxx")
_WAYS: Final = ("right", "left", "both")
_WORDS: Final = (colours.RIGHTWARD, colours.LEFTWARD, colours.BOTH_WAYS)
_GREY_WORDS: Final = ("#484848", "#9A9A9A", "#CCCCCC")
_GREY_ROLES: Final = {
    "latent": Fill("#FFFFFF"),
    "firing": Fill("#000000"),
    "crashed": Fill("#333333", "xxxxxx"),
    "stuck": Fill("#FFFFFF", "++++++"),
    colours.PARTLY_FIRED: Fill("#777777", "||||||"),
}
_PLAIN_GREYS: Final = 4
"""More greys than this are too alike, unless hatching or letters tell them apart."""
_HATCHES: Final = (None, "//////", "......")


class Palette:
    def __init__(self, facts: Facts, options: Options) -> None:
        self._facts = facts
        self.roles = list(map(Fill, facts.legend.colours))
        """The fill of each role, by its number in the legend."""
        words = _GREY_WORDS if options.greyscale else _WORDS
        """The fills for no word, FORWARD, BACKWARD, both ways and LOST, indexed by those values."""
        self.words = [_NO_WORD, *map(Fill, words), _LOST_WORD]
        """By the ways in which they are sent."""
        self.wall = Fill("#FFFFFF", "xxxx") if options.greyscale else Fill(colours.WALL)
        self.fired_later = "#8C8C8C" if options.greyscale else "#000000"
        if options.greyscale:
            self._turn_grey()
        for name, colour in options.colours.items():
            self._repaint(name, Fill(colour), options)

    def of(self, role: str) -> Fill:
        return self.roles[self._facts.legend.roles.index(role)]

    def _turn_grey(self) -> None:
        """Give the roles greys as far apart as can be, in the order of their colours' lightness."""
        facts, names = self._facts, self._facts.legend.roles
        others = [
            number for number in sorted(facts.roles_shown) if names[number] not in _GREY_ROLES
        ]
        others.sort(key=lambda number: -colours.lightness(self.roles[number].colour))
        plain = facts.of_a_table or len(others) <= _PLAIN_GREYS
        levels = np.linspace(224, 72, len(others)).astype(int)
        self.roles = [_GREY_ROLES.get(name, _NO_WORD) for name in names]
        for number, level, hatch in zip(others, levels, cycle(_HATCHES)):
            self.roles[number] = Fill("#" + f"{level:02X}" * 3, None if plain else hatch)

    def _repaint(self, name: str, paint: Fill, options: Options) -> None:
        """Give a fill to the role or the way that the user has named.

        A role goes by its symbol, its name in the legend, or its name in a history. A built-in role
        that this run lacks is ignored, and any other name raises InputError.
        """
        legend = self._facts.legend
        known = {role: number for number, role in enumerate(legend.roles)}
        shown = {
            legend.symbols.get(role) or legend.term(role).name: number
            for role, number in known.items()
        }
        known |= shown
        if "latent" in known:
            known.setdefault("quiescent", known["latent"])
        number = known.get(name, {fold(key): at for key, at in known.items()}.get(fold(name)))
        elsewhere = {fold(key) for role in BUILT_IN_ROLES for key in (role, legend.term(role).name)}
        if number is not None:
            self.roles[number] = paint
        elif fold(name) in _WAYS:
            self.words[1 + _WAYS.index(fold(name))] = paint
        elif fold(name) not in elsewhere:
            mend = suggest(name, [*shown, *_WAYS], 30)
            raise InputError(KeyName("colours"), f": this picture has no {name!r}. {mend}")
