"""What the first page answers, and from what it measures.

Unless a test says otherwise, a stock has r = 1 and K = 100, so Bmsy is 50 and its limit 25.
"""

import filecmp
import re

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, shared_folder, write_tables
from numpy.testing import assert_allclose

import fishlib as fl
from fishery_advice.report.answer import recommended
from fishery_advice.report.cautions import RECORDS
from fishery_advice.report.choices import scores
from fishery_advice.report.document import Picture, Table, Text
from fishery_advice.report.sheets import sheets
from fishery_advice.report.status import status
from fishery_advice.report.trends import trends
from fishery_advice.report.write import Report, Settings
from fishery_advice.words import Words

USUAL, FREE = "No new measure", "No rule at all"
ENGLISH = r"\b(?:the|and|of|is|was|with|under|year|than|not|from)\b"


@pytest.fixture
def made(tmp_path):
    """Nine boats take 85% of 20 t of cod, so it is heading for 15 t. Crews get a quarter."""

    def make(settings=None, **tables):
        usual = {
            "stocks": "stock,r,K (t),price (EUR/t),biomass\ncod,1,100,10,20",
            "accounts": "fleet,count,effort (days),cost (EUR/day),crew_share\nboats,9,90,0.5,0.25",
            "landings": "fleet,stock,landings (t)\nboats,cod,17",
        }
        write_tables(tmp_path, usual | tables)
        return Report(tmp_path, Settings(**{"draws": 0} | (settings or {})))

    return make


def said(blocks, *kinds):
    texts = (b.text for b in blocks if isinstance(b, Text) and b.kind in (kinds or [b.kind]))
    return " ".join(texts).replace("\u00a0", " ")


def named(blocks, name):
    (block,) = (b for b in blocks if isinstance(b, Table | Picture) and b.name == name)
    return block


def how_sure(report):
    """The paragraph between the answer and its picture."""
    page = report.first_page()
    picture = [isinstance(block, Picture) for block in page].index(True)
    return page[picture - 1].text


def logistic_path(biomass, mortality, years=20):
    path = [biomass]
    for _ in range(years):
        path.append(path[-1] * (2 - path[-1] / 100 - mortality))
    return np.array(path)


def test_the_answer_comes_first_then_the_picture_the_options_and_the_trust(made):
    page = made().first_page()[1:]
    order = [getattr(block, "kind", None) or block.name for block in page]
    assert order[:4] == ["lead", "plain", "answer_chart", "heading"]
    assert order[4:9] == ["plain", "small", "options_ahead", "small", "heading"]
    assert len(page[0].text.split(". ")) == 2  # where the stock is heading, and what mends it
    assert said(page, "heading") == "The options How far to trust it"
    assert order[9:11] == ["plain", "caution"]


def test_with_no_new_measure_todays_effort_goes_on(made):
    report = made()
    ways = report.analysis.ways
    assert_allclose(ways[USUAL].biomass[:, 0], logistic_path(20, 0.85))
    assert np.ptp(ways[USUAL].effort) == 0 < np.ptp(ways[FREE].effort)
    page = report.first_page()
    assert "takes cod from 40% of its target to 30% in 20 years" in said(page, "lead")
    lines = {line.get_label(): line for line in named(page, "answer_chart").figure.axes[0].lines}
    assert_allclose(lines["safe level"].get_ydata(), 50)


def test_without_accounts_todays_effort_is_that_which_takes_todays_catch(tmp_path):
    tables = {
        "stocks": "stock,r,K (t),price (EUR/t),biomass\ncod,1,100,10,40",
        "fleets": "fleet,stock,q (per day),cost (EUR/day),count\nboats,cod,0.01,2,9",
        "series": "year,catch (t)\n2023,20\n2024,20",
        "scenarios": "scenario,effort_change (%)\ncut,-20",
    }
    write_tables(tmp_path, tables)
    analysis = Report(tmp_path, Settings(draws=0)).analysis
    assert_allclose(analysis.ways[USUAL].biomass[:, 0], logistic_path(40, 0.5))
    assert analysis.effort_next_year(USUAL) == pytest.approx([50])
    assert analysis.effort_next_year("cut") == pytest.approx([40])
    assert 50 < analysis.effort_next_year(FREE)[0] < 55  # the equilibrium is 72 days


