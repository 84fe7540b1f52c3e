"""A study, as a folder of tables or a workbook of sheets, becomes a `Fishery`."""

import warnings
from collections.abc import Mapping
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from fishery_advice.assessment.bootstrap import Uncertainty, bootstrap
from fishery_advice.assessment.draws import Calibration
from fishery_advice.assessment.fit import Fit
from fishery_advice.assessment.track_record import (
    USUAL_ADJUSTMENT,
    History,
    estimate_adjustment,
    hindcast,
)
from fishery_advice.study.contents import Contents, read_contents
from fishery_advice.study.history import read_history
from fishlib.errors import FisheryWarning
from fishlib.games.conclude import today
from fishlib.games.outcome import Outcome
from fishlib.models.arguments import Array, Immutable, frozen
from fishlib.models.fishery import Fishery
from fishlib.policy.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd


def load_study(path: str | PathLike[str], year: int | None = None) -> Fishery:
    """Read a folder with `stocks.csv` and `fleets.csv`, or a workbook with such sheets.

    In place of `fleets` it may have `accounts` and `landings`, to which the game is calibrated.
    If they hold several years, that is the latest, or else `year`.

    Units in the column titles are converted to one consistent system, which labels the results.
    Blank biological values are fitted from the study's series. Anything that cannot be read for
    certain raises a `ValueError` that names the file, the row or column, and the cause. Anything
    skipped, assumed or doubtful is said in a `FisheryWarning`.

    Returns
    -------
    Fishery
        The study's stocks, fleets and prices. `Study` has its fits and scenarios too.

    Examples
    --------
    >>> load_study("data/inrh")
    Fishery(Community(central, zone C), Fleets(2 rows, 2 fishermen, 2 stocks))
    """
    study = Study(path, year)
    for note in study.notes:
        warnings.warn(note, FisheryWarning, stacklevel=2)
    return study.fishery


