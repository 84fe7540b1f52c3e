"""An interior point method for the optimality conditions, in time linear in the number of fleets.

The conditions pair each positive unknown z with a positive partner w, and ask that every product
z w be zero. The method lowers all the products together, by Newton steps with Mehrotra's predictor
and corrector. That converges on every monotone game (Wright 1997, chapters 8 and 10).

A Newton step would be a huge linear system, but fishermen meet only through a few totals. So each
one's small block is inverted alone, which leaves a system in the totals and the shared multipliers.

The last digits come slowly, since among very many pairs there is always one whose z and w are both
nearly zero. So near the end we guess which of each pair is the zero, and solve for the others.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import accumulate

import numpy as np

from fishlib.games.conditions import Conditions
from fishlib.games.game import TOLERANCE, Game, Point, Regime, pieces, times
from fishlib.lcp.interior_point import longest_step
from fishlib.models.arguments import Array

CORRECTORS = 3  # Gondzio's (1996), in one step
GUESSES = (1e-4, 1e-8)  # shares of their start to which the products fall before each guess
MAX_ENTRIES = 10**8  # fleets × métiers × stocks; the method then takes about 10 GB


def solve(game: Game, regime: Regime) -> Point | None:
    """A point that passes the game's check, or None if the path leads to none."""
    best, least = None, TOLERANCE
    for point in approach(game, regime, 1e-10):
        if (residual := float(game.residual(point, regime))) <= least:
            best, least = point, residual
        elif best:
            break
        if least < TOLERANCE / 100:
            break
    return best


def approach(game: Game, regime: Regime, near: float) -> Iterator[Point]:
    """Ever better points, from when the products have fallen to a share `near` of their start."""
    path, guesses = _Path(Conditions(game, regime)), list(GUESSES)
    for _ in range(200):
        try:
            with np.errstate(all="ignore"):
                gap = path.advance()
        except np.linalg.LinAlgError:
            return
        if guesses and gap < guesses[0]:
            del guesses[0]
            if point := path.finished():
                yield point
        if gap < near:
            yield path.rounded()
        if not 1e-24 < gap < 1e6:
            return


