"""A notebook's link to its data files, and to the tables and figures that it leaves."""

import os
from pathlib import Path

import pandas as pd
from IPython.display import Image, Markdown, display
from matplotlib.figure import Figure

from fishery_advice.report.drawn import Drawn
from fishery_advice.report.results import Results
from fishery_compendium import plots
from fishery_compendium.ledger import VERDICTS, Ledger, side_by_side
from fishery_compendium.project import OUTPUT_VARIABLE, find_root
from fishery_compendium.showing import literal, say, show

PROVENANCES = ("printed", "inferred", "recovered", "assumed")


class Chapter:
    """The inputs and outputs of the notebook `notebooks/<name>_*.ipynb`.

    Under Snakemake the outputs go where it says. Run by hand, they go to
    `build/interactive/<name>/`, so that trying things never changes the committed results.
    Tables are shown to `digits` significant digits, and saved to eight.

    Examples
    --------
    >>> float(Chapter("bakht2017").parameters(shown=False)["r1"])
    0.5
    """

    def __init__(self, name: str, digits: int = 6) -> None:
        self.digits = digits
        self.root = find_root()
        self.data = self.root / "data" / "papers" / name
        self.output = Path(os.environ.get(OUTPUT_VARIABLE, self.root / "build/interactive" / name))
        self.ledger = Ledger(name)
        self._results = Results(self.output)
        plots.use_style()

    def printed(self, name: str, keys: int = 1) -> pd.DataFrame:
        """A printed table as text, digit for digit, indexed by its first `keys` columns."""
        table = self._read(name)
        return table.set_index(list(table.columns[:keys]))

    def parameters(self, name: str = "parameters", shown: bool = True) -> pd.Series:
        """Show a file of parameters with their provenance, and return the values by name."""
        table = self._read(name).set_index("name")
        values = pd.to_numeric(table["value"], errors="coerce").astype(float)
        for good, problem in [
            (values.abs() < float("inf"), "is not a finite number"),
            (table["provenance"].isin(PROVENANCES), f"needs a provenance among {PROVENANCES}"),
            (~table.index.duplicated(), "is given twice"),
        ]:
            if not good.all():
                raise ValueError(f"{self.data / name}.csv: {table.index[~good][0]!r} {problem}")
        if shown:
            show(table, f"data/papers/{self.data.name}/{name}.csv")
        return values

    def table(self, name: str, table: pd.DataFrame, caption: str, shown: bool = True) -> None:
        """Show a table and save it as `tables/<study>/<name>.csv`."""
        table = self._results.table(name, table, caption)
        if shown:
            show(table, caption, self.digits, saved_as=name)

    def versions(self, name: str, caption: str, **tables: pd.DataFrame) -> None:
        """Show and save a table in several versions, such as `printed`, `computed`, `corrected`."""
        named = {version.replace("_", " "): table for version, table in tables.items()}
        self.table(name, side_by_side(named), caption)

    def workbook(self) -> None:
        """Save the tables as sheets of `results.xlsx`, but for any too long to open in comfort."""
        self._results.workbook()

    def figure(
        self, name: str, figure: Figure | Drawn, caption: str, data: pd.DataFrame | None = None
    ) -> None:
        """Show a figure, and save it as PNG and PDF with its numbers in a table of the same name.

        The numbers are read from the figure's lines and bars, unless `data` gives them.
        """
        files, width = self._results.figure(name, figure, caption, data)
        display(Image(files["png"], format="png", width=width, alt=caption))
        display(Markdown(f"*{literal(caption)}*"), metadata={"saved_as": name})

    def close(self) -> None:
        """Save the ledger, and show its verdicts: conclusions, other claims, formulas, numbers."""
        ledger = self.ledger.to_frame()
        ledger.to_csv(self.output / "tables" / "ledger.csv", index=False, lineterminator="\n")
        for caption, table in _verdicts(ledger).items():
            if len(table):
                show(table, caption)
        used = (name for name in VERDICTS if name in set(ledger["verdict"]))
        say("The verdicts mean:\n\n" + "\n".join(f"- *{v}*: {VERDICTS[v]}." for v in used))

    def _read(self, name: str) -> pd.DataFrame:
        path = self.data / f"{name}.csv"
        try:
            table = pd.read_csv(path, header=None, dtype=str, keep_default_na=False, comment="#")
        except ValueError as error:
            raise ValueError(f"{path}: {error}") from None
        return table[1:].set_axis(list(table.iloc[0]), axis=1)


def _verdicts(ledger: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The ledger for a reader, by the caption of each part."""
    reason = ledger["note"].str.replace(r"^\[.+?\] ?", "", regex=True)
    found = (
        (ledger["corrected"] + " " + ledger["computed"] + " " + reason).str.split().str.join(" ")
    )
    rows = ledger.assign(**{"the paper says": ledger["printed"], "we find": found, "note": reason})
    rows, kind = rows.rename(columns={"item": "where", "row": "formula"}), ledger["column"]
    claims = ["where", "the paper says", "verdict", "we find"]
    numbers = rows[~kind.isin(["conclusion", "claim", "formula"])]
    counts = (
        numbers.groupby(["where", "verdict", "note"], sort=False).size().reset_index(name="cells")
    )
    formulas = ["where", "formula", "verdict", "note"]
    return {
        "The paper's main conclusions.": rows.loc[kind == "conclusion", claims],
        "Its other claims.": rows.loc[kind == "claim", claims],
        "Its formulas, checked by computer algebra.": rows.loc[kind == "formula", formulas],
        "Its printed numbers.": counts[["where", "cells", "verdict", "note"]],
    }
