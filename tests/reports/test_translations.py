"""Every sentence in the source has its Portuguese, and every Portuguese entry its sentence."""

import ast
import re
import tomllib
from functools import cache
from pathlib import Path
from string import Formatter

import pytest

from flows.steps import STEPS
from reports import catalog
from schemas.catalog import TABLES
from schemas.shipped import DATA

ROOT = Path(__file__).parents[2]
PACKAGES = ("schemas", "pipeline", "reports", "flows")
TRANSLATOR = ROOT / "reports" / "language.py"
LIBRARIES = "libraries.po"  # the words of pydantic, the TOML parser and the operating system
SYMBOLS = {"", "h", "1/h", "km", "MW", "MVA", "kVA", "kV", "ohm", "%", "pu"}


def template_arguments(call, path):
    name = ast.unparse(call.func)
    if name in ("say", "t", "self.t") or (name == "self" and path == TRANSLATOR):
        return call.args[:1]
    return call.args[1:3] if name in ("t.plural", "self.t.plural") else []


def alternatives(node):
    return alternatives(node.body) + alternatives(node.orelse) if isinstance(node, ast.IfExp) else [node]


def declared_names():
    """The names that reach the terminal from a declaration: each step's line of progress, layouts and units."""
    names = {step.title: f"the step {step.name}" for step in STEPS}
    for path in (DATA / "layouts").glob("*.toml"):
        names[tomllib.loads(path.read_text(encoding="utf-8"))["name"]] = f"the layout {path.name}"
    for table in TABLES.values():
        typed = (column for column in table.columns if not column.derived and column.unit not in SYMBOLS)
        names |= {column.unit: f"the unit of {table.name}.{column.name}" for column in typed}
    return names


@cache
def scan():
    """Gives the literal templates, each with a place where it is used, and the places that use something else."""
    literal, computed = {}, []
    for path in sorted(path for package in PACKAGES for path in (ROOT / package).rglob("*.py")):
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            for argument in template_arguments(call, path) if isinstance(call, ast.Call) else []:
                for node in alternatives(argument):
                    place = f"{path.relative_to(ROOT)}:{node.lineno}"
                    if isinstance(node, ast.Constant):
                        literal[node.value] = place
                    elif path != TRANSLATOR:
                        computed.append(place)
    return literal, computed


def entries():
    for path in sorted((catalog.FOLDER / "pt_BR").glob("*.po")):
        for english, portuguese in catalog.read(path).items():
            yield path.name, english, portuguese


def placeholders(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name is not None}


def fail_on(faults):
    if faults:
        pytest.fail("\n" + "\n".join(sorted(faults)), pytrace=False)


def test_the_scan_finds_stored_sentences_plurals_and_headings():
    assert {"{n} rows", "{heading}, lower bound", "{lower} to {upper}"} <= scan()[0].keys()
    assert any(place.startswith("pipeline") for place in scan()[0].values())


def test_every_template_is_a_literal():
    fail_on(scan()[1])


def test_every_template_has_a_translation():
    known = catalog.load("pt_BR")
    fail_on([f"{place}: {english}" for english, place in scan()[0].items() if not known.get(english)])


def test_every_translation_is_used():
    used = scan()[0] | declared_names()
    fail_on([f"{file}: {english}" for file, english, _ in entries() if english not in used and file != LIBRARIES])


def test_a_translation_keeps_its_placeholders():
    fail_on(
        [f"{file}: {english}" for file, english, other in entries() if placeholders(english) != placeholders(other)]
    )


def test_an_instruction_is_translated_as_one_and_not_by_an_infinitive():
    instruction = re.compile(r"(Bring|Buy|Carry|Check|Give|Hurry|Overhaul|Renew|Replace|Review|Stop|Test) .*\.$")
    fail_on([other for _, english, other in entries() if instruction.match(english) and re.match(r"\w+[aei]r ", other)])


def test_a_sentence_has_one_translation():
    known = catalog.load("pt_BR")
    fail_on(
        [
            f"{file}: {english} = {other}, but elsewhere {known[english]}"
            for file, english, other in entries()
            if known[english] != other
        ]
    )


def test_every_heading_of_a_table_goes_through_the_translator():
    """The workbook's column headings are those of the fields, so a bare string there would stay in English."""
    bare = [
        f"{path.relative_to(ROOT)}:{call.lineno}: {call.args[1].value}"
        for path in (ROOT / "reports").rglob("*.py")
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(call, ast.Call) and ast.unparse(call.func) == "Field" and len(call.args) > 1
        if isinstance(call.args[1], ast.Constant) and not call.args[1].value.isupper() and len(call.args[1].value) > 3
    ]
    fail_on(bare)


def test_every_placeholder_is_a_plain_name():
    fail_on([english for english in scan()[0] if not all(map(str.isidentifier, placeholders(english)))])
