"""Imports run one way, and what is private to a package stays in it."""

import ast
import graphlib
import inspect
from collections import Counter
from importlib import import_module
from pathlib import Path

import interface
import pytest

import fewquake

LAYERS = [
    "core",
    "io",
    "windows",
    "data scanning",
    "fewsig shapelets dictionary siamese network",
    "app course",
]
LEVEL = {package: level for level, row in enumerate(LAYERS) for package in row.split()}
FILES = [p for p in Path(fewquake.__file__).parent.glob("*/*.py") if p.stem != "__init__"]


def imports_of(path):
    """Each module of fewquake that a file imports from, at any depth, with the name taken."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            assert not any(name.name.startswith("fewquake") for name in node.names), path
        elif isinstance(node, ast.ImportFrom):
            above = ["fewquake", path.parent.name][: 3 - node.level] if node.level else []
            root, *parts = above + (node.module.split(".") if node.module else [])
            for name in node.names if root == "fewquake" else []:
                home = fewquake._HOMES.get(name.name, "").split(".")
                yield tuple([*parts, name.name][:2] if parts else home), name.name


IMPORTS = [
    ((path.parent.name, path.stem), source, name)
    for path in FILES
    for source, name in imports_of(path)
    if source != ("",)  # The version and `load`, which belong to no package.
]


def test_imports_run_one_way():
    pairs = {(ours[0], theirs[0]) for ours, theirs, _ in IMPORTS if ours[0] != theirs[0]}
    upward = {(a, b) for a, b in pairs if LEVEL[a] <= LEVEL[b]}
    assert ("windows", "io") in pairs and upward <= {("app", "course"), ("course", "app")}
    graph = graphlib.TopologicalSorter()
    for ours, theirs, _ in IMPORTS:
        graph.add(ours, theirs)
    graph.prepare()  # Raises on a cycle.


def test_no_underscore_name_crosses_a_package():
    names = [
        (path.name, name)
        for path in FILES
        for source, name in imports_of(path)
        if source[0] != path.parent.name and name != "__version__"
    ]
    assert names and not [pair for pair in names if pair[1].startswith("_")]


def test_the_package_uses_no_earlier_path():
    assert {source for _, source, _ in IMPORTS} <= {(p.parent.name, p.stem) for p in FILES}


def test_no_package_is_crowded():
    assert max(Counter(path.parent for path in FILES).values()) <= 16


@pytest.mark.parametrize(
    "name", ["FewSig", "ShapeletDetector", "PhaseClassifier", "SiameseClassifier"]
)
def test_an_estimator_is_one_class(name):
    cls, *bases = getattr(fewquake, name).__mro__
    assert not [base for base in bases if base.__module__ == cls.__module__]


def test_public_names_have_docstrings():
    bare = []
    for module in map(import_module, interface.modules()):
        for name in module.__all__:
            value = getattr(module, name)
            members = interface.members(value) if inspect.isclass(value) else []
            for thing in [value, *(getattr(value, member, None) for member in members)]:
                needs_one = inspect.isfunction(thing) or isinstance(thing, type | property)
                bare += [(name, thing)] * (needs_one and not thing.__doc__)
    assert not bare
