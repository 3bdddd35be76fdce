"""Random tables, and the ways in which programs and papers spell them."""

import json
from itertools import product
from typing import NamedTuple

from hypothesis import strategies as st

from fsspnet.tables.read.layouts import read_tables
from fsspnet.tables.read.source import TableSource

STANDARD = ("left", "self", "right")
ORDERS = st.permutations(STANDARD).map(tuple)


class Sample(NamedTuple):
    """The border is the last of `inputs`, and F is a result only."""

    inputs: list[str]
    rules: dict[tuple[str, str, str], str]

    def axes(self, order):
        return [self.inputs[:-1] if name == "self" else self.inputs for name in order]

    def at(self, order, keys):
        return self.rules.get(tuple(keys[order.index(name)] for name in STANDARD))

    def listed(self, order):
        return [
            (*keys, result)
            for keys in product(*self.axes(order))
            if (result := self.at(order, keys))
        ]

    def nested(self, order, entry, brackets="{}", row=None):
        def join(parts, glue=", "):
            return brackets[0] + glue.join(parts) + brackets[1]

        blocks, rows, columns = self.axes(order)
        row = row or join
        return join(
            (
                join(row([entry(self.at(order, (a, b, c))) for c in columns]) for b in rows)
                for a in blocks
            ),
            ",\n  ",
        )


@st.composite
def samples(draw, names=("Q", "G", "A", "B", "L", "R", "C"), border="X"):
    states = draw(st.lists(st.sampled_from(names), min_size=3, max_size=5, unique=True))
    inputs, random = [*states, border], draw(st.randoms(use_true_random=True))
    rules = {
        cells: random.choice([*states, "F"])
        for cells in product(inputs, states, inputs)
        if random.random() < 0.6
    }
    return Sample(inputs, rules | {(states[0],) * 3: states[0]})


def tables_in(text, order=None, border=None):
    return read_tables(TableSource(text, order, border))


def layout_of(text):
    """The reader that takes the text."""
    return tables_in(text)[0].layout


def rules_in(text, order=None):
    [table] = tables_in(text, order)
    return {rule.pattern: rule.result for rule in table}


def _defines(sample):
    return "".join(f"#define {s} {at}\n" for at, s in enumerate([*sample.inputs, "F"]))


def _members(sample):
    return ", ".join([*sample.inputs, "F"])


def _lines(form, sample, order):
    return "".join(form.format(*rule) + "\n" for rule in sample.listed(order))


def _sizes(sample, order):
    return "".join(f"[{len(axis)}]" for axis in sample.axes(order))


def c_array(sample, order):
    array = sample.nested(order, lambda state: state or "NO")
    return f"{_defines(sample)}#define NO (-1)\nint t{_sizes(sample, order)} =\n{array};\n"


def c_numbers_and_an_enum(sample, order):
    states = [*sample.inputs, "F"]
    array = sample.nested(order, lambda state: str(states.index(state) if state else -1))
    sizes = _sizes(sample, order)
    return f"typedef enum {{ {_members(sample)} }} state;\nstate t{sizes} = {array};"


def c_flat(sample, order):
    entries = (sample.at(order, keys) or "-1" for keys in product(sample.inputs, repeat=3))
    return f"enum {{ {_members(sample)} }};\nconst int t[] = {{ {', '.join(entries)}, }};"


def c_characters(sample, order):
    array = sample.nested(order, lambda state: f"'{state or '-'}'")
    return f"/* states: {' '.join(sample.inputs)} */\nchar t{_sizes(sample, order)} = {array};"


def c_structs(sample, order):
    rules = _lines("  {{{}, {}, {}, {}}}, // a rule", sample, order)
    return f"{_defines(sample)}struct rule rules[] = {{\n{rules}}};"


def c_assignments(sample, order):
    rules = _lines("  t[{}][{}][{}] = {};", sample, order)
    start = "int t[9][9][9];\nvoid init(void) {\n  memset(t, -1, sizeof t);\n"
    return f"{_defines(sample)}{start}{rules}}}"


def cpp_map(sample, order):
    rules = _lines("{{{{S::{}, S::{}, S::{}}}, S::{}}},", sample, order)
    start = f"enum class S : char {{ {_members(sample)} }};\n"
    return f"{start}const std::map<std::tuple<S, S, S>, S> rules{{\n{rules}}};"


def java_array(sample, order):
    constants = ", ".join(f"{s} = {at}" for at, s in enumerate([*sample.inputs, "F"]))
    array = sample.nested(order, lambda state: state or "-1")
    fields = f"static final int {constants};\nstatic int[][][] T = new int[][][] {array};"
    return f"import java.util.*;\npublic class Squad {{\n{fields}\n}}"


def java_map(sample, order):
    rules = _lines('    rules.put("{},{},{}", State.{});', sample, order)
    start = "Map<String, State> rules = new HashMap<>();"
    return f"class Squad {{\n  {start}\n  Squad() {{\n{rules}  }}\n}}"


def python_array(sample, order):
    array = sample.nested(order, lambda state: state or "None", "[]")
    names = f"{_members(sample)} = range({len(sample.inputs) + 1})"
    return f"import numpy as np\n{names}\nT = np.array({array}, dtype=object)\n"


def python_strings(sample, order):
    array = sample.nested(order, lambda state: state or ".", "()", lambda row: repr("".join(row)))
    return f"STATES = {''.join(sample.inputs)!r}\nTABLE = {array}\n"


