"""The keys of a scenario, each declared once with its reader, flag, help and default.

The command line makes its flags from `KEYS`, and `load_scenario` reads every value through it. To
add a key, add a line here. A test then names the places that must stay written out for type
checkers and readers: `Scenario`, settings.py and docs/reference.md.

`--help` imports this module, so the readers import whatever is slow only when they are called.
"""

import os
import shlex
import subprocess
from collections.abc import Callable, Iterable, Mapping
from enum import Enum
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Any, Final, NamedTuple

from fsspnet.files.graph_formats import GRAPH_FORMATS
from fsspnet.files.values import choice, seconds, switch, text, texts, whole_number
from fsspnet.model import limits
from fsspnet.model.engine import Engine
from fsspnet.model.errors import InputError, KeyName, blame
from fsspnet.tables.read.source import LAYOUTS, parse_order

if TYPE_CHECKING:
    from fsspnet.model.network import Size


class Context(NamedTuple):
    """What a reader may need besides the value."""

    folder: Path
    """Where a relative path starts."""
    earlier: Mapping[str, Any]
    """The values of the keys that come before this one in `KEYS`."""


Reader = Callable[[object, Context], object]


class ScenarioKey(NamedTuple):
    """How one key is read, and how the command line offers it."""

    read: Reader
    metavar: str | None
    """What the help calls the value. A switch has None."""
    help: str
    default: int | str | None = None
    """The value if the key is not given, or words for a default that depends on other keys."""
    flags: tuple[str, ...] = ()
    """The flag and its other spellings, if they are not just the key with hyphens."""
    repeats: bool = False
    """Whether the value is a list, for which the flag is given several times."""


def _alone(read: Callable[..., object], *arguments: object) -> Reader:
    """Return a reader that needs no context."""
    return lambda value, _: read(value, *arguments)


def _undirected(value: object, context: Context) -> bool:
    is_on = switch(value)
    if is_on and context.earlier.get("directed"):
        raise InputError("contradicts ", KeyName("directed"), ". Give one of the two.")
    return is_on


def _topology(value: object, context: Context) -> object:
    from fsspnet.files.topologies import topology_from

    keys = {key: given for key, given in context.earlier.items() if key in GRAPH_FILE_KEYS}
    return topology_from(value, context.folder, **keys)


def _size(value: object, _: Context) -> object:
    from fsspnet.files.sizes import parse_size

    return parse_size(value)


def _time(value: object, _: Context) -> str:
    from fsspnet.model.formula import Formula

    written = str(value) if isinstance(value, Formula) else text(value)
    if not written:
        raise InputError("must be 'minimal', 'fastest' or a formula, such as 'n^2'.")
    return written


def _start(value: object, _: Context) -> str:
    """Read a word or a node. Whether there is such a node is checked once the topology is known."""
    return ",".join(texts(value))


def _automaton(value: object, context: Context) -> object:
    from fsspnet.files.automata import anchor, or_kept_copy
    from fsspnet.model.automaton import Automaton
    from fsspnet.solutions.solution import Solution

    if isinstance(value, type) and issubclass(value, Automaton):
        return value()
    if isinstance(value, Automaton | Solution):
        return value
    reference = anchor(text(value), context.folder)
    return reference if context.folder == Path() else or_kept_copy(reference, context.folder)


def _rules(value: object, context: Context) -> object:
    from fsspnet.files.table_file import table_from

    return table_from(value, context.folder)


def _symbol(value: object, _: Context) -> str:
    """Read a state's name. Rules in Python may have the members of an enum as their states."""
    if isinstance(value, Enum) and not isinstance(value, str | int):
        return str(value.name)
    return str(value) if isinstance(value, Real) and not isinstance(value, int) else text(value)


