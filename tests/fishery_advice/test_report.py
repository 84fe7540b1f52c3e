"""What the report tells a manager, and what it refuses to."""

import re
import shutil

import numpy as np
import openpyxl
import pandas as pd
import pytest
from helpers import ROOT, TEMPTING, shared_folder
from numpy.testing import assert_allclose

import fishlib as fl
from fishery_advice.report.choices import scores
from fishery_advice.report.document import Table, Text
from fishery_advice.report.sheets import sheets
from fishery_advice.report.status import status
from fishery_advice.report.write import Report, Settings
from fishery_advice.words import Words
from fishlib.cli import main

STOCKS = "stock,r,K (t),price (EUR/t),biomass\ncod,1,100,10,30"
FLEETS = "fleet,stock,q (per day),cost (EUR/day),count\nboats,cod,0.01,2,9"
QUOTA, TAX = "Quota at Fmsy, traded", "Tax on the catch"


def made(folder, draws=0, **tables):
    for name, text in ({"stocks": STOCKS, "fleets": FLEETS} | tables).items():
        (folder / f"{name}.csv").write_text(text)
    return Report(folder, Settings(draws=draws))


def text(blocks, *kinds):
    return " ".join(b.text for b in blocks if isinstance(b, Text) and b.kind in (kinds or [b.kind]))


def tables(blocks):
    return {block.name: block.cells for block in blocks if isinstance(block, Table)}


def test_the_options_follow_the_closed_forms(tmp_path):
    report = made(tmp_path, series="year,catch (t)\n2023,20\n2024,21")
    today, table = status(report.analysis, report.spread), scores(report.analysis, report.spread)
    assert_allclose(today.loc["cod"], [2024, 21, 0.6, 1.4, 0.6 / 1.1, 1.4 / 0.9])
    # Nine boats leave (100 + 9 × 20) / 10 t. Rent is (10 - 200 / B) × B (1 - B / 100).
    # Today's F of 0.7 leaves 30 t.
    rents = table.loc[["No new measure", "No rule at all", QUOTA, TAX], "rent"]
    assert_allclose(rents, [70, 57.6, 150, 160], rtol=1e-6)
    quota = table.loc[QUOTA]
    assert quota["next catch"] == pytest.approx(15) and quota["years to rebuild"] == 4
    assert list(table.loc[[QUOTA, TAX, "No rule at all"], "lose"]) == [0, 9, 9]
    saved = {name: table for name, table, _ in sheets(report.analysis, report.spread)}
    assert saved["regimes"].loc[("today", "cod"), "catch (t)"] == 21


def test_a_stock_that_the_model_gets_wrong_is_left_out_of_the_advice(tmp_path):
    series = "stock,year,catch (t)\ncod,2024,21\neel,2024,20"
    both = made(
        tmp_path,
        stocks=STOCKS + "\neel,1,100,1,50",
        fleets=FLEETS + "\nboats,eel,0.01,2,9",
        series=series,
    )
    page = both.first_page()
    assert "No advice on eel" in text(
        page, "stop"
    ) and "was 20\u00a0t, but the model's fleets settle at 0" in text(page)
    assert "leave out eel" in text(page)
    rent = scores(both.analysis, both.spread)["rent"]
    assert_allclose(rent[["No new measure", "No rule at all"]], [70, 57.6])


def test_many_failed_draws_replace_the_advice(tmp_path):
    report = made(tmp_path)
    assert "options_ahead" in tables(report.first_page())
    report.spread.made, report.spread.failures = 20, dict.fromkeys(range(3), "no reason")
    page = report.first_page()
    assert "3 / 20" in text(page, "stop") and not tables(page)


def test_risk_is_the_share_of_draws_below_the_limit(tmp_path):
    rows = "\n".join(f"cod,{bmsy},0.5,0.6" for bmsy in [50, 50, 50, 100] * 25)
    (tmp_path / "draws.csv").write_text(f"stock,bmsy (t),fmsy,b_over_bmsy\n{rows}")
    report = made(tmp_path, 400, stocks="stock,price (EUR/t),limit (t)\ncod,10,30")
    risk = scores(report.analysis, report.spread)["risk"]
    # Competition leaves 28 t of the small stock and 38 t of the large. A quota leaves 50 and 100.
    assert (
        risk.iloc[0]
        == np.mean(report.spread.arrays["", "bmsy"] == 50)
        == pytest.approx(0.75, abs=0.07)
    )
    assert risk.iloc[1] == 0


def test_the_sardine_gets_no_advice_on_the_page_or_in_the_workbook(tmp_path, capsys):
    main(
        [
            "report",
            str(shared_folder("studies") / "sardine"),
            "--draws",
            "10",
            "--output",
            str(tmp_path),
        ]
    )
    page = (tmp_path / "report.html").read_text("utf-8")
    book = openpyxl.load_workbook(tmp_path / "results.xlsx")
    assert (
        "gives no advice" in page
        and "420,000" in page
        and "rent" not in re.findall(r"\w+", page.split("<img")[0])
    )
    assert "gives no advice" in book.worksheets[0]["A3"].value and "options" not in book.sheetnames
    assert "%|" in capsys.readouterr().err


