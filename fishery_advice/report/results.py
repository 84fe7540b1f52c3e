"""A folder of tables and figures, with a list of its contents."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.container import BarContainer
from matplotlib.figure import Figure

from fishery_advice.sheets import writing
from fishlib.drawing.panel import finished

QUICK_PNG = {"compress_level": 3}  # the usual level takes half as long again, to save a tenth


class Results:
    def __init__(self, folder: Path, pdf: bool = True) -> None:
        self.folder, self.pdf = folder, pdf
        self._tables: dict[str, pd.DataFrame] = {}
        self._contents: dict[str, tuple[str, str]] = {}
        for kind in ("figures", "tables"):
            (folder / kind).mkdir(parents=True, exist_ok=True)

    def table(self, name: str, table: pd.DataFrame, caption: str) -> pd.DataFrame:
        """Save a table as `tables/<name>.csv`, and return it as saved."""
        table = self._tables[name] = _without_noise(table)
        self._save(name, "table", table, caption)
        return table

    def figure(self, name: str, figure: Figure, caption: str, data: pd.DataFrame | None) -> Path:
        """Save a figure with its numbers in a table of the same name. Returns the PNG's path."""
        self._save(
            name, "figure", _without_noise(numbers(figure) if data is None else data), caption
        )
        path = self.folder / "figures" / name
        with finished(figure):
            fix_layout(figure)
            figure.savefig(f"{path}.png", metadata={"Software": None}, pil_kwargs=QUICK_PNG)
            if self.pdf:
                figure.savefig(f"{path}.pdf", metadata={"CreationDate": None})
        return Path(f"{path}.png")

    def workbook(
        self,
        first: dict[str, pd.DataFrame] | None = None,
        translated: Callable[[pd.DataFrame], pd.DataFrame] | None = None,
    ) -> None:
        """Save the tables as sheets of `results.xlsx`, but for any too long to open in comfort."""
        sheets = {name: table for name, table in self._tables.items() if len(table) <= 50_000}
        about = [
            (name, self._contents[name][1] + f" → tables/{name}.csv" * (name not in sheets))
            for name in self._tables
        ]
        contents = pd.DataFrame(about, columns=["sheet", "what it holds"])
        sheets = {"contents": contents} | sheets
        if translated:
            sheets = {name: translated(writing.flat(table)) for name, table in sheets.items()}
        writing.to_workbook(self.folder / "results.xlsx", (first or {}) | sheets)

    def _save(self, name: str, kind: str, table: pd.DataFrame, caption: str) -> None:
        if not re.fullmatch(r"[\w-]+", name) or name in ("ledger", "contents"):
            raise ValueError(f"{name!r} cannot name a {kind}: use letters, digits, - and _")
        if self._contents.get(name, (kind,))[0] != kind:
            raise ValueError(f"{name!r} names both a table and a figure")
        self._contents[name] = kind, caption
        contents = pd.DataFrame.from_dict(self._contents, "index", columns=["kind", "caption"])
        for file, content in [(name, table), ("contents", contents.rename_axis("name"))]:
            (self.folder / "tables" / f"{file}.csv").write_bytes(writing.to_csv(content).encode())


def _without_noise(table: pd.DataFrame) -> pd.DataFrame:
    """Zero the entries that are mere rounding beside the largest in their column."""
    table = table.copy()
    for k, (_, column) in enumerate(table.items()):
        if column.dtype.kind == "f":
            size = np.abs(column.to_numpy(float))
            is_noise = size <= 1e-13 * size.max(where=size < np.inf, initial=0)
            if is_noise.any():
                table.iloc[is_noise, k] = 0.0
    return table


def fix_layout(figure: Figure) -> None:
    """Lay a figure out once, and not again at each save."""
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        figure.set_layout_engine(None)


def numbers(figure: Figure) -> pd.DataFrame:
    """Every point of a figure's lines and bars, with its panel and series."""
    parts = []
    for ax in figure.axes:
        panel = ": ".join(filter(None, [ax.get_title("left"), ax.get_ylabel() or ax.get_xlabel()]))
        drawn: list[tuple[Any, Any, Any]] = [
            (line.get_label(), line.get_xdata(), line.get_ydata())
            for line in ax.get_lines()
            if line.get_transform() == ax.transData
        ]
        for group in ax.containers:
            if isinstance(group, BarContainer):
                rows = ax.yaxis.get_major_formatter().format_ticks(list(ax.get_yticks()))
                drawn.append((group.get_label(), group.datavalues, rows))
        for label, x, y in drawn:
            parts.append(pd.DataFrame({"panel": panel, "series": label, "x": x, "y": y}))
    return pd.concat(parts, ignore_index=True)