class Study(Immutable):
    """All that a study's files say, where `load_study` returns only the fishery.

    If the accounts hold several years, the base year is the latest, or else `year`. A stock that
    names no kind of fit gets `default_fit`: "state-space", as in a report, or "observation". Left
    out, it is the first in a study with accounts, and otherwise the second.

    Attributes
    ----------
    fishery : Fishery
    fits : mapping
        The `Fit` of each stock that has a series, with its grade. Given values are held fixed.
    biomass : (m,)
        Today's biomass, as given or else as fitted; NaN where it is unknown.
    next_biomass : (m,)
        Where paths start: as given for next year, or else today's.
    catch : (m,)
        Today's total catch: the series' last, or the fleets' own; NaN where it is unknown.
    year : (m,)
        The last year of each stock's series; NaN if it has none.
    scenarios : mapping
        The study's own options, by name. `scenario.solve(nash(fishery))` gives a `Policy`.
    today : Outcome or None
        The base year as observed, in a study that has accounts.
    notes : tuple of str
        What was skipped, assumed or doubtful.
    remarks : mapping
        The distinct texts of the tables' other columns, such as `source`, by their title.

    Examples
    --------
    >>> study = Study("data/template.xlsx")
    >>> study.fits["hake"].grade, list(study.scenarios)[0]
    ('sound', 'quota, traded')
    """

    fishery: Fishery
    fits: Mapping[str, Fit]
    biomass: Array
    next_biomass: Array
    catch: Array
    year: Array
    scenarios: Mapping[str, Scenario]
    today: Outcome | None
    notes: tuple[str, ...]
    remarks: Mapping[str, tuple[str, ...]]
    _calibration: Calibration
    _contents: Contents

    def __init__(
        self, path: str | PathLike[str], year: int | None = None, *, default_fit: str | None = None
    ) -> None:
        if default_fit not in (None, "state-space", "observation"):
            raise ValueError(
                f"default_fit must be 'state-space' or 'observation', not {default_fit!r}"
            )
        contents = read_contents(Path(path), year, default_fit)
        fishery, biology = contents.calibration.fishery, contents.biology
        catch, now = biology.last_catch, today(fishery)
        if now:
            catch = np.fmax(catch, fishery.total_mortality(now.effort) * now.biomass)
        self._set(
            fishery=fishery,
            fits=biology.fits,
            biomass=frozen(biology.today),
            next_biomass=frozen(biology.start),
            catch=frozen(catch),
            year=frozen(biology.last_year),
            scenarios=contents.scenarios,
            today=now,
            notes=tuple(dict.fromkeys(contents.notes)),
            remarks=contents.remarks,
            _calibration=contents.calibration,
            _contents=contents,
        )

    @cached_property
    def adjustment(self) -> float:
        """The share of the way to their best response that the fleets go in a year, for `project`.

        It is estimated, on first use, from the years of the accounts up to the base year. Without
        two consecutive ones it is taken as 0.05, which a warning then says, and `notes` too.
        """
        estimate = estimate_adjustment(self._history) if self._history else None
        if estimate is not None:
            return estimate
        self._note(
            f"The fleets' adjustment is assumed to be {USUAL_ADJUSTMENT} of the way to their best "
            "response each year, as in the North Sea. To estimate it, give the accounts, landings "
            "and biomass of several consecutive years."
        )
        return USUAL_ADJUSTMENT

    def hindcast(self, adjustment: float | None = None) -> "pd.DataFrame":
        """Forecast from each earlier year of the accounts, and compare with what happened.

        Each forecast is calibrated, fitted and given its adjustment from the years up to its start.
        Those of effort and catch are then given the later biomass and prices, and nothing else, so
        they test the fleets alone. That of biomass is given nothing. None knows of later quotas.

        Parameters
        ----------
        adjustment
            One to try in every year, in place of the estimates.

        Returns
        -------
        DataFrame
            A row for effort, catch and biomass, 1 and 3 years ahead. `error` is the mean absolute
            logarithm of the forecast over the outcome: over métiers weighted by effort, or over
            stocks. `no change` is the same for that forecast, and `skill` the first over the
            second. `verdict` puts it in words, counting a difference within 5% as none.
        """
        history = self._history
        if not any(year + 1 in history for year in history):
            left_out = " ".join(note for note in self.notes if "fishery's history" in note)
            raise ValueError(
                "a hindcast needs the accounts, landings and biomass of at least two consecutive "
                f"years, each table with a column 'year'. {left_out}".rstrip()
            )
        return hindcast(history, adjustment)

    @cached_property
    def _history(self) -> History:
        contents = self._contents
        history, notes = read_history(contents.tables, contents.calibration, contents.biology)
        for note in notes:
            self._note(note)
        return history

    def _note(self, note: str) -> None:
        self._set(notes=(*self.notes, note))
        warnings.warn(note, FisheryWarning, stacklevel=4)

    def bootstrap(self, draws: int = 1000, seed: int = 0, progress: bool = True) -> Uncertainty:
        """Draw other values for the stocks, and solve the game again, `draws` times.

        They come from the study's table `draws`, from a state-space fit's posterior, or for an
        observation fit from fitting again to simulated indices. Only the stocks' uncertainty is
        carried: prices, costs and other given values stay fixed.

        Returns
        -------
        Uncertainty
            Each result at the best fit and in every draw, with the reasons of those that failed.
        """
        for name, value, least in [("draws", draws, 1), ("seed", seed, 0)]:
            if not isinstance(value, int | np.integer) or value < least:
                raise ValueError(f"{name} must be a whole number from {least}, not {value!r}")
        if not self._calibration.sources:
            raise ValueError(
                "the study has no series and no draws, so there is no fit to draw from"
            )
        return bootstrap(self._calibration, range(draws), seed, progress)

    def __repr__(self) -> str:
        return f"Study({self.fishery!r}, {len(self.fits)} fits)"


def study_to_advise_on(path: Path, year: int | None) -> Study:
    """For the report and `check`: with state-space fits, or else as `load_study` reads it."""
    try:
        return Study(path, year, default_fit="state-space")
    except ValueError:
        return Study(path, year)


def calibration_of(study: Study) -> Calibration:
    """The study's fishery, with what it was made from."""
    return study._calibration


def contents_of(study: Study) -> Contents:
    """The study's tables, and what was made of them."""
    return study._contents


def history_of(study: Study) -> History:
    """The study's fishery in each year that a hindcast can use."""
    return study._history
