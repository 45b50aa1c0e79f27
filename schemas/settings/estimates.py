"""Settings of the estimates."""

from schemas.settings.section import Section


class Estimates(Section):
    """Reference rates, life fits and tests."""


class Continuity(Section):
    """Observed continuity indices."""
