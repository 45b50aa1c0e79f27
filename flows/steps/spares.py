"""The step that details the sized stocks. No decision rests on it."""

from flows.graph import Step
from flows.steps.inputs import STOCK_SETTINGS, STOCKS

SPARE_DETAILS = Step(
    "spare_details",
    "pipeline.studies.spares.details",
    reads=(*STOCKS, "spare_recommendations"),
    writes=("spare_cover", "spare_pool_shares"),
    settings=STOCK_SETTINGS,
    first=True,
)
