"""Settings of the generation studies."""

from schemas.settings.section import Section


class Generators(Section):
    """How generator states are modelled."""

    count_start_failures_twice: bool = False
    """Count failed starts in the running failure rate as well."""


class Adequacy(Section):
    """How the risk of losing load is calculated."""
