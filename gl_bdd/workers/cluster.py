"""Run chunks on a Dask cluster, which runs a chunk again if its worker is lost."""

import asyncio
import hashlib
import logging
import pickle
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from itertools import takewhile
from pathlib import Path
from typing import Any

from distributed import Client, KilledWorker, Security
from distributed.comm import connect

from gl_bdd.base.deadline import waiting_for_others
from gl_bdd.errors import BudgetError, InputError
from gl_bdd.workers.pool import CHUNKS_AHEAD_FOR_EACH_THREAD, Chunk, Workers

_SECONDS_TO_CONNECT = 10
_SECONDS_FOR_A_REPLY = 3
_SECONDS_WITHOUT_WORKERS = 60
_SECONDS_BETWEEN_HEAD_COUNTS = 1
_SECONDS_BETWEEN_POLLS = 0.005


class Cluster(Workers[Any]):
    """Every call to the scheduler has a time limit, so one that hangs cannot hang the run."""

    @waiting_for_others()
    def __init__(self, address: str, seconds: float | None) -> None:
        super().__init__()
        self._address = address
        self._patience = min(seconds or _SECONDS_WITHOUT_WORKERS, _SECONDS_WITHOUT_WORKERS)
        self._job: tuple[object, Any] = None, None
        self._threads = 0
        with ExitStack() as stack:
            stack.enter_context(_quiet())
            self._client = _client(address)
            self._cleanup = stack.pop_all()
        self._counted_at = -float("inf")
        self._idle_since: float | None = None

    @property
    def at_work(self) -> bool:
        return self._threads > 0

    @waiting_for_others()
    def capacity(self) -> int:
        if time.monotonic() - self._counted_at > _SECONDS_BETWEEN_HEAD_COUNTS:
            self._count_threads()
        return CHUNKS_AHEAD_FOR_EACH_THREAD * max(self._threads, 1)

    @waiting_for_others()
    def submit(self, job: Callable[[Chunk], object], chunk: Chunk) -> Any:
        with self._losses_explained(), warnings.catch_warnings():
            if self._job[0] is not job:
                # Scattered data dies with its worker, but a task can be run again. Dask advises
                # against a large one.
                warnings.filterwarnings("ignore", "Sending large graph")
                packed = pickle.dumps(job)
                self._job = job, self._client.submit(_unpack, _sources(), packed, pure=False)
            return self._client.submit(_call, self._job[1], pickle.dumps(chunk), pure=False)

    @waiting_for_others()
    def collect(self, under_way: Sequence[Any]) -> list[Any]:
        """Fetch all that are ready in one trip, or the trips would limit a large cluster."""
        ready = list(takewhile(lambda pending: pending.done(), under_way))
        if not ready:
            time.sleep(_SECONDS_BETWEEN_POLLS)
            return []
        return self._ask(self._client.gather, ready) or []

    def cancel(self, under_way: Sequence[Any]) -> None:
        for pending in under_way:
            pending.release()

    def close(self) -> None:
        with self._cleanup, suppress(OSError):
            self._client.close(_SECONDS_FOR_A_REPLY)

    def _count_threads(self) -> None:
        asked_at = time.monotonic()
        self._threads = sum((self._ask(self._client.nthreads) or {}).values())
        self._counted_at = time.monotonic()
        self._idle_since = None if self.at_work else self._idle_since or asked_at
        if self._idle_since and self._counted_at - self._idle_since > self._patience:
            raise BudgetError(f"the cluster offered no worker for {self._patience:g} s")

    def _ask(self, request: Callable[..., Any], *arguments: object) -> Any:
        """Return None if the reply is late."""
        with self._losses_explained(), suppress(TimeoutError):
            return self._client.sync(request, *arguments, callback_timeout=_SECONDS_FOR_A_REPLY)

    @contextmanager
    def _losses_explained(self) -> Iterator[None]:
        lost = BudgetError(f"the connection to the scheduler at {self._address} was lost")
        if self._client.status != "running":
            raise lost
        try:
            yield
        except KilledWorker:
            raise BudgetError("one chunk outlived several of the cluster's workers") from None
        # Dask's `sync` raises the last of these when its event loop cancels the call.
        except (CancelledError, OSError, UnboundLocalError):
            raise lost from None
        except Exception:
            if self._client.status != "running":
                raise lost from None
            raise


def _client(address: str) -> Any:
    """Knock first: a `Client` that fails to start can hang, and complain when it is collected."""

    async def knock() -> None:
        opening = connect(address, _SECONDS_TO_CONNECT, **Security().get_connection_args("client"))
        await (await asyncio.wait_for(opening, _SECONDS_TO_CONNECT)).close()

    try:
        with ThreadPoolExecutor(1) as elsewhere:  # a notebook's thread has an event loop already
            elsewhere.submit(asyncio.run, knock()).result()
        return Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        cause = str(error) or f"no reply in {_SECONDS_TO_CONNECT} s"
        raise InputError(f"no Dask scheduler at {address}: {cause}", "scheduler") from None


@contextmanager
def _quiet() -> Iterator[None]:
    """Keep Dask from logging tracebacks for a lost connection, which is reported once."""
    loggers = [logging.getLogger(f"distributed.{part}") for part in ("client", "batched", "comm")]
    levels = [logger.level for logger in loggers]
    for logger in loggers:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)


@cache
def _sources() -> str:
    """Return a fingerprint of the package, since other code might give other numbers."""
    texts = (path.read_text("utf-8") for path in sorted(Path(__file__).parents[1].rglob("*.py")))
    return hashlib.sha256("".join(texts).encode()).hexdigest()


def _unpack(sources: str, packed: bytes) -> object:
    if sources != _sources():
        raise InputError("a worker has another version of gl_bdd; install this one", "scheduler")
    return pickle.loads(packed)


def _call(job: Callable[[Any], object], chunk: bytes) -> object:
    """The chunk comes pickled, since Dask would look into a tuple."""
    return job(pickle.loads(chunk))
