"""A scenario: everything that says what to run, from a TOML file, from flags, or both."""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import tomli_w

from fsspnet.files.automata import anchor, names_python_file, or_kept_copy, storable
from fsspnet.files.catalogue import is_path, named_files
from fsspnet.files.run_numbers import is_number, run_numbered
from fsspnet.files.sizes import parse_size
from fsspnet.files.table_file import TableFile, find_table
from fsspnet.files.text import read_text, spelled_out
from fsspnet.files.topologies import (
    NETWORK_FILE,
    TOPOLOGY_FILE,
    AnyTopology,
    topology_files,
    topology_from,
)
from fsspnet.files.values import (
    FORMAT,
    choice,
    known_keys,
    read_toml,
    seconds,
    switch,
    text,
    texts,
    whole_number,
)
from fsspnet.model import limits
from fsspnet.model.automaton import Automaton
from fsspnet.model.engine import Engine
from fsspnet.model.errors import InputError, blame, fold, suggest
from fsspnet.model.formula import Formula
from fsspnet.model.network import Size, plain_size
from fsspnet.solutions.solution import Solution
from fsspnet.tables.kept import KeptTable, kept_text, read_kept
from fsspnet.tables.read.source import Order, parse_order
from fsspnet.tables.table import ROLES

SCENARIO_FILE = "scenario.toml"
RULES_FILE = "rules.txt"
SETTLED_FILE = "settled.json"
FILE_NAMES = {SCENARIO_FILE, TOPOLOGY_FILE, NETWORK_FILE, RULES_FILE, SETTLED_FILE}
READING_KEYS = (*ROLES, "order", "table")
"""The keys that say how the text of a rule table is read."""


@dataclass(frozen=True)
class Scenario:
    """What to run. None stands for a key that was not given, whose default depends on others."""

    description: str | None = None
    topology: AnyTopology | None = None
    directed: bool | None = None
    component: bool | None = None
    n: Size | None = None
    time: str | None = None
    bits: int | None = None
    start: str | None = None
    automaton: str | Automaton | Solution | None = None
    rules: TableFile | None = None
    general: str | None = None
    quiescent: str | None = None
    firing: str | None = None
    border: str | None = None
    order: Order | None = None
    table: int | None = None
    as_is: bool | None = None
    engine: Engine | None = None
    memory: int | None = None
    faults: tuple[str, ...] | None = None
    seed: int | None = None
    max_ticks: int | None = None
    history: bool | None = None
    workers: int | None = None
    timeout: float | None = None
    join_timeout: float | None = None
    checkpoint_every: float | None = None
    retries: int | None = None
    origins: Mapping[str, str] = field(default_factory=dict, compare=False, repr=False)
    """Where each key was given, for error messages."""

    def blame(self, key: str) -> AbstractContextManager[None]:
        """Return a context that begins any InputError with the place where this key was given."""
        return blame(self.origins.get(key, ""))

    def settings(self) -> dict[str, Any]:
        """Return the keys that are set, as plain values."""
        values = {key: getattr(self, key) for key in _READERS}
        values["n"] = self.n and plain_size(self.n)
        return {key: _plain(value) for key, value in values.items() if value is not None}

    def table_source(self) -> dict[str, object]:
        """Return all that decides how the table is settled: its text's digest, and the keys."""
        given = {key: value for key in READING_KEYS if (value := getattr(self, key)) is not None}
        plain = {key: _plain(value) for key, value in given.items()}
        return {"sha256": self.rules and self.rules.digest, **plain}

    @property
    def kept_table(self) -> KeptTable | None:
        """Return the table as it was settled before, unless the text or a key has changed since."""
        kept = self.rules.kept if self.rules else None
        return kept if kept and kept.source == self.table_source() else None

    def files(self) -> dict[str, str]:
        """Return the name and text of the files that hold this scenario, needing no others."""
        settings, files = self.settings(), {}
        settings.pop("directed", None)  # The copy of the network says so itself.
        settings["defaults"] = [key for key in settings if key not in self.origins]
        if isinstance(self.automaton, str):
            settings["automaton"] = storable(self.automaton)
        if self.description is not None:
            settings["description"] = spelled_out(self.description)
        if self.topology is not None:
            settings["topology"], files = TOPOLOGY_FILE, topology_files(self.topology)
        if self.rules is not None:
            settings["rules"], files[RULES_FILE] = RULES_FILE, self.rules.text
        if kept := self.kept_table:
            files[SETTLED_FILE] = kept_text(kept)
        return {SCENARIO_FILE: tomli_w.dumps({"format": FORMAT} | settings), **files}


