"""Totals for the protection model."""

from schemas.declaration import Column, Kind, Table

PROTECTION_TOTALS = Table(
    "protection_totals",
    "Test and misoperation figures of a group of relays",
    (
        Column("stratum", Kind.ID, "The group of relays", required=True, aliases=("estrato",)),
        Column(
            "test_h", Kind.HOURS, "Mean length of a test", "h", required=True, aliases=("tempo de teste",), at_least=0
        ),
        Column(
            "repair_h", Kind.HOURS, "Mean repair time", "h", required=True, aliases=("tempo de reparo",), at_least=0
        ),
        Column(
            "false_trips_per_h",
            Kind.NUMBER,
            "False trips for each relay-hour",
            "1/h",
            required=True,
            aliases=("atuações indevidas por hora",),
            at_least=0,
        ),
        Column(
            "refusals_per_h",
            Kind.NUMBER,
            "Refusals for each relay-hour",
            "1/h",
            required=True,
            aliases=("recusas por hora",),
            at_least=0,
        ),
        Column(
            "test_interval_h",
            Kind.HOURS,
            "Time between tests",
            "h",
            required=True,
            aliases=("intervalo de teste",),
            above=0,
        ),
    ),
    key=("stratum",),
)
