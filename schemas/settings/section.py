"""The base class of the sections of `confia.toml`, and the types of a language and of a time zone."""

from typing import Annotated, Literal, get_args
from zoneinfo import ZoneInfo

from pydantic import AfterValidator, BaseModel, ConfigDict

from schemas.messages import say

Language = Literal["en", "pt-BR"]
LANGUAGES: tuple[str, ...] = get_args(Language)


class Section(BaseModel):
    """A table of `confia.toml`. A key that is not declared is an error, and each key's docstring is its manual."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


def _known_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise ValueError(say("not a time zone; use a name such as America/Sao_Paulo")) from None
    return name


Zone = Annotated[str, AfterValidator(_known_zone)]
