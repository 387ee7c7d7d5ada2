"""The same sweep on Dask, with a cluster that lives on the loopback interface."""

import shutil
import socket
import sys

import pytest
from distributed import LocalCluster

from lincharge.sim import InputError, ToolError, sweep_scenario
from lincharge.sim.sweep import farm

OPTIONS = {"samples": 3, "engine": "model", "plot": False}


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with LocalCluster(
        host="127.0.0.1",
        scheduler_port=0,
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        n_workers=1,
        threads_per_worker=2,
        local_directory=str(tmp_path_factory.mktemp("dask")),
    ) as started:
        yield started


def test_a_farm_gives_the_same_results_without_a_shared_disk(cluster, scenario, tmp_path):
    here = sweep_scenario(scenario, workers=1, out=tmp_path / "here", **OPTIONS)
    there = sweep_scenario(
        scenario,
        scheduler=cluster.scheduler_address,
        out=tmp_path / "there",
        progress=lambda *_: shutil.rmtree(scenario.parent, ignore_errors=True),
        **OPTIONS,
    )
    assert there.cases == here.cases
    assert all(case.measures for case in there.cases)
    assert there.saved["slowest"].read_bytes() == here.saved["slowest"].read_bytes()


def test_a_worker_with_other_code_is_refused(cluster, scenario, monkeypatch):
    monkeypatch.setattr(farm, "code_digest", lambda: "another version")
    with pytest.raises(ToolError, match="install the same on every machine"):
        sweep_scenario(scenario, scheduler=cluster.scheduler_address, **OPTIONS)


def test_an_unreachable_scheduler_is_named(scenario, tmp_path, monkeypatch):
    monkeypatch.setattr(farm, "CONNECT_TIMEOUT_S", 0.3)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))  # ours, and not listening
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        with pytest.raises(ToolError, match=f"cannot reach a Dask scheduler at {address}"):
            sweep_scenario(scenario, scheduler=address, out=tmp_path / "out", **OPTIONS)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("address", ["", "tcp://", "127.0.0.1", "127.0.0.1:port", "a://b://c"])
def test_what_is_no_address_is_refused(address, scenario, monkeypatch):
    monkeypatch.setattr("distributed.Client", lambda *_, **__: pytest.fail("it connected"))
    with pytest.raises(InputError, match="takes an address such as"):
        sweep_scenario(scenario, scheduler=address, **OPTIONS)


def test_the_missing_extra_is_named(scenario, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(ToolError, match=r"pip install 'lincharge\[farm\]'"):
        sweep_scenario(scenario, scheduler="unused", **OPTIONS)
