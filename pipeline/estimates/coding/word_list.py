"""The shipped word list, with the site's own `word_list` table before it."""

import csv
from collections.abc import Iterator
from functools import cache
from itertools import product

import pandas as pd

from pipeline.engines.texts.vocabulary import (
    ACTIVITY,
    COMPONENT,
    LANGUAGES,
    MODE,
    OTHER,
    PORTUGUESE,
    POSITION,
    Term,
    WordList,
)
from schemas.shipped import DATA

NUMBERED_POSITIONS = 24


def word_list(own: pd.DataFrame | None = None) -> WordList:
    """`own` has the rows of the table `word_list`."""
    terms = []
    for row in own.itertuples() if own is not None else ():
        if pd.notna(row.ignore) and row.ignore:
            terms.append(Term(row.phrase, OTHER, "", "link"))
            continue
        given = {COMPONENT: row.component, MODE: row.failure_mode, ACTIVITY: row.activity}
        terms += [Term(row.phrase, field, label) for field, label in given.items() if pd.notna(label)]
    shipped = _shipped()
    # The shipped activities come first, since their order is their rank.
    return WordList([*shipped.terms, *terms], shipped.abbreviations)


def general_names(name: str) -> list[str]:
    """The shorter names that a name narrows, nearest first. Its head comes first in Portuguese, and last in English."""
    words = name.split()
    head_first = len(words) > 1 and name in _portuguese_components()
    return [" ".join(words[:-n] if head_first else words[n:]) for n in range(1, len(words))]


@cache
def _portuguese_components() -> frozenset[str]:
    return frozenset(wording for row in _rows("components") for wording in _wordings(row[PORTUGUESE]))


@cache
def _shipped() -> WordList:
    terms = [*_terms("components", COMPONENT), *_terms("modes", MODE), *_terms("activities", ACTIVITY)]
    terms += _terms("positions", POSITION)
    for term in _terms("other_words", OTHER):
        terms.append(term)
        if term.kind == "number":
            terms += [
                Term(f"{term.wording} {number}", POSITION, str(number), language=term.language)
                for number in range(1, NUMBERED_POSITIONS + 1)
            ]
    abbreviations: dict[str, dict[str, str]] = {language: {} for language in LANGUAGES}
    for row in _rows("abbreviations"):
        abbreviations[row["language"]] |= dict.fromkeys(row["abbreviations"].split("|"), row["stands_for"])
    return WordList(terms, abbreviations)


def _terms(file: str, field: str) -> Iterator[Term]:
    for row in _rows(file):
        wordings = [(language, wording) for language in LANGUAGES for wording in _wordings(row[language])]
        label = row.get(field, wordings[0][1])
        yield from (Term(wording, field, label, row.get("kind", ""), language) for language, wording in wordings)


def _wordings(cell: str) -> Iterator[str]:
    """Spells out a cell such as `drip|oil leak/s`, which gives drip, oil leak and oil leaks."""
    for phrase in filter(None, cell.split("|")):
        words = (word.split("/") for word in phrase.split())
        yield from map(" ".join, product(*([stem + ending for ending in ("", *endings)] for stem, *endings in words)))


def _rows(file: str) -> list[dict[str, str]]:
    with (DATA / "words" / f"{file}.csv").open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))
