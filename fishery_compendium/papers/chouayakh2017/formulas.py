"""The poster's two theorems, derived again from their Hamiltonians by computer algebra."""

from types import SimpleNamespace

import sympy as sp

from fishery_compendium.ledger import Ledger, vanishes
from fishery_compendium.papers.chouayakh2017.model import coefficients, printed_efforts

PARAMETERS = "r K m gamma delta alpha beta m1 m2 q1 q2 a b A B p1 p2 c1 c2 theta"
s = SimpleNamespace(**{each.name: each for each in sp.symbols(PARAMETERS, positive=True)})
v, x, y, e1, e2, t = sp.symbols("v x y e1 e2 t", nonnegative=True)
l1, l2, l3 = sp.symbols("lambda1:4")
STATE, ADJOINT = sp.Matrix([v, x, y]), sp.Matrix([l1, l2, l3])
GROWTH, INTERACTION = map(sp.Matrix, coefficients(s))
FLOW = sp.diag(*STATE) * (GROWTH - INTERACTION * STATE - sp.Matrix([0, s.q1 * e1, s.q2 * e2]))
PROFIT = (s.p1 * s.q1 * x - s.c1) * e1 + (s.p2 * s.q2 * y - s.c2) * e2

# The terms that the poster prints alike in both theorems.
GRAZERS = l1 * s.gamma * v - l2 * (s.delta * v - s.alpha * y - s.m1 - s.q1 * e1) - l3 * s.beta * y
PREDATORS = l2 * s.alpha * x - l3 * (s.beta * x - s.m2 - s.q2 * e2)


def first_theorem(ledger: Ledger) -> bool:
    """Enter its formulas, and return whether all are right but for typos."""
    item = "First theorem"
    H = s.a * s.q1 * e1 * x + s.b * s.q2 * e2 * y - s.A * e1**2 - s.B * e2**2 + ADJOINT.dot(FLOW)

    def plants(r: sp.Expr) -> sp.Expr:
        return l1 * (r * (2 / s.K * v - 1) + s.gamma * x + s.m) - l2 * s.delta * x

    adjoints = [
        (plants(1), plants(s.r), "The factor r is missing. The second theorem has it."),
        (-s.alpha * s.q1 * e1 + GRAZERS, -s.a * s.q1 * e1 + GRAZERS, "The first α stands for a."),
        (
            -s.beta * s.q2 * e2 + PREDATORS,
            -s.b * s.q2 * e2 + PREDATORS,
            "The first β stands for b.",
        ),
    ]
    right = [_adjoint(ledger, item, H, k, *each) for k, each in enumerate(adjoints)]
    for e, printed in [
        (e1, s.q1 * x * (s.a - l2) / (2 * s.A)),
        (e2, s.q2 * y * (s.b - l3) / (2 * s.B)),
    ]:
        derived = e - H.diff(e) / H.diff(e, 2)  # the top of a parabola
        why = ("algebra", "It does not maximize the Hamiltonian.")
        ledger.formula(item, f"{e}*, between its bounds", printed, sp.factor(derived), why=why)
        right.append(vanishes(printed - derived))
    return all(right)


def second_theorem(ledger: Ledger) -> bool:
    """Enter its formulas, and return whether the printed efforts are those of a steady state."""
    item, now = "Second theorem", sp.exp(-s.theta * t)
    H = now * PROFIT + ADJOINT.dot(FLOW)
    plants = -l1 * (s.r * (1 - 2 * v / s.K) - s.gamma * x - s.m) - l2 * s.delta * x
    _adjoint(ledger, item, H, 0, plants, plants, "")
    slip = "The square bracket should close after its first term, as the printed efforts assume."
    for k, revenue, rest in [(1, s.p1 * s.q1 * e1, GRAZERS), (2, s.p2 * s.q2 * e2, PREDATORS)]:
        _adjoint(ledger, item, H, k, -now * (revenue + rest), -now * revenue + rest, slip)

    # In a singular steady state ∂H/∂e = 0 fixes λ2 and λ3, and both decay at the rate θ.
    plant_price = sp.Symbol("mu1")
    singular = {lam: sp.solve(H.diff(e), lam)[0] for lam, e in [(l2, e1), (l3, e2)]}
    singular[l1] = now * plant_price
    efforts, right = printed_efforts(s, s.theta, STATE, plant_price), []
    for k, e, restored in [(1, e1, "the brackets from θ to m1"), (2, e2, "")]:
        balance = sp.expand((H.diff(STATE[k]) - s.theta * ADJOINT[k]).subs(singular) / now)
        derived = -balance.subs(e, 0) / balance.coeff(e)
        ledger.formula(
            item,
            f"{e}*, in a singular steady state",
            efforts[k - 1],
            derived,
            restored=restored,
            why=("algebra", "It does not follow from the adjoint equation."),
        )
        right.append(vanishes(efforts[k - 1] - derived))
    return all(right)


def filippov_applies() -> bool:
    """Whether the dynamics and profit are linear in effort, and the stocks stay bounded.

    Weigh each stock by the plants that went into it. The sum W then gains at most rK/4 a year, and
    loses at least the smallest mortality times W, so it cannot grow without limit.
    """
    linear = all(sp.hessian(each, (e1, e2)).is_zero_matrix for each in [*FLOW, PROFIT])
    weights = sp.Matrix([1, s.gamma / s.delta, s.gamma * s.alpha / (s.delta * s.beta)])
    deaths = weights.dot(sp.diag(s.m, s.m1, s.m2) * STATE)
    spare = s.r * s.K / 4 - deaths - weights.dot(FLOW) - s.r * (v - s.K / 2) ** 2 / s.K
    return linear and bool(sp.expand(spare).is_nonnegative)


def _adjoint(
    ledger: Ledger, item: str, H: sp.Expr, k: int, printed: sp.Expr, mended: sp.Expr, slip: str
) -> bool:
    """A wrong equation is a typo only if `mended`, which differs by one symbol, is right."""
    derived = -H.diff(STATE[k])
    right = vanishes(mended - derived)
    why = ("typo", slip) if right else ("algebra", "It does not follow from the Hamiltonian.")
    ledger.formula(item, f"λ{k + 1}'", printed, derived, why=why)
    return right
