"""Run chunks on several threads, and give their results in order."""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from typing import Any, Protocol, TypeVar

from gl_bdd.sampling.chunks import Chunk

Result = TypeVar("Result")

SECONDS_BETWEEN_LOOKS = 0.1
CHUNKS_AHEAD_FOR_EACH_THREAD = 4


class Pending(Protocol):
    def result(self, timeout: float) -> Any: ...

    def cancel(self) -> object: ...


class Workers(ABC):
    def __init__(self) -> None:
        # Called several times a second. It can show progress, or raise to stop the wait.
        self.while_waiting: Callable[[], None] = lambda: None

    def results(
        self, job: Callable[[Chunk], Result], chunks: Iterable[Chunk]
    ) -> Generator[tuple[Chunk, Result], None, None]:
        """Only a few chunks are ever under way, so memory does not grow with their number."""
        waiting = iter(chunks)
        under_way: deque[tuple[Chunk, Pending]] = deque()
        try:
            while True:
                room = max(self.capacity() - len(under_way), 0)
                under_way += ((chunk, self.submit(job, chunk)) for chunk in islice(waiting, room))
                if not under_way:
                    return
                chunk, pending = under_way[0]
                try:
                    result = self.collect(pending)
                except TimeoutError:
                    pass
                else:
                    under_way.popleft()
                    yield chunk, result
                self.while_waiting()
        finally:
            for _, pending in under_way:
                pending.cancel()

    def collect(self, pending: Pending) -> Any:
        return pending.result(SECONDS_BETWEEN_LOOKS)

    @abstractmethod
    def capacity(self) -> int:
        """Return how many chunks to keep under way."""

    @abstractmethod
    def submit(self, job: Callable[[Chunk], object], chunk: Chunk) -> Pending: ...

    @abstractmethod
    def close(self) -> None: ...


class Threads(Workers):
    """Even one job gets a thread, so that Ctrl-C never lands in a kernel or in its compiler."""

    def __init__(self, jobs: int) -> None:
        super().__init__()
        self._jobs = jobs
        self._pool = ThreadPoolExecutor(jobs, "gl_bdd")

    def capacity(self) -> int:
        return CHUNKS_AHEAD_FOR_EACH_THREAD * self._jobs

    def submit(self, job: Callable[[Chunk], object], chunk: Chunk) -> Pending:
        return self._pool.submit(job, chunk)

    def close(self) -> None:
        self._pool.shutdown(wait=False, cancel_futures=True)
