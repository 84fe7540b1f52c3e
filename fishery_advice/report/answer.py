"""The answer: which stock is in most trouble, where it is heading, and what mends it.

A stock is *safe* once it stays above its limit, and *rebuilt* once it stays above 90% of Bmsy. For
each of these aims that today's fishing misses, the answer names the cheapest option that meets it
for every stock. The *cost* is the income that owners and crews forgo in the years when they earn
less than with today's fishing. All this is judged at the best estimate, within the paths' years.
"""

from collections.abc import Iterator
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


def _cheapest_for_each_aim(analysis: Analysis) -> list[str]:
    named = []
    for years_to_meet in (years_to_be_safe, years_to_rebuild):
        meets = {name: years_to_meet(analysis, name).max() < np.inf for name in analysis.ways}
        meeting = [name for name in analysis.measures if meets[name]]
        if meeting and not meets[analysis.usual]:
            named.append(min(meeting, key=partial(_cost, analysis)))
    return list(dict.fromkeys(named))


def recommended(analysis: Analysis) -> list[str]:
    """One or two options; or none, if none does better than today's fishing."""
    if named := _cheapest_for_each_aim(analysis):
        return named
    usual, measures = analysis.usual, analysis.measures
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


def answer(analysis: Analysis) -> Text:
    """In a few sentences."""
    w, j = analysis.w, analysis.ranked[0]
    stock, years, said = analysis.names[j], analysis.years, []
    if analysis.assessed.sum() > 1 and _needs_mending(analysis):
        said.append(w("stock_in_most_trouble", stock=stock))
    first, last = map(w.percent, analysis.of_target(analysis.usual)[[0, -1], j])
    said.append(w("if_fishing_goes_on", stock=stock, first=first, last=last, years=years))
    if analysis.options[analysis.usual].policy.after.biomass[j] <= 0:
        said.append(w("In the end it dies out."))
    is_unsafe = analysis.margins(analysis.usual)[[0, -1]].min(axis=0) < 1
    if others := [analysis.names[k] for k in analysis.ranked[1:] if is_unsafe[k]]:
        said.append(w("other_unsafe_stocks", stocks=w.listed(others, 4)))
    if named := recommended(analysis):
        said += [_remedy(analysis, name) for name in named]
    elif _needs_mending(analysis):
        said.append(w("No option here mends that."))
    else:
        said.append(w("hold_effort"))
    return Text(" ".join(said), "lead")


def _remedy(analysis: Analysis, option: str) -> str:
    w, name = analysis.w, analysis.w.quoted(option)
    safe, rebuilt = (aim(analysis, option).max() for aim in (years_to_be_safe, years_to_rebuild))
    is_safe_anyway = years_to_be_safe(analysis, analysis.usual).max() < np.inf
    if not _needs_mending(analysis):
        return w("adds_income", name=name)
    if rebuilt == 0:
        return w("keeps_stocks_rebuilt", name=name, near=w.percent(REBUILT))
    if rebuilt < np.inf:
        return w("rebuilds_stocks", name=name, near=w.percent(REBUILT), rebuilt=rebuilt)
    if safe == np.inf or is_safe_anyway:
        return w("does_most_for_the_weakest", name=name)
    if safe == 0:
        return w("keeps_stocks_safe", name=name)
    return w("makes_stocks_safe", name=name, safe=safe)


def consequences(analysis: Analysis) -> Iterator[Text]:
    """What following the answer costs whom."""
    w, named = analysis.w, recommended(analysis)
    catches = analysis.study.catch[analysis.trusted].sum(), analysis.catches(analysis.usual)[0]
    if analysis.knows_today and not np.isclose(*catches, rtol=0.1):
        latest, coming = (w.amount(catch, analysis.units.biomass) for catch in catches)
        yield Text(w("latest_catch", latest=latest, coming=coming))
    for name in named:
        yield Text(" ".join(_price(analysis, name)))
    if not named and not _needs_mending(analysis):
        yield from map(Text, _income_forgone(analysis))


def _income_forgone(analysis: Analysis) -> Iterator[str]:
    """By holding effort, against the option that earns most by fishing harder."""
    w, ways = analysis.w, analysis.ways
    harder = [name for name in analysis.measures if _depletes(analysis, name)]
    richest = max([analysis.usual, *harder], key=lambda name: ways[name].income.mean())
    income = ways[analysis.usual].income.mean()
    gain = ways[richest].income.mean() - income
    if gain > NOTABLE * abs(income):
        yield w("income_forgone", name=w.quoted(richest), gain=w.amount(gain, analysis.units.money))


def _price(analysis: Analysis, option: str) -> Iterator[str]:
    """Who pays, against today's fishing going on."""
    w, unit = analysis.w, analysis.units.biomass
    catch, before = (w.amount(analysis.catches(name)[0], unit) for name in (option, analysis.usual))
    soon, later = (_gains(analysis, option, span) for span in (slice(1), slice(None)))
    yield w("next_year_under", name=w.quoted(option), catch=catch, before=before, gains=soon)
    yield w("in_an_average_year", years=analysis.years, gains=later)
    today, after = analysis.effort_next_year(analysis.usual), analysis.effort_next_year(option)
    kept = np.where(today > 0, after / today.clip(1e-300), 1)
    if np.ptp(kept) > 0.1 and kept.min() < 0.9:
        fleets = w.listed(np.array(analysis.fishery.fleets.names)[kept < kept.min() + 0.01], 3)
        yield w("deepest_cut", cut=w.percent(1 - kept.min()), fleets=fleets)
    if len(analysis.measures) == 1:
        yield w("It is the only measure compared here.")
    elif option in _cheapest_for_each_aim(analysis):
        yield w("is_the_cheapest")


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
