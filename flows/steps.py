"""The steps of a run, in order. A new study is a module with a function `run(run)`, and one line here."""

import importlib
from dataclasses import dataclass

from pipeline.run import Run


@dataclass(frozen=True)
class Step:
    name: str
    module: str  # imported when its turn comes
    essential: bool = False  # if it fails nothing is published, where any other is refused and the run goes on

    def __call__(self, run: Run) -> None:
        importlib.import_module(self.module).run(run)


STEPS = (
    Step("intake", "pipeline.intake.step", essential=True),
    Step("period", "pipeline.estimates.scope", essential=True),
    Step("outages", "pipeline.estimates.outages", essential=True),
    Step("rates", "pipeline.estimates.rates", essential=True),
    Step("suspects", "pipeline.estimates.suspects"),
    Step("strata", "pipeline.estimates.strata"),
    Step("monthly_rates", "pipeline.estimates.monthly"),
    Step("references", "pipeline.estimates.references"),
    Step("modes", "pipeline.estimates.modes"),
    Step("repair_times", "pipeline.estimates.repair_times"),
    Step("life_fits", "pipeline.estimates.life_fits"),
    Step("trends", "pipeline.estimates.trends"),
    Step("continuity", "pipeline.estimates.continuity"),
    Step("backtest", "pipeline.estimates.backtest"),
    Step("protection", "pipeline.studies.protection"),
    Step("generators", "pipeline.estimates.generators.step"),
    Step("adequacy", "pipeline.studies.adequacy.step"),
    Step("spares", "pipeline.studies.spares.step"),
    Step("networks", "pipeline.studies.networks.step"),
    Step("scenarios", "pipeline.studies.scenarios"),
    Step("substations", "pipeline.studies.substations"),
    Step("actions", "pipeline.studies.actions.step"),
    Step("budget", "pipeline.studies.budget.step"),
    Step("changes", "pipeline.changes.step"),
    Step("month", "pipeline.changes.month"),
    Step("report", "reports.build"),
)
