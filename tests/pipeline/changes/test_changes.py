"""What changed since the last report."""

import pytest

ASSETS = "asset_id,family\nP-1,pump\nP-2,pump\nF-1,fan\n"
HEADER = "asset_id,event_type,start,end\n"
JANUARY = """P-1,failure,2024-01-02 08:00,2024-01-02 10:00
P-1,failure,2024-01-10 08:00,2024-01-10 10:00
P-1,failure,2024-01-15 08:00,2024-01-15 10:00
P-2,failure,2024-01-20 08:00,2024-01-20 10:00
F-1,failure,2024-01-21 08:00,2024-01-21 10:00
P-1,failure,2024-01-31 20:00,2024-02-01 06:00
"""
VIEWS = ("last_report", "changed_inputs", "changed_failures", "family_changes", "changed_results")


def run(site, month=None):
    site.run(month, steps=["changes"])
    return {view: site.rows(f"FROM {view}") for view in VIEWS}


@pytest.fixture(scope="module")
def february(new_site):
    """January was reported. Then its log was mended in every way, and February's came."""
    site = new_site().settings("[period]\nstart = 2024-01-01")
    site.put("assets.csv", ASSETS)
    site.put("january.csv", HEADER + JANUARY)
    extra = site.put("extra.csv", HEADER + "F-1,failure,2024-01-25 08:00,2024-01-25 09:00\n")
    site.first = run(site, "2024-01")
    extra.unlink()
    mended = JANUARY.replace("01-10 10:00", "01-10 18:00").replace("01-15 08:00", "01-15 07:00")
    site.put("january.csv", HEADER + mended + "F-1,failure,2024-01-28 08:00,2024-01-28 11:00\n")
    site.put("february.csv", HEADER + "P-1,failure,2024-02-10 08:00,2024-02-10 12:00\n")
    site.put("assets.csv", ASSETS.replace("P-2,pump", "P-2,fan"))
    site.settings('name = "Renamed"\n[period]\nstart = 2024-01-05')
    site.second = run(site, "2024-02")
    site.again = run(site, "2024-02")
    return site


def test_a_first_report_has_nothing_to_be_compared_with(february):
    assert not any(february.first.values())


def test_each_failure_that_differs_is_given_its_cause_and_its_row(february):
    assert february.rows(
        """SELECT day(start), change, duration_h, previous_duration_h, hour(previous_start), file, source_row
           FROM changed_failures ORDER BY start"""
    ) == [
        (2, "left", 2, None, None, "january.csv", 2),
        (10, "corrected", 10, 2, None, "january.csv", 3),
        (15, "corrected", 3, 2, 8, "january.csv", 4),
        (20, "corrected", 2, None, None, "january.csv", 5),
        (25, "removed", 1, None, None, "extra.csv", 2),
        (28, "late", 3, None, None, "january.csv", 8),
        (10, "new", 4, None, None, "february.csv", 2),
    ]


def test_the_changes_lead_from_the_old_count_to_the_new(february):
    assert february.rows(
        """SELECT family, failures_before, failures_before + "new" + late + entered - removed - "left" + moved,
           failures_now FROM family_changes"""
    ) == [("fan", 2, 3, 3), ("pump", 5, 4, 4)]


def test_files_tables_and_settings_that_bear_on_the_figures_are_listed(february):
    assert set(february.rows("SELECT name, change, coalesce(now, rows_now::TEXT) FROM changed_inputs")) == {
        ("assets.csv", "changed", "3"),
        ("january.csv", "changed", "7"),
        ("february.csv", "new", "1"),
        ("extra.csv", "removed", None),
        ("assets", "changed", "3"),
        ("period.start", "changed", '"2024-01-05"'),
    }


def test_running_twice_leaves_the_changes_as_they_were(february):
    assert february.again == february.second


def test_within_one_month_a_report_is_compared_with_its_last_different_version(site):
    site.put("assets.csv", ASSETS)
    site.put("log.csv", HEADER + JANUARY)
    run(site)
    site.put("assets.csv", "asset_id,family\nF-1,fan\nP-2,pump\nP-1,pump\n")
    site.put("log.csv", HEADER + "".join(reversed(JANUARY.splitlines(keepends=True))))
    assert run(site) == run(site)
    assert site.rows("SELECT compared_run, kind, name FROM changed_inputs") == [
        (1, "file", "assets.csv"),
        (1, "file", "log.csv"),
    ]
    assert site.rows("FROM changed_failures") == []


def test_the_last_report_is_the_latest_earlier_month_unless_records_were_withdrawn(site):
    def compared(month=None):
        run(site, month)
        return site.rows("SELECT compared_run, revised_run FROM last_report")

    site.put("january.csv", HEADER + JANUARY)
    march = site.put("march.csv", HEADER + "P-1,failure,2024-03-10 08:00,2024-03-10 12:00\n")
    assert compared("2024-02") == []
    assert compared("2024-01") == []  # a look back is told nothing of later months
    assert compared() == [(1, None)]
    site.settings("merge_gap_h = 1")
    assert compared() == [(1, 3)]
    march.unlink()
    assert compared() == [(4, None)]
    assert site.rows("SELECT change, file FROM changed_failures") == [("removed", "march.csv")]


def test_advice_that_moved_is_put_down_to_what_it_rests_on(site):
    """The pumps' rate comes from the log, and the fans' is typed, so the fans' new failures are not its cause."""
    stocks = "family,lead_time_years,failures_per_year,in_stock\npump,0.1,,1\nfan,{},2,1\n"
    site.put("assets.csv", ASSETS)
    site.put("january.csv", HEADER + JANUARY)
    site.put("stocks.csv", stocks.format(0.1))
    site.run("2024-01", steps=["spares", "changes"])
    before = dict(site.rows("SELECT family, needed FROM spare_recommendations"))
    days = range(2, 29)
    site.put("february.csv", HEADER + "".join(f"{a},failure,2024-02-{d:02},\n" for a in ("P-1", "F-1") for d in days))
    site.put("stocks.csv", stocks.format(2))
    site.run("2024-02", steps=["spares", "changes"])
    now = dict(site.rows("SELECT family, needed FROM spare_recommendations"))
    assert site.rows("SELECT subject, before, now, why FROM changed_results WHERE figure = 'needed' ORDER BY 1") == [
        ("fan", before["fan"], now["fan"], "Rows changed in spare_families."),
        ("pump", before["pump"], now["pump"], "27 new failures. More time observed."),
    ]
