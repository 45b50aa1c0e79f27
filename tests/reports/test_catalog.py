"""Stored English sentences find their templates again."""

import pytest

from reports.language import Translator

ENTRIES = {
    "no failure": "nenhuma falha",
    "Pump": "Bomba",
    "unknown asset {asset}": "ativo desconhecido {asset}",
    "'{written}' is not a date": "'{written}' não é uma data",
    "row {row}: {problem}": "linha {row}: {problem}",
    "{hours:,.1f} h out since {day}": "desde {day}, {hours:,.1f} h fora",
    "the rate is {rate}": "a taxa é {rate}",
    "the rate is {rate} for each km": "a taxa por km é {rate}",
}


@pytest.fixture
def t():
    translator = Translator("pt-BR")
    translator.entries = ENTRIES
    return translator


@pytest.mark.parametrize(
    ("stored", "shown"),
    [
        ("no failure", "nenhuma falha"),
        ("1,234.5 h out since 2024-03-04", "desde 04/03/2024, 1.234,5 h fora"),
        ("row 12: unknown asset T-1", "linha 12: ativo desconhecido T-1"),
        ("the rate is 0.25 for each km", "a taxa por km é 0,25"),
        ("the rate is 0.25; no failure; row 3: no failure", "a taxa é 0,25; nenhuma falha; linha 3: nenhuma falha"),
        ("no failure. unknown asset A.", "nenhuma falha. ativo desconhecido A."),
        ("something that a library said: no failure", "something that a library said: nenhuma falha"),
        ("never seen before", "never seen before"),
    ],
)
def test_nested_and_joined_sentences_are_translated_with_their_numbers(t, stored, shown):
    assert t.stored(stored) == shown


@pytest.mark.parametrize("words", ["Pump", "1.5", "2024-03-04", "{asset}", r"\1 (.*)"])
def test_the_users_own_words_are_left_as_typed(t, words):
    assert t.stored(f"unknown asset {words}") == f"ativo desconhecido {words}"
    assert t.stored(f"'{words}' is not a date") == f"'{words}' não é uma data"


def test_a_long_list_of_sentences_is_translated_whole(t):
    stored = "; ".join(f"unknown asset A{n}" for n in range(150))
    assert t.stored(stored) == stored.replace("unknown asset", "ativo desconhecido")
