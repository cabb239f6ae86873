"""How likely is it to work, by sampling?"""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import TYPE_CHECKING

from gl_bdd.analysis.doubts import doubts
from gl_bdd.analysis.reliability_result import Reliability
from gl_bdd.components import WORKING_PRECISION, Chance
from gl_bdd.errors import Interrupted
from gl_bdd.problem import Problem
from gl_bdd.sampling.settings import DEFAULT_REL_ERROR, Settings

if TYPE_CHECKING:
    from gl_bdd.sampling.estimation import Outcome


def estimated(
    problem: Problem, chances: Mapping[str, Chance], settings: Settings, *reasons: str
) -> Reliability:
    """Estimate it. `reasons` say why, if the user did not ask for an estimate."""
    from gl_bdd.sampling.estimation import estimate_unreliability

    warnings = (*reasons, *sampled_doubts(problem))
    outcome = estimate_unreliability(problem.subject, chances, settings)
    estimate, stop = outcome.estimate, outcome.stop
    # With no goal stated, doing what the time allows is all that was asked.
    as_asked = not (settings.samples or settings.rel_error) and stop and stop.by_own_limit
    result = Reliability(
        estimate.reliability,
        estimate.unreliability,
        "sample",
        (*warnings, *_shortfalls(outcome, settings)),
        estimator=outcome.estimator,
        gamma=outcome.gamma,
        std_error=estimate.std_error,
        interval=(estimate.low, estimate.high),
        samples=estimate.samples,
        samples_down=estimate.samples_down,
        seed=settings.seed,
        stopped=None if stop is None or as_asked else stop.kind,
    )
    if result.stopped == "interrupt":
        raise Interrupted(result)
    return result


def sampled_doubts(problem: Problem) -> Iterator[str]:
    from gl_bdd.sampling.known import open_range

    subject, model, system = problem.subject, problem.model, problem.system
    yield from doubts(problem.name, subject, subject.is_up("1" * len(subject.processors)))
    if (
        model
        and system
        and not ((ours := open_range(model)).settled and ours == open_range(system))
    ):
        yield (
            f"{problem.name}: this is the model's reliability, and sampling does not compare the "
            "model with the system; verify does"
        )


def only_bounded(estimate: Decimal, bound: Decimal, samples_seen: int) -> bool:
    """Say whether no sample showed an event, and most of its probability may be unseen."""
    return not samples_seen and bound > WORKING_PRECISION.multiply(2, estimate)


def _shortfalls(outcome: "Outcome", settings: Settings) -> Iterator[str]:
    estimate, stop = outcome.estimate, outcome.stop
    if stop is not None:
        goal = f"a relative error of {100 * (settings.rel_error or DEFAULT_REL_ERROR):g}%"
        if settings.samples and not settings.rel_error:
            goal = f"{settings.samples} samples"
        advice = "; --samples or --rel-error asks for more" * (not settings.samples)
        yield f"sampling fell short of {goal}: {stop.cause}{advice * (stop.kind == 'samples')}"
    if only_bounded(estimate.unreliability, estimate.high, estimate.samples_down):
        yield "no failure was seen, so Q is not estimated: only the interval's upper end holds"
