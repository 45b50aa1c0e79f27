"""One content laid out as a page, a PDF, a workbook and a mail."""

import io
from datetime import datetime
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pandas as pd
import pypdf
import pytest
from markdown_it import MarkdownIt

from reports import charts
from reports.content import (
    Bullets,
    Field,
    Figure,
    Finding,
    Findings,
    Heading,
    KeyFigures,
    Paragraph,
    Report,
    Section,
    Table,
)
from reports.language import Translator
from reports.layout import lay_out, lay_out_section
from reports.message import message
from reports.page import page
from reports.pdf import pdf
from reports.workbook import workbook_content
from reports.xlsx import xlsx

T = Translator("pt-BR", "BRL")

# Names that a user could type and that one form or another would take for markup.
AWKWARD = ["=1+1", "<b>A&B</b>", "#panic()", r"$\frac{$", "_x_ *y*", "#N/A", "{{ 7*7 }}", "[a](b)", '"q" @ref']


def fleet(count):
    names = AWKWARD + [f"T-{n:06}" for n in range(count - len(AWKWARD))]
    return pd.DataFrame({"asset": names, "rate": 0.12345, "low": 0.0512, "high": 0.2534, "cost": 1234.5}).assign(
        when=pd.Timestamp("2024-03-04 17:05"), empty=np.nan, note="Yes", share=0.9991
    )


FIELDS = [
    Field("asset", "Ativo"),
    Field("rate", "Taxa", "number", interval=("low", "high")),
    Field("cost", "Custo", "money"),
    Field("when", "Quando", "datetime"),
    Field("empty", "Vazia", "number"),
    Field("share", "Parcela", "percent", workbook_only=True),
    Field("note", "Nota", "note"),
]


@pytest.fixture(scope="module")
def report():
    series = [charts.Series(name, [0, 1], [0.5, 1500.5]) for name in AWKWARD[1:5]]
    opening = [
        Bullets(AWKWARD, numbered=True),
        Bullets(["Motivo"], leads=["<i>Compre</i>"]),
        KeyFigures([Figure("Falhas", "12", AWKWARD[1])]),
        Findings([Finding("fleet", "Frota", "W" * 200)]),
    ]
    details = [
        Paragraph("bell\a and \ud800"),
        Table("Ativos: taxa/ano?", fleet(500), FIELDS, view="asset_rates", total=100_000),
        Table("Ativos: taxa/ano?", fleet(10).assign(asset="W" * 300), FIELDS),
        charts.bars(T, "Barras", "Falhas", AWKWARD, range(len(AWKWARD))),
        charts.lines(T, "Curvas", "Anos", "Horas", series),
        Heading("Sem dados"),
        Table("Tabela vazia", fleet(10).head(0), FIELDS),
    ]
    sections = {"opening": Section("O que fazer", opening, "Compre 2."), "fleet": Section("Frota", details)}
    return Report("<i>Usina</i>", "Relatório", "Período", "Usina\r\nBcc: x", ["Atenção"], sections)


@pytest.fixture(scope="module")
def layout(report):
    return lay_out(report, [lay_out_section(key, section, T) for key, section in report.sections.items()], T)


@pytest.fixture(scope="module")
def book(report, tmp_path_factory):
    path = tmp_path_factory.mktemp("workbook") / "report.xlsx"
    path.write_bytes(xlsx(workbook_content(report, T)))
    return openpyxl.load_workbook(path)


class Parsed(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts = set(), []
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)

    def handle_data(self, data):
        self.texts.append(data.strip())


def test_the_page_shows_users_text_as_text(layout):
    parsed = Parsed(page(layout))
    assert {*AWKWARD, "<i>Usina</i>", "<i>Compre</i>", "bell\ufffd and \ufffd"} <= set(parsed.texts)
    assert not parsed.tags & {"i", "script"}


