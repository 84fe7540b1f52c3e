"""Run one notebook with papermill, and strip what would differ from one run to the next."""

import logging
import os
import re
import tempfile
from pathlib import Path
from typing import Any

import nbformat
import papermill
from traitlets.config import Config

from fishlib.pipeline.project import OUTPUT_VARIABLE


class NotebookError(RuntimeError):
    pass


def execute(
    notebook: Path, executed: Path, results: Path, parameters: dict[str, Any], log: Path
) -> None:
    """Write `executed` and fill `results`, or raise an error that names the cell and the log."""
    logging.basicConfig(filename=log, filemode="w", level=logging.INFO, encoding="utf-8")
    logging.captureWarnings(True)
    os.environ[OUTPUT_VARIABLE] = str(results.resolve())
    failed = log.with_suffix(".failed.ipynb")
    failed.unlink(missing_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        # Kernels that start together race for TCP ports. Local sockets cannot collide.
        sockets = Config(KernelManager={"transport": "ipc", "ip": f"{scratch}/kernel"})
        partial = Path(scratch, "partial.ipynb")
        try:
            done = papermill.execute_notebook(
                notebook, partial, parameters, kernel_name="python3", language="python",
                cwd=notebook.parent,
                progress_bar=False, log_output=True, request_save_on_cell_execute=False,
                config=sockets, shutdown_kernel="immediate",
                extra_arguments=["--HistoryManager.enabled=False"],
            )  # fmt: skip
        except papermill.PapermillExecutionError as error:
            logging.error(re.sub(r"\x1b\[[\d;]*m", "", "\n".join(error.traceback)))
            failed.write_bytes(partial.read_bytes())
            cell = (error.exec_count or 0) - bool(parameters)  # papermill adds a cell for them
            raise NotebookError(
                f"{notebook} failed in code cell {cell}, which starts "
                f"`{error.source.splitlines()[0]}`\n{error.ename}: {error.evalue}\n"
                f"The traceback is in {log}, and the notebook as far as it ran in {failed}"
            ) from None
    nbformat.write(_stripped(done), executed)


def _stripped(notebook: nbformat.NotebookNode) -> nbformat.NotebookNode:
    """Without timings, versions, random cell ids or the state of widgets."""
    notebook.metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python"},
    }
    notebook.nbformat_minor = 5
    for number, cell in enumerate(notebook.cells, 1):
        cell.id = f"cell-{number}"
        cell.metadata = {"tags": cell.metadata["tags"]} if cell.metadata.get("tags") else {}
        for output in cell.get("outputs", []):  # without a kernel, the static figure should show
            output.get("data", {}).pop("application/vnd.jupyter.widget-view+json", None)
    return notebook
