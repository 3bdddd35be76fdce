"""A scenario: everything that says what to run, from a TOML file, from flags, or both."""

from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from os.path import lexists
from pathlib import Path
from typing import Any

import tomli_w

from fsspnet.files.automata import HASH_FILE, names_python_file, storable
from fsspnet.files.catalogue import is_path, named_files
from fsspnet.files.code_guard import note_run
from fsspnet.files.keys import GRAPH_FILE_KEYS, KEYS, READING_KEYS, Context
from fsspnet.files.run_numbers import is_number, run_numbered
from fsspnet.files.table_file import TableFile
from fsspnet.files.text import read_text, spelled_out
from fsspnet.files.topologies import (
    NETWORK_FILE,
    TOPOLOGY_FILE,
    AnyTopology,
    topology_files,
)
from fsspnet.files.values import (
    FORMAT,
    known_keys,
    read_toml,
    texts,
)
from fsspnet.model import limits
from fsspnet.model.automaton import Automaton
from fsspnet.model.engine import Engine
from fsspnet.model.errors import InputError, KeyName, blame, fold, suggest
from fsspnet.model.logged import collected_warnings
from fsspnet.model.network import Size, plain_size
from fsspnet.solutions.solution import Solution
from fsspnet.tables.kept import KeptTable, kept_text, read_kept
from fsspnet.tables.read.source import Order

SCENARIO_FILE = "scenario.toml"
RUN_FILE = "run.json"
RULES_FILE = "rules.txt"
SETTLED_FILE = "settled.json"
FILE_NAMES = {SCENARIO_FILE, TOPOLOGY_FILE, NETWORK_FILE, RULES_FILE, SETTLED_FILE}
FILE_KEYS = (*KEYS, "defaults")
"""The keys that a scenario's file may have."""


@dataclass(frozen=True)
class Scenario:
    """What to run. None stands for a key that was not given, whose default depends on others."""

    description: str | None = None
    topology: AnyTopology | None = None
    directed: bool | None = None
    undirected: bool | None = None
    graph_format: str | None = None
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
    layout: str | None = None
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
    origins: Mapping[str, str | KeyName] = field(default_factory=dict, compare=False, repr=False)
    """Where each key was given, for error messages."""
    warnings: tuple[str, ...] = field(default=(), compare=False, repr=False)
    """What was warned of while its files were read and its network was settled."""

    def blame(self, key: str) -> AbstractContextManager[None]:
        """Return a context that begins any InputError with the place where this key was given."""
        return blame(self.origins.get(key, ""))

    @property
    def automaton_reference(self) -> str | None:
        """The `file.py:name` or `module:name` of the user's automaton, if it was given so."""
        return self.automaton if isinstance(self.automaton, str) else None

    @property
    def has_python_rules(self) -> bool:
        """Whether reading the table would run the user's code."""
        return self.rules is not None and self.rules.code is not None

    @property
    def has_automaton_object(self) -> bool:
        """Whether the automaton was given as an object, which can be neither saved nor sent."""
        return not isinstance(self.automaton, str | None)

    def given(self, keys: Iterable[str]) -> dict[str, Any]:
        """Return the values of those of these keys that are set."""
        return {key: value for key in keys if (value := getattr(self, key)) is not None}

    def or_default(self, key: str) -> Any:
        """Return the key's value, or else its default, for a key whose default is a number."""
        value = getattr(self, key)
        return KEYS[key].default if value is None else value

    def files_read(self) -> list[Path]:
        """Return the paths that may hold the table or automaton, so that none is overwritten."""
        paths = [self.rules.path] if self.rules and self.rules.path.exists() else []
        if isinstance(self.automaton, str):
            paths += [Path(self.automaton), Path(self.automaton.rpartition(":")[0])]
        return paths

    def settings(self) -> dict[str, Any]:
        """Return the keys that are set, as plain values."""
        values = {key: getattr(self, key) for key in KEYS}
        values["n"] = self.n and plain_size(self.n)
        return {key: _plain(value) for key, value in values.items() if value is not None}

    def table_source(self) -> dict[str, object]:
        """Return all that decides how the table is settled: its text's digest, and the keys."""
        plain = {key: _plain(value) for key, value in self.given(READING_KEYS).items()}
        return {"sha256": self.rules and self.rules.digest, **plain}

    @property
    def kept_table(self) -> KeptTable | None:
        """Return the table as it was settled before, unless the text or a key has changed since."""
        kept = self.rules.kept if self.rules else None
        return kept if kept and kept.source == self.table_source() else None

    def files(self) -> dict[str, str]:
        """Return the name and text of the files that hold this scenario, needing no others."""
        settings, files = self.settings(), {}
        for key in GRAPH_FILE_KEYS:  # The copy of the network speaks for itself.
            settings.pop(key, None)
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


