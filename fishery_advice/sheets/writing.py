"""Tables written so that a name stays text, whatever opens the file."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fishery_advice.sheets.numbers import is_number

if TYPE_CHECKING:
    import pandas as pd

_LATEX = {c: f"\\{c}" for c in "&%$#_{}"} | {"[": "{[}", "*": "{*}"}
_LATEX |= {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_LATEX |= {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "\n": " "}


def flat(table: "pd.DataFrame") -> "pd.DataFrame":
    """One row of titles, with a named index as the first columns."""
    titles = [": ".join(map(str, t)) if isinstance(t, tuple) else str(t) for t in table.columns]
    table = table.set_axis(titles, axis=1)
    return table.reset_index(drop=not any(table.index.names), allow_duplicates=True)


def to_csv(table: "pd.DataFrame", digits: int = 8) -> str:
    """A text that a spreadsheet would run as a formula, such as =1+1, gets a leading apostrophe."""

    def inert(cell: Any) -> Any:
        runs = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
        return f"'{cell}" if runs and not is_number(cell) else cell

    table = flat(table).rename(columns=inert)
    for k, dtype in enumerate(table.dtypes):
        if dtype.kind == "O":
            table.isetitem(k, table.iloc[:, k].map(inert, na_action="ignore"))
    return table.to_csv(index=False, float_format=f"%.{digits}g", lineterminator="\n")


def to_latex(rows: list[list[str]]) -> str:
    """A tabular for the booktabs package. The first row is the header."""
    escapes = str.maketrans(_LATEX)
    lines = [" & ".join(cell.translate(escapes) for cell in row) + r" \\" for row in rows]
    columns = zip(*rows[1:], strict=True) if rows[1:] else [("text",)] * len(rows[0])
    align = "".join(
        "r" if all(is_number(c) or not c for c in column) else "l" for column in columns
    )
    body = [lines[0], r"\midrule", *lines[1:]]
    return "\n".join(
        [rf"\begin{{tabular}}{{{align}}}", r"\toprule", *body, r"\bottomrule", r"\end{tabular}", ""]
    )


def to_workbook(path: Path, sheets: Mapping[str, "pd.DataFrame"]) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def cell(value: Any, bold: bool = False) -> Any:
        if not isinstance(value, str):
            return None if value is None or not abs(value) < float("inf") else value
        text = WriteOnlyCell(
            sheet, re.sub("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", "\ufffd", value)
        )
        text.data_type, text.quotePrefix = "s", value.startswith(("=", "+", "-", "@"))
        if bold:
            text.font = Font(bold=True)
        return text

    book = Workbook(write_only=True)
    for name, table in sheets.items():
        sheet, table = book.create_sheet(name[:31]), flat(table)
        sheet.freeze_panes = "A2"
        for k, title in enumerate(table.columns):
            texts = [title, *(v for v in table.iloc[:50, k] if isinstance(v, str))]
            width = min(100, max(10, *map(len, texts)) + 3)
            sheet.column_dimensions[get_column_letter(k + 1)].width = width
        sheet.append([cell(title, bold=True) for title in table.columns])
        for row in table.itertuples(index=False):
            sheet.append([cell(value) for value in row])
    book.save(path)
