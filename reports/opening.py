"""The first screen of the report and the whole of its mail: what to do, then each section's finding."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from pipeline.run import Run
from reports.alerts import alerts
from reports.content import Block, Bullets, Finding, Findings, Heading, Paragraph, Report, Section
from reports.language import Translator
from schemas.clock import wall_clock

MOST_ACTIONS = 5
# The list of actions is the opening itself, and the other sections here are for the engineer who reads on.
NOT_REPEATED = ("actions", "strata", "pareto", "repair_times", "life_fits", "backtest", "assumptions")


@dataclass(frozen=True)
class Advice:
    headline: str
    steps: Sequence[str]


def report(
    run: Run, t: Translator, sections: Mapping[str, Section], to_do: Advice | None, faults: Sequence[str]
) -> Report:
    findings = [
        Finding(key, section.title, section.headline)
        for key, section in sections.items()
        if section.headline and key not in NOT_REPEATED
    ]
    blocks: list[Block] = []
    if to_do:
        title, headline = t("What to do"), to_do.headline
        blocks.append(Bullets(to_do.steps[:MOST_ACTIONS], numbered=True))
        if (more := len(to_do.steps) - MOST_ACTIONS) > 0:
            blocks.append(Paragraph(t("The ranked list of actions has {n} more.", n=more), "aside"))
        blocks.append(Heading(t("In brief")))
    else:
        lead = next((finding for finding in findings if finding.section != "changes"), None)
        title, headline = t("In brief"), lead.text if lead else t("The inbox holds nothing that can be studied yet.")
        findings = [finding for finding in findings if finding is not lead]
    warnings = [*alerts(run, t), *faults]
    month = t.month(f"{run.month}-01")
    subject = f"{run.settings.name}, {month}: {headline}"
    return Report(
        site=run.settings.name,
        title=t("Reliability report, {month}", month=month),
        subtitle=_scope(run, t),
        subject=t("[Check the data] {subject}", subject=subject) if warnings else subject,
        alerts=warnings,
        sections={"opening": Section(title, [*blocks, Findings(findings)], headline), **sections},
    )


def advice(run: Run, t: Translator) -> Advice | None:
    """The actions worth taking. An improvement that does not pay, or has no money figure, is not advised."""
    actions = run.warehouse.frame("FROM actions WHERE kind <> 'improvement' OR net_per_year > 0 ORDER BY rank")
    if actions.empty:
        return None
    return Advice(_headline(actions, t), [_step(action, t) for action in actions.itertuples()])


def _headline(actions: pd.DataFrame, t: Translator) -> str:
    """Improvements may overlap or exclude each other, so neither their costs nor their benefits are added up."""
    purchases, improvements = (actions[actions["kind"] == kind] for kind in ("purchase", "improvement"))
    sentences = {}
    if not purchases.empty:
        n, cost = purchases["quantity"].sum(), purchases["investment"].sum(skipna=False)
        sentences[purchases["rank"].min()] = (
            t.plural(n, "Buy {n} spare.", "Buy {n} spares.")
            if pd.isna(cost)
            else t.plural(n, "Buy {n} spare, for {cost}.", "Buy {n} spares, for {cost}.", cost=t.money(cost))
        )
    if not improvements.empty:
        sentences[improvements["rank"].min()] = t.plural(
            len(improvements),
            "{n} improvement pays for itself: {name} gains {net} a year after its cost.",
            "{n} improvements pay for themselves. The best, {name}, gains {net} a year after its cost.",
            name=improvements["scenario"].iloc[0],
            net=t.money(improvements["net_per_year"].iloc[0]),
        )
    return " ".join(text for _, text in sorted(sentences.items())) or t("No purchase is advised.")


def _step(action: Any, t: Translator) -> str:
    sentences = [t.stored(action.action).rstrip(".") + "."]
    if pd.notna(action.investment) and pd.notna(action.benefit_per_year):
        sentences.append(
            t(
                "It costs {cost} and avoids losses of about {benefit} a year.",
                cost=t.money(action.investment),
                benefit=t.money(action.benefit_per_year, 2),
            )
        )
    return " ".join(sentences)


def _scope(run: Run, t: Translator) -> str:
    if run.period is None:
        return t("From the study tables alone: the inbox has no log of events.")
    zone = run.settings.timezone
    return t(
        "Records from {first} to {last}.", first=wall_clock(run.period.start, zone), last=run.period.last_day(zone)
    )
