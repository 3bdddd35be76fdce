"""What kind of automaton ran is kept in run.json, and is worked out for runs that lack it."""

import json
from pathlib import Path

import pytest

import fsspnet
from fsspnet.model.glossary import RunSource, SourceKind
from fsspnet.store.directory import open_run
from fsspnet.store.older import inferred_source

RELEASED = Path(__file__).parents[1] / "released" / "format-1"
PAIR = """\
# general: G
# quiescent: L
# firing: F
# border: *
* G L G
G L * G
* G G F
G G * F
L L L L
L L * L
"""
SYMBOLS = {0: "L", 1: "G", 2: "F"}


@pytest.mark.parametrize(
    ("keys", "source"),
    [
        ({}, RunSource(SourceKind.BUILT_IN)),
        ({"automaton": fsspnet.solve("line")}, RunSource(SourceKind.BUILT_IN)),
        ({"automaton": fsspnet.solve("line").automaton}, RunSource(SourceKind.AUTOMATON)),
        ({"rules": "pair.txt"}, RunSource(SourceKind.TABLE, SYMBOLS)),
        ({"rules": "pair.txt", "topology": "ring", "n": 3}, RunSource(SourceKind.TABLE)),
        ({"rules": RELEASED / "word-table" / "rules.txt"}, RunSource(SourceKind.WORD_TABLE)),
    ],
)
def test_a_run_says_what_ran_with_or_without_the_key(write, keys, source):
    write("pair.txt", PAIR)
    run_dir = fsspnet.run(**{"n": 2} | keys, out="runs").run_dir
    assert open_run(run_dir).source == source
    saved = json.loads((run_dir / "run.json").read_text())
    assert saved.pop("source") == {"kind": source.kind, "symbols": list(source.symbols.values())}
    (run_dir / "run.json").write_text(json.dumps(saved))
    assert open_run(run_dir).source == source


def test_the_symbols_outlast_the_table(write):
    run_dir = fsspnet.run(rules=write("pair.txt", PAIR), n=2, out="runs").run_dir
    (run_dir / "rules.txt").unlink()
    assert open_run(run_dir).source.symbols == SYMBOLS


def test_working_out_the_symbols_repeats_no_warning(write, caplog):
    run_dir = fsspnet.run(rules=write("typo.txt", PAIR + "Z G L G\n"), n=2, out="runs").run_dir
    assert "A typo?" in caplog.text
    caplog.clear()
    assert "G" in inferred_source(run_dir, {"rules": "typo.txt"}).symbols.values()
    assert not caplog.text
