"""The audit, and its verdicts on everything before Theorem 6, each derived by a computation."""

import numpy as np
import pandas as pd
import sympy as sp

import fishlib as fl
from fishery_compendium.chapter import Chapter
from fishery_compendium.ledger import Ledger, vanishes
from fishery_compendium.papers.elfoutayeni2012 import optimality
from fishery_compendium.papers.elfoutayeni2012.algebra import disc_edges, dominant, vectors
from fishery_compendium.papers.elfoutayeni2012.model import assumed


def audit(chapter: Chapter, ridge: fl.Fishery, routes: pd.DataFrame, seed: int) -> None:
    """`routes` is the table of `three_ways`, for the communities drawn with this seed."""
    values = chapter.parameters(shown=False)
    fisheries = [assumed(values, n, seed) for n in routes.index.unique("species")]
    _world_production(chapter)
    _jacobian(chapter.ledger)
    _stability(chapter.ledger, [fishery.community for fishery in fisheries])
    _profit(chapter.ledger, routes)
    examples = chapter.parameters("counterexamples", shown=False)
    optimality.existence(chapter.ledger, fisheries)
    optimality.proof_of_uniqueness(chapter.ledger, examples)
    optimality.uniqueness(chapter.ledger, ridge, examples)
    optimality.as_lcp(chapter.ledger, fisheries[0], routes)


def _world_production(chapter: Chapter) -> None:
    ledger, fao, text = chapter.ledger, chapter.printed("fao"), chapter.printed("introduction")
    parts = fao.iloc[:, :4].astype(float)
    words = ("inland", "marine", "capture", "aquaculture")
    sums = pd.DataFrame({f"total {word}": parts.filter(like=word).sum(axis=1) for word in words})
    sums["total"] = parts.sum(axis=1)
    gap = (fao[sums.columns].astype(float) - sums).abs().max(axis=None)
    note = f"FAO's totals. Each is within {gap:.1f} of the sum of its rounded parts."
    ledger.cells("Figure 1", fao[sums.columns], sums, given=True, note=note)
    quoted, note = text.drop(columns="consumption"), "FAO's figures, rounded from Figure 1."
    ledger.cells("Section 1", quoted, fao.loc[text.index].astype(float), given=True, note=note)

    year, eaten = text.index[0], float(text["consumption"].iloc[0])
    ledger.claim(
        "Section 1",
        f"Consumption of food fish was {eaten:.1f} million tonnes in {year}.",
        None,
        f"The number is quoted from an FAO source of 2012, which we do not have. Figure 1 puts all "
        f"production at {fao['total'][year]}, so the two sources may count different things.",
    )
    ledger.claim(
        "Section 1",
        "Fish supports a large trade and many jobs, for which figures are given.",
        None,
        "The figures on trade and jobs are quoted from FAO, whose data we do not have.",
    )
    ledger.claim(
        "Figure 2",
        "A chart shows the world's catch of wild fish.",
        None,
        "Our copy has the caption but no image. Figure 1 gives the catch for 2004 to 2009.",
    )


def _jacobian(ledger: Ledger) -> None:
    r, K, b = vectors("r", "K", "b")
    c12, c21 = sp.symbols("c12 c21")
    C = sp.Matrix([[r[0] / K[0], c12], [c21, r[1] / K[1]]])
    J, own = (sp.diag(*b) * (r - C * b)).jacobian(b), r[0] * (1 - 2 * b[0] / K[0])
    ledger.formula(
        "Equation 4",
        "definition of J_ii",
        own - c12 * b[0],
        J[0, 0],
        why=("typo", "The sum has b_i for b_j, here and in the next sentence."),
    )
    ledger.formula(
        "Equation 4",
        "the matrix, with J_ii mended",
        -sp.Matrix([[own - c12 * b[1], c12 * b[0]]]),
        J[0, :],
        why=("typo", "J_ii needs a minus sign, as the matrix has one. Equation 5 is right."),
    )
    at_rest = (J - sp.diag(*(r - C * b))).expand()
    ledger.formula("Equation 5", "J at rest", -sp.diag(*b) * C, at_rest)


