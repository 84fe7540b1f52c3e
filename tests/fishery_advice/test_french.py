"""Notes, warnings and refusals come out in French, and none can be added without its French."""

import ast
import re
from collections import Counter

import pytest
from helpers import ROOT, shared_folder
from source_texts import phrases, source_phrases

import fishlib as fl
from fishery_advice.check.faults import faults
from fishery_advice.translation.catalogue import PLACEHOLDER, entries, in_french
from fishery_advice.words import Words
from fishlib.cli import main
from fishlib.errors import quietly
from fishlib.games.leaps import UNSETTLED, Leap

INPUTS = ROOT / "tests/fishery_advice/inputs"
ENGLISH = re.compile(r"\b(the|and|is|was|were|of|with|has|not|row|column|sheet|more|did)\b")
SAMPLES = {  # by kind of placeholder, an English value and its French
    "n": ("1,234.5", "1 234,5"),
    "name": ("Cod of the north", "Cod of the north"),
    "list": ("a, b and 3 more", "a, b et 3 autres"),
    "years": ("2001, 2002", "2001, 2002"),
    "rows": ("3, 4", "lignes 3, 4"),
    "quoted": ("'the cod'", "« the cod »"),
    "cell": ("'n/a'", "« n/a »"),
    "place": ("a.xlsx, sheet 'row'", "a.xlsx, feuille « row »"),
    "unit": ("thousand days", "milliers de jours"),
    "amount": ("2.5 days", "2,5 jours"),
    "term": ("price", "le prix"),
    "text": ("it holds dates", "elle contient des dates"),
    "sentence": ("did you mean 'a'?", "vouliez-vous dire « a » ?"),
}


def plainly(text):
    """With ordinary spaces."""
    return re.sub("[\u00a0\u202f]", " ", text)


def french(text):
    return plainly(Words("fr").note(text))


def shape(text):
    """Only the words of a template or an f-string, less a leading place and a last full stop."""
    gaps = re.sub(r"\{\w*\}( ?\{\w*\})*", "{}", text.strip())
    return gaps.removeprefix("{}: ").removesuffix(".")


def shapes(phrase):
    """A phrase may be a whole text, or be added to the end of one."""
    return {shape(phrase), shape("{}" + phrase)}


def without_french(found):
    known = {shape(entry.english) for entry in entries()}
    return [(at, text) for at, text in found if not (shapes(text) & known or in_french(text))]


def test_every_phrase_of_the_source_has_an_entry():
    """If this fails, see "Giving a note its French" in docs/architecture.md."""
    assert without_french(source_phrases()) == []


def test_a_reworded_note_is_caught():
    code = 'notes.append(f"{source}: {name!r} has only {n} draws, so its intervals are rough.")'
    assert not without_french(phrases(ast.parse(code)))
    assert without_french(phrases(ast.parse(code.replace("rough", "wide"))))


def test_every_entry_is_a_phrase_of_the_source():
    written = {each for _, text in source_phrases() for each in shapes(text)}
    ours = [entry.english for entry in entries() if entry.file != "joints.txt"]
    assert [english for english in ours if shape(english) not in written] == []


def test_no_entry_is_given_twice_or_loses_a_placeholder():
    assert Counter(entry.english for entry in entries()).most_common(1)[0][1] == 1
    for entry in entries():
        assert sorted(PLACEHOLDER.findall(entry.french)) == sorted(entry.pieces[1::2]), entry


def filled(template, language):
    return PLACEHOLDER.sub(lambda gap: SAMPLES[gap[1].rstrip("0123456789")][language], template)


def test_no_entry_is_hidden_by_another():
    for entry in entries():
        assert french(filled(entry.english, 0)) == plainly(filled(entry.french, 1))


def test_a_solvers_error_is_known_when_a_failed_draw_cuts_it_at_its_colon():
    errors = [each.english for each in entries() if each.file == "solvers.txt"]
    heads = [filled(error, 0).split(":")[0] for error in errors if not error[0].isupper()]
    assert [head for head in heads if not in_french(head)] == []


