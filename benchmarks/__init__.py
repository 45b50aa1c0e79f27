"""Benchmarks, each beside its peer or baseline. `make bench` runs them all."""