def _stability(ledger: Ledger, communities: list[fl.Community]) -> None:
    """Gershgorin's argument treats each row alone, so three symbolic rows stand for any."""
    C, D = dominant(3), sp.diag(*sp.symbols("d:3", positive=True))
    clear, scaled = (all(edge.is_positive for edge in disc_edges(M)) for M in (C, D * C))
    tested = f"We checked examples of up to {max(len(c.names) for c in communities)} species."

    def right_of_zero(matrix: np.ndarray) -> bool:
        return bool(np.linalg.eigvals(matrix).real.min() > 0)

    ledger.claim(
        "Proposition 1",
        "The equations C b = r for a state with every species have one solution.",
        clear and all(np.linalg.matrix_rank(c.interaction) == len(c.names) for c in communities),
        f"No Gershgorin disc of a diagonally dominant C holds zero, so C can be inverted. {tested}",
        scope="general",
    )
    ledger.claim(
        "Lemma 2",
        "A diagonally dominant matrix with a positive diagonal has eigenvalues with positive real "
        "parts.",
        clear and all(right_of_zero(c.interaction) for c in communities),
        f"Every Gershgorin disc lies to the right of zero. {tested}",
        scope="general",
    )
    ledger.claim(
        "Lemma 3",
        "A diagonally dominant matrix with a positive diagonal still has eigenvalues with positive "
        "real parts when each row is multiplied by a positive number.",
        scaled and all(right_of_zero(c.unfished[:, None] * c.interaction) for c in communities),
        f"Scaling a row scales the centre and radius of its Gershgorin disc alike. {tested}",
        scope="general",
    )
    ledger.claim(
        "Theorem 4",
        "The state in which all the species coexist is stable against small shocks.",
        scaled and all(c.is_stable(c.unfished) for c in communities),
        f"When every biomass is positive, as the paper requires, Gershgorin's discs put every "
        f"eigenvalue of the Jacobian to the left of zero. {tested}",
        conclusion=True,
        scope="general",
    )


def _profit(ledger: Ledger, routes: pd.DataFrame) -> None:
    q, p, c, a, x, b, rest = vectors("q", "p", "c", "a", "x", "b", "b_star")
    C, Q, P = sp.Matrix(2, 2, sp.symbols("C11 C12 C21 C22")), sp.diag(*q), sp.diag(*p)
    A = C.adjugate() * Q / C.det()
    fished = sp.Matrix(sp.linsolve(list(C * rest - C * b - Q * x), list(b)).args[0])
    ledger.formula("Equation 10", "biomass at rest", rest - A * x, fished)

    def profit(effort: sp.Matrix, biomass: sp.Matrix) -> sp.Expr:
        catch = [q[j] * effort[j] * biomass[j] for j in range(2)]
        return sum((a[j] / catch[j] + p[j]) * catch[j] for j in range(2)) - c.dot(effort)

    linear, earned = -P * Q * A * x + P * Q * rest, sp.expand(profit(x, b))
    in_effort = earned.subs(dict(zip(b, fished, strict=True)))
    ledger.formula("Equation 12", "revenue", x.dot(linear) + sum(a), in_effort + c.dot(x))
    ledger.formula("Equation 13", "profit", x.dot(linear - c) + sum(a), in_effort)
    ledger.claim(
        "Equation 13",
        "The premium a of the price a/H + p₀ enters profit only as a constant.",
        not (earned - sum(a)).has(*a),
        "Revenue is a + p₀H at any positive catch H. At zero catch the price is undefined.",
        scope="general",
    )

    effort = Q.inv() * C * (rest - b)
    in_biomass = earned.subs(dict(zip(x, effort, strict=True)))
    printed = b.dot(P * C * (rest - b) + C.T * Q.inv() * c) + sum(a) - (C * rest).dot(Q.inv() * c)
    ledger.formula("Equation 15", "profit", printed, in_biomass)
    same = [printed - in_biomass, *(rest - A * effort - b)]
    agree = routes.loc[routes["concave"], "efforts agree"]
    cases = f"{agree.sum()} of {len(agree)} assumed fisheries"
    ledger.claim(
        "Lemma 5",
        "Choosing the best efforts is the same problem as choosing the best biomasses.",
        all(map(vanishes, same)) and agree.all(),
        f"Efforts and biomasses correspond one to one, with the same profit. Solved separately, "
        f"the two problems agree in {cases}.",
        conclusion=True,
        scope="general",
    )
