"""When to replace, overhaul and test: best intervals, cost curves and the chance of failing on demand."""

from dataclasses import dataclass

from pipeline.run import Run
from reports import charts
from reports.content import Block, Chart, Field, Section, Table
from reports.language import Translator
from reports.queries import named_queries, query_table, records

SQL = named_queries(__file__)
CHARTED = 4


@dataclass(frozen=True)
class TaskAdvice:
    family: str
    component: str | None
    subject: str
    task: str
    verdict: str
    changes: bool
    interval_years: float | None
    best_interval_years: float | None
    advice: str | None
    near_best_from_years: float | None
    near_best_to_years: float | None
    cost_per_year: float | None
    cost_without_task_per_year: float | None
    cost_now_per_year: float | None
    saving_per_year: float | None
    units: int | None
    saving: float | None  # for all the units
    chance_pays: float | None


def section(run: Run, t: Translator) -> Section | None:
    hidden = _hidden_failures(run, t)
    if not run.warehouse.has("task_advice") and hidden.rows.empty:
        return None
    table = _advice(run, t)
    tasks = records(TaskAdvice, table.rows)
    curves = [
        _cost_curve(run, t, task) for task in [task for task in tasks if task.cost_per_year is not None][:CHARTED]
    ]
    blocks: list[Block] = [table, *curves, _on_demand(run, t), hidden, _scenarios(run, t)]
    return Section(t("When to replace, overhaul and test"), blocks, _headline(tasks, hidden, t))


def _task_field(t: Translator) -> Field:
    return Field("task", t("Task"), labels={"replace": t("Replace"), "overhaul": t("Overhaul"), "test": t("Test")})


def _advice(run: Run, t: Translator) -> Table:
    verdicts = {
        "start": t("Start doing it"),
        "shorten": t("Do it more often"),
        "lengthen": t("Do it less often"),
        "keep": t("Keep"),
        "stop": t("Stop, and run to failure"),
        "run_to_failure": t("Run to failure"),
        "adopt": t("Adopt"),
        "unknown": t("Cannot tell"),
    }
    sources = {"typed": t("Typed"), "records": t("Records")}
    table = query_table(
        run,
        t("The best interval of each task"),
        SQL["advice"],
        [
            Field("subject", t("Family or component")),
            _task_field(t),
            Field("verdict", t("Advice"), labels=verdicts),
            Field("interval_years", t("Today (years)"), "number", digits=2),
            Field("best_interval_years", t("Best (years)"), "number", digits=2),
            Field("near_best_from_years", t("Within 5% from (years)"), "number", workbook_only=True),
            Field("near_best_to_years", t("Within 5% to (years)"), "number", workbook_only=True),
            Field("best_interval_meter", t("Best, by the meter"), "number", workbook_only=True),
            Field("meter_unit", t("Meter unit"), workbook_only=True),
            Field("units", t("Units"), "count", workbook_only=True),
            Field("cost_now_per_year", t("A unit's cost a year, today"), "money"),
            Field("cost_per_year", t("At best"), "money"),
            Field("saving", t("Saving a year, all units"), "money", interval=("saving_from", "saving_to")),
            Field("chance_pays", t("Chance that it pays"), "percent", digits=2, workbook_only=True),
            Field("task_cost", t("Cost of a task"), "money", workbook_only=True),
            Field("failure_cost", t("Cost of a failure"), "money", workbook_only=True),
            Field("break_even_failure_cost", t("Break-even cost of a failure"), "money", workbook_only=True),
            Field("life_source", t("Life from"), labels=sources, workbook_only=True),
            Field("cost_source", t("Costs from"), labels=sources, workbook_only=True),
            Field("interval_source", t("Today's interval from"), labels=sources, workbook_only=True),
            Field("note", t("Note"), "note"),
        ],
        view="task_advice",
        highlight="changes",
        caption=t(
            "The cost is that of tasks and failures together, over the life of a new unit. Where the number of units "
            "is not known, the saving is for one."
        ),
    )
    table.rows["note"] = table.rows["remark"]
    return table


def _cost_curve(run: Run, t: Translator, task: TaskAdvice) -> Chart:
    curve = run.warehouse.frame(SQL["curve"], family=task.family, component=task.component, task=task.task)
    titles = {
        "replace": t("Cost by age at replacement: {subject}", subject=task.subject),
        "overhaul": t("Cost by overhaul interval: {subject}", subject=task.subject),
        "test": t("Cost by test interval: {subject}", subject=task.subject),
    }
    marks = [
        charts.Mark(label, x=years)
        for label, years in ((t("Today"), task.interval_years), (t("Best"), task.best_interval_years))
        if years is not None and not (task.verdict == "keep" and label == t("Best"))
    ]
    if task.cost_without_task_per_year is not None and (task.interval_years is None or task.verdict == "stop"):
        marks.append(charts.Mark(t("Run to failure"), y=task.cost_without_task_per_year))
    band = (curve["cost_lower"], curve["cost_upper"]) if curve["cost_lower"].notna().all() else None
    sentences = [_range(task, t), _chance(task, t)]
    if band:
        sentences.append(t("The band is the {level} interval.", level=t.percent(run.settings.confidence)))
    return charts.lines(
        t,
        titles[task.task],
        t("Interval (years)"),
        t("Cost a year, for one unit"),
        [charts.Series("", curve["interval_years"], curve["cost_per_year"], band=band)],
        marks=marks,
        caption=" ".join(filter(None, sentences)),
    )