def test_a_gap_between_the_model_and_the_catch_is_on_the_page_and_in_the_workbook(tmp_path):
    # At rest the boats catch 20.16 t at F = 0.72, where the real ones caught 14 t at F = 0.47.
    report = made(tmp_path, series="year,catch (t)\n2023,20\n2024,14")
    gap = "was 14\u00a0t, but the model's fleets settle at 20"
    assert gap in text(report.first_page(), "caution")
    book = openpyxl.load_workbook(report.save(tmp_path / "out").with_name("results.xlsx"))
    assert any(gap in cell.value for cell in book.worksheets[0]["A"])


def test_scenarios_combine_measures_and_changes(tmp_path):
    head = "scenario,stock,fleet,quota,tradable,tax (EUR/kg),licences,max_effort (days),"
    head += "price_change (%),cost_change (%)"
    rows = ["a,,,0.8,no,,,,10,", "a,,boats,,,,4,,,-50", "b,cod,,,,0.003,,5,,"]
    report = made(tmp_path, scenarios="\n".join([head, *rows]))
    fishery = report.analysis.fishery
    _, a, b = (each.policy for each in report.analysis.options.values())
    by_hand = fl.quota(fishery.replace(price=11, cost=[[1]], count=4), 0.4, tradable=False)
    assert_allclose([a.after.effort, a.after.catch], [by_hand.after.effort, by_hand.after.catch])
    assert (a.excluded[0], a.winners, a.losers) == (5, 4, 5)
    assert b.rent == pytest.approx(fl.landing_tax(fishery.replace(max_effort=5), 3).rent)
    assert list(report.analysis.ways) == ["No new measure", "a", "b"]


def test_a_subsidy_is_no_part_of_the_rent(tmp_path):
    shutil.copytree(ROOT / "data/studies/mixed", tmp_path, dirs_exist_ok=True)
    accounts = pd.read_csv(tmp_path / "accounts.csv").assign(**{"subsidy (Dh/day)": 100})
    accounts.to_csv(tmp_path / "accounts.csv", index=False)
    (tmp_path / "scenarios.csv").write_text("scenario,subsidy_change (%)\nend it,-100")
    _, ended, usual = Report(tmp_path, Settings(draws=0)).analysis.options.values()
    before, after = usual.policy.after, ended.policy.after
    days = before.fishery.fleets.count @ before.effort.sum(axis=1)
    assert usual.long_run_rent() == pytest.approx(before.rent - 0.1 * days)
    assert (
        ended.long_run_rent() == pytest.approx(after.rent) and after.biomass[2] > before.biomass[2]
    )


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("scenario,stock,quota\na,kod,1", "row 2, column 'stock'.*did you mean 'cod'"),
        ("scenario,quota\na,5000", "multiple of Fmsy"),
        ("scenario,quota (t)\na,2", "not a weight"),
        ("scenario,quota\na,1\na,0.9", "row 3.*already has"),
        ("scenario,fleet,tax\na,boats,1", "cannot be for one fleet"),
        ("scenario,quota,tradable\na,1,maybe", "yes or no"),
        ("scenario,price_change\na,20", r"put \(%\) in the title"),
        ("scenario,subsidy_change\na,-1", "no subsidy"),
    ],
)
def test_bad_scenarios(tmp_path, table, message):
    with pytest.raises(ValueError, match=message):
        made(tmp_path, scenarios=table, fleets=FLEETS + "\nships,cod,0.02,3,1")


def test_a_change_of_price_is_not_recommended(tmp_path):
    page = made(
        tmp_path, scenarios="scenario,price_change,quota\nwindfall,2,1\nrule,,1"
    ).first_page()
    assert "of its target, we advise “rule”" in text(page, "lead") and "windfall" not in text(
        page, "lead"
    )
    assert "change under “windfall”" in text(page, "caution")


def test_a_quota_that_cannot_be_kept_is_said_on_the_first_page(tmp_path):
    shutil.copytree(ROOT / "data/studies/mixed", tmp_path, dirs_exist_ok=True)
    accounts = pd.read_csv(tmp_path / "accounts.csv")
    accounts.assign(**{"cost (Dh/day)": 1e6}).to_csv(tmp_path / "accounts.csv", index=False)
    report = Report(tmp_path, Settings(draws=5))  # every métier is held
    assert "The quota is not kept" in text(report.first_page(), "caution")
    allowed = {name: table for name, table, _ in sheets(report.analysis, report.spread)}[
        "options_by_stock"
    ]
    today, fmsy = report.analysis.study.biomass, report.analysis.msy.mortality
    assert_allclose(allowed.loc["Quota at Fmsy, traded", "allowed next year (t)"], fmsy * today)


