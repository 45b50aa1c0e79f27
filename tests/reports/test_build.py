"""The report of a whole run."""

import json
import os
import re
import time
from pathlib import Path

import openpyxl
import pypdf
import pytest

from flows import runner
from flows.graph import Graph, stored_views
from flows.steps import STEPS
from reports import build, decisions, sections
from reports.explorer import records
from reports.queries import named_queries
from reports.sections import rates
from schemas.catalog import VIEWS
from tests.audit import tables_read

NAME = "<b>A&B</b> #panic() {{7*7}}"
FAMILY = "=1+1 <script>alert(1)</script>"
LONG_ID = "W" * 90
ASSETS = [
    {"asset_id": asset, "family": family} for asset, family in (("P-1", FAMILY), (LONG_ID, "fan"), ("V", "valve"))
]


def failure(asset, day):
    return {"asset_id": asset, "event_type": "failure", "start": f"{day} 08:00", "end": f"{day} 12:30"}


LOG = [failure(asset["asset_id"], f"2024-{month:02}-10") for month in range(1, 7) for asset in ASSETS]


def pdf_text(folder):
    return " ".join(" ".join(page.extract_text() for page in pypdf.PdfReader(folder / "report.pdf").pages).split())


def mail(folder):
    return json.loads((folder / "mail.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def may(new_site):
    """The scheduled report of May, in Portuguese, after that of April, from an inbox last saved long ago."""
    site = new_site().settings(f'name = "{NAME}"\nlanguage = "pt-BR"\n[economics]\ncurrency = "BRL"')
    site.put("assets.csv", ASSETS)
    site.put("old.csv", [failure("P-1", "2024-02-20")])
    log = site.put("log.csv", [*LOG, failure("P-9", "2024-03-01"), failure("P-1", "2024-06-17")])
    site.run("2024-04", steps=[])
    (site.site.inbox / "old.csv").unlink()
    # A register saved today does not make the log fresh.
    site.put("assets.csv", ASSETS + [{"asset_id": name, "family": name} for name in ("mill", "kiln")])
    os.utime(log, (time.time() - 50.5 * 86400,) * 2)
    assert site.run("2024-05", report=True, scheduled=True).status == 0
    return site.site.reports / "2024-05"


def test_the_mail_says_what_changed_and_how_the_month_went(may):
    text = mail(may)["text"]
    assert "Desde o relatório de abril de 2024: 3 falhas novas, 1 falha retirada, 1 arquivo removido" in text
    assert "3 falhas em maio de 2024: dentro do habitual" in text
    assert "Registros de 10/01/2024 a 31/05/2024." in text


def test_a_scheduled_report_opens_with_a_warning_when_the_log_is_stale(may):
    assert mail(may)["subject"].startswith(f"[Verifique os dados] {NAME}, maio de 2024: ")
    text = pdf_text(may)
    assert text.index("há 50 dias") < text.index("Sumário")


def test_a_rejected_row_is_shown_with_its_place_and_its_reason_translated(may):
    assert "log.csv 20 O ativo" in pdf_text(may)


def test_nothing_after_the_month_is_in_its_report(may):
    assert "15 falhas no período" in pdf_text(may)
    assert "/06/2024" not in pdf_text(may)


def test_the_workbook_leads_from_a_familys_count_to_its_rows(may):
    book = openpyxl.load_workbook(may / "report.xlsx")

    def rows(sheet):
        header, *values = book[sheet].values
        return [dict(zip(header, row, strict=True)) for row in values if FAMILY in row]

    assert [row["Falhas"] for row in rows("Taxas por família")] == [5]
    assert {(row["Arquivo"], row["Linha"]) for row in rows("Falhas e linhas de origem")} == {
        ("log.csv", number) for number in (2, 5, 8, 11, 14)
    }
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type in "fe"]


@pytest.mark.parametrize("width", [1280, 768, 360])
@pytest.mark.parametrize("form", ["page", "mail"])
def test_in_a_browser_there_are_no_errors_no_requests_and_no_sideways_scroll(may, browser, tmp_path, form, width):
    path = may / "report.html"
    if form == "mail":
        path = tmp_path / "mail.html"
        path.write_text(mail(may)["html"], encoding="utf-8")
    troubles, requests = [], []
    page = browser.new_page(viewport={"width": width, "height": 740}, offline=True)
    page.on("console", lambda message: troubles.append(message.text))
    page.on("pageerror", lambda error: troubles.append(error))
    page.on("request", lambda request: requests.append(request.url))
    page.goto(path.as_uri())
    page.wait_for_selector("#explore" if form == "page" else "body")
    assert troubles == []
    assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert NAME in page.inner_text("body")
    assert page.locator("script:not([type='application/octet-stream'])").count() == (form == "page")
    if form == "page":
        assert set(page.evaluate("[...document.images].map(image => image.naturalWidth > 0)")) == {True}
        places = "[...document.links].filter(link => !link.hash.includes('='))"  # the others open the explorer
        assert page.evaluate(f"{places}.every(link => document.getElementById(link.hash.slice(1)))")
        assert page.evaluate("[...document.querySelectorAll('.table')].every(it => it.scrollWidth <= it.clientWidth)")
        headline = page.locator(".headline").first.bounding_box()
        assert headline["y"] + headline["height"] < 740
    page.close()


def test_on_a_phone_a_long_table_unfolds_with_no_script(may, browser):
    page = browser.new_page(viewport={"width": 360, "height": 740}, offline=True, java_script_enabled=False)
    page.goto((may / "report.html").as_uri())
    table = page.locator(".table:has(.unfold)").first
    assert table.locator("tbody tr:visible").count() == 3
    table.locator(".unfold").click()
    assert table.locator("tbody tr:visible").count() == table.locator("tbody tr").count() > 3
    page.close()


def test_a_faulty_section_or_form_is_reported_and_costs_nothing_else(site, monkeypatch):
    def spoil_the_transaction(run, t):
        run.warehouse.value("SELECT CAST(asset_id AS INTEGER) FROM fleet")

    def no_pdf_of_sections(layout, sound=build.pdf):
        return 1 / 0 if layout["sections"] else sound(layout)

    monkeypatch.setattr(rates, "section", spoil_the_transaction)
    monkeypatch.setattr(build, "pdf", no_pdf_of_sections)
    monkeypatch.setattr(runner, "STEPS", [step for step in STEPS if step.essential or step.name == "report"])
    site.put("assets.csv", ASSETS)
    site.put("log.csv", LOG)
    assert runner.run_site(site.root).status == 1
    assert site.rows("SELECT subject FROM refusals ORDER BY 1") == [("report: rates",), ("report: report.pdf",)]
    assert "ConversionException" in (site.site.private / "faults.log").read_text(encoding="utf-8")
    folder = site.site.reports / "2024-06"
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert 'id="assumptions"' in page and 'id="rates"' not in page and "stale" not in page
    for text in (page, pdf_text(folder), mail(folder)["text"]):
        assert "missing: rates." in text and "missing: report.pdf." in text


@pytest.mark.parametrize("name", sections.EARLY)
def test_an_early_part_reads_only_what_is_final_by_then(name):
    graph, needs = Graph(STEPS), sections.EARLY[name]
    taken = {*needs, *graph.upstream(needs)}
    later = {view for step in STEPS if step.name not in taken for view in step.writes} | {"warnings", "refusals"}
    if name == sections.LOG:
        texts = [sql for key, sql in records.SQL.items() if key.startswith(("outage", "event"))]
    else:
        folder = Path(sections.__file__).parent
        sources = [*folder.glob(f"{name}.py"), *folder.glob(f"{name}/*.py")]
        sources += [Path(decisions.__file__)] * any("decisions" in path.read_text(encoding="utf-8") for path in sources)
        texts = [path.read_text(encoding="utf-8") for path in sources]
        texts += [sql for path in sources if path.with_suffix(".sql").exists() for sql in named_queries(path).values()]
    read = {view for text in texts for view in re.findall(r'(?:has\("|FROM |JOIN )(\w+)', text)}
    read |= {view for text in texts if "import " not in text for view in tables_read(text)}
    assert read & VIEWS.keys()
    assert not stored_views(read) & later
