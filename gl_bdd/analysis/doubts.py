"""Warnings about input that is valid, but probably not what its author meant."""

from collections.abc import Iterator

from gl_bdd.models.model import Model
from gl_bdd.problem import Problem
from gl_bdd.sampling.settings import Settings
from gl_bdd.systems.system import System


def doubts(name: str, subject: Model | System, starts_up: bool) -> Iterator[str]:
    """Yield warnings about `subject`. `starts_up` is its verdict with every processor working."""
    if isinstance(subject, System):
        base, *conditional = subject.allowances
        for number, allowance in enumerate(conditional, 1):
            if allowance.tolerates <= base.tolerates:
                yield (
                    f"{name}: conditions[{number}] has no effect: the greatest tolerance that "
                    f"applies wins, and {base.tolerates} always applies. A condition can only add "
                    "tolerance"
                )
        if not subject.states_anything:
            yield f"{name}: the system has no tolerance, condition or rule, so it never fails"
    if not starts_up and isinstance(subject, System) and subject.fault_tree is not None:
        yield f"{name}: the top event occurs even when no basic event does"
    elif not starts_up:
        kind = "system" if isinstance(subject, System) else "model"
        yield (
            f"{name}: the {kind} is down even when every processor works. In an expression, "
            "a name is true while its processor works"
        )


def problem_doubts(problem: Problem, starts_up: bool) -> tuple[str, ...]:
    return (*problem.notes, *doubts(problem.name, problem.subject, starts_up))


def unused_sampling_options(settings: Settings) -> Iterator[str]:
    """Yield a warning if a run that did not sample was told how to."""
    if settings.samples or settings.rel_error or settings.scheduler or settings.estimator != "auto":
        yield "this answer is exact, so the sampling options had no effect; see --method sample"
