"""When two spellings are one name."""

import re

_SPACE = re.compile(r"\s+")


def name_key(name: str) -> str:
    """The same for spellings that differ only in case or spaces."""
    return _SPACE.sub("", name).casefold()
