"""Studies whose prices follow the catch."""

import shutil

import numpy as np
import pytest
from helpers import ROOT
from numpy.testing import assert_allclose

import fishlib as fl
from fishery_advice.assessment.draws import Draws
from fishery_advice.report.choices import scores
from fishery_advice.report.write import Report, Settings
from fishery_advice.study.load import calibration_of
from fishlib.policy.tax import taxed
from fishlib.policy.years import Today, follow

pytestmark = pytest.mark.filterwarnings("ignore::fishlib.FisheryWarning")
TABLES = {
    "accounts": "fleet,count,effort,cost,crew_share\nboats,10,1000,0.5,0.4",
    "landings": "fleet,stock,landings,discards\nboats,cod,150,50",
    "series": "year,catch\n2019,250\n2020,250",
}


def write(folder, flexibility, title="price_flexibility", **more):
    stocks = f"stock,price,growth,capacity,biomass,{title}\ncod,10,1,1000,400,{flexibility}"
    for name, text in (TABLES | {"stocks": stocks} | more).items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return folder


@pytest.mark.parametrize("title", ["price_flexibility", "Flexibilité du prix"])
def test_the_owners_price_moves_from_everyones_catch_in_the_base_year(tmp_path, title):
    study = fl.Study(write(tmp_path, 0.4, title))
    out, owners_price = fl.nash(study.fishery), 10 * 0.6 * 150 / 200
    assert_allclose(study.today.price, owners_price)
    catch = out.mortality[0] * out.biomass[0]
    assert abs(catch - 250) > 5
    assert_allclose(out.price, owners_price * (catch / 250) ** -0.4)
    assert any("prices follow the catch" in note for note in study.notes)


def test_without_a_base_year_the_price_is_that_of_the_equilibrium(tmp_path):
    shutil.copy(ROOT / "data/inrh/fleets.csv", tmp_path)
    (tmp_path / "stocks.csv").write_text(
        "stock,growth,capacity (kt),price (Dh/kg),price_flexibility\n"
        "central,1.53,1703,1.08,0.3\nzone C,1.15,5723,1.08,"
    )
    crowded = fl.nash(fl.load_study(tmp_path).replace(count=10))
    assert crowded.price[0].round(4).tolist() == [1.2121, 1.08]


@pytest.mark.parametrize(
    ("value", "title", "message"),
    [
        (1, "price_flexibility", "row 2.*below 1.*two equilibria"),
        (-0.3, "price_flexibility", "row 2.*minus sign"),
        (0.3, "price_flexibility (%)", "no unit"),
    ],
)
def test_a_bad_flexibility_names_its_cell(tmp_path, value, title, message):
    with pytest.raises(ValueError, match=message):
        fl.Study(write(tmp_path, value, title))


def test_draws_clear_their_markets_together_as_each_does_alone(tmp_path):
    rows = [f"cod,{msy},500,{ratio}" for msy in (220, 250, 280) for ratio in (0.7, 0.8, 0.9)]
    study = fl.Study(write(tmp_path, 0.6, draws="\n".join(["stock,msy,bmsy,b_over_bmsy", *rows])))
    draws, fishery = Draws(calibration_of(study), range(5), 0), taxed(study.fishery, np.ones(1))
    together = draws.solve(fishery)
    today = Today(draws.biomass, study.today.effort, 250 / draws.biomass)
    paths = follow(draws.game(fishery), today, np.ones((3, 1)))
    for k in range(5):
        alone = draws.alone(fishery, k)
        assert together.rent()[k] == pytest.approx(fl.nash(alone).rent, rel=1e-6)
        path = fl.project(alone, 3, biomass=draws.biomass[k])
        assert_allclose(paths.profit[:, k], path.profit, rtol=1e-6)


def test_the_report_does_not_favour_making_fish_dear(tmp_path):
    scenarios = "scenario,quota\nscarce,0.55\nample,0.95"
    report = Report(write(tmp_path, 0.95, scenarios=scenarios), Settings(draws=0))
    table = scores(report.analysis, report.spread)
    assert table["rent"].idxmax() == "scarce" and table["buyers' gain"]["scarce"] < 0
    said = " ".join(getattr(block, "text", "") for block in report.first_page())
    assert "of its target, we advise “ample”" in said and "advise “scarce”" not in said
