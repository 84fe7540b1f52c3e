"""The real Snakefile, on two tiny notebooks in a folder whose name has a space."""

import json
import re
import shutil
import sys

import nbformat
import pytest
from helpers import ROOT, snakemake

from fishery_compendium.pipeline import plan
from fishery_compendium.pipeline.plan import Plan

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
    assert "Nothing to be done" in snakemake(project)

    snakemake(project, "refresh")
    for name in ("one", "two"):
        cells = json.loads((project / f"notebooks/{name}_a.ipynb").read_text())["cells"]
        assert cells[1]["outputs"] and f"papers/{name}/" in "".join(cells[1]["source"])
    assert "Nothing to be done" in snakemake(project)


def test_published_paths_are_targets_but_never_outputs(project):
    assert ran(snakemake(project, "tables/one")) == ["one"]
    assert ran(snakemake(project, "tables/ledger.csv")) == ["two"]
    (project / "tables/one/mine.csv").write_text("my own")
    snakemake(project, "--delete-all-output")
    assert (project / "tables/ledger.csv").exists() and (project / "tables/one/other.csv").exists()
    assert ran(snakemake(project)) == ["one", "two"]
    assert (project / "tables/one/mine.csv").read_text() == "my own"


def with_cell(notebook, source):
    edited = nbformat.read(notebook, 4)
    edited.cells.append(nbformat.v4.new_code_cell(source))
    nbformat.write(edited, notebook)


def test_a_cell_saved_during_the_job_is_kept_and_then_run(project):
    notebook = project / "notebooks/one_a.ipynb"
    with_cell(notebook, 'if os.path.exists("saved"): os.replace("saved", "one_a.ipynb")')
    shutil.copy(notebook, project / "notebooks/saved")
    with_cell(project / "notebooks/saved", "6 * 7")
    saved = (project / "notebooks/saved").read_bytes()

    last = snakemake(project, "refresh", fails=True).splitlines()[-1]
    assert "one_a.ipynb was edited while it ran" in last and notebook.read_bytes() == saved
    assert ran(snakemake(project, "refresh")) == ["one"]
    assert nbformat.read(notebook, 4).cells[-1].outputs[0].data["text/plain"] == "42"


def test_a_dead_kernel_names_the_cell_and_leaves_the_notebook(project):
    with_cell(project / "notebooks/one_a.ipynb", "os._exit(1)")
    output = snakemake(project, "one", fails=True)
    assert "Traceback" not in output and "one.failed.ipynb" in output.splitlines()[-1]
    assert "code cell 3, which starts `os._exit(1)`\nPython stopped" in output
    assert nbformat.read(project / "build/logs/one.failed.ipynb", 4).cells[1].outputs


def test_a_long_tmpdir_and_a_foreign_kernel_change_nothing(project, tmp_path, monkeypatch):
    foreign, deep = tmp_path / "kernels/python3", tmp_path / ("t" * 90)
    foreign.mkdir(parents=True)
    deep.mkdir()
    spec = {"argv": [sys.executable, "-c", "1/0"], "display_name": "other", "language": "python"}
    (foreign / "kernel.json").write_text(json.dumps(spec))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    monkeypatch.setenv("TMPDIR", str(deep))
    assert "fishlib/" not in snakemake(project, "one")  # no lists of the library's files either
    assert (project / "tables/one/ledger.csv").read_text().endswith("one,2.0\n")


def test_conda_deployment_is_refused_with_the_way_round(project):
    assert "conda env create" in snakemake(project, "--sdm", "conda", fails=True)


@pytest.mark.parametrize(
    ("file", "reruns"),
    [("site/pages.py", False), ("pipeline/execute.py", False), ("chapter.py", True)],
)
def test_only_code_that_notebooks_use_reruns_them(project, tmp_path, monkeypatch, file, reruns):
    code = shutil.copytree(plan.COMPENDIUM, tmp_path / "code")
    monkeypatch.setattr(plan, "COMPENDIUM", code)
    monkeypatch.chdir(project)
    before = Plan({"papers": {"one": []}})
    site = before.site_fingerprint()
    (code / file).write_text("changed")
    after = Plan({"papers": {"one": []}})
    assert (before.fingerprint("one") != after.fingerprint("one")) == reruns
    assert (site != after.site_fingerprint()) == file.startswith("site")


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
    chosen = Plan({"papers": {"one": [], "two": []}, "two": {"scale": "3"}, "scale": 2})
    assert [chosen.overrides[name] for name in ("one", "two")] == [{"scale": 2.0}, {"scale": 3.0}]


