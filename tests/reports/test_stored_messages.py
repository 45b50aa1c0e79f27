"""Stored sentences are translated from their ids and arguments, by whatever way they reach the warehouse."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import date, datetime

import numpy as np
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from pipeline.run import Run
from pipeline.warehouse.database import Warehouse
from reports.language import Translator
from schemas.messages import InputError, as_message, join_messages, say
from schemas.names import DEFAULT_FAMILY
from schemas.settings import Settings

ENTRIES = {
    "No failure.": "Nenhuma falha.",
    "Pump": "Bomba",
    "{n:,} {n:row|rows} left out.": "{n} {n:linha omitida|linhas omitidas}.",
    "Unknown asset {asset}.": "Ativo desconhecido {asset}.",
    "Row {row}: {problem}": "Linha {row}: {problem}",
    "{hours:,.1f} h out since {day}.": "Desde {day}, {hours} h fora.",
    "{share:.1%} in {month:%Y-%m}, at {time:%Y-%m-%d %H:%M}.": "{share} em {month}, em {time}.",
}


@pytest.fixture(scope="module")
def warehouse(tmp_path_factory):
    with closing(Warehouse(tmp_path_factory.mktemp("messages") / "draft.duckdb", 1)) as warehouse:
        yield warehouse


@pytest.fixture
def shown(warehouse):
    """Makes a sentence in a step, keeps its plain text alone, and gives that and its translation."""

    def shown(make):
        with warehouse.transaction():
            text = pd.Series([make()], dtype="str").iloc[0]
        assert type(text) is str
        t = Translator("pt-BR", find=warehouse.messages.find)
        t.entries = ENTRIES
        return text, t.stored(text)

    return shown


def unknown(asset):
    return say("Unknown asset {asset}.", asset=asset)


def test_words_agree_with_their_count_in_each_language(shown):
    assert [shown(lambda n=n: say("{n:,} {n:row|rows} left out.", n=n)) for n in (1, 1000)] == [
        ("1 row left out.", "1 linha omitida."),
        ("1,000 rows left out.", "1.000 linhas omitidas."),
    ]
    assert Translator("pt-BR")("of {n} read", n=1) == "de 1 lida"


def test_names_are_quoted_and_the_words_for_no_family_are_not():
    t = Translator()
    assert t.names(["Relay 69 kV", DEFAULT_FAMILY]) == "“Relay 69 kV” and assets with no family"
    assert t.stored(say("Buy 1 spare for “{family}”.", family=DEFAULT_FAMILY)) == (
        "Buy 1 spare for assets with no family."
    )


def test_numbers_and_dates_are_written_the_local_way_with_the_same_digits(shown):
    assert shown(lambda: say("{hours:,.1f} h out since {day}.", hours=np.float32(1234.5), day=date(2024, 3, 4))) == (
        "1,234.5 h out since 2024-03-04.",
        "Desde 04/03/2024, 1.234,5 h fora.",
    )
    time = pd.Timestamp("2024-03-04 08:30")
    assert shown(
        lambda: say("{share:.1%} in {month:%Y-%m}, at {time:%Y-%m-%d %H:%M}.", share=0.125, month=time, time=time)
    ) == ("12.5% in 2024-03, at 2024-03-04 08:30.", "12,5% em março de 2024, em 04/03/2024 08:30.")


@pytest.mark.parametrize("name", ["1.01", "1,000", "Pump", "No failure.", "2024-03-04", "{asset}", '"\\1'])
def test_the_users_own_text_is_left_as_typed(shown, name):
    assert shown(lambda: unknown(name))[1] == f"Ativo desconhecido {name}."


def test_nested_and_joined_messages_are_translated_in_every_part(shown):
    def make():
        nested = say("Row {row}: {problem}", row=np.int64(1200), problem=unknown("2.5"))
        return join_messages([say("No failure."), None, np.nan, False, "", nested])

    assert shown(make) == (
        "No failure. Row 1200: Unknown asset 2.5.",
        "Nenhuma falha. Linha 1200: Ativo desconhecido 2.5.",
    )


def test_a_message_read_back_from_an_earlier_step_can_be_nested_and_joined(shown):
    earlier, _ = shown(lambda: unknown("3.5"))
    nested = shown(lambda: say("Row {row}: {problem}", row=2, problem=as_message(earlier)))
    assert nested[1] == "Linha 2: Ativo desconhecido 3.5."
    assert (
        shown(lambda: join_messages([earlier, earlier], "; "))[1] == "Ativo desconhecido 3.5.; Ativo desconhecido 3.5."
    )


def test_a_message_made_in_sql_keeps_its_id(shown, warehouse):
    query = "SELECT join_messages([$none, NULL, fill($out, {'hours': 2000.25::DOUBLE, 'day': DATE '2024-12-31'})])"
    templates = {"none": say("No failure."), "out": say("{hours:,.1f} h out since {day}.")}
    assert shown(lambda: warehouse.value(query, **templates))[1] == "Nenhuma falha. Desde 31/12/2024, 2.000,2 h fora."
    assert warehouse.value("SELECT join_messages([NULL::VARCHAR])") is None


def test_a_message_survives_an_exception_and_a_pickle():
    error = pickle.loads(pickle.dumps(InputError(unknown("4.5"))))
    assert (str(error), str(error).id, str(error).arguments) == (
        "Unknown asset 4.5.",
        "Unknown asset {asset}.",
        {"asset": "4.5"},
    )


def test_a_message_made_on_a_worker_keeps_its_id(shown, warehouse):
    def workers(function, items):
        with ThreadPoolExecutor(1) as elsewhere:
            return pickle.loads(pickle.dumps(list(elsewhere.map(function, items))))

    run = Run(None, Settings(), warehouse, datetime(2025, 1, 1), workers=workers)
    text, translated = shown(lambda: run.map(lambda name: pd.Series([unknown(name)]), ["5.5"])[0].iloc[0])
    assert (text, translated) == ("Unknown asset 5.5.", "Ativo desconhecido 5.5.")


def test_english_with_no_id_is_shown_as_it_is_and_never_parsed(shown):
    assert shown(lambda: "Unknown asset 6.5.")[1] == "Unknown asset 6.5."
    assert shown(lambda: "No failure.")[1] == "Nenhuma falha."


def test_the_check_of_every_test_run_fails_on_a_sentence_that_lost_its_id(site, monkeypatch):
    monkeypatch.setattr("pipeline.intake.step.say", lambda template, **given: say(template, **given) + "!")
    site.settings('[[source]]\nfiles = "absent.csv"').put("assets.csv", "asset_id,family\nA,pump")
    with pytest.raises(AssertionError, match=r"warnings\.message.*No file matches"):
        site.run(steps=[])


def test_a_report_is_in_portuguese_also_from_cached_files_and_kept_steps(site):
    site.settings('language = "pt-BR"').put("assets.csv", "asset_id,family,commissioned\n1.01,pump,2024-02-01")
    site.put(
        "log.csv",
        """
        asset_id,event_type,start,duration_h
        1.01,failure,2024-01-15 08:00,2
        1.01,failure,2024-03-15 08:00,2
        1.02,failure,2024-03-16 08:00,2
        1.01,failure,"1.5 \\ ""x\""",2
        """,
    )

    def report_text():
        [path] = [path for path in site.run(report=True, steps=["suspects"]).report if path.suffix == ".xlsx"]
        book = CalamineWorkbook.from_path(path)
        rows = (row for name in book.sheet_names[1:] for row in book.get_sheet_by_name(name).to_python())
        return "\n".join(str(cell) for row in rows for cell in row)

    for text in (report_text(), report_text()):
        assert "O ativo 1.02 não" in text
        assert "de 1.01 " in text
        assert "15/01/2024" in text
        assert '“1.5 \\ "x"” em “start”' in text
        assert "1,01" not in text
    assert site.value("SELECT reason FROM rejected_rows WHERE subject = '1.02'").startswith("The asset 1.02 is not in")
