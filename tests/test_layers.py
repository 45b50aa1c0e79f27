"""Imports point one way: flows -> reports -> pipeline -> schemas."""

import ast
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PREFECT = ("prefect", "prefect_dask", "dask", "distributed")
FORBIDDEN = {
    "schemas": ("pipeline", "reports", "flows", *PREFECT),
    "pipeline": ("reports", "flows", *PREFECT),
    "reports": ("flows", "pipeline.engines", *PREFECT),
    "pipeline.engines": ("duckdb", "pathlib", "io", "pyarrow", "openpyxl", "pipeline"),
}


def within(name, package):
    return f"{name}.".startswith(f"{package}.")


def wrong_imports(module, source):
    names = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), module.rpartition(".")[0])
            names += [f"{base}.{alias.name}" for alias in node.names]
    return [
        f"{module} imports {name}"
        for layer, packages in FORBIDDEN.items()
        for name in names
        if within(module, layer) and not within(name, layer) and any(within(name, package) for package in packages)
    ]


def test_no_import_points_the_wrong_way():
    paths = [path for layer in ("schemas", "pipeline", "reports") for path in (ROOT / layer).rglob("*.py")]
    modules = {".".join(path.relative_to(ROOT).with_suffix("").parts): path for path in paths}
    assert "pipeline.engines.markov" in modules
    assert [fault for name, path in modules.items() for fault in wrong_imports(name, path.read_text("utf-8"))] == []


@pytest.mark.parametrize(
    ("module", "source"),
    [
        ("schemas.a", "from pipeline import run"),
        ("pipeline.a", "def f():\n    import reports.page"),
        ("reports.a", "from prefect import flow"),
        ("pipeline.engines.a", "import duckdb"),
        ("pipeline.engines.a", "from ..warehouse import database"),
    ],
)
def test_a_wrong_import_is_found(module, source):
    assert len(wrong_imports(module, source)) == 1


def test_the_command_starts_without_the_heavy_libraries():
    script = "import sys, flows.cli; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True, cwd=ROOT)
    assert "typer" in loaded.stdout.split()
    assert not {"pandas", "numpy", "duckdb", "prefect", "pydantic"} & set(loaded.stdout.split())
