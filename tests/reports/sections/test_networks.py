"""The examples mine and platform against their studies, and the report that each gives."""

import base64
import html
import re
import runpy
import shutil

import openpyxl
import pytest

from schemas.shipped import DATA

EXAMPLES = DATA / "examples"
STEPS = ["networks", "scenarios", "substations", "actions"]


def example(site, name, workbook):
    shutil.copy(EXAMPLES / name / "confia.toml", site.root)
    shutil.copy(EXAMPLES / name / "inbox" / workbook, site.site.inbox)
    site.run(steps=STEPS, report=True)
    assert site.rows("FROM refusals") == site.rows("FROM rejected_rows") == site.rows("FROM warnings") == []
    return site


def page(site):
    [path] = site.site.reports.glob("*/report.html")
    return html.unescape(path.read_text(encoding="utf-8")).replace("\xa0", " ")


def ranked(site):
    return site.rows("SELECT scenario, net_per_year > 0 FROM actions ORDER BY rank")


@pytest.fixture(scope="module")
def mine(new_site):
    return example(new_site(), "mine", "rede.xlsx")


@pytest.fixture(scope="module")
def platform(new_site):
    return example(new_site(), "platform", "distribution.xlsx")


@pytest.mark.parametrize(
    ("script", "kept"),
    [("make_mine.py", "mine/inbox/rede.xlsx"), ("make_platform_network.py", "platform/inbox/distribution.xlsx")],
)
def test_the_script_makes_the_workbook_that_is_kept(script, kept, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(EXAMPLES)
    runpy.run_path(str(EXAMPLES / script))["make"](tmp_path)
    made, shipped = (openpyxl.load_workbook(path) for path in (*tmp_path.iterdir(), EXAMPLES / kept))
    assert [list(sheet.values) for sheet in made] == [list(sheet.values) for sheet in shipped]


def test_the_mine_has_the_published_availabilities(mine):
    found = dict(mine.rows("SELECT scenario, availability FROM load_point_indices"))
    published = {"base": 0.87248, "Cabo móvel reforçado": 0.87353, "Cabo e reserva": 0.87447}
    assert {name: found[name] for name in published} == pytest.approx(published, abs=3e-5)


def test_the_platform_has_the_published_saidi_in_its_topologies(platform):
    found = dict(platform.rows("SELECT replace(scenario, 'Topology ', ''), saidi FROM system_indices"))
    published = {"base": 0.6911, "B": 1.2065, "C": 0.7134, "D": 0.7129, "E": 0.7158, "F": 0.7184}
    assert {name: found[name] for name in published} == pytest.approx(published, rel=0.01)
    # The study leaves out of these two the failures that stop all generation.
    assert (found["G"], found["H"]) == pytest.approx((0.9156, 0.9252), rel=0.001)


def test_each_example_ends_in_ranked_actions(mine, platform):
    assert ranked(mine) == [
        ("Interligação das cavas", True),
        ("Cabo móvel reforçado", True),
        ("Transformador reserva", True),
    ]
    assert [pays for _, pays in ranked(platform)] == [True, True, False]


def test_the_mines_report_uses_the_brazilian_indices(mine):
    text = page(mine)
    assert "as paradas devem custar R$ 70,2 milhões por ano" in text
    assert all(index in text for index in ("FEC (1/ano)", "DEC (h/ano)", "FIC (1/ano)", "DIC (h/ano)", "PMNS"))
    assert "SAIDI" not in text


def test_the_platforms_diagram_names_every_component_and_load_point(platform):
    text = page(platform)
    drawing = base64.b64decode(re.search('alt="One-line[^>]*base64,([^"]*)', text)[1]).decode()
    names = platform.rows("SELECT component_id FROM components UNION SELECT load_point FROM load_points")
    assert [name for (name,) in names if f">{name}</text>" not in drawing and f">{name} " not in drawing] == []
    assert "can expect 0.0146 interruptions and 0.693 h without supply" in text
    assert all(f"Topology {letter}" in text for letter in "BCDEFGH")


def test_limits_substations_and_a_network_with_no_customers_share_the_section(site):
    site.settings("[limits]\nenabled = true").put("substations.csv", "network,layout,technology\nNorth,DJM,DCB\n")
    site.put(
        "components.csv",
        """
        network,component_id,kind,from_node,passive_per_year,repair_h,capacity_mw
        plant,G1,source,a,1,10,3
        plant,G2,source,a,0,,3
        roomy,G1,source,a,1,1,9
        """,
    )
    site.put("loads.csv", "network,load_point,node,average_mw\nplant,mill,a,4\nroomy,mill,a,4\n")
    site.put("scenarios.csv", "scenario,target,field,value\nhalf done,G1,repair_h,5\nhalf done,G9,repair_h,5\n")
    site.run(steps=STEPS, report=True)
    text = page(site)
    assert "In “plant” the worst load point can expect 2.5 h without supply a year." in text
    assert "The weakest component is G1, with 100% of the energy not supplied." in text
    assert "Limits met: plant" in text
    assert text.count("no outage sheds load") == 1
    assert "North: breaker and a half, disconnecting breakers" in text
    assert "Scenarios side by side" not in text
