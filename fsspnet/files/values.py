"""Read TOML files, and check the values that come from them, from flags or from Python.

Each reader of a value accepts what people plainly mean, such as "8" or 8.0 for 8. Otherwise it
raises an `InputError` such as "must be at least 2.", and the caller adds the name of the key.
"""

import re
import tomllib
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Final

from fsspnet.files.text import read_text
from fsspnet.model.errors import InputError, blame, fold, suggest

FORMAT: Final = 1
"""The version of the scenario and topology formats."""


def read_toml(path: Path, keys: Collection[str]) -> dict[str, object]:
    """Return the file's values, with each key spelt as in `keys`.

    The key `format` is left out. Raise `InputError` if it is newer than `FORMAT`, or if the file is
    empty, is not TOML or has an unknown key.
    """
    content = read_text(path)
    with blame(str(path)):
        try:
            table = tomllib.loads(content)
        except (ValueError, RecursionError) as error:
            raise InputError(
                f"is not valid TOML: {error}. Write one key a line, as in n = 8 or name = 'text'. "
                "A path with backslashes needs single quotes, and a rule table needs --rules."
            ) from error
        if not table:
            raise InputError("has no keys. Write one a line, as in n = 8.")
        values = known_keys(table, [*keys, "format"])
    with blame(f"{path}, key 'format'"):
        if whole_number(values.pop("format", FORMAT), 1) > FORMAT:
            raise InputError(f"this fsspnet reads formats up to {FORMAT}. Upgrade it.")
    return values


def known_keys(table: Mapping[str, object], keys: Collection[str]) -> dict[str, object]:
    """Return the table with each key spelt as in `keys`, so that `Max-Ticks` finds `max_ticks`.

    Raise `InputError` for a key that is unknown, or that is there in two spellings.
    """
    spelling = {fold(key): key for key in keys}
    values: dict[str, object] = {}
    for written, value in table.items():
        key = spelling.get(fold(written))
        if key is None:
            raise InputError(f"unknown key {written!r}. {suggest(written.lower(), keys)}")
        if key in values:
            raise InputError(f"the key {key!r} is given twice. Keep one.")
        values[key] = value
    return values


def whole_number(value: object, least: int, most: int = 10**18) -> int:
    if isinstance(value, str) and re.fullmatch(r"\s*[+-]?\d{1,30}\s*", value):
        value = int(value)
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise InputError(f"must be a whole number, not {value!r}.")
    number: int = value.__index__()
    if number < least:
        raise InputError(f"must be at least {least}.")
    if number > most:
        raise InputError(f"must be at most {most:,}.")
    return number


def seconds(value: object) -> float:
    try:
        number = float(text(value) if not isinstance(value, float) else value)
    except ValueError:
        number = 0
    if not 0 < number <= 10**7:
        raise InputError(f"must be a number of seconds, such as 30 or 0.5, not {value!r}.")
    return number


def switch(value: object) -> bool:
    """Return the truth value of true, false, yes or no, in any letter case."""
    word = fold(str(value))
    if word not in ("true", "false", "yes", "no"):
        raise InputError(f"must be true or false, not {value!r}.")
    return word in ("true", "yes")


def text(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | Path):
        raise InputError(f"must be text in quotes, not {value!r}.")
    return str(value).strip()


def texts(value: object) -> tuple[str, ...]:
    """Return the texts in a list. A single text counts as a list of one."""
    return tuple(map(text, value if isinstance(value, list | tuple) else [value]))


def choice(value: object, choices: Collection[str]) -> str:
    """Return the one of `choices` that the value spells, in any case and with any separators."""
    word = fold(text(value))
    if word not in choices:
        raise InputError(f"{text(value)!r} is not known. {suggest(word, choices)}")
    return word