class _Path:
    """Four kinds of pairs (z, w), kept side by side in flat arrays.

    They are an effort and its marginal loss; and a multiplier and the room left, for the caps, for
    a fisherman's own constraints and for the shared ones. Only finite caps have a pair. Any other
    pair that a game lacks stays at 1.
    """

    def __init__(self, conditions: Conditions) -> None:
        c = self.conditions = conditions
        self.open, count = c.cap > 0, c.game.count
        self.capped = np.nonzero(self.open & (c.cap < np.inf))
        cap = c.cap[self.capped]
        kinds = [
            self.open,
            cap > 0,
            (c.room < np.inf) & (c.rows * self.open[:, None]).any(axis=2),
            c.spare < np.inf,
        ]
        self.real, ends = _flat(kinds), accumulate(kind.size for kind in kinds)
        self.places = [
            (slice(end - kind.size, end), kind.shape) for kind, end in zip(kinds, ends, strict=True)
        ]
        self.limits = [
            np.where(k, v, 1) for k, v in zip(kinds[1:], [cap, c.room, c.spare], strict=True)
        ]
        self.rows = c.rows * kinds[2][..., None] * self.open[:, None]
        self.shared = c.shared * kinds[3][:, None]
        self.own = c.own * self.open[:, None] * self.open[..., None]
        self.push, self.pull, self.Q = (a.reshape(c.cap.size, -1) for a in (c.push, c.pull, c.Q))
        self.crowd = count[:, None] * self.open
        size = self.own.shape[1] + self.rows.shape[1]
        self.inverse = np.empty((len(count), size, size))

        # Start with efforts that are small beside every limit, and losses the size of the revenue.
        x = np.minimum(c.cap / 2, 1 / (count * len(count) * self.open.sum(axis=1).clip(1))[:, None])
        if c.game.time is not None:
            x = x / (2 * times(self.rows[:, :1], x)).clip(1)
        x = np.where(self.open, x, 1)
        loss = np.abs(c.margin) + np.abs(c.game.cost)
        loss = loss + 1e-3 * (loss.max() or 1)
        left = cap - x[self.capped]
        room = np.maximum(self.limits[1] / 2, times(self.rows, x) + 1e-300)
        stake = (x * loss * self.open).mean(axis=1, keepdims=True) + 1e-300
        spare = np.abs(self.limits[2]).clip(0.1)
        rent = (x * loss)[self.capped] / left
        self.z = np.where(self.real, _flat([x, rent, stake / room, loss.mean() + 0 * spare]), 1)
        self.w = np.where(self.real, _flat([loss, left, room, spare]), 1)
        self.first = self.z.copy(), self.w.copy()
        self.weight = self.real / (self.z * self.w) / self.real.sum()  # all products count alike
        # Where profit is flat the blocks would be singular. This slows only such directions.
        self.ridge = 1e-9 * loss / x

    def advance(self) -> float:
        """Take one step. Returns the mean product after it, as a share of the first."""
        z, w = self.z, self.w
        error = self._partners(z * self.real) - w
        self._factorise(w / z)
        products, start = z * w, self.first[0] * self.first[1]

        def direction(change: Array) -> tuple[Array, Array, float]:
            """The step that would change the products so, and how much of it can be taken."""
            dz = self._step((change / z - error) * self.real) * self.real
            dw = (change - w * dz) / z * self.real
            return dz, dw, min(1, 0.995 * min(longest_step(z, dz), longest_step(w, dw)))

        gap, (dz, dw, length) = self._gap(z, w), direction(-products)
        aim = start * gap * min(1, self._gap(z + length * dz, w + length * dw) / gap) ** 2
        dz, dw, length = direction(change := aim - products - length * dz * dw)
        for _ in range(CORRECTORS):  # a few products that lag or run ahead cut the step short
            if length > 0.8:
                break
            further = min(1, 1.5 * length + 0.2)
            reached = (z + further * dz) * (w + further * dw)
            usual = start * max(self._gap(z + further * dz, w + further * dw), 0.1 * gap)
            nudge = (reached.clip(usual / 5, usual * 5) - reached).clip(-5 * usual) / further
            if (better := direction(change + nudge))[2] < length + 0.01:
                break
            (dz, dw, length), change = better, change + nudge
        z += length * dz
        w += length * dw
        return self._gap(z, w)

    def rounded(self) -> Point:
        """Of each pair, set the one that has fallen more to zero."""
        return self._point(self.z * self._positive())

    def finished(self) -> Point | None:
        """The solution, if a few rounds of exchanging wrong guesses at the zeros lead to one."""
        positive, z, usual = self._positive(), self.z, self.first[1] / self.first[0]
        with suppress(np.linalg.LinAlgError), np.errstate(all="ignore"):
            for _ in range(4):
                self._factorise(usual * np.where(positive | ~self.real, 1e-10, 1e14))
                z = z * positive
                z = (z - self._step(self._partners(z) * positive)) * positive
                wrong = self.real & np.where(positive, z < 0, self._partners(z) < 0)
                if not wrong.any():
                    point, c = self._point(z), self.conditions
                    return point if c.game.residual(point, c.regime) < TOLERANCE / 100 else None
                positive = positive ^ wrong
        return None

    def _positive(self) -> np.ndarray:
        return self.real & (self.z / self.first[0] > self.w / self.first[1])

    def _point(self, z: Array) -> Point:
        x, rent, own, shared = self._split(z.copy())
        x[self.capped] = np.where(rent > 0, self.limits[0], x[self.capped])
        return self.conditions.point(x, own, shared)

    def _partners(self, z: Array) -> Array:
        """The w that the conditions give at z."""
        x, rent, own, shared = self._split(z)
        u, m = self._totals(x), self.shared.shape[1]
        loss = times(self.own, x) + self._losses(u, shared)
        loss += times(self.rows.mT, own) - self.conditions.margin
        loss[self.capped] += rent
        used = [x[self.capped], times(self.rows, x), self.shared @ u[:m]]
        return _flat([loss, *(a - b for a, b in zip(self.limits, used, strict=True))])

    def _totals(self, x: Array) -> Array:
        return (x * self.crowd).ravel() @ self.push

    def _losses(self, u: Array, shared: Array) -> Array:
        """(n, k): the part of each marginal loss that is due to the totals and shared limits."""
        losses = self.pull @ u + self.Q @ (shared @ self.shared)
        return losses.reshape(self.open.shape) * self.open

    def _gap(self, z: Array, w: Array) -> float:
        return float(np.einsum("i,i,i", z, w, self.weight))

    def _split(self, flat: Array) -> list[Array]:
        return [flat[place].reshape(shape) for place, shape in self.places]

    def _factorise(self, diagonal: Array) -> None:
        """Invert each row's block in its efforts and multipliers, and sum their effect on u."""
        stiffness, slack, own, shared = self._split(diagonal)
        self.give = 1 / slack  # of a cap's multiplier, as effort grows
        c, (n, k), size = self.conditions, stiffness.shape, self.inverse.shape[1]
        diagonal, effect = np.hstack([stiffness + self.ridge, own]), np.zeros(())
        diagonal[self.capped] += self.give
        for some in pieces(n, 1024):
            rows = self.rows[some]
            blocks = np.zeros((len(rows), size, size))
            blocks[:, :k, :k], blocks[:, :k, k:], blocks[:, k:, :k] = self.own[some], rows.mT, -rows
            blocks.reshape(len(rows), -1)[:, :: size + 1] += diagonal[some]
            self.inverse[some] = np.linalg.inv(blocks)
            sides = np.concatenate([c.pull[some], c.Q[some]], axis=2)
            moved = self.inverse[some, :k, :k] * self.crowd[some, :, None] @ sides
            moved = moved.reshape(len(rows) * k, -1)
            effect = effect + self.push[some.start * k : some.stop * k].T @ moved
        d, m = len(effect), self.shared.shape[1]
        self.small = np.block([
            [np.eye(d) + effect[:, :d], effect[:, d:] @ self.shared.T],
            [-self.shared @ np.eye(m, d), np.diag(shared)],
        ])  # fmt: skip

    def _step(self, side: Array) -> Array:
        """Solve (M + diag(diagonal)) dz = side, for the conditions' M and the last diagonal."""
        efforts, caps, own, shared = self._split(side)
        sides, k = np.hstack([efforts, own]), efforts.shape[1]
        sides[self.capped] -= self.give * caps
        alone = self._totals(times(self.inverse[:, :k], sides))
        joint = np.linalg.solve(self.small, np.append(alone, shared))
        du, d_shared = joint[: len(alone)], joint[len(alone) :]
        sides[:, :k] -= self._losses(du, d_shared)
        moves = times(self.inverse, sides)
        d_rent = self.give * (caps + moves[self.capped])
        return _flat([moves[:, :k], d_rent, moves[:, k:], d_shared])


def _flat(parts: list[np.ndarray]) -> np.ndarray:
    return np.concatenate([part.ravel() for part in parts])
