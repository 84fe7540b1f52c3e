"""Panels of lines and bars, in one style that is safe for colour-blind readers."""

import io
from collections.abc import Callable, Mapping, Sequence
from functools import wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import matplotlib.style
import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backend_bases import RendererBase
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.markers import TICKDOWN, TICKLEFT
from matplotlib.ticker import EngFormatter, FuncFormatter, LogLocator, NullLocator

from fishlib.drawing.panel import Panel
from fishlib.games.outcome import readable

STYLE = Path(__file__).with_name("style.mplstyle")
WIDTH = 8.4  # inches
GREY = "#666666"
Drawing = TypeVar("Drawing", bound=Callable[..., Any])


class Picture(Figure):
    """A figure that a notebook can show, though pyplot knows nothing of it."""

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png", dpi=100)
        return image.getvalue()


class _MinorMarks(Artist):
    """The small marks between the decades of a logarithmic axis.

    They are the markers of one line. As ticks, each would be five artists, four of them unseen.
    """

    def __init__(self, axis: Axis) -> None:
        super().__init__()
        self.axis = axis
        self.set(in_layout=False, zorder=axis.get_zorder())

    def draw(self, renderer: RendererBase) -> None:
        if self.axis.get_scale() != "log":
            return
        low, high = sorted(self.axis.get_view_interval())
        places = np.asarray(LogLocator(subs="auto", numticks=9).tick_values(low, high))
        places = places[(low <= places) & (places <= high)]
        ax, edge = self.axis.axes, np.zeros(len(places))
        look: dict[str, Any] = {"ls": "", "ms": 2, "mew": 0.6, "color": "black"}
        if self.axis is ax.xaxis:
            look |= {"marker": TICKDOWN, "transform": ax.get_xaxis_transform()}
            Line2D(places, edge, **look).draw(renderer)
        else:
            look |= {"marker": TICKLEFT, "transform": ax.get_yaxis_transform()}
            Line2D(edge, places, **look).draw(renderer)


def use_style() -> None:
    matplotlib.style.use(STYLE)


def styled(draw: Drawing) -> Drawing:
    """Draw in our style, and leave the caller's settings for matplotlib as they were."""

    @wraps(draw)
    def drawn(*given: Any, **named: Any) -> Any:
        with matplotlib.style.context(STYLE):
            return draw(*given, **named)

    return cast(Drawing, drawn)


def colour(number: int) -> str:
    """A colour of the style by its value. A name like "C1" would be looked up only when saving."""
    return to_hex(f"C{number}")


