"""The page's script writes cells as the printed report does, and searches, sorts and filters as pandas does."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from reports.content import Field, Report, Section, Table
from reports.explorer import packing
from reports.explorer.data import indexed, pack_listing, report_listings
from reports.language import Translator
from reports.layout import lay_out, lay_out_section
from reports.links import table_key
from reports.page import page

ROWS = 400
EDGES = [0, 1, 0.5, 2.5, 0.0999, 0.09996, 4.35, 1.005, 999.5, 1e-7, 1e12, 3e17, 0.9999999999, -0.004, np.inf, np.nan]
MARKUP = [
    "<i>A&B</i>",
    "</script><i>x",
    "<!--<script>",
    '"quoted" {n} $&',
    "__proto__",
    "50% #1=?",
    "a\u202eb\0c",
    "two\n lines",
]
FIELDS = [
    Field("asset_id", "Asset"),
    Field("family", "Family"),
    Field("x", "Number", "number"),
    Field("x", "Count", "count"),
    Field("x", "Money", "money", digits=4),
    Field("x", "Bounded", "number", interval=("low", "high")),
    Field("x", "Bounded money", "money", interval=("low", "high")),
    Field("x", "Simulated", "number", error="error"),
    Field("share", "Share", "percent"),
    Field("share", "Simulated share", "percent", error="error"),
    Field("when", "Time", "datetime"),
    Field("when", "Month", "month"),
    Field("year", "Year", "year"),
    Field("flag", "Flag", "flag"),
    Field("code", "Code", labels={"a": "Active"}),
    Field("parts", "Parts"),
    Field("remark", "Remark", "note"),
]


def random_rows():
    rng = np.random.default_rng(7)
    size = ROWS - len(EDGES)
    x = np.r_[EDGES, rng.choice([-1, 1, 1], size) * 10 ** rng.uniform(-8, 9, size)]
    x[100:200] = np.round(rng.uniform(0, 200, 100), 2)  # ties in rounding
    spread = np.where(np.isfinite(x), np.abs(x), 1) * 10 ** rng.uniform(-5, 0.5, ROWS)
    when = pd.Series(pd.Timestamp("1965-01-01") + pd.to_timedelta(rng.integers(0, 32_000_000, ROWS), "min"))
    return pd.DataFrame(
        {
            "asset_id": MARKUP + [f"P-{n}" for n in rng.permutation(ROWS - len(MARKUP))],
            "family": rng.choice(["Válvula", "bomba", "unclassified"], ROWS),
            "x": x,
            "low": np.where(np.isfinite(x), x - spread, np.nan),
            "high": x + spread,
            "error": spread,
            "share": np.r_[1, 0, 0.07, 0.999, 1 - 10 ** rng.uniform(-10, 0, ROWS - 4)],
            "when": when.where(rng.random(ROWS) < 0.9),
            "year": rng.integers(1990, 2030, ROWS),
            "flag": rng.choice([True, False, None], ROWS),
            "code": rng.choice(["a", "b"], ROWS),
            "parts": [["left", str(n % 3)] for n in range(ROWS)],
            "remark": "Yes",
        }
    )


def report_of(table):
    return Report("Site", "Report", "", "", [], {"opening": Section("Opening", [table])})


def write_page(folder, table, t):
    report = report_of(table)
    layout = lay_out(report, [lay_out_section("opening", report.sections["opening"], t)], t)
    explorer = indexed([pack_listing(one, t) for one in report_listings(report, 10_000, t)], None, t)
    (path := folder / "report.html").write_text(page(layout, explorer), encoding="utf-8")
    return path


@pytest.fixture(scope="module")
def table():
    return Table("Everything", random_rows(), FIELDS, limit=10)


@pytest.fixture(scope="module")
def path(table, tmp_path_factory):
    return write_page(tmp_path_factory.mktemp("page"), table, Translator("pt-BR", "BRL"))


@pytest.mark.parametrize("t", [Translator("en", "USD"), Translator("pt-BR", "BRL")], ids=["en", "pt-BR"])
def test_the_script_writes_every_cell_as_the_printed_table_does(table, t, visit, tmp_path):
    [printed] = lay_out_section("opening", Section("", [replace(table, limit=ROWS)]), t)["blocks"]
    written = visit(write_page(tmp_path, table, t)).evaluate(
        "key => loadTable(key).then(it => allRows(it).map(row => it.columns.map(column => cellText(column, row))))",
        table_key(table),
    )
    assert written == [[[cell["text"], cell["detail"]] for cell in row["cells"]] for row in printed["rows"]]


def shown_assets(page):
    return page.locator("#explorer tbody td:first-child").all_text_contents()


def test_search_sort_and_filters_choose_the_rows_that_pandas_does(table, path, visit):
    page = visit(path)
    page.get_by_text("Pesquisar, ordenar e filtrar (400 linhas)").click()
    page.get_by_label("Pesquisar", exact=True).fill("VALVULA p-")
    rows = table.rows[(table.rows["family"] == "Válvula") & table.rows["asset_id"].str.startswith("P-")]
    assert shown_assets(page) == list(rows["asset_id"][:50])

    page.get_by_role("button", name="Asset", exact=True).click()
    assert shown_assets(page) == sorted(rows["asset_id"], key=lambda name: int(name[2:]))[:50]
    page.get_by_role("button", name="Time", exact=True).click()
    rows = rows.sort_values("when", ascending=False, kind="stable")
    page.get_by_role("button", name="Próxima").click()
    page.get_by_role("button", name="Próxima").click()
    assert shown_assets(page) == list(rows["asset_id"][100:]) and rows["when"][100:].isna().any()

    def add_filter(heading):
        page.get_by_label("Filtrar por").select_option(label=heading)
        page.get_by_role("button", name="Adicionar filtro").click()
        return page.get_by_role("group", name=heading)

    add_filter("Number").get_by_label("no máximo").fill("1.000,5")
    add_filter("Share").get_by_label("no mínimo").fill("99,9")
    add_filter("Code").get_by_role("combobox").select_option(label="Active")
    rows = rows[(rows["x"] <= 1000.5) & (rows["share"] >= 0.999) & (rows["code"] == "a")]
    last_day = rows["when"].iloc[3].normalize()
    add_filter("Time").get_by_label("até o dia").fill(f"{last_day:%Y-%m-%d}")
    assert shown_assets(page) == list(rows["asset_id"][rows["when"].notna()][3:]) != []

    page.get_by_role("button", name="Remover o filtro de Time").click()
    page.get_by_label("no mínimo").first.fill("muito")
    assert page.get_by_role("status").inner_text() == (
        f"Linhas 1 a {len(rows)} de {len(rows)}. Filtradas de um total de 400. "
        "Um dos limites não é um número e foi ignorado."
    )


def test_a_typed_number_is_read_the_local_way(path, visit):
    typed = ["1.000", "1.000,5", "0.125", "0,125", "1.5", "−2", "7 %", "1e-3", "", "1,2,3"]
    numbers = [1000, 1000.5, 0.125, 0.125, 1.5, -2, 7, 0.001, None, None]
    assert visit(path).evaluate("typed => typed.map(readNumber)", typed) == numbers


def test_users_text_stays_text_and_each_name_opens_its_own_row(path, visit):
    page = visit(path)
    for n in range(len(MARKUP)):
        link = page.locator("main tbody td:first-child a").nth(n)
        name = link.text_content()
        assert n >= 6 or name == MARKUP[n]
        link.click()
        page.wait_for_selector("#explorer[open]")
        assert page.text_content("#explorer h2") == f"Ativo: {name}"
        assert page.locator("#explorer summary").all_text_contents() == ["Opening: Everything (1 linha)"]
        assert page.locator("i").count() == 0
        page.keyboard.press("Escape")
        page.wait_for_url(path.as_uri())


def test_the_longer_rows_are_searched_unless_the_section_changed_its_own(table):
    cut = replace(table, rows=table.rows.head(100), longer=table.rows, total=1000)
    changed = replace(cut, rows=cut.rows.assign(family="other"))
    held = [next(report_listings(report_of(one), 300, Translator())) for one in (cut, changed)]
    assert [(len(one.rows), one.total) for one in held] == [(300, 1000), (100, 1000)]


def test_long_texts_are_cut_to_the_budget_and_the_table_says_so(visit, tmp_path, monkeypatch):
    monkeypatch.setattr(packing, "TEXT_BUDGET", 1100)
    table = Table(
        "Texts", pd.DataFrame({"text": ["short", *(f"{n}" + "é" * 900 for n in range(10))]}), [Field("text", "Text")]
    )
    page = visit(write_page(tmp_path, table, Translator()), f"#table={table_key(table)}")
    assert shown_assets(page)[:2] == ["short", "0" + "é" * 98 + "…"]
    assert "Texts under Text are cut at 100 characters." in page.inner_text("#explorer")