def load_scenario(
    reference: str | Path | None,
    overrides: Mapping[str, object],
    spell: Callable[[str], str] = str,
) -> Scenario:
    """Read the named scenario, if any, under `overrides`, whose keys `spell` names in errors."""
    flags = {
        key: value for key, value in known_keys(overrides, _READERS).items() if value is not None
    }
    given: dict[str, tuple[object, Path, str]] = {}
    if reference is not None and names_python_file(str(reference)):
        if "automaton" in flags:
            raise InputError(f"{reference} and {spell('automaton')} each name an automaton.")
        given["automaton"] = reference, Path(), ""
    elif reference is not None:
        path = find_scenario(str(reference))
        for key, value in _still_applying(path, flags).items():
            given[key] = value, path.parent, f"{path}, key {key!r}"
    given |= {key: (value, Path(), spell(key)) for key, value in flags.items()}
    values: dict[str, Any] = {}
    for key in filter(given.__contains__, _READERS):
        value, base, origin = given[key]
        with blame(origin):
            if key == "topology":
                values[key] = topology_from(value, base, directed=values.get("directed", False))
            else:
                values[key] = _READERS[key](value, base)
    scenario = Scenario(**values, origins={key: origin for key, (_, _, origin) in given.items()})
    if "rules" in given and "rules" not in flags:
        return _with_kept_table(scenario, given["rules"][1] / SETTLED_FILE)
    return scenario


def _with_kept_table(scenario: Scenario, path: Path) -> Scenario:
    """Add the settled table that a run has kept at this path, if the table is that run's copy."""
    rules = scenario.rules
    if rules is None or rules.path != path.with_name(RULES_FILE) or not path.is_file():
        return scenario
    saved = read_text(path, limits.SAVED_NETWORK_BYTES)
    with blame(str(path)):
        kept = read_kept(saved, scenario.table_source(), rules.text)
    return replace(scenario, rules=replace(rules, kept=kept))


def _still_applying(path: Path, flags: Mapping[str, object]) -> dict[str, object]:
    """Return the file's keys, less those that only suited what the flags have replaced."""
    saved = read_toml(path, KEYS)
    with blame(f"{path}, key 'defaults'"):
        defaults = texts(saved.pop("defaults", []))
    outdated = set(defaults) if flags else set()
    if "topology" in flags:
        outdated |= {"directed", "component"}
    if "rules" in flags or "automaton" in flags:
        outdated |= {"rules", "automaton", "as_is", *READING_KEYS}
    return {key: value for key, value in saved.items() if key not in outdated}


def find_scenario(reference: str) -> Path:
    """Return the path of a file, of a run's scenario, or of the scenario with this name."""
    files, name = named_files("scenarios"), fold(reference.removesuffix(".toml"))
    if name not in files and is_number(Path(reference)) and not Path(reference).exists():
        return run_numbered(Path(reference)) / SCENARIO_FILE
    if is_path(reference, Path()) or (name not in files and Path(reference).is_dir()):
        path = Path(reference)
        return path / SCENARIO_FILE if path.is_dir() else path
    if name not in files:
        raise InputError(f"there is no scenario or file {reference!r}. {suggest(name, files)}")
    return files[name]


def _start(value: object) -> str:
    """Read a word or a node. Whether there is such a node is checked once the topology is known."""
    coordinates = isinstance(value, list | tuple)
    return ",".join(texts(value)) if coordinates else text(value)


def _time(value: object) -> str:
    written = str(value) if isinstance(value, Formula) else text(value)
    if not written:
        raise InputError("must be 'minimal', 'fastest' or a formula, such as 'n^2'.")
    return written


def _automaton(value: object, base: Path) -> object:
    if isinstance(value, type) and issubclass(value, Automaton):
        return value()
    if isinstance(value, Automaton | Solution):
        return value
    reference = anchor(text(value), base)
    return reference if base == Path() else or_kept_copy(reference, base)


def _plain(value: object) -> object:
    if isinstance(value, Automaton | Solution):
        return f"<{type(value).__name__} object>"
    if isinstance(value, tuple):
        return list(value)
    return value if isinstance(value, int | float) else str(value)


_READERS: dict[str, Callable[[object, Path], Any]] = {
    "description": lambda value, _: text(value),
    "directed": lambda value, _: switch(value),
    "topology": topology_from,
    "component": lambda value, _: switch(value),
    "n": lambda value, _: parse_size(value),
    "time": lambda value, _: _time(value),
    "bits": lambda value, _: whole_number(value, 1, limits.LINK_BITS),
    "start": lambda value, _: _start(value),
    "automaton": _automaton,
    "rules": lambda value, base: find_table(text(value), base),
    **dict.fromkeys(ROLES, lambda value, _: text(value)),
    "order": lambda value, _: parse_order(",".join(texts(value))),
    "table": lambda value, _: whole_number(value, 1),
    "as_is": lambda value, _: switch(value),
    "engine": lambda value, _: Engine(choice(value, list(map(str, Engine)))),
    "memory": lambda value, _: whole_number(value, 1, limits.MEMO_MIB),
    "faults": lambda value, _: texts(value),
    "seed": lambda value, _: whole_number(value, 0),
    "max_ticks": lambda value, _: whole_number(value, 1, limits.TICKS),
    "history": lambda value, _: switch(value),
    "workers": lambda value, _: whole_number(value, 1, limits.WORKERS),
    "timeout": lambda value, _: seconds(value),
    "join_timeout": lambda value, _: seconds(value),
    "checkpoint_every": lambda value, _: seconds(value),
    "retries": lambda value, _: whole_number(value, 0),
}
KEYS = (*_READERS, "defaults")