def test_crews_get_their_share_of_all_sales_whatever_the_tax(made):
    accounts = "fleet,count,effort (days),cost (EUR/day),crew_share,other_revenue (EUR/day)"
    scenarios = "scenario,tax (EUR/t),price_change (%)\ntax,2,\ndearer,,50"
    report = made(accounts=f"{accounts}\nboats,9,90,0.5,0.25,0.2", scenarios=scenarios)
    for name, price in [(USUAL, 10), ("tax", 10), ("dearer", 15)]:
        way = report.analysis.ways[name]
        sales = price * way.catch[:, 0] + 0.2 * 9 * way.effort[:, 0, 0]
        assert_allclose(way.pay, 0.25 * sales)
    cells = named(report.first_page(), "options_ahead").cells
    assert cells.loc[USUAL, ("next year (EUR)", "crews' pay")] == "47"  # a quarter of 170 + 18


def test_it_names_the_cheapest_way_to_safety_and_the_cheapest_to_rebuild(made):
    # A quota of q × Fmsy leaves 2 - q of Bmsy: 0.4 is unsafe, 0.6 and 0.7 safe, 1 and 1.4 rebuilt.
    rows = "".join(f"\n{q},{q}" for q in (0.6, 1.0, 1.3, 1.4, 1.6))
    report = made(scenarios="scenario,quota" + rows.replace("\n", "\nq"))
    assert recommended(report.analysis) == ["q1.4", "q1.0"]
    lead = said(report.first_page(), "lead")
    assert "To make every stock safe, we advise “q1.4”" in lead
    assert "To rebuild every stock to 90% of its target, we advise “q1.0”" in lead
    # Half of the 20 t is caught, and not 17 t. Crews get 2.5 EUR of each tonne.
    cost = r"owners lose \d+ EUR and crews lose 18 EUR"
    costs = said(report.first_page(), "plain")
    assert re.search(f"“q1.0”, next year's catch is 10 t instead of 17 t [^:]*: {cost}", costs)
    assert costs.count("it loses least income") == 2 and "only measure" not in costs


def test_a_stock_that_is_not_yet_in_trouble_is_kept_out_of_it(made):
    report = made(
        stocks="stock,r,K (t),price (EUR/t),biomass\ncod,1,100,10,60",
        landings="fleet,stock,landings (t)\nboats,cod,51",
        scenarios="scenario,quota\nmild,1.3\nfirm,1",
    )
    lead = said(report.first_page(), "lead")
    assert "To keep every stock safe, we advise “mild”" in lead
    assert "To keep every stock at 90% of its target or more, we advise “firm”" in lead


def test_a_tax_that_takes_the_income_is_not_named_though_it_yields_most_rent(made):
    report = made()
    rent = scores(report.analysis, report.spread)["rent"]
    assert rent["Tax on the catch"] > rent[recommended(report.analysis)].max()


def test_where_no_option_is_enough_it_says_so(made):
    lead = said(made(scenarios="scenario,quota\na,1.6\nb,1.55").first_page(), "lead")
    assert "No option here mends every stock in time. We advise “b”" in lead
    lead = said(made(scenarios="scenario,quota\na,2").first_page(), "lead")
    assert "No option here mends that." in lead and "advise" not in lead


