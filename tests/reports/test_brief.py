"""The brief says what the report's opening says, and never passes four pages."""

import io
import json
from dataclasses import replace

import pandas as pd
import pypdf
import pytest

from reports.advice import Advice
from reports.brief import brief, brief_pdf
from reports.content import Bullets, Field, Finding, Findings, Report, Section, Table
from reports.language import Translator
from reports.pdf import TooManyPages, pdf
from reports.plain import abridge
from reports.setting_text import setting_text

T = Translator()
SETTINGS = """
[economics]
currency = "USD"
budget = 2000000
[[source]]
files = "log.csv"
table = "events"
columns = {asset_id = "Tag", start = "Day", event_type = "event_type", duration_h = "duration_h"}
"""


def pages(content):
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(io.BytesIO(content)).pages]


@pytest.fixture(scope="module")
def june(new_site):
    """The report of June, after that of May, with a budget and many rejected rows."""
    site = new_site().settings(SETTINGS)
    site.put(
        "stocks.csv",
        "family,units,failures_per_year,lead_time_years,unit_cost,life_years,outage_cost_per_h,in_stock\n"
        "pump,10,0.1,1,1000000,20,2000,0\n",
    )
    rows = [f"A,fan,failure,2024-{month:02}-15,2\n" for month in range(1, 7)]
    site.put("log.csv", "Tag,family,event_type,Day,duration_h\n" + "".join(rows) + "A,fan,failure,soon,2\n")
    site.run("2024-05", steps=[])
    assert site.run("2024-06", report=True).refusals == ()
    return site.site.reports / "2024-06"


def test_the_brief_has_the_alerts_the_mails_answer_and_what_changed(june):
    text = " ".join(pages((june / "brief.pdf").read_bytes()))
    answer = "Spend $2 million on 2 spares"
    assert answer in json.loads((june / "mail.json").read_bytes())["subject"]
    assert answer in pages((june / "report.pdf").read_bytes())[0]
    order = ["of the rows were rejected", answer, "Buy 2 spares for “pump”.", "Since the report of May 2024: 1 new"]
    assert sorted(order, key=text.index) == order
    assert "Poisson" not in text


def test_models_are_compared_only_in_the_appendix(june):
    body, _, appendix = " ".join(pages((june / "report.pdf").read_bytes())).rpartition("Appendix: models compared")
    assert "Spares needed by each model" in appendix and "Poisson" not in body


def test_a_mapping_of_columns_is_printed_in_words(june):
    text = " ".join(pages((june / "report.pdf").read_bytes()))
    assert "log.csv columns asset_id: Tag; start: Day" in text and '{"' not in text
    assert setting_text('{"a": [1500.5, true]}', Translator("pt-BR")) == "a: 1.500,5, Sim"


@pytest.mark.parametrize("name", ["W" * 1500, "Pump 12\n" * 100], ids=["one long word", "many lines"])
def test_the_brief_keeps_to_four_pages_however_much_there_is_to_say(name):
    table = Table("What to buy", pd.DataFrame({"family": [name] * 500}), [Field("family", "Family")])
    findings = Findings([Finding(f"section{n}", "Finding", name) for n in range(20)])
    report = Report(name, "Title", "", "", [name] * 12, {"opening": Section("What to do", [findings], "Buy 3 spares.")})
    listed = Bullets([name] * 6, leads=[name] * 6)
    layout = brief(report, Advice("Buy 3 spares.", [listed], [replace(listed, numbered=True)], [table]), T)
    with pytest.raises(TooManyPages):
        pdf(layout, 4)
    set_pages = pages(brief_pdf(layout))
    assert len(set_pages) <= 4
    for words in ("The full report has 4 more.", "Buy 3 spares.", "What to find out", "Other findings"):
        assert words in " ".join(set_pages)


def test_a_brief_leaves_no_few_lines_alone_on_a_second_page_and_loses_none():
    on_second_page = []
    for count in range(28, 50, 2):
        findings = Findings([Finding(f"section{n}", "Finding", f"Line {n}.") for n in range(count)])
        report = Report("Site", "Title", "", "", [], {"opening": Section("What to do", [findings], "Nothing.")})
        set_pages = pages(brief_pdf(brief(report, None, T)))
        assert " ".join(set_pages).count("Line") == count and "leaves out." in set_pages[-1]
        on_second_page += [page.count("Line") for page in set_pages[1:]]
    assert 0 < len(on_second_page) < 11 and min(on_second_page) > 5


def test_an_abridged_text_never_ends_inside_a_figure():
    text = "Spend R$ 3,5 milhões on it"
    assert {abridge(text, n) for n in range(10, 20)} == {"Spend R$…"}
    assert abridge("Buy 2 spares. They cost 3 million.", 27) == "Buy 2 spares. …"
