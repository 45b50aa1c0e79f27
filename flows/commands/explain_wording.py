"""The words for the headers and codes in the listings of `confia explain`."""

from collections.abc import Mapping
from typing import Any

from schemas.messages import join_messages, say

HEADERS = {
    str(header): header
    for header in (
        say("file"),
        say("sheet"),
        say("row"),
        say("table"),
        say("asset"),
        say("type"),
        say("start"),
        say("end"),
        say("counts as"),
        say("reason"),
        say("message"),
        say("first day"),
        say("last day"),
        say("why"),
        say("watched from"),
    )
}
_ROLES = {
    "after": say("after the period"),
    "scheduled": say("only scheduled: not counted"),
    "began_before": say("began before the period: only its hours count"),
    "unwatched": say("began while the asset was not watched: not counted"),
    "before": say("before the period"),
    "derating": say("derating: not an outage"),
    "reserve": say("reserve: not exposure"),
    "service": say("in service"),
}
_BASES = {
    "entry": say("inferred: not there yet"),
    "exit": say("inferred: no longer there"),
    "family": say("inferred: records missing, as the family has no rows"),
    "log": say("inferred: records missing, as the log has no rows"),
    "setting": say("records missing, by [[exposure.missing]]"),
    "old_orders": say("left out of the period: only orders closed later; [period] start overrides it"),
    "late_closings": say("left out of the period: only ends of earlier orders; [period] end overrides it"),
}


def counts_as(record: Mapping[str, Any]) -> str:
    """The part that a row of the log plays in the figures."""
    if record["role"] in _ROLES:
        return _ROLES[record["role"]]
    number, hours, rows = record["number"], record["hours"], record["rows"]
    outage = say("failure {n}", n=number) if record["role"] == "forced" else say("planned outage {n}", n=number)
    length = say("of unknown length") if hours is None else say("{hours:,.2f} h", hours=hours)
    if rows > 1:
        length = say("{length} in {rows} {rows:row|rows}", length=length, rows=rows)
    return join_messages(
        [say("{outage}, {length}", outage=outage, length=length), record["unfinished"] and say("unfinished")], ", "
    )


def why_unobserved(stretch: Mapping[str, Any]) -> str:
    """Why a stretch of time is left out of the exposure."""
    if stretch["basis"] == "export":
        return say("inferred: records missing, as there are no rows in {files}", files=", ".join(stretch["files"]))
    return _BASES.get(stretch["basis"]) or say("left out of the period: only planned work; [period] end overrides it")
