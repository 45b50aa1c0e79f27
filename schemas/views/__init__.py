"""The result views, a module to a subject."""
