from pathlib import Path

import pytest

import fsspnet
from fsspnet.design.minimise import merging, sat
from fsspnet.design.minimise.draft import Draft
from fsspnet.design.minimise.original import Original
from fsspnet.files.scenario import load_scenario
from tests.support import ROOT, public_table

HALVING = ROOT / "scenarios" / "halving.txt"


def test_the_line_goes_from_74_states_to_42(cli):
    result = cli("minimise --topology line --bits 1 --sizes 2..60 -o small.txt --json").json
    assert (result["states_before"], result["states"], result["rules"]) == (74, 42, 117)
    assert (result["proved"], result["least"]) == (True, True)
    check = fsspnet.verify(rules="small.txt", time="2n - 1", sizes="2..120,257")
    assert (check.ok, check.states_used, check.rules_used) == (True, 42, 117)


def test_the_ring_goes_from_53_states_to_33():
    result = fsspnet.minimise(topology="ring", sizes="2..60", output="small.txt")
    assert (result.states_before, result.states, result.proved, result.least) == (
        53,
        33,
        True,
        True,
    )
    assert fsspnet.verify(rules="small.txt", time="n + 1", sizes="61..130").ok


def test_waksmans_table_stays_plain_and_has_13_states(cli):
    outcome = cli("minimize -o small.txt --rules", public_table("sl1/waksman.rul"))
    assert "16 states become 13" in outcome.out
    assert "13 is the least" in outcome.out
    rules = [line.split() for line in Path("small.txt").read_text().splitlines() if line[0] != "#"]
    assert {len(rule) for rule in rules} == {4}
    assert len({symbol for rule in rules for symbol in rule} - {"*"}) == 13
    assert fsspnet.verify(rules="small.txt", time="2n - 1", sizes="2..128").ok


@pytest.mark.sweep
@pytest.mark.parametrize("name", ["balzer_8_165.txt", "noguchi_8_119.txt"])
def test_eight_states_cannot_be_merged_into_seven(name):
    result = fsspnet.minimise(rules=public_table(f"lines/{name}"))
    assert (result.states, result.least) == (8, True)


@pytest.mark.sweep
def test_the_sizes_verified_do_not_limit_the_result_but_only_the_bound():
    result = fsspnet.minimise(sizes="2..4", output="small.txt")
    assert (result.states, result.proved, result.least) == (42, True, False)
    assert fsspnet.verify(rules="small.txt", time="2n - 1", sizes="2..100").ok


def test_without_a_closure_it_claims_only_the_sizes(cli, monkeypatch):
    monkeypatch.setattr(Original, "closure", lambda _: None)
    outcome = cli("minimise --sizes 2..9 -o small.txt")
    assert "only checked at these sizes, and may fail at any other: n = 2..9" in outcome.out
    assert "every n" not in outcome.out + Path("small.txt").read_text()
    assert not fsspnet.verify(rules="small.txt", sizes="2..60").ok


@pytest.mark.sweep
def test_the_squared_line_learnt_up_to_70_fails_at_77_unless_its_windows_are_closed():
    settings = {"time": "n^2", "bits": 1}
    original = Original(load_scenario(None, settings), range(2, 71))
    sampled = original.draft(original.observed)
    Path("sampled.txt").write_text("\n".join(sampled.lines(original.networks, "")))
    assert fsspnet.verify(rules="sampled.txt", time="n^2", sizes="70,77").first_failure == 77
    result = fsspnet.minimise(**settings, sizes="2..70", output="closed.txt")
    assert result.proved
    assert result.states <= 166
    assert fsspnet.verify(rules="closed.txt", time="n^2", sizes="71..130").ok


@pytest.mark.sweep
def test_the_square_has_at_most_58_states_at_every_size():
    result = fsspnet.minimise(topology="square", bits=1, sizes="2..20", output="small.txt")
    assert result.proved
    assert result.states <= 58
    assert fsspnet.verify(rules="small.txt", time="2n - 1", sizes="21..70,129").ok


