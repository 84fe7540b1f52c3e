import ast
import doctest
import importlib
import pkgutil
import subprocess
import sys
import tomllib

import pytest
import yaml
from helpers import ROOT
from packaging.requirements import Requirement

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


def test_the_lock_and_the_environment_follow_pyproject():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    lines = (ROOT / "requirements.lock").read_text().splitlines()
    locked = [Requirement(line) for line in lines if not line.startswith("#")]
    extras = project["optional-dependencies"]
    for wanted in map(
        Requirement,
        project["dependencies"] + extras["control"] + extras["compendium"] + extras["dev"],
    ):
        pins = [next(iter(pin.specifier)).version for pin in locked if pin.name == wanted.name]
        assert wanted.name == project["name"] or (
            pins and all(v in wanted.specifier for v in pins)
        ), wanted

    python, _, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert python == f"python{project['requires-python']}"
    assert pip == {"pip": ["-r requirements.lock", "-e ."]}


def test_every_public_name_is_documented():
    for module in map(importlib.import_module, ["fishlib", "fishlib.lcp", "fishlib.compendium"]):
        assert all(getattr(module, name).__doc__ for name in module.__all__)
