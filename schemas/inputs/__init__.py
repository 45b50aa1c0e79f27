"""The input tables, a module to a subject."""
