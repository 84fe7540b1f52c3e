"""Fishery games: who fishes how much when fleets compete for the same stocks."""

from fishlib.errors import FisheryWarning, SolverError
from fishlib.models.community import Community
from fishlib.models.fishery import Fishery, Units
from fishlib.models.fleets import Fleets
from fishlib.models.migration import MultiSite

__all__ = ["Community", "Fishery", "FisheryWarning", "Fleets", "MultiSite", "SolverError", "Units"]
