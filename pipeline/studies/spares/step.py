"""The step that sizes the stocks."""

from pipeline.run import Run


def run(run: Run) -> None:
    if not run.warehouse.has("spare_families"):
        return
    from pipeline.studies.spares import advice, firmness, forecast, losses, older_rule, recommendations, sharing

    for part in (advice, forecast, recommendations, firmness, sharing, older_rule, losses):
        part.store(run)
