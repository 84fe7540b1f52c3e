"""What a report computes at the best estimate. Only the Nash equilibrium has to succeed."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np
import pandas as pd

import fishlib as fl
from fishery_advice.report import trust
from fishery_advice.report.options import Option, Way, usual_options
from fishery_advice.study.load import calibration_of, history_of, study_to_advise_on
from fishery_advice.words import Words
from fishlib.errors import SolverError, quietly
from fishlib.games.extinction import are_independent
from fishlib.games.game import Game
from fishlib.games.leaps import find_leap
from fishlib.games.search import efforts_in
from fishlib.models.arguments import Array
from fishlib.models.community import Yield
from fishlib.policy.scenario import Scenario
from fishlib.policy.tax import best_tax
from fishlib.policy.years import Today, follow

MAX_DRAWN = 3  # fits
MAX_FOR_PATHS = 5000  # efforts
MAX_DOUBTFUL = 0.25  # of the revenue, from stocks that cannot be trusted and cannot be set aside
T = TypeVar("T")


class Settings(NamedTuple):
    years: float = 20.0  # of the paths
    licence_share: float = 0.5
    draws: int = 1000
    seed: int = 0
    level: float = 0.9  # of the intervals
    discount: float = 0.05
    language: str = "en"
    year: int | None = None  # the base year; by default the latest
    adjustment: float | None = None  # of the fleets, each year; by default the study's

    def check(self) -> None:
        rules = {
            "years": (1 <= self.years <= 200, "from 1 to 200"),
            "licence_share": (0 < self.licence_share <= 1, "above 0, and at most 1"),
            "adjustment": (0 <= (self.adjustment or 0) <= 1, "from 0 to 1"),
            "level": (0 < self.level < 1, "between 0 and 1"),
        } | {
            name: (getattr(self, name) >= 0, "0 or more") for name in ("draws", "seed", "discount")
        }
        for name, (good, wanted) in rules.items():
            if not good:
                raise ValueError(f"{name} must be {wanted}, not {getattr(self, name)}")


class Analysis:
    """A study, judged and solved.

    Attributes
    ----------
    whole
        The Nash equilibrium of the study as it was read.
    trusted : (m,)
        The stocks on which advice may be given.
    ranked : list
        The stocks' numbers: those that decide the answer, and then the others by their value.
    apart
        Whether each stock is fished apart from the others, so that one can be set aside.
    advises
        Whether the data can support any options.
    calibration, fishery, game
        The fishery that is advised on, which is without any stocks set aside, and its equilibrium.
    owner, crowd, tax
        Its sole owner, its open access and its best tax; None for any that was not found.
    options, ways
        Each option's long run, and its path from today if that can be followed.
    usual, free
        The names of the two options that take no measure. Under the first, from which all others
        are measured, today's effort goes on. Under the second the fleets follow their profit. If
        today's fishing is unknown, it is taken for the equilibrium, and there is only the first.
    """

    def __init__(self, path: Path, settings: Settings) -> None:
        settings.check()
        self.path = path
        self.settings = settings
        self.years = round(settings.years)
        self.w = Words(settings.language)
        self.options: dict[str, Option] = {}
        self.ways: dict[str, Way] = {}
        self.tax: fl.Policy | None = None
        self.usual = self.w("No new measure")
        self.free = self.w("No rule at all")
        self.left_out: list[str] = []

        self._read_study()
        self._solve_whole()
        self._judge_stocks()
        self._look_at_history()
        if not self.advises:
            return
        if self.apart and not self.trusted.all():
            self._set_doubtful_stocks_aside()
        self._solve_benchmarks()
        self._try_options()
        self._follow_options()
        if self.ways:
            self._put_deciding_stocks_first()

    @property
    def fishery(self) -> fl.Fishery:
        return self.calibration.fishery

    def _read_study(self) -> None:
        self.study = study_to_advise_on(self.path, self.settings.year)
        self.calibration = calibration_of(self.study)
        self.names = self.study.fishery.community.names
        self.units = self.study.fishery.units
        self.notes: list[str] = []

    def _look_at_history(self) -> None:
        """Fleets creep from today's effort. If that is unknown, they respond at once."""
        self.track_record: pd.DataFrame | None = None
        mortality = self.study.catch / self.calibration.fished
        self.knows_today = not np.isnan(mortality[self.trusted]).any()
        self.adjustment = 1.0
        with quietly():
            if self.settings.adjustment is not None:
                self.adjustment = self.settings.adjustment
            elif self.knows_today and self.advises:
                self.adjustment = self.study.adjustment
            history = history_of(self.study)
            if any(year + 1 in history for year in history):
                self.track_record = self.study.hindcast(self.settings.adjustment)
        notes = list(self.study.notes)  # to which the history has just added
        if self.path.parent.name:  # the report names files from the study's own folder down
            notes = [note.replace(f"{self.path.parent}/", "") for note in notes]
        self.notes[:0] = map(self.w.note, notes)

    def _solve_whole(self) -> None:
        with quietly():
            self.whole = fl.nash(self.study.fishery)
        self.game = self.whole
        self.leap = find_leap(self.whole)
        if self.leap:
            self.notes.append(self.w.note(str(self.leap)))
        unknown = Yield(*np.full((3, len(self.names)), np.nan))
        msy = self.attempt(self.w("MSY"), self.study.fishery.community.msy)
        self.msy = msy or unknown
        self.bmsy = np.where(self.msy.biomass > 0, self.msy.biomass, np.nan)

    def _judge_stocks(self) -> None:
        self.verdicts = trust.verdicts(self.study, self.whole)
        self.trusted = np.array([verdict.grade != "unusable" for verdict in self.verdicts])
        worth = self._worth()
        self.ranked: list[int] = np.argsort(-worth, kind="stable").tolist()
        game = Game(self.study.fishery)
        self.apart = game.plain and are_independent(game)
        self.advises = self._can_advise(worth)

    def _worth(self) -> Array:
        """(m,): each stock's catch today, or else its MSY, at the best price that it fetches."""
        prices = np.abs(self.study.fishery.price).reshape(-1, len(self.names)).max(axis=0)
        is_unknown = np.isnan(self.study.catch)
        catch = np.where(is_unknown, np.nan_to_num(self.msy.catch), self.study.catch)
        return prices * catch

    def _can_advise(self, worth: Array) -> bool:
        """Stocks that are fished apart can be left out. Others are all in, or all out."""
        if not self.trusted.any():
            return False
        if self.apart:
            return True
        doubtful = worth @ ~self.trusted
        return bool(doubtful <= MAX_DOUBTFUL * worth.sum())

    def _set_doubtful_stocks_aside(self) -> None:
        """Nobody fishes them in the fishery that is advised on, and they have no draws."""
        caps = np.where(self.trusted, self.study.fishery.fleets.max_effort, 0)
        fishery = self.study.fishery.replace(max_effort=caps)
        sources = {
            name: source
            for name, source in self.calibration.sources.items()
            if self.trusted[self.names.index(name)]
        }
        self.calibration = self.calibration._replace(fishery=fishery, sources=sources)
        with quietly():
            self.game = fl.nash(fishery)

    def _solve_benchmarks(self) -> None:
        self._note_about(self.w("competition"), self.game)
        self.owner = self.attempt(self.w("sole owner"), lambda: fl.sole_owner(self.fishery))
        self.crowd = self.attempt(self.w("open access"), lambda: fl.open_access(self.fishery))
        # The best tax is one of the usual options, and one of the cases in the table of intervals.
        if self.calibration.sources or not self.study.scenarios:
            name = self.w("the best tax")
            self.tax = self.attempt(name, lambda: best_tax(self.game, self.owner))

    def _note_about(self, name: str, result: object) -> None:
        for note in map(self.w.note, getattr(result, "notes", ())):
            self.notes.append(f"{self.w.quoted(name)}{self.w(':')} {note}")

    def attempt(self, what: str, solve: Callable[[], T]) -> T | None:
        """What `solve` returns, whose notes are kept; or None, with a note, if it fails."""
        try:
            with quietly():
                result = solve()
        except (SolverError, ValueError) as error:
            why = self.w.note(str(error))
            self.notes.append(self.w("is_left_out", what=self.w.quoted(what), why=why))
            return None
        self._note_about(what, result)
        return result

    def start(self, game: Game, biomass: Array, fished: Array) -> Today:
        """Where paths start, given next year's biomass and that from which today's catch came.

        A stock that is unknown or set aside starts from the equilibrium. Without accounts, today's
        effort is that which takes today's catch, shared among the fleets as in the equilibrium.
        """
        known = ~np.isnan(biomass) & (self.trusted | (not self.apart))
        mortality = np.where(known, self.study.catch / fished, np.nan)
        mortality = np.where(np.isnan(mortality), self.game.mortality, mortality)
        effort = (self.study.today or self.game).effort
        if not self.study.today:
            caused = game.total_mortality(effort / game.effort_unit) * game.scales.rates
            effort = effort * (mortality / np.where(caused > 0, caused, np.inf))[..., None, :]
        return Today(np.where(known, biomass, self.game.biomass), effort, mortality)

    @cached_property
    def today(self) -> Today:
        """Where paths start, at the best estimate."""
        return self.start(Game(self.fishery), self.calibration.start, self.calibration.fished)

    def _going_on(self) -> fl.Outcome:
        """Where today's effort leads, if it is kept up whatever the limits."""
        effort = self.today.effort
        unlimited = self.fishery.replace(floor=0, max_total=None, max_total_mortality=None)
        return fl.nash(unlimited.replace(min_effort=effort, max_effort=effort))

    def _candidates(self) -> dict[str, list[Scenario]]:
        """The study's own scenarios, or else the usual options."""
        if not self.study.scenarios:
            tax = self.tax.setting if self.tax else np.zeros(len(self.names))
            share = self.settings.licence_share
            return usual_options(self.game, self.owner, self.msy.mortality, tax, share, self.w)
        ours = {self.usual: self.usual + " ", self.free: self.free + " "}  # so that both are kept
        return {ours.get(name, name): [each] for name, each in self.study.scenarios.items()}

    def _try_options(self) -> None:
        held = self.attempt(self.usual, self._going_on) if self.knows_today else None
        self.knows_today = held is not None
        usual = held or self.game

        def best_of(scenarios: list[Scenario], before: fl.Outcome = self.game) -> Option:
            solved = ((each, each.solve(before, self.today.effort)) for each in scenarios)
            scenario, policy = max(solved, key=lambda pair: pair[1].rent + pair[1].buyers_gain)
            return Option(scenario, replace(policy, before=usual), self.calibration.observed)

        self.options[self.usual] = best_of([Scenario()], usual)
        for name, scenarios in self._candidates().items():
            if found := self.attempt(name, partial(best_of, scenarios)):
                self.options[name] = found
                self._note_about(name, found.policy)
            else:
                self.left_out.append(name)
        if held:
            self.options[self.free] = best_of([Scenario()])

    def _follow_options(self) -> None:
        """Paths need today's biomass, and a fishery that is not too large."""
        if np.isnan(self.study.next_biomass[self.trusted]).any():
            return
        if efforts_in(Game(self.fishery)) > MAX_FOR_PATHS:
            return
        usual_years = np.ones((self.years, len(self.names)))
        for name, option in self.options.items():
            game = Game(option.policy.after.fishery)
            path = follow(game, self.today, usual_years, self.adjustment_under(name))
            self.ways[name] = option.way(game, path)

    @property
    def measures(self) -> list[str]:
        """The options that a manager could choose to take."""
        names = [name for name, option in self.options.items() if option.is_a_measure]
        return [name for name in names if name not in (self.usual, self.free)]

    def effort_next_year(self, option: str) -> Array:
        """(n,): each whole fleet's."""
        count = self.options[option].policy.after.fishery.fleets.count
        return count * self.ways[option].effort[0].sum(axis=-1)

    def adjustment_under(self, option: str) -> float | None:
        """None where the fleets keep up today's effort."""
        return None if option == self.usual and self.knows_today else self.adjustment

    @property
    def assessed(self) -> np.ndarray:
        """(m,): the trusted stocks that have a Bmsy by which to judge them."""
        return self.trusted & (self.bmsy > 0)

    def catches(self, option: str) -> Array:
        """(years,): of the trusted stocks together."""
        return self.ways[option].catch @ self.trusted

    def of_target(self, option: str) -> Array:
        """(years + 1, m): each stock's biomass over its Bmsy."""
        return self.ways[option].biomass / self.bmsy

    def margins(self, option: str) -> Array:
        """(years + 1, m): each stock's biomass over its limit; infinite for one not assessed."""
        limit = self.limit(self.bmsy).clip(1e-300)
        return np.where(self.assessed, self.ways[option].biomass / limit, np.inf)

    def _put_deciding_stocks_first(self) -> None:
        """The one that ends in most trouble, the commonest choke, and any below their limit."""
        margins = self.margins(self.usual)
        health = np.where(margins[-1] < 1, margins[-1], 1 + self.of_target(self.usual)[-1])
        worst, *others = np.argsort(np.where(self.assessed, health, np.inf), kind="stable").tolist()
        chokes = np.concatenate([way.choke[0] for way in self.ways.values()])
        commonest = pd.Series(chokes[chokes >= 0]).mode().tolist()[:1]
        at_risk = [j for j in others if margins[:, j].min() < 1]
        self.ranked = list(dict.fromkeys([worst, *commonest, *at_risk, *self.ranked]))

    def deciding(self) -> list[int]:
        """The one or two stocks whose paths are drawn."""
        return [j for j in self.ranked if self.assessed[j]][:2]

    def shown(self, most: int, trusted: bool = False) -> list[int]:
        """The first of the ranked stocks, in the study's order."""
        return sorted([j for j in self.ranked if self.trusted[j] or not trusted][:most])

    def shown_fits(self) -> list[str]:
        """The first of the fitted stocks, in the study's order."""
        fitted = [j for j in self.ranked if self.names[j] in self.study.fits]
        return [self.names[j] for j in sorted(fitted[:MAX_DRAWN])]

    def limit(self, bmsy: Array) -> Array:
        """The biomass below which a stock counts as at risk."""
        return np.where(np.isnan(self.calibration.limit), bmsy / 2, self.calibration.limit)
