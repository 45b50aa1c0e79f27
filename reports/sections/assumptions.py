"""The assumptions, settings and files behind the run: enough to repeat it."""

from dataclasses import dataclass
from datetime import datetime

import pandas as pd

from pipeline.changes.inputs import settings_of
from pipeline.run import Run
from reports.content import Block, Bullets, Field, Paragraph, Section, Table
from reports.fields import origin
from reports.language import Translator
from reports.queries import named_queries, query_table, records
from reports.setting_text import setting_text, source_rows
from schemas.settings import Settings

SQL = named_queries(__file__)


@dataclass(frozen=True)
class RunRecord:
    """The row of `runs` for this run."""

    run_id: int
    started_at: datetime
    version: str
    settings: str


def section(run: Run, t: Translator) -> Section:
    [record] = records(RunRecord, run.warehouse.frame("FROM runs"))
    files = query_table(
        run,
        t("Files read"),
        SQL["files"],
        [
            *origin(t)[:2],
            Field("table_name", t("Read as")),
            Field("modified_at", t("Saved on"), "date"),
            Field("rows_read", t("Rows read"), "count"),
            Field("rows_accepted", t("Rows used"), "count"),
            Field("rows_rejected", t("Rejected"), "count"),
            Field("rows_duplicate", t("Duplicate"), "count", workbook_only=True),
            Field("rows_ignored", t("Ignored"), "count", workbook_only=True),
            Field("sha256", t("Checksum (SHA-256)"), workbook_only=True),
        ],
        view="files",
    )
    scenarios = query_table(
        run,
        t("What each scenario changes"),
        SQL["scenarios"],
        [
            Field("scenario", t("Scenario")),
            Field("target", t("Target")),
            Field("field", t("Field")),
            Field("value", t("Value")),
            Field("cost", t("Cost"), "money"),
            Field("life_years", t("Life (years)"), "number"),
            *origin(t),
        ],
        view="scenarios",
        limit=0,
    )
    made = t(
        "Run {number} of this site, on {time}, with Confia {version}. "
        "The warehouse keeps its figures in the history views, under that run_id.",
        number=str(record.run_id),
        time=t.datetime(record.started_at),
        version=record.version,
    )
    blocks: list[Block] = [Bullets(_assumptions(run, t)), *_settings(record.settings, t), files, scenarios]
    return Section(t("Assumptions and inputs"), [*blocks, Paragraph(made, "aside")])


def _assumptions(run: Run, t: Translator) -> list[str]:
    settings = run.settings
    sentences = [
        t(
            "Intervals are at {level}. They show what the records leave uncertain, and not errors in the records.",
            level=t.percent(settings.confidence),
        )
    ]
    if run.period:
        merging = (
            t("Rows of one asset no more than {gap} h apart are one outage.", gap=settings.merge_gap_h)
            if settings.merge_gap_h
            else t("Rows of one asset that overlap or touch are one outage.")
        )
        sentences += [
            merging + " " + t("A failure counts in the period in which it starts, and a derating is not a failure."),
            t(
                "A failure rate is failures over exposure: the time in service, less the hours out or in reserve. "
                "A year is 8,760 hours."
            ),
            t(
                "The log is taken to be complete, but for the gaps given under What the records cover. Any other "
                "gap makes the rates too low."
            ),
        ]
    if run.warehouse.value(SQL["annuities"]):
        sentences.append(
            t(
                "A sum spent once is compared with yearly losses as an annuity over its life, at {rate} a year "
                "where its table gives no other rate.",
                rate=t.percent(settings.economics.interest_rate),
            )
        )
    return sentences


def _settings(dump: str, t: Translator) -> list[Table]:
    defaults = settings_of(Settings().model_dump_json(by_alias=True))
    given = settings_of(dump)
    sources = pd.DataFrame(source_rows(given.pop("source"), t), columns=["files", "key", "value"])
    rows = pd.DataFrame(
        [
            (key, setting_text(value, t), setting_text(defaults[key], t), value != defaults[key])
            for key, value in given.items()
        ],
        columns=["key", "value", "default", "chosen"],
    )
    fields = [Field("key", t("Setting")), Field("value", t("Value")), Field("default", t("Default"))]
    return [
        Table(t("Settings chosen for this site"), rows[rows["chosen"]], fields, "runs", limit=20),
        Table(t("How the files were read"), sources, [Field("files", t("File")), *fields[:2]], "runs"),
        Table(t("Settings left at their defaults"), rows[~rows["chosen"]], fields[:2], "runs", limit=0),
    ]
