"""Axes and texts that do not repeat their work once their figure is finished.

To lay a panel out and draw it, matplotlib places and measures the same ticks up to twenty times:
for the ticks themselves, the axis's label, the spine and the title, in each of two passes of the
layout and for each file. The methods that do it are private. If a later matplotlib renames them,
figures are only slower.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import XAxis, YAxis
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import FixedFormatter
from matplotlib.transforms import Bbox


class _Remembering:
    """Outside `finished`, it remembers nothing."""

    axes: Any
    remembered: dict[object, Any] | None = None

    def _once(self, question: object, answer: Callable[[], Any]) -> Any:
        if self.remembered is None:
            return answer()
        key = (question, self.axes.viewLim.bounds)
        if key not in self.remembered:
            self.remembered[key] = answer()
        return self.remembered[key]


class _Axis(_Remembering):
    """The part that the two axes share."""

    major: Any

    def get_majorticklocs(self) -> Any:
        """A locator also names a place beyond each end, for a tick that is built and not drawn."""
        places = np.asarray(super().get_majorticklocs())  # type: ignore[misc]
        labels_go_by_rank = isinstance(self.major.formatter, FixedFormatter)
        if self.remembered is None or labels_go_by_rank:
            return places
        low, high = sorted(self.get_view_interval())  # type: ignore[attr-defined]
        slack = 1e-9 * (high - low)
        return places[(low - slack <= places) & (places <= high + slack)]

    def _update_ticks(self) -> Any:
        return self._once("ticks", super()._update_ticks)  # type: ignore[misc]

    def _get_ticklabel_bboxes(self, ticks: list[Any], renderer: Any = None) -> Any:
        measure = partial(super()._get_ticklabel_bboxes, ticks, renderer)  # type: ignore[misc]
        return self._once((renderer, self.axes.bbox.bounds), measure)


class _XAxis(_Axis, XAxis):
    pass


class _YAxis(_Axis, YAxis):
    pass


class Panel(_Remembering, Axes):
    def _init_axis(self) -> None:
        """As in `Axes`, but for the classes."""
        self.xaxis, self.yaxis = _XAxis(self, clear=False), _YAxis(self, clear=False)
        self.spines["bottom"].register_axis(self.xaxis)
        self.spines["top"].register_axis(self.xaxis)
        self.spines["left"].register_axis(self.yaxis)
        self.spines["right"].register_axis(self.yaxis)

    def get_tightbbox(self, *given: Any, **named: Any) -> Any:
        """The panel with its labels. They need the same margins, wherever the layout moves it."""
        measure: Callable[[], Any] = partial(super().get_tightbbox, *given, **named)
        if not named.get("for_layout_only") or self.get_aspect() != "auto":
            return measure()
        margins = self._once(given, lambda: measure().extents - self.bbox.extents)
        return Bbox.from_extents(*(self.bbox.extents + margins))


class _FinishedText(Text):
    layouts: dict[object, Any]

    def _get_layout(self, renderer: Any) -> Any:
        """How the letters lie depends on what draws them, and not on where the text stands."""
        key = (renderer, self.get_text())
        if key not in self.layouts:
            self.layouts[key] = super()._get_layout(renderer)  # type: ignore[misc]
        return self.layouts[key]


@contextmanager
def finished(figure: Figure) -> Iterator[None]:
    """In this block the figure may be laid out and saved, but must not be edited."""
    parts = [part for ax in figure.axes for part in (ax, ax.xaxis, ax.yaxis)]
    ours = [part for part in parts if isinstance(part, _Remembering)]
    for part in ours:
        part.remembered = {}
    # matplotlib makes its own texts, and offers no way to choose their class beforehand.
    texts: set[Any] = set(figure.findobj(lambda artist: type(artist) is Text))
    for text in texts:
        text.__class__, text.layouts = _FinishedText, {}
    try:
        yield
    finally:
        for part in ours:
            part.remembered = None
        for text in texts:
            text.__class__ = Text
            del text.layouts
