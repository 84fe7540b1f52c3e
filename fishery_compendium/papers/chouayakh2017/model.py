"""The poster's food chain, its printed efforts, and the steady states that they describe."""

from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import fishlib as fl
from fishery_compendium.papers.numerics import succeeded
from fishlib.control.optimal import Trajectory

NAMES = ["plants", "grazers", "predators"]
FISHED = NAMES[1:]
STATE = [f"{name} (kt)" for name in NAMES] + [f"effort on {name}" for name in FISHED]


def coefficients(v: Any) -> tuple[list[Any], list[list[Any]]]:
    """The growth rates and the interaction matrix, of numbers or of symbols."""
    interaction = [[v.r / v.K, v.gamma, 0], [-v.delta, 0, v.alpha], [0, -v.beta, 0]]
    return [v.r - v.m, -v.m1, -v.m2], interaction


def printed_efforts(v: Any, theta: Any, biomass: Any, plant_price: Any) -> list[Any]:
    """The second theorem's e1* and e2*. `plant_price` is λ1 e^(θt).

    Our copy has lost the brackets around `rate`.
    """
    plants, x, y = biomass
    net1, net2 = v.p1 - v.c1 / (v.q1 * x), v.p2 - v.c2 / (v.q2 * y)
    rate = theta + plant_price * v.gamma * plants / net1 - v.delta * plants + v.alpha * y + v.m1
    e1 = (v.p1 * x / v.c1 - 1 / v.q1) * rate - v.beta * y * x / v.c1 * net2
    e2 = (theta - v.beta * x + v.m2) * (v.p2 * y / v.c2 - 1 / v.q2) + v.alpha * y * x / v.c2 * net1
    return [e1, e2]


def _printed_at_rest(v: Any, theta: float, biomass: Any) -> list[float]:
    """The printed efforts, with the plants' shadow price of a singular steady state."""
    plants, x, _ = biomass
    plant_price = (v.p1 * x - v.c1 / v.q1) * v.delta / (theta + v.r * plants / v.K)
    return printed_efforts(v, theta, biomass, plant_price)


def printed_along(v: pd.Series, theta: float, path: Trajectory) -> pd.DataFrame:
    """The printed efforts at each point of a path, cut off at the bounds."""
    efforts = printed_efforts(v, theta, path.biomass.T, path.shadow_price[:, 0])
    return pd.DataFrame(np.transpose(efforts), path.times, FISHED).clip(0, v.max_effort)


def at_rest(values: pd.Series, theta: float) -> pd.DataFrame:
    """The steady states that the printed efforts keep, within their bounds. There may be none.

    Given the grazers, the plants' equation fixes the plants and the printed e2* the predators.
    What is left is one equation, that the printed e1* holds the grazers still.
    """
    v = SimpleNamespace(**values)  # far quicker to look up

    def state(x: float) -> list[float]:
        plants = v.K * (1 - (v.gamma * x + v.m) / v.r)
        e2 = (v.beta * x - v.m2) / v.q2
        worth = v.alpha * (v.p1 * x - v.c1 / v.q1) + v.p2 * (theta - v.q2 * e2)
        y = theta * v.c2 / (v.q2 * worth)
        return [plants, x, y, (v.delta * plants - v.alpha * y - v.m1) / v.q1, e2]

    def miss(x: float) -> float:
        plants, _, y, e1, _ = state(x)
        return float(_printed_at_rest(v, theta, (plants, x, y))[0] - e1)

    def allowed(x: float) -> bool:
        return min(state(x)) > 0 and max(state(x)[3:]) < v.max_effort

    grid = np.linspace(v.m2, v.m2 + v.q2 * v.max_effort, 400) / v.beta
    misses = np.array([miss(x) if allowed(x) else np.nan for x in grid])
    crossings = np.flatnonzero(misses[:-1] * misses[1:] < 0)
    rows = [state(brentq(miss, grid[k], grid[k + 1])) for k in crossings]
    return pd.DataFrame(rows, ["the printed efforts"] * len(rows), STATE, dtype=float)


def halfway(path: Trajectory) -> pd.Series:
    """The stocks and efforts in the middle of a path, far from both its start and its end."""
    k = len(path.times) // 2
    values = [*path.biomass[k], *path.effort[k, 1:]]
    return pd.Series(values, STATE, name=f"collocation, year {path.times[k]:g}")


def profit_of(
    values: pd.Series,
    theta: float,
    horizon: float,
    constant: Any = None,
    chain: fl.Community | None = None,
) -> float:
    """Discounted profit from the unfished state, under two `constant` efforts.

    Without them, the printed formulas set the efforts from the stocks of the moment, cut off at
    the bounds, and with the plants at the shadow price that they would have at rest. The `chain` is
    the poster's, unless another is given.
    """
    v = SimpleNamespace(**values)
    if chain is None:
        chain = fl.Community(*coefficients(v), NAMES)
    q = np.array([v.q1, v.q2])
    price, cost = np.array([v.p1, v.p2]), np.array([v.c1, v.c2])

    def slope(time: float, state: np.ndarray) -> np.ndarray:
        biomass = state[:3]
        efforts = _printed_at_rest(v, theta, biomass) if constant is None else constant
        effort = np.clip(np.asarray(efforts), 0, v.max_effort)
        rate = chain.growth - chain.interaction @ biomass - np.r_[0, q * effort]
        profit = (price * q * biomass[1:] - cost) @ effort
        return np.r_[biomass * rate, np.exp(-theta * time) * profit]

    integration = solve_ivp(slope, (0, horizon), [*chain.unfished, 0], rtol=1e-7)
    path = succeeded(integration, "the integration of profit")
    return float(path.y[3, -1])


def golden_rule(v: pd.Series, theta: float) -> float:
    """The best lasting biomass of one logistic stock, with the grazers' price and cost."""
    break_even = v.c1 / (v.p1 * v.q1 * v.K)
    b = 1 + break_even - theta / v.r
    return float(v.K / 4 * (b + np.sqrt(b**2 + 8 * break_even * theta / v.r)))


def arcs(path: Trajectory, most: float, until: float) -> pd.DataFrame:
    """Each fished stock's spells at no, full and singular effort, with the switching function.

    A single step between two spells holds the switch itself, and is left out.
    """
    rows = []
    table = path.to_frame().loc[:until]
    for name in FISHED:
        effort, switching = table["effort"][name], table["switching"][name]
        kind = pd.Series(
            np.select([effort == 0, effort == most], ["none", "full"], "singular"), table.index
        )
        for _, spell in kind.groupby((kind != kind.shift()).cumsum()):
            if len(spell) > 1:
                middle = round(switching[spell.index].median(), 3) + 0.0
                end = min(spell.index[-1] + path.times[1], until)
                rows.append((name, spell.iloc[0], spell.index[0], end, middle))
    columns = ["stock", "effort", "from year", "to year", "median switching function"]
    return pd.DataFrame(rows, columns=columns)
