"""The paper's formulas, each set against its derivation by computer algebra."""

from math import prod

import sympy as sp

from fishery_compendium.ledger import Ledger, vanishes
from fishery_compendium.papers.chouayakh2015.model import equations_18_and_19


def check_zones(ledger: Ledger) -> None:
    """Equations 2 to 7 and 20 to 23, for two sites and the free zone."""
    t, tau, epsilon = sp.symbols("t tau epsilon")
    ledger.formula(
        "Equation 2",
        "fast time",
        1 / epsilon,
        sp.solve(t - epsilon * tau, tau),
        why=("typo", "τ = 1/ε should be τ = t/ε, as the paper's t = ετ shows."),
    )

    k, r, m = sp.symbols("k_s k_1 k_2"), sp.symbols("r_s r_1 r_2"), sp.symbols("m_1 m_2")
    Bs, (B, q, E) = sp.symbols("B_s B_1 B_2"), sp.symbols("B q E")
    K, mean = sum(k), sum(a * b for a, b in zip(r, k, strict=True)) / sum(k)
    balance = [m[i - 1] * (Bs[0] / k[0] - Bs[i] / k[i]) for i in (1, 2)]
    fast = sp.linsolve([*balance, sum(Bs) - B], Bs).args[0]
    ledger.formula(
        "Equation 6",
        "fast equilibrium",
        [each / K * B for each in k],
        fast,
        note="We read the migration constant of a route as the same in both directions.",
    )
    total = sum(ri * b * (1 - b / ki) for ri, ki, b in zip(r, k, fast, strict=True))
    ledger.formula("Equation 7", "aggregated growth", mean * B * (1 - B / K), total)

    at_rest = fast[1].subs(B, K * (1 - q * E / mean))
    own_effort = r[1] / mean * E
    printed = k[1] * (1 - q / r[1] * own_effort)
    ledger.formula("Equations 22, 23", "a site's biomass", printed, at_rest)
    shared_out = sum(ki / K * ri / mean * E for ri, ki in zip(r, k, strict=True))
    ledger.formula("Equation 23", "the zones' efforts, averaged", E, shared_out)
    ledger.formula(
        "Section 4",
        "a site's stable state",
        K * (1 - q * E / mean),
        at_rest,
        why=("typo", "K stands for the site's own capacity, as in equation 22."),
    )


def check_dynamics(ledger: Ledger) -> None:
    """Equation 21, and the stability of its two steady states."""
    B, K, r, q, E, margin = sp.symbols("B K r q E margin", positive=True)
    left, slope = 1 - q * E / r, r * B * (1 - B / K) - q * E * B
    ledger.formula("Equation 21", "harvested dynamics", r * B * left * (1 - B / (K * left)), slope)
    empty, fished = (
        sp.cancel(slope.diff(B).subs(B, state).subs(r, q * E + margin)) for state in (0, K * left)
    )
    ledger.claim(
        "Section 4",
        "Of the two steady states, the empty sea is unstable and the other is stable.",
        bool(empty.is_positive and fished.is_negative),
        "A small disturbance grows at the rate r - qE in the empty sea, and shrinks at that rate "
        "in the other state. A positive floor keeps the fishing mortality qE below r.",
        scope="general",
        why=("condition", "An eigenvalue has the other sign."),
    )


def check_game(ledger: Ledger) -> None:
    """Equations 9 to 19 and 25, for the first of three fishermen."""
    r, K, p, a, floor, multiplier = sp.symbols("r K p a B_min lambda")
    q, c, E = sp.symbols("q1:4"), sp.symbols("c1:4"), sp.symbols("E1:4")
    F = sp.Matrix(q).dot(E)
    B, others = K * (1 - F / r), F - q[0] * E[0]
    profits = [(p * qi * B - ci) * Ei for qi, ci, Ei in zip(q, c, E, strict=True)]

    square, linear = p * K / r * q[0] ** 2 * E[0] ** 2, p * K * q[0] * (1 - others / r) * E[0]
    ledger.formula(
        "Equation 9",
        "revenue",
        square + linear,
        p * q[0] * E[0] * B,
        why=("typo", "The square lacks its minus sign, which equation 12 has."),
    )
    ledger.formula("Equation 12", "profit", -square + linear - c[0] * E[0], profits[0])
    full = p * K * q[0]
    printed = 2 * full * q[0] / r * E[0] + full * ((c[0] - full) / full + others / r)
    lagrangian = profits[0] + multiplier * (B - floor) / K
    ledger.formula(
        "Equation 15",
        "optimality, with the floor",
        printed + q[0] / r * multiplier,
        -lagrangian.diff(E[0]),
    )
    condition = 2 * q[0] * E[0] + r * (c[0] / full - 1) + others
    ledger.formula(
        "Equation 16", "optimality, above the floor", condition, -profits[0].diff(E[0]) * r / full
    )
    ledger.formula(
        "Equation 17",
        "slack, with v = B/K as in the text",
        r - F,
        r * B / K,
        note="In equation 16, v is smaller by B_min/K. That is harmless above the floor.",
    )

    (solution,) = sp.linsolve([each.diff(Ei) for each, Ei in zip(profits, E, strict=True)], E)
    point = dict(zip(E, solution, strict=True))
    effort, profit = equations_18_and_19(r, K, p, q, c, 0)
    best = sp.factor(profits[0].subs(point))
    interior = "if everyone fishes, above the floor"
    ledger.formula("Equation 18", f"effort, {interior}", effort, solution[0])
    ledger.formula("Equation 19", f"profit, {interior}", profit, best)
    margins = sum(prod(q) / qi * (p * K * qi - ci) for qi, ci in zip(q, c, strict=True))
    slack = r - r / (4 * p * K * prod(q)) * margins
    ledger.formula("Section 3", "last entry of w", slack, sp.factor(r - F.subs(point)))
    priced_out = equations_18_and_19(r, K, p, q, [p * K * qi for qi in q], 0)
    ledger.claim(
        "Section 3",
        "If fishing only breaks even in the unfished stock, effort and profit are 0.",
        all(map(vanishes, priced_out)),
        "Equations 18 and 19 vanish if c_i = pKq_i, which we read as true of every fisherman.",
        scope="general",
        why=("algebra", "The bracket does not vanish."),
    )

    catch = q[0] * E[0] * B
    varying = sp.cancel((a / catch + p) * catch - c[0] * E[0])
    ledger.formula("Equation 25", "profit", -square + a + linear - c[0] * E[0], varying)
    ledger.claim(
        "Section 4",
        "At the price a/H + p₀, efforts are those of the constant price p₀.",
        vanishes(varying.diff(E[0]).subs(point)),
        "Revenue from a catch H is a + p₀H, so the efforts of equation 18 still make each marginal "
        "profit zero. We read p₀ as common to all fishermen.",
        scope="general",
        why=("algebra", "Marginal profit does not vanish there."),
    )
    without_premium = sp.factor(varying.subs(point) - a)
    why = ("algebra", "It does not follow from problem 25.")
    if vanishes(profit - without_premium):
        why = ("typo", "Only the a_i of problem 25 is missing. No effort depends on it.")
    ledger.formula(
        "Section 4",
        "equilibrium profit at the varying price",
        profit,
        without_premium + a,
        restored="the square on the bracket",
        why=why,
    )
