"""The answer: which stock is in most trouble, where it is heading, and what mends it.

A stock is *safe* once it stays above its limit, and *rebuilt* once it stays above 90% of Bmsy. For
each of these aims that today's fishing misses, the answer names the cheapest option that meets it
for every stock. The *cost* is the income that owners and crews forgo in the years when they earn
less than with today's fishing. All this is judged at the best estimate, within the paths' years.
"""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from fishery_advice.report.analysis import Analysis
from fishery_advice.report.document import Text
from fishlib.games.outcome import buyers_gain
from fishlib.models.arguments import Array
from fishlib.policy.projection import REBUILT, years_until

NOTABLE = 0.01  # of the income, or of a stock: a smaller gain is none


def years_to_be_safe(analysis: Analysis, option: str) -> Array:
    """(m,): infinite for a stock that is below its limit when the path ends."""
    return years_until(analysis.margins(option), np.array(1 - 1e-9))


def years_to_rebuild(analysis: Analysis, option: str) -> Array:
    target = np.where(analysis.assessed, REBUILT * analysis.bmsy, -np.inf)
    return years_until(analysis.ways[option].biomass, target)


def recommended(analysis: Analysis) -> list[str]:
    """One or two options; or none, if none does better than today's fishing."""
    usual, measures, named = analysis.usual, analysis.measures, []
    for years_to_meet in (years_to_be_safe, years_to_rebuild):
        meeting = [name for name in measures if years_to_meet(analysis, name).max() < np.inf]
        if meeting and years_to_meet(analysis, usual).max() == np.inf:
            named.append(min(meeting, key=lambda name: _cost(analysis, name)))
    if named:
        return list(dict.fromkeys(named))

    merit = partial(_weakest_stock, analysis)
    if not _needs_mending(analysis):  # then an option may add income, but not by fishing harder
        merit = partial(_mean_welfare, analysis)
        measures = [name for name in measures if not _depletes(analysis, name)]
    # No measure gets the credit for what the fleets would do of their own accord.
    to_beat = max(merit(name) for name in (usual, analysis.free) if name in analysis.ways)
    best = max([usual, *measures], key=merit)
    return [best] if merit(best) > to_beat + NOTABLE * abs(to_beat) else []


def pictured(analysis: Analysis) -> list[str]:
    """Where nothing needs mending, the picture shows why effort must not grow."""
    options = [analysis.usual, *recommended(analysis)]
    if not _needs_mending(analysis) and analysis.free in analysis.ways:
        options.append(analysis.free)
    return options


def _needs_mending(analysis: Analysis) -> bool:
    aims = (years_to_be_safe, years_to_rebuild)
    return any(aim(analysis, analysis.usual).max() == np.inf for aim in aims)


def _weakest_stock(analysis: Analysis, option: str) -> float:
    return float(analysis.margins(option)[-1].min())


def _depletes(analysis: Analysis, option: str) -> bool:
    return _weakest_stock(analysis, option) < _weakest_stock(analysis, analysis.usual)


def _mean_welfare(analysis: Analysis, option: str) -> float:
    return float(_welfare(analysis, option).mean())


def _welfare(analysis: Analysis, option: str) -> Array:
    """Each year's income, with what buyers gain: no option may look good for making fish dear."""
    way, before = analysis.ways[option], analysis.options[option].policy.before
    return way.income + [buyers_gain(before, catch).sum() for catch in way.catch]


def _cost(analysis: Analysis, option: str) -> tuple[float, float]:
    """Between options that cost the same, the one that earns more comes first."""
    change = _welfare(analysis, option) - _welfare(analysis, analysis.usual)
    return float(np.float32(-change.clip(max=0).sum())), -float(change.sum())


def answer(analysis: Analysis, risks: Mapping[str, str]) -> Iterator[Text]:
    """`risks` has each option's, in words, where they are known."""
    w, named = analysis.w, recommended(analysis)
    said = list(_trouble(analysis))
    if risk := risks.get(analysis.usual):
        said.append(w("risk_on_the_way", risk=risk))
    yield Text(" ".join(said), "lead")
    if not named and _needs_mending(analysis):
        yield Text(w("No option here mends that."), "lead")
    elif not named:
        yield Text(" ".join(_hold_effort(analysis)), "lead")
    for name in named:
        said = list(_remedy(analysis, name))
        if risks:
            said.append(w("The risk is then {risk}.", risk=risks[name]))
        yield Text(" ".join([*said, *_price(analysis, name)]), "lead")


