"""Make a diagram for every gate. This serves any question."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

from gl_bdd.base.progress import begin
from gl_bdd.bdd.backends.protocol import Backend
from gl_bdd.bdd.backends.store import with_store
from gl_bdd.exact.built import Built
from gl_bdd.exact.compiler import Compiler
from gl_bdd.exact.connectivity import up_diagrams
from gl_bdd.exact.forecast import Forecast, forecast
from gl_bdd.exact.ordering.choose import is_large_tree
from gl_bdd.exact.question import Wanted
from gl_bdd.exact.routes.route import Result, Route


class DirectRoute(Route):
    name = title = "direct"
    method = "every gate of every function becomes a diagram"

    def compiler(self, *settings: Any) -> Compiler:
        return Compiler(*settings)

    def lacks(self) -> str | None:
        return None

    def cost(self) -> Forecast | None:
        if self.question.wanted is Wanted.PROBABILITY:  # where recognising is not worth its time
            return forecast(self.question.subjects)
        return self._joint_forecast

    @cached_property
    def _joint_forecast(self) -> Forecast | None:
        if any(map(is_large_tree, self.question.subjects)):  # whose order alone takes trial runs
            return None
        from gl_bdd.exact.joint_forecast import joint_forecast

        return joint_forecast(self.question, self.order.names)

    def run(self, backend: str | None, work: Callable[[Any], Result]) -> Result:
        if self.question.wanted is Wanted.COMPILER:
            return self._in_store(backend, work)
        return self._hand_over(self._in_store(backend, self._built), work)

    def _in_store(self, backend: str | None, work: Callable[[Compiler], Result]) -> Result:
        order, graphs = self.order.names, self.question.graphs_to_sweep
        memory = self.question.max_memory

        def with_compiler(store: Backend) -> Result:
            return work(self.compiler(store, order, graphs, memory, self.name))

        begin("Building the diagram")
        return with_store(len(order), backend, with_compiler, memory)

    def _built(self, compiler: Compiler) -> Built:
        question = self.question
        diagrams = up_diagrams(compiler, *question.subjects)
        return Built(*diagrams, self.name, compiler.store.name, question.causes, question.memory)

    def _hand_over(self, built: Built, work: Callable[[Any], Result]) -> Result:
        return work(built if self.question.wanted is Wanted.DIAGRAM else built.for_probability())
