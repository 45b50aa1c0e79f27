"""DuckDB: storage, migrations and publishing."""
