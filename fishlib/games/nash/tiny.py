"""A shortcut to the equilibrium of a plain game with a handful of efforts.

At that size, laying out the general problem of `as_lcp` takes longer than solving it. So this
writes down only the terms that a plain game has. Its answer is checked like any other.
"""

import numpy as np

from fishlib.games.game import Game, Point
from fishlib.lcp.pivoting import nearby

MAX_EFFORTS = 16


def solve(game: Game) -> Point | None:
    """The equilibrium, if it is a few exchanges from "whoever can profit, fishes".

    The unknowns are the efforts, the floors' shadow prices, and a multiplier for each cap.
    """
    D, (n, m) = game.D, game.cost.shape
    efforts, floors = slice(n * m), slice(n * m, n * m + m)
    cap = game.cap.repeat(n // len(game.cap), axis=0).ravel()
    (capped,) = (cap < np.inf).nonzero()
    q = np.concatenate([(game.cost - game.value).ravel(), game.h, cap[capped]])
    M = np.zeros((len(q), len(q)))

    thinning = (D[:, None] * game.count[:, None]).reshape(m, -1)  # of each stock, by each effort
    value = game.value.repeat(n // len(game.value), axis=0)[..., None]
    M[efforts, efforts], M[floors, efforts] = (value * thinning).reshape(n * m, -1), -thinning
    for i, own in enumerate((value * D).mT):  # he also thins the stocks for his own other effort
        his = slice(i * m, i * m + m)
        M[his, his] += own
        M[his, floors] = D.T
    if len(capped):
        caps, closed = np.arange(floors.stop, len(q)), capped[cap[capped] == 0]
        M[capped, caps], M[caps, capped] = 1, -1
        M[closed], q[closed] = 0, 1  # a loss whatever the others do

    if (z := nearby(M, q, q < 0)) is None:
        return None
    x = np.where(z[efforts] > cap * (1 - 1e-10), cap, z[efforts])
    return Point(x.reshape(n, m), z[floors])
