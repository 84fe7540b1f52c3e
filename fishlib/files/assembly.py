"""From a study's tables to a community and its fleets, with errors that name the cell."""

import numpy as np

from fishlib.files.conversion import Conversion
from fishlib.files.headers import suggestion
from fishlib.files.table import Table
from fishlib.models.arguments import Array
from fishlib.models.community import Community
from fishlib.models.fleets import Fleets

MAX_STOCKS = 500
MAX_CELLS = 50_000_000  # fleets times stocks


def stock_names(stocks: Table) -> list[str]:
    if len(stocks.rows) > MAX_STOCKS:
        raise stocks.error(f"there are {len(stocks.rows):,} stocks, and the limit is {MAX_STOCKS}")
    names = stocks.texts("stock")
    _no_repeats(stocks, np.unique([name.casefold() for name in names], return_inverse=True)[1])
    return names


def amounts(table: Table, column: str, units: Conversion, default: float | None = None) -> Array:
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


def interactions(links: Table | None, names: list[str], units: Conversion) -> Array:
    """The matrix as given, with NaN on the diagonal wherever capacity is to set it."""
    m = len(names)
    matrix = np.diag(np.full(m, np.nan))
    if links is not None:
        j, k = (stock_positions(links, column, names) for column in ("stock", "affected_by"))
        _no_repeats(links, j * m + k)
        coefficient = units.read(links, "coefficient")
        links.require(np.isfinite(coefficient), "coefficient", "a finite number is needed")
        matrix[j, k] = coefficient
    return matrix


def community(
    stocks: Table, names: list[str], growth: Array, capacity: Array, given: Array
) -> Community:
    logistic = np.isnan(given.diagonal())
    remedy = "is missing, and there is no series to fit it from"
    stocks.require(~np.isnan(growth), "growth", f"the growth {remedy}")
    stocks.require(~(logistic & np.isnan(capacity)), "capacity", f"the capacity {remedy}")
    return Community(growth, np.where(np.isnan(given), growth / capacity, given), names)


def biology(stocks: Table, given: Array, units: Conversion) -> tuple[Array, Array]:
    """Growth and capacity, NaN where blank."""
    logistic = np.isnan(given.diagonal())
    growth, capacity = units.read(stocks, "growth"), amounts(stocks, "capacity", units, np.nan)
    stocks.require(~np.isinf(growth), "growth", "the growth must be finite")
    twice = "the stock's effect on itself is also in the interactions: leave one of them out"
    stocks.require(logistic | np.isnan(capacity), "capacity", twice)
    for column, values in [("growth", growth), ("capacity", capacity)]:
        stocks.require(~(logistic & (values <= 0)), column, f"the {column} must be positive")
    return growth, capacity


def fleets(
    table: Table, stocks: list[str], market_price: Array, fitted: Array, units: Conversion
) -> tuple[Fleets, Array, np.ndarray]:
    """The fleets, their prices, and where a blank catchability took the stock's `fitted` one."""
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

    given = amounts(table, "count", units, default=np.nan)
    blank = np.isnan(given)
    table.require(
        blank | ((given > 0) & (given % 1 == 0)), "count", "a whole number from 1 is needed"
    )
    count = np.ones(n)
    count[i[~blank]] = given[~blank]
    table.require(
        blank | (given == count[i]), "count", "the fleet has another count in a later row"
    )

    q = amounts(table, "catchability", units, default=np.nan)
    remedy = "the catchability is missing, and the stock has no series of effort to fit it from"
    table.require(~np.isnan(q) | ~np.isnan(fitted[j]), "catchability", remedy)
    built = Fleets(
        catchability=spread(np.where(np.isnan(q), fitted[j], q), 0.0),
        cost=spread(amounts(table, "cost", units), 0.0),
        max_effort=spread(amounts(table, "max_effort", units, np.inf), np.inf),
        count=count,
        names=position,
    )
    price = spread(amounts(table, "price", units, np.nan), market_price)
    return built, price, spread(1.0 * np.isnan(q), 0.0) > 0
