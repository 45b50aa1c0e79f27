"""A real SMTP server and a real Prefect server, both on loopback."""

import asyncio
import base64
import email
import email.policy
import os
import shutil
import socket
import ssl
import subprocess
import sys
import time
from pathlib import Path

import httpx
import pytest
import trustme
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from flows.prefect_server import own_server

ROOT = Path(__file__).parents[3]
LOG = """
    asset_id,family,event_type,start,end
    TR-1,transformer,failure,2024-03-04 08:00,2024-03-04 14:00
    TR-2,transformer,failure,2024-10-05 06:00,2024-10-05 12:30
"""


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


async def _long_line(server):
    """aiosmtpd reads no line longer than a message's, though RFC 4954 allows credentials 12,288 bytes."""
    line = b""
    while not line.endswith(b"\n"):
        line += await server._reader.readexactly(1)
    return line


class PostOffice:
    """`answers` holds, by recipient or for "DATA", the replies to give before accepting."""

    password = "correct horse"
    token = "t0ken." * 300  # as long as Microsoft's
    refusal = None  # what to answer a sign-in with, if not the usual words
    scan_s = 0  # how long it takes to answer a message that it has kept

    def __init__(self, folder, security, authority=None):
        self.security, self.port, self.answers, self.received = security, free_port(), {}, []
        authority, tls = authority or trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        authority.issue_cert("127.0.0.1").configure_cert(tls)
        self.ca_file = folder / f"authority-{self.port}.pem"
        authority.cert_pem.write_to_path(self.ca_file)
        self.options = {
            "starttls": {"tls_context": tls, "require_starttls": True, "auth_required": True},
            "tls": {"ssl_context": tls, "auth_require_tls": False},
            "none": {},
        }[security]
        self.controller = None

    def open(self):
        if not self.controller:
            self.controller = Controller(
                self, "127.0.0.1", self.port, server_hostname="localhost", authenticator=self.check, **self.options
            )
            self.controller.start()

    def close(self):
        if self.controller:
            self.controller.stop()
            self.controller = None

    def check(self, server, session, envelope, mechanism, given):
        right = (given.login, given.password) == (b"confia@example.com", self.password.encode())
        return AuthResult(success=right and not self.refusal, handled=False, message=self.refusal)

    async def auth_XOAUTH2(self, server, arguments):
        await server.push("334 ")
        given = base64.b64decode(await _long_line(server))
        if given == f"user=confia@example.com\x01auth=Bearer {self.token}\x01\x01".encode():
            return AuthResult(success=True)
        await server.push("334 eyJzdGF0dXMiOiI0MDEifQ==")
        await _long_line(server)
        return AuthResult(success=False, handled=False, message="535 5.7.3 Authentication unsuccessful")

    async def handle_RCPT(self, server, session, envelope, address, options):
        if self.answers.get(address):
            return self.answers[address].pop(0)
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        if self.answers.get("DATA"):
            return self.answers["DATA"].pop(0)
        message = email.message_from_bytes(envelope.content, policy=email.policy.default)
        message.signed_in, message.size = session.authenticated, len(envelope.content)
        self.received.append((envelope.rcpt_tos, message))
        await asyncio.sleep(self.scan_s)
        return "250 OK"

    def to(self, address):
        return [message for recipients, message in self.received if address in recipients]

    def settings(self, to=("ana@example.com",), **others):
        keys = {"to": list(to), "from": "Confia <confia@example.com>", "operator": "operator@example.com"}
        keys |= {"host": "127.0.0.1", "port": self.port, "security": self.security, "ca_file": str(self.ca_file)}
        keys |= {"retry_wait_s": 0} | others
        return "[email]\n" + "".join(f"{key} = {value!r}\n" for key, value in keys.items() if value is not None)


@pytest.fixture
def open_office(tmp_path, monkeypatch):
    opened = []

    def open_office(security="starttls", authority=None):
        office = PostOffice(tmp_path, security, authority)
        office.open()
        opened.append(office)
        monkeypatch.setenv("CONFIA_SMTP_PASSWORD", "" if security == "none" else office.password)
        return office

    yield open_office
    for office in opened:
        office.close()


