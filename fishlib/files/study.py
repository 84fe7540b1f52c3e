"""A study, as a folder of tables or a workbook of sheets, becomes a `Fishery`."""

import warnings
from dataclasses import dataclass
from difflib import get_close_matches
from os import PathLike
from pathlib import Path

import numpy as np

from fishlib.errors import FisheryWarning
from fishlib.files import cells
from fishlib.files.cells import Source
from fishlib.files.conversion import Conversion
from fishlib.files.headers import plain, suggestion
from fishlib.files.table import Layout, Table, read_table
from fishlib.models.arguments import Array
from fishlib.models.community import Community
from fishlib.models.fishery import Fishery
from fishlib.models.fleets import Fleets

MAX_STOCKS = 500
MAX_CELLS = 50_000_000  # fleets times stocks

LAYOUTS = {
    "stocks": Layout(("stock", "price"), ("growth", "capacity", "floor")),
    "fleets": Layout(("fleet", "stock", "cost"), ("catchability", "count", "max_effort", "price")),
    "interactions": Layout(("stock", "affected_by", "coefficient")),
}
PARTS = {
    word: part
    for part, words in {
        "stocks": "stocks stock especes",
        "fleets": "fleets fleet flottes flotte flottilles flottille",
        "interactions": "interactions interaction",
    }.items()
    for word in words.split()
}


@dataclass(frozen=True)
class Study:
    fishery: Fishery
    notes: tuple[str, ...]  # how the files were understood, where there was room for doubt
    tables: dict[str, Table]


def load_study(path: str | PathLike[str]) -> Fishery:
    """Read a folder with `stocks.csv` and `fleets.csv`, or a workbook with such sheets.

    Units in the column titles are converted to one consistent system, which labels the results.
    Anything that cannot be read for certain raises a `ValueError` that names the file, the row
    or column, and the cause. Anything skipped or assumed is said in a `FisheryWarning`.
    """
    study = read_study(path)
    for note in study.notes:
        warnings.warn(note, FisheryWarning, stacklevel=2)
    return study.fishery


def read_study(path: str | PathLike[str]) -> Study:
    tables = {
        part: read_table(source, LAYOUTS[part]) for part, source in _parts(Path(path)).items()
    }
    stocks, fleets = tables["stocks"], tables["fleets"]
    for table in (stocks, fleets):
        if not table.rows:
            raise table.error("there are no rows under the header")
    names = stocks.texts("stock")
    if len(names) > MAX_STOCKS:
        raise stocks.error(f"there are {len(names):,} stocks, and the limit is {MAX_STOCKS}")
    _no_repeats(stocks, np.unique([name.casefold() for name in names], return_inverse=True)[1])
    units = Conversion(list(tables.values()))

    community = _community(stocks, tables.get("interactions"), names, units)
    floor = _amounts(stocks, "floor", units, default=0.0)
    fleet_set, price = _fleets(fleets, names, _amounts(stocks, "price", units), units)
    try:
        unfished = community.unfished
    except ValueError as error:
        raise tables.get("interactions", stocks).error(str(error)) from None
    for j in np.flatnonzero(floor > unfished * (1 + 1e-12)):
        problem = f"{floor[j]:g} is above the unfished biomass of {names[j]!r}, {unfished[j]:g}"
        raise stocks.error(problem, int(j), "floor")
    fishery = Fishery(community, fleet_set, price, floor, units.units)
    return Study(fishery, tuple(note for t in tables.values() for note in t.notes), tables)


def _parts(path: Path) -> dict[str, Source]:
    """Which file or sheet holds which table."""
    if path.is_dir():
        suffixes = (".csv", ".tsv", ".txt", ".xlsx")
        files = [
            f
            for f in sorted(path.iterdir())
            if f.suffix.lower() in suffixes and f.name[0] not in ".~"
        ]
        found = [(file.stem, Source(file)) for file in files]
    elif not path.exists():
        raise ValueError(f"{path}: there is no such study folder or workbook")
    else:
        found = [(source.sheet or "", source) for source in cells.sources(path)]
        if found[0][1].sheet is None:
            raise ValueError(f"{path}: a study is a folder of tables or an .xlsx workbook")
    parts: dict[str, Source] = {}
    for name, source in found:
        if part := PARTS.get(plain(name)):
            if part in parts:
                raise ValueError(f"{parts[part]} and {source} both hold the {part}: keep one")
            parts[part] = source if source.sheet else cells.sources(source.path)[0]
    for name, source in found:
        for close in get_close_matches(plain(name), LAYOUTS.keys() - parts, n=1, cutoff=0.8):
            raise ValueError(f"{source}: is this meant to be {close!r}? Rename it either way")
    for part in ("stocks", "fleets"):
        if part not in parts:
            kind = f"file {part}.csv" if path.is_dir() else f"sheet {part!r}"
            raise ValueError(f"{path} has no {kind}; it has {[name for name, _ in found]}")
    return parts


