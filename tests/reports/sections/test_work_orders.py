"""The example plant, whose script says what was put in, and a log with no family."""

import re
import shutil
from itertools import cycle

import pandas as pd
import pytest
from openpyxl import load_workbook

from pipeline.estimates.coding.word_list import general_names
from reports.language import Translator
from schemas.shipped import DATA

PUMP = "Bomba centrífuga"


def page_text(site):
    [page] = site.root.glob("reports/*/report.html")
    return " ".join(re.sub(r"<style.*?</style>|<[^>]+>", " ", page.read_text("utf-8"), flags=re.S).split())


@pytest.fixture(scope="module")
def plant(new_site):
    site = new_site()
    shutil.copytree(DATA / "examples" / "plant", site.root, dirs_exist_ok=True)
    site.put("vocabulario.csv", "Expressão;Componente;Modo de falha\ncebolinha;Pressostato;\n")
    site.put(
        "estoque.csv",
        f"""
        family,component,lead_time_years,in_stock
        {PUMP},Rolamentos,0.25,2
        bomba centrifuga,selo mecanico,0.25,2
        {PUMP},hélice,0.25,2
        """,
    )
    site.run(report=True)
    return site


def test_what_was_put_in_is_found_and_nothing_else(plant):
    assert plant.rows(
        "SELECT DISTINCT component FROM component_trends WHERE verdict NOTNULL AND component NOTNULL"
    ) == [("selo mecânico",)]
    assert plant.rows("SELECT component FROM repeat_repairs WHERE stands_out") == [("raspador",)]
    assert plant.rows("SELECT DISTINCT asset_id FROM asset_rankings WHERE stands_out") == [("BC-07",)]
    assert plant.value("SELECT growing FROM recurrence_fits WHERE family = 'Compressor'")
    assert plant.rows("SELECT unit, round(use_per_year, -1) FROM usage_rates WHERE asset_id ISNULL") == [("h", 6500)]
    ratio = plant.value("SELECT failure_cost / planned_cost FROM job_costs WHERE component = 'rolamento'")
    assert ratio == pytest.approx(6, rel=0.15)


def test_the_sites_codes_are_learned_and_its_words_are_used(plant):
    worded = plant.rows(
        """SELECT failure_mode, count(*) FROM coded_events
           WHERE failure_mode_origin = 'learned' AND description ILIKE '%cantando%' GROUP BY ALL"""
    )
    assert [mode for mode, _ in worded] == ["RUÍDO"]  # a word that the list does not have
    assert plant.value("SELECT accuracy FROM coding_summary WHERE field = 'failure_mode'") > 0.95
    assert plant.rows("SELECT DISTINCT component FROM coded_events WHERE description ILIKE '%cebolinha%'") == [
        ("Pressostato",)
    ]
    assert plant.value("SELECT phrase FROM uncoded_phrases WHERE field = 'component' AND rank = 1") == "castelo"


def test_a_stock_of_a_component_is_sized_from_its_replacements(plant):
    stocks = plant.frame("FROM spare_recommendations WHERE scenario = 'base'").set_index("family")
    bearings, seals = stocks.loc[f"{PUMP} / Rolamentos"], stocks.loc["bomba centrifuga / selo mecanico"]
    rate = plant.value("SELECT replacements / exposure_years FROM component_rates WHERE component = 'rolamento'")
    assert (bearings["units"], bearings["failures_per_year"]) == pytest.approx((24, rate), rel=0.01)
    assert "read from the texts" in bearings["note"]
    assert seals["failures_per_year"] == pytest.approx(60 / 24, rel=0.05)  # the last year's, not the period's
    assert "No record" in stocks.loc[f"{PUMP} / hélice", "note"]


def test_the_first_page_names_what_to_look_into(plant):
    opening = page_text(plant).partition("Sumário")[0]
    growing = f"“selo mecânico ({PUMP})” ficaram mais frequentes"
    for finding in (growing, "Examine o ativo BC-07", "os reparos de “raspador", "custam: rolamento"):
        assert finding in opening
    [book] = plant.root.glob("reports/*/report.xlsx")
    assert "Expressões sem código" in load_workbook(book).sheetnames


