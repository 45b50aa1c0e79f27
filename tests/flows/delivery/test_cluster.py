"""Runs on a real Dask cluster, every part of which is bound to loopback."""

import os
import sys
from functools import partial

import pytest

from flows import cluster
from schemas.messages import InputError

STUDIES = {
    "spares.csv": "family,lead_time_years\ntransformer,1",
    "generators.csv": "system,asset_id,capacity_mw,mttf_h,mttr_h\nplant,G1,10,500,50\nplant,G2,10,900,40",
    "load.csv": [
        {"system": "plant", "time": f"2024-01-01 {hour:02}:00", "load_mw": 4 + hour / 2} for hour in range(24)
    ],
    "network.csv": """
        network,component_id,kind,from_node,to_node,family,passive_per_year,repair_h
        feeder,grid,source,A,,,0,
        feeder,line,line,A,B,,2,10
        feeder,T1,transformer,B,C,transformer,,
    """,
    "points.csv": "network,load_point,node,average_mw\nfeeder,mill,C,1",
    "scenarios.csv": """
        scenario,target,field,value,cost,life_years
        trim,line,passive_per_year,1,9000,10
        crew,line,repair_h,4,12000,10
        overhaul,G1,mttf_h,900,,
    """,
}
SETTINGS = "seed = 7\n[economics]\ninterruption_cost_per_mwh = 1000\nbudget = 30000\n"
CLUSTER = """
import json, signal, sys, time, dask
from distributed import LocalCluster

dask.config.set({"distributed.scheduler.allowed-failures": 1, "distributed.worker.profile.enabled": False})
signal.signal(signal.SIGTERM, signal.default_int_handler)
with LocalCluster(
    n_workers=int(sys.argv[1]), threads_per_worker=1, processes=True, host="127.0.0.1",
    dashboard_address="127.0.0.1:0", worker_dashboard_address="127.0.0.1:0",
) as cluster:
    print("READY", cluster.scheduler_address, flush=True)
    while True:  # pause() would miss a signal that came just before it
        time.sleep(0.1)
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
    local, remote = logged_site(SETTINGS), logged_site(f'{SETTINGS}[compute]\ndask_scheduler = "{address}"')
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
    assert local.run(steps=["budget"]).status == 0 and not used
    assert remote.run(steps=["budget"]).status == 0
    assert death.exists() and len(used) > len(STUDIES) and os.getpid() not in used
    assert figures(remote) == figures(local)
    assert remote.value("SELECT count(*) FROM adequacy WHERE method = 'sequential' AND lole_h > 0") == 2
    assert remote.value("SELECT count(*) FROM budget_overlaps") == 1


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


def test_a_cluster_with_no_worker_does_not_hang_the_run(start_cluster, logged_site, command, monkeypatch):
    address, _ = start_cluster(0)
    monkeypatch.setattr(cluster, "NO_WORKER_LIMIT_S", 0)
    site = logged_site(f'[compute]\ndask_scheduler = "{address}"')
    status, said = command("run", site.root)
    assert status == 2 and "no worker" in said and not site.site.snapshot.exists()


def test_a_scheduler_that_is_down_is_named(logged_site, command, closed_port, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_LIMIT_S", 0.2)
    site = logged_site(f'[compute]\ndask_scheduler = "tcp://127.0.0.1:{closed_port}"')
    for words in (["run"], ["serve", "--once"]):
        status, said = command(*words, site.root)
        assert status == 2 and "compute.dask_scheduler" in said


def test_without_the_extra_the_remedy_is_given(logged_site, command, closed_port, monkeypatch):
    monkeypatch.setitem(sys.modules, "prefect_dask.client", None)
    status, said = command("run", logged_site(f'[compute]\ndask_scheduler = "tcp://127.0.0.1:{closed_port}"').root)
    assert status == 2 and "confia[dask]" in said