@pytest.mark.parametrize(
    "stop", ["sys.exit()", "sys.exit(0)", "sys.exit(3)", "exit()", "quit(keep_kernel=True)"]
)
def test_a_notebook_that_stops_early_fails_and_keeps_its_committed_results(project, stop):
    committed = {"contents.csv": "name,kind,caption\nlate,table,Late.\n", "late.csv": "x\n1\n"}
    tables = project / "tables/one"
    tables.mkdir(parents=True)
    for name, text in committed.items():
        (tables / name).write_text(text)
    with_cell(project / "notebooks/one_a.ipynb", f"import sys; {stop}")
    with_cell(project / "notebooks/one_a.ipynb", "never_reached = True")

    output = snakemake(project, "one", fails=True)
    assert f"code cell 3, which starts `import sys; {stop}`\nThe cell told Python to exit" in output
    assert {file.name: file.read_text() for file in tables.iterdir()} == committed


def test_braces_in_the_path_of_the_folder_and_of_python(project, tmp_path, monkeypatch):
    moved = project.rename(tmp_path / "a {b} {")
    (moved / ".venv").symlink_to(sys.prefix)
    monkeypatch.setattr(sys, "executable", str(moved / ".venv/bin/python"))
    snakemake(moved, "one")
    assert (moved / "tables/one/ledger.csv").read_text().endswith("one,2.0\n")


def test_the_linter_asks_only_for_an_environment_for_each_rule():
    """That is advice which we do not take: every job uses the Python that runs Snakemake."""
    titles = set(re.findall(r"^    \* (.*):$", snakemake(ROOT, "--lint", fails=True), re.MULTILINE))
    assert titles == {"Specify a conda environment or container for each rule."}


@pytest.mark.parametrize(
    ("flags", "limited"), [([], False), (["--max-jobs-per-timespan=50/1s"], True)]
)
def test_a_local_run_limits_its_jobs_a_second_only_if_asked(project, flags, limited):
    with (project / "Snakefile").open("a") as file:
        file.write(
            "\nonsuccess:\n    print('limited:', bool(workflow.scheduler.job_rate_limiter))\n"
        )
    assert f"limited: {limited}" in snakemake(project, "one", *flags)


def test_a_kernel_from_the_fork_server_shows_what_a_new_one_shows(project):
    notebook = project / "notebooks/one_a.ipynb"
    with_cell(notebook, "import sys; print('sympy' in sys.modules)")
    with_cell(notebook, "import pandas as pd; pd.DataFrame([range(30)])")
    with_cell(notebook, "pd.Series([1, 2]).plot();")

    def outputs(*arguments):
        said = snakemake(project, *arguments)
        assert "Traceback" not in said and " kernel" not in said
        cells = nbformat.read(project / "build/notebooks/one.ipynb", 4).cells
        return [output for cell in cells[2:] for output in cell.outputs]

    is_warm, *warm = outputs()
    is_not, *new = outputs("one", "--forceall")  # one notebook alone needs no server
    assert (is_warm.text, is_not.text) == (f"{sys.platform == 'linux'}\n", "False\n")
    assert warm == new and "image/png" in warm[-1].data


def test_kernels_from_the_fork_server_that_die_or_exit_fail_their_jobs(project):
    with_cell(project / "notebooks/one_a.ipynb", "os._exit(0)")
    with_cell(project / "notebooks/two_a.ipynb", "exit()")
    output = snakemake(project, fails=True)
    assert "`os._exit(0)`\nPython stopped" in output
    assert "`exit()`\nThe cell told Python to exit" in output
    assert "Traceback" not in output and not (project / "tables").exists()
