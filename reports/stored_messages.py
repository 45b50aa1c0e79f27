"""Translates the sentences that the warehouse keeps in English, from their ids and arguments."""

import json
from collections.abc import Iterable, Mapping
from datetime import datetime
from string import Formatter
from typing import Any, Protocol

from schemas.messages import FindMessages, Message, inflected


class Language(Protocol):
    """What is needed of a `Translator`."""

    entries: dict[str, str]
    number_marks: dict[int, int]

    def date(self, value: Any) -> str: ...
    def datetime(self, value: Any) -> str: ...
    def month(self, value: Any) -> str: ...
    def with_family(self, name: object, value: Any) -> Any: ...


class StoredMessages:
    """A text with no id, such as one stored by a release that kept none, is shown as it is."""

    def __init__(self, t: Language, find: FindMessages) -> None:
        self.t = t
        self.find = find
        self.found: dict[str, tuple[str, str] | None] = {}

    def fetch(self, texts: Iterable[str]) -> None:
        """Look up the ids of many texts in one query."""
        if wanted := set(texts) - self.found.keys() - self.t.entries.keys():
            self.found |= dict.fromkeys(wanted) | self.find(list(wanted))

    def translate(self, text: str) -> str:
        if isinstance(text, Message) and text.arguments:
            return self._fill(text.id, text.arguments)
        self.fetch([text])
        if entry := self.found.get(text):
            return self._fill(entry[0], json.loads(entry[1]))
        return self.t.entries.get(text, text)

    def _fill(self, template: str, arguments: Mapping[str, Any]) -> str:
        """Each argument takes the format that the English template gives it, so both show the same digits."""
        values = {
            name: self._argument(self.t.with_family(name, arguments[name]), spec or "", conversion)
            for _, name, spec, conversion in Formatter().parse(inflected(template, arguments))
            if name
        }
        translation = Formatter().parse(inflected(self.t.entries.get(template, template), arguments))
        return "".join(text + (values[name] if name else "") for text, name, _, _ in translation)

    def _argument(self, value: Any, spec: str, conversion: str | None) -> str:
        match value:
            case {"id": template, "arguments": arguments}:
                return self._fill(template, arguments) if arguments else self.translate(template)
            case {"date": written}:
                return self._date(written, spec)
            case int() | float():
                return format(value, spec).translate(self.t.number_marks)
        return str(Formatter().convert_field(value, conversion))

    def _date(self, written: str, spec: str) -> str:
        moment = datetime.fromisoformat(written)
        if "%H" in spec or (not spec and "T" in written):
            return self.t.datetime(moment)
        return self.t.month(moment) if spec and "%d" not in spec else self.t.date(moment)
