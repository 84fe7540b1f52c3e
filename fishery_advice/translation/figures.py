"""A figure's labels and ticks in French."""

from collections.abc import Mapping
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import Formatter

from fishery_advice.translation.fields import french_marks


class _FrenchTicks(Formatter):
    """Another formatter's ticks, in which 20,000 would be read as twenty."""

    def __init__(self, english: Formatter) -> None:
        self.english = english

    def __call__(self, x: float, pos: int | None = None) -> str:
        return french_marks(self.english(x, pos))

    def set_locs(self, locs: Any) -> None:
        self.english.set_locs(locs)

    def get_offset(self) -> str:
        return french_marks(self.english.get_offset())


def translate_ticks(figure: Figure) -> None:
    for ax in figure.axes:
        for axis in (ax.xaxis, ax.yaxis):
            axis.set_major_formatter(_FrenchTicks(axis.get_major_formatter()))


def translate_labels(figure: Figure, words: Mapping[str, str]) -> None:
    """Replace the titles and labels that are among `words`, whatever unit follows in brackets."""

    def new(text: object) -> str:
        name, bracket, unit = str(text).partition(" (")
        return words.get(str(text), words.get(name, name) + bracket + unit)

    for ax in figure.axes:
        ax.set(
            title=new(ax.get_title("left")),
            xlabel=new(ax.get_xlabel()),
            ylabel=new(ax.get_ylabel()),
        )
        for artist in [*ax.get_lines(), *ax.collections]:
            artist.set_label(new(artist.get_label()))
