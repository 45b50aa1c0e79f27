"""Columns that many tables share."""

from reports.content import Field
from reports.language import Translator


def origin(t: Translator, workbook_only: bool = False) -> list[Field]:
    """Where in the inbox a record is. A row's number is written as the spreadsheet writes it, with no grouping."""
    return [
        Field("file", t("File"), workbook_only=workbook_only),
        Field("sheet", t("Sheet"), workbook_only=workbook_only),
        Field("source_row", t("Row"), "year", workbook_only=workbook_only),
    ]


def kind_names(t: Translator) -> dict[str, str]:
    """The kinds of component, which also stand in for a blank family."""
    return {
        "source": t("source"),
        "bus": t("bus"),
        "breaker": t("breaker"),
        "disconnector": t("disconnector"),
        "fuse": t("fuse"),
        "transformer": t("transformer"),
        "line": t("line"),
        "cable": t("cable"),
        "other": t("other equipment"),
    }


def stratum_titles(t: Translator) -> dict[str, str]:
    """For the columns of the register that are strata and have names of ours."""
    return {"region": t("Region"), "voltage_kv": t("Voltage (kV)")}
