"""Runs on a real Dask cluster, every part of which is bound to loopback."""

import os
import sys
from functools import partial

import pytest

from flows import cluster
from schemas.messages import InputError

STUDIES = {"spares.csv": "family,lead_time_years\ntransformer,1"}
CLUSTER = """
import json, signal, sys, dask
from distributed import LocalCluster

dask.config.set({"distributed.scheduler.allowed-failures": 1, "distributed.worker.profile.enabled": False})
signal.signal(signal.SIGTERM, signal.default_int_handler)
with LocalCluster(
    n_workers=int(sys.argv[1]), threads_per_worker=1, processes=True, host="127.0.0.1",
    dashboard_address="127.0.0.1:0", worker_dashboard_address="127.0.0.1:0",
) as cluster:
    print("READY", cluster.scheduler_address, flush=True)
    signal.pause()
"""


@pytest.fixture
def start_cluster(start):
    def start_cluster(workers):
        process = start(workers, code=CLUSTER)
        process.until(lambda: "READY" in process.output())
        return process.output().split("READY")[1].split()[0], process

    return start_cluster


def test_a_cluster_gives_the_local_figures_also_when_a_worker_dies(
    start_cluster, logged_site, figures, tmp_path, monkeypatch
):
    address, _ = start_cluster(2)
    local, remote = logged_site("seed = 7"), logged_site(f'seed = 7\n[compute]\ndask_scheduler = "{address}"')
    for site in (local, remote):
        for name, content in STUDIES.items():
            site.put(name, content)
    death, used, scatter = tmp_path / "death", [], cluster._map

    def dying_once(function, item):
        try:
            death.touch(exist_ok=False)
        except FileExistsError:
            return os.getpid(), function(item)
        os._exit(1)

    def watched(client, function, items):
        pids, results = zip(*scatter(client, partial(dying_once, function), items), strict=True)
        used.extend(pids)
        return list(results)

    monkeypatch.setattr(cluster, "_map", watched)
    assert local.run().status == 0 and not used
    assert remote.run().status == 0
    assert death.exists() and len(used) > len(STUDIES) and os.getpid() not in used
    assert figures(remote) == figures(local)


def test_items_and_errors_come_back_as_they_would_locally_and_a_lost_cluster_is_the_machines_fault(start_cluster):
    address, process = start_cluster(1)

    def refuse(item):
        raise InputError(f"row {item}")

    with cluster.cluster_at(address) as workers:
        items = [(len, "not a task"), ["a", "a"], "a", None]
        assert workers(lambda item: item, items) == items
        with pytest.raises(InputError, match="row 1"):
            workers(refuse, [1, 2])
        with pytest.raises(ConnectionError, match="ended every Dask worker"):
            workers(os._exit, [1])
        process.terminate()
        process.wait()
        with pytest.raises(OSError):
            workers(abs, [1])


def test_a_cluster_with_no_worker_does_not_hang_the_run(start_cluster, logged_site, confia, monkeypatch):
    address, _ = start_cluster(0)
    monkeypatch.setattr(cluster, "NO_WORKER_LIMIT_S", 0)
    site = logged_site(f'[compute]\ndask_scheduler = "{address}"')
    status, said = confia("run", site.root)
    assert status == 2 and "no worker" in said and not site.site.snapshot.exists()


def test_a_scheduler_that_is_down_is_named(logged_site, confia, closed_port, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_LIMIT_S", 0.2)
    site = logged_site(f'[compute]\ndask_scheduler = "tcp://127.0.0.1:{closed_port}"')
    for command in (["run"], ["serve", "--once"]):
        status, said = confia(*command, site.root)
        assert status == 2 and "compute.dask_scheduler" in said


def test_without_the_extra_the_remedy_is_given(logged_site, confia, closed_port, monkeypatch):
    monkeypatch.setitem(sys.modules, "prefect_dask.client", None)
    status, said = confia("run", logged_site(f'[compute]\ndask_scheduler = "tcp://127.0.0.1:{closed_port}"').root)
    assert status == 2 and "confia[dask]" in said
