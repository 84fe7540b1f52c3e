"""The Nash equilibrium: no fisherman gains by changing his efforts alone."""

import numpy as np

from fishlib.models.fishery import Fishery
from fishlib.solutions import curvature, deviation
from fishlib.solutions.dense import Dense, check_size
from fishlib.solutions.game import Game
from fishlib.solutions.outcome import Outcome, conclude


def nash(fishery: Fishery) -> Outcome:
    """The efforts at which each fisherman's profit is greatest, given everyone else's.

    The floor is shared, so where it binds there is a continuum of equilibria. This is the
    variational one, in which all fishermen face the same shadow price.

    Where a fleet's profit is concave, its first-order conditions prove a best response. Where it
    is not (dear predators with cheap prey, say), the point is checked against the fleet's global
    best response, and a `SolverError` says what was tried if no point passes.

    Examples
    --------
    >>> import fishlib as fl
    >>> sardine = fl.Community.logistic(growth=[1.53], capacity=[1703])
    >>> fleets = fl.Fleets(catchability=[0.025], cost=[[7.237], [11.014]])
    >>> fl.nash(fl.Fishery(sardine, fleets, price=[1.08])).profit.round(1)
    array([267.4, 143.9])
    """
    check_size(fishery)
    game = Game(fishery)
    concave = curvature.concave_rows(game)
    if concave.all():
        x, multiplier = Dense(game).solve()
        unique = curvature.has_one_equilibrium(game)
    else:
        doubtful = np.flatnonzero(~np.broadcast_to(concave, game.count.shape))
        x, multiplier = deviation.search(game, doubtful)
        unique = False
    return conclude(game, "Nash equilibrium", x, multiplier, unique)
