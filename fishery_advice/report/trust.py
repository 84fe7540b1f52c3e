"""On which stocks a report may give advice, and why not on the others."""

from typing import NamedTuple

import numpy as np

from fishery_advice.assessment.draws import Source
from fishery_advice.assessment.fit import Fit, Grade, guessed_indices, kinds_of_doubt
from fishery_advice.assessment.state_space import StateSpaceFit, absolute_indices
from fishery_advice.study.load import Study, calibration_of
from fishery_advice.words import Words
from fishlib.games.outcome import Outcome

# The model's catch and mortality, as multiples of the observed or the inverse.
FAR, NOTABLE = 2.0, 1.25
MANY_FAILED = 0.1  # of the draws

# By the kind of doubt, the wording of what would help, where that is not a survey.
REMEDIES = {
    "rough": "help_check",
    "prior": "help_check",
    "first": "help_earlier_catches",
    "guess": "help_indices",
    "gap": "help_accounts",
}


class Verdict(NamedTuple):
    grade: Grade | None  # None for a stock whose values were given, and not fitted
    kinds: tuple[str, ...]  # of doubt, the gravest first
    fit_is_usable: bool
    guessed: tuple[str, ...] = ()  # the indices that nobody has confirmed
    has_survey: bool = False  # of absolute biomass

    def explained(self, w: Words) -> str:
        """The two gravest reasons, any guessed index, and what would help."""
        kinds = list(self.kinds[:2])
        if self.guessed and "guess" not in kinds:
            kinds.append("guess")
        guessed = ", ".join(map(w.quoted, self.guessed))
        why = w(", and ").join(w(f"doubt_{kind}", guessed=guessed) for kind in kinds)
        survey = "help_check_the_survey" if self.has_survey else "help_survey"
        remedies = dict.fromkeys(w(REMEDIES.get(kind, survey)) for kind in kinds)
        return w("{why}. What would help: {helps}.", why=why, helps=w("; and ").join(remedies))


def is_too_narrow(source: Source | None) -> bool:
    """Whether a stock's draws are of a kind whose intervals have missed too often."""
    if isinstance(source, StateSpaceFit):
        return source.model == "classic"
    return isinstance(source, Fit)


def is_off(study: Study, game: Outcome, factor: float) -> np.ndarray:
    """(m,): whether the equilibrium's catch and mortality are both off the observed by a factor.

    A stock that is not at rest can differ in one of them, so only a gap in both counts. A base year
    is calibrated to the observed fishery, and so cannot be far from it.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        by_catch = game.mortality * game.biomass / study.catch
        by_mortality = game.mortality * calibration_of(study).fished / study.catch
    low, high = np.fmin(by_catch, by_mortality), np.fmax(by_catch, by_mortality)
    return ((low > factor) | (high < 1 / factor)) & (study.today is None)


def verdicts(study: Study, game: Outcome) -> list[Verdict]:
    found, far = [], is_off(study, game, FAR)
    for j, name in enumerate(study.fishery.community.names):
        fit = calibration_of(study).sources.get(name)
        grade, kinds = (fit.grade, kinds_of_doubt(fit)) if isinstance(fit, Fit) else (None, ())
        usable = grade != "unusable"
        if far[j]:
            grade, kinds = "unusable", ("gap", *kinds) if usable else (*kinds[:1], "gap")
        guessed = tuple(guessed_indices(fit.series)) if isinstance(fit, Fit) else ()
        has_survey = isinstance(fit, StateSpaceFit) and bool(absolute_indices(fit))
        found.append(Verdict(grade, tuple(dict.fromkeys(kinds)), usable, guessed, has_survey))
    return found
