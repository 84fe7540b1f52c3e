"""The game as one linear complementarity problem: the papers' route."""

import numpy as np

from fishlib import lcp
from fishlib.errors import SolverError
from fishlib.games.conditions import Conditions
from fishlib.games.game import Game, Point, Regime, times
from fishlib.lcp.problem import Array
from fishlib.models.fishery import Fishery

MAX_SIZE = 6000  # unknowns; the matrix then takes 290 MB


def nash_lcp(fishery: Fishery) -> tuple[Array, Array]:
    """The (M, q) whose solutions meet everyone's optimality conditions, if no stock dies out.

    The unknowns z are the n·k efforts above `min_effort`, row by row, then the floor's m shadow
    prices. Then come multipliers: for each cap on effort, but for any too high to matter; for each
    stock with a tradable quota; and fleet by fleet, for `max_total` and each `max_mortality`. The
    matching entries of w are the marginal losses, the biomass above the floor, and the room left
    under each limit. A problem with more than 6,000 unknowns is refused.

    Examples
    --------
    >>> import fishlib as fl
    >>> stock = fl.Community.logistic(growth=[1], capacity=[1])
    >>> M, q = nash_lcp(fl.Fishery(stock, fl.Fleets([1], [[0.1], [0.4]]), price=[1]))
    >>> M
    array([[ 2.,  1.,  1.],
           [ 1.,  2.,  1.],
           [-1., -1.,  0.]])
    >>> fl.lcp.solve(M, q).z
    array([0.4, 0.1, 0. ])
    """
    _check_size(fishery.fleets.cost.size + len(fishery.floor))
    dense = Dense(game := Game(fishery), "Nash equilibrium", keep_closed=True)
    effort, (biomass, rates) = (game.effort_unit + 0 * game.cost).ravel(), game.scales[:2]
    own = [np.tile(rates, (len(game.cost), 1))] * (game.allowance is not None)
    if game.time is not None:
        own.insert(0, fishery.fleets.max_total[:, None])
    limits = [biomass, effort[dense.capped], rates[dense.shared[len(rates) :] - len(rates)]]
    limits += [np.hstack(own)[dense.own]] if own else []
    unit = np.concatenate([effort, game.money / np.concatenate(limits)])
    M = dense.M  # changed in place, since it can be large
    M *= game.money / unit[:, None]
    M /= unit
    M += 0.0  # no negative zeros
    return M, dense.q * game.money / unit


def _check_size(size: int) -> None:
    if size > MAX_SIZE:
        raise ValueError(
            f"the dense LCP would have {size:,} unknowns or more, and the limit is {MAX_SIZE:,}: "
            "group identical fishermen with count"
        )


class Dense:
    """The unitless LCP of a game or of a batch, with the unknowns in the order of `nash_lcp`.

    Efforts that cannot be anything but their least are left out, unless `keep_closed`.
    """

    def __init__(self, game: Game, regime: Regime, keep_closed: bool = False) -> None:
        self.game, self.conditions = game, (c := Conditions(game, regime))
        n, width, m = c.Q.shape[-3:]
        self.open = i, k = (_somewhere(c.cap > 0, 2) | keep_closed).nonzero()
        which = slice(None) if len(i) == n * width else i * width + k

        def by_effort(array: Array) -> Array:
            return array.reshape(*array.shape[:-3], n * width, -1)[..., which, :]

        cap, margin = by_effort(c.cap[..., None])[..., 0], by_effort(c.margin[..., None])[..., 0]
        (self.capped,) = _somewhere((cap < np.inf) & ((cap > 0) | (cap.ndim > 1)), 1).nonzero()
        (self.shared,) = _somewhere(c.spare < np.inf, 1).nonzero()
        self.own = row, kind = _somewhere(c.room < np.inf, 2).nonzero()
        size, floors = len(i), int(self.shared.searchsorted(m))
        _check_size(whole := size + len(self.shared) + len(self.capped) + len(row))
        first_cap, first_quota = size + floors, size + floors + len(self.capped)
        self._own = slice(whole - len(row), whole)
        self._shared: slice | np.ndarray = slice(size, first_cap)
        if floors < len(self.shared):
            self._shared = np.r_[self._shared, first_quota : whole - len(row)]

        count, pull = game.count.take(i, axis=-1)[..., None], by_effort(c.pull)
        push, spare = count * by_effort(c.push), c.spare.take(self.shared, axis=-1)
        toll = by_effort(c.Q) @ c.shared.take(self.shared, axis=-2).mT
        fronts = [a.shape[:-1] for a in (cap, margin, spare)]
        fronts += [a.shape[:-2] for a in (pull, push, toll, c.room)]
        batch = max(*fronts, c.own.shape[:-3], c.rows.shape[:-3])
        M, q = np.zeros((*batch, whole, whole)), np.empty((*batch, whole))
        np.matmul(pull, push.mT, out=M[..., :size, :size])
        a, b = (i[:, None] == i).nonzero()  # the pairs of efforts that one fisherman chooses
        M[..., a, b] += c.own[..., i[a], k[a], k[b]]
        M[..., :size, self._shared], M[..., self._shared, :size] = toll, -(count * toll).mT
        q[..., :size], q[..., self._shared] = -margin, spare
        if len(self.capped):
            caps = np.arange(first_cap, first_quota)
            M[..., self.capped, caps], M[..., caps, self.capped] = 1, -1
            q[..., caps] = cap[..., self.capped]
        if len(row):
            rows = c.rows[..., row[:, None], kind[:, None], k] * (row[:, None] == i)
            M[..., :size, self._own], M[..., self._own, :size] = rows.mT, -rows
            q[..., self._own] = c.room[..., row, kind]
        if batch:  # a constraint that only other games of the batch have
            absent = q == np.inf
            M[absent], q[absent] = 0, 1
        if keep_closed and not cap.all():
            (closed,) = (cap == 0).nonzero()
            M[closed], M[:, closed] = 0, 0
            M[closed, closed], q[closed] = 1, 0
        self.M, self.q = M, q

    def solve(self, time_limit: float = 60) -> Point | None:
        """A solution, or None if there is none."""
        result = lcp.solve(self.M, self.q, time_limit=time_limit)
        if result.status == "failed":
            raise SolverError(f"the game's LCP was not solved: {result.reason}")
        return self.point(result.z) if result.status == "solved" else None

    def point(self, z: Array) -> Point:
        c, batch, (i, k), (row, kind) = self.conditions, z.shape[:-1], self.open, self.own
        x, own, shared = (
            np.zeros(batch + a.shape[-d:]) for a, d in [(c.cap, 2), (c.room, 2), (c.spare, 1)]
        )
        x[..., i, k], own[..., row, kind] = z[..., : len(i)], z[..., self._own]
        shared[..., self.shared] = z[..., self._shared]
        return c.point(x, own, shared)

    def support(self, x: Array, floors: np.ndarray) -> np.ndarray:
        """The unknowns that would be positive at some efforts, if these `floors` bind."""
        z = np.zeros(len(self.q))
        above = (x if self.game.least is None else x - self.game.least)[self.open]
        z[: len(above)] = above
        support = times(self.M, z) + self.q <= 1e-9 * np.abs(self.q)
        support[: len(above) + len(floors)] = [*(above > 0), *floors]
        return support


def _somewhere(mask: np.ndarray, dimensions: int) -> np.ndarray:
    """Whether it is true in any game of a batch."""
    return mask if mask.ndim == dimensions else np.asarray(mask.any(axis=0))
