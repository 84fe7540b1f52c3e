"""Each stock's values, where they came from, and what was taken from its series."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from fishery_advice.assessment.fit import Fit
from fishery_advice.assessment.series import GUESSED
from fishery_advice.blocks import Table, Text
from fishery_advice.check.figures import MAX_OF_MANY, largest, per_kilo, stated, stock_prices
from fishery_advice.sheets.numbers import is_missing
from fishery_advice.study.fits import StockSeries
from fishery_advice.study.load import Study, calibration_of, contents_of
from fishery_advice.words import Words


def stocks(study: Study, w: Words) -> Iterator[Text | Table]:
    yield Text(w("Stocks"), "heading")
    yield _table(study, w)
    yield from _origins(study, w)
    every = contents_of(study).tables.series
    for series in every[:MAX_OF_MANY]:
        yield Text(_series(study, series, w))
    if (rest := len(every) - MAX_OF_MANY) > 0:
        yield Text(w("Other stocks with a series: {rest}.", rest=rest))


def _table(study: Study, w: Words) -> Table:
    community, units = study.fishery.community, study.fishery.units
    calibration, names = calibration_of(study), community.names
    usable = np.where(are_usable(study), 1, np.nan)
    unfished = community.at_rest() * usable
    mass, price = w.measure(units.biomass, np.nan_to_num(unfished).max()), per_kilo(units, w)
    masses = {
        w("unfished biomass"): unfished,
        w("today's biomass"): study.biomass * usable,
        w("today's catch"): study.catch,
        w("greatest lasting catch"): _msy(study) * usable,
        w("limit"): calibration.limit,
    }
    columns = {w("growth a year"): community.growth * usable}
    columns |= {mass.title(title): values * mass.factor for title, values in masses.items()}
    prices = stock_prices(calibration)
    columns[price.title(w("price"))] = prices * price.factor

    shown = largest(prices * np.where(np.isnan(study.catch), unfished, study.catch))
    cells = pd.DataFrame(columns, pd.Index(names, name="stock")).iloc[shown]
    cells = cells.dropna(axis=1, how="all").map(w.number)
    cells[w("source")] = [w("fitted") if name in study.fits else w("given") for name in cells.index]
    caption = ""
    if len(shown) < len(names):
        caption = w(
            "The {shown} most valuable of {total} stocks.", shown=len(shown), total=len(names)
        )
    return Table("stock_inputs", cells, caption)


def _msy(study: Study) -> np.ndarray:
    """Each stock's own r K / 4. Among stocks that interact there is no such figure."""
    biology = contents_of(study).biology
    alone = ~np.nan_to_num(biology.interactions).any(axis=1)
    return np.where(alone, biology.growth * biology.capacity / 4, np.nan)


def are_usable(study: Study) -> np.ndarray:
    """(m,): false for a stock that takes its growth or capacity from a fit that is unusable."""
    return np.array([not _rests_on_bad_fit(study, j) for j in range(len(study.biomass))])


def _rests_on_bad_fit(study: Study, j: int) -> bool:
    name = study.fishery.community.names[j]
    if name not in study.fits or study.fits[name].grade != "unusable":
        return False
    return "fit" in (_origin_of_curve(study, j, "growth"), _origin_of_curve(study, j, "capacity"))


def _origins(study: Study, w: Words) -> Iterator[Text]:
    """One sentence for all the stocks whose values came the same way."""
    quantities = {
        "growth": w("growth"),
        "capacity": w("capacity"),
        "biomass": w("today's biomass"),
    }
    origins = {
        "given": w("as given"),
        "points": w("from MSY, Bmsy or Fmsy"),
        "draws": w("from the assessment's draws"),
        "fit": w("fitted to the series"),
        "interactions": w("from the interactions"),
        "table": w("from the table of biomass"),
        "status": w("from B/Bmsy"),
        "unknown": w("unknown"),
    }
    alike: dict[str, list[str]] = {}
    for j, name in enumerate(study.fishery.community.names):
        by_origin: dict[str, list[str]] = {}
        for column in ("growth", "capacity"):
            by_origin.setdefault(_origin_of_curve(study, j, column), []).append(quantities[column])
        by_origin.setdefault(_origin_of_biomass(study, j), []).append(quantities["biomass"])
        parts = [f"{w.listed(what)} {origins[origin]}" for origin, what in by_origin.items()]
        alike.setdefault(w("; ").join(parts), []).append(name)
    for sentence, names in alike.items():
        yield Text(f"{w.listed(names, 12)}{w(':')} {sentence}.")


