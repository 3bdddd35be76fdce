"""What the names of constants and keys say about the part that a state plays."""

import re
from typing import Final

_ROLE_WORDS: Final = {
    "general": "general gen commander",
    "quiescent": "quiescent quiet idle sleep sleeping asleep latent repos",
    "firing": "firing fire fired feu",
    "border": "border boundary edge wall bord outside",
}
_ROLE_OF: Final = {word: role for role, words in _ROLE_WORDS.items() for word in words.split()}
_UNUSED: Final = re.compile(
    r"no|none|null|nullptr|nil|na|nan|nop|no_?rule|unused|undef(ined)?|unset|invalid|illegal"
    r"|impossible|err(or)?|bad|x{2,}|[-_.?\s]*"
)
_ANY: Final = {"any", "wildcard", "wild", "dont_care", "dontcare"}


def role_named(name: str) -> str | None:
    """For such as GENERAL, STATE_FIRE or quiescentState."""
    return _ROLE_OF.get(_core(name))


def means_unused(name: str) -> bool:
    return bool(_UNUSED.fullmatch(_core(name)))


def means_any(name: str) -> bool:
    return _core(name) in _ANY


def _core(name: str) -> str:
    return re.sub(r"^(state|st|s|cell)_|(?<=.)[_ ]?(state|symbol)$", "", name.lower())
