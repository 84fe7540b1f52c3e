"""The ledger: a verdict, derived by code, on each printed number, formula and claim."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any, Literal

import numpy as np
import pandas as pd

COLUMNS = ["study", "item", "row", "column", "printed", "computed", "corrected", "verdict", "note"]
VERDICTS = {
    "reproduced": "the paper's method gives the printed number, to its last digit",
    "recovered": "it does so once we guess or fit what the paper does not print",
    "not reproduced": "it gives another number",
    "input": "a number that the paper takes from elsewhere, and so no result of its own",
    "holds": "the formula or the claim is right",
    "holds in examples": "a general claim that is right wherever we tried it, but is not proven",
    "typo": "one symbol, index or word is off, which may be the fault of our copy of the text",
    "fails": "it is wrong on the most charitable reading that we could find",
    "untestable": "what it needs is not printed, or is illegible in our copy",
}

# The causes of failure. The note on a row that does not stand starts with one, in square brackets.
SLIPS = {
    "gradient": "the derivative of EᵀGE is taken as 2GE, though G is not symmetric",
    "unequal costs": "a closed form for equal costs is used for unequal ones",
    "corners": "a closed form is used where some effort should be zero",
    "floor": "the floor is assumed slack, or the matrix that it borders a P-matrix",
    "catch": "catches are computed from the biomass that one fisherman alone would leave",
    "parameters": "a table does not follow from the parameters printed with it",
    "condition": "a result needs a stronger condition than the one stated",
    "algebra": "a term is wrong or missing, beyond what one mistyped symbol explains",
    "rounding": "a printed number is off in its last digits only",
    "misprint": "a printed value is miscopied",
    "typo": VERDICTS["typo"],
}

# How far the evidence for a claim reaches.
Scope = Literal["", "general", "own example", "some examples"]
SCOPES = {
    "": "",
    "general": "Shown in general.",
    "own example": "Checked in the paper's own example.",
    "some examples": "Checked only at particular parameters.",
}


def matches(printed: str, computed: float) -> bool:
    """Whether a number lies within half of the last digit of a printed one.

    >>> matches("63.60", 63.604), matches("63.60", 63.606), matches("63.6", 63.64)
    (True, False, True)
    """
    digit = 10.0 ** int(Decimal(printed).as_tuple().exponent)
    return bool(abs(computed - float(printed)) <= digit / 2 * (1 + 1e-9))


def vanishes(expression: Any) -> bool:
    """Whether a SymPy expression, a sum of ratios, is zero at all values of its symbols."""
    numerator, _ = expression.as_numer_denom()
    return bool(numerator.expand() == 0)


def side_by_side(versions: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Versions of one table, column by column. The first sets the rows, which pair by position."""
    first = next(iter(versions.values()))
    pairs = {
        (column, name): table[column].set_axis(first.index)
        for column in first.columns
        for name, table in versions.items()
        if column in table
    }
    return pd.DataFrame(pairs)


