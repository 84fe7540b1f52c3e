import ast
import doctest
import importlib
import pkgutil
import subprocess
import sys

import pytest
from helpers import ROOT

import fishlib

LAYERS = [
    "errors",
    "lcp",
    "optimize",
    "models",
    "solutions",
    "assessment",
    "files",
    "pipeline",
    "compendium",
]
MODULES = [module.name for module in pkgutil.walk_packages(fishlib.__path__, "fishlib.")]


@pytest.mark.parametrize("layer", LAYERS[1:])
def test_imports_point_one_way(layer):
    allowed = LAYERS[: LAYERS.index(layer) + 1]
    for file in (ROOT / "fishlib" / layer).rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("fishlib"):
                assert f"{node.module}.{node.names[0].name}".split(".")[1] in allowed, file


def test_importing_the_library_loads_nothing_heavy():
    code = "import sys, fishlib; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "fishlib.solutions.nash" in loaded
    assert not {"matplotlib", "IPython", "casadi", "sympy", "scipy", "pandas"} & set(loaded)


def test_examples_in_docstrings():
    results = [doctest.testmod(importlib.import_module(name)) for name in MODULES]
    assert sum(r.failed for r in results) == 0 and sum(r.attempted for r in results) > 20
