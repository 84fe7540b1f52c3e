"""Work that one job hands on to others, so that nothing is fitted or drawn twice."""

import pickle
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from fishery_advice.report.analysis import Analysis, Settings
from fishery_advice.report.document import Picture
from fishery_advice.report.spread import Piece


class Work(NamedTuple):
    analysis: Analysis | None = None
    pieces: tuple[Piece, ...] = ()
    fits: tuple[Picture, ...] = ()  # already drawn

    def save(self, file: Path) -> None:
        file.write_bytes(pickle.dumps(self))


def load(files: Iterable[Path], study: Path, settings: Settings) -> Work:
    """The work in files that the pipeline wrote; none, if it was for another study or settings."""
    parts: list[Work] = [pickle.loads(file.read_bytes()) for file in files]
    analysis = next((part.analysis for part in parts if part.analysis), None)
    if not analysis or (analysis.path.resolve(), analysis.settings) != (study.resolve(), settings):
        return Work()
    pieces = tuple(piece for part in parts for piece in part.pieces)
    return Work(analysis, pieces, tuple(fit for part in parts for fit in part.fits))
