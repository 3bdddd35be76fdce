"""Turn the keys of a topology file into the topology that they describe.

    dimensions = 2
    wrap = [true, false]
    direction = "two-way"
    n = "3x8"

One key, here `dimensions`, says what kind of network the file holds. `_KINDS` lists the kinds.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Final, TypeAlias, TypeVar

from fsspnet.files.catalogue import bare_name
from fsspnet.files.graph_formats import GraphFlags
from fsspnet.files.graphs import parse_graph
from fsspnet.files.graphs.builder import GraphBuilder, plain_id
from fsspnet.files.graphs.saved import parse_saved
from fsspnet.files.graphs.text_map import parse_map
from fsspnet.files.sizes import parse_size
from fsspnet.files.text import read_text
from fsspnet.files.values import choice, switch, text, whole_number
from fsspnet.model import limits
from fsspnet.model.errors import InputError, blame
from fsspnet.model.families import Family, Kind
from fsspnet.model.graph import Graph
from fsspnet.model.grid import Grid
from fsspnet.model.network import NodeId, Size

AnyTopology: TypeAlias = Grid | Graph | Family
T = TypeVar("T")

NETWORK_FILE: Final = "network.json"
_GRID_EXAMPLES: Final = {"dimensions": "1", "wrap": "false", "direction": '"two-way"'}
_KINDS: Final = {
    "dimensions": ("wrap", "direction", "n"),
    "family": ("degree", "seed", "n"),
    "offsets": ("n",),
    "links": ("nodes", "direction"),
    "map": (),
    "graph": ("direction",),
    "network": (),
}
"""Each key that says what kind of topology a file holds, and the keys that may go with it."""
_COMMON: Final = ("name", "aliases", "description", "format")
KEYS: Final = tuple(
    dict.fromkeys([*_COMMON, *_KINDS, *(key for keys in _KINDS.values() for key in keys)])
)


@dataclass(frozen=True)
class TopologyKeys:
    """The values in one topology file, with the file's path for error messages."""

    path: Path
    values: Mapping[str, object]

    def read(self, key: str, reader: Callable[[object], T], default: object = None) -> T:
        """Return what `reader` makes of the key's value. An error names the file and the key."""
        with blame(f"{self.path}, key {key!r}"):
            return reader(self.values.get(key, default))


def described(keys: TopologyKeys, flags: GraphFlags) -> AnyTopology:
    """Return the topology that the keys describe, refusing keys that do not go together."""
    kind = next((key for key in _KINDS if key in keys.values), "dimensions")
    for key in keys.values:
        if key not in (*_COMMON, kind, *_KINDS[kind]):
            if kind not in keys.values:
                owner = next(owner for owner, others in _KINDS.items() if key in others)
                raise InputError(f"{keys.path}: the key {key!r} needs the key {owner!r}.")
            raise InputError(f"{keys.path}: the key {key!r} does not go with {kind!r}. Remove one.")
    name = keys.read("name", text, bare_name(keys.path))
    if "direction" in keys.values:
        flags = flags._replace(directed=keys.read("direction", _is_one_way))
    match kind:
        case "dimensions":
            return _grid(keys, name, one_way=bool(flags.directed))
        case "family" | "offsets":
            return _family(keys, name)
        case "links":
            return _listed(keys, name, directed=bool(flags.directed))
        case "map":
            return keys.read("map", lambda drawing: parse_map(_drawing(drawing), name))
        case "graph":
            return _graph_file(keys, name, flags)
    return _saved_copy(keys, name)


def _is_one_way(value: object) -> bool:
    return choice(value, ["two-way", "one-way"]) == "one-way"


def _grid(keys: TopologyKeys, name: str, *, one_way: bool) -> Grid:
    for key, example in _GRID_EXAMPLES.items():
        if key not in keys.values:
            raise InputError(
                f"{keys.path}: the key {key!r} is missing. Add, say, {key} = {example}."
            )
    dimensions = keys.read("dimensions", lambda value: whole_number(value, 1, 3))
    grid = Grid(keys.read("wrap", lambda value: _wraps(value, dimensions)), one_way, name)
    size = keys.read("n", lambda n: grid.network(parse_size(n)).size, grid.default_size)
    return replace(grid, default_size=size)


def _wraps(value: object, dimensions: int) -> tuple[bool, ...]:
    wraps = tuple(map(switch, value if isinstance(value, list) else [value] * dimensions))
    if len(wraps) != dimensions:
        raise InputError(f"must be true, false, or a list of {dimensions}, one for each axis.")
    return wraps


