from contextlib import closing

from pipeline.warehouse import blank
from pipeline.warehouse.connection import connect
from pipeline.warehouse.database import Warehouse


def test_the_shipped_warehouse_matches_the_declarations(tmp_path):
    blank.copy_blank(tmp_path / "shipped.duckdb")
    blank.declare_blank(tmp_path / "declared.duckdb")
    assert blank.structure(tmp_path / "shipped.duckdb") == blank.structure(tmp_path / "declared.duckdb"), "make docs"


def test_one_that_is_out_of_date_is_brought_up_to_them(tmp_path):
    Warehouse(path := tmp_path / "old.duckdb", memory_gb=1).close()
    current = blank.structure(path)
    with connect(path) as connection:
        connection.execute("DROP TABLE stored.family_rates; UPDATE stored.format SET declarations = 'older'")
    with closing(Warehouse(path, memory_gb=1)) as warehouse:
        assert warehouse.value("SELECT count(*) FROM family_rates") == 0
    assert blank.structure(path) == current
