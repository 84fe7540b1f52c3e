"""Whether a rebuilt table or figure says anything other than the committed one.

Processors round differently, so the same code gives other eighth digits on another machine. That is
no change, and must not show as one in git.
"""

import csv
import math
from pathlib import Path
from statistics import median

RELATIVE = 1e-5
OF_MEDIAN = 1e-8  # of its column: a number this small is zero but for rounding
SHADES = 8  # of 255, by which the smoothed edge of a line may differ


def table_changes(new: Path, old: Path) -> list[str]:
    """How two CSV files differ. Text must agree exactly, and numbers within the tolerances."""
    try:
        new_columns, old_columns = _columns(new), _columns(old)
    except (ValueError, csv.Error):
        if new.read_bytes() == old.read_bytes():
            return []
        return [f"{new.name} is not a table"]
    if _shape(new_columns) != _shape(old_columns):
        return [f"{new.name} has another shape"]
    return [
        f"{new.name} differs in column {column[0]!r}"
        for column, committed in zip(new_columns, old_columns, strict=True)
        if column != committed and not _same_numbers(column, committed)
    ]


def same_picture(new: Path, old: Path) -> bool:
    """Whether two PNG files look alike, however they were compressed."""
    if new.read_bytes() == old.read_bytes():
        return True
    import numpy as np
    from PIL import Image, ImageChops

    try:
        a, b = (Image.open(file).convert("RGBA") for file in (new, old))
    except (OSError, SyntaxError):
        return False
    return a.size == b.size and bool(np.max(ImageChops.difference(a, b).getextrema()) <= SHADES)


def _columns(file: Path) -> list[tuple[str, ...]]:
    """Each starts with its title. Rows of unequal length are a `ValueError`."""
    with file.open(encoding="utf-8", newline="") as text:
        return list(zip(*csv.reader(text), strict=True))


def _shape(columns: list[tuple[str, ...]]) -> list[tuple[str, int]]:
    return [(column[0], len(column)) for column in columns]


def _same_numbers(new: tuple[str, ...], old: tuple[str, ...]) -> bool:
    sizes = [abs(number) for number in map(_number, old) if math.isfinite(number)]
    least = OF_MEDIAN * median(sizes or [0])
    return all(
        a == b or math.isclose(_number(a), _number(b), rel_tol=RELATIVE, abs_tol=least)
        for a, b in zip(new, old, strict=True)
    )


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan
