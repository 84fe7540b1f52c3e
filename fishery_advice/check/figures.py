"""Figures that follow from a study, and that someone who knows the fishery would recognise."""

from typing import NamedTuple

import numpy as np

from fishery_advice.assessment.base_year import Observed
from fishery_advice.assessment.draws import Calibration
from fishery_advice.sheets import units
from fishery_advice.translation.fields import french_marks
from fishery_advice.words import Measure, Words
from fishlib.models.arguments import Array
from fishlib.models.fishery import Fishery, Units

MAX_IN_FULL, MAX_OF_MANY = 50, 15  # rows of a table


class Activity(NamedTuple):
    """A row for each fleet of a base year, or else for each stock that each fleet can fish.

    Amounts are of one vessel in the base year, or else of one unit of effort. Money is counted
    before the crew's share and any subsidy.
    """

    fleet: np.ndarray
    stock: np.ndarray | None
    vessels: Array
    effort: Array
    catch: Array
    price: Array  # averaged over the catch
    revenue: Array
    cost: Array  # of running; without the crew's share and the fixed cost

    def revenue_over_cost(self) -> Array:
        return ratio(self.revenue, self.cost)

    def name(self, row: int, fishery: Fishery) -> str:
        fleet = fishery.fleets.names[self.fleet[row]]
        if self.stock is None:
            return fleet
        return f"{fleet} ({fishery.community.names[self.stock[row]]})"


def activity_of(study: Calibration, usable: np.ndarray) -> Activity:
    """No figure is drawn from the biomass of a stock whose values are not `usable`."""
    if study.observed:
        return _in_base_year(study.observed, study.fishery.fleets.count)
    return _per_unit_of_effort(study, usable)


def _in_base_year(seen: Observed, count: Array) -> Activity:
    kept = 1 - seen.crew_share
    sales = (seen.price * seen.catch).sum(axis=(1, 2)) / kept
    other_sales = ((seen.running_cost - seen.subsidy - seen.cost) * seen.effort).sum(axis=1) / kept
    landed = _landed(seen).sum(axis=(1, 2))
    return Activity(
        fleet=np.arange(len(count)),
        stock=None,
        vessels=count,
        effort=seen.effort.sum(axis=1),
        catch=seen.catch.sum(axis=(1, 2)),
        price=ratio(sales, landed),
        revenue=sales + other_sales.clip(0),
        cost=(seen.running_cost * seen.effort).sum(axis=1),
    )


def _landed(seen: Observed) -> Array:
    """(n, k, m): the part of a vessel's catch that is sold."""
    owners_price = seen.market_price * (1 - seen.crew_share)[:, None, None]
    return np.nan_to_num(ratio(seen.price * seen.catch, owners_price))


def _per_unit_of_effort(study: Calibration, usable: np.ndarray) -> Activity:
    """At today's biomass, or at half the unfished one where that is unknown."""
    fishery, fleets = study.fishery, study.fishery.fleets
    biomass = np.where(np.isnan(study.biomass), fishery.community.at_rest() / 2, study.biomass)
    biomass[~usable] = np.nan
    i, j = np.nonzero(fleets.catchability)
    catch = fleets.catchability[i, j] * biomass[j]
    return Activity(
        fleet=i,
        stock=j,
        vessels=fleets.count[i],
        effort=np.ones(len(i)),
        catch=catch,
        price=fishery.price[i, j],
        revenue=fishery.price[i, j] * catch,
        cost=fleets.cost[i, j],
    )


def stock_prices(study: Calibration) -> Array:
    """(m,): the mean price of the base year's landings, or else over the fleets that can fish."""
    fleets = study.fishery.fleets
    if seen := study.observed:
        landed = _landed(seen) * fleets.count[:, None, None]
        return ratio((landed * seen.market_price).sum(axis=(0, 1)), landed.sum(axis=(0, 1)))
    can_fish = fleets.catchability > 0
    return ratio((study.fishery.price * can_fish).sum(axis=0), can_fish.sum(axis=0))


def ratio(above: Array, below: Array) -> Array:
    """NaN where there is nothing to divide by."""
    return above / np.where(below > 0, below, np.nan)


def largest(sizes: Array) -> np.ndarray:
    """The rows to show, in their own order: all of them, or the largest of many."""
    if len(sizes) <= MAX_IN_FULL:
        return np.arange(len(sizes))
    return np.sort(np.argsort(-np.nan_to_num(sizes), kind="stable")[:MAX_OF_MANY])


def per_kilo(given: Units, w: Words) -> Measure:
    """The unit for prices: money a kilo, if the study's units allow it."""
    if not (given.money and given.biomass):
        return Measure(1, "")
    money, biomass = w.measure(given.money, 0), w.measure(given.biomass, 0)
    if units.parse(given.biomass).above == ("t",):
        biomass = Measure(1000 * biomass.factor, "kg")
    return per(money, biomass)


def per(above: Measure, below: Measure) -> Measure:
    if not (above.name and below.name):
        return Measure(1, "")
    return Measure(above.factor / below.factor, f"{above.name}/{below.name.removesuffix('s')}")


def stated(value: float, measure: Measure, w: Words) -> str:
    """A value in a sentence, to three digits and with its unit."""
    number = w.number(value * measure.factor)
    if w.either(".", ",") in number:
        number = number.rstrip("0").rstrip(".,")
    return f"{number}\u00a0{measure.name}".strip("\u00a0")


def exactly(value: float, measure: Measure, w: Words, digits: int = 6) -> str:
    """A value that someone typed, with up to so many digits and its unit."""
    rounded = float(f"{value * measure.factor:.{digits}g}")
    number = f"{rounded:,.15g}".replace("-", "−")
    number = w.either(number, french_marks(number))
    return f"{number}\u00a0{measure.name}".strip("\u00a0")


def times(value: float, w: Words) -> str:
    return stated(value, Measure(1, w("times")), w)
