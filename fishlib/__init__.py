"""Fishery games: who fishes how much when fleets compete for the same stocks."""

from fishlib import lcp
from fishlib.errors import FisheryWarning, SolverError
from fishlib.files.study import load_study
from fishlib.models.community import Community
from fishlib.models.fishery import Fishery, Units
from fishlib.models.fleets import Fleets
from fishlib.models.migration import MultiSite
from fishlib.solutions.control.optimal import Trajectory, optimal_control
from fishlib.solutions.dense import nash_lcp
from fishlib.solutions.extremes import open_access, sole_owner
from fishlib.solutions.nash import nash
from fishlib.solutions.outcome import Outcome
from fishlib.solutions.tables import compare, sweep

__all__ = [
    "Community",
    "Fishery",
    "FisheryWarning",
    "Fleets",
    "MultiSite",
    "Outcome",
    "SolverError",
    "Trajectory",
    "Units",
    "compare",
    "lcp",
    "load_study",
    "nash",
    "nash_lcp",
    "open_access",
    "optimal_control",
    "sole_owner",
    "sweep",
]
