"""What a user can ask of the sampler, checked without importing it."""

import os
import random
from dataclasses import dataclass
from typing import Self

from gl_bdd.base.arithmetic import exact_number
from gl_bdd.base.audience import audience
from gl_bdd.base.checks import one_of, positive_number, quote, whole_number
from gl_bdd.base.defaults import ESTIMATORS
from gl_bdd.base.progress import Progress, Reporter
from gl_bdd.errors import InputError

DEFAULT_REL_ERROR = 0.01
_MOST_SAMPLES = 10**18
_MOST_JOBS = 1024
_LARGEST_SEED = 2**64 - 1
_FRESH_SEEDS = 10**9  # short enough to type again


PREPARING = Progress("Preparing to sample")


@dataclass(frozen=True)
class Settings:
    estimator: str
    samples: int | None
    rel_error: float | None
    seed: int
    jobs: int
    scheduler: str | None
    seconds: float | None
    report: Reporter

    @classmethod
    def checked(
        cls,
        seconds: float | None,
        progress: Reporter | None,
        *,
        estimator: str = "auto",
        samples: float | None = None,
        rel_error: object = None,
        seed: int | None = None,
        jobs: int | None = None,
        scheduler: str | None = None,
    ) -> Self:
        if scheduler is not None and not (isinstance(scheduler, str) and scheduler.strip()):
            raise InputError(f"expected an address, got {quote(scheduler)}", "scheduler")
        if progress is not None and not callable(progress):
            raise InputError(f"expected a function, got {quote(progress)}", "progress")
        if isinstance(samples, float) and samples.is_integer():  # as in 1e6
            samples = int(samples)
        if seed is None:
            seed = random.SystemRandom().randrange(_FRESH_SEEDS)
        return cls(
            one_of(estimator, "estimator", ("auto", *ESTIMATORS)),
            None if samples is None else whole_number(samples, "samples", 1, _MOST_SAMPLES),
            None if rel_error is None else _share(rel_error, "rel_error"),
            whole_number(seed, "seed", 0, _LARGEST_SEED),
            cores() if jobs is None else whole_number(jobs, "jobs", 1, _MOST_JOBS),
            scheduler,
            seconds,
            progress or audience().on_progress or (lambda _: None),
        )


def _share(value: object, key: str) -> float:
    share = positive_number(exact_number(value, key, share=True), key)
    if share >= 1:
        raise InputError(f"expected a share below 1, such as 0.01 or 1%, got {quote(value)}", key)
    return share


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
