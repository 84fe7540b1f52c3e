"""What the report was made from, so that a reader can check it and make it again."""

from collections.abc import Iterator
from importlib.metadata import version

import numpy as np

from fishery_advice.check.understood import understood
from fishery_advice.report.analysis import Analysis
from fishery_advice.report.document import Block, Text
from fishery_advice.sheets.fingerprints import fingerprint
from fishery_advice.study.load import contents_of


def source(analysis: Analysis) -> Text:
    w, made = analysis.w, f"fishlib {version('fishery-compendium')}"
    text = w("Made from {name} by {made}.", name=analysis.path.resolve().name, made=made)
    year = contents_of(analysis.study).biology.timing.year or np.max(analysis.study.year)
    if year > 0:  # it is NaN unless all stocks have one
        text += " " + w("today_is", year=int(year))
    return Text(text, "small")


def inputs(analysis: Analysis) -> Iterator[Block]:
    w, study, settings = analysis.w, analysis.study, analysis.settings
    yield Text(w("The inputs"), "heading")
    used = settings._replace(adjustment=analysis.adjustment)._asdict()
    given = " ".join(
        f"--{name.replace('_', '-')} {value}" for name, value in used.items() if value is not None
    )
    checked = w("checksum_and_options", checksum=fingerprint(analysis.path), given=given)
    yield Text(f"{source(analysis).text} {checked}", "small")
    yield from understood(study, analysis.notes, w)
