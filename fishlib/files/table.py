"""Find the table among titles, comments and notes, and read its columns."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fishlib.files import cells, headers, units
from fishlib.files.cells import Cell, Row, Source
from fishlib.files.headers import Header
from fishlib.files.numbers import Notation, is_missing, is_number
from fishlib.models.arguments import Array

TEXT = ("stock", "fleet", "affected_by")
REMARK = re.compile(
    r"(\W*(sources?|notes?|n\.?b\.?|remarques?)\s*(:|\d*\s*[-–.]\s)|\*|//|```)", re.I
)
SUMMARY = {"total", "totals", "totaux", "sum", "somme", "mean", "average", "moyenne"}


class Layout(NamedTuple):
    """The columns of one kind of table. The first is the key, which every row fills in."""

    required: tuple[str, ...]
    optional: tuple[str, ...] = ()


@dataclass
class Table:
    source: Source
    delimiter: str
    headers: list[Header]
    rows: list[Row]
    row_numbers: list[int]
    notes: list[str] = field(default_factory=list)

    def subset(self, rows: Sequence[int], titles: list[Header]) -> "Table":
        """Some rows, perhaps under other titles. Its notes are this table's."""
        part = replace(self, headers=titles, rows=[self.rows[k] for k in rows])
        part.row_numbers = [self.row_numbers[k] for k in rows]
        part._notation = self._notation
        return part

    def position(self, name: str) -> int | None:
        return next((k for k, header in enumerate(self.headers) if header.name == name), None)

    def __contains__(self, name: str) -> bool:
        return self.position(name) is not None

    def place(self, row: int | None = None, column: str | int | None = None) -> str:
        k = self.position(column) if isinstance(column, str) else column
        title = column if k is None else self.headers[k].title
        at_row = "" if row is None else f", row {self.row_numbers[row]}"
        return f"{self.source}{at_row}" + (f", column {title!r}" if title else "")

    def error(
        self, problem: str, row: int | None = None, column: str | int | None = None
    ) -> ValueError:
        return ValueError(f"{self.place(row, column)}: {problem}")

    def require(self, good: np.ndarray, column: str | int, problem: str) -> None:
        """Raise for the first row that is not `good`."""
        if not good.all():
            raise self.error(problem, int(good.argmin()), column)

    def cells(self, column: str | int) -> list[Cell]:
        k = self.position(column) if isinstance(column, str) else column
        return [""] * len(self.rows) if k is None else [row[k] for row in self.rows]

    def texts(self, column: str) -> list[str]:
        found = self.cells(column)
        tidy = {
            cell: unicodedata.normalize("NFC", " ".join(str(cell).split())) for cell in set(found)
        }
        if "" in tidy:
            raise self.error("the name is missing", found.index(""), column)
        return [tidy[cell] for cell in found]

    def numbers(self, column: str | int) -> Array:
        """The column's values, with NaN where they are missing."""
        found = self.cells(column)
        values: dict[tuple[Cell, bool], float] = {}
        keys = [(cell, cell is True or cell is False) for cell in found]  # since True == 1
        for key in dict.fromkeys(keys):
            try:
                values[key] = self._notation.read(key[0])
            except ValueError as error:
                raise self.error(str(error), keys.index(key), column) from None
        return np.array([values[key] for key in keys])

    def unit(self, column: str | int) -> units.Unit | None:
        k = self.position(column) if isinstance(column, str) else column
        if k is None or is_missing(self.headers[k].unit):
            return None
        try:
            return units.parse(self.headers[k].unit)
        except ValueError as error:
            raise self.error(str(error), column=k) from None

    @cached_property
    def _notation(self) -> Notation:
        sample = self.rows[:: max(1, len(self.rows) // 5000)]
        numeric = [k for k, header in enumerate(self.headers) if header.name not in TEXT]
        return Notation((row[k] for row in sample for k in numeric), self.delimiter)


def read_table(source: Source, layout: Layout) -> Table:
    """The table whose header has the layout's required columns."""
    names = layout.required + layout.optional

    def parse(row: Row) -> list[Header]:
        return [headers.parse(cell, names) for cell in row[: cells.MAX_COLUMNS]]

    def score(row: Row) -> int:
        found = {header.name for header in parse(row)}
        titles = sum(isinstance(cell, str) and any(map(str.isalpha, cell)) for cell in row)
        complete = found.issuperset(layout.required) and titles > 1
        return len(found - {None}) + 100 * complete

    rows, delimiter = cells.read(source, score)
    if not any(cell != "" for row in rows for cell in row):
        raise ValueError(f"{source} is empty")
    top = _header_row(rows, score)
    if len(rows[top]) > cells.MAX_COLUMNS and any(rows[top][cells.MAX_COLUMNS :]):
        raise ValueError(f"{source} has more columns than the limit of {cells.MAX_COLUMNS:,}")
    table = Table(source, delimiter, parse(rows[top]), [], [])
    _check_header(table, layout, top + 1)
    _Body(table, layout).collect(rows, top + 1)
    return table


def _header_row(rows: list[Row], score: Callable[[Row], int]) -> int:
    """The row before the data with most known columns, preferring one that is not a comment."""
    best, rank = 0, (False, False, 0)
    for k, row in enumerate(rows[:200]):
        points = score(row)
        here = (points >= 100, points > 0 and not str(row[0]).startswith("#"), points)
        if here > rank:
            best, rank = k, here
        elif rank[0] and sum(map(is_number, row)) > 1:
            break
    return best


def _check_header(table: Table, layout: Layout, number: int) -> None:
    found = [header.name for header in table.headers]
    where = f"{table.source}, row {number}"
    absent = [name for name in layout.required + layout.optional if name not in found]
    for header in table.headers:
        if header.name is None and (meant := headers.resembles(header.title, absent)):
            raise ValueError(
                f"{where}: is the column {header.title!r} meant to be {meant!r}? "
                "Correct it, or give it a quite different title to keep it as a note"
            )
        if header.name and found.count(header.name) > 1:
            twins = [other.title for other in table.headers if other.name == header.name]
            raise ValueError(f"{where}: the columns {twins} both mean {header.name!r}; keep one")
    if missing := [name for name in layout.required if name in absent]:
        titles = [header.title[:40] for header in table.headers if header.title][:12]
        raise ValueError(f"{where}: there is no column {missing[0]!r} among {titles}")
    if sum(bool(header.title) for header in table.headers) < 2:
        raise ValueError(f"{where}: the header has only one column")


class _Body:
    """Sorts the rows under a header into data and everything else. No data is dropped unsaid."""

    def __init__(self, table: Table, layout: Layout) -> None:
        self.table = table
        self.key_name = layout.required[0]
        named = {header.name: k for k, header in enumerate(table.headers) if header.name}
        self.key = named[self.key_name]
        self.named = list(named.values())
        self.required = [named[name] for name in layout.required]
        self.numeric = [k for name, k in named.items() if name not in TEXT]
        self.width = len(table.headers)

    def collect(self, rows: list[Row], first: int) -> None:
        table, gap, remark = self.table, False, 0
        for number, row in enumerate(rows[first:], first + 1):
            row += [""] * (self.width - len(row))
            kind = self._kind(row, gap, remark > 0)
            gap = kind == "blank" or (gap and kind != "data")
            if kind == "data":
                if remark and table.rows:
                    raise ValueError(
                        f"{table.source}, row {remark}: this is not a row of data, but more data "
                        f"follow in row {number}; complete it, remove it, or start it with #"
                    )
                self._check_width(row, number)
                table.rows.append(row)
                table.row_numbers.append(number)
                remark = 0
            elif kind == "units" and not table.rows:
                pairs = zip(table.headers, row, strict=False)
                table.headers = [h._replace(unit=h.unit or str(u).strip("()[]")) for h, u in pairs]
            elif kind == "header" and row[: self.width] == rows[first - 1][: self.width]:
                remark = 0  # the same header again, as on a second page
            elif kind == "header" and (gap or remark):
                table.notes.append(
                    f"{table.source}: another table starts in row {number}; it was not read."
                )
                break
            elif kind in ("header", "remark", "units"):
                remark = remark or number
            elif kind == "skipped" and any(map(is_number, row)):
                table.notes.append(
                    f"{table.source}, row {number} was skipped as a comment or a total."
                )
        if remark and any(is_number(cell) for row in rows[remark - 1 : number - 1] for cell in row):
            table.notes.append(f"{table.source}: the rows from {remark} on were taken for notes.")

    def _kind(self, row: Row, gap: bool, after_remark: bool) -> str:
        key = row[self.key]
        numbers = any(is_number(row[k]) for k in self.numeric)
        lead = next((str(cell) for cell in row if cell != ""), "")
        if not lead or (
            lead[0] != "#" and all(row[k] == "" for k in self.named) and not self._has_value(row)
        ):
            return "blank"
        if lead[0] == "#" and not (self.key_name in TEXT and lead[1:2].isdigit() and numbers):
            return "skipped"
        complete = numbers and all(row[k] != "" for k in self.required)
        is_text = self.key_name in TEXT
        if numbers and self.table.rows and str(key).lower().rstrip(" :") in SUMMARY:
            return "skipped"
        if complete and (is_text or is_number(key)):
            return "data"
        if REMARK.match(lead):
            return "remark"
        if not is_text and (
            not isinstance(key, str) or re.fullmatch(r"[\d\W]+", key) and re.search(r"\d", key)
        ):
            return "data"
        words = [cell for cell in row if not is_missing(cell)]
        if not any(map(is_number, words)):
            if not self.table.rows and self._is_units(row):
                return "units"
            if len(words) > 1 and (
                gap or after_remark or key == self.table.headers[self.key].title
            ):
                return "header"
            if gap or after_remark or not is_text or len(lead.split()) > 3:
                return "remark"
        elif after_remark or (gap and not numbers):
            return "remark"
        return "data"

    def _has_value(self, row: Row) -> bool:
        """Whether a row without a year has an index, which must not be lost."""
        titled = (cell for cell, h in zip(row, self.table.headers, strict=False) if h.title)
        return self.key_name not in TEXT and any(map(is_number, titled))

    def _is_units(self, row: Row) -> bool:
        others = [str(cell).strip("()[]") for k, cell in enumerate(row) if k != self.key]
        return any(cell and units.is_known(cell) for cell in others)

    def _check_width(self, row: Sequence[Cell], number: int) -> None:
        """More cells than titles mean that a comma in a number was taken for a delimiter."""
        extra = [cell for cell in row[self.width :] if cell != ""]
        if not extra or self.table.delimiter == cells.WORKBOOK:
            return
        last = row[self.width - 1]
        in_a_note = self.table.headers[-1].name is None and not (is_number(last) or last == "")
        if not in_a_note:
            raise ValueError(
                f"{self.table.source}, row {number}: there are more cells than the header's "
                f"{self.width}. If numbers hold commas, save the file with semicolons or quotes"
            )
