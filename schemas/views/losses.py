"""What unreliability costs in each scenario, from which the actions are ranked."""

from schemas.declaration import Column, Kind, View

SCENARIO_LOSSES = View(
    "scenario_losses",
    "Yearly cost of lost output, energy and interruptions; a scenario appears only where it changes something",
    (
        Column("study", Kind.TEXT, "networks, adequacy or spares"),
        Column("subject", Kind.ID, "The network, generating system or family"),
        Column("scenario", Kind.ID, "The scenario; base is the site as given"),
        Column("loss_per_year", Kind.NUMBER, "The cost; null where no price is given", "money/year"),
        Column(
            "draws",
            Kind.NUMBERS,
            "The cost under draws of the uncertain rates, with the same random numbers in every scenario",
            "money/year",
        ),
        Column("note", Kind.TEXT, "What is missing for a money figure"),
    ),
)
