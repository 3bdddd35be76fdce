"""Rules for the shape of the source that no linter checks. `lint-imports` keeps the layers."""

import ast
from collections import defaultdict
from functools import cache

import pytest

from tests.support import ROOT

MOST_COMPLEXITY = 20
FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)
BRANCHES = (ast.If, ast.IfExp, ast.For, ast.AsyncFor, ast.While, ast.ExceptHandler, ast.Assert)

pytestmark = pytest.mark.xdist_group("architecture")  # So that one process parses the source.


@cache
def modules():
    """Return the syntax tree of each module, under the name by which it is imported."""
    trees = {}
    for path in (ROOT / "fsspnet").rglob("*.py"):
        name = ".".join(path.relative_to(ROOT).with_suffix("").parts)
        trees[name.removesuffix(".__init__")] = ast.parse(path.read_bytes())
    return trees


@cache
def nodes(module):
    """Return a module's imports, attributes, calls and functions, even under TYPE_CHECKING."""
    kinds = (ast.Import, ast.ImportFrom, ast.Attribute, ast.Call, *FUNCTIONS)
    return [node for node in ast.walk(modules()[module]) if isinstance(node, kinds)]


def imported_names(module):
    """Yield the full name of all that a module imports. Ruff forbids relative imports."""
    for node in nodes(module):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_no_two_files_import_each_other():
    imports = {
        (module, name if name in modules() else name.rpartition(".")[0])
        for module in modules()
        for name in imported_names(module)
    }
    assert [(one, other) for one, other in imports if one < other and (other, one) in imports] == []


def decisions(node):
    """Count the places under a node where control can go two ways, apart from inner functions."""
    inner = sum(
        decisions(each) for each in ast.iter_child_nodes(node) if not isinstance(each, FUNCTIONS)
    )
    match node:
        case ast.BoolOp():
            return inner + len(node.values) - 1
        case ast.comprehension():
            return inner + 1 + len(node.ifs)
        case ast.match_case(pattern=ast.MatchAs(pattern=None)):  # This is an `else`.
            return inner
    return inner + isinstance(node, (*BRANCHES, ast.match_case))


def test_no_function_is_too_complex():
    """Ruff's C901 will not do, since it leaves out `and`, `or` and conditional expressions."""
    too_complex = [
        f"{module}.{node.name}: {complexity}"
        for module in modules()
        for node in nodes(module)
        if isinstance(node, FUNCTIONS) and (complexity := 1 + decisions(node)) > MOST_COMPLEXITY
    ]
    assert too_complex == []


def test_outside_solutions_a_types_name_is_used_once():
    homes = defaultdict(list)
    for module, tree in modules().items():
        if module.startswith("fsspnet.solutions"):
            continue
        for node in tree.body:
            if isinstance(node, ast.ClassDef):
                homes[node.name].append(module)
            elif isinstance(node, ast.AnnAssign) and ast.unparse(node.annotation) == "TypeAlias":
                homes[node.target.id].append(module)
    assert {name: found for name, found in homes.items() if len(found) > 1} == {}


def attributes_read(module):
    """Yield the owner and the name of each attribute, whether after a dot or in `getattr`."""
    for node in nodes(module):
        match node:
            case ast.Attribute(value=owner, attr=name):
                yield owner, name
            case ast.Call(func=ast.Name(id="getattr"), args=[owner, ast.Constant(value=name), *_]):
                yield owner, name


def is_private(name):
    of_named_tuples = ("_asdict", "_fields", "_make", "_replace")
    return name.startswith("_") and not name.endswith("__") and name not in of_named_tuples


def test_no_private_name_of_trio_is_used():
    """Any object may be trio's, so code that can hold one reads no other object's private names."""
    used = []
    for module in modules():
        from_trio = [name for name in imported_names(module) if name.split(".")[0] == "trio"]
        used += [(module, name) for name in from_trio if any(map(is_private, name.split(".")))]
        if from_trio or module.startswith("fsspnet.net"):
            used += [
                (module, name)
                for owner, name in attributes_read(module)
                if is_private(name) and ast.unparse(owner) not in ("self", "cls", "os", "sys")
            ]
    assert used == []


def test_every_package_has_a_docstring():
    packages = {module.rpartition(".")[0] for module in modules()} - {""}
    assert [package for package in packages if not ast.get_docstring(modules()[package])] == []
