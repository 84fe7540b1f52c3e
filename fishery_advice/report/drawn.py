"""A figure as the contents of its files, and the numbers behind it."""

import io
from collections.abc import Iterable
from typing import Any, NamedTuple

import pandas as pd
from matplotlib import rcParams
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.container import BarContainer
from matplotlib.figure import Figure

from fishlib.drawing.canvas import Picture
from fishlib.drawing.panel import finished

# Each format's options. The usual compression takes half as long again, and saves only a tenth.
FORMATS: dict[str, dict[str, Any]] = {
    "png": {"metadata": {"Software": None}, "pil_kwargs": {"compress_level": 3}},
    "pdf": {"metadata": {"CreationDate": None}},
}


class Drawn(NamedTuple):
    """Unlike a figure, it can be handed on to another job."""

    files: dict[str, bytes]  # by format
    width: int  # in a browser's pixels


def drawn(figure: Figure | Drawn, formats: Iterable[str] = FORMATS) -> Drawn:
    if isinstance(figure, Drawn):
        return figure
    files = {}
    if isinstance(figure, Picture):  # texts are then measured once, for the layout and the PNG
        FigureCanvasAgg(figure)
        if rcParams["savefig.dpi"] != "figure":
            figure.set_dpi(rcParams["savefig.dpi"])
    with finished(figure):
        fix_layout(figure)
        for name in formats:
            file = io.BytesIO()
            figure.savefig(file, format=name, **FORMATS[name])
            files[name] = file.getvalue()
    return Drawn(files, round(figure.get_figwidth() * 96))


def fix_layout(figure: Figure) -> None:
    """Lay a figure out once, and not again at each save."""
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        figure.set_layout_engine(None)


def numbers(figure: Figure) -> pd.DataFrame:
    """Every point of a figure's lines and bars, with its panel and series."""
    parts = []
    for ax in figure.axes:
        panel = ": ".join(filter(None, [ax.get_title("left"), ax.get_ylabel() or ax.get_xlabel()]))
        series: list[tuple[Any, Any, Any]] = [
            (line.get_label(), line.get_xdata(), line.get_ydata())
            for line in ax.get_lines()
            if line.get_transform() == ax.transData
        ]
        for group in ax.containers:
            if isinstance(group, BarContainer):
                rows = ax.yaxis.get_major_formatter().format_ticks(list(ax.get_yticks()))
                series.append((group.get_label(), group.datavalues, rows))
        for label, x, y in series:
            parts.append(pd.DataFrame({"panel": panel, "series": label, "x": x, "y": y}))
    return pd.concat(parts, ignore_index=True)
