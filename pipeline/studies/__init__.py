"""Each study reads the warehouse, calls an engine and writes its results."""
