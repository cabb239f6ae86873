"""Which estimator does best on this problem?"""

from dataclasses import dataclass
from decimal import Decimal

from gl_bdd.analysis.estimate import only_bounded, sampled_doubts
from gl_bdd.checks import positive_number
from gl_bdd.components import Number, Numbers
from gl_bdd.errors import BudgetError
from gl_bdd.formats.chances import ComponentSource, chances_for
from gl_bdd.formats.target import Target, load
from gl_bdd.sampling.settings import Reporter, Settings

DEFAULT_SECONDS = 1


@dataclass(frozen=True)
class EstimatorTrial:
    """One estimator's run. `variance` is scaled to exactly the time that each was allowed.

    It is None if no failure was seen, since the draws then say nothing about it.
    """

    estimator: str
    unreliability: Decimal
    std_error: Decimal
    interval: tuple[Decimal, Decimal]
    samples: int
    samples_down: int
    seconds: float
    variance: Decimal | None


@dataclass(frozen=True)
class EstimatorComparison:
    """The trials, least variance first."""

    trials: tuple[EstimatorTrial, ...]
    seconds: float
    seed: int
    warnings: tuple[str, ...]


def compare_estimators(
    target: Target,
    *,
    p: Numbers | None = None,
    q: Numbers | None = None,
    rate: Numbers | None = None,
    time: Number | None = None,
    components: ComponentSource | None = None,
    seconds: Number = DEFAULT_SECONDS,
    seed: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Reporter | None = None,
) -> EstimatorComparison:
    """Run every estimator on the target for about `seconds`."""
    allowed = positive_number(seconds, "seconds")
    settings = Settings.checked(None, progress, seed=seed, jobs=jobs, scheduler=scheduler)
    problem = load(target)
    chances = chances_for(problem, components, time, p=p, q=q, rate=rate)
    from gl_bdd.sampling.comparison import race

    trials, warnings = [], list(sampled_doubts(problem))
    for estimator, run in race(problem.subject, chances, settings, allowed):
        if isinstance(run, BudgetError):
            warnings.append(f"{estimator} is left out: {run}")
            continue
        estimate, taken = run
        blind = only_bounded(estimate.unreliability, estimate.high, estimate.samples_down)
        trials.append(
            EstimatorTrial(
                estimator,
                estimate.unreliability,
                estimate.std_error,
                (estimate.low, estimate.high),
                estimate.samples,
                estimate.samples_down,
                taken,
                None if blind else estimate.variance_per(taken / allowed),
            )
        )
    trials.sort(key=lambda trial: (trial.variance is None, trial.variance or 0, trial.std_error))
    return EstimatorComparison(tuple(trials), allowed, settings.seed, tuple(warnings))
