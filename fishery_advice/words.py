"""Sentences in English or French, and numbers with no more digits than they deserve."""

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from fishery_advice.sheets import units
from fishery_advice.translation import fields
from fishery_advice.translation.catalogue import in_french, wording

LANGUAGES = ("en", "fr")
SCALES = {
    1: ("", ""),
    1e3: ("thousand ", "milliers de "),
    1e6: ("million ", "millions de "),
    1e9: ("billion ", "milliards de "),
}
FRENCH = fields.UNITS


class Measure(NamedTuple):
    """A unit in which some amounts read easily: multiply them by `factor`."""

    factor: float
    name: str

    def title(self, quantity: str) -> str:
        return f"{quantity} ({self.name})" if self.name else quantity


def _nearest(value: float) -> int:
    """Round so that an exact half goes the same way whatever the processor's last digits."""
    return round(round(value, 6))


class Words:
    """Call it with a sentence's id, or a few words of English, to get them in its language."""

    def __init__(self, language: str) -> None:
        if language not in LANGUAGES:
            raise ValueError(f"language must be one of {list(LANGUAGES)}, not {language!r}")
        self.language = language

    def __call__(self, key: str, /, **values: object) -> str:
        """An entry of `translation/wording/`, filled in. Spaces around the key are kept."""
        bare = key.strip(" ")
        return key.replace(bare, wording(self.language)[bare].format(**values))

    def either(self, english: str, french: str) -> str:
        return french if self.language == "fr" else english

    def note(self, text: str) -> str:
        """A note, warning or error, given in English. One that has no French is labelled."""
        if self.language == "en":
            return text
        return in_french(text) or f"(en anglais) {text}"

    def number(self, value: float, step: float | None = None) -> str:
        """To three digits, or to a multiple of `step` if that is coarser."""
        if not np.isfinite(value):
            return ""
        finest = 10 ** (np.floor(np.log10(abs(value))) - 2) if value else 1
        step = max(step or 0, finest)
        decimals = max(0, -round(np.log10(step)))
        text = f"{_nearest(value / step) * step:,.{decimals}f}".replace("-", "−")
        return self.either(text, fields.french_marks(text))

    def numbers(self, values: Iterable[float], step: float | None = None) -> list[str]:
        return [self.number(value, step) for value in values]

    def whole(self, count: float) -> str:
        """With all its digits."""
        text = f"{count:,.0f}"
        return self.either(text, fields.french_marks(text))

    def percent(self, share: float) -> str:
        return "" if np.isnan(share) else str(_nearest(100 * share)) + self.either("%", "\u202f%")

    def change(self, new: float, old: float) -> str:
        """Such as "+12%". From nothing, or from a loss, there is no such share."""
        if not old > 0 or np.isnan(new):
            return "?"
        text = self.percent(new / old - 1).replace("-", "−")
        return text if text.startswith(("−", "0")) else f"+{text}"

    def interval(
        self, value: float, ends: Iterable[float] | None, step: float | None = None
    ) -> str:
        """An estimate with its range, rounded to about a tenth of that range."""
        low, high = (np.nan, np.nan) if ends is None else ends
        if not high - low > 1e-9 * abs(value):
            return self.number(value, step)
        step = max(step or 0, 10 ** np.floor(np.log10((high - low) / 3)))
        step = min(step, 10 ** np.floor(np.log10(abs(value)))) if value else step
        value, low, high = (self.number(each, step) for each in (value, low, high))  # type: ignore[assignment]
        return f"{value} ({low}\u00a0{self.either('to', 'à')}\u00a0{high})"

    def measure(self, unit: str, largest: float) -> Measure:
        """Such as "billion Dh", for amounts up to `largest` that are in "thousand Dh"."""
        if not unit:
            return Measure(1, "")
        parsed = units.parse(unit)
        base = str(parsed._replace(size=1))
        base = self.either(base, FRENCH.get(base, base))
        scale = max(
            (s for s in SCALES if largest * parsed.size >= (1e5 if s == 1e3 else s)), default=1
        )
        words = self.either(*SCALES[scale])
        return Measure(parsed.size / scale, re.sub(r"de (?=[aeiouh])", "d'", words + base))

    def column(self, unit: str, largest: float) -> tuple[Measure, float]:
        """A measure for amounts that stand together, and the last digit that they share."""
        measure = self.measure(unit, largest)
        return measure, 10 ** (np.floor(np.log10(largest * measure.factor or 1)) - 2)

    def amount(self, value: float, unit: str) -> str:
        """In a sentence: "5.5 billion Dh", or "420,000 t"."""
        measure = self.measure(unit, abs(value))
        if measure.name.startswith(SCALES[1e3]):
            measure = self.measure(unit, 0)
        scaled = value * measure.factor
        number = self.number(scaled, 10 ** (np.floor(np.log10(abs(scaled) or 1)) - 1))
        name = (
            re.sub(r"^(million|milliard)s", r"\1", measure.name)
            if abs(scaled) < 2
            else measure.name
        )
        return f"{number}\u00a0{name}".strip("\u00a0")

    def quoted(self, name: str) -> str:
        return self.either(f"“{name}”", f"«\u00a0{name}\u00a0»")

    def listed(self, names: Iterable[str], most: int = 5) -> str:
        names = list(names)
        if len(names) > most:
            more = len(names) - most + 1
            names[most - 1 :] = [self.either(f"{more} others", f"{more} autres")]
        return self.either(" and ", " et ").join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
