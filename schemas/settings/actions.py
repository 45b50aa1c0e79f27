"""Money: its name, its price and how much of it there is."""

from pydantic import Field

from schemas.settings.section import Section


class Economics(Section):
    """The figures that turn reliability into money."""

    currency: str | None = Field(None, pattern="^[A-Z]{3}$")
    """The ISO code of every sum of money in the site, such as BRL; without it, sums carry no sign."""
    interest_rate: float = Field(0.10, ge=0, le=1)
    """Yearly interest, for annuities."""
    energy_price_per_mwh: float | None = Field(None, ge=0)
    """Revenue lost with each MWh not supplied."""
    interruption_cost_per_mwh: float | None = Field(None, ge=0)
    """Cost of each MWh not supplied, beyond the revenue."""
    budget: float | None = Field(None, ge=0)
    """The sum to share among purchases and improvements."""
    alternatives: list[list[str]] = []
    """Groups of scenarios of which the budget may take only one, such as [["new line", "new substation"]]."""
