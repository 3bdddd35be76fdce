"""Name the formats that fsspnet does not read, so that a user knows what to convert.

Most have a mark near the top. METIS and TGF have only their shape.
"""

import re
from typing import Final

from fsspnet.files.graph_formats import NetworkFormat
from fsspnet.files.graphs.doubts import refusal, warn
from fsspnet.files.graphs.rows import RowText
from fsspnet.model.errors import InputError

_MARKS: Final = {
    r"%+ ?Matrix ?Market": "a Matrix Market file",
    r"\*(?:Vertices|Network|Arcs|Edges)(?:list)?\b": "a Pajek file",
    r"\*(?:node|tie) data\b": "a VNA file",
    r"p\s+(?:edges?|col|sp|max|min|asn|mat|tw|td|ds|cep)\s+\d+\s+\d+": "a DIMACS file",
    r"LEDA\.GRAPH": "a LEDA file",
    r"dl(?:\s*$|[\s,]+n[rcm]?\s*(?:=|\d+\s*(?:$|format)))(?=(?s:.*)\bdata\s*:)": "a UCINET DL file",
    r">>(?:graph|sparse|digraph)6<<|\A[:&][?-~]++\s*\Z": "a graph6 or sparse6 file",
    r"nodedef>": "a GDF file",
    r"\(tlp\s": "a Tulip file",
    r"(?:NODE_COORD|EDGE_DATA|EDGE_WEIGHT)_SECTION": "a TSPLIB file",
    r"33D32945 STP": "a SteinLib file",
    r"%\s*bip\s+\w+\s*$": "a bipartite KONECT file (its columns number two sets of nodes)",
    r"@(?:RULE|TABLE)\b|n_states:|state_number \d": "a rule table",
    r"(?:graph|flowchart) (?:TD|TB|LR|RL|BT);?$": "a Mermaid diagram",
    r"(?:topology|dimensions|nodes|edges|links):": "YAML",
}
_TOP: Final = 5_000


def _unread(kind: str) -> InputError:
    return refusal(
        f"looks like {kind}, which is not read as a graph. "
        "Convert it to GraphML, or write one link a line, as in `a b`."
    )


def check_marks(content: str) -> None:
    """Raise `InputError` if a line near the top is the mark of a format that is not read."""
    for mark, kind in _MARKS.items():
        if re.search(rf"^[ \t]*(?:{mark})", content[:_TOP], re.MULTILINE | re.IGNORECASE):
            raise _unread(kind)
    if _is_graph6(content):
        raise _unread("a graph6 file")


def _is_graph6(content: str) -> bool:
    """Tell whether the first line is a number of nodes and six bits a letter for their pairs."""
    if not re.fullmatch(r"[?-~]{2}[?-~\n]*+", content):
        return False
    line = [ord(letter) - 63 for letter in content.partition("\n")[0][:4]] + [0, 0]
    nodes, used = (line[0], 1) if line[0] < 63 else (line[1] << 12 | line[2] << 6 | line[3], 4)
    return len(content.partition("\n")[0]) == used + (nodes * (nodes - 1) // 2 + 5) // 6


def check_rows(text: RowText) -> None:
    """Raise `InputError` if rows without a header have the shape of METIS or TGF."""
    if _is_metis(text.table):
        raise _unread("a METIS file")
    between = (comment for comment in text.comments if comment[0] > text.rows[0].line)
    line, comment = next(between, (0, ""))
    if line and _lists_nodes_above(line, text):
        if comment == "#":
            raise _unread("a TGF file")
        doubt = f"the lines above line {line} may be nodes and their labels, as in TGF."
        warn(doubt, NetworkFormat.EDGE_LIST)


def _is_metis(table: list[list[str]]) -> bool:
    """Tell whether the rows are two counts and a code, and then the neighbours of node 1, 2...

    The code's last two digits say whether nodes and links have weights.
    """
    first = table[0]
    if not 2 <= len(first) <= 4 or not all(re.fullmatch("[0-9]{1,9}", each) for each in first):
        return False
    nodes, links, code, weights = [*map(int, first), *(0, 1)[len(first) - 2 :]]
    lists = table[1:]
    if not 0 < len(lists) <= nodes or code not in (0, 1, 10, 11):
        return False
    if sum(map(len, lists)) != 2 * links * (1 + code % 10) + nodes * weights * (code // 10):
        return False
    if code or len(lists) < nodes:  # A node without links has a blank line, which is no row.
        return len(set(map(len, lists))) > 1 or len(lists[0]) != len(first)
    arrows = {(str(node), other) for node, near in enumerate(lists, 1) for other in near}
    return all(arrow[::-1] in arrows for arrow in arrows)


def _lists_nodes_above(line: int, text: RowText) -> bool:
    """Tell whether the rows above the line are ids with labels, and those below link the ids."""
    above = [row.fields for row in text.rows if row.line < line]
    ids = {fields[0] for fields in above}
    labels = [fields for fields in above if len(fields) > 1]
    below = text.table[len(above) :]
    return (
        len(ids) == len(above)
        and bool(labels and below)
        and all(fields[1] == fields[0] or fields[1] not in ids for fields in labels)
        and all(ids.issuperset(fields[:2]) for fields in below)
    )
