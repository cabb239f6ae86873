"""Everything that a design review asks, with each step held to a budget of its own."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from functools import partial
from math import inf
from typing import TypeVar

from gl_bdd.base.arithmetic import Number, exact_number
from gl_bdd.base.audience import option
from gl_bdd.components.common_cause import Chances
from gl_bdd.components.components import Components
from gl_bdd.components.laws import Share, Weibull
from gl_bdd.errors import BudgetError, InputError
from gl_bdd.exact.built import Built
from gl_bdd.exact.engine import Engine, has_parts, looks_hopeless
from gl_bdd.exact.question import Wanted
from gl_bdd.formats.probabilities import require_laws
from gl_bdd.problem import Problem
from gl_bdd.questions.analyze.analyze import (
    by_subsystem,
    analysed,
    importance_alone,
    what_is_lacking,
)
from gl_bdd.questions.analyze.importance import FOR_IMPORTANCE
from gl_bdd.questions.analyze.subsystems import has_subsystems
from gl_bdd.questions.analyze.result import Analysis
from gl_bdd.questions.lifetime.lifetime import over_time
from gl_bdd.questions.lifetime.result import Lifetime, Moment
from gl_bdd.questions.reliability.estimate import estimated
from gl_bdd.questions.reliability.reliability import auto_seconds
from gl_bdd.questions.reliability.result import Reliability
from gl_bdd.questions.reliability.weigh import Asked, weighed
from gl_bdd.questions.verify import Verification, verify
from gl_bdd.sampling.settings import Settings
from gl_bdd.vector_set import VectorSet

Result = TypeVar("Result")

_SECONDS_IF_HOPELESS = 2.0
_NODES_TALLIED_A_SECOND = 250_000
_STEPS_A_DECADE, _DECADES = 12, 5
_MOST_DECADES = 20


@dataclass
class Review:
    """`left_out` says why each step that has no result has none."""

    problem: Problem
    components: Components
    chances: Chances | None = None
    verification: Verification | None = None
    reliability: Reliability | None = None
    survival: dict[str, VectorSet] | None = None
    structure: Analysis | None = None
    cuts: Analysis | None = None
    importance: Analysis | None = None
    lifetime: Lifetime | None = None
    mission: Moment | None = None
    left_out: dict[str, str] = field(default_factory=dict)

    @property
    def warnings(self) -> tuple[str, ...]:
        results = self.verification, self.reliability, self.structure, self.cuts, self.lifetime
        own = (warning for each in results if each is not None for warning in each.warnings)
        return tuple(dict.fromkeys([*self.problem.notes, *own]))

    def attempt(self, step: str, work: Callable[[], Result]) -> Result | None:
        try:
            return work()
        except BudgetError as error:
            self.left_out[step] = str(error)
            return None


def review(
    problem: Problem, components: Components, time: Number | None, engine: Engine, seed: int | None
) -> Review:
    found = Review(problem, components)
    lacking = what_is_lacking(components) if components.laws else "there are no probabilities"
    if time is not None or lacking is None:
        found.chances = require_laws(problem, components).chances(time)
    else:
        found.left_out |= dict.fromkeys(("reliability", "importance"), lacking)
    if not components.timed:
        found.left_out["lifetime"] = "there are no failure rates or other lifetimes"
    subjects, open_ended = problem.subjects, engine.seconds is None
    seconds = engine.seconds or auto_seconds(problem)
    engine = replace(engine, seconds=seconds)
    if problem.system is not None and (problem.model is not None or problem.fault_tree is None):
        found.verification = proof = _verification(found, engine, seed)
        if proof is not None and proof.adequate and not proof.backend and engine.route == "auto":
            subjects = [problem.system]  # which is proved to be the same, and is the simpler
    question = engine.question(subjects, components.causes, Wanted.DIAGRAM)
    hopeless = open_ended and looks_hopeless(question, seconds)
    building = replace(engine, seconds=_SECONDS_IF_HOPELESS) if hopeless else engine
    build = partial(building.answer, work=_itself)
    built = found.attempt("diagram", partial(build, question))
    if built is None and len(subjects) > 1:
        built = found.attempt("diagram", partial(build, replace(question, subjects=subjects[:1])))
    if built is not None:
        _from_diagram(found, built, time, engine)
        return found
    reason = "the diagram looks far too large" if hopeless else found.left_out["diagram"]
    for step in ("survival", "structure", "cuts", "importance", "lifetime"):
        found.left_out.setdefault(step, reason)
    if (chances := found.chances) is not None and not _without_diagram(found, chances, engine):
        settings = Settings.checked(seconds, None, seed=seed)
        why = f"{reason}, so the reliability is an estimate by sampling"
        found.reliability = found.attempt(
            "reliability", partial(estimated, problem, chances, settings, why)
        )
    return found


def survival_series(problem: Problem, built: Built) -> dict[str, VectorSet]:
    """Return where it works, and where its system does if that differs, counted by failures."""
    series = {"model" if problem.model else "system": VectorSet(problem.processors, built.up)}
    if built.other_up is not None:
        series["system"] = VectorSet(problem.processors, built.other_up)
    for each in series.values():
        _ = each.by_failures  # now, under the budget
    return series


def lifetime_curve(
    problem: Problem, components: Components, time: Number | None, built: Built
) -> tuple[Lifetime, Moment | None]:
    """Return a curve from well before the mission, if there is one, to past the mean life."""
    from gl_bdd.questions.lifetime.curve import Life

    built = replace(built, other_up=None)
    result = over_time(problem, components, [], None, built)
    mission = [] if time is None else [exact_number(time, "time")]
    known = [result.mttf] if result.mttf and result.mttf.is_finite() else _scales(components)
    powers = [Decimal(float(each)).adjusted() for each in (*known, *mission) if each] or [0]
    last = max(powers) + 1
    first = max(min(min(powers) - 1, last - _DECADES), last - _MOST_DECADES)
    steps = range(first * _STEPS_A_DECADE, last * _STEPS_A_DECADE + 1)
    times = [
        Fraction(f"{10 ** (k % _STEPS_A_DECADE / _STEPS_A_DECADE):.2f}e{k // _STEPS_A_DECADE}")
        for k in steps
    ]
    curve = Life(built.for_probability().up, components).curve([*times, *mission])
    return replace(result, curve=curve[: len(times)]), curve[-1] if mission else None


def _scales(components: Components) -> Sequence[Fraction]:
    laws = {law.whole if isinstance(law, Share) else law for law in components.laws.values()}
    return [1 / Fraction(law.rate) for law in laws if isinstance(law, Weibull) and law.rate]


def _reliability(problem: Problem, chances: Chances, built: Built) -> Reliability:
    """Leave out the advice to verify a model that disagrees, since that has been done."""
    result = weighed(problem, chances, Asked(), built.for_probability())
    return result if built.other_up is None else replace(result, warnings=result.warnings[:-1])


def _itself(built: Built) -> Built:
    return built


def _verification(found: Review, engine: Engine, seed: int | None) -> Verification | None:
    """Hunt only in a model of the user's own, since one built from the system hides nothing."""
    problem = found.problem
    prove = partial(verify, problem, backend=engine.backend, max_memory=engine.memory)
    route = engine.route if problem.model else "auto"
    result = found.attempt("verification", partial(prove, route=route, timeout=engine.seconds))
    if result is None and problem.model is not None:
        hunt = partial(verify, problem, method="sample", seed=seed, timeout=engine.seconds)
        return found.attempt("verification", hunt)
    return result


