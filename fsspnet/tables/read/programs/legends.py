"""Which state each position of an array stands for, where its entries are not numbers."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Set

from fsspnet.model.errors import InputError
from fsspnet.tables.read.programs.constants import Names
from fsspnet.tables.read.programs.tokens import Comment
from fsspnet.tables.read.programs.values import Atom, Items, Value
from fsspnet.tables.read.vocabulary import role_named

Listing = tuple[list[str], int]
"""Names in some order, and their line."""


def commented_listings(comments: Iterable[Comment]) -> Iterator[Listing]:
    """Yield what may list the states, such as `rows and columns: Q, G, A` or `0 = Q, 1 = G`."""
    for comment, line in comments:
        text = re.sub(r"^(/\*+|//+|#+)|\*/$", "", comment[:2000])
        numbered = {
            int(at): name for at, name in re.findall(r"\b(\d{1,3}) ?[=:] ?([^\s,;]+)", text)
        }
        numbered |= {int(at): name for name, at in re.findall(r"([^\s,;]+) ?= ?(\d{1,3})\b", text)}
        if numbered and sorted(numbered) == list(range(len(numbered))):
            yield [numbered[at] for at in sorted(numbered)], line
        for part in re.split(r"[;:=\n(){}\[\]]|\b(?:are|order|states|columns)\b", text):
            words = re.findall(r"[^\s,'\"]+", re.sub(r"(?<=\w)\.\s*$", "", part))
            yield [word for word in words if word not in ("and", "the")], line


def check_numbering(comments: Iterable[Comment], names: Names, length: int) -> None:
    """Refuse a comment that lists an array's rows in another order than their constants have."""
    about_rows = (c for c in comments if re.search(r"(?i)\b(rows?|columns?)\b", c.text))
    for listed, line in commented_listings(about_rows):
        numbers = {
            at: names.constants[n].state for at, n in enumerate(listed) if n in names.constants
        }
        is_listing = 2 < length == len(listed) <= len(numbers) + 1
        if is_listing and any(isinstance(n, int) and n != at for at, n in numbers.items()):
            raise InputError(f"line {line} lists the rows in another order than their constants.")


def coded_listings(names: Names) -> Iterator[Listing]:
    """Yield what may list the states in code, such as `STATES = "QGA*"`, a mapping or an enum."""
    for literal in names.literals.values():
        if isinstance(literal, Atom):
            yield list(literal.text[:200]), literal.line
            continue
        items: Iterable[Value | None]
        if isinstance(literal, Items):
            items = literal.items
        else:
            numbered = {names.state(v): k for k, v in literal.pairs if isinstance(v, Atom)}
            items = [numbered.get(at) for at in range(len(literal.pairs))]
        states = [names.state(item) if isinstance(item, Atom) else None for item in items]
        if None not in states:
            yield list(map(str, states)), literal.line
    enums = defaultdict(list)
    for constant in names.constants.values():
        if constant.enum:
            is_text = isinstance(constant.state, str)
            enums[constant.enum].append(str(constant.state) if is_text else constant.name)
    yield from ((members, line) for line, members in enums.items())


def choose_legend(
    listings: Iterable[Listing], length: int, results: Set[str], line: int
) -> list[str]:
    """Return the listing that has a name for each index, and all results but the firing state.

    Raises InputError if none does, or if two that do disagree.
    """
    fitting: dict[tuple[str, ...], int] = {}
    for names, at in listings:
        beyond = set(names[length:])
        is_listing = len(set(names)) == len(names) >= length and beyond <= results
        if is_listing and len(results - set(names[:length])) <= 1 and results & set(names):
            fitting.setdefault(tuple(names[:length]), at)
    if not fitting:
        raise InputError(
            f"line {line}: nothing says which state each of the array's {length} rows and columns "
            "stands for. List them in a comment, as in `// rows and columns: Q, G, A, border`."
        )
    if len({tuple(role_named(name) or name for name in names[:-1]) for names in fitting}) > 1:
        first, second, *_ = fitting.values()
        raise InputError(f"lines {first} and {second} list the states in different orders.")
    return list(next(iter(fitting)))
