"""Find the topology that a user names, and save one in a run directory.

`topology_from` is the way in. It takes a name, a path or a networkx graph. A file in TOML is
described by its keys (`topology_keys.py`), and any other is read by the package `graphs`.
`topology_files` goes the other way, and `read_topology` opens what it saved.
"""

import sys
import tomllib
from collections.abc import Hashable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Any, Final, TypeGuard

import tomli_w

from fsspnet.files.catalogue import bare_name, is_path, named_files, shipped_folder
from fsspnet.files.graph_formats import GRAPH_FORMATS, GraphFlags, NetworkFormat
from fsspnet.files.graphs import format_of, parse_graph
from fsspnet.files.graphs.builder import GraphBuilder
from fsspnet.files.graphs.saved import network_json
from fsspnet.files.text import read_text, spelled_out
from fsspnet.files.topology_keys import KEYS, NETWORK_FILE, AnyTopology, TopologyKeys, described
from fsspnet.files.values import FORMAT, choice, known_keys, text, texts, whole_number
from fsspnet.model import limits
from fsspnet.model.errors import InputError, KeyName, blame, fold, suggest
from fsspnet.model.families import Family, Kind
from fsspnet.model.graph import Graph
from fsspnet.model.grid import Grid
from fsspnet.model.network import NodeId, node_text, plain_size

if TYPE_CHECKING:
    import networkx

__all__ = [
    "NETWORK_FILE",
    "TOPOLOGY_FILE",
    "AnyTopology",
    "TopologyFile",
    "find_topology",
    "known_topologies",
    "read_topology",
    "topology_files",
    "topology_from",
]

TOPOLOGY_FILE: Final = "topology.toml"
_RESERVED: Final = ("line", "ring", "one-way-ring", "square", "torus", "one-way-torus")
"""The names that always mean a file in a `topologies` folder. Any other shipped name gives way to
a user's path or alias, which may have been in use before that name was shipped."""
_NO_FLAGS: Final = GraphFlags()


@dataclass(frozen=True)
class TopologyFile:
    """A topology, with the other names and the description that its file gives it."""

    topology: AnyTopology
    aliases: tuple[str, ...] = ()
    description: str = ""


def topology_from(
    value: object,
    base: Path,
    *,
    directed: bool = False,
    undirected: bool = False,
    graph_format: str | None = None,
) -> AnyTopology:
    """Return the topology for a name, a path from `base`, a networkx graph, or a topology itself.

    `directed` makes one-way the links whose direction a file leaves open, `undirected` makes every
    link two-way, and `graph_format` names a graph file's reader. Each raises `InputError` for a
    topology that it cannot apply to.
    """
    if directed and undirected:
        raise InputError("give ", KeyName("directed"), " or ", KeyName("undirected"), ", not both.")
    named = NetworkFormat(choice(graph_format, GRAPH_FORMATS)) if graph_format else None
    if isinstance(value, Grid | Graph | Family):
        topology = value
    elif _is_networkx(value):
        topology = _from_networkx(value)
    else:
        # For `undirected` too the links are read as arrows, so that `a b` and `b a` become one.
        flags = GraphFlags(directed or undirected or None, named)
        topology = find_topology(text(value), base, flags)
    if named and not (isinstance(topology, Graph) and topology.reading):
        mend = f" is for graph files, and {topology} is not one. Leave it out."
        raise InputError(KeyName("graph_format"), mend)
    if directed and not _is_directed_graph(topology):
        raise InputError(
            f"--directed is for edge lists, and {topology} says itself which way its links go. "
            "Leave it out."
        )
    return _two_way(topology) if undirected else topology


def _two_way(topology: AnyTopology) -> AnyTopology:
    """Return the topology with two-way links, or raise `InputError` for a one-way shape."""
    if isinstance(topology, Graph):
        return topology.two_way()
    if topology.one_way if isinstance(topology, Grid) else _is_directed_graph(topology):
        mend = f" is for graphs, and {topology} is a one-way shape. Choose a two-way one."
        raise InputError(KeyName("undirected"), mend)
    return topology


def _is_directed_graph(topology: AnyTopology) -> bool:
    if isinstance(topology, Family):
        return topology.kind is Kind.OFFSETS
    return isinstance(topology, Graph) and topology.directed


def find_topology(
    reference: str, base: Path = Path(), flags: GraphFlags = _NO_FLAGS
) -> AnyTopology:
    """Return the topology with this name or alias, or in the file at this path from `base`.

    The first of these wins: a reserved name or one in `./topologies`, a path, an alias of the
    user's, and any other shipped name.
    """
    files, name = named_files("topologies"), fold(reference.removesuffix(".toml"))
    own = [path for path in files.values() if path.parent != shipped_folder("topologies")]
    named = None if reference.endswith(".toml") else files.get(name)
    if named and (name in _RESERVED or named in own):
        return _read_any(named, flags).topology
    if is_path(reference, base):
        return _read_any(base / reference, flags).topology
    for known in _readable([*own, named] if named else files.values(), flags):
        if name in map(fold, (known.topology.name, *known.aliases)):
            return known.topology
    raise InputError(f"there is no topology or file {reference!r}. {suggest(name, files)}")