def _family(keys: TopologyKeys, name: str) -> Family:
    size = keys.read("n", _one_number, Family.default_size)
    if "offsets" in keys.values:
        return Family(Kind.OFFSETS, name, size, offsets=keys.read("offsets", _offsets))
    kinds = [str(kind) for kind in Kind if kind is not Kind.OFFSETS]
    kind = Kind(keys.read("family", lambda value: choice(value, kinds)))
    if kind is not Kind.RANDOM and (extra := keys.values.keys() & {"degree", "seed"}):
        raise InputError(f"{keys.path}: the key {min(extra)!r} is only for the family 'random'.")
    seed = keys.read("seed", lambda value: whole_number(value, 0), Family.seed)
    return Family(kind, name, size, keys.read("degree", _degree, Family.degree), seed)


def _one_number(value: object) -> Size:
    size = parse_size(value)
    if not isinstance(size, int):
        raise InputError("must be one number, since only a grid has sides.")
    return size


def _degree(value: object) -> int:
    degree = whole_number(value, 2, limits.LINKS)
    if degree % 2:
        raise InputError("must be even, since the graph is made of rings through all its nodes.")
    return degree


def _offsets(value: object) -> tuple[int, ...]:
    """Return the offsets in order and without 0, since a cell needs no link to read itself."""
    written = _list(value, "[-2, -1, 1]")
    offsets = {whole_number(offset, -limits.LINKS, limits.LINKS) for offset in written} - {0}
    if not 0 < len(offsets) <= limits.OFFSETS:
        raise InputError(f"must have 1 to {limits.OFFSETS} offsets other than 0.")
    return tuple(sorted(offsets))


def _list(value: object, example: str) -> list[object]:
    if not isinstance(value, list):
        raise InputError(f"must be a list, such as {example}.")
    return value


def _listed(keys: TopologyKeys, name: str, *, directed: bool) -> Graph:
    """Build the graph that the keys `links` and `nodes` spell out."""
    builder = GraphBuilder()
    with blame(f"{keys.path}, key 'nodes'"):
        for node in map(_node, _list(keys.values.get("nodes", []), '["a", "b"]')):
            if node in builder:
                raise InputError(f"{node!r} is listed twice. Keep one.")
            builder.add_node(node)
    with blame(f"{keys.path}, key 'links'"):
        for link in _list(keys.values["links"], '[["a", "b"], ["b", "c"]]'):
            if not isinstance(link, list) or len(link) != 2:
                raise InputError(f'each link is two nodes, such as ["a", "b"], not {link!r}.')
            source, target = map(_node, link)
            for node in (source, target):
                if "nodes" in keys.values and node not in builder:
                    raise InputError(f"{node!r} is not among the nodes. Add it there.")
            builder.add_link(source, target, one_way=directed)
        return builder.graph(name)


def _node(value: object) -> NodeId:
    return plain_id(text(value))


def _drawing(value: object) -> str:
    if isinstance(value, list) and all(isinstance(row, str) for row in value):
        return "\n".join(value)
    if not isinstance(value, str):
        raise InputError('must be a drawing between """ and """.')
    return value


def _graph_file(keys: TopologyKeys, name: str, flags: GraphFlags) -> Graph:
    """Read the file that the key `graph` names, by a path from the topology file's folder."""
    with blame(f"{keys.path}, key 'graph'"):
        path = keys.path.parent / text(keys.values["graph"])
        content = read_text(path, limits.GRAPH_FILE_BYTES)
        with blame(str(path)):
            graph = parse_graph(content, name, flags)
    if "direction" in keys.values and graph.directed != flags.directed:
        raise InputError(f"{keys.path}, key 'direction': {path} says otherwise. Remove the key.")
    return graph


def _saved_copy(keys: TopologyKeys, name: str) -> Graph:
    """Read the network.json beside the topology file, refusing any other name or a link."""
    path = keys.path.with_name(NETWORK_FILE)
    if keys.values["network"] != NETWORK_FILE or path.is_symlink():
        raise InputError(
            f"{keys.path}, key 'network': is for a run's own copy, the plain file {NETWORK_FILE} "
            "beside it. Name any other file with the key 'graph'."
        )
    content = read_text(path, limits.SAVED_NETWORK_BYTES)
    with blame(str(path)):
        return parse_saved(content, name)
