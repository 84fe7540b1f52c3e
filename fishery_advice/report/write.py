"""Make a study's report: `report.html`, `results.xlsx`, and its tables and figures."""

from collections.abc import Callable, Sequence
from pathlib import Path

import pandas as pd
from tqdm import tqdm

from fishery_advice.report import french, spread
from fishery_advice.report.analysis import Analysis, Settings
from fishery_advice.report.cautions import warnings
from fishery_advice.report.details import details
from fishery_advice.report.document import Block, as_page
from fishery_advice.report.first_page import first_page
from fishery_advice.report.inputs import source
from fishery_advice.report.results import Results
from fishery_advice.report.saved import load
from fishery_advice.report.sheets import sheets
from fishlib.drawing import canvas


class Report:
    """`saved` names files of work that other jobs have done. `advance` hears of each new draw."""

    def __init__(
        self,
        study: Path,
        settings: Settings,
        saved: Sequence[Path] = (),
        advance: Callable[[int], object] = int,
    ) -> None:
        done = load(saved, study, settings)
        self.analysis = analysis = done.analysis or Analysis(study, settings)
        self._fits = done.fits
        pieces = list(done.pieces) or spread.draw(analysis, range(settings.draws), advance)
        self.spread = spread.Spread(analysis, pieces)
        w = analysis.w
        for k, reason in self.spread.failures.items():
            analysis.notes.append(w("Draw {k} failed: {why}.", k=k, why=w.note(reason)))

    def first_page(self) -> list[Block]:
        return [source(self.analysis), *first_page(self.analysis, self.spread)]

    def details(self) -> list[Block]:
        return details(self.analysis, self.spread, self._fits)

    def save(self, folder: Path) -> Path:
        analysis, w, results = self.analysis, self.analysis.w, Results(folder, ["png"])
        name = analysis.path.resolve().name if analysis.path.is_dir() else analysis.path.stem
        title = w("Fishery report: {name}", name=name)
        canvas.use_style()  # for the resolution at which figures are saved
        page = as_page(title, w.language, self.first_page(), self.details(), results)
        for sheet in sheets(analysis, self.spread):
            results.table(*sheet)
        said = [source(analysis), *warnings(analysis, self.spread)]
        lines = [*(each.text for each in said), *analysis.notes]
        first = {w("read first"): pd.DataFrame({title.replace("\u00a0", " "): lines})}
        results.workbook(first, french.translated if w.language == "fr" else None)
        (folder / "report.html").write_text(page, encoding="utf-8")
        return folder / "report.html"


def write_report(study: Path, folder: Path, settings: Settings) -> Path:
    if study.resolve() == folder.resolve():
        raise ValueError(f"{folder} is the study itself: choose another folder for the report")
    # The steps before and after the draws count as a quarter of them each.
    step = max(settings.draws, 4) // 4
    form = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}"
    with tqdm(
        total=settings.draws + 2 * step, desc="reading and fitting", bar_format=form, leave=False
    ) as bar:

        def advance(draws: int) -> None:
            bar.set_description_str("drawing", refresh=False)
            bar.update(draws + step * (bar.n == 0))

        report = Report(study, settings, advance=advance)
        bar.n = settings.draws + step
        bar.set_description_str("writing")
        return report.save(folder)
