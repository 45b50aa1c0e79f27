"""The queries of the estimates, which are kept in SQL files."""

from pathlib import Path

from schemas.units import HOURS_PER_YEAR

SQL = Path(__file__).parent / "sql"
US_PER_YEAR = 3.6e9 * HOURS_PER_YEAR


def sql(name: str) -> str:
    return (SQL / f"{name}.sql").read_text(encoding="utf-8")
