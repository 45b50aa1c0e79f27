"""What spares to buy and why, how sensitive that is, and what sharing, quicker delivery and ageing would change."""

from pipeline.run import Run
from reports import decisions
from reports.content import Section
from reports.language import Translator
from reports.sections.spares import ageing, comparisons, curves, purchases, sensitivity, sharing


def section(run: Run, t: Translator) -> Section | None:
    if not run.warehouse.has("spare_recommendations"):
        return None
    held_back = {one.family: one for one in decisions.purchases(decisions.decisions(run)) if one.reason}
    stocks = purchases.stocks(run, t, held_back)
    blocks = [
        *purchases.blocks(stocks, t, held_back),
        *curves.blocks(run, t, stocks.rows),
        comparisons.by_scenario(run, t),
        *sensitivity.blocks(run, t),
        *ageing.blocks(run, t),
        *sharing.blocks(run, t),
    ]
    return Section(t("Spare stock"), blocks, purchases.headline(run, t, held_back), comparisons.by_model(run, t))
