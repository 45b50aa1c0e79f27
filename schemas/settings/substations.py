"""Settings of the substation layouts and of network limits."""

from schemas.settings.section import Section


class Substations(Section):
    """The figures behind the shipped layouts."""


class Limits(Section):
    """Loading and voltage limits on networks."""
