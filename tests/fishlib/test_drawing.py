"""Each result draws its own numbers."""

from contextlib import nullcontext

import matplotlib
import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, one_stock, random_fishery
from matplotlib.ticker import FixedFormatter
from numpy.testing import assert_allclose

import fishlib as fl
from fishlib.drawing import canvas
from fishlib.drawing.panel import finished


def widths(ax):
    return [bar.get_width() for bar in ax.patches]


def test_an_outcome_draws_each_fisherman_in_its_units_and_leaves_matplotlib_alone():
    before, out = dict(matplotlib.rcParams), fl.nash(fl.load_study(ROOT / "data/inrh"))
    figure = out.plot()
    assert_allclose(widths(figure.axes[1]), out.catch.T.ravel())
    assert "catch (kt)" in figure.axes[1].get_xlabel()
    assert figure._repr_png_().startswith(b"\x89PNG") and dict(matplotlib.rcParams) == before


def test_a_large_fleet_is_drawn_as_totals():
    out = fl.nash(random_fishery(1, n=500, m=2))
    assert sum(widths(out.plot().axes[2])) == pytest.approx(out.rent)


def test_a_policy_draws_the_whole_rent_before_and_after():
    for policy in (
        fl.landing_tax(one_stock(count=3), 0.3),
        fl.licence_limit(one_stock(count=3), 2),
    ):
        rent, biomass = policy.plot().axes
        sums = np.reshape(widths(rent), (2, -1)).sum(axis=1)
        assert_allclose(sums, [policy.before.rent, policy.rent])
        assert_allclose(widths(biomass), [*policy.before.biomass, *policy.after.biomass])


@pytest.mark.parametrize("by_stock", [False, True])
def test_a_sweep_adds_up_and_draws_the_closed_form(by_stock):
    table = fl.sweep(one_stock([0, 0]), count=[1, 2, 5], price=[1, 3], by_stock=by_stock)
    n = 2 * np.array([1, 2, 5])
    assert_allclose(table.totals().xs(3, level="price").T[:2], [n / (n + 1), n / (n + 1) ** 2])
    (ax,) = table.plot(quantities=["biomass"]).axes
    assert [line.get_label() for line in ax.lines] == ["price of 1", "price of 3"]
    assert_allclose(ax.lines[0].get_xydata().T, [n / 2, 1 / (n + 1)])


@pytest.mark.parametrize(
    ("swept", "labels"),
    [
        ({"count": [1, 2]}, ["1 fisherman in each fleet", "2 fishermen in each fleet"]),
        ({"max_effort": [0.1, 2000]}, ["cap on effort of 0.1", "cap on effort of 2,000"]),
        ({"cost": {"low": 0.1, "high": 0.2}}, ["cost: low", "cost: high"]),
        ({"cost": [0.5, 2], "relative": True}, ["0.5 times the cost", "2 times the cost"]),
    ],
)
def test_a_sweeps_legend_is_in_words(swept, labels):
    (legend,) = fl.sweep(one_stock([0.1]), price=[1, 2], **swept).plot().legends
    assert [text.get_text() for text in legend.get_texts()] == labels


def test_long_labels_are_kept_whole_and_name_the_right_lines():
    table = fl.sweep(one_stock([0]), price=[1, 2], count=[3, 1], cost=[0.4, 0.1])
    (ax,) = table.plot(quantities=["biomass"]).axes
    drawn = {line.get_label(): line.get_ydata() for line in ax.lines}
    assert len(drawn) == 4
    for n, who in [(3, "3 fishermen"), (1, "1 fisherman")]:
        for cost in (0.4, 0.1):
            biomass = (1 + n * cost / np.array([1, 2])) / (n + 1)
            assert_allclose(drawn[f"{who} in each fleet, cost of {cost}"], biomass)


def test_a_sweep_is_still_a_dataframe():
    table = fl.sweep(one_stock([0]), count=[1, 3])
    assert type(table[table.effort > 0]) is pd.DataFrame
    ax = table.plot(x="count", y="biomass", ax=matplotlib.figure.Figure().subplots())
    assert_allclose(ax.lines[0].get_ydata(), [0.5, 0.25])
    with pytest.raises(ValueError, match="quantities must list"):
        table.plot(quantities="rent")


def test_fits_and_trajectories_draw_their_biomass():
    fit = fl.fit_schaefer(fl.read_series(ROOT / "data/studies/example/series.csv", stock="hake"))
    assert_allclose(fit.plot().axes[0].lines[0].get_ydata(), fit.biomass)
    path = fl.optimal_control(
        one_stock().community, 1, 4, price=1, catchability=1, max_effort=1, quadratic_cost=1,
        method="sweep", steps=20,
    )  # fmt: skip
    assert_allclose(path.plot(until=2).axes[0].lines[0].get_ydata(), path.biomass[:11, 0])


def two_panels():
    table = pd.DataFrame({"a": [1, 30, 900], "b": [2e6, 5e6, 1e6]}, [1, 10, 100])
    return canvas.lines({("One", "t"): table[["a"]], ("Two", "t"): table}, "x", log="x")


def test_a_finished_figure_looks_the_same_and_places_its_ticks_less_often():
    def saved(scope):
        figure = two_panels()
        figure.set_layout_engine("none")
        formatted = []
        figure.axes[0].yaxis.set_major_formatter(lambda y, _: formatted.append(y) or f"{y:g}")
        with scope(figure):
            first = figure._repr_png_()
        count = len(formatted)
        figure.axes[1].set_yticks([0, 3e6], ["none", "some, in longer words"])
        figure.axes[1].xaxis.label.set_fontsize(20)
        return first, figure._repr_png_(), count

    *plain, usual_count = saved(nullcontext)
    *quick, count = saved(finished)
    assert quick == plain and plain[0] != plain[1] and count < 0.5 * usual_count


def test_labels_that_are_given_in_order_stay_with_their_ticks_though_one_is_out_of_view():
    figure, (ax,) = canvas.panels(1)
    ax.set(xticks=[0, 1, 2], xlim=(0.5, 2.5))
    ax.xaxis.set_major_formatter(FixedFormatter(["cod", "hake", "sole"]))
    with finished(figure):
        labels = {text.get_position()[0]: text.get_text() for text in ax.get_xticklabels()}
    assert (labels[1], labels[2]) == ("hake", "sole")


def test_a_finished_figure_is_laid_out_as_matplotlib_would():
    def places(scope):
        figure = two_panels()
        with scope(figure):
            figure.get_layout_engine().execute(figure)
        return [ax.bbox.extents for ax in figure.axes]

    assert_allclose(places(finished), places(nullcontext), atol=2)  # pixels


@pytest.mark.parametrize("name", ["x", "y"])
@pytest.mark.parametrize("limits", [(0.3, 70), (200, 2), (1e-9, 1e9)])
def test_a_logarithmic_axis_looks_as_it_would_with_matplotlibs_minor_ticks(name, limits):
    def picture(make_logarithmic):
        figure, (ax,) = canvas.panels(1)
        make_logarithmic(ax)
        ax.set(**{f"{name}lim": limits})
        ax.tick_params(which="both", labelbottom=False, labelleft=False)
        ax.spines[:].set_visible(False)  # it matters not which is drawn over which
        return figure._repr_png_()

    ours = picture(lambda ax: canvas.logarithmic(ax, name))
    assert ours == picture(lambda ax: ax.set(**{f"{name}scale": "log"}))
