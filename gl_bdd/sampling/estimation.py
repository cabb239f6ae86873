"""Draw until the estimate is good enough, or something says stop."""

from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from gl_bdd.base.arithmetic import too_rough
from gl_bdd.base.audience import option
from gl_bdd.base.progress import Progress
from gl_bdd.components.common_cause import Chances
from gl_bdd.models.model import Model
from gl_bdd.sampling.estimators.choice import plan_for
from gl_bdd.sampling.estimators.context import Situation
from gl_bdd.sampling.running.session import Session, Stop, opened
from gl_bdd.sampling.settings import DEFAULT_REL_ERROR, Settings
from gl_bdd.sampling.strata.interval import Estimate
from gl_bdd.sampling.strata.rounds import Survey
from gl_bdd.systems.system import System

_FIRST_ROUND = 2**14
_LEAST_GROWTH, _MOST_GROWTH = 1.2, 4
# Modelled time on one core: for a run with no stated goal, and for one that never sees a failure.
_DEFAULT_NANOSECONDS = 20e9
_FRUITLESS_NANOSECONDS = 60e9


class Outcome(NamedTuple):
    estimator: str
    gamma: Decimal | None
    estimate: Estimate
    stop: Stop | None


def estimate_unreliability(
    subject: Model | System, chances: Chances, settings: Settings
) -> Outcome:
    with opened(settings) as session:
        plan = plan_for(settings.estimator, Situation(subject, chances, session))
        survey = Survey(plan, session)
        stop = session.until_stopped(lambda: _pursue(survey, session), lambda: survey.samples > 0)
    return Outcome(plan.estimator, plan.gamma, survey.estimate, stop)


def _pursue(survey: Survey, session: Session) -> Stop | None:
    """Round sizes and the end follow from the tallies alone, so a seed fixes them."""
    settings = session.settings
    goal = settings.rel_error or (None if settings.samples else DEFAULT_REL_ERROR)
    task = f"Sampling ({survey.plan.estimator})"

    def count(draws: int) -> None:
        session.progress = replace(session.progress, samples=session.progress.samples + draws)

    while True:
        estimate, drawn = survey.estimate, survey.samples
        if goal and estimate.rel_error <= goal and (drawn or survey.exhausted):
            return None
        if survey.exhausted:
            return Stop("rounding", "rounding allows no better") if goal else None
        most = settings.samples or _patience(survey, estimate, settings)
        if most is not None and drawn >= most:
            more = f"; {option('samples')} or {option('rel_error')} asks for more"
            advice = "" if settings.samples else more
            return Stop("samples", f"it stopped at {drawn:,} samples{advice}") if goal else None
        needed = _needed(estimate, goal) if goal and estimate.samples_down else None
        total = min(filter(None, (most, needed)), default=None)
        session.progress = Progress(task, drawn, total)
        size = max(min(_MOST_GROWTH * drawn, needed or _MOST_GROWTH * drawn), _FIRST_ROUND)
        survey.draw(min(size, most or size) - drawn, count)
        session.start_clock()


def _patience(survey: Survey, estimate: Estimate, settings: Settings) -> int | None:
    # Under too large a γ nearly every draw is down, and yet weighs next to nothing.
    in_vain = settings.gamma is not None and too_rough(estimate.unreliability, estimate.std_error)
    if settings.rel_error and estimate.samples_down and not in_vain:
        return None
    nanoseconds = _FRUITLESS_NANOSECONDS if settings.rel_error else _DEFAULT_NANOSECONDS
    return max(int(float(f"{nanoseconds / survey.nanoseconds_a_draw:.0e}")), _FIRST_ROUND)


def _needed(estimate: Estimate, goal: float) -> int:
    excess = min(estimate.rel_error / goal, 1e9)
    return int(estimate.samples * max(1.05 * excess**2, _LEAST_GROWTH))
