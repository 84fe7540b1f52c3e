"""Each scenario as a sentence, made from the arrays that will be solved and not from its rows."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from fishery_advice.assessment.draws import Calibration
from fishery_advice.check.figures import exactly, per_kilo, ratio
from fishery_advice.words import Measure, Words
from fishlib.models.arguments import Array
from fishlib.policy.scenario import Scenario

MAX_VALUES = 12  # of one measure


def sentence(name: str, scenario: Scenario, study: Calibration, w: Words, digits: int = 6) -> str:
    writer = _Writer(scenario, study, w, digits)
    clauses = [*writer.catch_limits(), *writer.access(), *writer.circumstances()]
    said = w("; ").join(clauses) or w("no measure")
    return f"{w.quoted(name)}{w(':')} {said}."


def changes(scenario: Scenario, study: Calibration) -> dict[str, Array]:
    """Relative changes of price, cost, subsidy and effort; NaN where there is no such thing."""
    fleets, found = study.fishery.fleets, {}
    fished = fleets.catchability > 0
    if scenario.price_factor is not None:
        sold = fished.any(axis=1) if fleets.mixed else fished
        found["price"] = np.where(sold, scenario.price_factor - 1, np.nan)
    if scenario.extra_cost is not None:
        found["cost"] = ratio(scenario.extra_cost, study.running_cost())
    if scenario.extra_subsidy is not None and study.observed:
        found["subsidy"] = ratio(scenario.extra_subsidy, study.observed.subsidy)
    if scenario.effort_factor is not None:
        change = np.nan_to_num(scenario.effort_factor - 1)
        found["effort"] = np.where(in_use(study), change, np.nan)
    return found


def in_use(study: Calibration) -> np.ndarray:
    """(n, k): the métiers, or the stocks, that each fleet has."""
    if study.observed:
        return study.observed.effort > 0
    return study.fishery.fleets.catchability > 0


class _Writer:
    def __init__(self, scenario: Scenario, study: Calibration, w: Words, digits: int) -> None:
        self.scenario, self.study, self.w, self.digits = scenario, study, w, digits
        self.fishery, self.units = study.fishery, study.fishery.units
        self.stocks, self.fleets = self.fishery.community.names, self.fishery.fleets.names

    def catch_limits(self) -> Iterator[str]:
        scenario, w = self.scenario, self.w
        if scenario.quota is None:
            return
        mortality = scenario.quota
        if scenario.catch is not None:
            mortality = np.where(np.isfinite(scenario.catch), np.inf, mortality)
            limits = self._each(
                scenario.catch, self.stocks, self._in(w.measure(self.units.biomass, 0))
            )
            yield w("next year's catch is at most {limits}", limits=limits)
            yield w("later years keep that share of the stock")
        if np.isfinite(mortality).any():
            multiple = ratio(mortality, self.fishery.community.msy().mortality)
            limits = self._each(multiple, self.stocks, self._in(Measure(1, w("× Fmsy"))))
            yield w("fishing mortality is at most {limits}", limits=limits)
        if scenario.tradable:
            yield w("quota can be traded")
        else:
            yield w("quota cannot be traded")

    def access(self) -> Iterator[str]:
        scenario, w = self.scenario, self.w
        effort = self._in(w.measure(self.units.effort, 0))
        if scenario.licences is not None:
            kept, total = w.whole(scenario.licences), w.whole(self.fishery.fleets.count.sum())
            yield w("{kept} of the {total} vessels may fish", kept=kept, total=total)
        if scenario.fleet_licences is not None:
            each = self._each(scenario.fleet_licences, self.fleets, w.whole)
            yield w("licences are limited to {each}", each=each)
        if scenario.max_total is not None:
            each = self._each(scenario.max_total, self.fleets, effort)
            yield w("a vessel's whole effort is at most {each}", each=each)
        if scenario.max_effort is not None:
            caps = np.where(in_use(self.study), scenario.max_effort, np.nan)
            if each := self._each_pair(caps, self.fishery.metiers, effort, np.inf):
                yield w("a vessel's effort is at most {each}", each=each)

    def circumstances(self) -> Iterator[str]:
        w = self.w
        subjects = {
            "price": w("prices change by"),
            "cost": w("running costs change by"),
            "subsidy": w("subsidies change by"),
            "effort": w("today's effort changes by"),
        }
        for kind, values in changes(self.scenario, self.study).items():
            columns = self.stocks if kind == "price" else self.fishery.metiers
            if each := self._each_pair(values, columns, self._signed, 0):
                yield f"{subjects[kind]} {each}"
        if self.scenario.tax is not None and self.scenario.tax.any():
            taxes = np.where(self.scenario.tax > 0, self.scenario.tax, np.inf)
            each = self._each(taxes, self.stocks, self._in(per_kilo(self.units, w)))
            yield w("the catch is taxed at {each}", each=each)

    def _in(self, measure: Measure) -> Callable[[float], str]:
        return lambda value: exactly(value, measure, self.w, self.digits)

    def _signed(self, change: float) -> str:
        sign = "+" if change > 0 else ""
        return sign + exactly(100 * change, Measure(1, ""), self.w) + self.w.either("%", "\u202f%")

    def _each(self, values: Array, names: Sequence[str], say: Callable[[float], str]) -> str:
        """Such as "2 for hake and 3 for sole". An infinite value is no measure."""

        def scope(chosen: np.ndarray) -> str:
            if chosen.all() and len(names) > 1:
                return self.w(" throughout")
            return self.w(" for ") + self._named(chosen, names)

        return self._by_value(values, np.inf, say, scope)

    def _each_pair(
        self, values: Array, columns: Sequence[str], say: Callable[[float], str], neutral: float
    ) -> str:
        """Likewise for values by fleet and by stock or métier, with NaN where there is no pair."""
        w, exists = self.w, ~np.isnan(values)

        def scope(chosen: np.ndarray) -> str:
            rows, used = np.asarray(chosen.any(axis=1)), np.asarray(chosen.any(axis=0))
            fleets, others = self._named(rows, self.fleets), self._named(used, columns)
            if (chosen == exists).all():
                return w(" throughout")
            if (chosen == exists & used).all() and rows.sum() > 1:
                return w(" for ") + others
            if (chosen == exists & rows[:, None]).all():
                return w(" for ") + fleets
            if (chosen == exists & np.outer(rows, used)).all():
                return w(" for ") + f"{fleets} ({others})"
            return w(" elsewhere")

        return self._by_value(values, neutral, say, scope)

    def _by_value(
        self,
        values: Array,
        neutral: float,
        say: Callable[[float], str],
        scope: Callable[[np.ndarray], str],
    ) -> str:
        """Each distinct value with those whom it is for, the rarest first."""
        rounded = values.astype(np.float32)  # so that values a rounding error apart are one
        distinct, counts = np.unique(
            rounded[np.isfinite(rounded) & (rounded != neutral)], return_counts=True
        )
        ordered = distinct[np.argsort(counts, kind="stable")]
        parts = [say(float(value)) + scope(rounded == value) for value in ordered[:MAX_VALUES]]
        if (rest := len(ordered) - MAX_VALUES) > 0:
            parts.append(self.w("and {rest} other values", rest=rest))
        return ", ".join(parts)

    def _named(self, chosen: np.ndarray, names: Sequence[str]) -> str:
        return self.w.listed(names[k] for k in np.flatnonzero(chosen).tolist())
