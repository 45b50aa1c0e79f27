import csv
import gc
import io
import math
import shutil
import sys
import tempfile
import textwrap
from concurrent.futures import Executor, Future
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import cloudpickle
import pytest

from flows import cli, runner, terminal
from flows.graph import Graph
from flows.steps import STEPS
from pipeline.site import Site
from pipeline.warehouse.connection import connect
from reports import sections
from schemas.catalog import VIEWS
from tests.audit import Audit
from tests.message_ids import sentences_without_id


def _rounded(value):
    if isinstance(value, list):
        return list(map(_rounded, value))
    return float(f"{value:.10g}") if isinstance(value, float) else value


class _OpenSnapshot:
    """Opening a snapshot takes far longer than a query, so the last stays open: as a copy, in no run's way."""

    def __init__(self):
        self.key = self.connection = None
        self.folder = tempfile.TemporaryDirectory()

    def of(self, path, version):
        if self.key != (path, version):
            self.close()
            copy = shutil.copyfile(path, Path(self.folder.name, path.name))
            self.key, self.connection = (path, version), connect(copy, read_only=True, threads="1")
        return self.connection

    def close(self):
        if self.connection:
            self.connection.close()
        self.key = self.connection = None


_OPEN_SNAPSHOT = _OpenSnapshot()


def pytest_sessionfinish():
    _OPEN_SNAPSHOT.close()
    _OPEN_SNAPSHOT.folder.cleanup()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """For `--dist loadgroup`: a file's tests share a worker, and so do all that need the Prefect server."""
    items.sort(key=lambda item: "pipeline" in item.location[0])  # these are short, so the workers end together
    for item in items:
        item.add_marker(pytest.mark.xdist_group("prefect" if "prefect" in item.fixturenames else item.location[0]))
    # Searching all that was imported for garbage slows every test.
    gc.freeze()
    gc.set_threshold(100_000)


class Pickling(Executor):
    """Stands in for the background process: the work is done at once, but must survive the journey there."""

    def submit(self, function, /, *args):
        future = Future()
        work = cloudpickle.loads(cloudpickle.dumps(partial(function, *args)))
        try:
            future.set_result(work())
        except Exception as error:
            future.set_exception(error)
        return future


def steps_for(names, report=False):
    """The essential steps and those named, with what they need. A tolerant step does without its inputs."""
    wanted = [
        step
        for step in STEPS
        if step.essential or (report if step.name == "report" else names is None or step.name in names)
    ]
    needed = Graph(STEPS).upstream(step.name for step in wanted if not step.tolerant)
    return [step for step in STEPS if step in wanted or step.name in needed]


class SiteUnderTest:
    """A site in a temporary folder, filled from text and run in this process."""

    def __init__(self, root):
        self.root = root
        self.site = Site(root)
        self.site.inbox.mkdir(parents=True)

    def settings(self, text):
        self.site.settings_file.write_text(textwrap.dedent(text), encoding="utf-8")
        return self

    def put(self, name, content):
        """`content` is the file's text, or a list of dictionaries to write as CSV."""
        if not isinstance(content, str):
            buffer = io.StringIO()
            writer = csv.DictWriter(buffer, list({key: None for row in content for key in row}), lineterminator="\n")
            writer.writeheader()
            writer.writerows(content)
            content = buffer.getvalue()
        path = self.site.inbox / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(textwrap.dedent(content).lstrip("\n"), encoding="utf-8")
        return path

    def run(self, month=None, *, report=False, steps=None, own_sentences=False, **options):
        """`steps` names those to take, with all that they need. By default it is all but the report.

        `own_sentences` is for a test that stores sentences of its own, which have no id.
        """
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(runner, "STEPS", steps_for(steps, report))
            audit = Audit(patch)
            outcome = runner.run_site(self.root, month, **{"background": Pickling()} | options)
        assert audit.undeclared() == [], "Declare these in flows/steps/"
        faults = self.site.private / "faults.log"
        assert not faults.exists(), faults.read_text(encoding="utf-8")
        lost = sentences_without_id(self)
        assert own_sentences or not lost, f"These have no id, or no Portuguese (see docs/messages.md): {lost}"
        return outcome

    def _snapshot(self):
        stat = self.site.snapshot.stat()
        return _OPEN_SNAPSHOT.of(self.site.snapshot, (stat.st_ino, stat.st_mtime_ns, stat.st_ctime_ns))

    def rows(self, sql):
        return self._snapshot().execute(sql).fetchall()

    def frame(self, sql):
        return self._snapshot().execute(sql).df()

    def results(self, *left_out):
        """Every view's rows, but for what tells one run from another. Sums may differ in their last bits."""
        return {
            name: sorted(repr(list(map(_rounded, row))) for row in self.rows(f'FROM "{name}"'))
            for name in VIEWS.keys() - {"runs", "files", "removed_files", *left_out}
        }

    def value(self, sql):
        [(value,)] = self.rows(sql)
        return value


@pytest.fixture
def confia(capsys, monkeypatch):
    """Calls the command in this process, and gives its `status`, `out` and `err`."""

    monkeypatch.setattr(terminal, "QUIET_S", math.inf)  # or a slow machine adds lines of progress
    monkeypatch.setattr("flows.commands.run.background_process", nullcontext)  # it would not see a test's patches

    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["confia", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            cli.main()
        out, err = capsys.readouterr()
        return SimpleNamespace(status=ended.value.code, out=out, err=err)

    return call


@pytest.fixture
def short_reports(monkeypatch):
    """Reports made in this process have one section, for a test that does not read them."""
    monkeypatch.setattr(sections, "ORDER", ("data_quality",))


@pytest.fixture
def quick_runs(monkeypatch, short_reports):
    """Runs in this process take only the essential steps, and write a short report."""
    monkeypatch.setattr(runner, "STEPS", steps_for([], report=True))


@pytest.fixture
def site(tmp_path):
    return SiteUnderTest(tmp_path / "site")


@pytest.fixture(scope="session")
def new_site(tmp_path_factory):
    """Makes sites, for a test that needs several or a fixture that outlives one test."""
    return lambda: SiteUnderTest(tmp_path_factory.mktemp("sites") / "site")
