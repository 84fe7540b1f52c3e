"""What a series says without any model: where its catch and its indices have lately gone."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from fishery_advice.words import Words
from fishlib.drawing import canvas

SPAN = 5  # years, of each of the two periods that are compared
MAX_INDICES = 2
FALL = 0.8  # of its earlier mean, below which an index has clearly fallen
LEAP = 3  # a factor between one year and the next that no stock is likely to have moved by


def trends(series: pd.DataFrame, unit: str, w: Words) -> str:
    """The mean of the last years beside that of as many before, and any leap in an index."""
    span, last = min(SPAN, len(series) // 2), series.index[-1]
    lately = series.loc[last - span + 1 :].mean()
    before = series.loc[last - 2 * span + 1 : last - span].mean()
    indices = [name for name in series.columns[1:] if lately[name] > 0 and before[name] > 0]
    indices = indices[:MAX_INDICES]
    catch = w.amount(lately["catch"], unit)
    subjects = {"catch": w("the catch")}
    subjects |= {name: w.quoted(name) for name in indices}
    changes = w.listed(
        f"{subject} {w('by')} {w.change(lately[name], before[name])}"
        for name, subject in subjects.items()
    )
    text = w(
        "recent_trend", first=last - span + 1, last=last, catch=catch, span=span, changes=changes
    )
    if lately["catch"] > before["catch"] and (lately[indices] < FALL * before[indices]).any():
        text += " " + w("catch_rose_as_an_index_fell")
    for name in indices:
        steps = np.log(series[name]).diff().loc[last - span + 1 :].dropna()
        if steps.abs().max() > np.log(LEAP):
            index, year = w.quoted(name), steps.abs().idxmax()
            leap = w.change(np.exp(steps[year]), 1)
            text += " " + w("leap_in_an_index", index=index, leap=leap, year=year)
    return text


@canvas.styled
def draw_trends(series: Mapping[str, pd.DataFrame], w: Words) -> Figure:
    """A panel for each stock. An index has no unit, so each column is set against its own mean."""
    ylabel = w("% of its own mean")
    tables: dict[str | tuple[str, str], pd.DataFrame] = {}
    for stock, table in series.items():
        shown = table.iloc[:, : 1 + MAX_INDICES].rename(columns={"catch": w("catch")})
        tables[stock, ylabel] = 100 * shown / shown.mean()
    figure = canvas.lines(tables, w("year"))
    for ax in figure.axes:
        ax.set_ylim(0, None)
        ax.locator_params(axis="x", integer=True, steps=[1, 2, 5, 10])
    return figure
