"""Settings of the mail and its schedule."""

from typing import Literal

from pydantic import Field

from schemas.settings.section import Section


class Email(Section):
    """Where the report is mailed. The password comes from CONFIA_SMTP_PASSWORD."""

    to: list[str] = []
    """The recipients."""
    sender: str | None = Field(None, alias="from")
    """The sender's address."""
    host: str | None = None
    """The SMTP server."""
    port: int = Field(587, ge=1, le=65535)
    """Its port."""
    security: Literal["starttls", "tls", "none"] = "starttls"
    """How the connection is protected."""


class Schedule(Section):
    """When `confia serve` runs the site."""
