"""The keywords of the Python API, for type checkers. files/keys.py says what each means."""

from collections.abc import Callable, Mapping, Sequence
from enum import Enum
from pathlib import Path
from typing import Any, TypeAlias, TypedDict

from fsspnet.model.automaton import Automaton
from fsspnet.solutions.solution import Solution

GivenRules: TypeAlias = str | Path | Callable[..., object] | Mapping[Any, Any] | Sequence[Any]
"""A table's file or name, `file.py:name`, or a function, a mapping or a nested list."""


class TableSettings(TypedDict, total=False):
    """How to read a rule table's file."""

    general: str | float | Enum
    quiescent: str | float | Enum
    firing: str | float | Enum
    border: str | float | Enum
    order: str | Sequence[str]
    table: int
    layout: str


class ModelSettings(TableSettings, total=False):
    """What runs, and from which general."""

    bits: int
    start: str | int | Sequence[int]
    directed: bool
    undirected: bool
    graph_format: str
    component: bool
    automaton: str | Automaton | Solution
    rules: GivenRules
    as_is: bool


class SweepSettings(ModelSettings, total=False):
    topology: str | Path | object
    seed: int
    time: str
    engine: str
    memory: int
    max_ticks: int


class SearchSettings(TableSettings, total=False):
    time: str
    rules: GivenRules


class RepairSettings(TableSettings, total=False):
    topology: str
    as_is: bool
    start: str | int
    time: str
    max_ticks: int


class ProcessSettings(TypedDict, total=False):
    workers: int
    timeout: float
    join_timeout: float
    checkpoint_every: float
    retries: int


class Settings(SweepSettings, ProcessSettings, total=False):
    """A scenario's keys. They override its file, as flags do."""

    n: int | str | Sequence[int]
    faults: str | Sequence[str]
    history: bool


class Appearance(TypedDict, total=False):
    title: str | bool | None
    legend: bool
    size: str | tuple[float, float]
    colours: str | Mapping[str, object]
    colors: str | Mapping[str, object]
    greyscale: bool
    grayscale: bool


class RulePictureOptions(Appearance, TableSettings, total=False):
    start: str | int


class PictureOptions(Appearance, total=False):
    times: str | range | tuple[int | None, int | None]
    cells: str | range | tuple[int | None, int | None] | Sequence[str | range | tuple[int, int]]
    steps: bool
