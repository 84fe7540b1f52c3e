"""The real Snakefile, on two tiny notebooks in a folder whose name has a space."""

import json
import re
import shutil

import nbformat
import pytest
from helpers import ROOT, snakemake

from fishlib.pipeline.plan import Plan

BODY = """import os, pathlib
tables = pathlib.Path(os.environ["FISHLIB_OUTPUT"], "tables")
tables.mkdir(parents=True, exist_ok=True)
(tables / "ledger.csv").write_text("study,value\\n")
value = scale * float(pathlib.Path("../data/papers/{name}/value.txt").read_text())
(tables / "ledger.csv").write_text(f"study,value\\n{name},{{value}}\\n")
(tables / "other.csv").write_text("x")"""


@pytest.fixture
def project(tmp_path):
    root = tmp_path / "my project"
    for folder in ("profiles", "rules"):
        shutil.copytree(ROOT / folder, root / folder)
    (root / "notebooks").mkdir()
    for file in ("Snakefile", "environment.yml"):
        shutil.copy(ROOT / file, root)
    (root / "config.yaml").write_text("papers: {one: [], two: []}\n")
    for name in ("one", "two"):
        (root / "data/papers" / name).mkdir(parents=True)
        (root / "data/papers" / name / "value.txt").write_text("2")
        defaults = "scale = 1.0\nsizes = [1, 2]" if name == "one" else "scale = 1.0"
        cells = [
            nbformat.v4.new_code_cell(defaults, metadata={"tags": ["parameters"]}),
            nbformat.v4.new_code_cell(BODY.format(name=name)),
        ]
        kernel = {"kernelspec": {"name": "python3", "language": "python", "display_name": "Python"}}
        nbformat.write(
            nbformat.v4.new_notebook(cells=cells, metadata=kernel),
            root / f"notebooks/{name}_a.ipynb",
        )
    return root


def ran(output):
    return sorted(re.findall(r"Running notebooks/([a-z]+)", output))


def test_only_what_changed_is_rebuilt(project):
    assert ran(snakemake(project, "one")) == ["one"]
    assert ran(snakemake(project)) == ["two"]
    assert "Nothing to be done" in snakemake(project)

    (project / "data/papers/two/value.txt").write_text("3")
    (project / "tables/one/other.csv").unlink()
    assert ran(snakemake(project)) == ["two"]
    assert (project / "tables/ledger.csv").read_text() == "study,value\none,2.0\ntwo,3.0\n"
    assert (project / "tables/one/other.csv").exists()

    snakemake(project, "refresh")
    for name in ("one", "two"):
        cells = json.loads((project / f"notebooks/{name}_a.ipynb").read_text())["cells"]
        assert cells[1]["outputs"] and f"papers/{name}/" in "".join(cells[1]["source"])


def test_a_failure_names_the_cell_and_harms_nothing(project):
    snakemake(project, "one")
    (project / "data/papers/one/value.txt").write_text("two")
    output = snakemake(project, "one", fails=True)
    assert re.search(
        r"code cell 2, which starts `import os.*\nValueError.*\n.*logs/one.log", output
    )
    assert "could not convert" in (project / "build/logs/one.log").read_text()
    assert (project / "tables/one/ledger.csv").read_text().endswith("one,2.0\n")
    assert not (project / "build/results/one").exists()
    assert not (project / "build/notebooks/one.ipynb").exists()


def test_an_override_goes_elsewhere(project):
    snakemake(project, "one", "--config", "one={scale: 1e-3}")
    assert (project / "build/custom/tables/one/ledger.csv").read_text().endswith("one,0.002\n")
    assert not (project / "tables").exists()
    assert "did you mean 'scale'" in snakemake(project, "--config", "scal=2", fails=True)
    assert "without overrides" in snakemake(project, "refresh", "--config", "scale=2", fails=True)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"one": {"size": [1]}}, "one has no parameter 'size'; did you mean 'sizes'"),
        ({"onee": {"scale": 1}}, "did you mean 'one'"),
        ({"scale": "big"}, "scale must be a number"),
        ({"scale": True}, "scale must be a number"),
        ({"scale": "nan"}, "scale must be a number"),
        ({"sizes": 3}, "must be a list"),
        ({"sizes": [1.5]}, "whole number"),
        ({"one": 3}, "must map parameters"),
        ({"papers": {"three": []}}, "needs one notebook"),
    ],
)
def test_bad_configuration(project, monkeypatch, given, message):
    monkeypatch.chdir(project)
    with pytest.raises(ValueError, match=message):
        Plan({"papers": {"one": [], "two": []}} | given)


def test_a_notebooks_own_override_beats_a_general_one(project, monkeypatch):
    monkeypatch.chdir(project)
    plan = Plan({"papers": {"one": [], "two": []}, "two": {"scale": "3"}, "scale": 2})
    assert [plan.overrides[name] for name in ("one", "two")] == [{"scale": 2.0}, {"scale": 3.0}]
