"""Set up a compiler for some models and systems, on the route that suits them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from operator import attrgetter
from typing import NamedTuple, Self, TypeVar

from gl_bdd.checks import byte_size, one_of, positive_number
from gl_bdd.common_cause import Causes
from gl_bdd.errors import InputError
from gl_bdd.logic.walk import post_order
from gl_bdd.models.basic import Kappa
from gl_bdd.models.composition import simple_parts
from gl_bdd.models.graph import Graph
from gl_bdd.models.model import Model
from gl_bdd.processors import Names, require_same_processors
from gl_bdd.symbolic.backend import Backend
from gl_bdd.symbolic.compositional import CompositionalCompiler
from gl_bdd.symbolic.connectivity import up_diagrams
from gl_bdd.symbolic.direct import Compiler
from gl_bdd.symbolic.finished import Finished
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
    ) -> Result:
        """Run `work` with a compiler over the subjects' processors.

        Under a budget it runs in another process. So it must pickle, as must its result, which
        may hold neither nodes nor expressions.
        """
        return self._over(subjects, partial(self._run, subjects, work), while_waiting)

    def run_on_diagram(
        self,
        subjects: Sequence[Model | System],
        causes: Causes,
        work: Callable[[Finished], Result],
        while_waiting: Callable[[], None] = lambda: None,
    ) -> Result:
        """Like `run`, for work that needs only the finished diagrams of one or two subjects."""
        task = partial(self._run_on_diagram, subjects, causes, work)
        return self._over(subjects, task, while_waiting)

    def _over(
        self,
        subjects: Sequence[Model | System],
        task: Callable[[], Result],
        while_waiting: Callable[[], None],
    ) -> Result:
        for subject in subjects[1:]:
            require_same_processors(subjects[0].processors, subject.processors)
        if not isinstance(subjects[0], Graph):  # which may need no back end
            backend_class(self.backend)  # imported once here, and not again by each forked child
        return self.within_budget(task, while_waiting)

    def within_budget(
        self, task: Callable[[], Result], while_waiting: Callable[[], None] = lambda: None
    ) -> Result:
        if self.memory is None and self.seconds is None:
            return task()
        from gl_bdd.symbolic.isolation import isolated

        return isolated(task, self.memory or memory_allowance(), self.seconds, while_waiting)

    def _run(
        self, subjects: Sequence[Model | System], work: Callable[[Compiler], Result]
    ) -> Result:
        return self._in_store(self._set_up(subjects, {}), work)

    def _run_on_diagram(
        self, subjects: Sequence[Model | System], causes: Causes, work: Callable[[Finished], Result]
    ) -> Result:
        set_up, memory = self._set_up(subjects, causes), self.memory or memory_allowance()
        first, *others = subjects
        if isinstance(first, Graph) and first in set_up.plans and not (others or causes):
            from gl_bdd.symbolic.frontier import frontier_diagram

            diagram = frontier_diagram(set_up.plans[first], set_up.order, memory)
            return work(Finished(diagram, None, "frontier", None, causes, memory))

        def finish(compiler: Compiler) -> Finished:
            diagram, other = up_diagrams(compiler, first, others[0] if others else None)
            return Finished(diagram, other, compiler.route, compiler.store.name, causes, memory)

        return work(self._in_store(set_up, finish))

    def _set_up(self, subjects: Sequence[Model | System], causes: Causes) -> "_SetUp":
        models = [
            part for each in subjects if isinstance(each, Model) for part in simple_parts(each)
        ]
        order = kept_together(variable_order(subjects, self.backend), causes)
        compiler = _compiler_class(models, len(order), self.route)
        return _SetUp(compiler, order, _frontier_plans(models, order, self.route))

    def _in_store(self, set_up: "_SetUp", work: Callable[[Compiler], Result]) -> Result:
        def with_compiler(store: Backend) -> Result:
            return work(set_up.compiler(store, set_up.order, set_up.plans, self.memory))

        return with_store(len(set_up.order), self.backend, with_compiler, self.memory)


class _SetUp(NamedTuple):
    compiler: type[Compiler]
    order: Names
    plans: dict[Model, FrontierPlan]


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
    composed = any(map(_has_basic_rings, models))
    if route == "compositional" and not composed:
        raise InputError(
            "the compositional route needs a model built on a basic ring; "
            "typed-in rings, graphs and bare systems take the direct route",
            "route",
        )
    small = route != "compositional" and processors <= _LARGEST_DIRECT
    return CompositionalCompiler if composed and not small else Compiler


def _has_basic_rings(model: Model) -> bool:
    nodes = post_order(model.edge_row.functions, attrgetter("reads"))
    return bool(model.edge_row.origins) or any(isinstance(node, Kappa) for node in nodes)
