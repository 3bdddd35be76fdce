"""The reader of DOT beside Graphviz itself, which lists what it finds through gvpr."""

import shutil
import subprocess
from collections import Counter
from random import Random

import pytest

from fsspnet.files.graphs.dot import parse_dot
from tests.support import mostly_in_the_sweep, require

LISTING = r"""
BEG_G { printf("graph\n") }
N { printf("node|%s|%s\n", $.name, hasAttr($, "label") ? aget($, "label") : "") }
E { printf("edge|%s|%s|%s\n", $.tail.name, $.head.name, hasAttr($, "dir") ? aget($, "dir") : "") }
"""
AWKWARD = [
    "graph { a -- b [key=k]; a -- b [key=k]; b -- c }",
    "graph { subgraph p { subgraph s { a } } subgraph q { c -- subgraph s { d } } a -- c }",
    "strict digraph { a -> b; b -> c; a -> b [dir=both]; b -> c [dir=both] }",
    "strict digraph { a -> b; a -> b [key=k, dir=both]; edge [dir=back]; a -> b }",
    "digraph { subgraph s { edge [dir=both] } a -> b; subgraph s { b -> c } }",
    "digraph { subgraph s { a } -> subgraph s { b } }",
    "digraph { edge [key=k]; a -> b [DIR=both]; a -> b; {a b} [label=x] }",
]
NAMES = ["a", '"a"', "b", "c", "D", "é", "1", "-2", ".5", '"x y"', '"no" + "de"', '"p:q"', "<h>"]
DIRECTIONS = ["dir=forward", "dir=back", "dir=both", "dir=none", 'dir=""', "w=1"]


def random_dot(chance):
    strict, digraph = chance.random() < 0.3, chance.random() < 0.6
    # Graphviz lets keys break a strict graph's rule in some subgraphs, so the two are kept apart.
    keys = [""] if strict else ["", "", "key=j", "key=k"]

    def end(depth):
        if depth < 3 and chance.random() < 0.25:
            return chance.choice(["", "subgraph ", "subgraph s ", "SubGraph t "]) + body(depth + 1)
        nodes = chance.choices(NAMES, k=chance.choice([1, 1, 1, 2]))
        return ", ".join(node + chance.choice(["", "", ":p", ":p:n"]) for node in nodes)

    def statement(depth):
        label, direction = f"label=L{chance.randrange(9)}", chance.choice(DIRECTIONS)
        match chance.randrange(7):
            case 0:
                return chance.choice([f"node [{label}]", f"graph [{label}]", label])
            case 1:
                return f"edge [{direction}]"
            case 2:
                return end(depth) + chance.choice(["", f" [{label}]"])
        chain = (" -> " if digraph else " -- ").join(
            end(depth) for _ in range(chance.randint(2, 3))
        )
        return chain + chance.choice(["", f" [{direction}, {label}][{chance.choice(keys)}]"])

    def body(depth):
        gaps = chance.choices([";", "\n", " /* a */ ", " // b\n"], k=chance.randint(0, 5 - depth))
        return "{ " + "".join(statement(depth) + gap for gap in gaps) + " }"

    return f"{'strict ' * strict}{'di' * digraph}graph {{ a {body(0)[1:]}"


def as_graphviz_reads(text, listing):
    """The nodes with their labels, and how many links lead from each node to each other."""
    nodes, arrows = [], Counter()
    for kind, *fields in (line.split("|") for line in listing.splitlines()):
        if kind == "node":
            nodes.append((fields[0], fields[1] or None))
            continue
        tail, head, direction = fields
        direction = direction or ("forward" if "digraph" in text else "none")
        arrows[tail, head] += direction != "back"
        arrows[head, tail] += direction != "forward"
    return nodes, +arrows


def as_we_read(text):
    graph = parse_dot(text, "g")
    names = [str(node.id) for node in graph.nodes]
    arrows = [(names[tail], names[head]) for tail, _, head, _ in graph.links]
    arrows += [] if graph.directed else [arrow[::-1] for arrow in arrows]
    return [(str(node.id), node.label) for node in graph.nodes], Counter(arrows)


@pytest.mark.parametrize("count", mostly_in_the_sweep([60, 2000], 60))
def test_graphs_are_read_as_graphviz_reads_them(count):
    require(shutil.which("gvpr"), "Graphviz is not installed")
    chance = Random(count)
    texts = AWKWARD + [random_dot(chance) for _ in range(count)]
    done = subprocess.run(
        ["gvpr", LISTING], input="\n".join(texts), capture_output=True, encoding="utf-8", check=True
    )
    for text, listing in zip(texts, done.stdout.split("graph\n")[1:], strict=True):
        assert as_we_read(text) == as_graphviz_reads(text, listing), text