@pytest.mark.parametrize(
    ("english", "expected"),
    [
        (
            "Cod: North Sea: its fit is graded weak.",
            "Cod: North Sea : son ajustement est jugé fragile.",
        ),
        (
            "the row 1.5.xlsx, sheet 'a, row 2', row 3, column \"l'été: 1.5\": 'the 1.5' is not a "
            "number",
            "the row 1.5.xlsx, feuille « a, row 2 », ligne 3, colonne « l'été: 1.5 » : « the 1.5 » "
            "n'est pas un nombre",
        ),
        (
            "a.csv, row 4: the fleet 'suoth' has no row in b.csv; did you mean 'south'?",
            "a.csv, ligne 4 : la flottille « suoth » n'a pas de ligne dans b.csv ; vouliez-vous "
            "dire « south » ?",
        ),
        (
            "2019 is left out of the fishery's history: a.csv, row 2: the name is missing.",
            "L'année 2019 est écartée de l'historique de la pêcherie : a.csv, ligne 2 : il manque "
            "le nom.",
        ),
        (
            "a has no fleet with a positive price, catchability and max_effort; b has a break-even "
            "biomass, cost / (price × catchability), of at least 5 t against an unfished biomass "
            "of 1.5 t",
            "pour a, aucune flottille n'a à la fois un prix, une capturabilité et un effort "
            "maximal positifs ; pour b, la pêche n'est rentable qu'à partir d'une biomasse de 5 t, "
            "soit coût / (prix × capturabilité), alors que la biomasse vierge est de 1,5 t",
        ),
        (
            "growth 0.613 with capacity 1.756e+06",
            "une croissance de 0,613 avec une capacité de 1 756 000",
        ),
        (
            "growth must be finite and positive, but is -0.5 for stock 'hake'",
            "la croissance doit être un nombre fini positif, mais vaut -0,5 pour le stock « hake »",
        ),
    ],
)
def test_our_words_and_numbers_change_and_the_users_do_not(english, expected):
    assert french(english) == expected
    assert Words("en").note(english) == english


@pytest.mark.parametrize(
    "text",
    [
        "",
        "Something new.",
        "a.csv: 'cod' could not be fitted: something new",
        "." * 200,
        "." * 5000,
    ],
)
def test_a_text_that_is_not_wholly_known_stays_in_english_and_says_so(text):
    assert Words("fr").note(text) == f"(en anglais) {text}"


def assert_french(texts):
    """Each is known, and has no English left outside the user's names and files."""
    for text in texts:
        assert in_french(text), text
        ours = re.sub(r"«.*?»|\S*/\S*", "", french(text))
        assert not ENGLISH.search(ours), french(text)


def said_of(path):
    """A study's notes and those of its equilibrium, or else its faults."""
    with quietly():
        try:
            study = fl.Study(path)
        except ValueError as refusal:
            return faults(path, refusal)
        if study.today:
            assert 0 <= study.adjustment <= 1  # which leaves a note if it is assumed
        return [*study.notes, *fl.nash(study.fishery).notes]


def studies_in(folder):
    return [path for path in sorted(folder.iterdir()) if path.is_dir() or path.suffix == ".xlsx"]


def test_all_that_is_said_of_our_studies_is_french():
    paths = [ROOT / "data/template.xlsx", *studies_in(ROOT / "data/studies")]
    paths += studies_in(INPUTS / "studies") + studies_in(INPUTS / "workbooks")
    said = [text for path in paths for text in said_of(path)]
    assert len(said) > 20
    assert_french(said)


@pytest.mark.parametrize("folder", ["studies", "inputs/studies"])
def test_all_that_is_said_of_the_reference_studies_is_french(folder):
    said = [text for path in studies_in(shared_folder(folder)) for text in said_of(path)]
    assert len(said) > 10
    assert_french(said)


def test_the_notes_on_series_are_french():
    said = []
    for path in [*(INPUTS / "series").glob("*.*"), *(INPUTS / "meanings").glob("*.*")]:
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr("warnings.warn", lambda note, *_, **__: said.append(str(note)))
            try:
                fl.read_series(path)
            except ValueError as refusal:
                if "where={" not in str(refusal):  # a remedy for Python callers only
                    said.append(str(refusal))
    assert len(said) > 15
    assert_french(said)


def test_what_the_solvers_say_is_french():
    rivals = fl.Community([1.9, 1.9], [[1, 0.9], [0.9, 1]])
    three = fl.Fishery(rivals, fl.Fleets(1, [[8, 0.1]], count=3), price=[1, 10], floor=0.05)
    with pytest.raises(fl.SolverError) as failure:
        fl.nash(three)
    dear = fl.Fishery(fl.Community.logistic([1, 1], [1, 2]), fl.Fleets(1, [[5, 7]]), price=1)
    with quietly():
        (idle,) = fl.nash(dear).notes
    leaps = [UNSETTLED, Leap("the owner", ("cod",)), Leap("fleet 'north'", ("cod", "hake"))]
    assert_french([str(failure.value), idle, *map(str, leaps)])


def test_check_gives_its_notes_in_french(capsys):
    main(["check", str(INPUTS / "studies/total-row"), "--language", "fr"])
    shown = " ".join(capsys.readouterr().out.split())
    assert "ont été ignorés" in shown
    assert "anglais" not in shown


def test_check_labels_only_the_faults_that_stay_in_english(tmp_path, monkeypatch):
    found = ["a.csv, row 2: the name is missing", "something new"]
    monkeypatch.setattr("fishery_advice.check.faults.faults", lambda *_: found)
    with pytest.raises(SystemExit) as stop:
        main(["check", str(tmp_path), "--language", "fr"])
    heading, *lines = plainly(str(stop.value)).splitlines()
    assert "anglais" not in heading
    assert lines == ["- a.csv, ligne 2 : il manque le nom", "- (en anglais) something new"]
