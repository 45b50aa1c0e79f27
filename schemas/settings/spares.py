"""Settings of the spares study."""

from typing import Literal

from schemas.settings.section import Section


class Spares(Section):
    """How stocks are sized."""

    criterion: Literal["cost", "reliability"] = "cost"
    """What settles the stock needed; cost applies only where costs are known."""
