"""The examples in docstrings run, and every public function has one."""

import doctest
import inspect
from importlib import import_module

import pytest

import fsspnet
from fsspnet import compose, signals
from tests.support import ROOT

# pytest's --doctest-modules would import every module, and so start MPI and load numba.
WITH_EXAMPLES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for path in sorted((ROOT / "fsspnet").rglob("*.py"))
    if ">>> " in path.read_text("utf-8")
]


@pytest.mark.parametrize("module", WITH_EXAMPLES)
def test_the_examples_run(module):
    failed, attempted = doctest.testmod(import_module(module), optionflags=doctest.ELLIPSIS)
    assert (failed, attempted > 0) == (0, True)


def public_functions():
    for module in (fsspnet, compose, signals):
        found = (getattr(module, name) for name in module.__all__)
        yield from filter(inspect.isfunction, found)


def test_every_public_function_has_an_example():
    assert [each.__name__ for each in public_functions() if ">>> " not in each.__doc__] == []
