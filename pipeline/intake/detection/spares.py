"""Which of a log's failures take a spare, where the log does not say."""

from collections.abc import Sequence

from pipeline.intake.detection.event_types import code_option
from pipeline.intake.detection.profiles import MOST_CODES, Profile
from pipeline.intake.detection.questions import Interview, Option, Question
from schemas.messages import say
from schemas.settings.sources import Source


def ask_about_spares(columns: Sequence[Profile], interview: Interview) -> Source:
    """The settings that mark the failures mended without a spare. With no answer there are none."""
    coded = [
        column
        for column in columns
        if 1 < len(column.values) <= MOST_CODES and column.repeats and not (column.is_date or column.is_clock)
        if column.words.has("cause", "mode", "component", "failure", "repair", "text", "actual")
        or not column.words.is_known
    ]
    coded = [column for column in coded if column.is_flag or not column.is_number]
    options = (Option(say("I cannot say: count every failure for now")), Option(say("Every failure takes a spare")))
    text = say("Spare stocks count the failures that take a spare. Which column tells those from the rest?")
    question = Question(interview.subject, "spares", text, (*options, *(c.option for c in coded)), optional=True)
    [index] = interview.put(question)
    if index < len(options):
        return Source(files="*", values={"repairable_on_site": False} if index else {})
    column = coded[index - len(options)]
    codes = list(column.codes)
    text = say("Which of these values of “{header}” take a spare?", header=column.label)
    options_of_codes = [code_option(code, column.codes[code]) for code in codes]
    picked = interview.select("spares", text, options_of_codes, range(len(codes)), optional=True)
    if mended := [code for number, code in enumerate(codes) if number not in picked]:
        return Source(files="*", repairable_on_site={column.label: mended})
    return Source(files="*", values={"repairable_on_site": False})
