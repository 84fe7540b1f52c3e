"""Our figures: the paper has none. Catchability falls from left to right, as down Table 1."""

from matplotlib.figure import Figure

from fishery_compendium import plots
from fishery_compendium.papers.agmour2018.model import COLUMNS, Curve, Table1

XLABEL = "catchability of the prey, q₁ (falling)"
TITLES = {"effort": "effort", "catch": "catch", "profit": "net revenue", "biomass": "biomass"}


def peaks(curve: Curve) -> Figure:
    """The four totals along the curve, each with the two peaks and the end of fishing marked."""
    figure, axes = plots.panels(4, height=3.0)
    marks = [
        ("catch is greatest", curve.peaks["catch"], "o", "C1"),
        ("effort is greatest", curve.peaks["effort"], "s", "C2"),
        ("fishing stops paying", curve.end, "X", "black"),
    ]
    totals_at = {q1: curve.at(q1) for _, q1, _, _ in marks}
    for ax, (name, title) in zip(axes, TITLES.items(), strict=True):
        ax.plot(curve.totals[name], "-", color="C0", label="Nash equilibrium")
        for label, q1, marker, colour in marks:
            height = round(totals_at[q1][name], 8) + 0.0
            ax.plot([q1], [height], marker, color=colour, ms=7, label=label, clip_on=False)
        top = 1.1 * curve.totals[name].max()
        ax.set(xlabel=XLABEL, ylabel=f"total {title} (paper's units)", ylim=(0, top))
        plots.logarithmic(ax, "x")
        ax.invert_xaxis()
    plots.legend(figure)
    return figure


def beside_table1(table: Table1, ceilings: dict[str, float]) -> Figure:
    """The totals of each row, printed and corrected, with the most that the stocks can give."""
    figure, axes = plots.panels(3)
    rows = range(1, len(table.printed) + 1)
    for ax, (name, columns) in zip(axes, COLUMNS.items(), strict=True):
        printed, corrected = (t[columns].sum(axis=1) for t in (table.numbers, table.corrected))
        ax.plot(rows, printed, "o--", color="C1", label="as printed")
        ax.plot(rows, corrected, "s-", color="C0", label="corrected")
        if name in ceilings:
            label = "the most that the stocks can give"
            ax.plot(rows, [ceilings[name]] * len(rows), ":", color="black", label=label)
        ax.set(xlabel="row of Table 1", ylabel=f"total {TITLES[name]} (paper's units)")
        ax.set_xticks(rows)
        plots.logarithmic(ax, "y")
    plots.legend(figure)
    return figure
