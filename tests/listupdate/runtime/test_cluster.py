"""Reaching a Dask cluster. The campaigns and the grid are tested on real ones."""

import socket
import sys

import pytest

from listupdate import InputError
from listupdate.runtime import cluster as clusters

distributed = pytest.importorskip("distributed")


def refuses(address, cause):
    with pytest.raises(InputError, match=cause), clusters.cluster_pool(address, len):
        pass


def test_a_scheduler_that_does_not_answer_is_refused(monkeypatch):
    monkeypatch.setattr(clusters, "_PATIENCE", 0.3)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        refuses(f"tcp://127.0.0.1:{closed.getsockname()[1]}", "cannot reach")


@pytest.mark.parametrize(
    ("address", "cause"),
    [
        *((each, "tcp://HOST:8786") for each in ("", "foo://x", "no-port", "tcp://127.0.0.1:port")),
        ("tls://127.0.0.1:0", "TLS files"),
    ],
)
def test_an_unusable_address_is_refused_before_any_client_starts(monkeypatch, address, cause):
    monkeypatch.delattr(distributed, "Client")
    refuses(address, cause)


def test_without_dask_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    refuses("inproc://unused", "`cluster`")
