"""The pages after the first: the stocks and options in detail, the long run, fits and inputs."""

from collections.abc import Iterator, Sequence

import numpy as np

from fishery_advice.assessment.pictures import draw_fit
from fishery_advice.report import long_run
from fishery_advice.report.analysis import Analysis
from fishery_advice.report.cautions import gives_advice
from fishery_advice.report.charts import draw_paths
from fishery_advice.report.choices import what_it_is
from fishery_advice.report.document import Block, Picture, Table, Text
from fishery_advice.report.french import translated
from fishery_advice.report.inputs import inputs
from fishery_advice.report.spread import Spread
from fishery_advice.report.status import stocks_today


def details(analysis: Analysis, spread: Spread, fits: Sequence[Picture]) -> list[Block]:
    """`fits` are the `fit_pictures`, if another job has drawn them."""
    blocks = [*stocks_today(analysis, spread), *_track_record(analysis)]
    if gives_advice(analysis, spread):
        blocks += _every_option(analysis)
        if analysis.ways:  # or else the long run is all there is, and is on the first page
            blocks += [
                Text(analysis.w("title_of_the_long_run"), "page"),
                *long_run.summary(analysis, spread),
            ]
        for part in (long_run.by_stock, long_run.by_fleet, long_run.regimes):
            blocks += part(analysis)
    if fits := fits or list(fit_pictures(analysis)):
        blocks += [Text(analysis.w("The assessments"), "heading"), *fits]
    return [*blocks, *inputs(analysis)]


def _every_option(analysis: Analysis) -> Iterator[Block]:
    w, share = analysis.w, analysis.w.percent(analysis.adjustment)
    yield Text(w("Every option"), "heading")
    yield from (Text(what_it_is(analysis, name), "small") for name in analysis.options)
    if not analysis.ways:
        return
    options = [name for name in analysis.ways if name != analysis.free]
    figure = draw_paths(analysis, options, analysis.deciding())
    yield Picture("paths_chart", figure, w("caption_of_every_path", share=share))


def _track_record(analysis: Analysis) -> Iterator[Block]:
    w, record = analysis.w, analysis.track_record
    if record is None:
        return
    cells = record[["error", "no change", "skill"]].map(lambda x: w.number(x, 0.01))
    cells["verdict"] = record["verdict"]
    yield Text(w("The track record"), "heading")
    yield Table(
        "track_record_chart",
        translated(cells.reset_index()) if w.language == "fr" else cells.reset_index(),
        w("caption_of_the_track_record"),
    )


def fit_pictures(analysis: Analysis) -> Iterator[Picture]:
    w, unit = analysis.w, analysis.units.biomass or analysis.w("the catch's unit")
    for number, name in enumerate(analysis.shown_fits(), 1):
        fit = analysis.study.fits[name]
        scatter = w.percent(float(np.min(fit.sigma)))
        caption = w("caption_of_a_fit", name=name, grade=w(fit.grade), scatter=scatter)
        status = fit.status() * (np.nan if fit.grade == "unusable" else 1)
        yield Picture(f"fit_{number}", draw_fit(fit, unit, w.language), caption, status)