def test_a_healthy_stock_is_not_advised_to_be_fished_harder(made):
    report = made(
        stocks="stock,r,K (t),price (EUR/t),biomass\ncod,1,100,10,40",
        landings="fleet,stock,landings (t)\nboats,cod,10",
    )
    ways = report.analysis.ways
    assert ways["Quota at Fmsy, traded"].income.sum() > 1.02 * ways[USUAL].income.sum()
    page = report.first_page()
    assert "we advise holding effort at today's level" in said(page, "lead")
    name, gain = re.search(r"“(.*)” would earn the fleets (\d+) EUR", said(page, "plain")).groups()
    incomes = {name: way.income.mean() for name, way in ways.items() if name != FREE}
    assert name == max(incomes, key=incomes.get) and ways[name].biomass[-1] < 75
    assert float(gain) == pytest.approx(incomes[name] - incomes[USUAL], abs=0.5)
    assert f"“{FREE}”: the fleets follow" in named(page, "answer_chart").caption


@pytest.mark.parametrize(("biomass", "warned"), [(10, True), (40, False)])
def test_a_catch_that_would_more_than_double_by_itself_is_called_untested(made, biomass, warned):
    """At a mortality of 0.3 the stock heads for 70 t, and the catch for 21 t."""
    report = made(
        stocks=f"stock,r,K (t),price (EUR/t),biomass\ncod,1,100,10,{biomass}",
        landings=f"fleet,stock,landings (t)\nboats,cod,{0.3 * biomass}",
        accounts="fleet,count,effort (days),cost (EUR/day)\nboats,9,90,0.1",
    )
    found = re.findall(r"the catch grow (\d+)-fold", said(report.first_page(), "caution"))
    assert found == ["7"] * warned


@pytest.mark.parametrize(("coming", "is_said"), [(21, False), (30, True)])
def test_the_latest_catch_is_on_the_page_if_next_years_is_far_from_it(made, coming, is_said):
    stocks = f"stock,r,K (t),price (EUR/t),biomass,next_biomass\ncod,1,100,10,20,{coming}"
    text = said(made(stocks=stocks).first_page(), "plain")
    found = re.findall(r"latest catch was (\d+) t, but .* takes (\d+) t next year", text)
    assert found == [("17", "26")] * is_said  # 85% of 30 t


def test_the_answer_is_followed_by_the_studys_own_record_if_it_has_one(made):
    report = made()
    assert re.search("study of the North Sea.*did worse than assuming no change", how_sure(report))
    record = pd.read_csv(RECORDS / "fleets.csv", index_col=[0, 1])
    record.loc[("biomass", 1), "verdict"] = "better than no change"
    report.analysis.track_record = record
    assert re.search("fishery's own past.*did better than assuming no change", how_sure(report))


@pytest.mark.parametrize(
    ("horizons", "errors"), [([1], "10% in year 1"), ([1, 3], "10% in year 1 and 50% in year 3")]
)
def test_the_error_is_given_for_each_horizon_that_was_tested(made, horizons, errors):
    report, record = made(), pd.read_csv(RECORDS / "fleets.csv", index_col=[0, 1])
    record.loc[[("biomass", 1), ("biomass", 3)], "error"] = np.log([1.1, 1.5])
    report.analysis.track_record = record[record.index.isin(horizons, "years ahead")]
    assert f"out by {errors}. Longer forecasts are untested" in said(report.first_page())


def test_the_stocks_that_decide_are_shown_however_little_they_are_worth(made):
    """The ray dies out, the dab has the tightest quota, and the cod brings nearly all the money."""
    rows = "cod,1,100,100,60\nhake,1,100,50,60\ndab,1,100,1,60\nray,0.2,10,1,4"
    report = made(
        stocks=f"stock,r,K (t),price (EUR/t),biomass\n{rows}",
        landings="fleet,stock,landings (t)\nboats,cod,20\nboats,hake,20\nboats,dab,20\nboats,ray,1",
        scenarios="scenario,stock,tac (t)\nlimit,dab,5",
    )
    page = report.first_page()
    assert re.search("most trouble is ray.*dies out", said(page, "lead"))
    titles = [ax.get_title("left") for ax in named(page, "answer_chart").figure.axes]
    assert titles == ["ray", "dab", "all fleets"]
    row = named(page, "options_ahead").cells.loc["limit", "next year"]
    assert list(row) == ["−75%", "−75%", "dab: boats"]
    assert "next year's catch is at most 5 t for dab" in said(page, "small")


