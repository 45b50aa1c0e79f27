"""Settings of the report."""

from schemas.settings.section import Section


class Report(Section):
    """What the report shows."""
