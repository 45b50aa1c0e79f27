"""Settings of the network study."""

from typing import Literal

from pydantic import Field

from schemas.settings.section import Section


class Networks(Section):
    """How networks are switched and restored."""

    switching_time: Literal["fixed", "exponential"] = "fixed"
    """Whether switching takes its stated time exactly or on average."""
    switching_h: float = Field(1.0, ge=0)
    """Hours to isolate a faulted component that gives no time of its own."""