class Ledger:
    """One study's rows. A failure needs a reason: `why` is a pair of a slip and a sentence.

    Our copies of the papers are damaged text, and one rule repairs them all. What extraction loses
    (brackets, bars, subscripts, the layout of a matrix) is put back in the way that suits the
    authors best, and named in `restored`. If a legible symbol or word must change too, and one such
    change is enough, the slip is a "typo", which counts neither for nor against the paper. If too
    much is lost to know what was printed, the row is untestable. Only what is left can fail.

    Examples
    --------
    >>> ledger = Ledger("demo2030")
    >>> ledger.number("Table 1", "first row", "catch", printed="63.60", computed=63.604)
    >>> ledger.to_frame()["verdict"].tolist()
    ['reproduced']
    """

    def __init__(self, study: str) -> None:
        self.study = study
        self._rows: dict[tuple[str, str, str], list[str]] = {}

    def number(
        self,
        item: str,
        row: str,
        column: str,
        printed: str,
        computed: float,
        corrected: float | None = None,
        *,
        fitted: bool = False,
        given: bool = False,
        note: str = "",
        why: tuple[str, str] | None = None,
    ) -> None:
        """`computed` follows the paper's method; `corrected` the right one, if that differs.

        A number that is `given` is one of the paper's inputs, and stays out of its score.
        """
        good = matches(printed, computed)
        verdict = ("recovered" if fitted else "reproduced") if good else "not reproduced"
        if given:
            verdict, note = "input", note if good or not why else f"{why[1]} {note}".strip()
        values = (
            f"{v + 0.0:.7g}" for v in (computed, computed if corrected is None else corrected)
        )
        self._add((item, row, column), [printed, *values], verdict, note, why)

    def cells(
        self,
        item: str,
        printed: pd.DataFrame,
        computed: pd.DataFrame,
        corrected: pd.DataFrame | None = None,
        **options: Any,
    ) -> pd.DataFrame:
        """Enter every cell of a table, and return the three versions side by side.

        `printed` holds text, so that trailing zeros count. Rows pair up by position.
        """
        versions = {"printed": printed, "computed": computed, "corrected": corrected}
        aligned = {
            name: table[printed.columns].set_axis(printed.index)
            for name, table in versions.items()
            if table is not None
        }
        for k, label in enumerate(printed.index):
            keys = zip(printed.index.names, np.atleast_1d(label), strict=True)
            row = ", ".join(f"{name} = {key}" for name, key in keys)
            for column in printed.columns:
                values = (table[column].iloc[k] for table in aligned.values())
                self.number(item, row, column, *values, **options)
        return side_by_side(aligned)

    def formula(
        self,
        item: str,
        row: str,
        printed: Any,
        derived: Any,
        *,
        restored: str = "",
        note: str = "",
        why: tuple[str, str] | None = None,
    ) -> None:
        """Compare two SymPy expressions, or matrices, as functions of their symbols."""
        import sympy as sp

        ours, theirs = (
            sp.Matrix(e if np.iterable(e) or sp.sympify(e).is_Matrix else [e])
            for e in (derived, printed)
        )
        same = all(map(vanishes, ours - theirs))
        said, right = (str(e[0] if len(e) == 1 else e.tolist()) for e in (theirs, ours))
        verdict = "holds" if same else "fails"
        note = f"Restored in our copy: {restored}. {note}".strip() if restored else note
        self._add(
            (item, row, "formula"), [said, right, said if same else right], verdict, note, why
        )

    def claim(
        self,
        item: str,
        statement: str,
        holds: bool | np.bool_ | None,
        evidence: str,
        corrected: str = "",
        *,
        conclusion: bool = False,
        scope: Scope = "",
        why: tuple[str, str] | None = None,
    ) -> None:
        """`holds` is the outcome of a computation, or None if none could decide it.

        `statement` paraphrases the paper, `evidence` says what was computed, and `corrected` what
        is true instead. A `conclusion` is one of the paper's main results. `scope` says
        whether a claim that holds was shown in "general", is about the paper's "own example", or is
        general but was only tried on "some examples".
        """
        if not (holds is None or isinstance(holds, bool | np.bool_)):
            raise ValueError(
                f"{item}: holds must be a plain True, False or None, not a {type(holds)}"
            )
        verdict = "untestable" if holds is None else "holds" if holds else "fails"
        if scope not in SCOPES:
            raise ValueError(f"{item}: scope must be one of {list(SCOPES)[1:]}, not {scope!r}")
        if holds and scope == "some examples":
            verdict = "holds in examples"
        note = SCOPES[scope] if holds else ""
        key = (item, statement, "conclusion" if conclusion else "claim")
        self._add(key, [statement, evidence, "" if holds else corrected], verdict, note, why)

    def _add(
        self,
        key: tuple[str, str, str],
        values: list[str],
        verdict: str,
        note: str,
        why: tuple[str, str] | None,
    ) -> None:
        if why and why[0] not in SLIPS:
            raise ValueError(f"{key[0]}: the slip {why[0]!r} is not one of {list(SLIPS)}")
        if verdict in ("not reproduced", "fails"):
            note = (f"[{why[0]}] {why[1]} {note}" if why else f"[unexplained] {note}").strip()
            verdict = "typo" if why and why[0] == "typo" else verdict
        self._rows[key] = [*values, verdict, note]  # a cell that is run again replaces its rows

    def to_frame(self) -> pd.DataFrame:
        rows = [
            [self.study, item, row if column not in ("claim", "conclusion") else "", column, *rest]
            for (item, row, column), rest in self._rows.items()
        ]
        return pd.DataFrame(rows, columns=COLUMNS)