_GRAPH_FILE: Final = {
    "directed": ScenarioKey(_alone(switch), None, "An edge list's links are one-way."),
    "undirected": ScenarioKey(
        _undirected, None, "Take every link as two-way. Two opposite arrows become one link."
    ),
    "graph_format": ScenarioKey(
        _alone(choice, GRAPH_FORMATS),
        "NAME",
        f"The reader for a graph's file: {', '.join(GRAPH_FORMATS)}.",
        "what the text looks like",
    ),
}
_READING: Final = {
    **{
        role: ScenarioKey(_symbol, "SYMBOL", f"A table's {role} symbol.", "what its file says")
        for role in ("general", "quiescent", "firing", "border")
    },
    "order": ScenarioKey(
        lambda value, _: parse_order(",".join(texts(value))),
        "ORDER",
        "The order of a table's inputs, as in self,left,right.",
        "what its file says, or else left,self,right",
    ),
    "table": ScenarioKey(
        _alone(whole_number, 1), "K", "Which table, from 1, if the file holds several."
    ),
    "layout": ScenarioKey(
        _alone(choice, LAYOUTS),
        "NAME",
        f"The reader for a table's file: {', '.join(LAYOUTS)}.",
        "what the text looks like",
    ),
}
_PROCESSES: Final = {
    "workers": ScenarioKey(
        _alone(whole_number, 1, limits.WORKERS), "K", "Split the cells among K processes."
    ),
    "timeout": ScenarioKey(_alone(seconds), "SECONDS", "How long a worker may hang.", 30),
    "join_timeout": ScenarioKey(
        _alone(seconds), "SECONDS", "How long to wait for the other processes to arrive.", 60
    ),
    "checkpoint_every": ScenarioKey(
        _alone(seconds), "SECONDS", "How often to save what `fsspnet resume` needs.", "about 30"
    ),
    "retries": ScenarioKey(
        _alone(whole_number, 0),
        "K",
        "When a worker is lost, go on from the last checkpoint, up to K times.",
        0,
    ),
}
KEYS: Final[Mapping[str, ScenarioKey]] = {
    "description": ScenarioKey(_alone(text), "TEXT", "A line for `fsspnet list`."),
    **_GRAPH_FILE,
    "topology": ScenarioKey(
        _topology,
        "NAME|FILE",
        "line, ring, square, torus or another that `fsspnet list` shows; "
        "or a file: a graph, a map, or TOML.",
        "line",
    ),
    "component": ScenarioKey(
        _alone(switch), None, "Run on the part of a graph that can synchronize with the general."
    ),
    "n": ScenarioKey(
        _size,
        "N",
        "The side, so that a square has n*n nodes; or sides, as in 4x6.",
        "8, or the topology's own",
        flags=("-n", "--n", "--size"),
    ),
    "time": ScenarioKey(
        _time,
        "TIME",
        "When to fire: minimal, fastest, or a formula such as 'n log n' or '3n^2+5'.",
        "minimal, but a table or your own automaton may fire at any time",
    ),
    "bits": ScenarioKey(
        _alone(whole_number, 1, limits.LINK_BITS),
        "C",
        "The bits that a link carries in a tick.",
        "as many as the automaton needs",
    ),
    "start": ScenarioKey(
        _start,
        "NODE",
        "The general: a node such as 3, 2,5 or Chicago; last; a line's ends or a square's "
        "corners; for verify, all.",
        "the first node",
    ),
    "automaton": ScenarioKey(
        _automaton, "FILE.py[:NAME]", "Your own automaton, in a Python file or as MODULE:NAME."
    ),
    "rules": ScenarioKey(
        _rules,
        "FILE[:NAME]",
        "A rule table's file, or halving or one-bit-line-19. FILE.py:NAME runs that file, and "
        "tabulates a function of (left, self, right), a mapping or a nested list.",
    ),
    **_READING,
    "as_is": ScenarioKey(_alone(switch), None, "Run a table on a ring without cutting it open."),
    "engine": ScenarioKey(
        lambda value, _: Engine(choice(value, list(map(str, Engine)))),
        "tasks|array|memo",
        "The emulator, or a fast engine that passes no messages.",
        "tasks",
    ),
    "memory": ScenarioKey(
        _alone(whole_number, 1, limits.MEMO_MIB),
        "MIB",
        "The most memory for the memo engine.",
        2048,
    ),
    "faults": ScenarioKey(
        _alone(texts),
        "FAULT",
        "'flip 3 right at 7', 'drop 3 right at 7', 'cut 3 right from 7 to 9', 'crash 3 at 7', "
        "'drop 1%', 'flip 1%' or 'delay 5ms'. May be repeated.",
        flags=("--fault",),
        repeats=True,
    ),
    "seed": ScenarioKey(_alone(whole_number, 0), "S", "For whatever is drawn at random.", 0),
    "max_ticks": ScenarioKey(
        _alone(whole_number, 1, limits.TICKS),
        "T",
        "Give up at this time.",
        "twice the expected time, or what small sizes suggest",
    ),
    "history": ScenarioKey(
        _alone(switch),
        None,
        "Keep every node's state and words at every tick.",
        "for small runs",
        flags=("--history/--no-history",),
    ),
    **_PROCESSES,
}
GRAPH_FILE_KEYS: Final = tuple(_GRAPH_FILE)
"""The keys that say how the file of a graph is read."""
READING_KEYS: Final = tuple(_READING)
"""The keys that say how the text of a rule table is read."""
REPAIR_KEYS: Final = ("topology", "as_is", "start", "time", "max_ticks")
"""The keys that say where and when a repaired table must fire."""
PROCESS_KEYS: Final = tuple(_PROCESSES)
"""The keys that say how a run is spread over processes, which cannot change its outcome."""


