"""Sentences for the user, and the error that carries one.

A message is English text with an id, which is its template, and arguments. DataFrames, Arrow and SQL keep only the
text, so each message is also noted in the current recording, under its text. The warehouse stores the recording of
each step, and the report looks a text up there to translate it.
"""

import json
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, Self, TypeAlias, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")
Recording: TypeAlias = dict[str, tuple[str, str]]  # English text -> the id, and the arguments as JSON
FindMessages: TypeAlias = Callable[[Collection[str]], Recording]

_RECORDING: ContextVar[Recording | None] = ContextVar("recording", default=None)
_WORD_FORMS = re.compile(r"\{(\w+):([^{}|]*)\|([^{}|]*)\}")


class Message(str):
    """English text that keeps its id, and its arguments in the form in which they are stored."""

    id: str
    arguments: dict[str, Any]

    def __new__(cls, text: str, template: str, arguments: dict[str, Any]) -> Self:
        message = super().__new__(cls, text)
        message.id, message.arguments = template, arguments
        return message

    def __str__(self) -> str:
        return self  # so that `str(error)` gives the message that was raised, not a plain copy

    def __reduce__(self) -> tuple[Any, ...]:
        return Message, (self[:], self.id, self.arguments)


def say(template: str, /, **arguments: object) -> str:
    """Fill in an English sentence that the report can translate. `template` must be a literal.

    Pass numbers and dates as they are, with their format in the template, and the report writes them the local way.
    An argument that is a message is translated too. Any other text is the user's own, and is never changed.
    With no arguments the template is left unfilled, for `fill` in SQL.
    """
    return fill(template, arguments)


def fill(template: str, arguments: Mapping[str, object]) -> str:
    """Make and record a message. Call `say` instead, unless the template has already been through it."""
    text = inflected(template, arguments).format_map(arguments) if arguments else template
    message = Message(text, template, {name: _stored_form(value) for name, value in arguments.items()})
    record(message)
    return message


def inflected(template: str, arguments: Mapping[str, object]) -> str:
    """The template with each `{n:row|rows}` replaced by its first form where the argument `n` is 1, else its second."""
    return _WORD_FORMS.sub(lambda forms: forms[2 if _is_one(arguments[forms[1]]) else 3], template)


def _is_one(value: object) -> bool:
    return value == "1" or (isinstance(value, Real | Decimal) and value == 1)


def as_message(text: str) -> str:
    """Mark text that was read back from a view or a DataFrame as a message, to pass it as an argument of `say`."""
    return text if isinstance(text, Message) else Message(text, text, {})


def join_messages(parts: Iterable[object], separator: str = " ") -> str:
    """Join messages into one, leaving out blanks (None, NaN, False, ""). With none left, the result is empty."""
    messages = [as_message(part) for part in parts if isinstance(part, str) and part]
    if len(messages) == 1:
        return messages[0]
    arguments = {f"part{number}": message for number, message in enumerate(messages, 1)}
    return fill(separator.join(f"{{{name}}}" for name in arguments), arguments)


def name_list(names: Sequence[str], limit: int = 5) -> str:
    """Several names as the argument of a template that puts one pair of quotation marks around it."""
    return "”, “".join([*names[:limit], "…"] if len(names) > limit else names)


def edited(text: str, edit: Callable[[str], str]) -> str:
    """Apply `edit` to a message and to each text among its arguments, such as to hide a secret in every language."""

    def inside(value: Any) -> Any:
        if isinstance(value, dict) and "id" in value:
            arguments = {name: inside(inner) for name, inner in value["arguments"].items()}
            return {"id": value["id"] if arguments else edit(value["id"]), "arguments": arguments}
        return edit(value) if isinstance(value, str) else value

    form = inside(_stored_form(as_message(text)))
    return Message(edit(text), form["id"], form["arguments"])


def restore(texts: Collection[str], find: FindMessages) -> list[str]:
    """Texts that were read back from a view, as whole messages, which can be translated once the database is closed."""

    def whole(value: Any) -> Any:
        if not isinstance(value, dict) or "id" not in value:
            return value
        template, arguments = value["id"], value["arguments"]
        if not arguments and (entry := lookup(template)):
            template, arguments = entry[0], json.loads(entry[1])
        return {"id": template, "arguments": {name: whole(inner) for name, inner in arguments.items()}}

    def lookup(text: str) -> tuple[str, str] | None:
        if text not in found:
            found[text] = find([text]).get(text)
        return found[text]

    found: dict[str, tuple[str, str] | None] = {**dict.fromkeys(texts), **find(list(texts))} if texts else {}
    forms = (whole({"id": text, "arguments": {}}) for text in texts)
    return [Message(text, form["id"], form["arguments"]) for text, form in zip(texts, forms, strict=True)]


@contextmanager
def recording(into: Recording) -> Iterator[Recording]:
    """Note in `into` every message that this thread makes meanwhile."""
    token = _RECORDING.set(into)
    try:
        yield into
    finally:
        _RECORDING.reset(token)


def record(value: object) -> None:
    """Note a message in the current recording. One with no arguments is its own id, and needs no entry."""
    if isinstance(value, Message) and value.arguments and (current := _RECORDING.get()) is not None:
        current[value[:]] = value.id, json.dumps(value.arguments, ensure_ascii=False)


def replay(recorded: Recording) -> None:
    """Add to the current recording one that was made elsewhere: on a worker, or in an earlier run."""
    if (current := _RECORDING.get()) is not None:
        current.update(recorded)


def call_recording(function: Callable[[Item], Result], item: Item) -> tuple[Result, Recording]:
    """Return `function(item)` with the messages that it made, for the caller to `replay`."""
    with recording({}) as recorded:
        return function(item), recorded


def _stored_form(value: object) -> object:
    """An argument as JSON: a number, the user's text, {"date": ...}, or a message as {"id": ..., "arguments": ...}."""
    if isinstance(value, BaseException):
        value = str(value)
    if isinstance(value, Message):
        return {"id": value.id, "arguments": value.arguments}
    if isinstance(value, date):
        return {"date": value.isoformat()}
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        return int(value) if isinstance(value, Integral) else float(value)
    return str(value)


class InputError(Exception):
    """A mistake that the user can mend. It is shown as its message, never as a traceback."""