def load_scenario(reference: str | Path | None, overrides: Mapping[str, object]) -> Scenario:
    """Read the named scenario, if any, under `overrides`. One that is None overrides nothing.

    No Python code that it names is run before the scenario is planned.
    """
    flags = {key: value for key, value in known_keys(overrides, KEYS).items() if value is not None}
    given: dict[str, tuple[object, Path, str | KeyName]] = {}
    run_dir = None
    if reference is not None and names_python_file(str(reference)):
        if "automaton" in flags:
            raise InputError(f"{reference} and ", KeyName("automaton"), " each name an automaton.")
        given["automaton"] = reference, Path(), ""
    elif reference is not None:
        path = find_scenario(str(reference))
        if is_run_dir(path.parent) or Path(reference) == path.parent:
            run_dir = path.parent
        for key, value in _still_applying(path, flags).items():
            given[key] = value, path.parent, f"{path}, key {key!r}"
    given |= {key: (value, Path(), KeyName(key)) for key, value in flags.items()}
    values: dict[str, Any] = {}
    with collected_warnings() as warnings:
        for key in filter(given.__contains__, KEYS):
            value, base, origin = given[key]
            with blame(origin):
                values[key] = KEYS[key].read(value, Context(base, values))
    if "rules" in values and values["rules"].code:
        as_given = {key: value for key, (value, _, _) in given.items()}
        values["rules"] = values["rules"].with_keys(values, as_given)
        values.setdefault("layout", "list")
    origins = {key: origin for key, (_, _, origin) in given.items()}
    scenario = Scenario(**values, origins=origins, warnings=tuple(warnings))
    if run_dir:
        _note_code_of(run_dir, scenario, flags)
    if "rules" in given and "rules" not in flags:
        return _with_kept_table(scenario, given["rules"][1] / SETTLED_FILE)
    return scenario


def is_run_dir(folder: Path) -> bool:
    """Tell whether the folder holds a scenario beside a file that only a run has."""
    names = {name for name in (SCENARIO_FILE, RUN_FILE, HASH_FILE) if lexists(folder / name)}
    return SCENARIO_FILE in names and len(names) > 1


def _note_code_of(run_dir: Path, scenario: Scenario, flags: Mapping[str, object]) -> None:
    """Tell the guard of the code that the run's file names, and the user's flags do not."""
    if scenario.automaton_reference and "automaton" not in flags:
        note_run(scenario.automaton_reference, run_dir)
    if scenario.rules and scenario.rules.code and "rules" not in flags:
        note_run(scenario.rules.code.reference, run_dir)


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
    saved = read_toml(path, FILE_KEYS)
    with blame(f"{path}, key 'defaults'"):
        defaults = texts(saved.pop("defaults", []))
    outdated = set(defaults) if flags else set()
    if "topology" in flags:
        outdated |= {*GRAPH_FILE_KEYS, "component"}
    if flags.get("directed") or flags.get("undirected"):
        outdated |= {"directed", "undirected"}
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


def _plain(value: object) -> object:
    if isinstance(value, Automaton | Solution):
        return f"<{type(value).__name__} object>"
    if isinstance(value, tuple):
        return list(value)
    return value if isinstance(value, int | float) else str(value)
