"""Merging, against trying every map of a small table's states."""

import random
from itertools import product

import pytest

from fsspnet.design.minimise.draft import Draft, plain_draft
from fsspnet.design.minimise.merging import Merging
from fsspnet.model.grid import Grid
from fsspnet.tables.closure import Networks
from fsspnet.tables.machine import FIRE, QUIESCENT

RINGS = Networks(Grid((True,)))
STATES = [QUIESCENT, 2, 3, 4, 5]


def random_draft(chance, plain):
    """A chain of rules makes every state reachable."""
    words = STATES if plain else [0, 1]
    inboxes = [inbox for inbox in product(words, repeat=2) if any(inbox)]
    results = {
        (chance.choice(STATES), chance.choice(inboxes)): chance.choice([*STATES, FIRE])
        for _ in range(8)
    }
    results |= {(state, chance.choice(inboxes)): state + 1 for state in (2, 3, 4)}
    if plain:
        return plain_draft(2, results).with_quiet_rules(RINGS)
    rules = {
        situation: (after, (int(after != FIRE and chance.random() < 0.2), 0))
        for situation, after in results.items()
    }
    return Draft((2, (1, 1)), rules, 1).with_quiet_rules(RINGS)


def fewest_by_any_map(draft):
    counts = []
    for images in product(STATES, repeat=4):
        image = {QUIESCENT: QUIESCENT, FIRE: FIRE} | dict(zip(STATES[1:], images, strict=True))
        rules = {(QUIESCENT, (0, 0)): {(QUIESCENT, None if draft.plain else (0, 0))}}
        for (state, inbox), (after, sent) in draft.rules.items():
            read = tuple(map(image.get, inbox)) if draft.plain else inbox
            response = image[after], None if draft.plain else sent
            rules.setdefault((image[state], read), set()).add(response)
        if all(len(one) == 1 for one in rules.values()) and (image[2] or not draft.plain):
            counts.append(len(set(image.values())))
    return min(counts)


def merged(draft):
    merging = Merging(draft)
    return [draft, *merging.smaller_drafts()][-1], merging.at_least


@pytest.mark.parametrize("seed", range(20))
def test_a_plain_table_gets_the_fewest_states_of_any_map(seed):
    draft = random_draft(random.Random(seed), plain=True)
    best, at_least = merged(draft)
    assert best.size == at_least == fewest_by_any_map(draft)


@pytest.mark.parametrize("seed", range(20))
def test_a_cover_is_no_larger_than_any_map_and_answers_as_the_table_did(seed):
    draft = random_draft(random.Random(seed), plain=False)
    best, at_least = merged(draft)
    assert best.size == at_least <= fewest_by_any_map(draft)
    old, new = draft.rules, best.rules
    pairs = [(QUIESCENT, QUIESCENT), (2, best.start[0])]
    for state, image in pairs:
        for inbox in (inbox for held, inbox in old if held == state):
            (after, sent), (next_image, sent_now) = old[state, inbox], new[image, inbox]
            assert (sent, after == FIRE) == (sent_now, next_image == FIRE)
            pairs += {(after, next_image)} - set(pairs)
    assert new[QUIESCENT, (0, 0)] == (QUIESCENT, (0, 0))
