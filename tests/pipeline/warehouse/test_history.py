"""A run reflects the files now in the inbox, and earlier runs remain."""

import os
from pathlib import Path

from pipeline.intake.read_file import read_file

HEADER = "asset_id,event_type,start,end,event_id\n"
JANUARY = HEADER + "A,failure,2024-01-15 00:00,2024-01-15 10:00,1\nB,failure,2024-01-20 00:00,2024-01-20 02:00,2\n"
FEBRUARY = HEADER + "A,failure,2024-02-15 00:00,2024-02-15 05:00,3\n"
PERIOD = "[period]\nstart = 2024-01-01\nend = 2024-03-31\n"


def test_corrections_and_removals_are_followed_and_each_run_stays(site):
    site.settings(PERIOD).put("january.csv", JANUARY)
    february = site.put("february.csv", FEBRUARY)
    site.run(steps=[])
    first = site.results()
    site.run(steps=[])
    assert site.results() == first

    site.put("january.csv", JANUARY.replace("10:00", "20:00"))
    site.run(steps=[])
    assert site.rows("SELECT file, status FROM files ORDER BY 1") == [
        ("february.csv", "unchanged"),
        ("january.csv", "changed"),
    ]

    february.unlink()
    site.settings(f"confidence = 0.95\n{PERIOD}").run(steps=[])
    assert site.rows("FROM removed_files") == [("february.csv", 1)]
    assert site.rows(
        """SELECT failures, forced_outage_h, settings ->> 'confidence'
           FROM history.family_rates JOIN history.runs USING (run_id) ORDER BY run_id"""
    ) == [(3, 17, "0.9"), (3, 17, "0.9"), (3, 27, "0.9"), (2, 22, "0.95")]
    assert site.value("SELECT count(*) FROM stored.events") == 4  # three rows, and the one correction
    assert {path.read_text() for path in (site.site.archive / "files").iterdir()} == {
        JANUARY,
        FEBRUARY,
        JANUARY.replace("10:00", "20:00"),
    }


def test_a_newer_file_supersedes_a_row_until_it_is_removed(site):
    old = site.settings(PERIOD).put("z.csv", JANUARY)
    os.utime(old, (1e9, 1e9))
    new = site.put("a.csv", HEADER + "A,failure,2024-01-15 00:00,2024-01-15 01:00,1\n")
    site.run(steps=[])
    assert site.value("SELECT forced_outage_h FROM family_rates") == 3
    assert site.rows("SELECT rows_read, rows_accepted, rows_duplicate FROM files WHERE file = 'z.csv'") == [(2, 1, 1)]
    new.unlink()
    site.run(steps=[])
    assert site.value("SELECT forced_outage_h FROM family_rates") == 12


def test_only_a_new_file_is_read_and_the_result_is_that_of_a_fresh_site(site, new_site, monkeypatch):
    site.settings(PERIOD).put("january.csv", JANUARY)
    site.run(steps=[])
    site.put("february.csv", FEBRUARY)
    read, target = [], "pipeline.intake.read_file.read_file"
    monkeypatch.setattr(target, lambda path, name, *rest: read.append(name) or read_file(path, name, *rest))
    site.run(steps=[])
    assert read == ["february.csv"]

    fresh = new_site().settings(PERIOD)
    fresh.put("january.csv", JANUARY)
    fresh.put("february.csv", FEBRUARY)
    fresh.run(steps=[])
    assert site.results() == fresh.results()


def test_every_column_of_every_view_has_a_comment_and_the_inbox_is_untouched(site):
    path = site.put("january.csv", JANUARY)
    before = path.stat().st_mtime_ns
    site.run(steps=[])
    comments = site.rows("SELECT comment FROM duckdb_columns() WHERE schema_name = 'main' AND NOT internal")
    assert len(comments) > 100
    assert all(comment for (comment,) in comments)
    assert (list(Path(site.site.inbox).iterdir()), path.stat().st_mtime_ns) == ([path], before)


def test_a_study_that_does_not_run_leaves_nothing_of_the_run_before(site):
    site.settings(PERIOD).put("january.csv", JANUARY)
    for steps in (["monthly_rates"], ["monthly_rates"], [], ["monthly_rates"]):
        site.run(steps=steps)
    assert site.rows("SELECT run_id, count(*) FROM history.monthly_rates GROUP BY 1 ORDER BY 1") == [
        (1, 3),
        (2, 3),
        (4, 3),
    ]
    assert site.value("SELECT count(*) FROM stored.monthly_rates") == 6
