"""Settings of the protection model."""

from schemas.settings.section import Section


class Protection(Section):
    """The protection model."""
