"""Fixtures for other processes: waiting for them, and a real Dask cluster on loopback."""

import json
import subprocess
import sys
import time

import pytest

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
    distributed = pytest.importorskip("distributed")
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


@pytest.fixture
def wait_for():
    """Give a function that waits until a condition holds, and fails rather than hang."""

    def wait(condition):
        deadline = time.monotonic() + 120
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.02)

    return wait