def test_a_change_of_interval_has_one_yearly_figure_and_the_ranked_list_relates_the_others(plant):
    opening, _, rest = page_text(plant).partition("Sumário")
    t = Translator("pt-BR", "BRL")
    saving = plant.value("SELECT saving_per_year * units FROM task_advice WHERE component = 'rolamento'")
    overdue, price = plant.rows("SELECT units, investment FROM renewals_due")[0]
    nets = dict(plant.rows("SELECT kind, net_per_year FROM actions WHERE component = 'rolamento'"))
    saving, renewal, task = (" ".join(t.money(x, 2).split()) for x in (saving, nets["renewal"], nets["task"]))
    assert set(re.findall(r"cerca de (R\$ [\d.]+) por ano", opening)) == {saving}
    assert f"Comece pelas {overdue} unidades que já passaram dessa idade, por R$ {t.number(price)}." in opening
    assert re.search(".*?".join(map(re.escape, ("uma só mudança de política", renewal, task, saving))), rest)


def test_positions_are_in_the_reports_language(plant):
    assert plant.value("SELECT count(*) FROM units_at_risk WHERE position = 'non-drive end'")
    assert "lado oposto" in page_text(plant) and "drive end" not in page_text(plant)


def orders(texts):
    """Failures of three machines that take these texts in turn."""
    return [
        {"asset_id": f"E{n % 3}", "event_type": "failure", "start": str(day.date()), "description": text}
        for n, (day, text) in enumerate(
            zip(pd.date_range("2020-01-01", periods=80, freq="9D"), cycle(texts), strict=False)
        )
    ]


def test_a_name_is_narrowed_on_the_side_that_its_language_has():
    assert general_names("boom cylinder hose") == ["cylinder hose", "hose"]
    assert general_names("selo mecânico") == ["selo"]


def test_two_names_for_one_part_are_pointed_out_unless_the_general_one_has_several_kinds(site):
    parts = ["pump", "lube pump", "main pump", "pump", "seal", "mech seal", "hose"]
    site.put("orders.csv", orders([f"replace {part}" for part in parts]))
    site.run(report=True)
    assert re.findall("Check whether (.*?) are the same part", page_text(site)) == ["“seal” and “mechanical seal”"]


def test_a_stray_row_long_after_the_log_stopped_is_not_the_months_news(site):
    rows = orders(["replace hose"])
    site.put("orders.csv", [*rows, rows[0] | {"start": "2023-12-05"}])
    site.settings("[period]\nstart = 2020-01-01\nend = 2023-12-31").run(report=True)
    opening, _, rest = page_text(site).partition("Contents")
    assert "1 failure in December 2023" not in opening
    assert "1 failure in December 2023. The months just before it have too few records" in rest


def test_a_log_alone_gets_advice_and_no_placeholder_for_its_family(site):
    parts = {"bucket cracked": 9000, "replace hose": 300, "track loose": 2000}
    rows = [
        {
            "asset_id": f"E{n % 4}",
            "event_type": "failure",
            "start": f"{2020 + n // 48}-{n // 4 % 12 + 1:02}-{n % 28 + 1:02}",
            "description": text,
            "cost": parts[text],
        }
        for n, text in enumerate(list(parts) * 48)
    ]
    site.put("orders.csv", rows)
    site.run(report=True)
    text = page_text(site)
    assert "Look for the root cause of the failures of “bucket”. Its 48 failures cost 430,000." in text
    assert "How often against how dear" in text
    [book] = site.root.glob("reports/*/report.xlsx")
    cells = {cell for sheet in load_workbook(book) for row in sheet.values for cell in row if isinstance(cell, str)}
    assert "the fleet" in cells
    assert [shown for shown in (text, *cells) if "unclassified" in shown] == []
