"""The Nash equilibrium: no fisherman gains by changing his efforts alone."""

import numpy as np
from numpy.typing import ArrayLike

from fishlib.errors import SolverError
from fishlib.games import curvature, extinction, interior_point
from fishlib.games.as_lcp import MAX_SIZE, Dense
from fishlib.games.conclude import conclude
from fishlib.games.game import Game, Point
from fishlib.games.nash import deviations, newton, tiny
from fishlib.games.outcome import Outcome
from fishlib.models.arguments import Array
from fishlib.models.fishery import Fishery


def nash(fishery: Fishery) -> Outcome:
    """The efforts at which each fisherman's profit is greatest, given everyone else's.

    A floor or a tradable quota is shared, so where one binds there is a continuum of equilibria.
    This is the variational one, in which all fishermen face the same shadow price.

    Where a fleet's profit is concave, its first-order conditions prove a best response. Where it
    is not (dear predators with cheap prey, say), or where a métier could fish a stock out, the
    point is checked against the fleet's global best response. A `SolverError` says what was tried
    if no point passes. `lost` names any stock that dies out.

    In the papers' model, where each stock has an effort of its own at a constant cost, fishermen
    compare only efforts that keep every stock alive. Among stocks that interact, that can miss a
    better choice. Give `catchability` three dimensions to have all efforts compared.

    Time and memory are linear in the number of fleets, if their profits are concave.

    Examples
    --------
    >>> import fishlib as fl
    >>> sardine = fl.Community.logistic(growth=[1.53], capacity=[1703])
    >>> fleets = fl.Fleets(catchability=[0.025], cost=[[7.237], [11.014]])
    >>> fl.nash(fl.Fishery(sardine, fleets, price=[1.08])).profit.round(1)
    array([267.4, 143.9])
    """
    game = Game(fishery)
    if game.plain:
        monotone = curvature.is_plainly_monotone(game)
        if monotone or curvature.concave_rows(game).all():
            point, unique = _solve_concave(game), monotone or curvature.has_one_equilibrium(game)
        else:
            point, unique = deviations.search(game)[1], False
        if not extinction.held_at(game, point).any():
            return conclude(game, "Nash equilibrium", point, unique)
        game = game.changed()
        if deviations.deviator(game, point) == (None, True):
            return conclude(game, "Nash equilibrium", point, unique)
    piece, point, complete = deviations.search(game)
    unique = piece is game and curvature.has_one_solution(game, "Nash equilibrium")
    return conclude(piece, "Nash equilibrium", point, unique, only_local=not complete)


def _solve_concave(game: Game) -> Point:
    """Tiny games are quickest as one LCP. For the rest, each method backs up the one before."""
    if game.cost.size <= tiny.MAX_EFFORTS and (point := tiny.solve(game)):
        return point
    if point := newton.solve(game):
        return point
    for near in interior_point.approach(game, "Nash equilibrium", 1e-5):
        level = np.where(near.floor > 0, game.floor, game.level(near.x))
        if point := newton.solve(game, (level, near.floor), patience=4):
            return point
    if game.cost.size <= MAX_SIZE // 2 and (point := Dense(game, "Nash equilibrium").solve()):
        return point
    raise SolverError(
        "no Nash equilibrium was found: neither Newton's method nor the interior point method "
        "converged, and the dense LCP is too large or has no solution"
    )


def best_response(fishery: Fishery, effort: ArrayLike) -> Array:
    """(n, k): the best that one fisherman of each fleet can do, if all others keep to `effort`.

    At a Nash equilibrium it returns that equilibrium's effort. The maximum is global, within the
    fisherman's caps and the floor; but in the papers' model it keeps every stock alive: see `nash`.

    Examples
    --------
    >>> import fishlib as fl
    >>> pair = fl.Fishery(fl.Community.logistic([1], [1]), fl.Fleets([1], [[0.1], [0.4]]), price=1)
    >>> fl.best_response(pair, [[0.2], [0.5]]).round(9)
    array([[0.2],
           [0.2]])
    """
    game, effort = Game(fishery), fishery._effort(effort)
    biomass, mortality = fishery.biomass_at(effort), fishery.total_mortality(effort)
    if (biomass < fishery.floor * (1 - 1e-9)).any() or (
        mortality > fishery.max_total_mortality * (1 + 1e-9)
    ).any():
        raise ValueError("this effort leaves less than the floor, or breaks the quota")
    game = game if biomass.all() else game.on(biomass == 0)
    x = effort * (fishery.fleets.mixed or fishery.fleets.catchability > 0) / game.effort_unit
    replies = [deviations.best_reply(game, x, row) for row in range(len(x))]
    if not all(reply.proven for reply in replies):
        raise SolverError("profit has too many peaks for a best response to be proven")
    return np.vstack([reply.x for reply in replies]) * game.effort_unit
