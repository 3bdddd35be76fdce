"""One small table, and the helpers that write it or any other in some layout."""

from hypothesis import strategies as st

from fsspnet.tables.read.layouts import read_tables
from fsspnet.tables.read.source import TableSource, parse_order

# General G, quiescent Q, firing F, border *. It synchronizes n = 2..4 at time 2n - 1.
BASE = {
    tuple(rule[:3]): rule[3]
    for rule in [
        *("QQQQ", "QQ*Q", "*GQA", "GQ*Q", "*AQF", "AQ*F", "GQQG", "*AGQ", "AGQG", "*QGA"),
        *("QGQA", "*AAF", "AAQF", "QGGG", "GGQG", "AGGQ", "*QQQ", "QQGA", "*QAF", "QAAF"),
    ]
}
ROLES = {"general": "G", "quiescent": "Q", "firing": "F", "border": "*"}


def written(template="{l} {s} {r} {n}", rules=BASE, between="\n"):
    return between.join(
        template.format(l=left, s=own, r=right, n=result, i=number)
        for number, ((left, own, right), result) in enumerate(rules.items(), 1)
    )


def renamed(names, rules=BASE):
    def name(symbol):
        return names.get(symbol, symbol)

    return {tuple(map(name, cells)): name(result) for cells, result in rules.items()}


def tables(text, order=None, border=None, layout=None):
    return read_tables(TableSource(text, order and parse_order(order), border, layout))


def rules_of(table):
    return {rule.pattern: rule.result for rule in table}


def read(text, **given):
    [table] = tables(text, **given)
    return rules_of(table)


@st.composite
def random_rules(draw, names):
    """As in any real table, every symbol stands in several rules."""
    random = draw(st.randoms(use_true_random=True))
    symbols = random.sample(names, random.randint(3, 6))
    rules = {
        tuple(random.choices(symbols, k=3)): random.choice(symbols)
        for _ in range(random.randint(0, 25))
    }
    for own in symbols:
        rules |= {(own, own, own): own, (symbols[0], own, symbols[1]): own}
    return dict(random.sample(list(rules.items()), len(rules)))
