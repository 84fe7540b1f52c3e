"""The page that stands alone: the answer, its picture, the options, and how far to trust them."""

from collections.abc import Iterator

from fishery_advice.report import cautions, long_run
from fishery_advice.report.analysis import Analysis
from fishery_advice.report.answer import answer, pictured
from fishery_advice.report.charts import draw_paths
from fishery_advice.report.choices import compared, what_it_is
from fishery_advice.report.document import Block, Picture, Text
from fishery_advice.report.spread import Spread
from fishery_advice.report.trends import draw_trends, trends


def first_page(analysis: Analysis, spread: Spread) -> list[Block]:
    w = analysis.w
    blocks: list[Block] = [*cautions.before_all(analysis, spread)]
    if not cautions.gives_advice(analysis, spread):
        blocks += _what_the_data_show(analysis)
    elif analysis.ways:
        blocks += [answer(analysis), cautions.how_sure(analysis, spread)]
        blocks.append(_picture(analysis, spread))
        blocks += compared(analysis, spread)
    else:
        blocks += [Text(w("why_no_forecast"), "lead"), Text(w("title_of_the_long_run"), "heading")]
        blocks += long_run.summary(analysis, spread)
    if trust := list(cautions.how_far_to_trust(analysis, spread)):
        blocks += [Text(w("How far to trust it"), "heading"), *trust]
    return blocks


def _picture(analysis: Analysis, spread: Spread) -> Picture:
    w = analysis.w
    caption = w("meaning_of_target_and_income")
    if spread.has_paths:
        caption += " " + w("meaning_of_bands", level=w.percent(spread.level))
    if analysis.free in (options := pictured(analysis)):
        caption += " " + what_it_is(analysis, analysis.free)
    figure = draw_paths(analysis, options, analysis.deciding(), spread)
    return Picture("answer_chart", figure, caption)


def _what_the_data_show(analysis: Analysis) -> Iterator[Block]:
    w, fits = analysis.w, analysis.study.fits
    series = {name: fits[name].series for name in analysis.shown_fits()}
    if not series:
        return
    yield Text(w("What the data do show"), "heading")
    for name, table in series.items():
        yield Text(name + w(": ") + trends(table, analysis.units.biomass, w), "lead")
    yield Picture("series_chart", draw_trends(series, w), w("caption_of_the_series"))
