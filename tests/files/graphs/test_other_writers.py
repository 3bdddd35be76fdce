"""What networkx, pandas and numpy write is read as the same graph, refused, or warned of."""

import io
import re
from contextlib import suppress

import networkx
import numpy
import pytest

from fsspnet import InputError
from tests.files.graphs.reading import ids, read, refusal
from tests.support import mostly_in_the_sweep


def sample(seed, kind):
    """Return a small connected graph with weights, whose nodes are numbers or words."""
    shapes = [
        networkx.lollipop_graph(3, 3),
        networkx.path_graph(4),
        networkx.star_graph(3),
        networkx.cycle_graph(3),
        networkx.complete_graph(4),
    ]
    shape = (
        shapes[seed] if seed < 5 else networkx.connected_watts_strogatz_graph(seed, 4, 0.5, 9, seed)
    )
    name = {"from 0": int, "from 1": lambda node: node + 1, "words": "n{}".format}[kind]
    graph = networkx.Graph()
    graph.add_nodes_from(map(name, shape))
    for at, (one, other) in enumerate(shape.edges):
        graph.add_edge(name(one), name(other), weight=1 + (at * at + seed) % 4)
    return graph


def written(write, *arguments, **options):
    file = io.BytesIO()
    write(*arguments, file, **options)
    return file.getvalue()


def matrix_text(graph, **options):
    file = io.BytesIO()
    numpy.savetxt(file, networkx.to_numpy_array(graph), **options)
    return file.getvalue()


def is_same(found, graph):
    """Compare by the nodes' names, or by their order if a matrix has not kept the names."""
    names = ids(found) if set(ids(found)) == set(graph) else list(graph)
    if len(names) != len(found.nodes) or found.directed != graph.is_directed():
        return False
    ends = list if found.directed else sorted
    pairs = [ends((names[one], names[other])) for one, _, other, _ in found.links]
    return sorted(pairs) == sorted(map(ends, graph.edges()))


GRAPHS = pytest.mark.parametrize("seed", mostly_in_the_sweep(range(12), 0))
KINDS = pytest.mark.parametrize("kind", ["from 0", "from 1", "words"])


@GRAPHS
@KINDS
@pytest.mark.parametrize("directed", [False, True])
def test_what_networkx_and_numpy_write_is_the_same_graph(caplog, seed, kind, directed):
    graph = sample(seed, kind)
    if directed:
        graph = graph.to_directed()
        graph.remove_edges_from(list(sample(seed, kind).edges)[1:])
    texts = [matrix_text(graph), matrix_text(graph, fmt="%d", delimiter=",")]
    for mark in " ,\t":
        texts += [
            written(networkx.write_edgelist, graph, delimiter=mark),
            written(networkx.write_edgelist, graph, delimiter=mark, data=False),
            written(networkx.write_weighted_edgelist, graph, delimiter=mark),
            written(networkx.write_adjlist, graph, delimiter=mark),
            written(networkx.write_multiline_adjlist, graph, delimiter=mark),
        ]
    for text in texts:
        caplog.clear()
        assert is_same(read(text, directed=directed), graph), text
        begins_like_a_header = re.match(rb"0[,\t]1[,\t]2\n", text)  # as pandas writes one
        assert directed or begins_like_a_header or not caplog.text, text


@GRAPHS
@KINDS
def test_what_pandas_writes_is_never_silently_misread(caplog, seed, kind):
    graph = sample(seed, kind)
    pairs = networkx.to_pandas_edgelist(graph)
    for frame in (pairs, pairs[["source", "target"]], networkx.to_pandas_adjacency(graph)):
        for mark in ",\t ":
            for index in (True, False):
                assert is_same(read(frame.to_csv(sep=mark, index=index)), graph)
                text = frame.to_csv(sep=mark, index=index, header=False)
                caplog.clear()
                with suppress(InputError):
                    assert is_same(read(text), graph) or (index and caplog.text), text


@pytest.mark.parametrize(
    ("write", "options", "said"),
    [
        (networkx.write_pajek, {}, "Pajek"),
        (networkx.write_graph6, {}, "graph6"),
        (networkx.write_graph6, {"header": False}, "graph6"),
        (networkx.write_sparse6, {"header": False}, "sparse6"),
    ],
)
def test_a_rare_format_is_refused_by_name(write, options, said):
    assert said in refusal(written(write, networkx.petersen_graph(), **options))