@pytest.mark.parametrize(
    "model",
    [
        pytest.param("--start ends", marks=pytest.mark.sweep),
        "--rules halving --start last",
        "--rules halving --topology ring",
        pytest.param("--topology one-way-ring", marks=pytest.mark.sweep),
        pytest.param("--start all", marks=pytest.mark.sweep),
    ],
)
def test_the_result_fires_with_the_original_at_sizes_that_were_not_run(cli, model):
    outcome = cli(f"minimise {model} --sizes 2..6 -o small.txt")
    assert "proved: right for every n" in outcome.out
    start = model[model.index("--start") :] if "--start" in model else ""
    before = cli(f"verify {model} --sizes 7..40 --json").json
    after = cli(f"verify --rules small.txt {start} --sizes 7..40 --json").json
    assert after["ok"]
    assert after["results"] == before["results"]


class Relay(fsspnet.Automaton):
    """It works for n = 2 alone, and its two waiting states could be one."""

    states = ("general", "waiting", "waiting too")

    def start(self):
        return "general", (1, 1)

    def step(self, state, inbox):
        if state is fsspnet.LATENT:
            return ("waiting too" if inbox[0] else state), (0, 0)
        return ("waiting" if state == "general" else fsspnet.FIRING), (0, 0)


def test_a_users_automaton_becomes_a_table_that_sends_words():
    result = fsspnet.minimise(automaton=Relay(), sizes=2, output="small.txt")
    assert result.states_before == 5
    assert result.states == 3  # The left end has been awake, so it can wait in the quiescent state.
    assert "# network: line" in Path("small.txt").read_text()
    assert fsspnet.verify(rules="small.txt", time="3", sizes=2).ok


def test_an_original_that_fails_is_not_minimised(cli):
    outcome = cli("minimise -o small.txt --rules", public_table("sl1/balzer.rul"))
    assert outcome.status == 1
    assert "fails at n = 5" in outcome.err
    assert not Path("small.txt").exists()


def test_a_wrong_result_is_never_written(cli, monkeypatch):
    def without_a_rule(self):
        draft = self._draft
        yield Draft(draft.start, dict(list(draft.rules.items())[:-40]), draft.bits)

    monkeypatch.setattr(merging.Merging, "smaller_drafts", without_a_rule)
    outcome = cli("minimise --topology ring --sizes 2..30 -o small.txt")
    assert (outcome.status, "not written" in outcome.err) == (3, True)
    assert not Path("small.txt").exists()


def test_ctrl_c_keeps_the_best_so_far(cli, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(merging.Merging, "with_fewer_than", interrupt)
    outcome = cli("minimise --topology ring --sizes 2..20 -o small.txt --json")
    assert (outcome.status, outcome.json["interrupted"], outcome.json["least"]) == (
        130,
        True,
        False,
    )
    assert outcome.json["states"] < 53
    assert fsspnet.verify(rules="small.txt", time="n + 1", sizes="2..40").ok


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--rules mine.txt -o mine.txt", "is the file being read"),
        ("-o nowhere/small.txt", "there is no folder"),
        ("--topology cylinder", "minimise is for the line"),
        ("--sizes 9..2", "--sizes"),
    ],
)
def test_bad_input_is_refused(cli, arguments, message):
    Path("mine.txt").write_text(HALVING.read_text())
    outcome = cli(f"minimise {arguments}")
    assert (outcome.status, message in outcome.err) == (2, True)
    assert Path("mine.txt").read_text() == HALVING.read_text()


def test_a_missing_solver_is_named(cli, monkeypatch):
    monkeypatch.setattr(sat, "find_spec", lambda _: None)
    outcome = cli("minimise")
    assert (outcome.status, "needs the extra 'search'" in outcome.err) == (2, True)


def test_the_advice_on_a_failing_original_names_the_keyword_in_python(tmp_path):
    table = tmp_path / "pair.txt"
    table.write_text(
        "general G\nquiescent L\nfiring F\nborder *\n* G L G\nG L * G\n* G G F\nG G * F\n"
    )
    with pytest.raises(fsspnet.InputError, match=r"fails at n = 3.*as in sizes 2\.\.2\.$"):
        fsspnet.minimise(rules=table, sizes="2..3")
