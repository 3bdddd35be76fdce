"""The names of the formats that hold a network, apart from their readers, which load slowly."""

from enum import StrEnum
from typing import Final, NamedTuple


class NetworkFormat(StrEnum):
    EDGE_LIST = "edge-list"
    COUNTED_EDGE_LIST = "counted-edge-list"
    ADJACENCY_LIST = "adjacency-list"
    ADJACENCY_MATRIX = "adjacency-matrix"
    GML = "gml"
    GRAPHML = "graphml"
    GEXF = "gexf"
    DOT = "dot"
    NODE_LINK = "node-link"
    MAP = "map"
    TOML = "toml"
    SAVED = "saved"


_OUR_OWN: Final = (NetworkFormat.TOML, NetworkFormat.SAVED)
GRAPH_FORMATS: Final = tuple(str(each) for each in NetworkFormat if each not in _OUR_OWN)
"""The names that `--graph-format` takes."""


class GraphFlags(NamedTuple):
    """What the user says about how to read a graph."""

    directed: bool | None = None
    """Whether links are one-way where the file leaves that open, or None if nobody has said."""
    format: NetworkFormat | None = None
