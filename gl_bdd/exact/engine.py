"""Answer a question by the planner's plan, within a budget."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Self, TypeVar

from gl_bdd.base.audience import audience
from gl_bdd.base.checks import byte_size, one_of
from gl_bdd.base.deadline import end_set_up, seconds_of
from gl_bdd.base.defaults import ROUTE_NAMES
from gl_bdd.base.processors import require_same_processors
from gl_bdd.bdd.backends.store import BACKENDS, backend_class
from gl_bdd.bdd.memory import LEAST_ALLOWANCE, memory_allowance
from gl_bdd.components.common_cause import Causes
from gl_bdd.exact import sizes
from gl_bdd.exact.built import Built
from gl_bdd.exact.compiler import Compiler
from gl_bdd.exact.demand import ONE_ANSWER, Demand
from gl_bdd.exact.planner import Plan, choose_backend, plan
from gl_bdd.exact.question import Question, Wanted
from gl_bdd.exact.routes.folding import FoldingRoute
from gl_bdd.exact.routes.modules import ModulesRoute
from gl_bdd.exact.routes.route import Route, WithdrawnError
from gl_bdd.measures.probability.modular import BuiltForProbability
from gl_bdd.models.model import Model
from gl_bdd.models.multi_level import MultiLevel
from gl_bdd.systems.system import System

Result = TypeVar("Result")


@dataclass(frozen=True)
class Engine:
    """How diagrams are built, the bytes and seconds that they may take, and those `spent`."""

    backend: str | None
    route: str
    memory: int | None
    seconds: float | None
    spent: float = 0.0

    @classmethod
    def checked(cls, backend: str | None, route: str, max_memory: object, timeout: object) -> Self:
        return cls(
            None if backend is None else one_of(backend, "backend", BACKENDS),
            one_of(route, "route", ROUTE_NAMES),
            None if max_memory is None else byte_size(max_memory, "max_memory", LEAST_ALLOWANCE),
            seconds_of(timeout),
        )

    def spent_since(self, started: float) -> Self:
        return replace(self, spent=time.monotonic() - started) if self.seconds else self

    def run(self, subjects: Sequence[Model | System], work: Callable[[Compiler], Result]) -> Result:
        """Run `work` with a compiler over the subjects' processors.

        Under a budget it runs in another process. So it must pickle, as must its result, which
        may hold neither nodes nor expressions.
        """
        return self.answer(self.question(subjects, {}, Wanted.COMPILER), work)

    def run_on_diagram(
        self, subjects: Sequence[Model | System], causes: Causes, work: Callable[[Built], Result]
    ) -> Result:
        """Like `run`, for work that needs only the finished diagrams of one or two subjects."""
        return self.answer(self.question(subjects, causes, Wanted.DIAGRAM), work)

    def run_for_probability(
        self,
        subjects: Sequence[Model | System],
        causes: Causes,
        work: Callable[[BuiltForProbability], Result],
        demand: Demand = ONE_ANSWER,
    ) -> Result:
        """Like `run_on_diagram`, but quicker, for work that needs only probabilities."""
        return self.answer(self.question(subjects, causes, Wanted.PROBABILITY, demand), work)

    def within_budget(self, task: Callable[[], Result]) -> Result:
        if self.memory is None and self.seconds is None:
            return task()
        from gl_bdd.exact.child_process import isolated

        memory = self.memory or memory_allowance()
        return isolated(task, memory, self.seconds, self.spent + end_set_up())

    def question(
        self,
        subjects: Sequence[Model | System],
        causes: Causes,
        wanted: Wanted,
        demand: Demand = ONE_ANSWER,
    ) -> Question:
        for subject in subjects[1:]:
            require_same_processors(subjects[0].processors, subject.processors)
        if self._goes_by_levels(subjects):
            from gl_bdd.exact.levels import stand_ins

            subjects = stand_ins(subjects)
            if wanted is not Wanted.COMPILER:
                subjects = list(dict.fromkeys(subjects))
        return Question(subjects, causes, wanted, self.route, self.backend, self.memory, demand)

    @property
    def goes_by_structure(self) -> bool:
        return self.route not in ("direct", "compositional")

    def _goes_by_levels(self, subjects: Sequence[Model | System]) -> bool:
        if self.route == "auto" and len(subjects[0].processors) <= sizes.MOST_ALWAYS_DIRECT:
            return False
        return self.goes_by_structure and any(isinstance(each, MultiLevel) for each in subjects)

    def answer(self, question: Question, work: Callable[[Any], Result]) -> Result:
        if self.backend or question.is_small:  # large work may need none
            # Load it once here, and not in each forked child.
            backend_class(choose_backend(question.subjects, self.backend).name)
        return self.within_budget(partial(_plan_and_run, question, self.seconds, work))

    def follow(self, chosen: Plan, work: Callable[[Any], Result]) -> Result:
        return self.within_budget(partial(_run, chosen, self.seconds, work))


def looks_hopeless(question: Question, seconds: float) -> bool:
    """Say whether even the best route is forecast to take longer, whichever one the user forces."""
    if question.route != "auto":
        question = replace(question, route="auto")
    forecast = plan(question).route.cost()
    return forecast is not None and forecast.exceeds(seconds)


def has_parts(question: Question, seconds: float) -> bool:
    """Say whether it would be solved part by part, which may succeed where one diagram does not."""
    if question.route != "auto" or looks_hopeless(question, seconds):
        return False
    return isinstance(plan(question).route, ModulesRoute | FoldingRoute)


def _plan_and_run(
    question: Question, seconds: float | None, work: Callable[[Any], Result]
) -> Result:
    """Planning is held to the budget too, since choosing an order can be slow."""
    withdrawn: dict[type[Route], str] = {}
    while True:
        chosen = plan(question, withdrawn)
        try:
            return _run(chosen, seconds, work)
        except WithdrawnError as error:
            withdrawn[type(chosen.route)] = str(error)


def _run(chosen: Plan, seconds: float | None, work: Callable[[Any], Result]) -> Result:
    if (listener := audience().on_plan) is not None:
        from gl_bdd.exact.explanation import explain

        listener(explain(chosen, seconds))
    return chosen.route.run(chosen.backend.name, work)
