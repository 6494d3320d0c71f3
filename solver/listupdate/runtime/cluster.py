"""Running jobs on a Dask cluster, and only on workers that have the client's code."""

from __future__ import annotations

import logging
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from dataclasses import astuple
from functools import partial
from typing import TYPE_CHECKING, Any

from listupdate.runtime.control import Progress
from listupdate.runtime.digest import LOADED_CODE, PACKAGES
from listupdate.runtime.errors import InputError
from listupdate.runtime.executors import Pool, Work, WorkersLost

if TYPE_CHECKING:
    from distributed import Client

_PATIENCE = 10  # seconds to wait for a scheduler, and for its first worker
_VACANCY = 30  # seconds to wait for a new worker once the last has left


@contextmanager
def cluster_pool(address: str, work: Work) -> Iterator[Pool]:
    """Reach the scheduler at `address`, whose workers will run `work`."""
    try:
        import dask
        import distributed
        from distributed.protocol.pickle import dumps
        from distributed.utils import silence_logging_cmgr
    except ImportError:
        raise InputError("a scheduler needs Dask: install listupdate's extra `cluster`") from None
    _check_address(address)
    with silence_logging_cmgr(logging.CRITICAL):  # Dask logs a traceback for each lost connection
        try:
            client = distributed.Client(address, timeout=_PATIENCE, set_as_default=False)
        except OSError as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        with client, dask.config.set({"distributed.admin.large-graph-warning-threshold": "1TB"}):
            try:
                _await_worker(client, address)
                key = f"listupdate-{uuid.uuid4().hex}"
                guarded = _guarded(dumps(partial(_with_exchange, work, key)), LOADED_CODE)
                yield Pool(
                    submit=partial(client.get_executor(pure=False).submit, guarded),
                    capacity=_Capacity(client, address),
                    news=partial(_news, client, key),
                    halt=partial(client.set_metadata, [key, "stop"], True),
                )
            except Exception as error:  # without its scheduler, a client may raise anything
                if isinstance(error, ImportError) and error.name == "listupdate":
                    raise InputError(error.msg) from None
                lost = isinstance(error, CancelledError | distributed.KilledWorker)
                if not lost and client.status == "running":
                    raise
                raise WorkersLost(f"lost the Dask cluster at {address}") from None


def _guarded(pickled_work: bytes, expected: str) -> Callable[[Any], Any]:
    """Return a task that compares a worker's code with ours before it unpickles and runs a job.

    Every job compares, since workers may join at any time. The task is a closure, which Dask
    sends whole, and raises a built-in error: so it works whatever the worker has installed.
    """

    def run_job(job: Any) -> Any:
        import importlib
        import pickle

        from distributed import get_worker

        def refusal(fault: str) -> ImportError:
            advice = "install the client's listupdate there, and restart the worker"
            message = f"the Dask worker {get_worker().address} {fault}; {advice}"
            return ImportError(message, name="listupdate")

        for module in (*PACKAGES, "listupdate.runtime.digest"):
            try:
                digest = importlib.import_module(module)
            except ImportError:
                raise refusal(f"cannot import {module}") from None
        if expected != digest.LOADED_CODE or digest.code_digest() != expected:
            raise refusal(f"has different code from the client's, whose digest is {expected}")
        return pickle.loads(pickled_work)(job)

    return run_job


class _Capacity:
    """How many jobs keep the cluster busy. Asking fails once it has long had no worker."""

    def __init__(self, client: Client, address: str) -> None:
        self._client, self._address, self._last_seen = client, address, time.monotonic()

    def __call__(self) -> int:
        threads = sum(self._client.nthreads().values())
        if threads:
            self._last_seen = time.monotonic()
        elif time.monotonic() - self._last_seen > _VACANCY:
            raise WorkersLost(
                f"no worker is left on the Dask cluster at {self._address}, and none joined in "
                f"{_VACANCY} s"
            )
        return 2 * int(threads)


def _with_exchange(work: Work, key: str, job: Any) -> Any:
    """Run a job. Its progress, and the word to stop, lie in the scheduler's metadata under `key`.

    It also stops when nobody waits for it, as after the client was killed.
    """
    from distributed import get_client, get_worker

    client, worker = get_client(), get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    slot = [key, "progress", f"{worker.address} {threading.get_ident()}"]

    def exchange(report: tuple[int, Progress] | None) -> bool:
        try:
            if report is not None:
                number, progress = report
                client.set_metadata(slot, (number, *astuple(progress)))
            return task.state == "cancelled" or bool(client.get_metadata([key, "stop"], False))
        except OSError:
            return True

    return work(job, exchange)


def _news(client: Client, key: str) -> dict[int, Progress]:
    posted = client.get_metadata([key, "progress"], {}).values()
    return {number: Progress(*fields) for number, *fields in posted}


def _check_address(address: str) -> None:
    """Refuse an address that a client could not even try. Such a client hangs as Python exits."""
    from distributed.comm.addressing import get_address_host_port
    from distributed.security import Security

    try:
        get_address_host_port(address)
    except ValueError:
        raise InputError(f"give the scheduler as tcp://HOST:8786, not {address!r}") from None
    secure = address.startswith(("tls://", "wss://"))
    if secure and Security().get_connection_args("client")["ssl_context"] is None:
        raise InputError(f"{address} needs the client's TLS files in Dask's configuration")


def _await_worker(client: Client, address: str) -> None:
    try:
        client.wait_for_workers(1, timeout=_PATIENCE)
    except TimeoutError:
        raise InputError(f"the Dask scheduler at {address} has no workers") from None
