"""The options side by side, each measured from today's fishing going on."""

from collections.abc import Iterator
from itertools import permutations
from textwrap import shorten
from typing import Any

import numpy as np
import pandas as pd

from fishery_advice.check.scenarios import sentence
from fishery_advice.report.analysis import Analysis
from fishery_advice.report.answer import consequences, earnings, recommended, years_to_rebuild
from fishery_advice.report.document import Block, Table, Text
from fishery_advice.report.spread import Spread
from fishery_advice.report.trust import is_too_narrow
from fishery_advice.words import Words
from fishlib.policy.quota import Quota

LEAST_RISK = 0.05
MAX_OPTIONS, MAX_LETTERS = 7, 800  # on the first page, and in all that it says they contain


def scores(analysis: Analysis, spread: Spread) -> pd.DataFrame:
    """A row for each option, in the study's units. What cannot be known is left out."""
    rows = {}
    for name, option in analysis.options.items():
        policy = option.policy
        row: dict[str, Any] = {
            "rent": option.long_run_rent(),
            "gain": policy.winners,
            "lose": policy.losers,
        }
        if analysis.fishery.demand:
            row["buyers' gain"] = policy.buyers_gain
        ratios = policy.after.biomass / analysis.bmsy
        row["lowest B/Bmsy"] = ratios[analysis.assessed].min(initial=np.inf)
        if (rents := spread.get(name, "rent")) is not None:
            row["rent low"], row["rent high"] = spread.ends(rents)
            row["risk"] = _long_run_risk(analysis, spread, name)
        if at_known_risk(analysis, spread).any():
            row["risk"], row["risk in the last year"] = _risks(analysis, spread, name)
        if way := analysis.ways.get(name):
            row["next catch"] = analysis.catches(name)[0]
            years = years_to_rebuild(analysis, name)
            row["years to rebuild"] = years.max()
            row["not rebuilt"] = analysis.w.listed(np.array(analysis.names)[years == np.inf])
            loss = (analysis.ways[analysis.usual].profit - way.profit).max()
            row["worst loss"] = loss * (loss > 1e-6 * np.abs(way.profit).max())
            discounts = (1 + analysis.settings.discount) ** -np.arange(len(way.rent))
            row["present value"] = way.rent @ discounts
        rows[name] = row
    return pd.DataFrame.from_dict(rows, "index").rename_axis("option")


def at_known_risk(analysis: Analysis, spread: Spread) -> np.ndarray:
    """(m,): the stocks whose risk is not understated. None, if the first in trouble is not one."""
    sources = analysis.calibration.sources
    narrow = np.array([is_too_narrow(sources.get(name)) for name in analysis.names])
    known = analysis.assessed & (analysis.calibration.process_error > 0) & ~narrow
    return known & (spread.has_paths and known[analysis.ranked[0]])


def _risks(analysis: Analysis, spread: Spread, option: str) -> tuple[float, float]:
    """The share of paths on which a stock is below its limit in some coming year, and the last."""
    margins = spread.arrays[option, "margin path"][:, 1:, at_known_risk(analysis, spread)]
    # An unsolved year, which is NaN, must not pass for safe.
    unsafe = ~(margins.min(axis=2) >= 1 - 1e-9)
    return float(unsafe.any(axis=1).mean()), float(unsafe[:, -1].mean())


def _long_run_risk(analysis: Analysis, spread: Spread, option: str) -> float:
    if any(map(is_too_narrow, analysis.calibration.sources.values())):
        return np.nan
    limit = analysis.limit(spread.arrays["", "bmsy"])
    below = spread.arrays[option, "biomass"] < limit * (1 - 1e-9)
    return float(below[:, analysis.assessed].any(axis=1).mean())


def risks_in_words(analysis: Analysis, spread: Spread) -> dict[str, str]:
    """Each option's risk on the way, if that is known."""
    known = analysis.options if at_known_risk(analysis, spread).any() else []
    return {name: _in_words(_risks(analysis, spread, name)[0], analysis.w) for name in known}


def _in_words(risk: float, w: Words) -> str:
    """Only the fits' 90% ranges have been tried, so a smaller tail is unknown."""
    return "<" * (risk < LEAST_RISK) + w.percent(max(risk, LEAST_RISK))


def compared(analysis: Analysis, spread: Spread) -> Iterator[Block]:
    w = analysis.w
    others = [name for name in analysis.options if name != analysis.free]
    chosen = list(dict.fromkeys([analysis.usual, *recommended(analysis), *others]))[:MAX_OPTIONS]
    shown = [name for name in others if name in chosen]
    table = pd.DataFrame([_row(analysis, spread, name) for name in shown], shown)
    table.columns = pd.MultiIndex.from_tuples(table.columns)
    table = table.loc[:, (table != "").any()].rename_axis("option")

    yield Text(w("The options"), "heading")
    yield from consequences(analysis)
    yield Text(w("rows_are_changes"), "small")
    yield Table("options_ahead", table, " ".join(_meanings(analysis, spread, shown)))
    if analysis.study.scenarios:
        room = MAX_LETTERS // max(1, len(shown) - 1)
        contents = [shorten(what_it_is(analysis, name), room, placeholder="…") for name in shown]
    else:
        contents = [what_it_is(analysis, analysis.usual), w("meaning_of_the_usual_options")]
    if rest := len(others) - len(shown):
        contents.append(w("more_options_follow", rest=rest))
    yield Text(" ".join(contents), "small")
    incomes = {name: analysis.ways[name].income.sum() for name in shown}
    yield from why_trade_earns_less(analysis, incomes)


