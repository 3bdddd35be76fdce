"""What one part may assume about the first ticks of another.

A solution makes a promise by setting `floods` or `surveys_up_to`. A composition makes none unless
it says so. Whatever relies on a promise first checks it here, by running the smallest sizes.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import Final

from fsspnet.model.automaton import LATENT
from fsspnet.model.errors import DeclarationError
from fsspnet.model.grid import DOWN, RIGHT
from fsspnet.solutions.compose.first_ticks import first_ticks
from fsspnet.solutions.compose.survey import Survey, places, survey_ends
from fsspnet.solutions.minimal import one_of_the_six
from fsspnet.solutions.solution import Solution

CHECKED_SIZES: Final = range(2, 5)
"""The smallest size, and one of each parity that has inner cells. More would slow every start."""


def beginning_as(first: Solution, whole: Solution) -> Solution:
    """Give `whole` the promises of `first`, whose words it sends unchanged until that fires."""
    return replace(whole, floods=first.floods, surveys_up_to=first.surveys_up_to)


def check_floods(square: Solution) -> None:
    """Raise DeclarationError unless each cell sends right and down in the step that wakes it.

    A waking cell has read nothing but the front, so only that one step of each cell is needed.
    """
    automaton = square.automaton
    for n in CHECKED_SIZES:
        sent = {(0, 0): automaton.start()[1]}
        for row in range(n):
            for column in range(n):
                right, down = (0 if at < n - 1 else None for at in (column, row))
                if row or column:
                    left = sent[row, column - 1][RIGHT] if column else None
                    up = sent[row - 1, column][DOWN] if row else None
                    _, sent[row, column] = automaton.step(LATENT, (left, right, up, down))
                words = sent[row, column]
                if not ((right is None or words[RIGHT]) and (down is None or words[DOWN])):
                    raise DeclarationError(
                        f"'{square.name}' promises to flood, but at n = {n} cell ({row}, {column}) "
                        "does not send right and down as it wakes. Set floods=False."
                    )


def survey_serves(solution: Solution, n: int) -> bool:
    """Tell whether cells that only listen to `solution` learn this n in time to fire with it."""
    dimensions = one_of_the_six(solution.topology).dimensions
    return n <= solution.surveys_up_to and (solution.time.whole(n) or 0) >= survey_ends(
        dimensions, n
    )


def check_surveys(solution: Solution, sizes: Iterable[int]) -> None:
    """Raise DeclarationError unless the solution's survey serves all these sizes.

    At those in CHECKED_SIZES, a survey that listens to `solution` must also go through the same
    states as a survey that runs alone.
    """
    topology = one_of_the_six(solution.topology)
    for n in sizes:
        if not survey_serves(solution, n):
            raise DeclarationError(
                f"'{solution.name}' does not promise a survey that ends by its time at n = {n}."
            )
        if n not in CHECKED_SIZES:
            continue
        survey, network = Survey(topology.dimensions, n), topology.network(n)
        ticks = survey_ends(topology.dimensions, n)
        alone, heard = (first_ticks(each, network, ticks) for each in (survey, solution.automaton))
        listeners = [state for state, _ in next(alone)[1]]
        next(heard)
        for time, ((_, expected), (inboxes, _)) in enumerate(zip(alone, heard, strict=True), 2):
            for cell, inbox in enumerate(inboxes):
                if not places(listeners[cell]):
                    listeners[cell], _ = survey.step(listeners[cell], inbox)
                if listeners[cell] != expected[cell][0]:
                    raise DeclarationError(
                        f"'{solution.name}' promises to begin with a survey, but at n = {n} "
                        f"{network.name_of(cell)} reads other words at time {time}."
                    )