def _without_diagram(found: Review, chances: Chances, engine: Engine) -> bool:
    """Find the reliability, and importance, by parts. Say whether that gave the first."""
    problem = found.problem
    question = engine.question([problem.subject], chances.causes, Wanted.PROBABILITY)
    if len(problem.subjects) > 1 or not has_parts(question, engine.seconds or inf):
        return False
    weigh = partial(weighed, problem, chances, Asked())
    found.reliability = found.attempt("reliability", partial(engine.answer, question, weigh))
    if found.reliability is None:
        del found.left_out["reliability"]
        return False
    del found.left_out["importance"]
    question = replace(question, demand=FOR_IMPORTANCE)
    weigh_each = partial(importance_alone, problem, chances)
    found.importance = found.attempt("importance", partial(engine.answer, question, weigh_each))
    return True


def _from_diagram(found: Review, built: Built, time: Number | None, engine: Engine) -> None:
    problem, components, chances = found.problem, found.components, found.chances

    def step(name: str, work: Callable[[Built], Result]) -> Result | None:
        return found.attempt(name, partial(engine.within_budget, partial(work, built)))

    def analysis(name: str, *parts: str) -> Analysis | None:
        return step(name, partial(analysed, problem, parts, components, chances, (), engine))

    found.structure = analysis("structure", "tolerance", "monotone", "irrelevant")
    if (nodes := len(built.up.levels)) > _NODES_TALLIED_A_SECOND * (engine.seconds or inf):
        reason = f"a diagram of {nodes:,} nodes needs a longer {option('timeout')}"
        found.left_out |= dict.fromkeys(("survival", "cuts"), reason)
    else:
        found.survival = step("survival", partial(survival_series, problem))
        found.cuts = analysis("cuts", "cuts")
    if chances is not None:
        found.reliability = step("reliability", partial(_reliability, problem, chances))
        found.importance = analysis("importance", "importance")
    if components.timed:
        try:
            curve = step("lifetime", partial(lifetime_curve, problem, components, time))
        except InputError as error:
            found.left_out["lifetime"] = str(error)
        else:
            found.lifetime, found.mission = curve or (None, None)