def test_an_option_that_mends_one_stock_is_shown_with_another_that_it_leaves_low(made):
    """Today's fishing leaves 15 t of cod and 30 t of dab. A quota at Fmsy leaves 50 t."""
    report = made(
        stocks="stock,r,K (t),price (EUR/t),biomass\ncod,1,100,10,20\ndab,1,100,10,30",
        accounts="fleet,count,effort (days),cost (EUR/day)\nboats,9,90,0.5\nnets,9,90,0.5",
        landings="fleet,stock,landings (t)\nboats,cod,17\nnets,dab,21",
        scenarios="scenario,stock,quota\ncod only,cod,1",
        settings={"adjustment": 0},
    )
    page = report.first_page()
    lowest = named(page, "options_ahead").cells["in year 20", "lowest stock, % of target"]
    assert lowest.to_dict() == {USUAL: "cod: 30%", "cod only": "dab: 60%"}
    assert "in danger now" not in said(page, "lead")  # the dab stays above its limit


def test_a_stock_that_is_in_danger_now_is_in_the_answer_though_it_recovers(made):
    """The dab goes from 10 t to 70 t, while the cod ends at 30 t."""
    report = made(
        stocks="stock,r,K (t),price (EUR/t),biomass\ncod,1,100,10,30\ndab,1,100,10,10",
        landings="fleet,stock,landings (t)\nboats,cod,21\nboats,dab,3",
    )
    lead = said(report.first_page(), "lead")
    assert re.search("most trouble is cod.*in danger now or by then: dab\\.", lead)


def risk_columns(report):
    return [c for c in named(report.first_page(), "options_ahead").cells if c[1] == "risk"]


def test_bands_have_good_and_bad_years_but_an_assumed_size_gives_no_risk(made):
    report = made({"draws": 200})
    first_year = report.spread.arrays[USUAL, "B/Bmsy path"][:, 1, 0]
    assert np.log(first_year).std() == pytest.approx(0.07, rel=0.15)
    assert all(ax.collections for ax in named(report.first_page(), "answer_chart").figure.axes)
    assert not risk_columns(report) and "no risk is given" in said(report.first_page(), "caution")


def test_a_risk_too_small_to_vouch_for_is_printed_as_under_5_percent(made):
    stocks = "stock,r,K (t),price (EUR/t),biomass,process_error\ncod,1,100,10,80,0.05"
    report = made({"draws": 200}, stocks=stocks)
    assert f"on the way is <5% under “{USUAL}”" in how_sure(report) and risk_columns(report)


def test_the_risk_of_each_option_in_the_answer_follows_it(made):
    """Today's fishing leaves 15 t, far below the limit. The quota takes 20 t to about 32 t."""
    stocks = "stock,r,K (t),price (EUR/t),biomass,process_error\ncod,1,100,10,20,0.02"
    report = made({"draws": 50}, stocks=stocks, scenarios="scenario,quota\nfirm,0.4")
    assert f"is 100% under “{USUAL}” and <5% under “firm”" in how_sure(report)
    assert "It is the only measure compared here." in said(report.first_page(), "plain")


def fitted(made, fit, indices="echo", settings=None):
    """The stock's process error is stated, so that only the kind of fit can withhold the risk."""
    biomass, rows = 100.0, []
    for k, mortality in enumerate([*np.linspace(0.1, 0.8, 8), *[0.3] * 5, *[0.6] * 7]):
        rows.append(f"{2000 + k},{mortality * biomass},{biomass * np.exp(0.05 * (-1) ** k)}")
        biomass *= 2 - biomass / 100 - mortality
    titles = "stock,r,K (t),price (EUR/t),fit,indices,process_error"
    return made(
        {"draws": 40} | (settings or {}),
        stocks=f"{titles}\ncod,,,10,{fit},{indices},0.1",
        series="\n".join(["year,catch (t),echo", *rows]),
    )


