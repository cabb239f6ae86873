"""Everything that a design review asks, with each step held to a budget of its own."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from math import inf
from typing import TypeVar

from gl_bdd.base.arithmetic import Number
from gl_bdd.base.audience import option
from gl_bdd.components.common_cause import Chances
from gl_bdd.components.components import Components
from gl_bdd.errors import BudgetError, InputError
from gl_bdd.exact.built import Built
from gl_bdd.exact.engine import Engine, has_parts, looks_hopeless
from gl_bdd.exact.question import Wanted
from gl_bdd.formats.probabilities import require_laws
from gl_bdd.measures.probability.modular import BuiltForProbability
from gl_bdd.models.model import Model
from gl_bdd.problem import Problem
from gl_bdd.questions.analyze.analyze import (
    analysed,
    by_subsystem,
    importance_alone,
    what_is_lacking,
)
from gl_bdd.questions.analyze.importance import FOR_IMPORTANCE
from gl_bdd.questions.analyze.result import Analysis
from gl_bdd.questions.analyze.subsystems import has_subsystems
from gl_bdd.questions.lifetime.result import Lifetime, Moment
from gl_bdd.questions.reliability.estimate import estimated
from gl_bdd.questions.reliability.reliability import auto_seconds
from gl_bdd.questions.reliability.result import Reliability
from gl_bdd.questions.reliability.weigh import Asked, weighed
from gl_bdd.questions.review_curve import curve_by_parts, lifetime_curve
from gl_bdd.questions.verify import Verification, verify
from gl_bdd.sampling.settings import Settings
from gl_bdd.systems.system import System
from gl_bdd.vector_set import VectorSet

Result = TypeVar("Result")

_SECONDS_IF_HOPELESS = 2.0
_NODES_TALLIED_A_SECOND = 250_000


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
    subsystems: Analysis | None = None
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
        steps = ["reliability", "importance", *["subsystems"] * has_subsystems(problem)]
        found.left_out |= dict.fromkeys(steps, lacking)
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
    # Levels are solved apart, so their one diagram is worth no long wait.
    in_levels = has_subsystems(problem) and engine.route == "auto"
    hopeless = open_ended and (in_levels or looks_hopeless(question, seconds))
    building = replace(engine, seconds=_SECONDS_IF_HOPELESS) if hopeless else engine
    build = partial(building.answer, work=_itself)
    built = found.attempt("diagram", partial(build, question))
    if built is None and len(subjects) > 1 and not in_levels:
        built = found.attempt("diagram", partial(build, replace(question, subjects=subjects[:1])))
    if built is not None:
        _from_diagram(found, built, time, engine)
        _by_subsystem(found, engine, "subsystems")
        return found
    reason = found.left_out["diagram"]
    if in_levels:
        reason = f"this needs one diagram of the whole, and {reason}"
        reason += f"; {option('timeout')} allows longer" if open_ended else ""
    elif hopeless:
        reason = "the diagram looks far too large"
    for step in ("survival", "structure", "cuts", "importance", "lifetime"):
        found.left_out.setdefault(step, reason)
    if in_levels:
        _by_levels(found, subjects, time, engine)
    elif found.chances is not None:
        _without_diagram(found, found.chances, engine)
        _by_subsystem(found, engine, "subsystems")
    if (chances := found.chances) is not None and found.reliability is None:
        if in_levels:
            reason = found.left_out.pop("reliability")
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


def _on_diagram(problem: Problem, chances: Chances, built: Built) -> Reliability:
    return _reliability(problem, chances, built.for_probability())


def _reliability(problem: Problem, chances: Chances, built: BuiltForProbability) -> Reliability:
    """Leave out the advice to verify a model that disagrees, since that has been done."""
    result = weighed(problem, chances, Asked(), built)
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


def _without_diagram(found: Review, chances: Chances, engine: Engine) -> None:
    """Find the reliability, and importance, by parts."""
    problem = found.problem
    question = engine.question([problem.subject], chances.causes, Wanted.PROBABILITY)
    if len(problem.subjects) > 1 or not has_parts(question, engine.seconds or inf):
        return
    weigh = partial(weighed, problem, chances, Asked())
    found.reliability = found.attempt("reliability", partial(engine.answer, question, weigh))
    if found.reliability is None:
        del found.left_out["reliability"]
        return
    del found.left_out["importance"]
    question = replace(question, demand=FOR_IMPORTANCE)
    weigh_each = partial(importance_alone, problem, chances)
    found.importance = found.attempt("importance", partial(engine.answer, question, weigh_each))


def _by_levels(
    found: Review, subjects: Sequence[Model | System], time: Number | None, engine: Engine
) -> None:
    """Find all that needs no diagram of the whole."""
    problem, components = found.problem, found.components
    if (chances := found.chances) is not None:
        weigh = partial(_reliability, problem, chances)
        solve = partial(engine.run_for_probability, subjects, chances.causes, weigh)
        found.reliability = found.attempt("reliability", solve)
        del found.left_out["importance"]
        _by_subsystem(found, engine, "importance", "subsystems")
        found.importance = found.subsystems
        if found.importance is None:
            found.left_out["importance"] = found.left_out["subsystems"]
    if components.timed:
        del found.left_out["lifetime"]
        _follow(found, partial(curve_by_parts, problem, components, time, engine))


def _by_subsystem(found: Review, engine: Engine, *parts: str) -> None:
    if found.chances is not None and has_subsystems(found.problem):
        work = partial(by_subsystem, found.problem, parts, found.chances, engine)
        found.subsystems = found.attempt("subsystems", partial(engine.within_budget, work))


def _follow(found: Review, curve: Callable[[], tuple[Lifetime, Moment | None]]) -> None:
    try:
        found.lifetime, found.mission = found.attempt("lifetime", curve) or (None, None)
    except InputError as error:
        found.left_out["lifetime"] = str(error)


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
        found.reliability = step("reliability", partial(_on_diagram, problem, chances))
        found.importance = analysis("importance", "importance")
    if components.timed:
        curve = partial(lifetime_curve, problem, components, time, built)
        _follow(found, partial(engine.within_budget, curve))
