from itertools import combinations
from math import dist

from fsspnet.model.glossary import BUILT_IN_ROLES, RunSource, SourceKind
from fsspnet.model.records import Entry
from fsspnet.views.colours import BOTH_WAYS, LEFTWARD, RIGHTWARD, Legend, rgb
from fsspnet.views.roles import RoleLegend


def colours_of(roles):
    legend = Legend({})
    for role in roles:
        legend.number(role)
    return dict(zip(legend.roles, legend.colours, strict=True))


def test_a_built_in_role_keeps_its_colour_in_any_company():
    alone = {role: colours_of([role])[role] for role in BUILT_IN_ROLES}
    assert colours_of(BUILT_IN_ROLES) == colours_of(reversed(BUILT_IN_ROLES)) == alone


def test_roles_and_words_can_be_told_apart():
    colours = [*colours_of(BUILT_IN_ROLES).values(), RIGHTWARD, LEFTWARD, BOTH_WAYS]
    assert min(dist(rgb(one), rgb(other)) for one, other in combinations(colours, 2)) > 20


def test_a_legend_gives_plain_names_and_meanings():
    built_in = RoleLegend(RunSource(SourceKind.BUILT_IN), {})
    built_in.meet(Entry("Last()", "last", (), ()))
    assert built_in.term("last") == ("about to fire", "fires on the next tick")
    assert (built_in.letters["last"], built_in.colour("last")) == ("a", "#882255")
    assert RoleLegend(RunSource(SourceKind.AUTOMATON), {}).term("last") == ("last", "")