@pytest.mark.parametrize("fit", ["observation", "classic state-space"])
def test_a_fit_whose_ranges_are_too_narrow_gives_no_risk_anywhere(made, fit):
    report = fitted(made, fit)
    book = {name: table for name, table, _ in sheets(report.analysis, report.spread)}
    assert not risk_columns(report) and "too narrow" in said(report.first_page(), "caution")
    assert book["options"]["risk"].isna().all() and book["risks"].isna().all(axis=None)


def test_the_default_fit_gives_a_risk(made):
    assert risk_columns(fitted(made, ""))


@pytest.mark.parametrize(("indices", "weak"), [("echo", False), ("", True)])
def test_the_answer_says_if_its_assessment_is_weak_and_which_year_is_today(made, indices, weak):
    report = fitted(made, "observation", indices)
    assert ("The assessment of cod is weak" in how_sure(report)) == weak
    assert report.first_page()[0].text.endswith("“Today” is 2019.")


def test_a_risk_from_a_weak_assessment_comes_with_the_range_of_todays_stock(made):
    report = fitted(made, "", indices="")
    ends = re.search(r"weak. The stock is probably between (\d+)% and (\d+)%", how_sure(report))
    today = status(report.analysis, report.spread).loc["cod", ["B/Bmsy low", "B/Bmsy high"]]
    assert_allclose(np.array(ends.groups(), float), 100 * today, atol=0.5)


def test_the_report_fits_by_state_space_and_load_study_keeps_its_default(tmp_path):
    for name in ("stocks", "fleets", "series"):
        table = pd.read_csv(ROOT / f"data/studies/example/{name}.csv").query("stock == 'hake'")
        table.drop(columns="fit", errors="ignore").to_csv(tmp_path / f"{name}.csv", index=False)
    assert Report(tmp_path, Settings(draws=0)).analysis.study.fits["hake"].method == "state-space"
    assert fl.Study(tmp_path).fits["hake"].method == "observation"
    with pytest.raises(ValueError, match="default_fit must be"):
        fl.Study(tmp_path, default_fit="bayes")


def test_trends_compare_five_years_with_the_five_before_and_flag_a_leap():
    series = pd.DataFrame(
        {
            "catch": [999] + [100] * 5 + [150] * 5,
            "survey": [1] + [10] * 5 + [10, np.nan, 10, 10, 2],
        },
        range(2000, 2011),
    )
    text = trends(series, "t", Words("en")).replace("\u00a0", " ")
    assert "from 2006 to 2010 the catch averaged 150 t" in text
    assert "the catch by +50% and “survey” by −20%" in text and "−80% in 2010 alone" in text


@pytest.mark.parametrize(
    ("catch", "survey", "warned"), [(150, 7, True), (150, 9, False), (90, 7, False)]
)
def test_a_catch_that_rises_as_an_index_falls_is_a_warning(catch, survey, warned):
    series = pd.DataFrame({"catch": [100] * 5 + [catch] * 5, "survey": [10] * 5 + [survey] * 5})
    assert ("warning sign" in trends(series, "t", Words("en"))) == warned


def test_the_track_record_that_reports_quote_is_the_measured_one():
    for name in ("fleets.csv", "stocks.csv"):
        assert filecmp.cmp(RECORDS / name, ROOT / "data/track_record" / name, shallow=False)


def real(name, **settings):
    return Report(shared_folder("studies") / name, Settings(**settings))


def test_the_north_sea_is_about_witch_and_cod():
    report = real("northsea", draws=0)
    page = report.first_page()
    assert re.search(
        "most trouble is WIT.*dies out.*To rebuild [^.]* we advise “Limits for 2022”",
        said(page, "lead"),
    )
    row = named(page, "options_ahead").cells.loc["Limits for 2022", "next year"]
    assert row["effort"] == "−57%" and row["choke: fleets stopped"].startswith("COD-NS: 39 of 40")
    assert "WIT" in named(report.details(), "today").cells.index


