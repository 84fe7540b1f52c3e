"""The regression net: each notebook must rerun to its committed outputs and tables."""

import json
import os
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))


def table_differences(new, old):
    """Numbers must agree to 1e-5, or to 1e-8 of their column's median; text exactly."""
    names = [{file.name for file in folder.glob("*.csv")} for folder in (new, old)]
    found = [f"{name} is on one side only" for name in sorted(names[0] ^ names[1])]
    for name in sorted(names[0] & names[1]):
        a, b = (pd.read_csv(f / name, dtype=str, keep_default_na=False) for f in (new, old))
        if a.shape != b.shape or list(a) != list(b):
            found.append(f"{name} has another shape")
            continue
        for column in a:
            x, y = (pd.to_numeric(table[column], errors="coerce") for table in (a, b))
            least = 1e-8 * np.nan_to_num(y.abs().median())
            if not ((a[column] == b[column]) | np.isclose(x, y, rtol=1e-5, atol=least)).all():
                found.append(f"{name} differs in column {column!r}")
    return found


def regressions(notebook, scratch):
    """Every way in which a notebook fails the net."""
    cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
    code = [cell for cell in cells if cell["cell_type"] == "code"]
    counts = [cell["execution_count"] for cell in code]
    if counts != list(range(1, len(code) + 1)) or not any(cell["outputs"] for cell in code):
        return ["the notebook was not saved from one whole run"]  # nbval would pass it
    nbval = subprocess.run(
        [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "-q", "--color=no",
         "-o", "addopts=", "-p", "no:cacheprovider", "-p", "no:xdist", notebook],
        env=os.environ | {"FISHLIB_OUTPUT": str(scratch)}, capture_output=True, text=True,
    )  # fmt: skip
    committed = notebook.parents[1] / "tables" / notebook.stem.split("_")[0]
    found = [f"nbval failed:\n{nbval.stdout[-3000:]}"] if nbval.returncode else []
    return found + table_differences(scratch / "tables", committed)


@pytest.mark.parametrize("notebook", NOTEBOOKS, ids=lambda path: path.stem)
def test_notebook_reruns_to_what_is_committed(notebook, tmp_path):
    found = regressions(notebook, tmp_path)
    assert not found, "\n".join([*found, "If that is intended: ./run snakemake refresh"])


@pytest.fixture
def copy(tmp_path):
    for folder in ("notebooks", "data", "tables"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    shutil.copy(ROOT / "Snakefile", tmp_path)
    return next(tmp_path.glob("notebooks/chouayakh2015*"))


def test_the_net_catches_a_changed_parameter(copy, tmp_path):
    stocks = tmp_path / "data/inrh/stocks.csv"
    stocks.write_text(stocks.read_text().replace("1.53", "1.531"))
    found = regressions(copy, tmp_path / "scratch")
    assert found[0].startswith("nbval failed")
    assert "equilibrium.csv differs in column 'catch (kt)'" in found
    assert "floor.csv differs in column 'y'" in found  # a figure, which nbval cannot see


def test_the_net_catches_cleared_outputs(copy, tmp_path):
    notebook = json.loads(copy.read_text(encoding="utf-8"))
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            cell.update(outputs=[], execution_count=None)
    copy.write_text(json.dumps(notebook))
    assert regressions(copy, tmp_path) == ["the notebook was not saved from one whole run"]


@pytest.mark.parametrize("notebook", NOTEBOOKS, ids=lambda path: path.stem)
def test_notebook_has_parameters_and_no_stray_output(notebook):
    cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
    assert sum("parameters" in cell["metadata"].get("tags", []) for cell in cells) == 1
    kinds = {output["output_type"] for cell in cells for output in cell.get("outputs", [])}
    assert kinds == {"display_data"}