def known_topologies() -> Iterator[TopologyFile]:
    """Yield every topology that can be asked for by name, leaving out broken files."""
    return _readable(named_files("topologies").values(), _NO_FLAGS)


def _readable(paths: Iterable[Path], flags: GraphFlags) -> Iterator[TopologyFile]:
    for path in paths:
        with suppress(InputError):  # A broken file is reported when it is asked for.
            yield _read_any(path, flags)


def read_topology(path: Path) -> TopologyFile:
    """Open the topology that a run directory keeps.

    The directory may be a stranger's, so it may name no file but its own network.json.
    """
    keys = _keys(path, read_text(path))
    if "graph" in keys.values:
        raise InputError(f"{path}, key 'graph': a saved topology cannot name another file.")
    return _from_keys(keys, _NO_FLAGS)


def _read_any(path: Path, flags: GraphFlags) -> TopologyFile:
    """Read a topology file or a graph file, whichever the content shows it to be."""
    content = read_text(path, limits.GRAPH_FILE_BYTES)
    may_be_keys = flags.format is None or path.suffix == ".toml"
    if may_be_keys and format_of(content) is NetworkFormat.TOML:
        return _from_keys(_keys(path, content), flags)
    with blame(str(path)):
        return TopologyFile(parse_graph(content, bare_name(path), flags))


def _keys(path: Path, content: str) -> TopologyKeys:
    """Parse a topology file, refusing unknown keys and a format that is too new."""
    with blame(str(path)):
        try:
            keys = TopologyKeys(path, known_keys(tomllib.loads(content), KEYS))
        except InputError as error:
            is_scenario = "topology" in tomllib.loads(content)
            mend = "is a scenario, not a topology. Give it without ", KeyName("topology"), "."
            raise InputError(*mend) if is_scenario else error from None
        except (ValueError, RecursionError) as error:
            raise InputError(
                f"is not valid TOML: {error}. Write one key a line, as in dimensions = 2. "
                "A path with backslashes needs single quotes, and a rule table needs --rules."
            ) from error
    if keys.read("format", lambda value: whole_number(value, 1), FORMAT) > FORMAT:
        raise InputError(
            f"{path}, key 'format': this fsspnet reads formats up to {FORMAT}. Upgrade it."
        )
    return keys


def _from_keys(keys: TopologyKeys, flags: GraphFlags) -> TopologyFile:
    return TopologyFile(
        described(keys, flags),
        keys.read("aliases", texts, []),
        keys.read("description", text, ""),
    )


def topology_files(topology: AnyTopology) -> dict[str, str]:
    """Return the name and the text of each file that saves the topology. They need no others."""
    keys: dict[str, object] = {"format": FORMAT, "name": spelled_out(str(topology))}
    if isinstance(topology, Graph):
        keys["network"] = NETWORK_FILE
        return {TOPOLOGY_FILE: tomli_w.dumps(keys), NETWORK_FILE: network_json(topology)}
    if isinstance(topology, Grid):
        direction = "one-way" if topology.one_way else "two-way"
        keys |= {"dimensions": topology.dimensions, "wrap": topology.wraps, "direction": direction}
    elif topology.kind is Kind.OFFSETS:
        keys["offsets"] = topology.offsets
    else:
        keys["family"] = str(topology.kind)
        if topology.kind is Kind.RANDOM:
            keys |= {"degree": topology.degree, "seed": topology.seed}
    if topology.default_size != type(topology).default_size:
        keys["n"] = plain_size(topology.default_size)
    return {TOPOLOGY_FILE: tomli_w.dumps(keys)}


def _is_networkx(value: object) -> TypeGuard["networkx.Graph[Any]"]:
    """Tell whether the value is a networkx graph, without the cost of importing networkx."""
    module = sys.modules.get("networkx")
    return module is not None and isinstance(value, module.Graph)


def _from_networkx(graph: "networkx.Graph[Any]") -> Graph:
    builder, ids = GraphBuilder(), _ids(graph)
    for node, attributes in graph.nodes(data=True):
        builder.describe(ids[node], attributes)
    for source, target in graph.edges():
        builder.add_link(ids[source], ids[target], one_way=graph.is_directed())
    return builder.graph(str(graph.name or "graph"))


def _ids(nodes: Iterable[Hashable]) -> dict[Hashable, NodeId]:
    """Give each networkx node an id. If two are written alike, the later one gets a suffix."""
    ids: dict[Hashable, NodeId] = {}
    taken = {""}
    for cell, node in enumerate(nodes):
        chosen = _node_id(node)
        while node_text(chosen).strip() in taken:
            chosen = f"{node_text(chosen)}#{cell}"
        ids[node] = chosen
        taken.add(node_text(chosen).strip())
    return ids


def _node_id(node: object) -> NodeId:
    """Return an integer or a tuple of integers as it is, and any other node as its text."""
    if isinstance(node, tuple) and node and all(map(_is_integer, node)):
        return tuple(map(int, node))
    return int(node) if _is_integer(node) else str(node)


def _is_integer(value: object) -> TypeGuard[Integral]:
    return (
        isinstance(value, Integral) and not isinstance(value, bool) and int(value).bit_length() < 64
    )
