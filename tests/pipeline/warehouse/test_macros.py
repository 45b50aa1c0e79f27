from pathlib import Path

import pytest

from pipeline import warehouse
from pipeline.warehouse.connection import connect


@pytest.fixture(scope="module")
def value():
    with connect() as connection:
        connection.execute((Path(warehouse.__file__).parent / "sql" / "macros.sql").read_text(encoding="utf-8"))
        yield lambda sql, text: connection.execute(f"SELECT {sql}", [text]).fetchall()[0][0]


@pytest.mark.parametrize(
    ("label", "key"),
    [
        ("Curto-Circuito", "curtocircuito"),
        ("Pára-raios ", "pararaios"),
        ("Straße/Weiß-Öl", "straßeweißol"),
        ("Насос-дозатор", "насосдозатор"),
        ("水泵-电机", "水泵电机"),
        ("13-8 kV", "13-8kv"),
        ("±-a", "±-a"),
    ],
)
def test_a_separator_is_dropped_only_between_letters(value, label, key):
    assert value("label_key(?)", label) == key


def test_an_ids_skeleton_keeps_letters_of_any_script_and_digits(value):
    assert [value("skeleton(?)", name) for name in ("tr–007/á", "Нс №01")] == ["TR7A", "НС1"]
