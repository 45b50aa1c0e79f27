"""Reads a clean CSV file whose headers are the declared names."""

from pathlib import Path

import pandas as pd

from pipeline.intake.reading import FileReading, SheetReading
from schemas.catalog import TABLES
from schemas.declaration import Kind
from schemas.settings import Settings


def settings_for(name: str, settings: Settings) -> str:
    return ""


def read_file(path: Path, name: str, settings: Settings, folder: Path) -> FileReading:
    cells = pd.read_csv(path, dtype=str)
    fitting = [t for t in TABLES.values() if all(c.name in cells for c in t.columns if c.required)]
    table = max(fitting, key=lambda t: sum(c.name in cells for c in t.columns))
    rows = pd.DataFrame({"source_row": cells.index + 2})
    for column in (c for c in table.columns if c.name in cells):
        values = cells[column.name]
        if column.kind in (Kind.TIME, Kind.DATE):
            values = pd.to_datetime(values, format="ISO8601")
        elif column.kind in (Kind.NUMBER, Kind.SHARE, Kind.HOURS, Kind.INTEGER):
            values = pd.to_numeric(values)
        rows[column.name] = values
    if table.name == "events":
        if "duration_h" in rows and "end" not in rows:
            rows["end"] = rows["start"] + pd.to_timedelta(rows["duration_h"], unit="h")
        rows["end_kind"] = rows["end"].notna().map({True: "given", False: "unknown"}) if "end" in rows else "unknown"
    rows.to_parquet(folder / "rows.parquet", index=False)
    return FileReading((SheetReading("", table.name, "rows.parquet"),))
