"""`type` aliases in states. TypeAliasType builds on any Python what the statement does on 3.12."""

from dataclasses import dataclass
from typing import Annotated, Literal, TypeVar, TypeVarTuple

import pytest
from typing_extensions import TypeAliasType

from fsspnet import InputError
from fsspnet.model.domain import domain

A, B = TypeVar("A"), TypeVar("B")
Phase = TypeAliasType("Phase", Literal["wait", "go"])
Again = TypeAliasType("Again", Phase)
Bit = TypeAliasType("Bit", Annotated[int, range(2)])
Same = TypeAliasType("Same", A, type_params=(A,))
Maybe = TypeAliasType("Maybe", A | None, type_params=(A,))
Swapped = TypeAliasType("Swapped", tuple[B, Maybe[A]], type_params=(A, B))
Rest = TypeVarTuple("Rest")
Rotated = TypeAliasType("Rotated", tuple[*Rest, A], type_params=(A, Rest))


@dataclass(frozen=True)
class Cell:
    phase: Maybe[Again]


@dataclass(frozen=True)
class Chain:
    rest: "Maybe[Chain]"


@pytest.mark.parametrize(
    ("declared", "values"),
    [
        (Again, ["wait", "go"]),
        (Phase | Bit, ["wait", "go", 0, 1]),
        (Literal[Phase, "go", "stop"], ["wait", "go", "stop"]),
        (Same[Same[Bit]], [0, 1]),
        (Swapped[Literal["x"], Bit], [(0, "x"), (0, None), (1, "x"), (1, None)]),
        (Rotated[Literal["x"], Bit, Literal["y"]], [(0, "y", "x"), (1, "y", "x")]),
        (Cell, [Cell("wait"), Cell("go"), Cell(None)]),
    ],
)
def test_an_alias_stands_for_its_value(declared, values):
    states = domain(declared)
    assert [states.unpack(number) for number in range(states.size)] == values


@pytest.mark.parametrize("declared", [Maybe, Maybe[int], Chain])
def test_an_alias_of_no_finite_set_is_refused(declared):
    with pytest.raises(InputError, match="not a finite set"):
        domain(declared)
