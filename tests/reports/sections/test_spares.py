"""The spares and back-test sections, on the example utility and on a site with few figures."""

import html
import shutil

import pytest

from schemas.shipped import DATA

STEPS = ["monthly_rates", "life_fits", "backtest", "spares"]


def page(site):
    [path] = site.root.glob("reports/*/report.html")
    return html.unescape(path.read_text(encoding="utf-8")).replace("\u00a0", " ")


@pytest.fixture(scope="module")
def utility(new_site):
    site = new_site()
    shutil.copytree(DATA / "examples" / "utility", site.root, dirs_exist_ok=True)
    assert site.run(report=True, steps=STEPS).status == 0
    return site


def test_the_example_has_something_for_each_part_of_the_study(utility):
    assert set(utility.rows("SELECT kind FROM spare_sharing")) == {("pool",), ("suggested",), ("stand_in",)}
    assert utility.rows("SELECT family FROM spare_recommendations WHERE model = 'ageing'") == [
        ("Current transformer 69 kV",)
    ]
    assert utility.rows("SELECT family FROM backtest WHERE dispersion > 1") == [("Feeder 13.8 kV",)]


def test_the_report_argues_each_purchase_with_the_warehouses_figures(utility):
    text = page(utility)
    purchases = utility.rows(
        "SELECT family, to_buy, explanation FROM spare_recommendations WHERE scenario = 'base' AND to_buy > 0"
    )
    assert f"{len(purchases)} stocks are short by {sum(row[1] for row in purchases)} spares" in text
    for family, to_buy, explanation in purchases:
        spares = "1 spare" if to_buy == 1 else f"{to_buy} spares"
        assert f"Buy {spares} for “{family}”, at R$" in text or f"“{family}” is {to_buy} short of the" in text
        assert explanation in text
    for words in ("How firm the advice is", "Order 1 more spare by", "Pool worth forming", "Failures cluster: their"):
        assert words in text


def test_a_purchase_from_an_uncounted_shelf_says_so_in_the_headline(site):
    site.settings("language = 'pt-BR'")
    site.put(
        "spares.csv",
        """
        family,units,failures_per_year,lead_time_years,min_stock
        <b>25 MVA</b>,128,0.01,1,
        rare,1,1e-9,1,1
        unknown,,,1,
        """,
    )
    assert site.run(report=True, steps=["spares"]).status == 1
    text = page(site)
    assert "2 estoques somam um déficit de 6 unidades de reserva. Em 2 deles a quantidade existente não foi" in text
    assert "1 estoque não pôde ser dimensionado." in text
    assert "Para obter valores monetários, informe unit_cost, life_years, outage_cost_per_h" in text
