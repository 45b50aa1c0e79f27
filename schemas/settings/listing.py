"""Every setting with its default and meaning, for a new site's confia.toml and for the manual."""

import ast
import inspect
import json
import re
import textwrap
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal, get_args, get_origin

from schemas.settings import Settings
from schemas.settings.parsing import section_within
from schemas.settings.section import Section


@dataclass(frozen=True)
class Key:
    name: str
    default: str | None  # as TOML; None where it is unset
    meaning: str


@dataclass(frozen=True)
class Group:
    header: str  # such as [period] or [[source]]; empty at the top of the file
    meaning: str
    keys: tuple[Key, ...]


def groups(
    section: type[Section] = Settings, path: str = "", header: str = "", translate: Callable[[str], str] = str
) -> Iterator[Group]:
    """Each section with its keys. `translate` is given every English sentence."""
    keys, inner = [], []
    meanings = _docstrings(section)
    for attribute, field in section.model_fields.items():
        name = field.alias or attribute
        if within := section_within(field.annotation):
            place = f"{path}{name}.NAME" if get_origin(field.annotation) is dict else f"{path}{name}"
            inner.append(
                (within, f"{place}.", f"[[{place}]]" if get_origin(field.annotation) is list else f"[{place}]")
            )
        else:
            default = None if field.is_required() else field.get_default(call_default_factory=True)
            keys.append(
                Key(
                    name,
                    _toml(default),
                    translate(_one_line(meanings.get(attribute))) + _choices(field.annotation, translate),
                )
            )
    yield Group(header, translate(_one_line(section.__doc__)), tuple(keys))
    for arguments in inner:
        yield from groups(*arguments, translate)


def commented_settings(translate: Callable[[str], str] = str) -> str:
    """The text of a confia.toml with every key commented out. Section headers are kept, so a key is set in place."""
    lines = ["# " + translate("Every key has a default. To set one, take the # from its line."), ""]
    for group in groups(translate=translate):
        if group.header:
            optional = group.header.startswith("[[") or "NAME" in group.header
            meaning = f"{group.meaning} {translate('Take the # from the header too.')}" if optional else group.meaning
            lines += ["", *_comment(meaning), f"# {group.header}" if optional else group.header]
        for key in group.keys:
            lines += [*_comment(key.meaning), f"# {key.name} = {key.default or ''}".rstrip()]
    return "\n".join(lines) + "\n"


def with_language(text: str, language: str) -> str:
    """The text of a confia.toml that Confia ships, with its `language` line, commented out or not, set."""
    return re.sub(r'(?m)^(# )?language = "[^"]*"', f'language = "{language}"', text, count=1)


def _docstrings(section: type[Section]) -> dict[str, str]:
    """The text under each key. pydantic can gather these too, but would parse the source again in every run."""
    bodies = [
        definition.body
        for base in reversed(section.__mro__[: section.__mro__.index(Section)])
        for definition in ast.parse(inspect.getsource(base)).body
        if isinstance(definition, ast.ClassDef)
    ]
    return {
        ast.unparse(key.target): ast.literal_eval(text.value)
        for body in bodies
        for key, text in pairwise(body)
        if isinstance(key, ast.AnnAssign) and isinstance(text, ast.Expr)
    }


def _comment(text: str) -> list[str]:
    return textwrap.wrap(text, 110, initial_indent="## ", subsequent_indent="## ")


def _one_line(text: str | None) -> str:
    return " ".join((text or "").split())


def _toml(value: object) -> str | None:
    return None if value is None else json.dumps(value, ensure_ascii=False, separators=(", ", " = "))


def _choices(annotation: Any, translate: Callable[[str], str]) -> str:
    if get_origin(annotation) is Literal:
        return " " + translate("One of {choices}.").format(choices=", ".join(map(json.dumps, get_args(annotation))))
    options = get_args(annotation)
    return "".join(_choices(option, translate) for option in options) if type(None) in options else ""
