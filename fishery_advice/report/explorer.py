"""Sliders on a study, for JupyterLab."""

import io
from collections.abc import Mapping
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets
import numpy as np
import pandas as pd
from IPython.display import display

from fishery_advice.report.analysis import Settings
from fishery_advice.report.cautions import warnings
from fishery_advice.report.drawn import fix_layout
from fishery_advice.report.write import Report
from fishery_advice.study.load import calibration_of
from fishlib.drawing import canvas
from fishlib.errors import SolverError, quietly
from fishlib.games.game import Game
from fishlib.games.nash.solve import nash
from fishlib.games.outcome import readable
from fishlib.games.owner.solve import sole_owner
from fishlib.games.regimes import QUANTITIES, at_msy, side_by_side, totals
from fishlib.models.arguments import Array
from fishlib.policy.scenario import Scenario
from fishlib.policy.tax import taxed

SLIDERS = {  # description, least, most and first value
    "price": ("price (%)", 10, 300, 100),
    "cost": ("cost (%)", 10, 300, 100),
    "fishermen": ("fishermen", 1, 40, 1),
    "tax": ("tax (% of price)", 0, 95, 0),
    "floor": ("floor (% of unfished)", 0, 100, 0),
}
MAX_DRAWN = 6  # stocks
DRAWN = ["effort", "biomass", "profit"]


class Explorer:
    """Competition beside the sole owner and MSY, redrawn whenever a control moves."""

    def __init__(self, studies: Mapping[str, Path], first: str) -> None:
        if first not in studies:
            raise ValueError(f"there is no study {first!r}; the choices are {list(studies)}")
        self.studies = studies
        look = {"style": {"description_width": "11em"}, "layout": {"width": "29em"}}
        self.study = ipywidgets.Dropdown(
            options=list(studies), value=first, description="study", **look
        )
        self.sliders = {
            name: ipywidgets.IntSlider(value, low, high, description=text, **look)
            for name, (text, low, high, value) in SLIDERS.items()
        }
        self.picture = ipywidgets.Image(
            format="png", layout={"max_width": "100%", "width": "840px"}
        )
        self.warnings, self.status = ipywidgets.HTML(), ipywidgets.HTML()
        self._ready = False
        self._choose()
        self.study.observe(self._choose, "value")
        for slider in self.sliders.values():
            slider.observe(self._redraw, "value")

    def show(self) -> None:
        """Show the controls, or the figure alone wherever widgets cannot run."""
        controls = ipywidgets.HBox(
            [self.study, *self.sliders.values()], layout={"flex_flow": "row wrap"}
        )
        bundle = ipywidgets.VBox(
            [controls, self.warnings, self.picture, self.status]
        )._repr_mimebundle_()
        bundle |= {"image/png": bytes(self.picture.value), "text/plain": "<the explorer>"}
        about = {"width": 800, "alt": "Effort, biomass and rent under three regimes."}
        display(bundle, raw=True, metadata={"image/png": about})

    def table(self) -> pd.DataFrame:
        """The numbers at the present settings. Rent counts the tax, which only changes hands."""
        set_to, base = {name: each.value for name, each in self.sliders.items()}, self.fishery
        changed = Scenario(
            np.full((1, len(base.floor)), set_to["price"] / 100),
            self.running_cost * (set_to["cost"] / 100 - 1),
        )
        fishery = changed.circumstances(base).replace(
            count=_shared_out(set_to["fishermen"], base.fleets.count),
            floor=np.maximum(base.floor, set_to["floor"] / 100 * base.community.at_rest()),
        )
        tax = set_to["tax"] / 100 * fishery.price.reshape(-1, len(base.floor)).max(axis=0)
        with quietly():
            rivals, owner = nash(taxed(fishery, tax)), sole_owner(fishery)
        game = totals(rivals, self.msy)
        game[QUANTITIES.index("profit")] += tax * game[QUANTITIES.index("catch")]
        cases = {
            "competition": game,
            "sole owner": totals(owner, self.msy),
            "MSY": at_msy(Game(fishery), self.msy),
        }
        self.notes = rivals.notes
        table = side_by_side(fishery, cases, units=False)[DRAWN].rename(columns={"profit": "rent"})
        return table.rename(columns=fishery.units.label)

    def _choose(self, _: Any = None) -> None:
        self._ready, self.warnings.value = False, ""
        try:
            report = Report(self.studies[self.study.value], Settings())
            self.analysis = analysis = report.analysis
            self.fishery = analysis.study.fishery
            self.running_cost = calibration_of(analysis.study).running_cost()
            self.warnings.value = _warnings(report)
            self.msy = self.fishery.community.msy()
        except (ValueError, SolverError) as error:
            self._complain(error)
            return
        count, number = self.fishery.fleets.count, self.sliders["fishermen"]
        for name, slider in self.sliders.items():
            slider.value = SLIDERS[name][3]
        number.min, number.max = 1, max(40, int(4 * count.sum()))
        number.min, number.value = len(count), int(count.sum())
        self.figure: Any = None
        self._ready = True
        self._redraw()

    def _redraw(self, _: Any = None) -> None:
        if not self._ready:
            return
        try:
            table = self.table()
        except (ValueError, SolverError) as error:
            self._complain(error)
            return
        stocks = [self.analysis.names[j] for j in self.analysis.shown(MAX_DRAWN)]
        panels = {
            title: column.unstack(sort=False).T.loc[stocks] for title, column in table.items()
        }
        if self.figure is None:  # laying a figure out takes longer than all the rest
            self.figure = canvas.bars(panels)
            fix_layout(self.figure)
        for ax, values in zip(self.figure.axes, panels.values(), strict=True):
            for bar, width in zip(ax.patches, values.fillna(0).to_numpy().T.flat, strict=True):
                bar.set_width(width)
            ax.relim()
            ax.autoscale_view(scaley=False)
        image = io.BytesIO()
        self.figure.savefig(
            image, dpi=100, metadata={"Software": None}, pil_kwargs={"compress_level": 1}
        )
        self.picture.value = image.getvalue()
        rent = table.iloc[:, -1].groupby("regime").sum()
        said = (
            f"Competition earns {readable(rent['competition'], 4)} of a possible"
            f" {readable(rent['sole owner'], 4)}"
        )
        said = f"{said} {self.fishery.units.money}".strip() + "."
        self.status.value = escape(" ".join([said, *self.notes]))

    def _complain(self, error: Exception) -> None:
        self.picture.value, self.status.value = b"", f"<b>{escape(str(error))}</b>"


def _warnings(report: Report) -> str:
    """The report's cautions, and then its notes."""
    analysis, lines = report.analysis, []
    for text, kind in warnings(analysis, report.spread):
        lines.append(f"<b>{escape(text)}</b>" if kind == "stop" else escape(text))
    notes = "<br>".join(map(escape, analysis.notes))
    folded = f"<details><summary>{len(analysis.notes)} notes</summary>{notes}</details>"
    return "<br>".join(lines) + folded * bool(notes)


def _shared_out(total: int, count: Array) -> Array:
    """Fleets of at least one that add up to `total`, and are the study's own at its total."""
    weights = count - 1 if count.max() > 1 else count
    reached = np.round((total - len(count)) * weights.cumsum() / weights.sum())
    return 1 + np.diff(reached, prepend=0)
