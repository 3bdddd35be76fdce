"""Writing any symbol as LaTeX in typewriter type, and reading it back."""

import re
import sys
from typing import Final

_GREEK: Final = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi - pi rho varsigma "
    "sigma tau upsilon phi chi psi omega"
)
_ESCAPES: Final = {
    **{char: f"\\{char}" for char in "#%&"},
    # By number, since the commands for these take their glyphs from other fonts.
    **{char: f"\\symbol{{{ord(char)}}}" for char in '$_<>~^\\{}|" '},
    **{char: f"{{{char}}}" for char in "*-.`[]"},
    **{
        chr(code): f"$\\{name}$"
        for code, name in enumerate(_GREEK.split(), ord("\N{GREEK SMALL LETTER ALPHA}"))
        if name != "-"
    },
}
_CHARACTERS: Final = {
    **{escape: char for char, escape in _ESCAPES.items()},
    **{f"\\{char}": char for char in "$_{}"},
}
_PIECE: Final = re.compile(
    r"\\Unicode\{(?P<code>[0-9A-F]{4,6})\}"
    f"|(?P<escape>{'|'.join(map(re.escape, _CHARACTERS))})"
    r"|(?P<plain>[^\\{}$\s])|."
)


def escaped(symbol: str) -> str:
    """Return the symbol as LaTeX. What pdflatex may have no glyph for goes by its code point."""
    return "".join(
        _ESCAPES.get(char) or (char if "!" <= char <= "~" else f"\\Unicode{{{ord(char):04X}}}")
        for char in symbol
    )


def unescaped(text: str) -> str | None:
    """Return the symbol that `escaped` writes as this text, or None if it holds other markup."""
    symbol = ""
    for piece in _PIECE.finditer(text):
        if piece["code"] and int(piece["code"], 16) <= sys.maxunicode:
            symbol += chr(int(piece["code"], 16))
        elif piece["escape"] or piece["plain"]:
            symbol += piece["plain"] or _CHARACTERS[piece["escape"]]
        else:
            return None
    return symbol
