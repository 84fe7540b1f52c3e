"""The figure by which to judge a fit to a catch and abundance series."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.ticker import LogLocator, MaxNLocator

from fishery_advice.assessment.fit import Fit
from fishery_advice.assessment.state_space import StateSpaceFit, draws_with_status
from fishery_advice.translation.catalogue import wording
from fishery_advice.translation.figures import translate_labels, translate_ticks
from fishlib.drawing import canvas
from fishlib.drawing.canvas import colour, styled
from fishlib.games.outcome import readable

MARKERS = "osD^vP"


@styled
def draw_fit(fit: Fit, unit: str, language: str = "en") -> Figure:
    """An unusable fit shows only how it misses the series, and nothing of the stock's status."""
    is_usable = fit.grade != "unusable"
    count = 9 if isinstance(fit, StateSpaceFit) else 4
    figure, axes = canvas.panels(count if is_usable else 3, height=3.0)
    biomass, catch, residuals = axes[:3]
    biomass.plot(fit.biomass, "-", color=colour(0), label="estimate")
    for k, (name, gaps) in enumerate(fit.residuals().items()):
        look: dict[str, Any] = {"marker": MARKERS[k % 6], "color": colour(1 + (k + k // 6) % 6)}
        look |= {"ls": "", "ms": 3, "label": canvas.short(name)}
        biomass.plot((np.exp(gaps) * fit.biomass).dropna(), **look)
        residuals.plot(gaps.dropna(), **look)
    biomass.set(title="Biomass", ylabel=f"biomass ({unit})")
    catch.bar(fit.series.index, fit.series["catch"], color="#AAAAAA")
    catch.set(
        title="Catch",
        ylabel=f"catch ({unit})",
        ylim=(0, 1.15 * max(fit.msy, fit.series["catch"].max())),
    )
    if is_usable:
        catch.axhline(fit.msy, color="black", ls=":", lw=1.2, label="MSY")
        _kobe(axes[3], fit)
    residuals.set(title="Residuals", ylabel="log of index over estimate")
    canvas.mark(residuals, "", y=0)
    yearly = [biomass, catch, residuals]
    if isinstance(fit, StateSpaceFit):
        low, high = fit.paths.quantile([0.05, 0.95]).to_numpy()
        biomass.fill_between(
            fit.paths.columns, low, high, color=colour(0), alpha=0.2, lw=0, label="90% band"
        )
        if is_usable:
            _retrospective(axes[4], fit)
            _prior_and_posterior(axes[5:], fit, unit)
            yearly.append(axes[4])
    biomass.set_ylim(0, None)
    for ax in yearly:
        ax.set_xlabel("year")
        ax.xaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 5, 10]))
    for ax in (biomass, catch):
        canvas.in_words(ax.yaxis)
    if language != "en":
        translate_labels(figure, wording(language))
        translate_ticks(figure)
    canvas.legend(figure)
    return figure


def _kobe(ax: Axes, fit: Fit) -> None:
    """The stock's path through biomass and fishing pressure, relative to MSY."""
    status = fit.status()
    reach = np.maximum(2, 1.15 * status.max().to_numpy())
    if isinstance(fit, StateSpaceFit):
        cloud = draws_with_status(fit)[["B/Bmsy", "F/Fmsy"]].head(400)
        ax.plot(*cloud.to_numpy().T, ".", color=colour(0), alpha=0.3, ms=2.5, label="today's draws")
        reach = np.maximum(reach, cloud.quantile(0.95).to_numpy())
    ax.fill_between(
        [0, 1], 1, reach[1], color=colour(1), alpha=0.13, lw=0, label="depleted and overfished"
    )
    ax.fill_between([1, reach[0]], 0, 1, color=colour(2), alpha=0.13, lw=0, label="healthy")
    ax.plot(*status.to_numpy().T, "-", color=canvas.GREY, lw=1)
    named: list[np.ndarray] = []
    for year in [status.index[-1], status.index[0], *status.index[status.index % 5 == 0]]:
        point = status.loc[year].to_numpy()
        if all((np.abs(point - other) / reach > [0.24, 0.11]).any() for other in named):
            ax.plot(*point, "o", color="black", ms=3.5, mfc="white" if named else "black")
            side = "right" if point[0] > 0.8 * reach[0] else "left"
            ax.annotate(
                str(year),
                point,
                (3 if side == "left" else -3, 3),
                textcoords="offset points",
                fontsize=7.5,
                ha=side,
                path_effects=[withStroke(linewidth=2.5, foreground="white")],
            )
            named.append(point)
    ax.set(
        title="Kobe plot", xlabel="B/Bmsy", ylabel="F/Fmsy", xlim=(0, reach[0]), ylim=(0, reach[1])
    )


def _retrospective(ax: Axes, fit: StateSpaceFit) -> None:
    (_, whole), *shorter = fit.retrospective().tail(15).items()
    ax.plot(whole, "-", color=colour(0))
    for _, path in shorter:
        look: dict[str, Any] = {"color": "black", "lw": 0.7, "ms": 3, "markevery": [-1]}
        ax.plot(path.dropna(), "-o", label="with 1 to 5 years fewer", **look)
    ax.set(title="Retrospective", ylabel="B/Bmsy", ylim=(0, None))


def _prior_and_posterior(axes: list[Axes], fit: StateSpaceFit, unit: str) -> None:
    labels = {
        "growth": ("Growth", "r (1/year)"),
        "capacity": ("Capacity", f"K ({unit})"),
        "initial": ("First biomass", "share of K"),
        "process_error": ("Good and bad years", "process error (log sd)"),
    }
    for ax, (name, (title, xlabel)) in zip(axes, labels.items(), strict=True):
        (median, sd), logs = fit.priors[name], np.log(fit.draws[name])
        ax.set(title=title, xlabel=xlabel, ylabel="density", yticks=[])
        if not sd:
            ax.text(0.5, 0.5, f"held at {readable(median, 4)}", ha="center", transform=ax.transAxes)
            ax.set_xticks([])
            continue
        heights, edges = np.histogram(logs, 20, tuple(logs.quantile([0.002, 0.998])), density=True)
        ax.fill_between(
            np.exp(edges),
            np.append(heights, 0),
            step="post",
            color=colour(0),
            alpha=0.6,
            lw=0,
            label="posterior",
        )
        z = np.linspace(-2.5, 2.5, 51)
        ax.plot(
            median * np.exp(sd * z),
            np.exp(-z * z / 2) / sd / np.sqrt(2 * np.pi),
            "--",
            color="black",
            lw=1,
            label="prior",
        )
        canvas.logarithmic(ax, "x")
        decades = np.ptp(np.log10(ax.get_xlim()))
        ax.xaxis.set_major_locator(
            LogLocator(subs=(1, 2, 5) if decades < 1.5 else (1,), numticks=4)
        )
        ax.set_ylim(0, None)
        canvas.in_words(ax.xaxis)
