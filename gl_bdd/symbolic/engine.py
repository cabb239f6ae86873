"""Set up a compiler for some models and systems, on the route that suits them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Self, TypeVar

from gl_bdd.checks import byte_size, one_of, positive_number
from gl_bdd.common_cause import Causes
from gl_bdd.errors import InputError
from gl_bdd.models.composition import simple_parts
from gl_bdd.models.graph import Graph
from gl_bdd.models.model import Model
from gl_bdd.processors import Names, require_same_processors
from gl_bdd.symbolic.compositional import CompositionalCompiler
from gl_bdd.symbolic.direct import Compiler
from gl_bdd.symbolic.frontier_plan import FrontierPlan, plan_frontier
from gl_bdd.symbolic.grouping import kept_together
from gl_bdd.symbolic.memory import LEAST_ALLOWANCE, memory_allowance
from gl_bdd.symbolic.order import variable_order
from gl_bdd.symbolic.store import BACKENDS, backend_class, with_store
from gl_bdd.systems.system import System

Result = TypeVar("Result")

ROUTES = ("auto", "direct", "compositional", "frontier")
# Up to here all routes take milliseconds, and the direct one has less to trust.
_LARGEST_DIRECT = 24


@dataclass(frozen=True)
class Engine:
    """How diagrams are built, and the bytes and seconds that they may take."""

    backend: str | None
    route: str
    memory: int | None
    seconds: float | None

    @classmethod
    def checked(cls, backend: str | None, route: str, max_memory: object, timeout: object) -> Self:
        return cls(
            None if backend is None else one_of(backend, "backend", BACKENDS),
            one_of(route, "route", ROUTES),
            None if max_memory is None else byte_size(max_memory, "max_memory", LEAST_ALLOWANCE),
            None if timeout is None else positive_number(timeout, "timeout", "seconds"),
        )

    def run(
        self,
        subjects: Sequence[Model | System],
        work: Callable[[Compiler], Result],
        while_waiting: Callable[[], None] = lambda: None,
        causes: Causes | None = None,
    ) -> Result:
        """Run `work` with a compiler over the subjects' processors, ordered to suit `causes`.

        Under a budget it runs in another process. So it must pickle, as must its result, which
        may hold neither nodes nor expressions.
        """
        for subject in subjects[1:]:
            require_same_processors(subjects[0].processors, subject.processors)
        task = partial(self._compile, subjects, work, causes or {})
        if self.memory is None and self.seconds is None:
            return task()
        from gl_bdd.symbolic.isolation import isolated

        backend_class(self.backend)  # imported once here, and not again by each forked child
        return isolated(task, self.memory or memory_allowance(), self.seconds, while_waiting)

    def _compile(
        self, subjects: Sequence[Model | System], work: Callable[[Compiler], Result], causes: Causes
    ) -> Result:
        models = [
            part for each in subjects if isinstance(each, Model) for part in simple_parts(each)
        ]
        order = kept_together(variable_order(subjects, self.backend), causes)
        compiler = _compiler_class(models, len(order), self.route)
        settings = order, _frontier_plans(models, order, self.route), self.memory
        return with_store(
            len(order), self.backend, lambda store: work(compiler(store, *settings)), self.memory
        )


def _frontier_plans(models: Sequence[Model], order: Names, route: str) -> dict[Model, FrontierPlan]:
    graphs = [model for model in models if isinstance(model, Graph)]
    if route == "frontier" and not graphs:
        raise InputError("the frontier route needs a model given as a graph", "route")
    if route == "direct" or (route != "frontier" and len(order) <= _LARGEST_DIRECT):
        return {}
    plans = {graph: plan_frontier(graph, order) for graph in graphs}
    return {graph: plan for graph, plan in plans.items() if route == "frontier" or plan.promising}


def _compiler_class(models: Sequence[Model], processors: int, route: str) -> type[Compiler]:
    if route == "direct":
        return Compiler
    composed = any(model.edge_row.origins for model in models)
    if route == "compositional" and not composed:
        raise InputError(
            "the compositional route needs a model built on a basic ring; "
            "typed-in rings, graphs and bare systems take the direct route",
            "route",
        )
    small = route != "compositional" and processors <= _LARGEST_DIRECT
    return CompositionalCompiler if composed and not small else Compiler
