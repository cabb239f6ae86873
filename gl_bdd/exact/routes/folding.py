"""Split a graph into blocks, fold their edges, and build diagrams only of what is left."""

from array import array
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from math import log2
from operator import attrgetter
from typing import Any

from gl_bdd.base.processors import Names
from gl_bdd.bdd.diagram import FIRST_INNER, INSIDE, OUTSIDE, Diagram, constant
from gl_bdd.exact.forecast import Forecast, in_turn, of_nodes
from gl_bdd.exact.networks.scope import folding_lacks, reduction_for
from gl_bdd.exact.ordering.choose import VariableOrder
from gl_bdd.exact.question import Question
from gl_bdd.exact.routes.direct import DirectRoute
from gl_bdd.exact.routes.graph_sweep import GraphSweepRoute
from gl_bdd.exact.routes.route import MORE_PROCESSORS, Result, Route
from gl_bdd.measures.probability.diagram_part import DiagramPart
from gl_bdd.measures.probability.modular import BuiltForProbability, Modular
from gl_bdd.measures.probability.part import Part
from gl_bdd.models.graph import Graph

# With so few processors to remember, even a narrow core is swept, which needs no back end.
_MOST_ALWAYS_REMEMBERED = 6


class FoldingRoute(Route):
    name, title = "elimination", "graph folding"
    method = "the graph is split at its cut vertices, and its series and parallel edges are folded"

    @property
    def order(self) -> VariableOrder:
        cores = reduction_for(self.question).meshes
        if not cores:
            return VariableOrder((), "none, since folding leaves nothing to sweep")
        largest = max(cores, key=attrgetter("edge_count"))
        which = "what is left," if len(cores) == 1 else f"each of {len(cores)} blocks, the largest"
        size = f"{largest.edge_count:,} of the {self._edge_count:,} edges"
        return VariableOrder((), f"a sweep across {which} with {size}")

    @property
    def needs_backend(self) -> bool:
        return any(route.needs_backend for route in self._routes.values())

    def lacks(self) -> str | None:
        if self.question.is_small and not self.is_forced:
            return MORE_PROCESSORS
        return folding_lacks(self.question, self.is_forced)

    def cost(self) -> Forecast | None:
        # Folding itself takes about as long for an edge as a diagram does for a node.
        folding = of_nodes(log2(self._edge_count))
        return in_turn([folding, *filter(None, (each.cost() for each in self._routes.values()))])

    def run(self, backend: str | None, work: Callable[[Any], Result]) -> Result:
        from gl_bdd.exact.networks.folded_part import FoldedPart

        reduction, memory = reduction_for(self.question), self.question.memory

        def solved(graph: Graph) -> Part:
            if graph not in self._routes:
                return DiagramPart(_all_of(graph.processors), memory)
            return self._routes[graph].run(backend, _sole_part)

        parts = {name: solved(graph) for name, graph in reduction.compounds.items()}
        for name, core in reduction.cores.items():
            parts[name] = FoldedPart(solved(core.graph), core.folded, core.leaves, core.folds)
        if len(reduction.cores) != 1:
            top = _all_of(tuple(reduction.cores)) if reduction.can_be_up else constant((), OUTSIDE)
            parts[reduction.whole] = DiagramPart(top, memory)
        return work(BuiltForProbability(Modular(parts), None, self.name, backend))

    @property
    def _edge_count(self) -> int:
        [graph] = self.question.subjects
        assert isinstance(graph, Graph)
        return graph.edge_count

    @cached_property
    def _routes(self) -> dict[Graph, Route]:
        reduction = reduction_for(self.question)
        graphs = (*reduction.compounds.values(), *reduction.meshes)
        return {graph: _route_for(graph, self.question) for graph in graphs}


def _route_for(graph: Graph, whole: Question) -> Route:
    own = set(graph.processors)
    struck = ((cause, tuple(filter(own.__contains__, of))) for cause, of in whole.causes.items())
    causes = {cause: members for cause, members in struck if members}
    question = replace(whole, subjects=[graph], causes=causes, route="frontier")
    plan = question.graphs_to_sweep[graph]
    if plan.promising or plan.remembered <= _MOST_ALWAYS_REMEMBERED:
        return GraphSweepRoute(question)
    return DirectRoute(replace(question, route="direct"))


def _sole_part(built: BuiltForProbability) -> Part:
    [part] = built.up.parts.values()
    return part


def _all_of(names: Names) -> Diagram:
    if not names:
        return constant(names, INSIDE)
    levels = array("i", [*[len(names)] * FIRST_INNER, *range(len(names))])
    lows = array("i", [OUTSIDE, INSIDE, *[OUTSIDE] * len(names)])
    highs = array("i", [OUTSIDE, INSIDE, *range(FIRST_INNER + 1, len(levels)), INSIDE])
    return Diagram(names, FIRST_INNER, levels, lows, highs)
