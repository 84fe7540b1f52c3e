"""Column titles under their usual names, in English and in French."""

import re
import unicodedata
from difflib import get_close_matches
from typing import NamedTuple

from fishlib.files import units

ALIASES = {
    name: {name.replace("_", " "), *(alias.strip() for alias in others.split(","))}
    for name, others in {
        "stock": "stocks, stock name, stock id, stockid, species, espece, especes, nom du stock",
        "growth": "r, growth rate, intrinsic growth rate, croissance, taux de croissance",
        "capacity": "k, carrying capacity, capacite, capacite de charge, capacite biotique",
        "price": "p, prices, unit price, prix, prix moyen, prix unitaire",
        "floor": (
            "biomass floor, bmin, b min, minimum biomass, min biomass, plancher, "
            "biomasse minimale, biomasse plancher"
        ),
        "biomass": "current biomass, biomass today, biomasse, biomasse actuelle",
        "limit": "blim, b lim, limit biomass, biomass limit, limite, biomasse limite",
        "fleet": "fleets, fleet name, vessel, boat, flotte, flottille, flotille, navire, bateau",
        "catchability": "q, catchability coefficient, capturabilite, coefficient de capturabilite",
        "cost": (
            "c, costs, unit cost, cost per effort, cost per unit effort, cout, couts, cout unitaire"
        ),
        "count": (
            "n, number, fishermen, boats, vessels, number of fishermen, number of boats, number of"
            " vessels, nombre, nb, nbre, effectif de la flotte, effectif, nombre de pecheurs,"
            " nombre de navires, nombre de bateaux"
        ),
        "max_effort": (
            "maximum effort, effort max, effort maximal, effort maximum, effort cap, "
            "cap, emax, plafond, plafond d effort"
        ),
        "affected_by": "by, affecte par, affectee par, influence par",
        "coefficient": "coef, coeff, interaction",
        "year": "years, yr, yrs, annee, annees, an, time, date, timec",
        "catch": (
            "catches, ct, c, obsc, landings, landing, total catch, total landings, yield, "
            "harvest, capture, captures, captures totales, debarquement, debarquements, prises"
        ),
        "effort": "efforts, fishing effort, effort de peche",
    }.items()
}
BRACKETS = str.maketrans("（）{}", "()()")


class Header(NamedTuple):
    title: str  # as written, less its unit
    unit: str
    name: str | None  # the column that it stands for, if any


def plain(text: str) -> str:
    """Lower-case words without accents or punctuation."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text)
    letters = (c for c in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", "".join(letters).casefold()))


def parse(cell: object, names: tuple[str, ...]) -> Header:
    """Split a title from its unit, and recognise it as one of `names`."""
    title, unit = " ".join(str(cell).translate(BRACKETS).split()), ""
    if bracketed := re.fullmatch(r"([^(\[]+?)\s*[(\[](.*)[)\]]\W*", title):
        title, unit = bracketed[1], bracketed[2].strip()
    if name := _lookup(title, names):
        return Header(
            title, "" if _lookup(unit, (name,)) and not units.is_known(unit) else unit, name
        )
    if not unit:  # catch_t, catch in tonnes, prix en Dh/kg
        for gap in re.finditer(r"[\s_,.:]+(?:(?:in|en)[\s_]+)?", title):
            rest = title[gap.end() :]
            name = _lookup(title[: gap.start()], names)
            if name and gap.start() > 1 and units.is_known(rest):
                return Header(title[: gap.start()], rest.replace("_", " "), name)
    return Header(title, unit, None)


def _lookup(title: str, names: tuple[str, ...]) -> str | None:
    words = plain(title)
    words = re.sub(
        r" (par|per) (navire|bateau|pecheur|vessel|boat|fisherman)$| (19|20)\d\d$", "", words
    )
    words = re.sub(
        r"^(nombre|nbre|nb|number|no) (de|d|of) (barques|canots|unites|units|firms)$", "n", words
    )
    return next((name for name in names if words in ALIASES[name]), None)


def resembles(title: str, names: list[str]) -> str | None:
    """The column that an unrecognised title is probably a slip for."""
    known = {alias: name for name in names for alias in ALIASES[name] if len(alias) > 3}
    close = get_close_matches(plain(title), known, n=1, cutoff=0.84)
    return known[close[0]] if close else None


def suggestion(name: str, known: list[str]) -> str:
    """The end of a message about an unknown name."""
    lowered = {plain(each): each for each in known}
    close = get_close_matches(plain(name), lowered, n=1, cutoff=0.5)
    return f"did you mean {lowered[close[0]]!r}?" if close else f"the choices are {known[:12]}"
