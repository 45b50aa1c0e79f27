"""Between pandas frames and DuckDB's results and inputs."""

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from duckdb import DuckDBPyConnection


def fetch_frame(result: DuckDBPyConnection) -> pd.DataFrame:
    """What `result.df()` gives, except that a null list or struct is None. It is quicker for small frames."""
    return pd.DataFrame({name: _column(values) for name, values in result.fetchnumpy().items()}, copy=False)


def _column(values: Any) -> Any:
    if not isinstance(values, np.ma.MaskedArray):
        return values
    data, null = values.data, np.ma.getmaskarray(values)
    if data.dtype.kind in "iu":
        return pd.arrays.IntegerArray(data, null)
    if data.dtype.kind == "b":
        return pd.arrays.BooleanArray(data, null)
    data[null] = None
    return data


def as_arrow(frame: pd.DataFrame) -> pa.Table:
    """Arrow reads NaN as null in any column, where DuckDB would stop at one among whole numbers."""
    return pa.table({name: pa.array(values, from_pandas=True) for name, values in frame.items()})


def holds_nan(table: pa.Table) -> bool:
    return any(pc.any(pc.is_nan(column)).as_py() for column in table.columns if pa.types.is_floating(column.type))
