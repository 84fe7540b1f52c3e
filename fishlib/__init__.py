"""Fishery games: who fishes how much when fleets compete for the same stocks."""

from fishlib import lcp
from fishlib.assessment.bootstrap import Uncertainty
from fishlib.assessment.schaefer import Fit, fit_schaefer
from fishlib.errors import FisheryWarning, SolverError
from fishlib.files.series import read_series
from fishlib.files.study import Study, load_study
from fishlib.models.community import Community
from fishlib.models.fishery import Fishery, Units
from fishlib.models.fleets import Fleets
from fishlib.models.migration import MultiSite
from fishlib.solutions.control.optimal import Trajectory, optimal_control
from fishlib.solutions.dense import nash_lcp
from fishlib.solutions.extremes import open_access, sole_owner
from fishlib.solutions.nash import nash
from fishlib.solutions.outcome import Outcome
from fishlib.solutions.policy import (
    Policy,
    best_landing_tax,
    biomass_floor,
    effort_cap,
    landing_tax,
    licence_limit,
)
from fishlib.solutions.tables import compare, sweep

# The public interface, with `fishlib.lcp` and `fishlib.compendium`. Other names may change.
__all__ = [
    "Community",
    "Fishery",
    "FisheryWarning",
    "Fit",
    "Fleets",
    "MultiSite",
    "Outcome",
    "Policy",
    "SolverError",
    "Study",
    "Trajectory",
    "Uncertainty",
    "Units",
    "best_landing_tax",
    "biomass_floor",
    "compare",
    "effort_cap",
    "fit_schaefer",
    "landing_tax",
    "lcp",
    "licence_limit",
    "load_study",
    "nash",
    "nash_lcp",
    "open_access",
    "optimal_control",
    "read_series",
    "sole_owner",
    "sweep",
]