def _meanings(analysis: Analysis, spread: Spread, options: list[str]) -> Iterator[str]:
    w, units = analysis.w, analysis.units
    if any(analysis.ways[name].has_chokes for name in options):
        yield w("meaning_of_choke")
    if stocks := w.listed(np.array(analysis.names)[at_known_risk(analysis, spread)], 3):
        yield w("meaning_of_risk", stocks=stocks)
    for name in options:
        if tax := analysis.ways[name].tax.mean():
            yield w("tax_receipts", option=w.quoted(name), tax=w.amount(tax, units.money))


def _row(analysis: Analysis, spread: Spread, option: str) -> dict[tuple[str, str], str]:
    w, units = analysis.w, analysis.units
    soon, years, is_usual = w("next year"), analysis.years, option == analysis.usual
    catches = [analysis.catches(name)[0] for name in (option, analysis.usual)]
    efforts = [analysis.effort_next_year(name).sum() for name in (option, analysis.usual)]
    catch, effort = w.change(*catches), w.change(*efforts)
    if is_usual:
        catch, effort = w.amount(catches[0], units.biomass), w.percent(1)
    row = {
        (soon, w("catch")): catch,
        (soon, "effort"): effort,
        (soon, w("choke: fleets stopped")): _chokes(analysis, option),
    }
    money, step = w.column(units.money, np.abs(analysis.ways[analysis.usual].income).max())
    amounts = earnings(analysis, option)
    if not is_usual:
        amounts -= earnings(analysis, analysis.usual)
    for period, span in [(soon, slice(1)), (w("mean of {years} years", years=years), slice(None))]:
        means = money.factor * amounts[:, span].mean(axis=1)
        for who, amount in zip((w("owners' profit"), w("crews' pay")), means, strict=False):
            sign = "+" if amount > step / 2 and not is_usual else ""
            row[money.title(period), who] = sign + w.number(amount, step)
    last = w("in year {years}", years=years)
    row[last, w("lowest stock, % of target")] = _lowest_stock(analysis, option)
    if at_known_risk(analysis, spread).any():
        on_the_way, at_the_end = (_in_words(x, w) for x in _risks(analysis, spread, option))
        row[last, w("risk")], row[w("at some point"), w("risk")] = at_the_end, on_the_way
    return row


def _lowest_stock(analysis: Analysis, option: str) -> str:
    """An option that mends the stock in most trouble may leave another low."""
    ratios = analysis.of_target(option)[-1]
    comparable = np.where(analysis.assessed, ratios.round(3), np.inf)
    j = min(analysis.ranked, key=lambda j: comparable[j])  # a tie goes to the first in rank
    return analysis.names[j] + analysis.w(": ") + analysis.w.percent(ratios[j])


def _chokes(analysis: Analysis, option: str) -> str:
    """The two commonest, each with its one fleet or the number of its fleets."""
    w, fleets = analysis.w, analysis.fishery.fleets.names
    chokes, parts = pd.Series(analysis.ways[option].choke[0]), []
    for j, count in chokes[chokes >= 0].value_counts().head(2).items():
        whom = w("{count} of {total}", count=count, total=len(fleets))
        if count == 1:
            whom = fleets[(chokes == j).idxmax()]
        parts.append(analysis.names[j] + w(": ") + whom)
    return w("; ").join(parts)


def what_it_is(analysis: Analysis, option: str) -> str:
    w, name = analysis.w, analysis.w.quoted(option)
    if option == analysis.usual and analysis.knows_today:
        return w("effort_goes_on", name=name)
    if option in (analysis.usual, analysis.free):
        return w("fleets_follow_profit", name=name)
    digits = 6 if analysis.study.scenarios else 3
    return sentence(option, analysis.options[option].scenario, analysis.calibration, w, digits)


def why_trade_earns_less(analysis: Analysis, earnings: dict[str, float]) -> Iterator[Text]:
    """Said once, of the same quota with and without trade, if the second leaves more uncaught."""
    w, options = analysis.w, analysis.options
    quotas = {name: each for name in earnings if isinstance(each := options[name].policy, Quota)}
    for (fixed, first), (traded, second) in permutations(quotas.items(), 2):
        differ_in_trade = options[traded].scenario.tradable > options[fixed].scenario.tradable
        are_twins = differ_in_trade and np.array_equal(first.setting, second.setting)
        earns_more = earnings[fixed] > earnings[traded] + 0.005 * abs(earnings[traded])
        if are_twins and earns_more and first.uncaught.sum() > second.uncaught.sum():
            text = w("why_trade_earns_less", fixed=w.quoted(fixed), traded=w.quoted(traded))
            yield Text(text, "small")
            return
