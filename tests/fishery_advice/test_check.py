"""`fishlib check` says what was understood, doubts what is implausible, and lists every fault."""

import subprocess
import sys
from html import escape

import pytest
from helpers import ROOT, shared_folder

import fishlib as fl
from fishery_advice.blocks import Table, Text
from fishery_advice.check.faults import faults
from fishery_advice.check.understood import understood
from fishery_advice.report.write import Settings, write_report
from fishery_advice.words import Words
from fishlib.cli import main

STOCKS = "stock,price (EUR/kg),growth,capacity (t),biomass (t)\nbream,4,0.5,20000,9000"
ACCOUNTS = """fleet,metier,count,effort (days),cost (EUR/day),crew_share
north,trawl,10,1000,1000,0.4
north,net,10,500,400,0.4
south,line,40,4000,150,0.4"""
LANDINGS = """fleet,metier,stock,landings (t)
north,trawl,bream,900
north,net,bream,200
south,line,bream,600"""
CATCHES = [900, 950, 1100, 1300, 1500, 1800, 1900, 1850, 1750, 1700]


def write(folder, **tables):
    usual = {"stocks": STOCKS, "accounts": ACCOUNTS, "landings": LANDINGS}
    for name, text in (usual | tables).items():
        if text is not None:
            (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return folder


def series(catches=CATCHES, index="survey"):
    rows = [f"{2010 + k},{catch},{800 - 30 * k + 9 * (k % 3)}" for k, catch in enumerate(catches)]
    return "\n".join([f"year,catch (t),{index}", *rows])


def blocks(path, language="en"):
    study = fl.Study(path)
    return list(understood(study, study.notes, Words(language)))


def texts(path, kind, language="en"):
    found = [b.text for b in blocks(path, language) if isinstance(b, Text) and b.kind == kind]
    return [text.replace("\u00a0", " ").replace("\u202f", " ") for text in found]


def table(path, name):
    return next(b.cells for b in blocks(path) if isinstance(b, Table) and b.name == name)


def refusal(path):
    with pytest.raises(SystemExit) as stop:
        main(["check", str(path)])
    return stop.value.code.splitlines()[1:]


def test_a_vessels_figures_are_those_worked_by_hand(tmp_path):
    accounts = "fleet,count,effort (days),cost (EUR/day),crew_share,other_revenue (EUR/day)\n"
    accounts += "north,10,1500,800,0.4,200"
    landings = "fleet,stock,landings (t),discards (t)\nnorth,bream,1100,300"
    north = table(write(tmp_path, accounts=accounts, landings=landings), "fleet_figures").loc[
        "north"
    ]
    assert north.to_dict() == {
        "vessels": "10",
        "effort a vessel (days)": "150",
        "catch a vessel (t)": "140",
        "revenue a vessel (thousand EUR)": "470",  # 110 t at 4 EUR/kg, and 150 days at 200 EUR
        "cost (EUR/day)": "800",
        "price (EUR/kg)": "4.00",
        "revenue over cost": "3.92",
    }


def test_each_metier_is_listed_as_it_was_read(tmp_path):
    rows = table(write(tmp_path), "fleet_inputs")
    assert list(rows.index) == [("north", "trawl"), ("north", "net"), ("south", "line")]
    assert rows.loc["north", "net"].to_dict() == {
        "vessels": "10",
        "cost (EUR/day)": "400",
        "effort of each (days)": "50",
    }


def test_a_catchability_is_listed_for_one_trip_and_no_cap_is_blank():
    row = table(ROOT / "data/inrh", "fleet_inputs").loc["class 1", "central"]
    assert row["share of the stock caught by a unit of effort"] == "2.5e-05"
    assert row["greatest effort (trips)"] == ""


def test_catchabilities_become_a_catch_and_a_revenue_a_trip():
    row = table(ROOT / "data/inrh", "fleet_inputs").loc["class 1", "central"]
    assert row["catch (t/trip)"] == "21.3"  # 0.025 per thousand trips, of half of 1,703 kt
    assert row["revenue (Dh/trip)"] == "23,000" and row["revenue over cost"] == "3.18"


@pytest.mark.parametrize(
    "tables, said",
    [
        ({}, "bream: growth, capacity and today's biomass as given."),
        (
            {"stocks": "stock,price (EUR/kg),msy (t),bmsy (t),b_over_bmsy\nbream,4,2500,10000,0.9"},
            "bream: growth and capacity from MSY, Bmsy or Fmsy; today's biomass from B/Bmsy.",
        ),
        (
            {
                "stocks": "stock,price (EUR/kg)\nbream,4",
                "draws": "stock,msy (t),bmsy (t),b_over_bmsy\nbream,2500,9000,1\nbream,2400,9900,1",
            },
            "bream: growth, capacity and today's biomass from the assessment's draws.",
        ),
        (
            {
                "stocks": "stock,price (EUR/kg),growth,fit\nbream,4,0.5,observation",
                "series": series(),
            },
            "bream: growth as given; capacity and today's biomass fitted to the series.",
        ),
    ],
)
def test_it_says_where_a_stocks_values_came_from(tmp_path, tables, said):
    assert said in texts(write(tmp_path, **tables), "plain")


def test_a_guessed_index_is_named_until_it_is_confirmed(tmp_path):
    stocks = STOCKS.replace("\n", ",fit\n") + ",observation"
    write(tmp_path, stocks=stocks, series=series(index="zeta"))
    said = " ".join(texts(tmp_path, "plain"))
    assert "from 2010 to 2019. Its catch is “catch”, between 900 t and 1,900 t" in said
    assert "“zeta” (10 years, only on a guess)" in said
    assert "“zeta” (bream)" in texts(tmp_path, "caution")[0]
    write(tmp_path, stocks=stocks.replace("\n", ",indices\n") + ",zeta")
    assert "“zeta” (10 years)" in " ".join(texts(tmp_path, "plain"))
    assert not texts(tmp_path, "caution")


@pytest.mark.parametrize(
    "titles, row, english, french",
    [
        ("price_change", "0.2", "prices change by +20% throughout", "varient de +20 % partout"),
        ("fleet,cost_change", "south,-0.1", "costs change by −10% for south", "−10 % pour south"),
        ("fleet,metier,max_effort", "north,net,0", "0 days for north (net)", "0 jours pour north"),
        ("stock,tac (t)", "bream,1234", "at most 1,234 t for bream", "1 234 t pour bream"),
        ("quota,tradable", "0.5,no", "0.5 × Fmsy for bream; quota cannot", "0,5 × Frms"),
        ("licences", "25", "25 of the 50 vessels may fish", "25 navires sur 50"),
        ("tax (EUR/t)", "500", "taxed at 0.5 EUR/kg for bream", "0,5 euros/kg"),
        ("effort_change", "-0.2", "effort changes by −20% throughout", "varie de −20 %"),
    ],
)
def test_each_scenario_is_a_sentence(tmp_path, titles, row, english, french):
    write(tmp_path, scenarios=f"scenario,{titles}\nplan,{row}")
    assert english in texts(tmp_path, "plain")[-2]
    assert french in texts(tmp_path, "plain", "fr")[-2]
    assert not texts(tmp_path, "caution")


SLIPS = [
    ({"accounts": ACCOUNTS.replace("4000,150", "4000,15")}, "running cost for south (40 times)"),
    ({"accounts": ACCOUNTS.replace("4000,150", "4000,600000")}, "under a tenth"),
    ({"accounts": ACCOUNTS.replace("4000,150", "4000,0")}, "costs nothing for south"),
    ({"accounts": ACCOUNTS.replace("line,40", "line,")}, "a year can hold in south (4,000 days)"),
    ({"accounts": ACCOUNTS.replace("4000,150", "100,6000")}, "hardly fishes in south (2.5 days)"),
    ({"stocks": STOCKS.replace("EUR/kg", "EUR/t")}, "bream (0.004 EUR/kg)"),
    ({"stocks": STOCKS.replace("0.5", "50")}, "Growth is outside"),
    ({"stocks": STOCKS.replace("capacity (t)", "capacity (kt)")}, "out of proportion"),
    ({"landings": LANDINGS.replace("(t)", "(kg)")}, "under a thousandth of the biomass"),
    ({"stocks": STOCKS.replace("\n", ",limit (kt)\n") + ",3000"}, "limit is above the capacity"),
    ({"series": "year,catch (t)\n2020,1800\n2021,1700\n2022,0"}, "0 for bream (2022)"),
    ({"series": "year,catch (t)\n2020,1.8\n2021,1700\n2022,1700"}, "300-fold in a year for bream"),
    ({"scenarios": "scenario,licences\nplan,60"}, "“plan” changes nothing"),
    ({"scenarios": "scenario,max_effort\nplan,3000"}, "“plan” changes nothing"),
    ({"scenarios": "scenario,price_change\nplan,0"}, "“plan” changes nothing"),
    ({"scenarios": "scenario,quota\nplan,0.5\nother,0.5"}, "“other” is the same as “plan”"),
    ({"scenarios": "scenario,price_change (%)\nplan,0.2"}, "under 1% or over 100%"),
    ({"scenarios": "scenario,tax (EUR/kg)\nplan,500"}, "takes the whole price of bream"),
    ({"scenarios": "scenario,stock,tac (kg)\nplan,bream,1200"}, "under a hundredth"),
    (
        {
            "stocks": STOCKS + "\neel,4,0.5,2000,900\nfish,4,0.5,22000,9900",
            "landings": LANDINGS + "\nnorth,net,eel,50\nnorth,net,fish,1150\nsouth,line,fish,600",
        },
        "The figures of fish are the sum of the others'",
    ),
]


@pytest.mark.parametrize("tables, doubt", SLIPS, ids=[doubt for _, doubt in SLIPS])
def test_a_slip_is_doubted_in_both_languages(tmp_path, tables, doubt):
    english = texts(write(tmp_path, **tables), "caution")
    assert doubt in " ".join(english)
    french = texts(tmp_path, "caution", "fr")
    assert len(french) == len(english) and not set(french) & set(english)


def test_a_fleet_that_sums_the_others_is_doubted_or_left_out(tmp_path):
    accounts = ACCOUNTS + "\nMorocco,any,50,5500,327,0.4"
    write(tmp_path, accounts=accounts, landings=LANDINGS + "\nMorocco,any,bream,1700")
    counted = "Morocco" in fl.Study(tmp_path).fishery.fleets.names
    assert counted == ("Morocco are the sum" in " ".join(texts(tmp_path, "caution")))


@pytest.mark.parametrize("name", ["template.xlsx", "inrh", "studies/mixed", "studies/example"])
def test_no_false_alarm_on_our_studies(name):
    assert not texts(ROOT / "data" / name, "caution")


@pytest.mark.parametrize("name", ["iberia", "northsea", "northsea-years"])
def test_no_false_alarm_on_real_fisheries(name):
    assert not texts(shared_folder("studies") / name, "caution")


def test_it_speaks_of_the_fit_that_the_report_will_use(tmp_path, capsys):
    stocks = "stock,price (EUR/kg),indices\nbream,4,survey"
    fleets = "fleet,stock,q (per day),cost (EUR/day)\nboats,bream,1e-4,100"
    write(tmp_path, stocks=stocks, fleets=fleets, series=series(), accounts=None, landings=None)
    assert fl.Study(tmp_path).fits["bream"].method == "observation"
    main(["check", str(tmp_path)])
    assert "The state-space fit is" in " ".join(capsys.readouterr().out.split())


def test_no_figure_rests_on_an_unusable_fit():
    sardine = shared_folder("studies") / "sardine"
    assert "revenue over cost" not in table(sardine, "fleet_inputs")
    assert [doubt[:19] for doubt in texts(sardine, "caution")] == ["The fit is unusable"]


def test_doubts_do_not_fail_the_command_and_many_fleets_do_not_lengthen_it(tmp_path, capsys):
    rows = "\n".join(f"boat {k},bream,1e-6,{0.1 + k / 1e5},200" for k in range(20_000))
    fleets = f"fleet,stock,q (per day),cost (EUR/day),max_effort (days)\n{rows}"
    main(["check", str(write(tmp_path, accounts=None, landings=None, fleets=fleets))])
    said = capsys.readouterr().out
    assert len(said.splitlines()) < 60 and max(map(len, said.splitlines())) <= 100
    assert "19,995 more" in " ".join(said.split())


def test_the_year_can_be_chosen(capsys):
    main(["check", str(shared_folder("studies") / "northsea-years"), "--year", "2018"])
    said = " ".join(capsys.readouterr().out.split())
    assert "In 2018 they caught" in said and "biomass from the table of biomass" in said


def test_every_fault_is_listed_once_though_a_table_cannot_be_read(tmp_path):
    accounts = ACCOUNTS.replace("1000,1000", "many,1000").replace("500,400", "some,-400")
    landings = LANDINGS.replace("south", "suoth").replace("(t)", "(EUR)")
    write(tmp_path, stocks="price,growth\n4,0.5", accounts=accounts, landings=landings)
    places = [
        "stocks.csv",
        "accounts.csv, row 2, column 'effort'",
        "accounts.csv, row 3, column 'effort'",
        "accounts.csv, row 3, column 'cost'",
        "landings.csv, column 'landings'",
        "landings.csv, row 4, column 'fleet'",
    ]
    found = refusal(tmp_path)
    assert len(found) == len(places)
    assert all(any(place in line for line in found) for place in places)


def test_a_missing_table_hides_no_other_fault(tmp_path):
    gap = "year,catch (t)\n2020,5\n2022,6"
    write(tmp_path, landings=None, stocks=STOCKS.replace("9000", "lots"), series=gap)
    found = refusal(tmp_path)
    assert len(found) == 3
    assert all(said in " ".join(found) for said in ("no file landings.csv", "'lots'", "2021"))


@pytest.mark.parametrize("name", ["inrh", "studies/mixed", "studies/example"])
def test_the_search_finds_no_fault_in_a_sound_study(name):
    assert faults(ROOT / "data" / name, ValueError("given")) == ["given"]


def test_a_column_of_faults_is_cut_short(tmp_path):
    rows = "\n".join(f"boat {k},bream,0.001,dear" for k in range(3000))
    write(tmp_path, accounts=None, landings=None, fleets=f"fleet,stock,q,cost (EUR/day)\n{rows}")
    assert len(refusal(tmp_path)) <= 6


def test_it_needs_no_matplotlib(tmp_path):
    code = "import sys; sys.modules['matplotlib'] = None; from fishlib.cli import main; main()"
    command = [sys.executable, "-c", code, "check", str(write(tmp_path)), "--language", "fr"]
    assert "Aucun chiffre" in subprocess.check_output(command, encoding="utf-8")


def test_the_reports_last_page_is_the_same_text(tmp_path):
    (study := tmp_path / "study").mkdir()
    write(study, scenarios="scenario,licences\nplan,60")
    page = write_report(study, tmp_path / "report", Settings(draws=0)).read_text(encoding="utf-8")
    said = [block.text for block in blocks(study) if isinstance(block, Text)]
    assert len(said) > 6 and all(escape(text) in page for text in said)
