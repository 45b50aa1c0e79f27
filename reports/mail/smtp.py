"""Hands a message to the site's SMTP server, and tries again where that may help."""

import base64
import os
import smtplib
import ssl
import time
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path

from schemas.messages import InputError
from schemas.settings.delivery import Email, split_address

PASSWORD_VARIABLE = "CONFIA_SMTP_PASSWORD"
_PORTS = {"starttls": 587, "tls": 465, "none": 25}
_THIS_MACHINE = ("localhost", "127.0.0.1", "::1")


@dataclass(frozen=True)
class Refusal:
    reason: str
    temporary: bool = False


@dataclass(frozen=True)
class Server:
    """The `[email]` settings, known to be complete. The password is read only at the moment of signing in."""

    host: str
    port: int
    sender: str
    tls: ssl.SSLContext
    email: Email

    def __str__(self) -> str:
        return f"{self.host}:{self.port}"


def server_for(email: Email, site: Path) -> Server:
    """The server to mail through, or an error that says which setting is missing or wrong."""
    if email.host is None or email.sender is None:
        missing = " and ".join(key for key, value in (("host", email.host), ("from", email.sender)) if value is None)
        raise InputError(f"confia.toml: mail needs {missing} under [email].")
    if email.security == "none" and os.environ.get(PASSWORD_VARIABLE) and email.host not in _THIS_MACHINE:
        raise InputError(
            f'confia.toml: with email.security = "none" the password would cross the network in the clear. '
            f'Use "starttls" or "tls", or unset {PASSWORD_VARIABLE}.'
        )
    tls = ssl.create_default_context()
    if email.ca_file:
        try:
            tls.load_verify_locations(site / email.ca_file)
        except OSError as error:
            raise InputError(
                f"confia.toml: email.ca_file = {email.ca_file!r} cannot be read as a certificate ({error.strerror}). "
                "Name a PEM file, from the site's folder."
            ) from None
    return Server(email.host, email.port or _PORTS[email.security], split_address(email.sender)[1], tls, email)


def deliver(
    server: Server,
    message: bytes,
    recipients: Sequence[str],
    record: Callable[[Sequence[str]], None] = lambda reached: None,
) -> dict[str, Refusal]:
    """Send the message, and return those who did not get it. Nobody who has it is tried again.

    `record` is told who has it after each attempt, since the process may not outlive the wait for the next.
    """
    refused: dict[str, Refusal] = {}
    waiting = list(recipients)
    for attempt in range(server.email.attempts):
        if attempt:
            time.sleep(server.email.retry_wait_s * 2 ** (attempt - 1))
        try:
            failures = _attempt(server, message, waiting)
        except OSError as error:  # smtplib's and ssl's errors are among these
            failures = dict.fromkeys(waiting, _diagnose(server, error))
        if reached := [address for address in waiting if address not in failures]:
            record(reached)
        refused = {address: why for address, why in refused.items() if address not in waiting} | failures
        waiting = [address for address, why in failures.items() if why.temporary]
        if not waiting:
            break
    return refused


def _attempt(server: Server, message: bytes, recipients: list[str]) -> dict[str, Refusal]:
    email = server.email
    connection = (
        smtplib.SMTP_SSL(server.host, server.port, timeout=email.timeout_s, context=server.tls)
        if email.security == "tls"
        else smtplib.SMTP(server.host, server.port, timeout=email.timeout_s)
    )
    with closing(connection):
        if email.security == "starttls":
            connection.starttls(context=server.tls)
        if password := os.environ.get(PASSWORD_VARIABLE):
            _sign_in(connection, email.username or server.sender, password)
        try:
            answers = connection.sendmail(server.sender, recipients, message)
        except smtplib.SMTPRecipientsRefused as error:
            # A server that hangs up half way through the list has sent the message to nobody.
            answers = dict.fromkeys(recipients, (421, b"connection closed")) | error.recipients
        with suppress(OSError):  # the message has gone: a failed goodbye must not send it twice
            connection.quit()
    return {address: _answer(*answer) for address, answer in answers.items()}


def _sign_in(connection: smtplib.SMTP, username: str, password: str) -> None:
    if (username + password).isascii():
        connection.login(username, password)
        return
    # smtplib can encode only ASCII; RFC 4616 asks for UTF-8.
    connection.ehlo_or_helo_if_needed()
    token = base64.b64encode(f"\0{username}\0{password}".encode(errors="surrogateescape")).decode()
    code, text = connection.docmd("AUTH", f"PLAIN {token}")
    if code != 235:
        raise smtplib.SMTPAuthenticationError(code, text)


def _answer(code: int, text: bytes | str, remedy: str = "") -> Refusal:
    words = " ".join((text.decode(errors="replace") if isinstance(text, bytes) else text).split())
    if code == 530:
        remedy = f"Check email.security, and put the password in {PASSWORD_VARIABLE}."
    return Refusal(f'the server answered "{code} {words}". {remedy}'.strip(), temporary=400 <= code < 500)


def _diagnose(server: Server, error: OSError) -> Refusal:
    match error:
        case smtplib.SMTPAuthenticationError():
            # The server's own words are left out, as some repeat what they were sent.
            return _answer(error.smtp_code, "sign-in refused", f"Check email.username and {PASSWORD_VARIABLE}.")
        case smtplib.SMTPResponseException():
            remedy = "Lower email.max_size_mb." if error.smtp_code == 552 else ""
            return _answer(error.smtp_code, error.smtp_error, remedy)
        case ssl.SSLCertVerificationError():
            return Refusal(
                f"the certificate of {server} cannot be trusted ({error.verify_message}). "
                "Check email.host; if your company signs its own certificates, name its authority in email.ca_file."
            )
        case ssl.SSLError() if not isinstance(error, ssl.SSLEOFError):
            return Refusal(f"{server} did not speak TLS ({error.reason}). Check email.security and email.port.")
        case smtplib.SMTPException() if not isinstance(error, smtplib.SMTPServerDisconnected):
            return Refusal(f"{server}: {error} Check email.security and email.port, and whether it takes a password.")
        case _:
            return Refusal(
                f"{server} could not be reached ({error.strerror or error}). Check email.host, port and security.",
                temporary=True,
            )
