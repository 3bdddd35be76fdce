"""A rule table that was read once is read the same way for good."""

import json
from pathlib import Path

import pytest

from tests.readings import CORRECTED, digest, table_file_reading, table_reading
from tests.support import public_table


def pins_in(name):
    lines = Path(__file__).with_name(name).read_text(encoding="utf-8").splitlines()
    return [json.loads(line) for line in lines]


def right_reading(pin):
    return CORRECTED[pin["name"]][1] if pin["name"] in CORRECTED else pin["reading"]


def group_of(pin):
    return pin["name"].partition("/")[0]


def check(pin):
    found, right = table_reading(pin["text"], **pin["flags"]), right_reading(pin)
    assert len(found) == len(right)
    for table, pinned in zip(found, right, strict=True):
        if "settled" not in pinned:  # Roles that were left open may be settled one day.
            table.pop("settled", None)
        assert table == pinned


PINS = pins_in("tables.jsonl")


@pytest.mark.parametrize("group", sorted(set(map(group_of, PINS))))
def test_tables_read_as_they_did(group):
    """In groups, since setting up a test costs more than reading a table."""
    failures = []
    for pin in PINS:
        if group_of(pin) == group:
            try:
                check(pin)
            except Exception as error:
                told = f"{type(error).__name__}: {error}"
                failures.append(f"{pin['name']}, flags {pin['flags']}:\n{pin['text']}\n{told}")
    if failures:
        pytest.fail("\n\n".join(failures), pytrace=False)


@pytest.mark.parametrize("pin", pins_in("public-tables.jsonl"), ids=lambda pin: pin["name"])
def test_a_public_table_reads_as_it_did(pin):
    found = table_file_reading(public_table(pin["file"]), **pin["flags"])
    assert digest(found) == right_reading(pin), f"{pin['name']} now gives {found}"
