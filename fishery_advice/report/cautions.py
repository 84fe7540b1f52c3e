"""How far to trust a report. The page, the workbook and the explorer all say these."""

from collections.abc import Iterator
from importlib.resources import files

import numpy as np
import pandas as pd

from fishery_advice.assessment.draws import BELOW_CATCH
from fishery_advice.assessment.state_space import StateSpaceFit
from fishery_advice.report import trust
from fishery_advice.report.analysis import Analysis
from fishery_advice.report.answer import recommended
from fishery_advice.report.choices import at_known_risk, risks_in_words
from fishery_advice.report.document import Text
from fishery_advice.report.spread import USUAL_LUCK, Spread
from fishery_advice.study.load import contents_of

RECORDS = files(__package__) / "track_record"  # as benchmarks/track_record.py measured them
SOARING = 2  # times the first year's catch


def gives_advice(analysis: Analysis, spread: Spread) -> bool:
    return analysis.advises and len(spread.failures) <= trust.MANY_FAILED * spread.made


def warnings(analysis: Analysis, spread: Spread) -> Iterator[Text]:
    """All of them, the gravest first."""
    yield from before_all(analysis, spread)
    yield from how_far_to_trust(analysis, spread)
    if gives_advice(analysis, spread):
        yield from about_the_long_run(analysis)


def before_all(analysis: Analysis, spread: Spread) -> Iterator[Text]:
    """What a reader must know before the answer, or in its place."""
    w, failed = analysis.w, f"{len(spread.failures)} / {spread.made}"
    if any("simulated" in text for texts in analysis.study.remarks.values() for text in texts):
        yield Text(w("data_are_simulated"), "caution")
    if not analysis.advises:
        yield Text(w("no_advice_from_these_data"), "stop")
    elif not gives_advice(analysis, spread):
        if BELOW_CATCH in spread.failures.values():
            yield Text(w("no_advice_as_draws_are_below_the_catch", failed=failed), "stop")
        else:
            yield Text(w("no_advice_as_draws_failed", failed=failed), "stop")
    for stocks, reason in _graded(analysis, "unusable"):
        yield Text(w("no_advice_on_stocks", stocks=stocks, reason=reason), "stop")


def how_far_to_trust(analysis: Analysis, spread: Spread) -> Iterator[Text]:
    """The track record, and the cautions that bear on the answer."""
    w, study = analysis.w, analysis.study
    if gives_advice(analysis, spread):
        yield Text(" ".join(_track_record(analysis)))
        for sentences in (_what_is_left_out(analysis, spread), _about_the_options(analysis)):
            if paragraph := " ".join(sentences):
                yield Text(paragraph, "caution")
    for stocks, reason in _graded(analysis, "weak"):
        yield Text(w("only_a_rough_guide", stocks=stocks, reason=reason), "caution")
    yield from _where_the_model_strays(analysis)
    of_fits = tuple(f"{name}: " for name in study.fits)
    if notes := sum(not note.startswith(of_fits) for note in set(contents_of(study).notes)):
        yield Text(w("count_of_notes", notes=notes), "small")


def how_sure(analysis: Analysis, spread: Spread) -> Text:
    """The short of it, which follows the answer."""
    w, j = analysis.w, analysis.ranked[0]
    where, record = _record(analysis)
    said = [w("how_sure", where=where, verdict=w(record.loc[("biomass", 1), "verdict"]))]
    if risks := risks_in_words(analysis, spread):
        each = (
            w("{risk} under {name}", risk=risks[name], name=w.quoted(name))
            for name in [analysis.usual, *recommended(analysis)]
        )
        said.append(w("risk_on_the_way", risks=w.listed(each)))
    if analysis.verdicts[j].grade == "weak":
        said.append(w("assessment_is_weak", stock=analysis.names[j]))
        if risks:
            first = spread.arrays[analysis.usual, "B/Bmsy path"][:, 0, j]
            low, high = map(w.percent, spread.ends(first))
            said.append(w("range_behind_the_risk", low=low, high=high))
    return Text(" ".join(said))


def _record(analysis: Analysis) -> tuple[str, pd.DataFrame]:
    """Where forecasts were tested, and their scores: the study's own, or else the North Sea's."""
    where, record = analysis.w("on this fishery's own past"), analysis.track_record
    if record is None:
        where = analysis.w("in_a_study_of_the_north_sea")
        record = pd.read_csv(RECORDS / "fleets.csv", index_col=[0, 1])
    return where, record.replace(" than no change", "", regex=True)