def _is_given(study: Study, j: int, column: str) -> bool:
    return not is_missing(contents_of(study).tables.stocks.cells(column)[j])


def _has_draws(study: Study, j: int) -> bool:
    source = calibration_of(study).sources.get(study.fishery.community.names[j])
    return source is not None and not isinstance(source, Fit)


def _origin_of_curve(study: Study, j: int, column: str) -> str:
    """Where the growth or the capacity came from, in the order in which `Biology` looks."""
    if _is_given(study, j, column):
        return "given"
    if np.isnan(contents_of(study).biology.capacity[j]):
        return "interactions"
    points = [name for name in ("msy", "bmsy", "fmsy") if _is_given(study, j, name)]
    if len(points) > 1 or (points == ["fmsy"] and column == "growth"):
        return "points"
    return "draws" if _has_draws(study, j) else "fit"


def _origin_of_biomass(study: Study, j: int) -> str:
    biology = contents_of(study).biology
    timing = biology.timing
    stocks_apply = timing.is_latest or biology.undated[j]
    if np.isnan(study.biomass[j]):
        return "unknown"
    if stocks_apply and _is_given(study, j, "biomass"):
        return "given"
    if timing.year in timing.biomass and not np.isnan(timing.biomass[timing.year][j]):
        return "table"
    if biology.names[j] in biology.fished_row:
        return "fit"
    return "status" if _is_given(study, j, "b_over_bmsy") else "draws"


def _series(study: Study, series: StockSeries, w: Words) -> str:
    name, frame = study.fishery.community.names[series.row], series.series
    headers = [header for table in series.tables for header in table.headers]
    titles = dict.fromkeys(w.quoted(h.title) for h in headers if h.name == "catch")
    catch, years = w.listed(titles), frame.index
    mass = w.measure(study.fishery.units.biomass, 0)
    low, high = stated(frame["catch"].min(), mass, w), stated(frame["catch"].max(), mass, w)
    sentences = [
        w(
            "The series of {name} runs from {first} to {last}. Its catch is {catch}, between {low} "
            "and {high}.",
            name=name,
            first=years[0],
            last=years[-1],
            catch=catch,
            low=low,
            high=high,
        )
    ]
    indices = [_index(series, title, w) for title in frame.columns.drop("catch")]
    if indices:
        listed = w.listed(indices, 10)
        sentences.append(w("Indices of abundance: {listed}.", listed=listed))
    else:
        sentences.append(w("It has no index of abundance."))
    if fit := study.fits.get(name):
        sentences.append(
            w("The {method} fit is {grade}.", method=w(fit.method), grade=w(fit.grade))
        )
    return " ".join(sentences)


def _index(series: StockSeries, title: str, w: Words) -> str:
    headers = [header for table in series.tables for header in table.headers]
    efforts = [header.title for header in headers if header.name == "effort"]
    count = series.series[title].count()
    about = w("{count} years", count=count)
    if title in guessed_indices(series):
        about += w(", only on a guess")
    is_written = any(header.title and title.startswith(header.title) for header in headers)
    if efforts and not is_written:
        effort = w.quoted(efforts[0])
        return w("the catch over {effort} ({about})", effort=effort, about=about)
    return f"{w.quoted(title)} ({about})"


def guessed_indices(series: StockSeries) -> list[str]:
    """The columns that were read as indices, though nothing says that they are."""
    return list(series.series.attrs.get(GUESSED, ()))
