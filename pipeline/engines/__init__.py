"""Numbers in, numbers out. No engine knows of files, DuckDB or Prefect."""
