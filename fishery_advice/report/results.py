"""A folder of tables and figures, with a list of its contents."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import cast

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from fishery_advice.report.drawn import FORMATS, Drawn, drawn, numbers
from fishery_advice.sheets import writing


class Results:
    def __init__(self, folder: Path, formats: Iterable[str] = FORMATS) -> None:
        self.folder, self.formats = folder, tuple(formats)
        self._tables: dict[str, pd.DataFrame] = {}
        self._contents: dict[str, tuple[str, str]] = {}
        for kind in ("figures", "tables"):
            (folder / kind).mkdir(parents=True, exist_ok=True)

    def table(self, name: str, table: pd.DataFrame, caption: str) -> pd.DataFrame:
        """Save a table as `tables/<name>.csv`, and return it as saved."""
        table = self._tables[name] = _without_noise(table)
        self._save(name, "table", table, caption)
        return table

    def figure(
        self, name: str, figure: Figure | Drawn, caption: str, data: pd.DataFrame | None
    ) -> Drawn:
        """Save a figure, with its numbers in a table of the same name. A `Drawn` needs `data`."""
        if data is None:
            data = numbers(cast(Figure, figure))
        self._save(name, "figure", _without_noise(data), caption)
        figure = drawn(figure, self.formats)
        for suffix in self.formats:
            (self.folder / "figures" / f"{name}.{suffix}").write_bytes(figure.files[suffix])
        return figure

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