@pytest.fixture
def office(open_office):
    return open_office()


@pytest.fixture
def closed_port():
    """Held and never listened on, so nothing else can be reached through it."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield held.getsockname()[1]


@pytest.fixture(scope="session")
def logged_site(new_site):
    def logged_site(settings=""):
        site = new_site().settings(settings)
        site.put("log.csv", LOG)
        return site

    return logged_site


@pytest.fixture
def command(confia):
    """Runs the command in this process, and gives its exit status and all that it printed."""

    def command(*arguments):
        result = confia(*arguments)
        return result.status or 0, result.out + result.err

    return command


@pytest.fixture
def start(tmp_path):
    """Starts Python in another process that knows none of the developer's Prefect settings, and ends it afterwards."""
    started = []

    def start(*arguments, code="from flows.cli import main; main()", python=sys.executable, **variables):
        environment = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")}
        environment |= {"PREFECT_HOME": str(tmp_path / "prefect"), "PYTHONPATH": str(ROOT), "no_proxy": "127.0.0.1"}
        log = tmp_path / f"output-{len(started)}.txt"
        with log.open("wb") as output:
            command = [python, "-c", code, *map(str, arguments)]
            process = subprocess.Popen(command, env=environment | variables, stdout=output, stderr=output, cwd=tmp_path)
        process.output = log.read_text

        def until(condition):
            deadline = time.monotonic() + 400
            while not condition():
                assert process.poll() is None and time.monotonic() < deadline, process.output()
                time.sleep(0.3)

        process.until = until
        started.append(process)
        return process

    yield start
    for process in started:
        process.terminate()
        try:
            process.wait(60)
        finally:
            process.kill()


class Prefect:
    def __init__(self, server):
        self.variables = {"PREFECT_API_URL": server.api, "PREFECT_API_AUTH_STRING": server.password}
        self.api, self.credentials = server.api, tuple(server.password.split(":"))

    def post(self, path, body):
        """The server answers 503 while its database is busy. Prefect's own client then tries again too."""
        for _ in range(20):
            reply = httpx.post(f"{self.api}/{path}", json=body, auth=self.credentials, trust_env=False, timeout=60)
            if reply.status_code != 503:
                break
            time.sleep(0.3)
        return reply.raise_for_status().json()

    def read(self, what, **filters):
        return self.post(f"{what}/filter", filters)

    def tasks_of(self, name, count):
        """The server records a flow's tasks a few seconds after they end."""
        for _ in range(200):
            ended = {"state": {"type": {"any_": ["COMPLETED", "FAILED"]}}}
            tasks = self.read("task_runs", flow_runs={"name": {"any_": [name]}}, task_runs=ended)
            if len(tasks) >= count:
                break
            time.sleep(0.3)
        return sorted(tasks, key=lambda task: task["start_time"])


@pytest.fixture(scope="package")
def prefect(tmp_path_factory):
    """One server for all the tests that play a user who has their own."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PREFECT_SERVER_SERVICES_SCHEDULER_RECENT_DEPLOYMENTS_LOOP_SECONDS", "2")
        with own_server(tmp_path_factory.mktemp("prefect"), pages=False) as server:
            patch.undo()
            yield Prefect(server)


@pytest.fixture(scope="session")
def figures():
    """Every view of a site's snapshot, less what tells one run or folder from another."""
    from schemas.catalog import VIEWS

    def figures(site):
        apart = {"runs": " EXCLUDE (started_at, settings)", "files": " EXCLUDE (modified_at)"}
        return {view: repr(site.rows(f'SELECT *{apart.get(view, "")} FROM "{view}" ORDER BY ALL')) for view in VIEWS}

    return figures


@pytest.fixture(scope="package")
def reported(logged_site):
    site = logged_site('name = "Usina São João"')
    site.run(report=True, steps=[])
    return site


@pytest.fixture
def reported_site(new_site, reported):
    site = new_site()
    shutil.copytree(reported.root, site.root, dirs_exist_ok=True)
    return site
