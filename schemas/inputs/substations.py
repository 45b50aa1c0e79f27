"""Substations built from the shipped layouts."""

from schemas.declaration import Column, Kind, Table

SUBSTATIONS = Table(
    "substations",
    "Substations to be studied in one of the shipped layouts",
    (
        Column(
            "network",
            Kind.ID,
            "The name under which the substation is studied",
            required=True,
            aliases=("rede", "subestação"),
        ),
        Column("layout", Kind.ID, "The bus arrangement", required=True, aliases=("arranjo",)),
        Column("technology", Kind.ID, "The switchgear", required=True, aliases=("tecnologia",)),
    ),
    key=("network",),
)
