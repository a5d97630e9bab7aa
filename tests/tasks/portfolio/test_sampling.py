import socket
from functools import partial

import pytest
from distributed import Client, LocalCluster

from lossbook.core.errors import ServiceError
from lossbook.core.settings.portfolio import Portfolio
from lossbook.tasks.portfolio import sampling
from lossbook.tasks.portfolio.stages.risk import simulation_default
from support.portfolio_tables import varied_book
from support.stages import call

on_loopback = partial(
    LocalCluster,
    host="127.0.0.1",
    dashboard_address="127.0.0.1:0",
    worker_dashboard_address="127.0.0.1:0",
    threads_per_worker=1,
    processes=True,
)


def run(**settings):
    settings |= {"copula": "t", "lgd_volatility": 0.2, "segments": []}
    return call(simulation_default, settings={"portfolio": settings}, **varied_book())


@pytest.mark.slow
def test_two_workers_share_a_simulation_and_change_no_bit():
    def stays_local(address):
        with sampling.sampling_for(Portfolio(scheduler=address)) as chosen:
            return chosen.map is None

    here = run(threads=1)
    with on_loopback(n_workers=2) as cluster, Client(cluster, set_as_default=False) as client:
        there = run(scheduler=cluster.scheduler_address)
        done = client.run(lambda dask_worker: dask_worker.state.executed_count)
        assert client.submit(stays_local, cluster.scheduler_address).result()
    assert len(done) == 2
    assert min(done.values()) > 0
    assert here.keys() == there.keys()
    assert all(here[name].equals(there[name]) for name in here)


def test_no_scheduler_and_no_workers_are_named(monkeypatch):
    monkeypatch.setattr(sampling, "_CONNECT_SECONDS", 0.5)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        with pytest.raises(ServiceError, match="no Dask scheduler answers"):
            run(scheduler=f"tcp://127.0.0.1:{silent.getsockname()[1]}")
    with on_loopback(n_workers=0) as cluster, pytest.raises(ServiceError, match="has no workers"):
        run(scheduler=cluster.scheduler_address)
