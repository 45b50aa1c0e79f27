import random
from datetime import datetime, timedelta

import pytest


def failure(asset, start, hours=4.0):
    end = start + timedelta(hours=hours)
    return {"asset_id": asset, "event_type": "failure", "start": f"{start:%F %R}", "end": f"{end:%F %R}"}


@pytest.fixture(scope="module")
def warnings(new_site):
    site = new_site().settings("[period]\nstart = 2023-01-01\nend = 2023-12-31")
    site.put(
        "assets.csv",
        """
        asset_id,family,commissioned,retired
        TR-01,transformer,2010-01-01,
        TR-1,transformer,2010-01-01,
        TR-02,transformer,2023-06-01,
        TR-03,transformer,2010-01-01,2023-02-15
        BK-10,breaker,2010-01-01,
        BK-1O,Breakers,2010-01-01,
        """,
    )
    site.put(
        "log.csv",
        [
            failure("TR-01", datetime(2023, 9, 20), hours=900),
            failure("TR-02", datetime(2023, 3, 3)),
            failure("TR-03", datetime(2023, 2, 15, 14)),
            failure("TR-03", datetime(2023, 8, 3)),
            failure("BK-10", datetime(2123, 1, 3)),
            *(failure("TR-01", datetime(2023, month, 9), 2 + month / 2) for month in range(1, 13) if month != 5),
        ],
    )
    site.run(steps=["suspects"])
    return lambda topic: site.rows(f"SELECT subject, source_row FROM warnings WHERE topic = '{topic}' ORDER BY ALL")


@pytest.mark.parametrize(
    ("topic", "expected"),
    [
        ("empty_month", [("2023-05", None)]),
        ("long_repair", [("TR-01", 2)]),
        ("outside_life", [("TR-02", 3), ("TR-03", 5)]),
        ("future_event", [("BK-10", 6)]),
        ("similar_names", [("BK-1O", None), ("TR-1", None), ("breaker", None)]),
    ],
)
def test_each_kind_of_slip_is_named(warnings, topic, expected):
    assert warnings(topic) == expected


def test_a_sound_log_raises_nothing(site):
    rng = random.Random(1)
    ids = [f"PUMP-{n}{side}" for n in range(1, 101) for side in "AB"]
    site.put("assets.csv", [{"asset_id": name, "family": "pump"} for name in ids])
    days = [(name, day) for name in ids for day in rng.sample(range(0, 720, 20), 5)]
    site.put(
        "log.csv",
        [failure(name, datetime(2022, 1, 1) + timedelta(day), rng.lognormvariate(2, 1)) for name, day in days],
    )
    assert site.run(steps=["suspects"]).warnings == 0


def test_a_mistyped_year_and_a_misspelt_word_are_seen_in_a_log_with_no_register(site):
    rows = [failure(f"TRAFO-{n}", datetime(2023, n, 5)) for n in (1, 2, 3)]
    site.put("log.csv", [*rows, failure("TRAOF-2", datetime(2003, 4, 5))])
    site.run(steps=["suspects"])
    assert "from 2003-05 to 2022-12" in site.value("SELECT message FROM warnings WHERE topic = 'empty_month'")
    assert "TRAFO-2 and TRAOF-2" in site.value("SELECT message FROM warnings WHERE topic = 'similar_names'")
