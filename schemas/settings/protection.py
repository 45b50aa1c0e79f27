"""Settings of the protection model."""

from typing import Annotated

from pydantic import Field

from schemas.settings.section import Section


class Protection(Section):
    """The protection model."""

    families: tuple[str, ...] = ()
    """The families that are relays. The default is every family with a false trip or a refusal in the log."""
    test_intervals_years: tuple[Annotated[float, Field(gt=0, le=100)], ...] = Field((1, 2, 3, 4, 6), max_length=50)
    """Test intervals at which to show the hours that testing costs."""