def _range(task: TaskAdvice, t: Translator) -> str:
    if task.near_best_from_years is None:
        return ""
    first = t.number(task.near_best_from_years, 2)
    if task.near_best_to_years is None:
        return t("The cost is within 5% of its least from {first} years on.", first=first)
    last = t.number(task.near_best_to_years, 2)
    return t("The cost is within 5% of its least from {first} to {last} years.", first=first, last=last)


def _chance(task: TaskAdvice, t: Translator) -> str:
    if task.chance_pays is None or not task.changes:
        return ""
    # The chance is a share of draws, which can never show it to be certain.
    if task.chance_pays > 0.99:
        return t("The chance that the change pays is over 99%.")
    return t("The chance that the change pays is {chance}.", chance=t.percent(max(round(task.chance_pays, 2), 0.01)))


def _on_demand(run: Run, t: Translator) -> Table:
    return query_table(
        run,
        t("The chance of failing on demand"),
        SQL["on_demand"],
        [
            Field("family", t("Family")),
            Field("failure_on_demand_now", t("At today's interval"), "percent", digits=2),
            Field("failure_on_demand", t("At the cheapest"), "percent", digits=2),
            Field("target_interval_years", t("Longest interval that meets the target (years)"), "number", digits=2),
        ],
        view="task_advice",
        limit=6,
    )


def _hidden_failures(run: Run, t: Translator) -> Table:
    return query_table(
        run,
        t("Hidden failures that tests found"),
        SQL["hidden"],
        [
            Field("family", t("Family")),
            Field("tests", t("Tests"), "count"),
            Field("failed_tests", t("Failed tests"), "count"),
            Field("interval_years", t("Interval (years)"), "number", digits=2),
            Field("failures_per_year", t("Hidden failures a year"), "number", interval=("rate_lower", "rate_upper")),
            Field(
                "failure_on_demand",
                t("One device fails on demand"),
                "percent",
                interval=("on_demand_lower", "on_demand_upper"),
            ),
            Field("note", t("Note"), "note"),
        ],
        view="hidden_failure_rates",
        limit=6,
    )


def _scenarios(run: Run, t: Translator) -> Table:
    return query_table(
        run,
        t("Tasks under the scenarios"),
        SQL["scenarios"],
        [
            Field("scenario", t("Scenario")),
            Field("subject", t("Family or component")),
            _task_field(t),
            Field("interval_years", t("Interval (years)"), "number", digits=2),
            Field("cost_now_per_year", t("A unit's cost a year"), "money"),
            Field("best_interval_years", t("Best (years)"), "number", digits=2),
            Field("cost_per_year", t("At best"), "money"),
        ],
        view="task_advice",
        limit=6,
    )


def _headline(tasks: list[TaskAdvice], hidden: Table, t: Translator) -> str:
    changes = [task for task in tasks if task.changes] or [task for task in tasks if task.verdict == "adopt"]
    if not changes:
        if hidden.rows["failure_on_demand"].notna().any():
            worst = hidden.rows.iloc[0]
            chance = t.estimate(
                worst["failure_on_demand"], worst["on_demand_lower"], worst["on_demand_upper"], "percent"
            )
            return t(
                "The chance that a unit of “{family}” fails on demand is {chance}.",
                family=worst["family"],
                chance=chance,
            )
        decided = any(task.verdict in ("keep", "run_to_failure") for task in tasks)
        return t("The records show no change of interval that clearly pays.") if decided else ""
    first = changes[0]
    sentences = [t.stored(first.advice)]
    if first.cost_now_per_year and first.saving_per_year and first.saving_per_year > 0:
        now, saving = t.money(first.cost_now_per_year, 2), t.money(first.saving_per_year, 2)
        sentences.append(t("That saves about {saving} of the {now} that a unit costs a year.", saving=saving, now=now))
        if (first.units or 1) > 1:
            sentences.append(
                t("For all {n} in service, it is {sum} a year.", n=first.units, sum=t.money(first.saving, 2))
            )
    if len(changes) > 1:
        sentences.append(
            t.plural(len(changes) - 1, "One other task should change.", "Another {n} tasks should change.")
        )
    return " ".join(sentences)
