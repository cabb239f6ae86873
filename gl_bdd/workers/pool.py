"""Run chunks on several threads, and give their results in order."""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Generator, Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from itertools import islice
from typing import Any, Generic, TypeVar

Chunk = TypeVar("Chunk")
Result = TypeVar("Result")
Pending = TypeVar("Pending")

_SECONDS_BETWEEN_LOOKS = 0.1
CHUNKS_AHEAD_FOR_EACH_THREAD = 4


class Workers(ABC, Generic[Pending]):
    def __init__(self) -> None:
        # Called several times a second. It can show progress, or raise to stop the wait.
        self.while_waiting: Callable[[], None] = lambda: None

    @property
    def at_work(self) -> bool:
        return True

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
                for result in self.collect([pending for _, pending in under_way]):
                    yield under_way.popleft()[0], result
                self.while_waiting()
        finally:
            self.cancel([pending for _, pending in under_way])

    @abstractmethod
    def capacity(self) -> int:
        """Return how many chunks to keep under way."""

    @abstractmethod
    def submit(self, job: Callable[[Chunk], object], chunk: Chunk) -> Pending: ...

    @abstractmethod
    def collect(self, under_way: Sequence[Pending]) -> list[Any]:
        """Wait a moment, and return the results of the first few, or of none."""

    @abstractmethod
    def cancel(self, under_way: Sequence[Pending]) -> None: ...

    @abstractmethod
    def close(self) -> None: ...


class Threads(Workers[Future[Any]]):
    """Even one job gets a thread, so that Ctrl-C never lands in a kernel or in its compiler."""

    def __init__(self, jobs: int) -> None:
        super().__init__()
        self._jobs = jobs
        self._pool = ThreadPoolExecutor(jobs, "gl_bdd")

    def capacity(self) -> int:
        return CHUNKS_AHEAD_FOR_EACH_THREAD * self._jobs

    def submit(self, job: Callable[[Chunk], object], chunk: Chunk) -> Future[Any]:
        return self._pool.submit(job, chunk)

    def collect(self, under_way: Sequence[Future[Any]]) -> list[Any]:
        return [each.result() for each in wait(under_way[:1], _SECONDS_BETWEEN_LOOKS).done]

    def cancel(self, under_way: Sequence[Future[Any]]) -> None:
        for pending in under_way:
            pending.cancel()

    def close(self) -> None:
        self._pool.shutdown(wait=False, cancel_futures=True)