def test_iberia_shows_megrim_and_says_why_trade_earns_less():
    report = real("iberia", draws=0)
    assert named(report.first_page(), "answer_chart").figure.axes[0].get_title("left") == "megrim"
    assert "not traded” earns more than “Quota at Fmsy, traded” only" in said(report.details())


@pytest.mark.parametrize("absolute", ["", "biomass index"])
def test_the_sardine_gets_its_trends_and_no_kobe_plot(tmp_path, absolute):
    folder = shared_folder("studies") / "sardine"
    for name in ("stocks", "fleets", "series"):
        table = pd.read_csv(folder / f"{name}.csv")
        if name == "stocks" and absolute:
            table["absolute"] = absolute
        table.to_csv(tmp_path / f"{name}.csv", index=False)
    report = Report(tmp_path, Settings(draws=0))
    page, details = report.first_page(), report.details()
    assert page[1].kind == "stop" and "the catch by +172%" in said(page, "lead")
    assert "survey of" not in said(page + details)
    assert ("outlying years" in said(page, "stop")) == bool(absolute)
    titles = [ax.get_title("left") for ax in named(details, "fit_1").figure.axes]
    assert titles == ["Biomass", "Catch", "Residuals"]


def english_in(report):
    texts = []
    for block in [*report.first_page(), *report.details()]:
        if isinstance(block, Table):
            texts += [block.cells.to_csv(), block.caption]
        elif isinstance(block, Picture):
            shown = block.figure.findobj(lambda each: hasattr(each, "get_text"))
            texts += [block.caption, *(each.get_text() for each in shown)]
        else:
            texts.append(block.text)
    unquoted = re.sub(r"«.*?»|--\w+", "", "\n".join(texts))
    return re.findall(f".*{ENGLISH}.*", unquoted)


@pytest.mark.parametrize("name", ["iberia", "hake", "sardine", "northsea-years"])
def test_a_real_report_in_french_is_french_throughout(name):
    assert english_in(real(name, draws=10, years=3, language="fr")) == []


def test_a_french_report_has_its_notes_in_french(made):
    tables = {"accounts": "fleet,count,effort (days),cost (EUR/day),length\nboats,9,90,50,12"}
    assert len(english_in(made(**tables))) > 20
    report = made({"language": "fr", "draws": 5}, **tables)
    assert len(report.analysis.notes) > 3 and english_in(report) == []


def test_french_figures_write_their_numbers_in_french(made):
    def ticks(language):
        report = fitted(made, "observation", settings={"language": language})
        figures = [b.figure for b in report.first_page() + report.details() if hasattr(b, "figure")]
        return " ".join(
            text.get_text() for f in figures for ax in f.axes for text in ax.get_yticklabels()
        )

    english = ticks("en")
    assert "." in english and ticks("fr") == english.replace(".", ",")


@pytest.mark.parametrize("language", ["en", "fr"])
def test_a_full_first_page_fits_on_a4_and_on_a_phone(made, tmp_path, browser, language):
    """It has chokes, crews, risks, two options in the answer, and more than its table can hold."""
    quotas = (0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.2, 1.3, 1.4)
    rows = "".join(f"\nA scenario with a long name at {q},{q}" for q in quotas)
    stocks = "stock,r,K (kt),price (EUR/kg),biomass,process_error\ncod,1,100,10,20,0.1"
    report = made(
        {"draws": 20, "language": language},
        stocks=stocks,
        landings="fleet,stock,landings (kt)\nboats,cod,17",
        scenarios=f"scenario,quota{rows}",
    )
    assert len(recommended(report.analysis)) == 2
    file = report.save(tmp_path / "out")
    for media, width in [("screen", 360), ("print", round(186 / 25.4 * 96))]:
        page = browser.new_page(viewport={"width": width, "height": 900})
        page.emulate_media(media=media)
        page.goto(file.as_uri())
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert page.locator("#first").bounding_box()["height"] < 273 / 25.4 * 96
