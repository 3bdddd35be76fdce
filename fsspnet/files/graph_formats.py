"""The names of the formats that hold a network, apart from their readers, which load slowly."""

from enum import StrEnum
from typing import Final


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
