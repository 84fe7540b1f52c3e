"""Solving with D's block on each fisherman's own set of stocks, for many fishermen at once."""

import numpy as np

from fishlib.lcp.problem import Mask
from fishlib.models.arguments import Array

MAX_TABULATED = 12  # stocks up to which the inverses of all 2^m blocks may be kept


class Blocks:
    """For any number of stocks: each row's block is gathered and solved as it comes."""

    def __init__(self, D: Array) -> None:
        self.D = D

    def solve(self, sets: Mask, t: Array) -> Array:
        """The y that is zero outside each row's set, and has y D = t on it."""
        stocks, inside, blocks = self._gather(sets)
        sides = np.take_along_axis(t, stocks, axis=1) * inside
        y = np.zeros(t.shape)
        np.put_along_axis(y, stocks, np.linalg.solve(blocks.mT, sides[..., None])[..., 0], axis=1)
        return y

    def slopes(self, sets: Mask, count: Array, value: Array) -> tuple[Array, Array]:
        """Σ count K[k, j] / value[j] over the rows' inverses K; and with the factor value[k]."""
        stocks, inside, blocks = self._gather(sets)
        own = np.take_along_axis(np.broadcast_to(value, sets.shape), stocks, axis=1)
        plain = np.linalg.inv(blocks) * (inside * count[:, None] / own)[:, None, :]
        m = len(self.D)
        places = (m * stocks[:, :, None] + stocks[:, None, :]).ravel()
        sums = np.zeros((2, m * m))
        for total, terms in zip(sums, (plain, own[:, :, None] * plain), strict=True):
            np.add.at(total, places, terms.ravel())
        return sums[0].reshape(m, m), sums[1].reshape(m, m)

    def _gather(self, sets: Mask) -> tuple[np.ndarray, Mask, Array]:
        """Each row's stocks and its block, padded with the identity to the largest set's size."""
        stocks = np.argsort(~sets, axis=1, kind="stable")[:, : sets.sum(axis=1).max()]
        inside = np.take_along_axis(sets, stocks, axis=1)
        blocks = self.D[stocks[:, :, None], stocks[:, None, :]]
        both = inside[:, :, None] & inside[:, None, :]
        return stocks, inside, np.where(both, blocks, np.eye(stocks.shape[1]))


class TabulatedBlocks(Blocks):
    """For few stocks: each set's inverse is computed once, and then only looked up."""

    def __init__(self, D: Array) -> None:
        super().__init__(D)
        m = len(D)
        self.bits = 2.0 ** np.arange(m)
        self.table, self.known = np.zeros((2**m, m, m)), np.zeros(2**m, bool)

    def solve(self, sets: Mask, t: Array) -> Array:
        return np.einsum("ij,ijk->ik", t, self.table.take(self._look_up(sets), axis=0))

    def slopes(self, sets: Mask, count: Array, value: Array) -> tuple[Array, Array]:
        which = self._look_up(sets)
        if len(value) == 1:
            plain = np.tensordot(np.bincount(which, count, len(self.table)), self.table, 1) / value
            return plain, value.T * plain
        each = self.table.take(which, axis=0) * (count[:, None] / value)[:, None, :]
        return each.sum(axis=0), np.einsum("ik,ikj->kj", value, each)

    def _look_up(self, sets: Mask) -> np.ndarray:
        which = (sets @ self.bits).astype(np.intp)
        if (new := which[~self.known[which]]).size:
            new = np.unique(new)
            members = new[:, None] >> np.arange(len(self.D)) & 1 > 0
            both = members[:, :, None] & members[:, None, :]
            self.table[new] = np.linalg.inv(np.where(both, self.D, np.eye(len(self.D)))) * both
            self.known[new] = True
        return which


def blocks_of(D: Array) -> Blocks:
    return TabulatedBlocks(D) if len(D) <= MAX_TABULATED else Blocks(D)
