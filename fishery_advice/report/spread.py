"""The report's results in each draw. They can be made in pieces, by separate jobs."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fishery_advice.assessment.bootstrap import (
    Results,
    Uncertainty,
    best_results,
    drawn_results,
    gathered,
)
from fishery_advice.assessment.draws import Draws, batches
from fishery_advice.assessment.models import EMPIRICAL
from fishery_advice.report.analysis import Analysis
from fishery_advice.report.answer import pictured
from fishlib.games.game import Game
from fishlib.games.outcome import accounts_of
from fishlib.games.search import efforts_in
from fishlib.models.arguments import Array
from fishlib.policy.years import follow

FOLLOWED = 200  # draws that are followed year by year
MAX_RESPONDING = 48  # efforts, above which every draw replays those of the best estimate
USUAL_LUCK = EMPIRICAL.priors["process_error"].median  # for a stock whose own is unknown
Arrays = dict[tuple[str, str], Array]  # by option and quantity, with a row for each draw


class Piece(NamedTuple):
    numbers: range
    results: Results  # as in `Study.bootstrap`; empty if a regime could not be solved at all
    failures: dict[int, str]
    arrays: Arrays


def draw(analysis: Analysis, numbers: range, advance: Callable[[int], object] = int) -> list[Piece]:
    known = analysis.calibration.process_error
    study = analysis.calibration._replace(process_error=np.where(known > 0, known, USUAL_LUCK))
    if not study.sources:  # then only the good and bad years differ from draw to draw
        numbers = range(numbers.start, min(numbers.stop, FOLLOWED * bool(analysis.ways)))
    pieces = []
    for draws in batches(study, numbers, analysis.settings.seed, analysis.years):
        results, arrays = _long_run(analysis, draws) if study.sources else ({}, {})
        first = range(draws.numbers.start, min(draws.numbers.stop, FOLLOWED))
        if analysis.ways and first:
            arrays |= _paths(analysis, Draws(study, first, analysis.settings.seed))
        pieces.append(Piece(draws.numbers, results, draws.failures, arrays))
        advance(len(draws.numbers))
    return pieces


def _long_run(analysis: Analysis, draws: Draws) -> tuple[Results, Arrays]:
    msy, results = draws.msy(), {}
    arrays = {
        ("", "biomass"): draws.biomass,
        ("", "fished"): draws.fished,
        ("", "bmsy"): msy.biomass,
        ("", "fmsy"): msy.mortality,
    }
    if analysis.tax and analysis.owner and analysis.crowd:
        results = drawn_results(analysis.fishery, draws, analysis.tax.setting)
    for name, option in analysis.options.items():
        state = draws.solve(option.policy.after.fishery)
        arrays[name, "rent"] = option.rent(state.effort, state.catch(), state.profit())
        arrays[name, "biomass"] = state.biomass
    return results, arrays


def _paths(analysis: Analysis, draws: Draws) -> Arrays:
    bmsy, luck, arrays = draws.msy().biomass, draws.luck(analysis.years), {}
    is_uncertain = analysis.calibration.sources or analysis.calibration.process_error.any()
    responds = is_uncertain and efforts_in(Game(analysis.fishery)) <= MAX_RESPONDING
    # Without a risk to give, only the options in the first page's picture need draws.
    names = analysis.options if is_uncertain else pictured(analysis)
    for name in names:
        option = analysis.options[name]
        game = Game(option.policy.after.fishery)  # of every draw, if they differ only in luck
        if is_uncertain:
            game = draws.game(game.fishery, option.scenario.catch)
        today = analysis.start(game, draws.start, draws.fished)
        if responds:
            path = follow(game, today, luck, analysis.adjustment_under(name))
        else:  # a draw in which today's catch takes more effort needs more in every year
            usual = analysis.today.effort
            scale = np.where(usual > 0, today.effort / usual.clip(1e-300), 1)
            path = follow(game, today, luck, None, analysis.ways[name].effort[:, None] * scale)
        way = option.way(game, path)
        arrays[name, "B/Bmsy path"] = (way.biomass / bmsy).swapaxes(0, 1)
        arrays[name, "margin path"] = (way.biomass / analysis.limit(bmsy)).swapaxes(0, 1)
        arrays[name, "income path"], arrays[name, "first catch"] = way.income.T, way.catch[0]
    return arrays


class Spread:
    """The pieces together, without the draws that failed."""

    def __init__(self, analysis: Analysis, pieces: list[Piece]) -> None:
        self.level, self.arrays = analysis.settings.level, Arrays()
        self.failures = {k: reason for piece in pieces for k, reason in piece.failures.items()}
        self.made = sum(len(piece.numbers) for piece in pieces)
        for key in dict.fromkeys(key for piece in pieces for key in piece.arrays):
            rows = np.concatenate([piece.arrays[key] for piece in pieces if key in piece.arrays])
            self.arrays[key] = rows[~np.isin(range(len(rows)), list(self.failures))]
        self.has_paths = self.get(analysis.usual, "margin path") is not None
        self.uncertainty: Uncertainty | None = None
        if pieces and pieces[0].results and analysis.tax:
            regimes = (analysis.game, analysis.owner, analysis.crowd, analysis.tax.after)
            solved = [accounts_of(outcome) for outcome in regimes if outcome]
            estimate = best_results(analysis.calibration, solved, analysis.tax.setting)
            self.uncertainty = gathered(
                analysis.calibration, estimate, (piece[:3] for piece in pieces)
            )

    def get(self, option: str, quantity: str) -> Array | None:
        found = self.arrays.get((option, quantity))
        return found if found is not None and len(found) else None

    def ends(self, values: Array) -> Array:
        """(2, ...): the interval's two ends, over the draws that have a value."""
        filled = np.where(np.isnan(values).all(axis=0), 0, values)
        return np.nanquantile(filled, [(1 - self.level) / 2, (1 + self.level) / 2], axis=0)
