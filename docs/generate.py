"""Writes the reference pages, and the blank warehouse, from the declarations: `make docs`."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from docs import step_graph
from pipeline.warehouse.blank import renew_blank
from schemas.catalog import RESULTS, TABLES
from schemas.declaration import Column, Kind, View
from schemas.settings.listing import groups

NOTICE = "<!-- Made from the declarations by `make docs`. Edit those, not this page. -->"


def pages() -> dict[str, str]:
    parts = {"tables.md": _tables(), "views.md": _views(), "settings.md": _settings(), "steps.md": step_graph.blocks()}
    return {name: "\n\n".join([NOTICE, *blocks]) + "\n" for name, blocks in parts.items()}


def _tables() -> Iterator[str]:
    yield "# Input tables"
    yield (
        "A sheet is recognised by its headers, whatever their case, accents and spacing. **Bold** columns are "
        "required. Each table's accepted rows are a view of the same name, with `file`, `sheet` and `source_row` "
        "added. [Your own data](your-data.md) says how cells are read."
    )
    yield _contents(TABLES)
    for name, table in sorted(TABLES.items()):
        key = f" One row for each {' and '.join(f'`{column}`' for column in table.key)}." if table.key else ""
        yield f"## {name}\n\n{table.description}.{key}"
        yield _grid(("Column", "Holds", "Meaning", "Other headers"), map(_input_row, table.columns))
        for column in (column for column in table.columns if column.codes):
            codes = ((f"`{code}`", ", ".join(others)) for code, others in column.codes.items())
            yield _grid((f"`{column.name}`", "Other spellings"), codes)


def _input_row(column: Column) -> tuple[str, ...]:
    bounds = ((">=", column.at_least), (">", column.above), ("<=", column.at_most))
    holds = [column.kind.name.lower(), "" if column.kind is Kind.HOURS else column.unit]
    holds += [f"{sign} {bound:g}" for sign, bound in bounds if bound is not None]
    return (
        f"**`{column.name}`**" if column.required else f"`{column.name}`",
        ", ".join(filter(None, holds)),
        column.description,
        "*filled in by Confia*" if column.derived else ", ".join(column.aliases),
    )


def _views() -> Iterator[str]:
    yield "# Views"
    yield (
        "A plain name shows the latest run, and `history.NAME` shows every run with its `run_id`. The "
        "[input tables](tables.md) are views too. [Queries](queries.md) has examples."
    )
    yield _contents(RESULTS)
    for _, view in sorted(RESULTS.items()):
        yield from _view(view)


def _view(view: View) -> Iterator[str]:
    yield f"## {view.name}\n\n{view.description}."
    rows = ((f"`{column.name}`", column.sql_type, column.unit, column.description) for column in view.columns)
    yield _grid(("Column", "Type", "Unit", "Meaning"), rows)


def _settings() -> Iterator[str]:
    yield "# Settings"
    yield "These are the keys of `confia.toml`. A misspelt key is an error that suggests the right one."
    for group in groups():
        yield f"## `{group.header}`\n\n{group.meaning}" if group.header else "## At the top of the file"
        rows = ((f"`{key.name}`", f"`{key.default}`" if key.default else "", key.meaning) for key in group.keys)
        yield _grid(("Key", "Default", "Meaning"), rows)


def _contents(names: Iterable[str]) -> str:
    return " · ".join(f"[{name}](#{name})" for name in sorted(names))


def _grid(headers: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> str:
    lines = [headers, ("---",) * len(headers), *rows]
    return "\n".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |" for line in lines)


if __name__ == "__main__":
    for name, text in pages().items():
        (Path(__file__).parent / name).write_text(text, encoding="utf-8")
    renew_blank()