def read_sizes(sizes: object) -> "list[Size] | None":
    """Return the sizes in a text such as `2..9,12`, or in a Python iterable. None stays None."""
    from fsspnet.files.sizes import parse_sizes

    with blame(KeyName("sizes")):
        return None if sizes is None else parse_sizes(sizes_as_text(sizes))


def sizes_as_text(sizes: object) -> str:
    """Return sizes that were given in Python as the command line would have them."""
    listed = sizes if isinstance(sizes, Iterable) and not isinstance(sizes, str) else [sizes]
    return ",".join(
        "x".join(map(str, one)) if isinstance(one, list | tuple) else str(one) for one in listed
    )


def read_seconds(value: object) -> float | None:
    """Return the time that a command is allowed, or None if none is given."""
    with blame(KeyName("seconds")):
        return None if value is None else seconds(value)


def flag_for(key: str) -> str:
    """Return the usual flag for a key, or for any other option of a command."""
    flags = KEYS[key].flags if key in KEYS else ()
    return flags[0].partition("/")[0] if flags else f"--{key.replace('_', '-')}"


def flag_words(keys: Mapping[str, object]) -> list[str]:
    """Return the arguments that give these keys. One that is None or False is left out."""
    words = []
    for key, value in keys.items():
        if value is True:
            words.append(flag_for(key))
        elif value is not None and value is not False:
            words += [flag_for(key), ",".join(value) if isinstance(value, tuple) else str(value)]
    return words


def command_line(*words: str, **keys: object) -> str:
    """Return an fsspnet command that the user can paste.

    >>> command_line("verify", rules="my table.txt", as_is=True, start=None).count("--")
    2
    """
    return shell_line(["fsspnet", *words, *flag_words(keys)])


def shell_line(words: list[str]) -> str:
    """Join words into a command that the user can paste."""
    return subprocess.list2cmdline(words) if os.name == "nt" else " ".join(map(_quoted, words))


def _quoted(word: str) -> str:
    """Quote a word for the shell.

    Bytes that are not UTF-8 are written in octal, as $'...' allows.
    """
    try:
        word.encode()
    except UnicodeEncodeError:
        plain = set(range(32, 127)) - set(b"\\'")
        spelled = (chr(byte) if byte in plain else f"\\{byte:03o}" for byte in os.fsencode(word))
        return f"$'{''.join(spelled)}'"
    return shlex.quote(word)
