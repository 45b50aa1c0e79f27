"""A site of each released format opens whole.

Each archive in `formats/` is a synthetic site after two runs, as its release wrote it, less the reports.
"""

import zipfile
from pathlib import Path

import pytest

from pipeline.warehouse.format import MIGRATIONS
from pipeline.warehouse.snapshot import open_snapshot

FORMATS = Path(__file__).parent / "formats"


@pytest.mark.parametrize("version", range(1, len(MIGRATIONS) + 1))
def test_a_released_site_keeps_every_row_of_its_history_and_runs_on(site, confia, version):
    with zipfile.ZipFile(FORMATS / f"{version}.zip") as archive:
        archive.extractall(site.root)
    views = site.rows(
        """SELECT table_name, string_agg('"' || column_name || '"', ', ')
           FROM duckdb_columns() WHERE schema_name = 'history' GROUP BY table_name"""
    )

    def history():
        queries = {view: f'SELECT {columns} FROM history."{view}" WHERE run_id <= 2' for view, columns in views}
        with open_snapshot(site.site) as snapshot:
            return {view: sorted(map(repr, snapshot.execute(query).fetchall())) for view, query in queries.items()}

    before = history()
    assert all(before[view] for view in ("events", "rejected_rows", "spare_advice", "cut_sets"))
    assert "failure 1, 18.00 h in 2 rows" in confia("explain", site.root, "P-1").out

    outcome = site.run(report=True)
    assert (outcome.run_id, outcome.status) == (3, 0)
    assert site.rows("FROM warnings WHERE topic = 'warehouse'") == []
    assert site.rows("SELECT DISTINCT status FROM files") == [("unchanged",)]
    assert site.rows("SELECT failures, forced_outage_h FROM family_rates") == [(2, 42)]
    assert history() == before
