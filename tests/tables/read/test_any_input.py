"""Whatever a file holds, reading it ends in tables or in a clean error."""

from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fsspnet import InputError
from fsspnet.tables.roles import settle_roles
from tests.tables.read.spellings import tables, written
from tests.tables.read.test_declarations import sl1
from tests.tables.read.test_flat import random_table
from tests.tables.read.test_rule_lists import MARKUP, NOTATIONS, PACKED

SAMPLES = [
    *(written(notation) for notation in NOTATIONS + PACKED),
    *(before + written(row) + after for before, row, after in MARKUP),
    sl1(),
    "Q G A F *\n1 0 3 4 1 1 0\n" + written(),
    "k 4\nG Q F * 0\nC,L,R,N\n" + written(),
    " ".join(random_table(4, 0).values()),
    "4 " + "".join(random_table(6, 0, reduced=True).values()),
]
PIECES = [
    *"QG*?#%0123²٣,;:=|&\"'()[]{}<>\\$ \t\n\n\n",
    *("->", "//", "/*", "*/", "##", "left", "self", "right", "next", "order:", "k ", "Table 2"),
    *("\n# general: ", "\nborder = ", "\ndefault ", "\nstart: ", "\nwildcard: ", "\nSL1rule\n"),
    *(
        "\n@TABLE\n",
        "n_states:4\n",
        "neighborhood:vonNeumann\n",
        "var a={0,1}\n",
        *"é→\0\r\x85\u2028",
    ),
]
NOISE = st.lists(st.sampled_from(PIECES), max_size=12).map("".join)


@st.composite
def damaged(draw):
    text = draw(st.sampled_from(SAMPLES))
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.just(0) | st.integers(0, len(text)))
        text = text[:at] + draw(NOISE) + text[at + draw(st.integers(0, 9) | st.just(10**6)) :]
    return text


@given(damaged() | NOISE, st.sampled_from([None, "clr"]), st.sampled_from([None, "#", "<,>", ","]))
def test_a_damaged_file_gives_tables_or_a_clean_error(text, order, border):
    with suppress(InputError):
        for table in tables(text, order, border):
            roles = settle_roles(table, {"border": border} if border else {})
            assert len({roles["general"], roles["quiescent"], roles["firing"]}) == 3


@pytest.mark.parametrize("piece", ["(", "-", " ,", "a", "1", "| ", "\\text{", "# general ", "Q #"])
@pytest.mark.sweep
def test_a_long_line_of_nonsense_is_refused(piece):
    with pytest.raises(InputError):
        settle_roles(tables(f"x {piece * 50_000} y\n" * 2)[0], {})
