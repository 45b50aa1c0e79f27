"""What a network can be studied with, but the user may not have meant."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from pipeline.studies.networks.blanks import NONE
from pipeline.studies.networks.case import Case
from pipeline.studies.networks.checks import MOST_NAMED, where
from schemas.messages import say
from schemas.units import HOURS_PER_YEAR

Doubt = tuple[str, str, str, int]  # the message, and the file, sheet and row


def doubts(case: Case) -> Iterator[Doubt]:
    parts = case.components
    for rows, listed in _by_sheet(parts, parts["rate_origin"] == NONE):
        yield _at(
            rows,
            say(
                "No failure rate from anywhere, so taken as never failing: {listed_component}. "
                "Type 0 where that is meant.",
                listed_component=listed,
            ),
        )
    for rows, listed in _by_sheet(parts, _loose_end(case)):
        yield _at(
            rows,
            say(
                "Ending at a node that nothing else uses: {listed_component}. Check the names of their nodes.",
                listed_component=listed,
            ),
        )
    for rows, listed in _by_sheet(parts, (parts["stuck_probability"] > 0) & ~parts["kind"].isin(("breaker", "fuse"))):
        yield _at(
            rows,
            say(
                "Only breakers and fuses can stick, so stuck_probability is not used on: {listed_component}.",
                listed_component=listed,
            ),
        )
    planned = parts["known_maintenance_source"].isin(("asset", "family")) & parts["maintenance_per_year"].isna()
    for rows, listed in _by_sheet(parts, planned & (not case.settings.networks.maintenance_from_records)):
        yield _at(
            rows,
            say(
                "The log's planned outages are not counted for: {listed_component}. "
                "Set maintenance_from_records under [networks] to count them.",
                listed_component=listed,
            ),
        )
    for rows, listed in _by_sheet(parts, (parts["spare_share"] > 0) & parts["swap_h"].isna()):
        yield _at(
            rows,
            say(
                "With a spare in stock these still take their whole repair time: {listed_component}. "
                "Give swap_h in spare_families.",
                listed_component=listed,
            ),
        )

    yearly_h = (parts["active_per_year"] * parts["own_active_repair_h"].fillna(parts["own_repair_h"])).fillna(0)
    yearly_h += (parts["passive_per_year"] * parts["own_repair_h"]).fillna(0)
    rated, implied = (
        parts["active_per_year"].notna() | parts["passive_per_year"].notna(),
        yearly_h / (HOURS_PER_YEAR + yearly_h),
    )
    for row in where(
        parts,
        rated & parts["availability"].notna() & ~np.isclose(1 - parts["availability"], implied, rtol=0.1, atol=1e-4),
    ):
        message = say(
            "The availability of {component} is not used: its rate and repair time give {share:.5f}.",
            component=row.component_id,
            share=1 - implied[row.Index],
        )
        yield message, row.file, row.sheet, row.source_row


def _loose_end(case: Case) -> Any:
    """A mistyped node takes a path away without cutting anyone off."""
    parts = case.components
    branch = ~parts["kind"].isin(("source", "bus"))
    named = pd.concat([parts["from_node"], parts["to_node"][branch], parts["needs_node"], case.load_points["node"]])
    lone = ~named.duplicated(keep=False).iloc[: len(parts) + branch.sum()]
    return lone.groupby(level=0).any()


def _by_sheet(parts: pd.DataFrame, chosen: Any) -> Iterator[tuple[pd.DataFrame, str]]:
    """The chosen components of each sheet, and a list of them with their rows."""
    if chosen.any():
        for _, rows in parts[chosen].sort_values("source_row").groupby(["file", "sheet"], dropna=False):
            names = [f"{row.component_id} ({row.origin})" for row in rows.head(MOST_NAMED).itertuples()]
            yield rows, ", ".join(names) + (f", +{len(rows) - len(names)}" if len(rows) > len(names) else "")


def _at(rows: pd.DataFrame, message: str) -> Doubt:
    first = rows.iloc[0]
    return message, first["file"], first["sheet"], int(first["source_row"])
