"""Campaigns on a real Dask scheduler and workers, each a process of its own on loopback."""

import json
import shutil
from functools import partial
from pathlib import Path

import pytest

import listupdate
from listupdate import InputError
from listupdate.runtime import cluster as clusters
from listverify import census, hunt, sizes

pytestmark = pytest.mark.slow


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
            with (copy / "problem" / "rules.py").open("a") as source:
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
