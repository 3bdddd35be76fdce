"""The words by which files name a rule's columns and a table's special symbols."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Final, TypeAlias

Order: TypeAlias = tuple[str, ...]
"""The words 'left', 'self' and 'right', in the order in which a file gives a rule's inputs."""

STANDARD_ORDER: Final[Order] = ("left", "self", "right")
COLUMNS: Final = (*STANDARD_ORDER, "next")
ARROW: Final = r"(?:-{1,2}>|={1,2}>|\|->|:=|[→⇒↦⟶⟹])"

_NAMES: Final = {
    "left": "left l lft west w ln gauche links izquierda",
    "self": "self s centre center central c ctr current cur curr middle mid m own me this itself "
    "old present milieu mitte centro",
    "right": "right r rgt east e rn droite rechts derecha",
    "next": "next n nxt new result res output out o to becomes suivant neu",
}
OWN_WORDS: Final = {"self", "own", "centre", "center", "current", "middle", "me", "itself"}
"""The names of the cell itself that mean it even in the middle of a sentence."""
AXIS_NAME: Final = re.compile(
    r"(?i)((left|right|self|own|current|cent(re|er)|middle|state|cell|neighbou?r|next)s?[ _]?)+"
)
"""What a paper prints beside a matrix to name an axis. Letters such as L are states there."""
NEIGHBOURHOOD_KEYS: Final = {"neighborhood", "neighbourhood", "input", "inputs", "pattern", "from"}
"""The keys under which a rule's object holds all three inputs."""
_COLUMN_OF: Final = {name: column for column, names in _NAMES.items() for name in names.split()}
_NOUNS: Final = {"state", "cell"}
_FILLERS: Final = _NOUNS | {"neighbor", "neighbour", "nb", "nbr", "of", "the", "value", "input"}
_WORD: Final = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|[^\W_]+")
_SUBSCRIPTED: Final = re.compile(r"[a-z]?[ij]([+-]1)?(?:t([+-]1)?)?|[a-z]t(\+1)?[ij]([+-]1)?")
_AXIS: Final = r"(rows|columns) ?[:=] ?\w+( neighbou?r| state| cell)?"
_DECLARED_ORDER: Final = re.compile(
    rf"(?i)order ?[:=] ?(?P<names>.+)|(\[\w+\] ?){{3}}|{_AXIS}[,;] ?{_AXIS}"
)

_ROLE_WORDS: Final = {
    "general": ("general commander", "initiator"),
    "quiescent": (
        "quiescent quiet idle sleeping sleep asleep latent repos",
        "soldier dormant rest resting",
    ),
    "firing": ("firing fire fired feu", "final"),
    "border": (
        "border boundary edge wall bord outside",
        "borders boundaries walls external sentinel",
    ),
}
"""All of a role's words declare it. Only the first group also gives it to a constant so named."""
ROLE_OF: Final = {
    word: role for role, groups in _ROLE_WORDS.items() for word in " ".join(groups).split()
}
_ROLE_OF_CONSTANT: Final = {
    **{word: role for role, (words, _) in _ROLE_WORDS.items() for word in words.split()},
    "gen": "general",  # It declares nothing, since search programs write `gen 3` for a generation.
}
KEY_OF: Final = {
    **ROLE_OF,
    "wildcard": "wildcard",
    **dict.fromkeys(["default", "otherwise", "else"], "default"),
}
"""The words with which a declaration names a symbol, each with what it declares."""
SURE_WORDS: Final = {*_ROLE_WORDS, "soldier", "boundary"}
"""The words for roles that have no everyday meaning in a comment, if a sign such as `:` follows."""
_UNUSED: Final = re.compile(
    r"no|none|null|nullptr|nil|na|nan|nop|no_?rule|unused|undef(ined)?|unset|invalid|illegal"
    r"|impossible|err(or)?|bad|x{2,}|[-_.?\s]*"
)
_ANY: Final = {"any", "wildcard", "wild", "dont_care", "dontcare"}


@lru_cache(maxsize=50_000)
def column_named(name: str) -> str | None:
    """Return 'left', 'self', 'right' or 'next' if the name means that column, and else None.

    A name may be in words (`Left neighbor`), a letter (`C`, `C'`) or a formula (`x_{i+1}`).
    """
    if len(name) > 60:
        return None
    name = re.sub(r"\\[a-z]+|['\u2019]s\b", "", name.replace("\u2212", "-")).strip()
    if name.endswith(("'", "\u2032", "'$")) and not name.startswith("'"):
        return "next" if column_named(name.rstrip("'\u2032$")) in ("self", "next") else None
    if found := _SUBSCRIPTED.fullmatch(re.sub(r"[\s_^{}()\[\]$,]", "", name)):
        if found[2] == "+1" or found[3]:
            return None if found[1] or found[4] else "next"
        return {"-1": "left", "+1": "right", None: "self"}[found[1] or found[4]]
    words = [word.lower() for word in _WORD.findall(re.sub(r"(?i)(?<=[a-z])state", " state", name))]
    columns = {_COLUMN_OF.get(word) for word in words if word not in _FILLERS}
    if len(columns) == 2 and None not in columns:  # As in `current left` or `next own state`.
        columns.discard("self")
    if not columns and _NOUNS.intersection(words):
        return "self"
    return columns.pop() if len(columns) == 1 else None


def order_named(names: Sequence[str]) -> Order | None:
    """Return the order of these names, or None unless they name each of the three inputs once."""
    order = tuple(column_named(name) or "" for name in names)
    return order if sorted(order) == sorted(STANDARD_ORDER) else None


def declares_order(line: str) -> bool:
    """Tell whether a line that gives an order does so in a form of the manual's, and not in prose.

    The forms are `order: self, left, right`, `[self][left][right]`, `rows: left, columns: right`,
    and a header, which is the names of the four columns and nothing else.
    """
    text = line[:500].strip(' \t#/*%".,;')
    form = _DECLARED_ORDER.fullmatch(text)
    if form and (not form["names"] or order_named(form["names"])):
        return True
    words = [word.lower() for word in _WORD.findall(form["names"] if form else text)]
    columns = [_COLUMN_OF.get(word) for word in words if word not in _FILLERS]
    is_header = "next" in columns and ":" not in text
    return None not in columns and len(columns) <= 4 and bool(form or is_header)


def role_named(name: str) -> str | None:
    """Return the role that a name such as GENERAL or STATE_FIRE gives to a constant or a state."""
    return _ROLE_OF_CONSTANT.get(_core(name))


def role_declared(key: str) -> str | None:
    """Return the role that a mapping's key declares, such as `soldier` or `firingState`."""
    return ROLE_OF.get(_core(key)) or role_named(key)


def means_unused(name: str) -> bool:
    """Tell whether a name such as NONE or `-` marks an entry that has no rule."""
    return bool(_UNUSED.fullmatch(_core(name)))


def means_any(name: str) -> bool:
    """Tell whether a name such as ANY seems meant to match every state."""
    return _core(name) in _ANY


def _core(name: str) -> str:
    """Return the name in lower case, without a prefix or suffix such as `state`."""
    return re.sub(r"^(state|st|s|cell)_|(?<=.)[_ ]?(state|symbol)$", "", name.lower())
