"""What a placeholder may hold. Each kind gives the French, or None if the text does not fit."""

import re
from collections.abc import Callable
from decimal import Decimal

UNITS = {
    "EUR": "euros",
    "days": "jours",
    "trips": "marées",
    "hours": "heures",
    "boats": "navires",
    "hooks": "hameçons",
}
MULTIPLES = {"thousand": "milliers de", "million": "millions de", "billion": "milliards de"}
NUMBER = r"[-+]?(\d+(,\d{3})*(\.\d+)?(e[-+]?\d+)?|inf|nan)%?"
STRING = r"""(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""  # as `repr` writes one
ITEM = rf"(?:{STRING}|[-\d.]+)"
NUMBERS = r"\d+(?:, \d+)*(?: and \d+ more)?"
POSITION = rf", (sheet|row|column) ({STRING}|{NUMBERS})"
POSITIONS = {"sheet": "feuille", "row": "ligne", "column": "colonne"}


def french_marks(digits: str) -> str:
    """A number's English marks made French: 1,234.5 gets a space and a decimal comma."""
    return digits.replace(",", "\u202f").replace(".", ",")


def number(text: str) -> str | None:
    """Written out in full, and with its thousands apart unless it could be a year."""
    if not re.fullmatch(NUMBER, text):
        return None
    if re.fullmatch(r"-?(\d{5,}(\.\d+)?|[\d.]+e[-+]0\d)", text):
        text = f"{Decimal(text):,f}"
    return french_marks(text).replace("%", "\u202f%")


def name(text: str) -> str:
    """The user's own words, which stay as they are."""
    return text


def listed(text: str) -> str:
    """Bare names, years or rows, perhaps cut short."""
    text = re.sub(r" and 1 more$", " et 1 autre", text)
    return re.sub(r" and (\d+) more$", r" et \1 autres", text)


def quoted(text: str) -> str | None:
    """One name in quotes, or several, with or without a list's brackets."""
    if text == "[]":
        return "(rien)"
    if not re.fullmatch(rf"\[?{ITEM}((, | and | or ){ITEM})*( and \d+ more)?\]?", text):
        return None
    pieces = re.split(f"({STRING})", listed(text.strip("[]")))
    pieces[::2] = [each.replace(" and ", " et ").replace(" or ", " ou ") for each in pieces[::2]]
    pieces[1::2] = map(_in_guillemets, pieces[1::2])
    return "".join(pieces)


def _in_guillemets(string: str) -> str:
    unescaped = re.sub(r"""\\(['"\\])""", r"\1", string[1:-1])
    return f"«\u00a0{unescaped}\u00a0»"


def cell(text: str) -> str:
    """A cell's content, which is in quotes if it is a text."""
    return _in_guillemets(text) if re.fullmatch(STRING, text) else text


def years(text: str) -> str | None:
    return listed(text) if re.fullmatch(NUMBERS, text) else None


def rows(text: str) -> str | None:
    """Row numbers, with the word for one row or several."""
    if not re.fullmatch(NUMBERS, text):
        return None
    return f"ligne {text}" if text.isdigit() else f"lignes {listed(text)}"


def place(text: str) -> str | None:
    """A file's name with its extension, then perhaps a sheet, a row and a column."""
    found = re.fullmatch(rf"(.+?\.\w+)((?:{POSITION})*)", text)
    if not found:
        return None
    parts = [found[1]]
    for word, which in re.findall(POSITION, found[2]):
        numbered = word == "row" and rows(which)
        parts.append(numbered or f"{POSITIONS[word]} {quoted(which)}")
    return ", ".join(parts)


def unit(text: str) -> str | None:
    if re.search("[,;:] ", text):
        return None
    words = UNITS | MULTIPLES | {"year": "an", "per": "par", "and": "et", "in": "en"}
    french = re.sub(r"\w+", lambda word: words.get(word[0], word[0]), text)
    return re.sub(r"\bde (?=[aeiouh])", "d'", french)


def amount(text: str) -> str | None:
    """A number, then perhaps a unit."""
    value, space, rest = text.partition(" ")
    figure, words = number(value), unit(rest)
    if figure is None or words is None:
        return None
    return figure + space + words


KINDS: dict[str, Callable[[str], str | None]] = {
    "n": number,
    "name": name,
    "list": listed,
    "quoted": quoted,
    "cell": cell,
    "years": years,
    "rows": rows,
    "place": place,
    "unit": unit,
    "amount": amount,
}
