"""Settings of the spares study."""

from typing import Literal

from schemas.settings.section import Section


class Spares(Section):
    """How stocks are sized."""

    criterion: Literal["cost", "reliability"] = "cost"
    """What settles the stock needed; cost applies only where costs are known."""
    model: Literal["auto", "poisson", "markov", "predictive"] = "auto"
    """The model to recommend from. `auto` allows for all that the records show: an uncertain rate, clusters, wear."""
