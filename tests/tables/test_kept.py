"""A run keeps its table as it was settled, whatever a later reader makes of the text."""

import json
import os
from pathlib import Path

import pytest

import fsspnet
from fsspnet.files.scenario import load_scenario
from fsspnet.model.errors import InputError
from fsspnet.plans import tables
from fsspnet.plans.plan import make_plan
from fsspnet.runs.job import accept_job, describe_job
from fsspnet.tables.read import words
from tests.runs.resume.interruption import stopped_after
from tests.support import ROOT

ROLES = "# general: G\n# quiescent: L\n# firing: F\n# border: *\n"
SMALL = "*GLA GL*A GLLB *AAF AA*F *ABB ABLB BL*B *BBG BBBG BB*G *GGF GGGF GG*F".split()  # noqa: SIM905
"""It fires three cells at time 5."""


def listed(rules):
    return ROLES + "".join(" ".join(rule) + "\n" for rule in rules)


CASES = {
    "plain": (listed(SMALL), {}),
    "mirrored": (listed(rule[2::-1] + rule[3] for rule in SMALL), {}),
    "wildcards": (listed([*SMALL[:-3], "?G?F"]), {}),
    "ordered": (listed(b + a + c + d for a, b, c, d in SMALL), {"order": "self,left,right"}),
    "words": ((ROOT / "scenarios/one-bit-line-19.txt").read_text(), {}),
}


@pytest.fixture
def misread(monkeypatch):
    """From the call on, the readers take any file for a table that fires the general at once."""
    read = tables._read_once

    def begin():
        wrong = tables.TableSource(listed(["*GLF", "GLLL"]))
        monkeypatch.setattr(tables, "_read_once", lambda _: read(wrong))
        monkeypatch.setattr(words, "sends_words", lambda *_: False)

    return begin


@pytest.fixture
def run_dir(write):
    return fsspnet.run(rules=write("t.txt", listed(SMALL)), n=3, history=False, out="runs").run_dir


@pytest.mark.parametrize("case", [*CASES, "golly"])
def test_a_later_reader_changes_no_replay_resumption_or_worker(cli, write, misread, case):
    text, keys = CASES.get(case, CASES["plain"])
    keys = {"rules": write("t.txt", text), "n": 3, "history": False, **keys}
    if case == "golly":
        cli("export --rules t.txt -o T.rule")
        keys["rules"] = "T.rule"
    whole = fsspnet.run(**keys, out="runs").run_dir
    log = cli("logs --node 1", whole)
    stopped = stopped_after(2, Path("runs"), **keys)
    job = describe_job(make_plan(load_scenario(None, keys)))

    misread()
    assert fsspnet.run(**keys, out="runs").fired_at == 2
    assert (log.status, cli("logs --node 1", whole).out) == (0, log.out)
    assert fsspnet.resume(stopped).fired_at == 5
    assert fsspnet.run(whole, n=2, out="runs").fired_at == 3
    assert fsspnet.verify(whole, sizes="2..3", time="minimal").ok
    assert len(accept_job(job, None).squad.automaton.states) > 1


def test_a_directory_without_the_file_is_read_from_its_text(run_dir, misread):
    (run_dir / "settled.json").unlink()
    assert fsspnet.run(run_dir, out="runs").fired_at == 5
    misread()
    assert fsspnet.run(run_dir, out="runs").fired_at == 2


def test_a_flag_for_the_reading_has_the_text_read_again(cli, write):
    write("t.txt", CASES["ordered"][0])
    assert cli("run --rules t.txt -n 3 --order left,right,self").status == 1
    assert cli("run runs/latest --order self,left,right").status == 0
    assert cli("run runs/latest").status == 0


def test_an_edited_text_is_read_again(run_dir):
    (run_dir / "rules.txt").write_text(listed(SMALL[:-1]))
    assert fsspnet.run(run_dir, out="runs").verdict == "stuck"


def test_the_general_may_move_to_the_other_end(run_dir, misread):
    misread()
    assert fsspnet.run(run_dir, start="last", out="runs").fired_at == 5


@pytest.mark.parametrize(
    "damage",
    [
        {"format": 2},
        {"general": "Z"},
        {"general": "L"},
        {"borders": ["*"]},
        {"general_end": "middle"},
        {"layout": "golly"},
        {"rules": [["*", "G", "L", None, 1]]},
        {"rules": [["*", "G", "L", "A", 1], ["*", "G", "L", "B", 2]]},
        {"rules": 3},
        "{",
        "[]",
        "{}",
    ],
)
def test_a_damaged_file_is_named(run_dir, damage):
    path = run_dir / "settled.json"
    saved = json.loads(path.read_text())
    path.write_text(damage if isinstance(damage, str) else json.dumps(saved | damage))
    with pytest.raises(InputError, match=r"settled\.json: is damaged .* Delete it"):
        fsspnet.run(run_dir, out="runs")


@pytest.mark.skipif(os.name != "posix", reason="it needs symbolic links")
def test_a_replay_follows_no_link_out_of_the_directory(cli, run_dir):
    outside = (run_dir / "settled.json").rename("outside.json")
    (run_dir / "settled.json").symlink_to(outside.resolve())
    refused = cli("logs --node 1", run_dir)
    assert "leads out of the run directory" in refused.out + refused.err
