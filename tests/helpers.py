"""Random fisheries, and slow but independent ways to find what the library should return."""

import subprocess
import sys
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import minimize

import fishlib as fl

ROOT = Path(__file__).parents[1]


def shared_folder(name):
    """Third-party reference files, which live beside the checkout and are not ours to ship."""
    folder = ROOT.parent / "shared" / name
    if not folder.is_dir():
        pytest.skip(f"the reference files in ../shared/{name} are not there")
    return folder


def write_tables(folder, tables):
    """A CSV file for each text, by its table's name."""
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(text)


def snakemake(root, *arguments, fails=False):
    command = [sys.executable, "-m", "snakemake", *arguments]
    done = subprocess.run(command, cwd=root, capture_output=True, text=True)
    assert bool(done.returncode) == fails, done.stderr
    return done.stdout + done.stderr


def one_stock(cost=(0.1, 0.2), floor=0.0, price=1.0, **fleet):
    """r = K = q = 1, so that closed forms are short."""
    fleets = fl.Fleets([1.0], np.reshape(cost, (-1, 1)), **fleet)
    return fl.Fishery(fl.Community.logistic([1.0], [1.0]), fleets, price, floor)


def random_fishery(seed, n=None, m=None, coupling=0.5, own_prices=None, price_range=2.0):
    """Competitors and predators, unequal fleets, and caps, floors and counts in some of them."""
    rng = np.random.default_rng(seed)
    n, m = n or rng.integers(1, 5), m or rng.integers(1, 4)
    relative = rng.uniform(-0.6, 1, (m, m)) * coupling / max(m - 1, 1)
    np.fill_diagonal(relative, 1)
    biomass, rates = 10 ** rng.uniform(0, 3, m), rng.uniform(0.2, 2, m)
    interaction = rates[:, None] * relative / biomass
    community = fl.Community(interaction @ biomass, interaction)

    price = price_range ** rng.uniform(0, 1, m) / (biomass * rates) * np.ones((n, 1))
    if rng.random() < 0.3 if own_prices is None else own_prices:
        price = price * rng.uniform(0.8, 1.2, (n, m))
    q = rng.uniform(0.01, 0.1, (n, m))
    cost = rng.uniform(0.02, 0.9, (n, m)) * price * q * biomass
    cap = np.where(rng.random((n, m)) < 0.5, rng.uniform(0, 0.5, (n, m)) * rates / q / n, np.inf)
    fleets = fl.Fleets(
        q * (rng.random((n, m)) > 0.1),
        cost,
        max_effort=cap if rng.random() < 0.5 else None,
        count=rng.integers(1, 5, n) if rng.random() < 0.4 else None,
    )
    floor = rng.uniform(0.2, 0.9, m) * biomass if rng.random() < 0.5 else 0.0
    return fl.Fishery(community, fleets, price, floor)


def biomass_at(fishery, mortality):
    return np.linalg.solve(fishery.community.interaction, fishery.community.growth - mortality)


class Choice:
    """The problem of one fisherman of `row`, or with `row=None` of an owner of all fleets.

    It is written from the definition of profit, and uses nothing of the solvers.
    """

    def __init__(self, fishery, effort, row=None):
        fleets = fishery.fleets
        self.fishery = fishery
        self.rows = slice(None) if row is None else [row]
        self.count = fleets.count[:, None] if row is None else 1
        self.q = fleets.catchability[self.rows]
        self.unit = 1 / np.where(self.q > 0, self.q, 1) / self.count
        self.cap = (np.where(self.q > 0, fleets.max_effort[self.rows], 0) / self.unit).ravel()
        self.current = (effort[self.rows] / self.unit).ravel()
        everyone = fleets.count @ (fleets.catchability * effort)
        self.others = everyone - (self.count * self.q * effort[self.rows]).sum(axis=0)

    def biomass(self, x):
        own = (self.count * self.q * self.unit * x.reshape(self.q.shape)).sum(axis=0)
        return biomass_at(self.fishery, self.others + own)

    def room(self, x):
        return (self.biomass(x) - self.fishery.floor) / self.fishery.community.unfished

    def profit(self, x):
        revenue = self.fishery.price[self.rows] * self.q * self.biomass(x)
        margin = revenue - self.fishery.fleets.cost[self.rows]
        return (self.count * margin * self.unit * x.reshape(self.q.shape)).sum()

    def by_slsqp(self, starts=2, seed=0):
        """The greatest profit that a local optimiser finds from zero and from random starts."""
        rng, best = np.random.default_rng(seed), -np.inf
        for k in range(starts):
            start = np.minimum(self.cap, rng.random(len(self.cap)) * (k > 0))
            found = minimize(
                lambda x: -self.profit(x),
                start,
                method="SLSQP",
                bounds=[(0, cap) for cap in self.cap],
                constraints={"type": "ineq", "fun": self.room},
                options={"ftol": 1e-13, "maxiter": 300},
            )
            if self.room(found.x).min() > -1e-8:
                best = max(best, self.profit(found.x))
        return best

    def by_every_face(self):
        """The global maximum: the best stationary point over all faces of the feasible set."""
        size = len(self.cap)
        eye, zero = np.eye(size), np.zeros(size)
        single = np.array([self.profit(e) for e in eye])
        H = np.array([[self.profit(a + b) for b in eye] for a in eye]) - single - single[:, None]
        gradient = single - H.diagonal() / 2
        finite = np.isfinite(self.cap)
        draw = np.array([self.room(zero) - self.room(e) for e in eye]).T
        A = np.vstack([-eye, eye[finite], draw])
        b = np.concatenate([zero, self.cap[finite], self.room(zero)])
        best = -np.inf
        for k in range(size + 1):
            for active in map(list, combinations(range(len(b)), k)):
                system = np.block([[H, A[active].T], [A[active], np.zeros((k, k))]])
                wanted, inverse = np.concatenate([-gradient, b[active]]), np.linalg.pinv(system)
                x = inverse @ wanted
                x = (x + inverse @ (wanted - system @ x))[:size]  # refined once
                if (A @ x <= b + 1e-12).all():
                    best = max(best, self.profit(x))
        return best


# Three competitors. Fishing cod harder would pay, though the dab then crowds out the eel.
TEMPTING = {
    "stocks": "stock,r,K,price\ndab,1.25,1.25,0.41\ncod,1.195,1.195,1.93\neel,0.916,0.916,1.4",
    "interactions": "stock,affected_by,coefficient\ndab,cod,0.527\ndab,eel,0.864\ncod,dab,0.733\n"
    "cod,eel,0.043\neel,dab,0.826\neel,cod,0.161",
    "fleets": "fleet,stock,q,cost\nboats,cod,1,0.206\nboats,eel,1,0.36",
}
