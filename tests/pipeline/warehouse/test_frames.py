import pandas as pd
import pytest

from pipeline.warehouse.connection import connect
from pipeline.warehouse.frames import fetch_frame

ROW = """SELECT 1::INTEGER, 1::BIGINT, 1::UBIGINT, 1::HUGEINT, 1.5::DOUBLE, 1.5::DECIMAL(18, 4), 'text', true,
    DATE '2020-01-01', TIMESTAMP '2020-01-01 08:00', INTERVAL 1 HOUR, ['a'], {'a': 1}, NULL"""
WITH_NULLS = f"{ROW} UNION ALL BY NAME SELECT 1 AS blank"


@pytest.mark.parametrize("query", [ROW, WITH_NULLS, f"FROM ({WITH_NULLS}) WHERE blank = 1", f"{ROW} WHERE false"])
def test_a_frame_is_what_duckdb_would_give(query):
    with connect() as connection:
        expected = connection.execute(query).df()
        nested = expected.columns[11:13]  # DuckDB gives pd.NA for a null list or struct, and None for null text
        expected[nested] = expected[nested].where(expected[nested].notna(), None)
        pd.testing.assert_frame_equal(fetch_frame(connection.execute(query)), expected)