def _trouble(analysis: Analysis) -> Iterator[str]:
    w, j, years = analysis.w, analysis.ranked[0], analysis.years
    stock, margins = analysis.names[j], analysis.margins(analysis.usual)
    if analysis.assessed.sum() > 1 and _needs_mending(analysis):
        yield w("stock_in_most_trouble", stock=stock)
    first, last = map(w.percent, analysis.of_target(analysis.usual)[[0, -1], j])
    safe = w.percent(analysis.safe_share[j])
    yield w("if_fishing_goes_on", stock=stock, first=first, safe=safe, last=last, years=years)
    if analysis.options[analysis.usual].policy.after.biomass[j] <= 0:
        yield w("In the end the stock dies out.")
    unsafe = [analysis.names[k] for k in analysis.ranked[1:] if margins[[0, -1], k].min() < 1]
    if stocks := w.listed(unsafe, 4):
        yield w("other_unsafe_stocks", stocks=stocks)
    catches = analysis.study.catch[analysis.trusted].sum(), analysis.catches(analysis.usual)[0]
    if analysis.knows_today and not np.isclose(*catches, rtol=0.1):
        latest, coming = (w.amount(catch, analysis.units.biomass) for catch in catches)
        yield w("latest_catch", latest=latest, coming=coming)


def _hold_effort(analysis: Analysis) -> Iterator[str]:
    """The advice where nothing needs mending, and the income that it forgoes."""
    w, ways = analysis.w, analysis.ways
    yield w("hold_effort")
    harder = [name for name in analysis.measures if _depletes(analysis, name)]
    richest = max([analysis.usual, *harder], key=lambda name: ways[name].income.mean())
    income = ways[analysis.usual].income.mean()
    gain = ways[richest].income.mean() - income
    if gain > NOTABLE * abs(income):
        yield w("income_forgone", name=w.quoted(richest), gain=w.amount(gain, analysis.units.money))


def _remedy(analysis: Analysis, option: str) -> Iterator[str]:
    w, name = analysis.w, analysis.w.quoted(option)
    safe, rebuilt = (aim(analysis, option).max() for aim in (years_to_be_safe, years_to_rebuild))
    is_safe_anyway = years_to_be_safe(analysis, analysis.usual).max() < np.inf
    if not _needs_mending(analysis):
        yield w("adds_income", name=name)
        return
    if rebuilt == np.inf and (safe == np.inf or is_safe_anyway):
        yield w("does_most_for_the_weakest", name=name)
        return
    if rebuilt == 0:
        yield w("keeps_stocks_rebuilt", name=name, near=w.percent(REBUILT))
    elif rebuilt < np.inf:
        yield w("rebuilds_stocks", name=name, near=w.percent(REBUILT), rebuilt=rebuilt)
    elif safe == 0:
        yield w("keeps_stocks_safe", name=name)
    else:
        yield w("makes_stocks_safe", name=name, safe=safe)
    if len(analysis.measures) > 1:
        yield w("is_the_cheapest")


def _price(analysis: Analysis, option: str) -> Iterator[str]:
    """Who pays, against today's fishing going on."""
    w, unit = analysis.w, analysis.units.biomass
    catch, before = (w.amount(analysis.catches(name)[0], unit) for name in (option, analysis.usual))
    soon, later = (_gains(analysis, option, span) for span in (slice(1), slice(None)))
    years = analysis.years
    yield w("who_gains_and_loses", catch=catch, before=before, soon=soon, years=years, later=later)
    today, after = analysis.effort_next_year(analysis.usual), analysis.effort_next_year(option)
    kept = np.where(today > 0, after / today.clip(1e-300), 1)
    if np.ptp(kept) > 0.1 and kept.min() < 0.9:
        fleets = w.listed(np.array(analysis.fishery.fleets.names)[kept < kept.min() + 0.01], 3)
        cut = w.percent(1 - kept.min())
        yield w("deepest_cut", cut=cut, fleets=fleets)


def earnings(analysis: Analysis, option: str) -> Array:
    """Each year's profit of the owners and, in a second row if it is known, pay of the crews."""
    way = analysis.ways[option]
    if analysis.ways[analysis.usual].pay.any():
        return np.array([way.profit, way.pay])
    return np.array([way.profit])


def _gains(analysis: Analysis, option: str, years: slice) -> str:
    """Such as "owners gain 9 million EUR and crews lose 14 million EUR"."""
    w, parts = analysis.w, []
    changes = earnings(analysis, option) - earnings(analysis, analysis.usual)
    for who, change in zip((w("owners"), w("crews")), changes, strict=False):
        amount = w.amount(abs(change[years].mean()), analysis.units.money)
        if change[years].mean() < 0:
            parts.append(w("{who} lose {amount}", who=who, amount=amount))
        else:
            parts.append(w("{who} gain {amount}", who=who, amount=amount))
    return w.listed(parts)
