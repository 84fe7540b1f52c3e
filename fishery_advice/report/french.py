"""The workbook's titles in French. The CSV files keep the English ones, for programs to rely on."""

import re

import pandas as pd

from fishery_advice.translation.catalogue import wording
from fishery_advice.translation.fields import MULTIPLES, UNITS

IN_UNITS = UNITS | MULTIPLES | {"year": "an"}
OURS = ("case", "grade", "quantity", "regime", "verdict", "given", "fit")  # not the user's texts


def translated(table: pd.DataFrame) -> pd.DataFrame:
    """A table with one row of titles and no index, as `writing.flat` gives it."""
    table = table.copy()
    if "subject" in table:
        table.loc[table["case"] == "rent", "subject"] = table["subject"].map(_title)
    for column in table.columns.intersection(OURS):
        table[column] = table[column].map(_title)
    return table.rename(columns=_title)


def _title(text: str) -> str:
    """A term, then perhaps a unit in brackets, and after a colon a name that stays as it is."""
    head, colon, name = text.partition(": ")
    term, bracket, unit = head.partition(" (")
    unit = re.sub(r"\w+", lambda word: IN_UNITS.get(word[0], word[0]), unit)
    unit = re.sub(r"\bde (?=[aeiouh])", "d'", unit)
    return wording("fr").get(term, term) + bracket + unit + colon + name