def test_a_long_table_shows_its_first_rows_and_says_where_the_rest_is(layout):
    texts = Parsed(page(layout)).texts
    assert "T-000002" in texts and "T-000003" not in texts
    assert "Exibindo 12 de 100.000 linhas. A planilha traz 500, e a visão asset_rates traz todas." in texts


def test_what_is_empty_is_left_out(layout):
    assert not {"Vazia", "Tabela vazia", "Sem dados", "Parcela"} & set(Parsed(page(layout)).texts)


def test_a_note_shared_by_many_rows_is_one_translated_footnote(layout):
    table = layout["sections"][1]["blocks"][1]
    assert table["notes"] == ["Sim"]
    assert {row["note"] for row in table["rows"]} == {"1"}


def test_the_pdf_has_contents_page_numbers_and_users_text_as_typed(layout):
    reader = pypdf.PdfReader(io.BytesIO(pdf(layout)))
    pages = [sheet.extract_text() for sheet in reader.pages]
    assert [entry.title for entry in reader.outline] == ["O que fazer", "Frota"]
    assert "Sumário" in pages[0]
    assert all(f"Página {n} de {len(pages)}" in text for n, text in enumerate(pages, 1))
    assert all(name in pages[0] for name in AWKWARD)


def test_the_same_content_gives_the_same_pdf(layout):
    assert pdf(layout) == pdf(layout)


def test_the_pdf_template_uses_no_package():
    template = (Path(charts.__file__).parent / "templates" / "report.typ").read_text(encoding="utf-8")
    assert not any(word in template for word in ("import", "include", "eval("))


def test_chart_labels_are_the_users_text_and_ticks_are_local(report):
    bars, lines = (ElementTree.fromstring(chart.svg) for chart in report.sections["fleet"].blocks[3:5])
    assert set(AWKWARD) <= set(bars.itertext())
    assert {*AWKWARD[1:4], "\u200b_x_ *y*", "Anos", "Horas", "1.000"} <= set(lines.itertext())


def test_the_workbook_holds_real_numbers_and_dates_under_a_frozen_filter(book):
    sheet = book.worksheets[1]
    assert dict(zip(*sheet.iter_rows(max_row=2, values_only=True), strict=True)) == {
        "Ativo": "=1+1",
        "Taxa": 0.12345,
        "Taxa, limite inferior": 0.0512,
        "Taxa, limite superior": 0.2534,
        "Custo": 1234.5,
        "Quando": datetime(2024, 3, 4, 17, 5),
        "Parcela": 0.9991,
        "Nota": "Sim",
    }
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("B2", "A1:H501")
    assert [sheet[cell].number_format for cell in ("B2", "E2", "G2")] == ["#,##0.00", '"R$" #,##0', "0.000%"]


def test_no_cell_of_the_workbook_is_a_formula_or_an_error(book):
    assert [cell.value for cell in book.worksheets[1]["A"][1:10]] == AWKWARD
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n", "d"}


def test_the_summary_links_to_sheets_with_names_that_excel_allows(book):
    assert book.sheetnames == ["Resumo", "Ativos taxa ano", "Ativos taxa ano 2"]
    links = {cell.hyperlink.location: cell.value for cell in book["Resumo"]["A"] if cell.hyperlink}
    assert list(links) == ["'Ativos taxa ano'!A1", "'Ativos taxa ano 2'!A1"]
    assert "primeiras 500 de 100.000 linhas" in links["'Ativos taxa ano'!A1"]


def test_the_mail_keeps_users_text_as_text_in_every_part(report, layout):
    mail = message(report, layout, T)
    assert mail["subject"] == "Usina Bcc: x"
    assert all(name in mail["text"] for name in AWKWARD)
    for html in (mail["html"], MarkdownIt().render(mail["summary_markdown"])):
        parsed = Parsed(html)
        assert {*AWKWARD, "<i>Compre</i>", "Atenção", "Compre 2."} <= set(parsed.texts)
        assert not parsed.tags & {"i", "a", "em", "img", "style"}
