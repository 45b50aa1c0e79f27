"""The manual's commands, queries, programs and settings work, and its links lead somewhere."""

import contextlib
import io
import re
import runpy
import shlex
from pathlib import Path

import pandas as pd
import pytest

from confia import adequacy, network_indices, size_spares
from pipeline.site import Site
from pipeline.warehouse.snapshot import open_snapshot
from schemas.settings.parsing import parse_settings

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md")), *sorted((ROOT / "data").rglob("*.md"))]


def blocks(language, *names):
    pages = [ROOT / name for name in names] or PAGES
    found = [
        block for page in pages for block in re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.S)
    ]
    assert found
    return found


def example_tables(name):
    return [pd.read_csv(io.StringIO(block)) for block in blocks("csv", name)]


def page_text(name):
    return " ".join((ROOT / name).read_text("utf-8").split())


def commands(*names):
    lines = (line for block in blocks("sh", *names) for line in block.splitlines() if line.startswith("confia "))
    return [shlex.split(line.partition(" > ")[0], comments=True)[1:] for line in lines]


def test_the_reference_pages_are_those_that_the_declarations_give():
    for name, text in runpy.run_path(ROOT / "docs" / "generate.py")["pages"]().items():
        assert (ROOT / "docs" / name).read_text("utf-8") == text, "Run make docs."


def test_every_link_leads_to_a_file_and_a_heading_and_the_readme_lists_every_page():
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / path if path else page
            assert target.exists(), f"{page.name}: {path}"
            if anchor:
                headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8"))
                assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings], page.name
    readme = PAGES[0].read_text("utf-8")
    assert [
        page.name for page in (ROOT / "docs").rglob("*.md") if page.relative_to(ROOT).as_posix() not in readme
    ] == []


def test_the_example_feeder_has_the_indices_that_its_page_gives():
    page = "docs/methods/networks.md"
    found = network_indices(*example_tables(page)[:2], view="system_indices").iloc[0]
    assert f"SAIFI is {found.saifi:g} and SAIDI is {found.saidi:g} h" in page_text(page)


def test_the_example_stock_has_the_costs_that_its_page_gives():
    page = "docs/methods/spares.md"
    levels = size_spares(*example_tables(page), view="spare_levels").query("model == 'markov'").set_index("spares")
    for costs in levels.loc[[5, 11, 12, 13], ["investment_cost", "outage_cost", "total_cost"]].round(-3).to_numpy():
        assert " | ".join(f"{cost:,.0f}" for cost in costs) in page_text(page).replace("*", "")


def test_the_example_generators_have_the_risk_that_their_page_gives():
    page = "docs/methods/generation.md"
    found = adequacy(*example_tables(page), load_curve=pd.DataFrame({"system": ["Island"], "load_mw": 60})).iloc[0]
    assert f"{found.lole_h:.0f} h, and the expected energy not supplied (EENS) is {found.eens_mwh:,.0f}" in page_text(
        page
    )


def test_every_block_of_settings_is_valid():
    for block in blocks("toml"):
        assert parse_settings(block).model_fields_set, block


def test_every_command_shown_has_those_options(confia):
    for name, *arguments in commands():
        usage = confia(name, "--help")
        assert usage.status == 0
        assert [flag for flag in arguments if flag.startswith("--") and flag not in usage.out] == []


def test_the_analysts_commands_and_every_query_give_rows(confia, tmp_path, short_reports):
    with contextlib.chdir(tmp_path):
        for arguments in commands("docs/queries.md"):
            result = confia(*arguments)
            assert (result.status, bool(result.out)) == (0, True), arguments
    with open_snapshot(Site.at(tmp_path / "site")) as snapshot:
        for query in blocks("sql"):
            assert snapshot.execute(query).fetchall(), query
            assert confia("query", tmp_path / "site", query).status == 0, query


@pytest.mark.parametrize("program", blocks("python", "docs/python.md"), ids=lambda program: program.split()[-1][:20])
def test_each_program_runs(confia, tmp_path, program, short_reports):
    with contextlib.chdir(tmp_path):
        assert [confia(*arguments).status for arguments in commands("docs/python.md")] == [0]
        exec(program, {})
