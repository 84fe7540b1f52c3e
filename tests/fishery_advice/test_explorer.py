from html import unescape

import pytest
from helpers import ROOT, shared_folder, write_tables

import fishlib as fl
from fishery_advice.report.explorer import Explorer
from fishery_advice.report.write import Report, Settings


@pytest.fixture
def explorer(tmp_path):
    (tmp_path / "stocks.csv").write_text("stock,r,K,price\ncod,1,1,1")
    (tmp_path / "fleets.csv").write_text("fleet,stock,q,cost,count\na,cod,1,0.2,3")
    return Explorer({"cod": tmp_path, "inrh": ROOT / "data/inrh", "broken": tmp_path / "x"}, "cod")


def test_each_slider_redraws_the_closed_form(explorer):
    for name, value, biomass in [
        ("fishermen", 4, (1 + 4 * 0.2) / 5),
        ("price", 200, (1 + 4 * 0.1) / 5),
        ("cost", 150, (1 + 4 * 0.15) / 5),
        ("tax", 50, (1 + 4 * 0.3) / 5),
        ("floor", 70, 0.7),
    ]:
        before = bytes(explorer.picture.value)
        explorer.sliders[name].value = value
        assert explorer.figure.axes[1].patches[0].get_width() == pytest.approx(biomass)
        assert bytes(explorer.picture.value) != before
    assert explorer.table().loc["competition", "rent"].sum() == pytest.approx(0.3 * (1.4 - 0.3))


def test_a_broken_study_is_explained_and_the_next_one_starts_afresh(explorer):
    explorer.sliders["tax"].value = 50
    explorer.study.value = "broken"
    assert "no such study" in explorer.status.value and not explorer.picture.value
    explorer.study.value = "inrh"
    assert explorer.sliders["tax"].value == 0 and "1,048" in explorer.status.value


def test_a_mixed_fishery_with_its_grades():
    explorer = Explorer({"mixed": ROOT / "data/studies/mixed"}, "mixed")
    rent = explorer.table().loc["competition"].iloc[:, -1].sum()
    assert rent == pytest.approx(fl.nash(explorer.fishery).rent)
    explorer.sliders["cost"].value = 120
    assert explorer.table().loc["competition"].iloc[:, -1].sum() != pytest.approx(rent)
    assert "no fault with the assessment of hake" in explorer.warnings.value


def test_an_unusable_fit_is_said_above_the_picture():
    explorer = Explorer({"sardine": shared_folder("studies") / "sardine"}, "sardine")
    assert "<b>No advice on sardine A+B and sardine C" in explorer.warnings.value


def test_it_shows_the_cautions_of_the_report(tmp_path):
    """Fleets that lose money, a stock above its capacity, and a quota that cannot be kept."""
    tables = {
        "stocks": "stock,r,K (t),price (EUR/t),biomass\ncod,0.2,100,10,120",
        "accounts": "fleet,count,effort (days),cost (EUR/day)\nboats,9,90,50",
        "landings": "fleet,stock,landings (t)\nboats,cod,18",
    }
    write_tables(tmp_path, tables)
    report = Report(tmp_path, Settings(draws=0))
    blocks = [*report.first_page(), *report.details()]
    cautions = [each.text for each in blocks if getattr(each, "kind", "") == "caution"]
    shown = unescape(Explorer({"cod": tmp_path}, "cod").warnings.value)
    for words in (
        "cannot explain it",
        "the sea can hold",
        "quota is not kept",
        "as exact",
    ):
        (caution,) = (text for text in cautions if words in text)
        assert caution in shown


def test_it_withholds_advice_where_the_reports_draws_fail(tmp_path):
    """In half the draws there are fewer fish than the base year's catch."""
    tables = {
        "stocks": "stock,price (EUR/t)\ncod,10",
        "accounts": "fleet,count,effort (days),cost (EUR/day)\nboats,9,90,0.5",
        "landings": "fleet,stock,landings (t)\nboats,cod,18",
        "draws": "stock,msy (t),bmsy (t),b_over_bmsy\ncod,25,50,0.2\ncod,25,50,1.2",
    }
    write_tables(tmp_path, tables)
    stop = Report(tmp_path, Settings()).first_page()[1]
    shown = unescape(Explorer({"cod": tmp_path}, "cod").warnings.value)
    assert "less biomass than the year's catch" in stop.text and f"<b>{stop.text}</b>" in shown
