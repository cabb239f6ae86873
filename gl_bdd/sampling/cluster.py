"""Run chunks on a Dask cluster, which runs a chunk again if its worker is lost."""

import hashlib
import logging
import pickle
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from distributed import Client, KilledWorker

from gl_bdd.errors import BudgetError, InputError
from gl_bdd.sampling.chunks import Chunk
from gl_bdd.sampling.workers import CHUNKS_AHEAD_FOR_EACH_THREAD, Pending, Workers

_SECONDS_TO_CONNECT = 10
_SECONDS_WITHOUT_WORKERS = 60
_SECONDS_BETWEEN_HEAD_COUNTS = 1


class Cluster(Workers):
    def __init__(self, address: str) -> None:
        super().__init__()
        self._address = address
        self._job: tuple[object, Any] = None, None
        self._threads = 0
        self._counted_at = self._staffed_at = time.monotonic()
        try:
            self._client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise InputError(f"no Dask scheduler at {address}: {error}", "scheduler") from None
        self._count_threads()

    def capacity(self) -> int:
        now = time.monotonic()
        if now - self._counted_at > _SECONDS_BETWEEN_HEAD_COUNTS:
            self._count_threads()
            if now - self._staffed_at > _SECONDS_WITHOUT_WORKERS:
                raise BudgetError(f"the cluster had no worker for {_SECONDS_WITHOUT_WORKERS} s")
        return CHUNKS_AHEAD_FOR_EACH_THREAD * max(self._threads, 1)

    def submit(self, job: Callable[[Chunk], object], chunk: Chunk) -> Pending:
        with self._losses_explained(), warnings.catch_warnings():
            if self._job[0] is not job:
                # Scattered data dies with its worker, but a task can be run again. Dask advises
                # against a large one.
                warnings.filterwarnings("ignore", "Sending large graph")
                packed = pickle.dumps(job)
                self._job = job, self._client.submit(_unpack, _sources(), packed, pure=False)
            pending: Pending = self._client.submit(_call, self._job[1], [*chunk], pure=False)
        return pending

    def collect(self, pending: Pending) -> Any:
        with self._losses_explained():
            return super().collect(pending)

    def close(self) -> None:
        with suppress(OSError), _quiet():
            self._client.close()

    def _count_threads(self) -> None:
        with self._losses_explained():
            self._threads = sum(self._client.nthreads().values())
        self._counted_at = time.monotonic()
        if self._threads:
            self._staffed_at = self._counted_at

    @contextmanager
    def _losses_explained(self) -> Iterator[None]:
        lost = BudgetError(f"the connection to the scheduler at {self._address} was lost")
        if self._client.status != "running":
            raise lost
        try:
            yield
        except TimeoutError:
            raise
        except KilledWorker:
            raise BudgetError("one chunk outlived several of the cluster's workers") from None
        except (CancelledError, OSError):
            raise lost from None


@contextmanager
def _quiet() -> Iterator[None]:
    """Keep Dask from logging a lost connection that has been reported already."""
    logger = logging.getLogger("distributed")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        logger.setLevel(level)


@cache
def _sources() -> str:
    """Return a fingerprint of the sampler, since other code might give other numbers."""
    texts = (path.read_text("utf-8") for path in sorted(Path(__file__).parent.rglob("*.py")))
    return hashlib.sha256("".join(texts).encode()).hexdigest()


def _unpack(sources: str, packed: bytes) -> object:
    if sources != _sources():
        raise InputError("a worker has another version of gl_bdd; install this one", "scheduler")
    return pickle.loads(packed)


def _call(job: Callable[[Chunk], object], chunk: list[int]) -> object:
    return job(Chunk(*chunk))
