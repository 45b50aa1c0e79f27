"""The risk of losing load, what would lower it, and the generators behind it."""

from pipeline.run import Run
from reports.content import Section
from reports.language import Translator
from reports.queries import named_queries, records
from reports.sections.generation import planning, risk, units

SQL = named_queries(__file__)


def section(run: Run, t: Translator) -> Section | None:
    if not run.warehouse.has("generator_parameters"):
        return None
    systems = records(risk.SystemRisk, run.warehouse.frame(SQL["systems"]))
    blocks = [
        *risk.blocks(run, t, systems),
        *planning.blocks(run, t),
        *risk.capacity_outages(run, t),
        *units.blocks(run, t),
    ]
    headline = _risk_headline(run, t, systems[0]) if systems else _units_headline(run, t)
    return Section(t("Generation"), blocks, headline, list(risk.by_method(run, t)))


def _risk_headline(run: Run, t: Translator, worst: risk.SystemRisk) -> str:
    where = {"system": worst.system, "span": t.count(worst.span_h / 24)}
    if worst.load_kind == "daily":
        days = t.estimate(worst.lole_days, worst.lole_days_lower, worst.lole_days_upper)
        headline = t("The system “{system}” is expected to miss the peak on {days} of {span} days.", days=days, **where)
    else:
        headline = t(
            "The system “{system}” is expected to fall short of the load for {hours} hours in {span} days, "
            "leaving {energy} MWh not supplied.",
            hours=t.estimate(worst.lole_h, worst.lole_h_lower, worst.lole_h_upper),
            energy=t.number(worst.eens_mwh, 2),
            **where,
        )
    if worst.net_peak_mw > worst.installed_mw:
        return f"{headline} " + t(
            "Its peak load, {peak} MW, is more than the {installed} MW installed: check both, and their units.",
            peak=t.number(worst.net_peak_mw, 5),
            installed=t.number(worst.installed_mw, 5),
        )
    shares = run.warehouse.execute(
        SQL["riskiest_units"],
        system=worst.system,
    ).fetchall()
    if len(shares) == 2 and shares[0][1] > 1.1 * shares[1][1]:
        share = t.percent(shares[0][1], 2)
        headline += " " + t(
            "{unit} accounts for the largest share of that risk, {share}.", unit=shares[0][0], share=share
        )
    return headline


def _units_headline(run: Run, t: Translator) -> str:
    worst = run.warehouse.execute(SQL["least_reliable_unit"]).fetchall()
    if not worst:
        return t("No generator has a recorded forced outage of known length.")
    return t(
        "{unit} is the least reliable generator: forced outages take {rate} of the output asked of it.",
        unit=worst[0][0],
        rate=t.percent(worst[0][1], 2),
    )