def python_enum_dict(sample, order):
    members = "".join(f"    {state} = auto()\n" for state in [*sample.inputs, "F"])
    rules = _lines("    (S.{}, S.{}, S.{}): S.{},", sample, order)
    return f"class S(Enum):\n{members}\nRULES: dict[tuple, S] = {{\n{rules}}}\n"


def python_assignments(sample, order):
    return "def rules():\n    t = {}\n" + _lines("    t['{}', '{}', '{}'] = '{}'", sample, order)


def bare_assignments(sample, order):
    return _lines('t["{}{}{}"] = "{}"', sample, order)


def json_lists(sample, order):
    return json.dumps(sample.listed(order))


def json_keys(sample, order):
    return json.dumps({",".join(rule[:3]): rule[3] for rule in sample.listed(order)}, indent=1)


def json_nested(sample, order):
    nested = {}
    for first, second, third, result in sample.listed(order):
        nested.setdefault(first, {}).setdefault(second, {})[third] = result
    return json.dumps({"name": "a table", "transitions": nested})


def json_array(sample, order):
    table = json.loads(sample.nested(order, json.dumps, "[]"))
    return json.dumps({"states": sample.inputs, "table": table}, indent=2)


def json_objects(sample, order):
    keys = [*order, "next"]
    return json.dumps([dict(zip(keys, rule, strict=True)) for rule in sample.listed(order)])


PROGRAMS = [
    *(c_array, c_numbers_and_an_enum, c_flat, c_characters, c_structs, c_assignments, cpp_map),
    *(java_array, java_map, python_array, python_strings, python_enum_dict, python_assignments),
    *(bare_assignments, json_lists, json_keys, json_nested, json_array, json_objects),
]


def _matrices(sample, order, blank, corner=True):
    blocks, rows, columns = sample.axes(order)
    return {
        block: [
            [block if corner else "", *columns],
            *([r, *(sample.at(order, (block, r, c)) or blank for c in columns)] for r in rows),
        ]
        for block in blocks
    }


def _padded(rows):
    return "".join("".join(f"{cell:4}" for cell in row).rstrip() + "\n" for row in rows)


def _beside(matrices, gap):
    return [
        [cell for part in parts for cell in (*part, *gap)]
        for parts in zip(*matrices.values(), strict=True)
    ]


def text_stacked(sample, order):
    return "\n".join(
        "".join(f"{label} | {' '.join(entries)}\n" for label, *entries in rows)
        for rows in _matrices(sample, order, "-").values()
    )


def text_with_blanks_and_captions(sample, order):
    matrices = _matrices(sample, order, "", corner=False)
    return "".join(f"State {block}:\n{_padded(rows)}" for block, rows in matrices.items())


def text_side_by_side(sample, order):
    return _padded(_beside(_matrices(sample, order, ""), [""]))


def csv_stacked(sample, order):
    matrices = _matrices(sample, order, "--").values()
    return "".join(";".join(row) + "\n" for rows in matrices for row in rows)


def tabs_side_by_side(sample, order):
    return "".join("\t".join(row) + "\n" for row in _beside(_matrices(sample, order, ""), []))


def markdown(sample, order):
    text = "# The rules\n"
    for block, (head, *rows) in _matrices(sample, order, "", corner=False).items():
        body = [head, [":-:"] * len(head), *([f"**{label}**", *rest] for label, *rest in rows)]
        text += f"\n## State `{block}`\n\n" + "".join(f"| {' | '.join(r)} |\n" for r in body)
    return text


def _latex_rows(rows):
    def cell(text):
        return {"*": r"$\ast$", "#": r"\#", "": ""}.get(text, rf"$\mathrm{{{text}}}$")

    return "".join(" & ".join(map(cell, row)) + " \\\\ \\hline\n" for row in rows)


def latex_with_captions_below(sample, order):
    return "".join(
        f"\\begin{{table}}[h]\n\\begin{{tabular}}{{c|*{{6}}{{c}}}}\n{_latex_rows(rows)}"
        f"\\end{{tabular}}\n\\caption{{The rules for state ${block}$.}}\n\\end{{table}}\n"
        for block, rows in _matrices(sample, order, "", corner=False).items()
    )


def latex_long(sample, order):
    matrices = _matrices(sample, order, "", corner=False)
    rows = [[label, block, *rest] for block, m in matrices.items() for label, *rest in m[1:]]
    return _latex_rows([["", "", *sample.axes(order)[2]], *rows])


def latex_as_in_papers(sample, order):
    """The words beside the matrices state the order, if rows and columns are the neighbours."""
    text = ""
    for block, (head, *rows) in _matrices(sample, order, "", corner=False).items():
        text += (
            "\\begin{tabular}{|c|c|cccc|}\\hline\n"
            f"\\multicolumn{{2}}{{|c|}}{{\\multirow{{2}}{{*}}{{{block}}}}} & "
            f"\\multicolumn{{{len(head) - 1}}}{{c|}}{{{order[2].title()} State}}"
            " \\\\ \\cline{3-6}\n"
            + _latex_rows([["", *head]])
            + f"\\multirow{{4}}{{*}}{{\\rotatebox{{90}}{{{order[1].title()} State}}}}"
            + _latex_rows(["", *row] for row in rows)
            + "\\end{tabular}\n"
        )
    return text


MATRICES = [
    *(text_stacked, text_with_blanks_and_captions, text_side_by_side, csv_stacked),
    *(tabs_side_by_side, markdown, latex_with_captions_below, latex_long),
]
