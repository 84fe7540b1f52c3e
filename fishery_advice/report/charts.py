"""The chart of the stocks that decide, and of income, under some options."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from fishery_advice.report.analysis import Analysis
from fishery_advice.report.spread import Spread
from fishery_advice.translation.figures import translate_ticks
from fishlib.drawing import canvas
from fishlib.models.arguments import Array


@canvas.styled
def draw_paths(
    analysis: Analysis, options: list[str], stocks: list[int], spread: Spread | None = None
) -> Figure:
    """With a `spread`, each line gets a band."""
    w, incomes = analysis.w, {name: analysis.ways[name].income for name in options}
    money = w.measure(analysis.units.money, np.nanmax(np.abs([*incomes.values()]), initial=0))
    titles = [(analysis.names[j], w("biomass (% of target)")) for j in stocks]
    titles.append((w("all fleets"), money.title(w("income"))))

    def panels(ratio: Array, income: Array) -> list[Array]:
        return [*(100 * ratio[..., j] for j in stocks), income * money.factor]

    lines = {name: panels(analysis.of_target(name), incomes[name]) for name in options}
    tables: dict[str | tuple[str, str], pd.DataFrame] = {}
    for k, title in enumerate(titles):
        tables[title] = pd.DataFrame({name: each[k] for name, each in lines.items()})
    tables[titles[-1]].index += 1  # the first income is that of next year, which ends in year 1
    figure = canvas.lines(tables, w("years from today"))

    if spread and spread.has_paths:
        for number, name in enumerate(options):
            ratios = spread.ends(spread.arrays[name, "B/Bmsy path"])
            bands = panels(ratios, spread.ends(spread.arrays[name, "income path"]))
            for ax, table, ends in zip(figure.axes, tables.values(), bands, strict=True):
                ax.fill_between(table.index, *ends, color=canvas.colour(number), alpha=0.14, lw=0)
    limits = 100 * analysis.limit(analysis.bmsy) / analysis.bmsy
    for ax, limit in zip(figure.axes, limits[stocks], strict=False):
        ax.axhline(limit, color=canvas.GREY, ls="-", lw=0.9, label=w("safe level"))
    canvas.legend(figure)
    for ax in figure.axes:
        ax.set_ylim(min(0, ax.dataLim.ymin), 1.06 * ax.dataLim.ymax)
        ax.locator_params(axis="x", integer=True)
        canvas.in_words(ax.yaxis)
    if w.language == "fr":
        translate_ticks(figure)
    return figure
