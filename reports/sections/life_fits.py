"""Life distributions, and whether a family wears out."""

from dataclasses import dataclass

import pandas as pd

from pipeline.run import Run
from reports import charts
from reports.content import Block, Chart, Field, Paragraph, Section, Table
from reports.fields import stratum_titles
from reports.language import Translator
from reports.probability_plot import probability_plot
from reports.queries import named_queries, query_table, records

SQL = named_queries(__file__)
CHARTED = 2
CHARTED_FAILURES = 5
PLOTTED_FAILURES = 10


@dataclass(frozen=True)
class LifeFit:
    """The distribution chosen for a family or a component."""

    family: str
    component: str | None
    subject: str
    basis: str
    failures: int
    distribution: str
    b10_years: float | None
    b10_lower: float | None
    b10_upper: float | None


@dataclass(frozen=True)
class Comparison:
    """What a factor's effect is quoted for."""

    level: str | None
    reference: str | None
    step: float


def section(run: Run, t: Translator) -> Section | None:
    if not run.warehouse.value(SQL["has_fits"]):
        return None
    distributions = {
        "exponential": t("Exponential"),
        "weibull": t("Weibull"),
        "lognormal": t("Lognormal"),
        "gompertz": t("Gompertz"),
    }
    ends = {"lifetimes": t("End of life"), "end_of_life": t("End of life"), "first_failure": t("First failure")}
    fields = [
        Field("subject", t("Family")),
        Field("basis", t("Age at"), labels=ends),
        Field("failures", t("Failures"), "count"),
        Field("distribution", t("Distribution"), labels=distributions),
        Field("shape", t("Shape"), "number", interval=("shape_lower", "shape_upper")),
        Field("scale_years", t("Scale (years)"), "number", interval=("scale_lower", "scale_upper")),
        Field("b10_years", t("B10 life (years)"), "number", interval=("b10_lower", "b10_upper")),
        Field("note", t("Note"), "note"),
    ]
    best = query_table(
        run,
        t("The best fit of each family"),
        SQL["best_fits"],
        fields,
        view="life_fits",
        limit=8,
        highlight="wear_out",
        caption=t("B10 is the age by which one unit in ten has failed. Families that wear out are marked."),
    )
    best.rows.loc[best.rows["distribution"] == "exponential", ["shape", "shape_lower", "shape_upper"]] = None
    every = query_table(
        run,
        t("Every life fit"),
        SQL["all_fits"],
        [*fields, Field("aicc", t("AICc"), "number", digits=6), Field("chosen", t("Chosen"), "flag")],
        view="life_fits",
        limit=0,
    )
    fitted = best.rows[best.rows["chosen"]]
    charted = fitted[fitted["failures"] >= CHARTED_FAILURES].head(CHARTED)
    blocks: list[Block] = [best]
    for fit in records(LifeFit, charted):
        if fit.component or fit.failures >= PLOTTED_FAILURES:
            blocks.append(_plot(run, t, fit, distributions[fit.distribution]))
        if fit.component is None:
            blocks.append(_curve(run, t, fit, distributions))
    blocks += [_factors(run, t), every]
    if best.rows["inferred"].any():
        blocks.append(Paragraph(t("The lives of components rest on labels read from the orders' texts."), "aside"))
    if (fitted["basis"] == "first_failure").any():
        aside = t(
            "Where the records do not say which failures ended a unit's life, the fit is of the age at its first "
            "failure in the period. That shows whether old units fail more, and not how long they last."
        )
        blocks.append(Paragraph(aside, "aside"))
    return Section(t("Ageing and life"), blocks, _headline(fitted, t))


def _plot(run: Run, t: Translator, fit: LifeFit, distribution: str) -> Chart:
    points = run.warehouse.frame(SQL["plot"], family=fit.family, component=fit.component)
    caption = t("On these axes a Weibull law is a straight line, and its slope is the shape.")
    return probability_plot(t, t("Probability plot: {subject}", subject=fit.subject), points, distribution, caption)


def _factors(run: Run, t: Translator) -> Table:
    table = query_table(
        run,
        t("What changes the lives"),
        SQL["factors"],
        [
            Field("family", t("Family")),
            Field("factor", t("Factor")),
            Field("change", t("Comparison")),
            Field("hazard_ratio", t("Hazard, times"), "number", interval=("ratio_lower", "ratio_upper")),
            Field("life_ratio", t("Life, times"), "number", digits=2),
            Field("coefficient", t("Coefficient"), "number", interval=("lower", "upper"), workbook_only=True),
        ],
        view="life_factors",
        limit=8,
        caption=t("Only factors that stand out from chance are shown. One may stand for a cause that is not recorded."),
    )
    table.rows["change"] = [
        t("{step} more", step=t.number(row.step))
        if row.level is None
        else t("{level} against {reference}", level=row.level, reference=row.reference)
        for row in records(Comparison, table.rows)
    ]
    table.rows["factor"] = table.rows["factor"].replace(stratum_titles(t))
    return table


def _curve(run: Run, t: Translator, fit: LifeFit, distributions: dict[str, str]) -> Chart:
    curve = run.warehouse.frame(SQL["curve"], family=fit.family)
    band = (curve["survival_lower"], curve["survival_upper"])
    return charts.lines(
        t,
        t("Survival: {family}", family=fit.family),
        t("Age (years)"),
        t("Share not yet failed"),
        [
            charts.Series(t("Records (Kaplan-Meier)"), curve["age_years"], curve["survival"], "steps", band),
            charts.Series(distributions[fit.distribution], curve["age_years"], curve[fit.distribution]),
        ],
        percent=True,
        caption=t("The band is the records' {level} confidence interval.", level=t.percent(run.settings.confidence)),
    )


def _headline(fitted: pd.DataFrame, t: Translator) -> str:
    if fitted.empty:
        return t("The records cannot yet support a life fit for any family.")
    if not fitted["wear_out"].any():
        return t("No family shows clear wear-out with age.")
    worn = fitted[fitted["wear_out"] & fitted["clear"]]
    if worn.empty:
        return t(
            "The records hint at wear-out with age for {families}, but chance could explain it.",
            families=t.names(fitted.loc[fitted["wear_out"], "subject"], 3),
        )
    finding = t("The records show wear-out with age for {families}.", families=t.names(worn["subject"], 3))
    first = records(LifeFit, worn)[0]
    if first.basis == "first_failure":
        return finding
    age = t.estimate(first.b10_years, first.b10_lower, first.b10_upper)
    return (
        finding
        + " "
        + t(
            "One unit in ten fails by the age of {age} years."
            if len(worn) == 1
            else "For “{family}”, one unit in ten fails by the age of {age} years.",
            family=first.subject,
            age=age,
        )
    )
