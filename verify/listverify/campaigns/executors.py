"""Where batches run. This process, local processes and Dask are each an `Executor`."""

from __future__ import annotations

import logging
import multiprocessing
import os
import pickle
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import TYPE_CHECKING, Any, TypeVar

from listupdate import InputError
from listverify import sizes

if TYPE_CHECKING:
    from distributed import Client

_Value = TypeVar("_Value")
_PATIENCE = 10  # seconds to wait for a scheduler, and for its first worker
_RESUME = "a campaign with a state file resumes when run again"


@dataclass(frozen=True)
class Pool:
    """An executor, and how many batches keep it busy just now."""

    executor: Executor
    capacity: Callable[[], int]


def open_pool(jobs: int, scheduler: str | None, work: object) -> AbstractContextManager[Pool]:
    """Start or reach the workers that will run `work`."""
    if scheduler is not None:
        return _cluster(scheduler)
    if jobs == 1:
        return nullcontext(Pool(_InProcess(), lambda: 1))
    try:
        pickle.dumps(work)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise InputError(
            f"to run in several jobs, define the function at the top level of a module: {error}"
        ) from None
    return _processes(jobs)


class _InProcess(Executor):
    def submit(self, fn: Callable[..., _Value], /, *args: Any, **kwargs: Any) -> Future[_Value]:
        future: Future[_Value] = Future()
        future.set_result(fn(*args, **kwargs))
        return future


@contextmanager
def _processes(jobs: int) -> Iterator[Pool]:
    context = multiprocessing.get_context("spawn")  # a forked child cannot use threaded kernels
    lifeline, held = context.Pipe(duplex=False)
    executor = ProcessPoolExecutor(jobs, context, _follow_parent, (lifeline,))
    try:
        with lifeline, executor, held:
            yield Pool(executor, lambda: 2 * jobs)
    except BrokenProcessPool:
        raise InputError(
            "a worker process died: it was killed, ran out of memory, or could not import the "
            f"calling script; {_RESUME}"
        ) from None


def _follow_parent(lifeline: Connection) -> None:
    """End this worker, even in mid-batch, when the parent lets go of the pipe or is killed."""

    def watch() -> None:
        lifeline.poll(None)
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _cluster(address: str) -> Iterator[Pool]:
    try:
        import distributed
        from distributed.utils import silence_logging_cmgr
    except ImportError:
        raise InputError("a scheduler needs Dask: install listupdate's extra `cluster`") from None
    _check_address(address)
    with silence_logging_cmgr(logging.CRITICAL):  # Dask logs a traceback for each lost connection
        try:
            client = distributed.Client(address, timeout=_PATIENCE, set_as_default=False)
        except OSError as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        with client:
            try:
                executor = _ready_executor(client, address)
                yield Pool(executor, lambda: 2 * max(1, sum(client.nthreads().values())))
            except Exception as error:  # without its scheduler, a client may raise anything
                lost = isinstance(error, CancelledError | distributed.KilledWorker)
                if not lost and client.status == "running":
                    raise
                raise InputError(f"lost the Dask cluster at {address}; {_RESUME}") from None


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


def _ready_executor(client: Client, address: str) -> Executor:
    """Wait for a worker, and see that it can run a function of this package."""
    try:
        client.wait_for_workers(1, timeout=_PATIENCE)
    except TimeoutError:
        raise InputError(f"the Dask scheduler at {address} has no workers") from None
    executor: Executor = client.get_executor(pure=False)
    try:
        executor.submit(sizes.require, 0).result()
    except (ImportError, RuntimeError):
        raise InputError(
            f"the Dask cluster at {address} cannot import listverify; "
            "install it for the scheduler and every worker"
        ) from None
    return executor
