"""Substations in the shipped layouts: their parts for the network study, and how they compare with a reference."""

import pandas as pd

from pipeline.run import Run
from pipeline.studies import layouts
from schemas.messages import say

_ORIGIN = ["network", "file", "sheet", "source_row"]


def frames(run: Run) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows of `components` and `load_points` that the table `substations` stands for. Ask with `run.once`.

    A load bay for which the user has typed a row in `load_points` is left to that row.
    """
    given = run.warehouse.frame(
        """SELECT * REPLACE (layout || '-' || technology AS layout, coalesce(customers, 1) AS customers),
                  network IN (SELECT network FROM components) AS drawn,
                  concat_ws(':', file, nullif(sheet, ''), source_row) AS origin
           FROM substations ORDER BY network"""
    )
    for row in given[given["drawn"]].itertuples():
        reason = say(
            "{origin}: {network} also has rows in components, so its shipped layout was not used. Rename one of them.",
            origin=row.origin,
            network=row.network,
        )
        run.refuse(row.network, reason)
    given = given[~given["drawn"]]
    shipped = given["layout"].isin(layouts.NAMES)
    for row in given[~shipped].itertuples():
        reason = say(
            "{origin}: there is no shipped layout {layout}. Choose from {layouts}, or copy the nearest with confia "
            "layout and edit it.",
            origin=row.origin,
            layout=row.layout,
            layouts=", ".join(layouts.NAMES),
        )
        run.refuse(row.network, reason)
    given = given[shipped]
    parts = layouts.components(given["layout"], run.settings.substations).join(given[_ORIGIN])
    bays = given[[*_ORIGIN, "customers", "average_mw"]].merge(layouts.load_points(), how="cross")
    typed = pd.MultiIndex.from_frame(run.warehouse.frame("SELECT DISTINCT network, node FROM load_points"))
    bays = bays[~pd.MultiIndex.from_frame(bays[["network", "node"]]).isin(typed)]
    return parts.reset_index(drop=True), bays.reset_index(drop=True)
