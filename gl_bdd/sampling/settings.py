"""What a user can ask of the sampler, checked without importing it."""

import os
import random
from dataclasses import dataclass
from decimal import Decimal
from typing import Self

from gl_bdd.base.arithmetic import as_decimal, exact_number
from gl_bdd.base.audience import audience
from gl_bdd.base.checks import one_of, positive_number, quote, whole_number
from gl_bdd.base.defaults import ESTIMATORS
from gl_bdd.base.progress import Progress, Reporter
from gl_bdd.errors import InputError

DEFAULT_REL_ERROR = 0.01
_MOST_SAMPLES = 10**18
_MOST_JOBS = 1024
_LARGEST_GAMMA = 10**300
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
    gamma: Decimal | None = None

    @classmethod
    def checked(
        cls,
        seconds: float | None,
        progress: Reporter | None,
        *,
        estimator: str = "auto",
        gamma: object = None,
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
        estimator = one_of(estimator, "estimator", ("auto", *ESTIMATORS))
        if gamma is not None and estimator not in ("auto", "accelerated"):
            raise InputError(
                f"only the accelerated estimator has one, and not {estimator}", "gamma"
            )
        return cls(
            estimator if gamma is None else "accelerated",
            None if samples is None else whole_number(samples, "samples", 1, _MOST_SAMPLES),
            None if rel_error is None else _share(rel_error, "rel_error"),
            whole_number(seed, "seed", 0, _LARGEST_SEED),
            cores() if jobs is None else whole_number(jobs, "jobs", 1, _MOST_JOBS),
            scheduler,
            seconds,
            progress or audience().on_progress or (lambda _: None),
            None if gamma is None else _gamma(gamma),
        )


def _gamma(value: object) -> Decimal:
    """Below 1 a draw would weigh more with each failure, which the interval cannot bound."""
    gamma = exact_number(value, "gamma")
    if not 1 <= gamma <= _LARGEST_GAMMA:
        raise InputError(
            f"expected a factor on the odds of failing, from 1 to 1e300, got {quote(value)}",
            "gamma",
        )
    return as_decimal(gamma)


def _share(value: object, key: str) -> float:
    share = positive_number(exact_number(value, key, share=True), key)
    if share >= 1:
        raise InputError(f"expected a share below 1, such as 0.01 or 1%, got {quote(value)}", key)
    return share


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
