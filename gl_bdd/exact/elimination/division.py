"""Decide for each module between a diagram and elimination. Work is counted, and never timed.

Elimination's cost is known from its plan. A diagram's is known only by trying, so each trial gets
about as many nodes as could be made in the time that elimination would take.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from gl_bdd.base.progress import begin
from gl_bdd.bdd.diagram import Diagram
from gl_bdd.exact.demand import Demand
from gl_bdd.exact.trees.modules import Module
from gl_bdd.exact.trees.race import diagram_within, suits_any_order

if TYPE_CHECKING:
    from gl_bdd.exact.elimination.scheme import Scheme

# Planning an elimination and loading NumPy take as long as this.
_NODES_BEFORE_PLANNING = 50_000
_NODES_TRIED_A_SECOND = 400_000
# From this width, rewriting and planning are left until no diagram can be had.
_WIDTH_FOR_DIAGRAMS_FIRST = 36
# Past these a diagram is built however large it gets: the first by choice, the second if forced.
_MOST_SECONDS, _MOST_SECONDS_IF_FORCED = 600, 10**6


@dataclass
class Division:
    """Modules with a scheme are eliminated. Some of the others have their diagrams already."""

    modules: list[Module]
    schemes: dict[str, "Scheme"] = field(default_factory=dict)
    diagrams: dict[str, Diagram] = field(default_factory=dict)

    @property
    def for_diagrams(self) -> Iterable[Module]:
        return (module for module in self.modules if module.name not in self.schemes)


def divide(modules: list[Module], demand: Demand, memory: int, forced: bool) -> Division:
    begin("Planning the modules")
    division = Division(modules)
    for module in modules:
        found = _if_feasible(module, demand) if forced else _cheaper(module, demand, memory)
        if isinstance(found, Diagram):
            division.diagrams[module.name] = found
        elif found is not None:
            division.schemes[module.name] = found
    return division


def _if_feasible(module: Module, demand: Demand) -> "Scheme | None":
    from gl_bdd.exact.elimination.scheme import first_scheme, improved

    scheme = improved(first_scheme(module), demand)
    return scheme if scheme.seconds(demand) <= _MOST_SECONDS_IF_FORCED else None


def _cheaper(module: Module, demand: Demand, memory: int) -> "Diagram | Scheme | None":
    if suits_any_order(module):
        return None
    if diagram := diagram_within(module, _NODES_BEFORE_PLANNING, memory):
        return diagram
    from gl_bdd.exact.elimination.scheme import first_scheme, improved, width_of

    if width_of(module) >= _WIDTH_FOR_DIAGRAMS_FIRST:
        if diagram := diagram_within(module, _MOST_SECONDS * _NODES_TRIED_A_SECOND, memory):
            return diagram
        scheme = improved(first_scheme(module), demand)
    else:
        scheme = improved(first_scheme(module), demand)
        nodes = int(min(scheme.seconds(demand), _MOST_SECONDS) * _NODES_TRIED_A_SECOND)
        if diagram := diagram_within(module, nodes, memory):
            return diagram
    return scheme if scheme.seconds(demand) <= _MOST_SECONDS else None