def test_a_sheet_of_ones_own_called_scenarios_is_left_alone(tmp_path):
    report = made(tmp_path, scenarios="scenario,idea\na,ask the minister")
    assert "was not read" in report.analysis.notes[0] and len(report.analysis.options) == 7


def test_numbers_in_words():
    en, fr = Words("en"), Words("fr")
    assert en.amount(5_499_000, "thousand Dh") == "5.5\u00a0billion Dh"
    assert fr.amount(5_499_000, "thousand Dh") == "5,5\u00a0milliards de Dh"
    assert en.amount(420, "kt") == "420,000\u00a0t" and en.amount(0.25, "") == "0.25"
    assert en.interval(1234.5, (812.3, 2466.6)) == "1,200 (800\u00a0to\u00a02,500)"
    assert fr.interval(0.7312, (0.701, 0.768), 0.01) == "0,73 (0,70\u00a0à\u00a00,77)"


def test_an_exact_half_is_rounded_alike_whatever_its_last_digits():
    en, noise = Words("en"), (1 - 1e-14, 1, 1 + 1e-14)
    assert {en.number(7925 * each) for each in noise} == {"7,920"}
    assert {en.percent(0.125 * each) for each in noise} == {"12%"}
    assert en.number(7925.01) == "7,930" and en.number(-0.001, 0.01) == "0.00"


def test_the_french_workbook_translates_our_words_and_not_the_users(tmp_path):
    folder = ROOT / "data/studies/mixed"
    report = Report(folder, Settings(draws=20, years=3, language="fr"))
    report.details = list
    report.save(tmp_path)
    book = pd.read_excel(tmp_path / "results.xlsx", None, engine="openpyxl")
    alike = {"stock", "option", "effort", "profit", "indices"}
    for name in book.pop("contents")["feuille"]:
        english = pd.read_csv(tmp_path / f"tables/{name}.csv", na_values="inf")
        assert_allclose(book[name].select_dtypes("number"), english.select_dtypes("number"), 1e-6)
        for ours, theirs in zip(book[name], english, strict=True):
            assert ours.split(" (")[0] in alike or ours.split(" (")[0] != theirs.split(" (")[0]
    assert "biomasse (t): hake" in book["paths"] and "rente (milliers de Dh)" in book["options"]
    assert {"sole", "perdue par la concurrence"} <= set(book["intervals"]["objet"])
    assert "propriétaire unique" in set(book["regimes"]["régime"])


def test_the_first_page_says_who_would_wipe_a_stock_out(tmp_path):
    for name, table in TEMPTING.items():
        (tmp_path / f"{name}.csv").write_text(table)
    page = Report(tmp_path, Settings(draws=0)).first_page()
    assert "boats would earn more by efforts that wipe out eel" in text(page, "caution")


def test_a_large_fleet_is_summarised(tmp_path):
    rows = "\n".join(f"boat {k},cod,1,{0.1 + k / 1000},0.01" for k in range(500))
    report = made(
        tmp_path,
        stocks="stock,r,K,price\ncod,1,1,1",
        fleets=f"fleet,stock,q,cost,max_effort\n{rows}",
    )
    found = tables(report.details())
    assert len(found["by_fleet"]) == 11 and len(found["fleet_inputs"]) == 15
    tax = report.analysis.options["Tax on the catch"].policy
    assert float(found["by_fleet"].iloc[-1, -1]) == pytest.approx(tax.revenue, rel=0.01)


@pytest.mark.parametrize("language", ["en", "fr"])
def test_the_first_page_of_thirty_stocks_fits_on_a4(tmp_path, browser, language):
    names = [f"<b>stock</b> {j}" for j in range(30)]
    made(
        tmp_path,
        stocks="\n".join(
            ["stock,r,K (t),price (EUR/t),biomass", *(f"{n},1,100,10,30" for n in names)]
        ),
        fleets="\n".join(
            [
                FLEETS.split("\n")[0],
                *(f"boats,{n},0.01,{2 + 9 * (j > 26)},9" for j, n in enumerate(names)),
            ]
        ),
        series="\n".join(["stock,year,catch (t)", *(f"{n},2024,15" for n in names)]),
    )
    file = Report(tmp_path, Settings(language=language)).save(tmp_path / "out")
    page = browser.new_page(viewport={"width": round(186 / 25.4 * 96), "height": 900})
    page.emulate_media(media="print")
    page.goto(file.as_uri())
    assert page.locator("#first").bounding_box()["height"] < 273 / 25.4 * 96
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert page.evaluate("document.body.scrollHeight") < 5 * 273 / 25.4 * 96
    assert (
        not page.locator("b").count() and len(pd.read_csv(tmp_path / "out/tables/today.csv")) == 30
    )
    english = re.findall(r"\b(?:the|and|of|under|year)\b", page.locator("#first").inner_text())
    assert bool(english) == (language == "en")
