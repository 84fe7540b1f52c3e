"""The game's long run: where profit pulls, and what each option makes of that."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from fishery_advice.report import choices, sheets
from fishery_advice.report.analysis import Analysis
from fishery_advice.report.cautions import about_the_long_run
from fishery_advice.report.document import Block, Table, Text
from fishery_advice.report.spread import Spread

MAX_LISTED, MAX_FLEETS = 5, 12  # stocks and fleets in tables
IN_MONEY = ["rent", "rent low", "rent high", "buyers' gain", "worst loss"]


def summary(analysis: Analysis, spread: Spread) -> Iterator[Block]:
    w = analysis.w
    ratios = np.where(analysis.trusted, analysis.game.biomass / analysis.bmsy, np.nan)
    low = [
        f"{analysis.names[j]} ({w.percent(ratios[j]) if ratios[j] else w('dies out')})"
        for j in np.argsort(ratios).tolist()
        if ratios[j] < 0.995
    ]
    stocks = w.listed(low, 4) or w("none")
    free = analysis.options.get(analysis.free) or analysis.options[analysis.usual]
    rent = w.amount(free.long_run_rent(), analysis.units.money)
    yield Text(w("where_profit_pulls", rent=rent, stocks=stocks))
    yield from about_the_long_run(analysis)
    table = choices.scores(analysis, spread)
    yield _options(analysis, spread, table)
    yield from choices.why_trade_earns_less(analysis, table["rent"].to_dict())


def _options(analysis: Analysis, spread: Spread, table: pd.DataFrame) -> Table:
    w, years, cells = analysis.w, analysis.years, {}
    money, step = w.column(analysis.units.money, table["rent"].abs().max())
    amounts = money.factor * table.reindex(columns=IN_MONEY)
    if analysis.ways:
        mass = w.measure(analysis.units.biomass, table["next catch"].max())
        cells[mass.title(w("next year's catch"))] = w.numbers(table["next catch"] * mass.factor)
    rents = amounts[["rent", "rent low", "rent high"]].to_numpy()
    column = money.title(w("long-run rent a year"))
    cells[column] = [w.interval(x, ends, step) for x, *ends in rents]
    if "buyers' gain" in table:
        cells[money.title(w("buyers' gain a year"))] = w.numbers(amounts["buyers' gain"], step)
    cells[w("weakest stock's B/Bmsy")] = w.numbers(table["lowest B/Bmsy"], 0.01)
    if "risk" in table:
        risks = choices.risks_in_words(analysis, spread)
        cells[w("risk")] = [risks.get(name, w("not known")) for name in table.index]
    if analysis.ways:
        slow = table["years to rebuild"]
        cells[w("years to rebuild")] = [f"{x:.0f}" if x < np.inf else f">{years}" for x in slow]
        cells[money.title(w("worst year's loss"))] = w.numbers(amounts["worst loss"], step)
    column = w("fishermen who gain / lose")
    cells[column] = [f"{w.whole(a)} / {w.whole(b)}" for a, b in table[["gain", "lose"]].to_numpy()]
    return Table("choices", pd.DataFrame(cells, table.index), w("caption_of_the_long_run"))


def _listed(analysis: Analysis, table: pd.DataFrame) -> pd.DataFrame:
    """The rows of the stocks that rank first."""
    names = [analysis.names[j] for j in analysis.shown(MAX_LISTED, trusted=True)]
    return table[table.index.isin(names, "stock")]


def by_stock(analysis: Analysis) -> Iterator[Block]:
    w, table = analysis.w, _listed(analysis, sheets.by_stock(analysis))
    table = table[~table.index.isin([analysis.free], "option")]  # `regimes` has it, as competition
    mass = w.measure(analysis.units.biomass, table["catch"].max())
    price = analysis.units.label("price").removeprefix("price")
    columns = {
        "allowed next year": (mass.title(w("allowed catch next year")), mass.factor),
        "caught next year": (mass.title(w("catch next year")), mass.factor),
        "catch": (mass.title(w("long-run catch")), mass.factor),
        "B/Bmsy": (w("long-run B/Bmsy"), 1),
        "uncaught quota": (mass.title(w("long-run quota left uncaught")), mass.factor),
        "lease_price": (w("long-run price of leasing quota") + price, 1),
        "tax": (w("tax") + price, 1),
    }
    cells = {
        title: w.numbers(table[name] * factor, 0.01 if name == "B/Bmsy" else None)
        for name, (title, factor) in columns.items()
        if table[name].notna().any()
    }
    yield Text(w("The options, stock by stock"), "heading")
    yield Table("by_stock", pd.DataFrame(cells, table.index), w("caption_by_stock"))


def by_fleet(analysis: Analysis) -> Iterator[Block]:
    w, measures = analysis.w, list(analysis.options.items())[1:]
    if not measures:
        return
    gains = pd.DataFrame(
        {name: each.policy.to_frame()["change for the fleet"] for name, each in measures}
    )
    gains.index.name = w("fleet")
    if len(gains) > MAX_FLEETS:
        rank = analysis.game.profit.argsort(kind="stable").argsort()
        gains = gains.groupby(1 + 10 * rank // len(rank)).sum()
        gains.index.name = w("tenth of the fleets, poorest first")
    usual = analysis.options[analysis.usual].long_run_rent()
    state = [each.long_run_rent() - usual for _, each in measures] - gains.sum()
    gains = pd.concat([gains, state.to_frame(w("the state")).T]).rename_axis(gains.index.name)
    money, step = w.column(analysis.units.money, gains.abs().max(axis=None))
    yield Text(w("Who gains and who loses"), "heading")
    cells = (gains * money.factor).map(lambda x: w.number(x, step))
    yield Table("by_fleet", cells, money.title(w("caption_by_fleet")) + ".")


def regimes(analysis: Analysis) -> Iterator[Block]:
    w, table = analysis.w, _listed(analysis, sheets.regimes(analysis, units=False))
    names = {
        "today": w("today"),
        "Nash equilibrium": w("competition"),
        "sole owner": w("sole owner"),
        "open access": w("open access"),
        "MSY": w("greatest catch"),
    }
    mass = w.measure(analysis.units.biomass, table["catch"].abs().max())
    money = w.measure(analysis.units.money, table["profit"].abs().max())
    cells = {
        mass.title(w("catch")): w.numbers(table["catch"] * mass.factor),
        w("B/Bmsy"): w.numbers(table["B/Bmsy"], 0.01),
        w("F/Fmsy"): w.numbers(table["F/Fmsy"], 0.01),
        money.title("profit"): w.numbers(table["profit"] * money.factor),
    }
    yield Text(w("Today beside four benchmarks"), "heading")
    yield Text(w("meaning_of_the_regimes"))
    index = table.rename(index=names, level="regime").index.set_names(w("regime"), level=0)
    yield Table("benchmarks", pd.DataFrame(cells, index), w("Totals for each stock."))
    if now := analysis.study.today:
        surplus, profit = (
            w.amount(float(now.fishery.fleets.count @ x), analysis.units.money)
            for x in (now.surplus, now.profit)
        )
        yield Text(w("surplus_and_profit", surplus=surplus, profit=profit))