def _amounts(table: Table, column: str, units: Conversion, default: float | None = None) -> Array:
    """A column of non-negative numbers. Blanks take the default, or are an error without one."""
    if default is None and column not in table:
        raise table.error(f"there is no column {column!r}")
    values = table.numbers(column) if column == "count" else units.read(table, column)
    table.require(~(values < 0), column, f"the {column} cannot be negative")
    table.require(~np.isinf(values) | (default == np.inf), column, f"the {column} must be finite")
    if default is None:
        table.require(~np.isnan(values), column, f"the {column} is missing")
        return values
    return np.where(np.isnan(values), default, values)


def _no_repeats(table: Table, keys: np.ndarray) -> None:
    _, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
    for row in np.flatnonzero(first[inverse] != np.arange(len(keys))):
        raise table.error(f"this repeats row {table.row_numbers[first[inverse[row]]]}", int(row))


def stock_positions(table: Table, column: str, names: list[str]) -> np.ndarray:
    position = {name.casefold(): j for j, name in enumerate(names)}
    found = table.texts(column)
    for name in dict.fromkeys(found):
        if name.casefold() not in position:
            problem = f"there is no stock {name!r}; {suggestion(name, names)}"
            raise table.error(problem, found.index(name), column)
    return np.array([position[name.casefold()] for name in found], dtype=int)


def _community(
    stocks: Table, links: Table | None, names: list[str], units: Conversion
) -> Community:
    m = len(names)
    interaction, own = np.zeros((m, m)), np.zeros(m, bool)
    if links is not None:
        j, k = (stock_positions(links, column, names) for column in ("stock", "affected_by"))
        _no_repeats(links, j * m + k)
        coefficient = units.read(links, "coefficient")
        links.require(np.isfinite(coefficient), "coefficient", "a finite number is needed")
        interaction[j, k], own[j[j == k]] = coefficient, True

    growth, capacity = units.read(stocks, "growth"), _amounts(stocks, "capacity", units, np.nan)
    stocks.require(np.isfinite(growth), "growth", "the growth is missing")
    twice = "the stock's effect on itself is also in the interactions: leave one of them out"
    stocks.require(~own | np.isnan(capacity), "capacity", twice)
    stocks.require(own | ~np.isnan(capacity), "capacity", "the capacity is missing")
    for column, values in [("growth", growth), ("capacity", capacity)]:
        stocks.require(own | (values > 0), column, f"the {column} must be positive")
    return Community(growth, interaction + np.diag(np.where(own, 0, growth / capacity)), names)


def _fleets(
    table: Table, stocks: list[str], market_price: Array, units: Conversion
) -> tuple[Fleets, Array]:
    listed = table.texts("fleet")
    position = {name: i for i, name in enumerate(dict.fromkeys(listed))}
    spellings: dict[str, str] = {}
    for name in position:
        if (other := spellings.setdefault(name.casefold(), name)) != name:
            problem = f"are {name!r} and {other!r} one fleet? Spell them alike, or rename one"
            raise table.error(problem, listed.index(name), "fleet")
    n, m = len(position), len(stocks)
    if n * m > MAX_CELLS:
        raise table.error(f"{n:,} fleets times {m} stocks is over the limit of {MAX_CELLS:,}")
    i, j = np.array([position[name] for name in listed]), stock_positions(table, "stock", stocks)
    _no_repeats(table, i * m + j)

    def spread(values: Array, elsewhere: float | Array) -> Array:
        array = np.full((n, m), elsewhere)
        array[i, j] = np.where(np.isnan(values), array[i, j], values)
        return array

    given = _amounts(table, "count", units, default=np.nan)
    blank = np.isnan(given)
    table.require(
        blank | ((given > 0) & (given % 1 == 0)), "count", "a whole number from 1 is needed"
    )
    count = np.ones(n)
    count[i[~blank]] = given[~blank]
    table.require(
        blank | (given == count[i]), "count", "the fleet has another count in a later row"
    )

    fleets = Fleets(
        catchability=spread(_amounts(table, "catchability", units), 0.0),
        cost=spread(_amounts(table, "cost", units), 0.0),
        max_effort=spread(_amounts(table, "max_effort", units, np.inf), np.inf),
        count=count,
        names=position,
    )
    return fleets, spread(_amounts(table, "price", units, np.nan), market_price)