def _track_record(analysis: Analysis) -> Iterator[str]:
    w, (where, record) = analysis.w, _record(analysis)
    verdicts = w.listed(
        w("verdict_on_a_forecast", verdict=w(verdict), quantity=w(quantity))
        for quantity, verdict in record["verdict"].xs(1, level="years ahead").items()
    )
    errors = w.listed(
        w("{error} in year {year}", error=w.percent(np.expm1(error)), year=year)
        for year, error in record.loc["biomass", "error"].items()
    )
    yield w("record_of_forecasts", where=where, verdicts=verdicts, errors=errors)
    sources = analysis.calibration.sources.values()
    if any(isinstance(each, StateSpaceFit) and not trust.is_too_narrow(each) for each in sources):
        stocks = pd.read_csv(RECORDS / "stocks.csv", index_col=0)
        _, status = stocks.loc["the same, cross-validated", "90% intervals that hold"].split(", ")
        yield w("record_of_fits", share=w.percent(int(status.rstrip("%")) / 100))
    grades = np.array([verdict.grade for verdict in analysis.verdicts])
    if sound := w.listed(np.array(analysis.names)[grades == "sound"], 3):
        yield w("fits_are_sound", stocks=sound)
    yield w("what_is_taken_as_right")
    if analysis.study.today:
        yield w("profit_has_an_assumed_cost")


def _what_is_left_out(analysis: Analysis, spread: Spread) -> Iterator[str]:
    """Of the ranges and the risks."""
    w, sources = analysis.w, analysis.calibration.sources
    names = np.array(analysis.names)[analysis.trusted]
    if exact := w.listed((name for name in names if name not in sources), 3):
        yield w("stocks_taken_as_exact", exact=exact)
    if narrow := w.listed((name for name in names if trust.is_too_narrow(sources.get(name))), 3):
        yield w("fit_is_too_narrow", narrow=narrow)
    if not spread.has_paths:
        return
    if not analysis.calibration.process_error[analysis.trusted].all():
        yield w("luck_is_assumed", luck=w.percent(USUAL_LUCK))
    if not at_known_risk(analysis, spread).any():
        yield w("risk_is_withheld")


def _about_the_options(analysis: Analysis) -> Iterator[str]:
    w, options = analysis.w, analysis.options.items()
    if doubtful := w.listed(np.array(analysis.names)[~analysis.trusted]):
        yield w("doubtful_stocks_are_left_out", doubtful=doubtful)
        if not analysis.apart:
            yield w("Income cannot, and is the less sure.")
    if not analysis.knows_today:
        yield w("todays_fishing_is_unknown")
    if analysis.ways:
        if any(analysis.ways[name].has_chokes for name in recommended(analysis)):
            yield w("cuts_are_a_what_if")
        first, last = analysis.catches(analysis.usual)[[0, -1]]
        if last > SOARING * first > 0:
            yield w("catch_would_soar", times=w.number(last / first, 1))
    if outside := [w.quoted(name) for name, each in options if not each.is_a_measure]:
        yield w("options_that_are_no_measures", names=w.listed(outside, 3))
    if broken := [w.quoted(name) for name, each in options if getattr(each.policy, "notes", ())]:
        yield w("quota_is_not_kept", names=w.listed(broken))
    if analysis.left_out:
        yield w("options_without_an_answer", names=w.listed(map(w.quoted, analysis.left_out)))


def _where_the_model_strays(analysis: Analysis) -> Iterator[Text]:
    w, study, unit = analysis.w, analysis.study, analysis.units.biomass
    notable = trust.is_off(study, analysis.whole, trust.NOTABLE)
    settled = analysis.whole.mortality * analysis.whole.biomass
    for j in [j for j in analysis.ranked if notable[j]][:2]:
        seen, model = w.amount(study.catch[j], unit), w.amount(settled[j], unit)
        text = w("model_is_far_from_the_catch", stock=analysis.names[j], seen=seen, model=model)
        yield Text(text, "caution")


def about_the_long_run(analysis: Analysis) -> Iterator[Text]:
    w, study, names = analysis.w, analysis.study, np.array(analysis.names)
    held = study.fishery.fleets.min_effort.any(axis=1)
    if fleets := w.listed(np.array(study.fishery.fleets.names)[held]):
        yield Text(w("some_fishing_is_held", fleets=fleets), "caution")
    above = (study.biomass > 2.000001 * analysis.msy.biomass) & analysis.trusted
    if study.today and above.any():
        yield Text(w("biomass_is_above_capacity", stocks=w.listed(names[above])), "caution")
    if (leap := analysis.leap) and leap.who:
        yield Text(w("extinction_would_pay", who=leap.who, stocks=w.listed(leap.lost)), "caution")


def _graded(analysis: Analysis, grade: str) -> Iterator[tuple[str, str]]:
    """The stocks of a grade, with the reason. Stocks with the same trouble share a line."""
    w, groups = analysis.w, dict[str, list[str]]()
    for j in analysis.ranked:
        if analysis.verdicts[j].grade == grade:
            groups.setdefault(analysis.verdicts[j].explained(w), []).append(analysis.names[j])
    if len(groups) > 2:  # with many different reasons, the first stock's speaks for all
        reason, (first, *_) = next(iter(groups.items()))
        everyone = [name for names in groups.values() for name in names]
        groups = {w("for {first}, {reason}", first=first, reason=reason): everyone}
    return ((w.listed(names), reason) for reason, names in groups.items())
