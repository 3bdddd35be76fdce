"""Files as people, Windows and spreadsheets save them."""

import codecs
import re
from pathlib import Path
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fsspnet
from fsspnet.files.scenario import load_scenario
from fsspnet.files.topologies import read_topology
from fsspnet.model import limits
from fsspnet.settings import Settings
from tests.strategies import ANY_TEXT
from tests.support import ROOT, mostly_in_the_sweep

SCENARIO = '# café\ndescription = "déjà"\ntopology = "ring"\nn = 9\nbits = 1\n'
TOPOLOGY = '# café\ndimensions = 1\nwrap = true\ndirection = "one-way"\n'
TABLE = "# café\n" + (ROOT / "scenarios/halving.txt").read_text()


def mixed_line_ends(text):
    return "".join(line + ("\r\n", "\n", "\r")[at % 3] for at, line in enumerate(text.split("\n")))


SAVED = {
    "bom": lambda text: codecs.BOM_UTF8 + text.encode(),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "code page": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "mixed line ends": mixed_line_ends,
    "blank lines and spaces": lambda text: "\n\n" + text.replace("\n", " \n\n  "),
    "tabs": lambda text: text.replace(" ", "\t"),
    "no-break spaces": lambda text: text.replace(" ", "\u00a0"),
}


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
def test_however_it_was_saved(write, save):
    scenario = fsspnet.run(write("mes scénarios/an été.toml", save(SCENARIO)))
    assert (scenario.fired_at, scenario.scenario["description"]) == (11, "déjà")
    assert fsspnet.run(topology=write("à moi.toml", save(TOPOLOGY)), n=9).fired_at == 18
    assert fsspnet.run(rules=write("règles 1.txt", save(TABLE)), n=20).fired_at == 51


def test_letter_case_and_numbers_in_quotes(write):
    write("Shape.toml", 'Dimensions = "2"\nWRAP = "Yes"\nDirection = "One Way"')
    assert fsspnet.run(write("s.toml", 'TOPOLOGY = "Shape.toml"\nN = "4"')).fired_at == 11
    assert fsspnet.run(write("s.toml", 'Topology = "One_Way_Ring"\nMax-Ticks = 3.0')).ticks == 3


def test_state_names_keep_their_case(write):
    table = write("t.txt", "G g F * 0\n* G g G\nG g * G\n* G G F\nG G * F")
    assert fsspnet.run(rules=table, n=2).fired_at == 3


def test_paths_are_relative_to_the_scenario(write):
    write("deep/t.txt", TABLE)
    assert fsspnet.run(write("deep/s.toml", 'rules = "t.txt"\nn = 20')).fired_at == 51


def test_a_spreadsheets_numbers_and_title(write):
    rows = "My table;;;\nSelf;Left;Right;Next\n1.0;*;0;1\n0;1.00E+00;*;1\n1;*;1;2\n1;1;*;2.0\n"
    assert fsspnet.run(rules=write("t.csv", rows), n=2, general=1, quiescent=0).fired_at == 3


def test_a_guess_and_a_likely_typo_are_not_silent(write, caplog):
    write("t.txt", ("# таблица\n" + TABLE[7:] + "n/a . . .\n").encode("cp1251"))
    assert fsspnet.run(rules="t.txt", n=20).fired_at == 51
    assert re.search("is not UTF-8.*reads 'n/a', which no rule produces", caplog.text, re.DOTALL)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "has no keys"),
        (b"PK\x03\x04\x00\x00\xff", "not a text file"),
        (codecs.BOM_UTF16_LE + b"n\x00=", "not valid utf-16"),
        (b"n = 3\nN = 4", "given twice"),
        (b'rules = "C:\\Users\\t.txt"', "needs single quotes"),
    ],
)
def test_what_is_ambiguous_is_refused_with_its_cause(write, content, message):
    with pytest.raises(fsspnet.InputError, match=message):
        fsspnet.run(write("s.toml", content))


def test_the_size_of_a_file_is_limited(write):
    with pytest.raises(fsspnet.InputError, match="limit of 16 MiB"):
        fsspnet.run(rules=write("t.txt", b"#" * (limits.FILE_BYTES + 1)))


def test_users_text_cannot_steer_the_terminal_or_leave_the_runs_folder(cli, write):
    write("t.toml", TOPOLOGY + 'name = "../../\\u001b[2Jout"')
    done = cli("run --topology t.toml")
    assert (done.status, "\x1b" in done.out + cli("logs").out) == (0, False)
    assert [path.name for path in Path("runs").glob("0*")] == ["0001-2jout-n8"]


VALUES = [
    "1",
    "-1",
    "2.5",
    "nan",
    "true",
    '""',
    '"ring"',
    '"n^2"',
    '"\\u0000"',
    "[]",
    "[1, {}]",
    "{}",
]
VALUES += ["1979-05-27", '"' + "x" * 5000 + '"', "9" * 5000, '"two-way"', '"."', '"a:b"']


def documents(keys):
    lines = st.dictionaries(st.sampled_from(keys), st.sampled_from(VALUES), max_size=4)
    toml = lines.map(lambda pairs: "\n".join(map(" = ".join, pairs.items())).encode())
    return st.binary() | ANY_TEXT.map(str.encode) | toml


@given(documents([*Settings.__annotations__, "format", "description"]))
def test_any_scenario_loads_or_gives_a_clean_error(content):
    Path("any.toml").write_bytes(content)
    try:
        scenario = load_scenario("any.toml", {})
    except fsspnet.InputError:
        return
    assert scenario.files()["scenario.toml"].startswith("format = 1")


@given(documents(["dimensions", "wrap", "direction", "name", "aliases"]))
def test_any_topology_loads_or_gives_a_clean_error(content):
    Path("any.toml").write_bytes(content)
    try:
        topology = read_topology(Path("any.toml")).topology
    except fsspnet.InputError:
        return
    assert topology.dimensions in (1, 2)


@pytest.mark.parametrize("tries", mostly_in_the_sweep([12, 200], 12))
@pytest.mark.parametrize("name", ["run.json", "nodes.jsonl", "history.jsonl.gz"])
def test_any_damage_to_a_run_directory_gives_output_or_a_clean_error(cli, name, tries):
    path = fsspnet.run(n=3, out="runs").run_dir / name
    whole, chance = path.read_bytes(), Random(tries)
    for _ in range(tries):
        start = chance.randint(0, len(whole))
        patch = chance.choice([chance.randbytes(chance.randint(0, 4)), b"null", b'"', b"-", b"[]"])
        path.write_bytes(whole[:start] + patch + whole[start + chance.randint(0, 9) :])
        statuses = {cli(line).status for line in ("logs", "logs --node 1", "plot -o x.html")}
        assert statuses <= {0, 2}, path.read_bytes()
