"""Conversions that every method shares."""

HOURS_PER_YEAR = 8760.0
