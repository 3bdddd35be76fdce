"""The fast ways to the emulator's answer. They run the same automata, and pass no messages."""

from enum import StrEnum
from importlib.util import find_spec

from fsspnet.model.errors import InputError, missing_extra
from fsspnet.model.topology import Topology


class Engine(StrEnum):
    TASKS = "tasks"
    ARRAY = "array"
    MEMO = "memo"


def can_compile() -> bool:
    return find_spec("numba") is not None


def check_engine(engine: Engine, topology: Topology) -> None:
    if engine is Engine.MEMO and topology.dimensions != 1:
        raise InputError(f"the memo engine is for one dimension. Use 'array' on the {topology}.")
    if engine is Engine.MEMO and not can_compile():
        raise missing_extra("The memo engine", "fast")