def panels(
    count: int, columns: int | None = None, height: float = 3.1
) -> tuple[Figure, list[Axes]]:
    """An empty figure with `count` panels, three to a row unless `columns` says otherwise."""
    columns = columns or (2 if count == 4 else min(count, 3))
    rows = -(-count // columns)
    size = (WIDTH if columns > 1 else 6.2, height + (rows - 1) * (height - 0.5))
    figure = Picture(figsize=size, layout="constrained")
    axes = [figure.add_subplot(rows, columns, k + 1, axes_class=Panel) for k in range(count)]
    for ax in axes:
        ax.locator_params(nbins=5)
    return figure, axes


def lines(
    tables: Mapping[str | tuple[str, str], pd.DataFrame | pd.Series],
    xlabel: str,
    *,
    log: str = "",
    dots: Sequence[str] = (),
    columns: int | None = None,
) -> Figure:
    """A panel per table, with a line per column against the index, and one legend for all.

    A table's key is its y label, or a pair of a title and a y label. `log` holds "x", "y" or
    both. The series named in `dots` are drawn as points. A series keeps its look in all panels.
    """
    figure, axes = panels(len(tables), columns)
    frames = {key: pd.DataFrame(table) for key, table in tables.items()}
    names = list(dict.fromkeys(name for frame in frames.values() for name in frame))
    cycle = list(matplotlib.rcParams["axes.prop_cycle"])
    for ax, (key, frame) in zip(axes, frames.items(), strict=True):
        for name, series in frame.items():
            look = dict(cycle[names.index(name) % len(cycle)])
            if name in dots:
                look |= {"linestyle": "", "marker": "osD^"[list(dots).index(name) % 4], "zorder": 3}
            ax.plot(series.dropna(), label=short(name), **look)
        title, ylabel = key if isinstance(key, tuple) else ("", key)
        ax.set(title=short(title), xlabel=xlabel, ylabel=ylabel)
        logarithmic(ax, log)
    if len(names) > 1:
        legend(figure)
    return figure


def bars(tables: Mapping[str, pd.DataFrame]) -> Figure:
    """A panel per table, keyed by its x label, with a group of horizontal bars for each row."""
    longest = max(table.size for table in tables.values())
    figure, axes = panels(len(tables), height=max(2.6, 1.2 + 0.2 * longest))
    rows = next(iter(tables.values())).index
    for ax, (xlabel, table) in zip(axes, tables.items(), strict=True):
        thickness = 0.8 / table.shape[1]
        for k, (name, values) in enumerate(table.items()):
            places = np.arange(len(table)) - 0.4 + (k + 0.5) * thickness
            ax.barh(places, values, thickness, label=short(name), color=colour(k))
        ax.set_yticks(range(len(table)), table.index.map(short))
        first = ax.get_subplotspec().is_first_col()  # type: ignore[union-attr]
        ax.tick_params(axis="y", length=0, labelleft=first or not table.index.equals(rows))
        ax.set(xlabel=xlabel, ylim=(len(table) - 0.5, -0.5))
        ax.grid(axis="y", visible=False)
    if any(table.shape[1] > 1 for table in tables.values()):
        legend(figure)
    return figure


def short(name: object) -> str:
    """A name cut to what a title or a legend has room for."""
    text = str(name)
    return text if len(text) <= 30 else f"{text[:29]}…"


def logarithmic(ax: Axes, which: str) -> None:
    for name, axis in [("x", ax.xaxis), ("y", ax.yaxis)]:
        if name in which:
            ax.set(**{f"{name}scale": "log"})
            axis.set_major_formatter(FuncFormatter(lambda value, _: readable(value)))
            axis.set_minor_locator(NullLocator())
            ax.add_artist(_MinorMarks(axis))


def in_words(axis: Axis) -> None:
    """Write large ticks as "2.5 M", or "300 k", where matplotlib would put 1e6 in a corner."""
    large = max(map(abs, axis.get_view_interval())) >= 1e5
    words = EngFormatter()
    axis.set_major_formatter(
        FuncFormatter(lambda x, _: words(x) if large and x >= 1 else readable(x))
    )


def mark(ax: Axes, label: str, *, x: float | None = None, y: float | None = None) -> None:
    """A thin reference line across a panel, named beside the line."""
    look: dict[str, Any] = {"color": GREY, "linewidth": 0.9, "linestyle": "-", "zorder": 1.5}
    text: dict[str, Any] = {"color": GREY, "fontsize": 8, "textcoords": "offset points"}
    if y is not None:
        ax.axhline(y, **look)
        ax.annotate(label, (1, y), (-2, 3), ("axes fraction", "data"), ha="right", **text)
    if x is not None:
        ax.axvline(x, **look)
        ax.annotate(label, (x, 1), (3, -2), ("data", "axes fraction"), va="top", **text)


def legend(figure: Figure) -> None:
    """One legend under the panels, where it can cover nothing."""
    entries: dict[str, Any] = {}
    for ax in figure.axes:
        artists: list[Any] = [*ax.get_lines(), *ax.containers, *ax.collections]
        for artist in artists:
            label = str(artist.get_label())
            if not label.startswith(("_child", "_container", "_nolegend")):
                entries.setdefault(label, artist)
    for old in list(figure.legends):
        old.remove()
    room = figure.get_figwidth() * 14.5  # in characters
    in_one_row = sum(len(label) + 9 for label in entries) <= room
    columns = len(entries) if in_one_row else max(1, int(room / (max(map(len, entries)) + 9)))
    figure.legend(entries.values(), entries.keys(), loc="outside lower center", ncols=columns)
