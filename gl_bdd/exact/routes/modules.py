"""Build each independent module of a fault tree apart. That is enough for probabilities."""

from collections.abc import Callable
from typing import Any

from gl_bdd.base.progress import begin
from gl_bdd.components.common_cause import causes_by_member
from gl_bdd.exact import sizes
from gl_bdd.exact.forecast import Forecast, forecast
from gl_bdd.exact.ordering.choose import VariableOrder, is_large_tree
from gl_bdd.exact.question import Wanted
from gl_bdd.exact.routes.route import Result, Route
from gl_bdd.exact.trees.modules import modules_of
from gl_bdd.exact.trees.race import module_diagrams
from gl_bdd.measures.probability.diagram_part import DiagramPart
from gl_bdd.measures.probability.modular import BuiltForProbability, Modular
from gl_bdd.systems.system import System


class ModulesRoute(Route):
    name, title = "direct", "modules"
    method = "each independent module of the tree gets a diagram of its own"
    can_be_forced = False

    @property
    def order(self) -> VariableOrder:
        return VariableOrder((), "one for each module: depth first, in the way that wins a trial")

    def lacks(self) -> str | None:
        if not is_large_tree(self.question.subjects[0]):
            return f"a fault tree of more than {sizes.MOST_IN_ANY_ORDER} events"
        return None if self.question.wanted is Wanted.PROBABILITY else "a question of probability"

    def cost(self) -> Forecast | None:
        return forecast(self.question.subjects)

    def run(self, backend: str | None, work: Callable[[Any], Result]) -> Result:
        system, memory = self.question.subjects[0], self.question.memory
        assert isinstance(system, System)
        assert backend is not None
        begin("Building the modules")
        needs = causes_by_member(self.question.causes)
        diagrams = module_diagrams(modules_of(system.function, needs), backend, memory)
        parts = {name: DiagramPart(diagram, memory) for name, diagram in diagrams.items()}
        return work(BuiltForProbability(Modular(parts), None, self.name, backend))
