"""The workers, the clock and the progress reports of one call to the sampler."""

import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from typing import Any, NamedTuple

from gl_bdd.base.deadline import check_set_up, end_set_up, setting_up
from gl_bdd.base.progress import Progress
from gl_bdd.errors import BudgetError
from gl_bdd.sampling.settings import PREPARING, Settings
from gl_bdd.workers.hire import hired
from gl_bdd.workers.pool import Workers

# Its trials and first round take seconds on any large problem, and a rough answer beats none.
_LEAST_SECONDS_TO_SET_UP = 5.0


class Stop(NamedTuple):
    """Why sampling ended short of its goal: a word for programs, and a clause for people."""

    kind: str
    cause: str


class _OutOfTimeError(Exception):
    pass


class Session:
    def __init__(self, settings: Settings, workers: Workers[Any]) -> None:
        self.settings = settings
        self.workers = workers
        self.progress = PREPARING
        self._deadline: float | None = None
        workers.while_waiting = self._tick

    def start_clock(self) -> None:
        """Call this once there is an answer to give. Until then, a timeout leaves none."""
        if self._deadline is None and self.settings.seconds is not None:
            self._deadline = time.monotonic() + self.settings.seconds - end_set_up()

    def until_stopped(
        self, work: Callable[[], Stop | None], has_answer: Callable[[], bool]
    ) -> Stop | None:
        """Run `work`, and return what cut it short. That is raised if there is no answer yet."""
        try:
            return work()
        except _OutOfTimeError:
            return Stop("timeout", f"its {self.settings.seconds:g} s ran out")
        except (KeyboardInterrupt, BudgetError) as error:
            if not has_answer():
                raise
            if isinstance(error, BudgetError):
                return Stop("cluster", str(error))
            return Stop("interrupt", "it was interrupted")

    def _tick(self) -> None:
        idle = Progress("Waiting for the cluster", self.progress.samples)
        self.settings.report(self.progress if self.workers.at_work else idle)
        check_set_up()
        if self._deadline is not None and time.monotonic() > self._deadline:
            raise _OutOfTimeError


@contextmanager
def opened(settings: Settings) -> Iterator[Session]:
    with (
        closing(hired(settings.jobs, settings.scheduler, settings.seconds)) as workers,
        setting_up(settings.seconds, _LEAST_SECONDS_TO_SET_UP),
    ):
        yield Session(settings, workers)
