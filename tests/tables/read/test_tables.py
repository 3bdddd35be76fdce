import pytest

import fsspnet
from tests.support import ROOT, public_table

HALVING = (ROOT / "scenarios/halving.txt").read_text()
RULES = [line.split() for line in HALVING.splitlines() if line and line[0] != "#"]
ROLES = {"general": "N", "quiescent": ".", "firing": "F", "border": "*"}
MAZOYER = "sl1/mazoyer.rul"


def roles(text):
    return dict(zip(["quiescent", "general", "firing", "border"], text.split(), strict=True))


def failing(check):
    return [trial.n for trial in check.results if trial.verdict != "synchronized"]


@pytest.mark.parametrize(
    ("name", "symbols", "states"),
    [
        (MAZOYER, {}, 6),
        ("sl1/waksman.rul", {}, 16),
        ("lines/mazoyer_6_119.txt", {}, 6),
        ("lines/balzer_8_165.txt", {}, 8),
        ("lines/noguchi_8_119.txt", {}, 8),
        ("indexed/noguchi_8_134.txt", {}, 8),
        *((f"indexed/clergue_{number}.txt", {}, 6) for number in (0, 5, 100)),
        ("wildcard/karr.txt", roles("- C F B"), 11),
        ("csv/gerken7_105.csv", roles("0 2 F *"), 7),
    ],
)
@pytest.mark.parametrize("sizes", ["2..60", pytest.param("61..300", marks=pytest.mark.sweep)])
def test_public_minimal_time_tables(name, symbols, states, sizes):
    check = fsspnet.verify(rules=public_table(name), sizes=sizes, **symbols)
    assert (check.ok, check.formula, check.states_used) == (True, "2n - 1", states)


def test_the_typo_in_a_copy_of_balzers():
    check = fsspnet.verify(rules=public_table("sl1/balzer.rul"), sizes="2..70")
    assert failing(check) == [5, 9, 17, 33, 34, *range(65, 69)]
    assert check.results[3].detail.startswith("nodes 3..4 fired at time 8")
    emulated = fsspnet.run(rules=public_table("sl1/balzer.rul"), n=5)
    assert (emulated.verdict, emulated.fired_at) == ("misfired", 8)


def test_the_partial_five_state_tables():
    check = fsspnet.verify(rules=public_table("lines/five_state_2-21.txt"), sizes="2..22")
    assert (check.first_failure, check.rules_used >= 75) == (22, True)
    assert "no rule for (A, G, G)" in check.results[-1].detail
    flat = fsspnet.verify(
        rules=public_table("dat/solution_19a.dat"), sizes="2..20", **roles("0 1 4 5")
    )
    assert (flat.first_failure, flat.results[-1][1:3]) == (20, ("misfired", 22))


def test_a_3n_table_on_the_line_and_unchanged_on_the_ring():
    table = public_table("csv/umeo6_3n.csv")
    assert fsspnet.run(rules=table, n=100).fired_at == 301
    as_is = fsspnet.verify(rules=table, topology="ring", as_is=True, sizes="2..100")
    assert as_is.ok
    assert as_is.results[-1].fired_at < 200


@pytest.mark.parametrize(
    ("settings", "bits", "time"),
    [
        ({}, 3, "2n - 1"),
        ({"topology": "square"}, 3, "4n - 3"),
        ({"topology": "ring"}, 3, "2n - 1"),
        ({"topology": "torus"}, 4, "4n - 3"),
        ({"topology": "one-way-ring"}, 13, "4n - 3"),
        ({"topology": "one-way-torus"}, 48, "12n - 11"),
        ({"bits": 1}, 1, "8n - 7"),
    ],
)
def test_a_table_takes_the_compositions(settings, bits, time):
    table = public_table(MAZOYER)
    assert fsspnet.verify(rules=table, sizes="2..9", **settings).formula == time
    result = fsspnet.run(rules=table, n=4, time=time, **settings)
    assert (result.verdict, result.bits) == ("synchronized", bits)


def times(write, text, **symbols):
    check = fsspnet.verify(rules=write("table", text), sizes="2..12", **symbols)
    return [(trial.verdict, trial.fired_at) for trial in check.results]


def joined(rules, delimiter=" "):
    return "\n".join(delimiter.join(rule) for rule in rules)


HASH_BORDER = [[symbol.replace("*", "#") for symbol in rule] for rule in RULES]
LAYOUTS = {
    "general on the right": (joined((b, s, a, n) for a, s, b, n in RULES), ROLES),
    "# as the border": ("# a table of mine\n" + joined(HASH_BORDER), ROLES | {"border": "#"}),
    "roles line": ("N . F # 0\n" + joined(HASH_BORDER), {}),
    "arrows": (joined([*rule[:3], "->", rule[3]] for rule in RULES), ROLES),
    "trailing comments": (joined([*rule, "# why"] for rule in RULES), ROLES),
    "title": ("My halving table\n\n" + joined(RULES, "\t"), ROLES),
    "reordered columns": (
        "Table 1;;;\nNext;Left;Right;Self\n" + joined(((n, a, b, s) for a, s, b, n in RULES), ";"),
        ROLES,
    ),
    "quoted": (
        '"left","self","right","next"\n"' + joined(RULES, '","').replace("\n", '"\n"') + '"',
        ROLES,
    ),
    "no idle rules": (joined(r for r in RULES if r[1] != "." or set(r[:3]) - {".", "*"}), ROLES),
}


@pytest.mark.parametrize(("text", "symbols"), LAYOUTS.values(), ids=LAYOUTS)
def test_layouts_give_the_same_result(write, text, symbols):
    assert times(write, text, **symbols) == times(write, HALVING)


def test_fire_that_spreads_has_failed(write):
    spreading = "G L F * 0\n* G ? F\nF ? ? F\n? ? ? L"
    assert set(times(write, spreading)) == {("misfired", 2)}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "G L F * 0\nL L L L\nG L L G\nL L L G",
            "table: line 4: .L, L, L. gives G, but line 2 says L",
        ),
        ("G L F * 0\nL L L L\nG L L\n* G G F", "line 3: a rule is left, self, right and next"),
        ("G L L\nL L L L\n* G G F", "line 1: a rule is left"),
        ("G L F * 0\nL L L G\n* G G F", "line 2: .* a quiescent cell must stay so"),
        ("left,self,east,what\nL,L,L,L", "line 1: a header names"),
        ("0 1 1 0 1", "has 5 numbers"),
        ("# nothing", "holds no rules"),
        (
            "L L L L\n* G G F\n* H L G\n* G L G\nG L L G\nH L L G",
            r"Give --general \((G or H|H or G)\)",
        ),
        ("# general: X\nL L L L", "the general symbol 'X' is not in the table"),
    ],
)
def test_a_bad_table_is_reported_with_its_line(write, text, message):
    with pytest.raises(fsspnet.InputError, match=message):
        fsspnet.run(rules=write("table", text))
