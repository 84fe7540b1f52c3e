"""Figures in the compendium's one style, and the numbers behind them.

>>> numbers(lines({"catch (t)": pd.Series([3, 5])}, "year"))["y"].tolist()
[3, 5]
"""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from fishery_advice.report.drawn import numbers as numbers
from fishlib.drawing.canvas import (
    GREY,
    bars,
    legend,
    lines,
    logarithmic,
    mark,
    panels,
    short,
    use_style,
)
from fishlib.models.community import Community

__all__ = ["GREY", "bars", "legend", "lines", "logarithmic", "mark", "panels", "short", "use_style"]


def phase_portrait(community: Community, path: pd.DataFrame, unit: str) -> Figure:
    """Two stocks through time, and the same path among the flow and the steady states."""
    figure, (series, plane) = panels(2, height=3.4)
    for name, biomass in path.items():
        series.plot(biomass, label=name)
    series.set(
        xlabel="time (years)", ylabel=f"biomass ({unit})", ylim=(0, 1.08 * path.max(axis=None))
    )

    states = [state for state in community.steady_states() if state.feasible]
    low, high = np.zeros(2), 1.1 * np.max([s.biomass for s in states] + [path.max()], axis=0)
    if ((extent := np.ptp(path.to_numpy(), axis=0)) < 0.02 * high).all():  # too short to be seen
        low, high = path.min().to_numpy() - extent / 2, path.max().to_numpy() + extent / 2
        states = [s for s in states if ((low < s.biomass) & (s.biomass < high)).all()]
    steps = np.linspace(0.04, 0.96, 13)
    grid = low + np.stack(np.meshgrid(steps, steps), axis=-1) * (high - low)
    flow = grid * (community.growth - grid @ community.interaction.T)
    flow *= 0.045 / np.linalg.norm(flow / (high - low), axis=-1, keepdims=True)
    plane.quiver(*grid.T, *flow.T, color="#BBBBBB", angles="xy", scale_units="xy", scale=1)
    plane.plot(*path.to_numpy().T, "-", color="C2", label="path")
    for stable, label in [(True, "stable state"), (False, "unstable state")]:
        points = np.array([state.biomass for state in states if state.stable == stable])
        face = "black" if stable else "white"
        if len(points):
            plane.plot(*points.T, "o", color="black", mfc=face, ms=6, label=label)
    plane.set(xlabel=f"{path.columns[0]} ({unit})", ylabel=f"{path.columns[1]} ({unit})")
    plane.grid(False)
    legend(figure)
    return figure
