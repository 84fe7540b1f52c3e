"""What was understood of a study, as paragraphs and tables."""

from collections.abc import Iterator, Sequence

from fishery_advice.blocks import Table, Text
from fishery_advice.check.doubts import about_fleets, about_series, about_stocks
from fishery_advice.check.figures import Activity, activity_of, stated
from fishery_advice.check.fleets import fleets
from fishery_advice.check.scenario_doubts import about_scenarios
from fishery_advice.check.scenarios import sentence
from fishery_advice.check.stocks import are_usable, stocks
from fishery_advice.study.load import Study, calibration_of, contents_of
from fishery_advice.words import Words

MAX_NOTES, MAX_REMARKS = 30, 4


def understood(study: Study, notes: Sequence[str], w: Words) -> Iterator[Text | Table]:
    """The doubts are its texts of the kind "caution". They come last, where a terminal stops.

    The `notes` are shown as they are given, so they should be in the language of `w`.
    """
    calibration = calibration_of(study)
    activity = activity_of(calibration, are_usable(study))
    yield Text(_outline(study, activity, w))
    yield from stocks(study, w)
    yield from fleets(study, activity, w)
    if study.scenarios:
        yield Text(w("Scenarios"), "heading")
    for name, scenario in study.scenarios.items():
        yield Text(sentence(name, scenario, calibration, w))
    yield from _remarks(study, w)
    yield from _notes(notes, w)

    yield Text(w("To check"), "heading")
    doubts = [
        *about_stocks(study, w),
        *about_series(study, w),
        *about_fleets(study, activity, w),
        *about_scenarios(study, w),
    ]
    yield from (Text(doubt, "caution") for doubt in doubts)
    if not doubts:
        yield Text(w("nothing_is_implausible"))


def _outline(study: Study, activity: Activity, w: Words) -> str:
    fishery = study.fishery
    stocks, fleets = len(fishery.community.names), w.whole(len(fishery.fleets.names))
    vessels = w.whole(fishery.fleets.count.sum())
    sizes = w(
        "Stocks: {stocks}. Fleets: {fleets}. Vessels: {vessels}.",
        stocks=stocks,
        fleets=fleets,
        vessels=vessels,
    )
    if not study.today:
        return sizes + w(" The fleets are described by their catchabilities.")
    year = contents_of(study).biology.timing.year
    when = w("In {year}", year=year) if year else w("In the base year")
    catch = float(activity.vessels @ activity.catch)
    revenue = float(activity.vessels @ activity.revenue)
    caught = stated(catch, w.measure(fishery.units.biomass, 0), w)
    earned = w.amount(revenue, fishery.units.money)
    return sizes + w(
        " {when} they caught {caught} of these stocks, and had a revenue of {earned}.",
        when=when,
        caught=caught,
        earned=earned,
    )


def _remarks(study: Study, w: Words) -> Iterator[Text]:
    if study.remarks:
        yield Text(w("Columns kept as remarks"), "heading")
    for title, texts in list(study.remarks.items())[:MAX_NOTES]:
        shown = list(texts[:MAX_REMARKS])
        if len(texts) > MAX_REMARKS:
            shown.append("…")
        yield Text(f"{w.quoted(title)}{w(':')} {' / '.join(shown)}", "small")


def _notes(notes: Sequence[str], w: Words) -> Iterator[Text]:
    if notes:
        yield Text(w("Notes"), "heading")
    yield from (Text(note, "small") for note in notes[:MAX_NOTES])
    if (rest := len(notes) - MAX_NOTES) > 0:
        yield Text(
            w("There are {rest} more, in the report's workbook.", rest=rest),
            "small",
        )
