"""Campaigns on a real Dask scheduler and workers, each a process of its own on loopback."""

import json
import shutil
import socket
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest

import listupdate
from listupdate import InputError
from listupdate.runtime import cluster as clusters
from listverify import census, hunt, sizes

distributed = pytest.importorskip("distributed")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster:
    """A scheduler, with a client to watch it, and workers by name."""

    def __init__(self, folder):
        self.folder, self.processes = folder, {}

    def start(self, name, program, *arguments):
        line = [sys.executable, "-m", f"distributed.cli.dask_{program}", *LOOPBACK, *arguments]
        with (self.folder / f"{name}.log").open("w") as log:
            self.processes[name] = subprocess.Popen(line, cwd=self.folder, stdout=log, stderr=log)

    def add_workers(self, *names):
        for name in names:
            options = ["--no-nanny", "--nthreads", "1", "--local-directory", str(self.folder)]
            self.start(name, "worker", self.address, "--name", name, *options)
        self.client.wait_for_workers(len(names), timeout=120)

    def kill(self, name):
        self.processes[name].kill()
        self.processes[name].wait()


@pytest.fixture
def cluster(tmp_path, wait_for):
    cluster, note = Cluster(tmp_path), tmp_path / "scheduler.json"
    try:
        cluster.start("scheduler", "scheduler", "--port", "0", "--scheduler-file", note)
        wait_for(lambda: note.exists() and note.read_text().rstrip().endswith("\n}"))
        cluster.address = json.loads(note.read_text())["address"]
        with distributed.Client(cluster.address, set_as_default=False) as cluster.client:
            yield cluster
    finally:
        for name in cluster.processes:
            cluster.kill(name)


def test_killing_a_worker_in_mid_run_changes_nothing(cluster, monkeypatch, tmp_path):
    monkeypatch.setattr(sizes, "batch", lambda effort: 20)
    cluster.add_workers("victim")
    killed_at = []

    def kill_once(progress):
        if not killed_at and any(cluster.client.processing().values()):
            cluster.kill("victim")
            killed_at.append(progress.fraction)
            cluster.add_workers("first heir", "second heir")

    options = {"scheduler": cluster.address, "state": tmp_path / "run.json", "progress": kill_once}
    assert census(4, 30, samples=300, **options) == census(4, 30, samples=300)
    assert 0 < killed_at[0] < 1
    assert hunt("transfer-after", 3, 7, scheduler=cluster.address) == hunt("transfer-after", 3, 7)


def test_a_lost_scheduler_is_reported_and_the_state_resumes(cluster, monkeypatch, tmp_path):
    monkeypatch.setattr(sizes, "batch", lambda effort: 5)
    monkeypatch.setattr(clusters, "_PATIENCE", 2)
    cluster.add_workers("only")
    state = tmp_path / "run.json"

    def kill(progress):
        cluster.client.close()
        cluster.kill("scheduler")

    with pytest.raises(InputError, match="lost the Dask cluster"):
        census(4, 30, samples=100, scheduler=cluster.address, state=state, progress=kill)
    assert 0 < json.loads(state.read_text())["done"] < 100
    assert census(4, 30, samples=100, state=state) == census(4, 30, samples=100)


def test_no_worker_left_is_reported_and_a_newcomer_with_other_code_is_refused(
    cluster, monkeypatch, tmp_path
):
    """Python looks in a worker's folder first, so the newcomer runs the edited copy."""
    monkeypatch.setattr(sizes, "batch", lambda effort: 5)
    cluster.add_workers("only")
    state, stages = tmp_path / "run.json", set()
    run = partial(census, 4, 30, samples=100, scheduler=cluster.address, state=state)

    def kill(progress):
        stages.add(progress.engine)
        if progress.fraction:
            cluster.kill("only")

    def replace_the_worker(progress):
        if "edited" not in cluster.processes:
            copy = shutil.copytree(Path(listupdate.__file__).parent, tmp_path / "listupdate")
            with (copy / "rules.py").open("a") as source:
                source.write("RULES['transfer-after'] = RULES['transfer-before']\n")
            cluster.add_workers("edited")

    with monkeypatch.context() as patch, pytest.raises(InputError, match="no worker is left"):
        patch.setattr(clusters, "_VACANCY", 0.5)
        run(progress=kill)
    assert "no worker" in stages
    saved = state.read_text()
    monkeypatch.setattr(clusters, "_await_worker", lambda client, address: None)
    with pytest.raises(InputError, match="has different code"):
        run(progress=replace_the_worker)
    assert state.read_text() == saved
    assert run(scheduler=None) == census(4, 30, samples=100)


def test_a_cluster_without_workers_or_without_the_package_is_refused(cluster, cli, monkeypatch):
    monkeypatch.setattr(clusters, "_PATIENCE", 2)
    assert cli("hunt --scheduler", cluster.address).refused("no workers")
    (cluster.folder / "listverify.py").write_text("raise ImportError('not installed here')")
    cluster.add_workers("bare")
    assert cli("hunt --scheduler", cluster.address).refused("cannot import listverify")


def test_a_scheduler_that_does_not_answer_is_refused(cli, monkeypatch):
    monkeypatch.setattr(clusters, "_PATIENCE", 0.3)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        assert cli("hunt --scheduler", address).refused("cannot reach")


@pytest.mark.parametrize(
    ("address", "cause"),
    [
        *((each, "tcp://HOST:8786") for each in ("", "foo://x", "no-port", "tcp://127.0.0.1:port")),
        ("tls://127.0.0.1:0", "TLS files"),
    ],
)
def test_an_unusable_address_is_refused_before_any_client_starts(cli, monkeypatch, address, cause):
    monkeypatch.delattr(distributed, "Client")
    assert cli("hunt --scheduler", address).refused(cause)


def test_without_dask_the_extra_is_named(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert cli("hunt --scheduler inproc://unused").refused("`cluster`")
